package inspect_test

import (
	"encoding/json"
	"errors"
	"flag"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/tool/inspect"
	"github.com/expressc/expressc/resolver"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

func compile(t *testing.T, config resolver.Config, root string) *resolver.Model {
	t.Helper()
	model, diagnostics, err := config.Resolve(root)
	require.NoError(t, err)
	require.NoError(t, diagnostics.Err())
	return model
}

func plant(t *testing.T) *resolver.Model {
	t.Helper()
	return compile(t, resolver.Config{SearchPath: []string{"testdata/plant.exp"}}, "Plant")
}

func inMemory(t *testing.T, text string) *resolver.Model {
	t.Helper()
	return compile(t, resolver.Config{Overlay: map[string][]byte{"s.exp": []byte(text)}}, "s.exp")
}

func write(t *testing.T, model *resolver.Model, options inspect.Options) string {
	t.Helper()
	var out strings.Builder
	diagnostics, err := inspect.Write(&out, model, options)
	require.NoError(t, err)
	require.Empty(t, diagnostics)
	return out.String()
}

func assertGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(got), 0o600))
	}
	want, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, string(want), got)
}

func TestText(t *testing.T) {
	model := plant(t)
	assertGolden(t, "testdata/overview.txt", write(t, model, inspect.Options{}))
	var all strings.Builder
	for _, name := range []string{"pump", "asset", "inspected", "subject", "vacant", "state", "tag_text", "most", "few_assets", "assets"} {
		all.WriteString("== " + name + "\n" + write(t, model, inspect.Options{Name: name}))
	}
	assertGolden(t, "testdata/names.txt", all.String())
}

func TestJSONOfOneName(t *testing.T) {
	model := plant(t)
	assertGolden(t, "testdata/pump.json", write(t, model, inspect.Options{Name: "pump", JSON: true}))
	assertGolden(t, "testdata/inspected.json", write(t, model, inspect.Options{Name: "inspected", JSON: true}))
}

// contract is the part of the JSON that other programs were promised first.
type contract struct {
	Entities []entity
	Selects  []selectType
}

type entity struct {
	Name, Schema string
	Supertypes   []string
	Attributes   []attribute
}

type attribute struct {
	Name, Type        string
	Optional, Derived bool
}

type selectType struct {
	Name, Schema string
	Members      []string
}

func decode(t *testing.T, model *resolver.Model, name string) contract {
	t.Helper()
	text := write(t, model, inspect.Options{Name: name, JSON: true})
	assert.NotContains(t, text, ": null")
	var decoded contract
	require.NoError(t, json.Unmarshal([]byte(text), &decoded))
	return decoded
}

func TestJSONOfAModel(t *testing.T) {
	decoded := decode(t, plant(t), "")
	require.Len(t, decoded.Entities, 4)
	assert.Equal(t, entity{"pump", "machines", []string{"asset"}, []attribute{
		{"id", "label", false, false}, {"rating", "REAL", false, false}, {"kind", "STRING", false, true},
		{"status", "state", false, false}, {"flows", "LIST [1:?] OF REAL", false, false},
	}}, decoded.Entities[1])
	assert.Equal(t, []selectType{
		{"inspected", "assets", []string{"site", "pump"}}, {"machine_inspected", "machines", []string{"site", "pump"}},
		{"subject", "assets", []string{"inspected", "label"}}, {"vacant", "assets", []string{}},
	}, decoded.Selects)
	assert.Equal(t, contract{[]entity{}, []selectType{}}, decode(t, inMemory(t, "SCHEMA s; END_SCHEMA;"), ""))
}

func TestWaysToNameAnEntity(t *testing.T) {
	model := plant(t)
	for name, want := range map[string]string{
		"PUMP": "pump", "feed_pump": "pump", "plant.Feed_Pump": "pump", "station.pump": "pump", "plant.asset": "asset",
	} {
		entities := decode(t, model, name).Entities
		require.Len(t, entities, 1, name)
		assert.Equal(t, want, entities[0].Name)
	}
	twice := inMemory(t, "SCHEMA a; ENTITY nut; END_ENTITY; END_SCHEMA; SCHEMA b; ENTITY nut; END_ENTITY; END_SCHEMA;")
	assert.Len(t, decode(t, twice, "nut").Entities, 2)
	assert.Len(t, decode(t, twice, "b.nut").Entities, 1)
}

func TestUnknownNames(t *testing.T) {
	model := plant(t)
	for name, want := range map[string]string{
		"reprot":       "; did you mean Report?",
		"assets.pump":  "; did you mean Machines.Pump?",
		"nowhere.pump": "; did you mean Machines.Pump?",
		"unused":       " (schema Assets declares it, but no root interfaces or needs it)",
		".":            "",
	} {
		var out strings.Builder
		diagnostics, err := inspect.Write(&out, model, inspect.Options{Name: name})
		require.NoError(t, err)
		require.Len(t, diagnostics, 1, name)
		message := diagnostics[0].FullMessage()
		for _, note := range diagnostics[0].Related {
			message += " (" + note.Message + ")"
		}
		assert.Equal(t, "the roots reach nothing named "+name+want, message)
		assert.Empty(t, out.String())
	}
}

func TestRemarksStayText(t *testing.T) {
	model := inMemory(t, "SCHEMA s;\n(* \x1b[2J \"<b>\" 100%d *)\nENTITY e; WHERE TRUE (* it's -- kept *) AND -- dropped\nTRUE; END_ENTITY; END_SCHEMA;")
	text := write(t, model, inspect.Options{Name: "e"})
	assert.Contains(t, text, "\uFFFD[2J \"<b>\" 100%d\n")
	assert.Contains(t, text, "where e.1: TRUE (* it's -- kept *) AND TRUE\n")
	assert.Contains(t, write(t, model, inspect.Options{Name: "e", JSON: true}), `"doc": "\u001b[2J \"<b>\" 100%d"`)
}

type fullDisk struct{}

var errFull = errors.New("no space left")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriterFails(t *testing.T) {
	for _, asJSON := range []bool{false, true} {
		_, err := inspect.Write(fullDisk{}, plant(t), inspect.Options{JSON: asJSON})
		require.ErrorIs(t, err, errFull)
	}
}

func TestIFCWall(t *testing.T) {
	model := compile(t, resolver.Config{}, corpus.Path(t, "long-forms", "IFC4.exp"))
	assert.Len(t, decode(t, model, "").Entities, len(model.Entities))
	var names []string
	for _, a := range decode(t, model, "IfcWall").Entities[0].Attributes {
		names = append(names, a.Name)
	}
	assert.Equal(t, []string{
		"globalid", "ownerhistory", "name", "description", "objecttype", "objectplacement", "representation", "tag", "predefinedtype",
	}, names)
}
