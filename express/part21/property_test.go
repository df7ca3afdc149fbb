package part21_test

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

type generator = *rapid.Generator[express.Value]

func listOf(element generator, least, most int) generator {
	return rapid.Map(rapid.SliceOfN(element, least, most), func(v []express.Value) express.Value { return express.AggregateValue(v...) })
}

func typed(name string, g generator) generator {
	return rapid.Map(g, func(v express.Value) express.Value { return v.WithType(name) })
}

var (
	unset = rapid.Just(express.Value{})
	// Pieces of escapes and of syntax are far more likely than chance makes them.
	pieces = rapid.OneOf(rapid.String(), rapid.SampledFrom([]string{
		`'`, `\`, `\S\`, `\X2\`, `\X0\`, `\N\`, `\PB\`, "/*", "*/", ");\n#1=", "\r", "\x00", "§", "\uFFFD", "\U0010FFFF",
	}))
	texts    = rapid.Map(rapid.SliceOfN(pieces, 0, 5), func(s []string) express.Value { return express.StringValue(strings.Join(s, "")) })
	reals    = rapid.Map(rapid.OneOf(rapid.Float64(), rapid.Float64Range(-1e3, 1e3), rapid.Just(math.Copysign(0, -1))), express.RealValue)
	integers = rapid.Map(rapid.Int64(), express.IntValue)
	binaries = rapid.Map(rapid.StringMatching(`[01]{0,20}`), func(s string) express.Value { return express.BinaryValue(express.Binary(s)) })
	booleans = rapid.Map(rapid.SampledFrom([]express.Logical{express.False, express.True}), express.LogicalValue)
	logicals = rapid.OneOf(booleans, rapid.Just(express.LogicalValue(express.Unknown)))
	colours  = rapid.Map(rapid.SampledFrom([]string{"red", "sea_green", "t"}), express.EnumerationValue)

	quantities = rapid.OneOf(typed("distance", reals), typed("radius", reals), typed("angle", reals), typed("tally", integers))
)

// attributesOf says how to fill each kind of instance. A reference may be to an
// instance of any entity, so that some do not fit.
func attributesOf(references generator) map[string]map[string]generator {
	entries := rapid.OneOf(typed("memo", texts), typed("codes", listOf(integers, 0, 3)), typed("colour", colours), quantities, references)
	for range 2 {
		entries = rapid.OneOf(entries, typed("branch", listOf(entries, 0, 3)))
	}
	optional := func(g generator) generator { return rapid.OneOf(g, unset) }
	return map[string]map[string]generator{
		"note":      {"text": optional(texts)},
		"len":       {"v": rapid.OneOf(reals, texts)},
		"whole":     {"n": integers},
		"amount":    {"n": reals},
		"blob":      {"bits": binaries},
		"flags":     {"b": booleans, "l": logicals, "c": colours},
		"grid":      {"rows": listOf(listOf(reals, 0, 3), 0, 3), "gaps": optional(listOf(optional(integers), 3, 3))},
		"cell":      {"v": optional(entries)},
		"memo_cell": {"v": texts},
		"plan":      {"cost": rapid.OneOf(quantities, typed("memo", texts))},
		"link":      {"next": optional(references)},
		"kit":       {"tools": listOf(references, 0, 4), "favourite": optional(references)},
		"saw":       {"name": texts, "weight": optional(reals), "teeth": integers},

		"drill+saw":      {"name": texts, "weight": optional(reals), "teeth": integers, "manual": optional(references)},
		"saw+weightless": {"name": texts, "teeth": integers},
	}
}

// spelledOut shows all of a value, which its String method does not.
func spelledOut(v express.Value) string {
	var elements []string
	for _, element := range v.Elements() {
		elements = append(elements, spelledOut(element))
	}
	var id uint64
	if v.Kind() == express.ValueInstance {
		id = express.ID(v.Instance())
	}
	return fmt.Sprintf("%s %s %d %x %q %v #%d %v", v.Kind(), v.Type(), v.Int(), math.Float64bits(v.Real()), v.Text(), v.Logical(), id, elements)
}

// content lists every explicit attribute of every instance.
func content(t tester, model *express.Model) []string {
	t.Helper()
	var lines []string
	described := map[string]express.Entity{}
	for x := range express.All[express.Instance](model) {
		for _, name := range model.Schema().EntityNames(x) {
			if _, known := described[name]; !known {
				described[name], _ = model.Schema().Entity(name)
			}
			line := fmt.Sprint("#", express.ID(x), " ", name)
			for _, a := range described[name].Attributes {
				if !a.Derived && !a.Inverse {
					v, err := model.Get(x, name+"."+a.Name)
					if err != nil { // the name is inherited twice
						v, err = model.Get(x, a.Entity+"."+a.Name)
					}
					require.NoError(t, err)
					line += "; " + spelledOut(v)
				}
			}
			lines = append(lines, line)
		}
	}
	return lines
}

func TestWriteThenReadIsTheIdentity(t *testing.T) {
	entities := rapid.SampledFrom(slices.Sorted(maps.Keys(attributesOf(unset))))
	seeded.Check(t, func(t *rapid.T) {
		model := express.NewModel(workshop(t))
		kinds := rapid.SliceOfN(entities, 20, 40).Draw(t, "entities")
		var instances []express.Instance
		for _, kind := range kinds {
			instances = append(instances, add(t, model, kind, nil))
		}
		attributes := attributesOf(rapid.Map(rapid.IntRange(0, len(kinds)-1), func(i int) express.Value {
			return express.InstanceValue(instances[i])
		}))
		for i, kind := range kinds {
			for _, name := range slices.Sorted(maps.Keys(attributes[kind])) {
				require.NoError(t, model.Set(instances[i], name, attributes[kind][name].Draw(t, name)))
			}
		}

		file := written(t, model)
		require.False(t, strings.ContainsFunc(file, func(r rune) bool { return r > '~' || r < ' ' && r != '\n' }), file)
		again := read(t, file)
		require.Empty(t, part21.Findings(again), file)
		require.Equal(t, content(t, model), content(t, again), file)
		require.Equal(t, file, written(t, again))
		requireSurvivesJSON(t, model)
	})
}
