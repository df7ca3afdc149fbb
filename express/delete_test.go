package express_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/sample"
	"github.com/expressc/expressc/internal/testutil/sample/ifc"
	"github.com/expressc/expressc/internal/testutil/sample/yard"
	"github.com/expressc/expressc/internal/tool/loader"
	"github.com/expressc/expressc/resolver"
)

// deleted deletes instances, and returns the numbers of all that went.
func deleted(tb testing.TB, model *express.Model, ids ...uint64) ([]uint64, error) {
	tb.Helper()
	all, before := idsOf(slices.Collect(express.All[express.Instance](model))), records(tb, model)
	instances := make([]express.Instance, len(ids))
	for i, id := range ids {
		instances[i] = model.Instance(id)
	}
	removed, err := model.Delete(instances...)
	if err != nil {
		assert.Equal(tb, before, records(tb, model))
	}
	gone := slices.DeleteFunc(all, func(id uint64) bool { return model.Instance(id) != nil })
	assert.Len(tb, removed, len(gone))
	return gone, err
}

func TestDeleteInABuilding(t *testing.T) {
	for _, schema := range []*express.Schema{ifc.Schema, sample.Load(t, "ifc.exp")} {
		for name, c := range map[string]struct{ ids, gone []uint64 }{
			"a wall takes its shape, opening, links and own properties": {[]uint64{10}, []uint64{3, 5, 10, 13, 14, 15, 21, 23, 25}},
			"the last walls leave the storey":                           {[]uint64{10, 11}, []uint64{2, 3, 4, 5, 6, 10, 11, 12, 13, 14, 15, 20, 21, 22, 23, 24, 25}},
			"a storey leaves its walls":                                 {[]uint64{1}, []uint64{1, 12}},
			"a link leaves its ends":                                    {[]uint64{12, 13, 24}, []uint64{12, 13, 20, 22, 24}},
			"an opening leaves its wall":                                {[]uint64{14}, []uint64{14, 15}},
			"an optional attribute is unset":                            {[]uint64{5}, []uint64{3, 5}},
		} {
			model, err := part21.ReadFile("testdata/house.ifc", schema)
			require.NoError(t, err)
			gone, err := deleted(t, model, c.ids...)
			require.NoError(t, err, name)
			assert.Equal(t, c.gone, gone, name)
			assert.Empty(t, verdicts(t, model), name)
		}
	}
}

func TestDeleteMendsOrRefuses(t *testing.T) {
	const data = `#1=THING('t'); #2=THING('other'); #3=STAND(1.);`
	for user, want := range map[string]string{
		"CRATE('c',0,(#1,#2,#1),#1)":             "#9=CRATE('c',0,(#2),$);",
		"(CRATE(0,(#1),#1)TAGGED('t')THING(''))": "#9=(CRATE(0,(),$)TAGGED('t')THING(''));",
		"PALLET(#3,((#1,#2)),(#1,#2,$))":         "#9=PALLET(#3,((#2)),($,#2,$));",
		"PALLET(#3,((#1)),$)":                    "needs #1 as its rows",
		"ANIMAL('cow',$,(#1,#2))":                "#9=ANIMAL('cow',$,(#2));",
		"ANIMAL('cow',#1,$)":                     "may need #1",
		"BARREL('oak',.RAW.,#1)":                 "needs #1 as its bung",
	} {
		model := read(t, yard.Schema, data+"#9="+user+";")
		if _, err := deleted(t, model, 1); want[0] == '#' {
			require.NoError(t, err)
			assert.Contains(t, records(t, model), want)
		} else {
			require.ErrorContains(t, err, want)
		}
	}

	model := read(t, sample.Load(t, "yard.exp"), data+`#9=ANIMAL('cow',#1,(#1));`)
	_, err := deleted(t, model, 1)
	require.NoError(t, err)
	assert.Contains(t, records(t, model), "#9=ANIMAL('cow',$,$);", "the whole schema says that these are optional")
	_, err = model.Delete(read(t, model.Schema(), data).Instance(1))
	require.ErrorContains(t, err, "is not in the model")
}

func TestDeleteFreesACycleButNotWhatAnUnknownRecordUses(t *testing.T) {
	model := read(t, yard.Schema, `#1=CRATE('',0,(#2,#4),$); #2=CRATE('',0,(),#3); #3=CRATE('',0,(),#2); #4=THING(''); #5=ANIMAL('',#4,$);`)
	gone, err := deleted(t, model, 1)
	require.NoError(t, err)
	assert.Equal(t, []uint64{1, 2, 3}, gone)
}

func TestDeleteSeesAssignmentsMadeSinceTheLastOne(t *testing.T) {
	model := read(t, yard.Schema, `#1=THING('a'); #2=THING('b'); #3=CRATE('',0,(#2),$); #4=CRATE('',0,(),$);`)
	_, err := model.Delete(model.Instance(1))
	require.NoError(t, err)
	literal := &yard.Crate{Name: "new", Contents: []yard.Cargo{model.Instance(3).(*yard.Crate), model.Instance(2).(*yard.Thing)}}
	model.Instance(4).(*yard.Crate).Lid = literal
	_, err = model.Delete(model.Instance(3))
	require.NoError(t, err)
	assert.Equal(t, []string{"#2=THING('b');", "#4=CRATE('',0,(),#5);", "#5=CRATE('new',0,(#2),$);"}, records(t, model))
}

func TestDeleteTakesWhatIsOnlyListedIfItCannotStay(t *testing.T) {
	schema := compile(t, `
		ENTITY part; shapes : SET OF shape; END_ENTITY;
		ENTITY layer; shapes : SET [1:?] OF shape; END_ENTITY;
		ENTITY shape; free : BOOLEAN; INVERSE parts : SET OF part FOR shapes; WHERE owned : free OR (SIZEOF(parts) > 0); END_ENTITY;`)
	model := read(t, schema, `#1=PART((#2,#3,#4)); #2=SHAPE(.F.); #3=SHAPE(.T.); #4=SHAPE(.F.); #5=PART((#4));
		#6=LAYER((#2,#3,#4)); #7=LAYER((#2));`)
	gone, err := deleted(t, model, 1)
	require.NoError(t, err)
	assert.Equal(t, []uint64{1, 2, 7}, gone)
	assert.Empty(t, verdicts(t, model))
}

func TestDeleteKnowsALinkWhoseEntityWasLeftOut(t *testing.T) {
	schema, err := loader.Load(resolver.Config{Only: []string{"wall"}, Overlay: map[string][]byte{"s.exp": []byte(`SCHEMA s;
		ENTITY wall; INVERSE associations : SET OF association FOR walls; END_ENTITY;
		ENTITY association; walls : SET [1:?] OF wall; END_ENTITY;
		ENTITY made_of SUBTYPE OF (association); stuff : material; END_ENTITY;
		ENTITY material; END_ENTITY;
		END_SCHEMA;`)}}, "s.exp")
	require.NoError(t, err)
	gone, err := deleted(t, read(t, schema.Schema, "#1=WALL(); #2=MATERIAL(); #3=MADE_OF((#1),#2);"), 1)
	require.NoError(t, err)
	assert.Equal(t, []uint64{1, 2, 3}, gone)
}
