package validate_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/cases/driver"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

const erringSchema = `SCHEMA s;
TYPE count = INTEGER; WHERE wr1 : SELF > 0; END_TYPE;
ENTITY box; size : INTEGER; WHERE wr1 : size > 10; END_ENTITY;
ENTITY tally; n : count; UNIQUE ur1 : n; END_ENTITY;
ENTITY mended; WHERE wr1 : FALSE; END_ENTITY;
FUNCTION is_odd(n : INTEGER) : LOGICAL; RETURN (ODD(n)); END_FUNCTION;
RULE even FOR (box); WHERE wr1 : SIZEOF(QUERY(b <* box | b.size < 100)) = 0; END_RULE;
END_SCHEMA;`

const ownErrata = `errata version 1
rule: box.wr1
class: defect
reason: Off by five, and without a top.
corrected: {5 < size < 1000} AND ('$.BOX' IN TYPEOF(SELF))

rule: box.wr1
class: omission
reason: Exporters write zero.
corrected: (size = 0) OR {5 < size < 1000}

rule: count.wr1
class: defect
reason: Zero is a count.
corrected: SELF >= 0

rule: tally.ur1
class: edition
reason: Not unique before.

rule: mended.wr1
hash: 00000000
class: defect
reason: Another edition.

rule: even.wr1
class: defect
reason: It means odd sizes.
corrected: SIZEOF(QUERY(b <* box | is_odd(b.size))) = 0
`

const erringRecords = "#1=BOX(6); #2=BOX(0); #3=BOX(3); #4=BOX(2000); #5=TALLY(0); #6=TALLY(-1); #7=TALLY(2); #8=TALLY(2); #9=MENDED();"

func erringConfig(errata string) resolver.Config {
	return resolver.Config{Errata: []string{"own.errata"}, Overlay: map[string][]byte{"s.exp": []byte(erringSchema), "own.errata": []byte(errata)}}
}

