package mapping_test

import (
	"bytes"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/moduletest"
	"github.com/expressc/expressc/mapping"
)

// opened loads a side of the five modules with no select left empty.
func opened(t *testing.T, side string, library ...string) *express.Schema {
	t.Helper()
	loader := expressc.Loader{SearchPath: slices.Concat(moduletest.Files(t, side), []string{"testdata/open_selects.exp"}, library)}
	schema, err := loader.Load(append(moduletest.Roots(side), "Open_selects_"+side)...)
	require.NoError(t, err)
	return schema
}

func written(t testing.TB, model *express.Model) []byte {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, part21.Write(&text, model))
	return text.Bytes()
}

func requireValid(t *testing.T, model *express.Model) {
	t.Helper()
	report, err := model.Validate(t.Context())
	require.NoError(t, err)
	require.Empty(t, lines(report.Findings))
}

func lines(findings []express.Finding) (text []string) {
	for _, f := range findings {
		text = append(text, fmt.Sprintf("%s %s: %v", f.Severity, f.Entity, f))
	}
	return text
}

func withoutChoices(findings []express.Finding) []express.Finding {
	return slices.DeleteFunc(slices.Clone(findings), func(f express.Finding) bool { return f.Kind == mapping.KindChoice })
}

// roundTrip takes valid data to a MIM, through Part 21 and back. It wants the
// same objects, which refer to each other in the same way.
func roundTrip(t *testing.T, data *express.Model, schema *express.Schema, options ...mapping.Option) *express.Model {
	t.Helper()
	requireValid(t, data)
	made, there, err := mapping.ToMIM(t.Context(), data, schema, options...)
	require.NoError(t, err)
	require.Empty(t, lines(withoutChoices(there.Findings)))
	file, err := part21.Read(bytes.NewReader(written(t, made)), schema)
	require.NoError(t, err)
	requireValid(t, file)

	again, back, err := mapping.ToARM(t.Context(), file, data.Schema(), options...)
	require.NoError(t, err)
	require.Empty(t, lines(withoutChoices(back.Findings)))
	require.Empty(t, back.Outside)

	key := func(x, instance express.Instance) string {
		return fmt.Sprint(express.ID(instance), data.Schema().EntityNames(x))
	}
	returned := map[string]express.Instance{}
	for x := range express.All[express.Instance](again) {
		returned[key(x, back.Counterpart(x))] = x
	}
	comeback := func(x express.Instance) express.Instance { return returned[key(x, there.Counterpart(x))] }
	for x := range express.All[express.Instance](data) {
		y := comeback(x)
		require.NotNil(t, y, "%v does not come back", x)
		require.True(t, express.Equal(x, y), "%v comes back as %v", x, y)
		var want, got []uint64
		for _, target := range express.References(x) {
			want = append(want, express.ID(comeback(target)))
		}
		for _, target := range express.References(y) {
			got = append(got, express.ID(target))
		}
		require.ElementsMatch(t, want, got, "%v comes back as %v", x, y)
	}
	require.Equal(t, data.Len(), again.Len())
	return made
}

func seeds() uint64 {
	if testing.Short() {
		return 6
	}
	return 25
}

func TestRandomPopulationsMakeTheRoundTrip(t *testing.T) {
	armSchema, mimSchema := opened(t, "arm"), opened(t, "mim")
	require.Len(t, armSchema.Entities(), len(arm.Schema.Entities()))
	unused := map[string]bool{}
	for _, entity := range armSchema.Entities() {
		unused[entity.Name] = true
		for _, attribute := range entity.Attributes {
			if !attribute.Derived && !attribute.Inverse && attribute.Entity == entity.Name {
				unused[entity.Name+"."+attribute.Name] = true
			}
		}
	}
	for seed := range seeds() {
		data, err := population(armSchema, seed, 1)
		require.NoError(t, err)
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { roundTrip(t, data, mimSchema) })
		for name := range unused {
			if isUsed(t, data, name) {
				delete(unused, name)
			}
		}
	}
	assert.Empty(t, unused, "no population has these")
}

// isUsed reports whether a model has an object of "entity", or one with a value for "entity.attribute".
func isUsed(t *testing.T, data *express.Model, name string) bool {
	t.Helper()
	entity, _, isAttribute := bytes.Cut([]byte(name), []byte("."))
	objects, err := data.InstancesOf(string(entity))
	require.NoError(t, err)
	return slices.ContainsFunc(objects, func(x express.Instance) bool {
		v, _ := data.Get(x, name)
		return !isAttribute || v.Kind() != express.ValueUnset && (v.Kind() != express.ValueAggregate || len(v.Elements()) > 0)
	})
}

func TestGeneratedStructsMakeTheRoundTripAlwaysAlike(t *testing.T) {
	data, err := population(arm.Schema, 99, 1)
	require.NoError(t, err)
	first := roundTrip(t, data, mim.Schema)

	loaded, err := expressc.Load(moduletest.Roots("mim")...)
	require.NoError(t, err)
	for _, schema := range []*express.Schema{mim.Schema, loaded} {
		second, _, err := mapping.ToMIM(t.Context(), data, schema)
		require.NoError(t, err)
		assert.Equal(t, string(written(t, first)), string(written(t, second)))
	}
}

func TestRandomPopulationsMakeTheRoundTripOnTheOfficialLibrary(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles the official library")
	}
	library := corpus.Library(t)
	armSchema, official, base := opened(t, "arm", library...), opened(t, "mim", library...), opened(t, "mim")
	// What is written for the base has categories, which the official five do not reach.
	withCategories, err := expressc.Loader{SearchPath: slices.Concat(moduletest.Files(t, "mim"), []string{"testdata/open_selects.exp"}, library)}.
		Load(append(moduletest.Roots("mim"), "Open_selects_mim", "../schemas/testdata/categories.exp")...)
	require.NoError(t, err)
	for seed := range uint64(10) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			drawn, err := population(opened(t, "arm"), 100+seed, 1)
			require.NoError(t, err)
			data, err := part21.Read(bytes.NewReader(written(t, drawn)), armSchema)
			require.NoError(t, err)
			roundTrip(t, data, official)

			file, err := part21.Read(bytes.NewReader(written(t, roundTrip(t, drawn, base))), withCategories)
			require.NoError(t, err)
			requireValid(t, file)
		})
	}
}
