package longform_test

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

func (m modules) load(t *testing.T) *express.Schema {
	t.Helper()
	schema, err := expressc.Loader{SearchPath: m.searchPath, Overlay: m.overlay}.Load(m.roots...)
	require.NoError(t, err)
	return schema
}

func (m modules) loadLongForm(t *testing.T) *express.Schema {
	t.Helper()
	return inMemory(m.longForm(t), "lf").load(t)
}

const dependenceRule = "validate_dependently_instantiable_entity_data_types.wr1"

// findings validates a file. The rule that narrows a select or an enumeration
// stands for a check of structure, and is counted as one. The dependence rule
// stands for a check that modules get only when it is asked for, and is left out.
func findings(t *testing.T, schema *express.Schema, file []byte) []express.Finding {
	t.Helper()
	model, err := part21.Read(bytes.NewReader(file), schema)
	require.NoError(t, err)
	report, err := model.Validate(t.Context())
	require.NoError(t, err)
	for i, finding := range report.Findings {
		if strings.HasSuffix(finding.Rule, "in_domain") {
			report.Findings[i].Kind = express.KindStructure
		}
	}
	return slices.DeleteFunc(report.Findings, func(f express.Finding) bool { return f.Kind == express.KindRule && f.Rule == dependenceRule })
}

func checkCases(t *testing.T, all []cases.Case, searchPath ...string) {
	for _, c := range all {
		if c.File == nil {
			continue
		}
		t.Run(c.Name, func(t *testing.T) {
			config := c.Config(searchPath...)
			m := modules{c.Roots, config.SearchPath, config.Overlay}
			if len(searchPath) > 0 {
				m.searchPath = append([]string{"../../../schemas/modules"}, searchPath...)
			}
			c.Says = nil // messages name the schema
			assert.NoError(t, c.Judge(findings(t, m.loadLongForm(t), c.File)))
		})
	}
}

func TestModuleCasesKeepTheirVerdicts(t *testing.T) { checkCases(t, cases.Read(t, "modules")) }

func TestModuleCasesKeepTheirVerdictsOnTheOfficialLibrary(t *testing.T) {
	checkCases(t, cases.Read(t, "modules"), corpus.Library(t)...)
}

func TestLanguageCasesKeepTheirVerdicts(t *testing.T) {
	// A TOTAL_OVER becomes a global rule, whose finding names no instance: see the conversions.
	checkCases(t, slices.DeleteFunc(cases.Read(t, "language", "engine"), func(c cases.Case) bool {
		return strings.Contains(c.Schema, "TOTAL_OVER")
	}))
}

func TestConversionsKeepTheirVerdicts(t *testing.T) {
	for _, c := range conversions(t) {
		short, long := c.load(t), c.loadLongForm(t)
		for line := range strings.Lines(c.data) {
			records, verdicts, _ := strings.Cut(strings.TrimSpace(line), "--")
			onModules, onLongForm, differ := strings.Cut(verdicts, "--")
			if !differ {
				onLongForm = onModules
			}
			for schema, want := range map[*express.Schema]string{short: onModules, long: onLongForm} {
				got := cases.Verdicts(findings(t, schema, cases.Wrap(c.roots, records)))
				assert.Equal(t, strings.TrimSpace(want), strings.Join(got, ", "), "%s (long form: %t)", records, schema == long)
			}
		}
	}
}

// These populations break each constraint of the bundled base, so a string that is wrongly rewritten shows.
func TestBasePopulationsKeepTheirVerdicts(t *testing.T) {
	for _, side := range []string{"arm", "mim"} {
		m := modules{roots: moduletest.Roots(side)}
		short, long := m.load(t), m.loadLongForm(t)
		errors := 0
		for _, population := range archive(t, "../../../schemas/testdata/"+side+".txtar") {
			file := cases.Wrap(m.roots, string(population.Data))
			want := cases.Verdicts(findings(t, short, file))
			errors += len(want)
			assert.Equal(t, want, cases.Verdicts(findings(t, long, file)), "%s: %s", side, population.Name)
		}
		assert.Greater(t, errors, 20)
	}
}

func TestTheDependenceRuleSaysWhatStrictDoes(t *testing.T) {
	broken := 0
	for _, c := range cases.Read(t, "standard-part11") {
		if !c.Strict {
			continue
		}
		m := modules{c.Roots, c.Config().SearchPath, c.Config().Overlay}
		model, err := part21.Read(bytes.NewReader(c.File), m.loadLongForm(t))
		require.NoError(t, err)
		report, err := model.Validate(t.Context())
		require.NoError(t, err)
		var want []string
		if c.Want[0] != "none" {
			want, broken = []string{"- rule " + dependenceRule}, broken+1
		}
		assert.Equal(t, want, cases.Verdicts(report.Findings), c.Name)
	}
	assert.Positive(t, broken)
}

func TestRealFileKeepsItsVerdicts(t *testing.T) {
	m := modules{
		roots:      []string{"Ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim"},
		searchPath: corpus.Library(t),
	}
	file, err := os.ReadFile(corpus.Path(t, "data", "step", "as1_pe_203.stp"))
	require.NoError(t, err)
	want := cases.Verdicts(findings(t, m.load(t), file))
	require.NotEmpty(t, want)
	assert.Equal(t, want, cases.Verdicts(findings(t, m.loadLongForm(t), file)))
}
