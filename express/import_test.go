package express_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/internal/testutil/sample"
	"github.com/expressc/expressc/internal/testutil/sample/yard"
)

func importAll(tb testing.TB, dst, src *express.Model) {
	tb.Helper()
	for x := range express.All[express.Instance](src) {
		copied, err := express.Import[express.Instance](dst, x)
		require.NoError(tb, err)
		require.True(tb, express.Equal(x, copied), "%v and %v", x, copied)
	}
}

func TestImportKeepsSharingAndCyclesAndReusesItsCopies(t *testing.T) {
	shared := &yard.Thing{Name: "shared"}
	first := &yard.Crate{Name: "first", Contents: []yard.Cargo{shared, shared}}
	first.Lid = &yard.Crate{Name: "lid", Contents: []yard.Cargo{}, Lid: first}
	model := express.NewModel(yard.Schema)

	copied, err := express.Import[*yard.Crate](model, first)
	require.NoError(t, err)
	assert.NotSame(t, first, copied)
	assert.Zero(t, express.ID(first))
	second, err := express.Import[yard.AnyThing](model, &yard.Crate{Contents: []yard.Cargo{shared}, Lid: copied})
	require.NoError(t, err)
	assert.Equal(t, []string{
		"#1=CRATE('first',0,(#2,#2),#3);", "#2=THING('shared');", "#3=CRATE('lid',0,(),#1);", "#4=CRATE('',0,(#2),#1);",
	}, records(t, model))

	_, err = model.Delete(second, copied)
	require.NoError(t, err)
	again, err := express.Import[*yard.Thing](model, shared)
	require.NoError(t, err)
	assert.EqualValues(t, 5, express.ID(again), "a copy that was deleted is made again")

	_, err = express.Import[*yard.Tagged](model, first)
	require.ErrorContains(t, err, "is a *yard.Crate, not a *yard.Tagged")
	_, err = express.Import[*yard.Thing](model, (*yard.Thing)(nil))
	require.ErrorContains(t, err, "nil")
	_, err = express.Import[express.Instance](model, &arm.Unit{})
	require.ErrorContains(t, err, "no entity Unit")
	assert.Equal(t, 1, model.Len())
}

func TestImportCrossesBetweenAPartOfASchemaAndAllOfIt(t *testing.T) {
	const data = `#1=DRUM('note',*,.PAINTED.,#2); #2=BARREL('oak',.RAW.,LABEL('cork'));
		#3=(CRATE(2,(#1,LABEL('x')),$)TAGGED('t')THING('both')); #4=PALLET(#5,((#1),(#2,#3)),(#1,$,#2)); #5=LEAKY(2.,0.5);`
	whole := sample.Load(t, "yard.exp")
	for _, schemas := range [][2]*express.Schema{{whole, yard.Schema}, {yard.Schema, whole}, {whole, whole}, {yard.Schema, yard.Schema}} {
		src, dst := read(t, schemas[0], data), express.NewModel(schemas[1])
		importAll(t, dst, src)
		assert.Equal(t, records(t, src), records(t, dst))
	}

	src, dst := read(t, yard.Schema, `#1=CRATE('c',0,(#2,HERD((#2))),$); #2=ANIMAL('cow',#1,(#1));`), express.NewModel(whole)
	_, err := express.Import[express.Instance](dst, src.Instance(1))
	require.NoError(t, err)
	assert.Equal(t, records(t, src), records(t, dst))
	assert.Empty(t, verdicts(t, dst))
}

func TestImportBetweenEditions(t *testing.T) {
	older := compile(t, `
		TYPE colour = ENUMERATION OF (red, mauve); END_TYPE;
		TYPE size = REAL; END_TYPE; TYPE code = STRING; END_TYPE; TYPE value_ = SELECT (size, code, gone); END_TYPE;
		ENTITY gone; END_ENTITY;
		ENTITY part; id : OPTIONAL STRING; note : OPTIONAL STRING; colour : colour; mass : REAL; v : OPTIONAL value_;
		DERIVE twice : REAL := 2 * mass; END_ENTITY;`)
	newer := compile(t, `
		TYPE colour = ENUMERATION OF (green, red); END_TYPE;
		TYPE size = REAL; END_TYPE; TYPE code = STRING; END_TYPE; TYPE value_ = SELECT (size); END_TYPE;
		ENTITY item; mass : INTEGER; added : OPTIONAL STRING; END_ENTITY;
		ENTITY part SUBTYPE OF (item); colour : colour; id : STRING; v : OPTIONAL value_; twice : REAL; END_ENTITY;`)
	for parameters, want := range map[string]string{
		"'a',$,.RED.,2.,SIZE(1.)":  "#1=PART(2,$,.RED.,'a',SIZE(1.),4.)",
		"'a','n',.RED.,2.,$":       "note: it is 'n', but the model's schema has no such attribute",
		"$,$,.RED.,2.,$":           "id: it has no value, but is not OPTIONAL in the model's schema",
		"'a',$,.MAUVE.,2.,$":       "colour: .MAUVE. is not of type colour in the model's schema",
		"'a',$,.RED.,2.5,$":        "mass: 2.5 is not of type INTEGER in the model's schema",
		"'a',$,.RED.,2.,CODE('c')": "v: code is not a member of the select value_ in the model's schema",
		"'a',$,.RED.,2.,#2":        "the model's schema has no entity gone",
		"'a',$,.RED.,2.,#9":        "v: it refers to #9, which does not exist",
		"'a',$,.RED.,2.5.1,$":      "its record had a syntax error",
	} {
		dst := express.NewModel(newer)
		copied, err := express.Import[express.Instance](dst, read(t, older, "#1=PART("+parameters+"); #2=GONE();").Instance(1))
		if strings.HasPrefix(want, "#") {
			require.NoError(t, err)
			assert.Equal(t, want, fmt.Sprint(copied))
			continue
		}
		require.ErrorContains(t, err, want)
		require.ErrorContains(t, err, "#1 (part) on line")
		assert.Zero(t, dst.Len())
	}
}

