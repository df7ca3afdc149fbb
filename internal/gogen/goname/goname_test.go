package goname_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/resolver"
)

func TestExported(t *testing.T) {
	for name, want := range map[string]string{
		"assigned_property": "AssignedProperty", "id": "ID", "si_unit": "SIUnit", "IfcWall": "IfcWall",
		"IfcSIUnit": "IfcSIUnit", "NOT_DEFINED": "NotDefined", "axis2_placement_3d": "Axis2Placement3D",
		"a__b_": "AB", "Digital_file": "DigitalFile", "x": "X", "func": "Func", "identity": "Identity",
	} {
		assert.Equal(t, want, goname.Exported(name), name)
	}
}

func TestSettle(t *testing.T) {
	scope := goname.Scope{"Taken": true}
	got := scope.Settle([]goname.Claim{
		{"Alone", "Alone2"}, {"Both", "Left"}, {"Both", "Right"}, {"Taken", "Free"}, {"Taken"}, {"Both", "Alone"},
	})
	assert.Equal(t, []string{"Alone", "Left", "Right", "Free", "Taken_", "Alone_"}, got)
	assert.False(t, scope["Both"])
}

func resolve(t *testing.T, text string) *resolver.Model {
	t.Helper()
	model, diagnostics, err := resolver.Config{Overlay: map[string][]byte{"test.exp": []byte(text)}}.Resolve("test.exp")
	require.NoError(t, err)
	require.NotNil(t, model, "%v", diagnostics)
	return model
}

// describe returns the Go names of each declaration, by "schema.name".
func describe(model *resolver.Model) map[string]string {
	names := goname.New(model)
	described := map[string]string{}
	for _, t := range model.Types {
		described[t.Schema.Key+"."+t.Key] = strings.Join(append([]string{names.Type(t)}, names.Items(t)...), " ")
	}
	for _, e := range model.Entities {
		words := []string{names.Type(e), names.Interface(e)}
		for _, m := range names.Members(e) {
			if words = append(words, "."+m.Name); m.Method {
				words[len(words)-1] += "()"
			}
		}
		for _, a := range names.Getters(e) {
			words = append(words, names.Getter(a))
		}
		described[e.Schema.Key+"."+e.Key] = strings.Join(strings.Fields(strings.Join(words, " ")), " ")
	}
	return described
}

var clashes = []struct {
	name    string
	schemas [][]string // the declarations of s0, s1, ...
	want    map[string]string
}{
	{
		"names that differ only in underscores",
		[][]string{{"ENTITY a_b; x_y, x__y : INTEGER; END_ENTITY;", "ENTITY a__b; END_ENTITY;", "TYPE a_b_ = REAL; END_TYPE;"}},
		map[string]string{"s0.a_b": "A_b .X_y .X__y", "s0.a__b": "A__b", "s0.a_b_": "A_b_"},
	},
	{
		"one name in two schemas",
		[][]string{{"ENTITY part; END_ENTITY;"}, {"TYPE part = REAL; END_TYPE;"}},
		map[string]string{"s0.part": "S0_Part", "s1.part": "S1_Part"},
	},
	{
		"the variable Schema",
		[][]string{{"ENTITY schema_; END_ENTITY;"}},
		map[string]string{"s0.schema_": "Schema_"},
	},
	{
		"an entity named like an interface",
		[][]string{{"ENTITY tool; END_ENTITY;", "ENTITY saw SUBTYPE OF (tool); END_ENTITY;", "ENTITY any_tool; END_ENTITY;"}},
		map[string]string{"s0.tool": "Tool Any_Tool", "s0.saw": "Saw", "s0.any_tool": "AnyTool"},
	},
	{
		"items named like types and like each other",
		[][]string{{
			"TYPE side = ENUMERATION OF (left, left_hand, effect); END_TYPE;",
			"TYPE side_left = ENUMERATION OF (hand); END_TYPE;",
		}},
		map[string]string{"s0.side": "Side Side_Left Side_LeftHand SideEffect", "s0.side_left": "SideLeft SideLeft_Hand"},
	},
	{
		"an attribute named like a getter",
		[][]string{{"ENTITY a; name : STRING; END_ENTITY;", "ENTITY b SUBTYPE OF (a); get_name : STRING; END_ENTITY;"}},
		map[string]string{"s0.a": "A AnyA .Name GetName", "s0.b": "B .Name .Get_name GetName"},
	},
	{
		"two inherited attributes of one name",
		[][]string{{
			"ENTITY a; name : STRING; END_ENTITY;", "ENTITY b; name : REAL; END_ENTITY;", "ENTITY c SUBTYPE OF (a, b); END_ENTITY;",
		}},
		map[string]string{"s0.a": "A AnyA .Name GetA_Name", "s0.b": "B AnyB .Name GetB_Name", "s0.c": "C .A_Name .B_Name GetA_Name GetB_Name"},
	},
	{
		"the getter that more entities have keeps its name",
		[][]string{{
			"ENTITY a; name : STRING; END_ENTITY;", "ENTITY b; name : REAL; END_ENTITY;",
			"ENTITY c SUBTYPE OF (a, b); END_ENTITY;", "ENTITY d SUBTYPE OF (b); END_ENTITY;",
		}},
		map[string]string{
			"s0.a": "A AnyA .Name GetA_Name", "s0.b": "B AnyB .Name GetName",
			"s0.c": "C .A_Name .B_Name GetA_Name GetName", "s0.d": "D .Name GetName",
		},
	},
	{
		"an explicit attribute goes before a derived one",
		[][]string{{
			"ENTITY a; name : STRING; END_ENTITY;", "ENTITY b; DERIVE name : REAL := 1.0; END_ENTITY;",
			"ENTITY c SUBTYPE OF (a, b); END_ENTITY;", "ENTITY d SUBTYPE OF (b); END_ENTITY;",
		}},
		map[string]string{
			"s0.a": "A AnyA .Name GetName", "s0.b": "B AnyB .Name() GetB_Name",
			"s0.c": "C .Name .B_Name() GetName GetB_Name", "s0.d": "D .Name() GetB_Name",
		},
	},
	{
		"methods that mean something to the standard library",
		[][]string{{"ENTITY a; go_string : STRING; DERIVE error : REAL := 1.0; string_ : REAL := 2.0; END_ENTITY;"}},
		map[string]string{"s0.a": "A .GoString .A_Error() .String_()"},
	},
	{
		"a renamed attribute",
		[][]string{{"ENTITY a; x : NUMBER; END_ENTITY;", `ENTITY b SUBTYPE OF (a); SELF\a.x RENAMED y : INTEGER; END_ENTITY;`}},
		map[string]string{"s0.a": "A AnyA .X GetX", "s0.b": "B .Y GetX"},
	},
}

func TestClashesAreSettledAlikeInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shuffled := func(items []string) string {
		items = slices.Clone(items)
		random.Shuffle(len(items), func(i, j int) { items[i], items[j] = items[j], items[i] })
		return strings.Join(items, "\n")
	}
	for _, clash := range clashes {
		t.Run(clash.name, func(t *testing.T) {
			for range 8 {
				var schemas []string
				for i, declarations := range clash.schemas {
					schemas = append(schemas, fmt.Sprintf("SCHEMA s%d;\n%s\nEND_SCHEMA;", i, shuffled(declarations)))
				}
				require.Equal(t, clash.want, describe(resolve(t, shuffled(schemas))))
			}
		})
	}
}

func TestGoType(t *testing.T) {
	const declarations = `
		TYPE label = STRING; END_TYPE;  TYPE truth = LOGICAL; END_TYPE;  TYPE labels = LIST OF label; END_TYPE;
		TYPE side = ENUMERATION OF (left); END_TYPE;  TYPE choice = SELECT (label); END_TYPE;
		ENTITY tool; END_ENTITY;  ENTITY saw SUBTYPE OF (tool); END_ENTITY;`
	for declared, want := range map[string]string{
		"INTEGER": "int64", "REAL": "float64", "NUMBER": "float64", "STRING(3)": "string", "BOOLEAN": "bool",
		"LOGICAL": "express.Logical", "BINARY": "express.Binary", "label": "Label", "tool": "AnyTool", "saw": "*Saw",
		"OPTIONAL INTEGER": "*int64", "OPTIONAL BINARY": "*express.Binary", "OPTIONAL label": "*Label",
		"OPTIONAL LOGICAL": "express.Logical", "OPTIONAL truth": "Truth", "OPTIONAL side": "Side",
		"OPTIONAL choice": "Choice", "OPTIONAL saw": "*Saw", "OPTIONAL labels": "Labels",
		"OPTIONAL SET OF BAG OF saw": "[][]*Saw", "ARRAY [1:2] OF OPTIONAL REAL": "[]*float64",
	} {
		model := resolve(t, "SCHEMA s;"+declarations+"ENTITY e; x : "+declared+"; END_ENTITY; END_SCHEMA;")
		a := model.Entities[0].Attributes[0]
		assert.Equal(t, want, goname.New(model).GoType(a.Type, a.Optional).String(), declared)
	}
}