// standings gives each finding with its severity, the profile that excuses it, and its offenders.
func standings(report *express.Report) []string {
	var lines []string
	for _, f := range report.Findings {
		line := fmt.Sprintf("#%d %s %s", f.ID, f.Rule, f.Severity)
		if f.Erratum != nil {
			line += " " + string(f.Erratum.Profile)
		}
		for _, offender := range f.Offenders {
			line += fmt.Sprint(" #", offender.ID)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestProfiles(t *testing.T) {
	model := gentest.Resolve(t, erringConfig(ownErrata), "s.exp")
	schema := interpret(model, optimised)
	for profile, want := range map[express.Profile][]string{
		express.ProfilePublished: {
			"#1 box.wr1 error errata", "#2 box.wr1 error exchange", "#3 box.wr1 error", "#5 count.wr1 error errata", "#6 count.wr1 error",
			"#8 tally.ur1 error exchange", "#9 mended.wr1 error", "#0 even.wr1 error #1 #2 #3",
		},
		express.ProfileErrata: {
			"#1 box.wr1 warning errata", "#2 box.wr1 error exchange", "#3 box.wr1 error", "#4 box.wr1 error", "#5 count.wr1 warning errata",
			"#6 count.wr1 error", "#8 tally.ur1 error exchange", "#9 mended.wr1 error", "#0 even.wr1 error #3",
		},
		express.ProfileExchange: {
			"#1 box.wr1 warning errata", "#2 box.wr1 warning exchange", "#3 box.wr1 error", "#4 box.wr1 error", "#5 count.wr1 warning errata",
			"#6 count.wr1 error", "#8 tally.ur1 warning exchange", "#9 mended.wr1 error", "#0 even.wr1 error #3",
		},
	} {
		assert.Equal(t, want, standings(check(t, schema, erringRecords, express.UseProfile(profile))), profile)
	}

	findings := check(t, schema, erringRecords, express.UseProfile(express.ProfileErrata)).Findings
	const corrected = "{5 < size < 1000} AND ('S.BOX' IN TYPEOF(SELF))"
	assert.Equal(t, express.ExcusedByProfile, findings[0].Excused)
	assert.Equal(t, &express.Erratum{
		Rule: "box.wr1", Class: "defect", Reason: "Off by five, and without a top.", Corrected: corrected, Profile: express.ProfileErrata,
	}, findings[0].Erratum)
	assert.Equal(t, []string{"size > 10", "the rule is FALSE"}, []string{findings[2].RuleText, findings[2].Message})
	assert.Equal(t, []string{corrected, "the corrected rule is FALSE"}, []string{findings[3].RuleText, findings[3].Message})

	_, err := express.NewModel(schema).Validate(t.Context(), express.UseProfile("lax"))
	require.ErrorContains(t, err, `there is no profile "lax"`)

	// Which erratum a finding has depends on the corrections, so generated code must have those.
	var b batch
	b.add("errata", model, driver.Job{File: cases.Wrap([]string{"s"}, erringRecords)})
	b.assertAllAgree(t)
}

// The first release generated no details. Its tables have the text of each rule, which is enough to know it.
func TestAPackageWithoutCorrectionsSetsTheRuleAside(t *testing.T) {
	schema := load(t, `ENTITY surface_style_rendering_with_properties; properties : SET OF INTEGER;
		WHERE WR1 : (HIINDEX(properties) = 1) XOR (TYPEOF(properties[1]) <> TYPEOF(properties[2])); END_ENTITY;`)
	const records = "#1=SURFACE_STYLE_RENDERING_WITH_PROPERTIES((1)); #2=SURFACE_STYLE_RENDERING_WITH_PROPERTIES((1,2));"
	errata := express.UseProfile(express.ProfileErrata)
	assert.False(t, check(t, schema, records, errata).Valid())

	(*impl.Schema)(schema).Spec().Entities[0].Where[0].Details = nil
	report := check(t, schema, records, errata)
	require.Len(t, report.Findings, 2)
	assert.True(t, report.Valid())
	assert.Empty(t, report.Findings[1].Erratum.Corrected)

	own := "errata version 1\nrule: mended.wr1\nclass: defect\nreason: r\ncorrected: TRUE\nfallback: published"
	schema = interpret(gentest.Resolve(t, erringConfig(own), "s.exp"), optimised)
	assert.True(t, check(t, schema, "#1=MENDED();", errata).Valid())
	(*impl.Schema)(schema).Entity("mended").Where[0].Details = nil
	assert.False(t, check(t, schema, "#1=MENDED();", errata).Valid())
}

func TestAnErratumExcusesAnEntityOfAnotherEdition(t *testing.T) {
	config := erringConfig("errata version 1\nrule: crate.entity\nschema: s\nclass: edition\nreason: A draft had it.")
	config.Overlay["s.exp"] = []byte("SCHEMA s; ENTITY lid; INVERSE on : box FOR top; END_ENTITY; ENTITY box; top : lid; END_ENTITY; END_SCHEMA;")
	schema := interpret(gentest.Resolve(t, config, "s.exp"), optimised)
	report := check(t, schema, "#1=LID(); #2=CRATE((#1)); #3=CHEST(); #4=LID();", express.UseProfile(express.ProfileExchange))
	assert.Equal(t, []string{"#2  warning exchange", "#3  error", "#4 lid.on error"}, standings(report))
}

func TestAFaultInACorrectionIsReportedInItsFile(t *testing.T) {
	for corrected, want := range map[string]string{
		"(size > 0) AND\n  (sise < 9)": "own.errata:6:4: ",
		"size + 1":                     "own.errata:5:12: ",
		"size > > 1":                   "own.errata:5:19: ",
		"TRUE; FALSE":                  "a correction is one expression",
	} {
		_, diagnostics, err := erringConfig("errata version 1\nrule: box.wr1\nclass: defect\nreason: r\ncorrected: " + corrected).Resolve("s.exp")
		require.NoError(t, err)
		assert.ErrorContains(t, diagnostics.Err(), want)
	}
}

func TestAnAttributeThatOtherEditionsDeriveCanBeWaived(t *testing.T) {
	schema := load(t, "ENTITY named_unit; dimensions : INTEGER; END_ENTITY; ENTITY conversion_based_unit SUBTYPE OF (named_unit); END_ENTITY;")
	report := check(t, schema, "#1=CONVERSION_BASED_UNIT(*); #2=NAMED_UNIT(*);", express.Ignore("conversion_based_unit.dimensions"))
	assert.Equal(t, []string{"#2 structure"}, cases.Verdicts(report.Findings))
	require.Len(t, report.Waived, 1)
	assert.Equal(t, 1, report.Waived[0].Evaluations)
}