func TestEqual(t *testing.T) {
	schema := compile(t, `
		TYPE a = REAL; END_TYPE; TYPE b = REAL; END_TYPE; TYPE ab = SELECT (a, b); END_TYPE;
		ENTITY n; v : OPTIONAL ab; next : OPTIONAL n; members : SET OF n; ordered : LIST OF n; END_ENTITY;
		ENTITY m SUBTYPE OF (n); END_ENTITY;`)
	const leaves = "#8=N(A(1.),$,(),()); #9=N(A(2.),$,(),());"
	for data, want := range map[string]bool{
		"#1=N(A(1.),$,(),()); #2=N(A(1),$,(),());":                          true,
		"#1=N(A(1.),$,(),()); #2=N(B(1.),$,(),());":                         false,
		"#1=N(A(1.),$,(),()); #2=N($,$,(),());":                             false,
		"#1=N($,$,(),()); #2=M($,$,(),());":                                 false,
		"#1=N($,$,(#8,#9),()); #2=N($,$,(#9,#8),());":                       true,
		"#1=N($,$,(#8,#8),()); #2=N($,$,(#9,#8),());":                       false,
		"#1=N($,$,(),(#8,#9)); #2=N($,$,(),(#9,#8));":                       false,
		"#1=N($,#1,(),()); #2=N($,#3,(),()); #3=N($,#2,(),());":             true,
		"#1=N($,#1,(),()); #2=N($,#3,(),()); #3=N(A(0.),#2,(),());":         false,
		"#1=N($,$,(#1,#8),()); #2=N($,$,(#8,#3),()); #3=N($,$,(#2,#8),());": true,
		"#1=X(#8,(1,'a')); #2=X(#3,(1,'a')); #3=N(A(1.),$,(),());":          true,
		"#1=X(#8); #2=Y(#8);":                                               false,
	} {
		model := read(t, schema, data+leaves)
		assert.Equal(t, want, express.Equal(model.Instance(1), model.Instance(2)), data)
		assert.Equal(t, want, express.Equal(model.Instance(2), model.Instance(1)), data)
	}
}

func TestALongChainIsImportedComparedAndDeleted(t *testing.T) {
	const length = 50_000
	chain := &yard.Crate{}
	for range length - 1 {
		chain = &yard.Crate{Lid: chain}
	}
	model := express.NewModel(yard.Schema)
	copied, err := express.Import[*yard.Crate](model, chain)
	require.NoError(t, err)
	assert.True(t, express.Equal(chain, copied))
	removed, err := model.Delete(copied)
	require.NoError(t, err)
	assert.Len(t, removed, length)
}

func TestCheck(t *testing.T) {
	tagged := &yard.Tagged{Tag: "packed"}
	blank := &yard.Tagged{}
	crate := &yard.Crate{Contents: []yard.Cargo{tagged, blank, nil}}
	report, err := express.Check(t.Context(), yard.Schema, crate)
	require.NoError(t, err)
	require.Len(t, report.Findings, 2)
	assert.Same(t, crate, report.Findings[0].Instance)
	assert.Same(t, blank, report.Findings[1].Instance)
	assert.Equal(t, "tagged.written", report.Findings[1].Rule)
	assert.Equal(t, []express.Waiver{
		{Rule: "few_tags.few", Evaluations: 1}, {Rule: "tagged.once", Evaluations: 2}, {Rule: "tagged.packed", Evaluations: 1},
	}, report.NotRun)
	assert.Empty(t, report.Waived)
	assert.Zero(t, express.ID(crate))

	report, err = express.Check(t.Context(), yard.Schema, blank, express.Ignore("tagged.written", "few_tags"))
	require.NoError(t, err)
	assert.True(t, report.Valid())
	assert.Len(t, report.Waived, 2)
	assert.Len(t, report.NotRun, 1)

	model := read(t, yard.Schema, `#5=CRATE('c',0,(#7,#9),$); #7=TAGGED('t',''); #8=TAGGED('other','');`)
	report, err = express.Check(t.Context(), yard.Schema, model.Instance(5))
	require.NoError(t, err)
	assert.Equal(t, "[#5 structure: contents[2] refers to #9, which does not exist #7 where tagged.written: the rule is FALSE]",
		fmt.Sprint(report.Findings))

	_, err = express.Check(t.Context(), arm.Schema, crate)
	require.ErrorContains(t, err, "does not belong")
}
