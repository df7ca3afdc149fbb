package resolver_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/resolver"
)

const onlySchema = `
SCHEMA parts;
TYPE mass = REAL; END_TYPE;
TYPE grade = EXTENSIBLE ENUMERATION OF (low); END_TYPE;
TYPE fine = ENUMERATION BASED_ON grade WITH (high); END_TYPE;
TYPE content = EXTENSIBLE SELECT (nut); END_TYPE;
TYPE more_content = SELECT BASED_ON content WITH (bolt); END_TYPE;
TYPE reading = SELECT (mass, gauge); END_TYPE;
ENTITY part ABSTRACT SUPERTYPE; g : grade; END_ENTITY;
ENTITY nut SUBTYPE OF (part); END_ENTITY;
ENTITY wing_nut SUBTYPE OF (nut); END_ENTITY;
ENTITY bolt SUBTYPE OF (part); WHERE long(SELF); END_ENTITY;
ENTITY gauge; shows : reading; END_ENTITY;
ENTITY scale; shows : reading; END_ENTITY;
ENTITY box; holds : SET [1:?] OF content; END_ENTITY;
ENTITY tray; holds : OPTIONAL content; END_ENTITY;
ENTITY tag; on : part; END_ENTITY;
FUNCTION long(b : bolt) : LOGICAL; RETURN (TRUE); END_FUNCTION;
RULE nuts FOR (nut); WHERE TRUE; END_RULE;
RULE pairs FOR (nut, bolt); WHERE TRUE; END_RULE;
END_SCHEMA;
SCHEMA renames; USE FROM parts (nut AS m8, tag); END_SCHEMA;
`

func only(t *testing.T, root string, names ...string) *resolver.Model {
	t.Helper()
	config := library(onlySchema)
	config.Only = names
	model := compile(t, config, root)
	assertAllBound(t, model)
	return model
}

func TestOnly(t *testing.T) {
	for _, test := range []struct {
		why, root      string
		only, entities []string
	}{
		{"subtypes and supertypes", "parts", []string{"NUT"}, []string{"nut", "part", "wing_nut"}},
		{"blanks around a name", "parts", []string{" gauge "}, []string{"gauge"}},
		{"a qualified name", "parts", []string{"parts.bolt"}, []string{"bolt", "part"}},
		{"an empty mandatory select gets one member", "parts", []string{"box"}, []string{"box", "nut", "part"}},
		{"but not where it has one", "parts", []string{"box", "bolt"}, []string{"bolt", "box", "part"}},
		{"nor where it is optional", "parts", []string{"tray"}, []string{"tray"}},
		{"nor where a type can be the value", "parts", []string{"scale"}, []string{"scale"}},
		{"an abstract entity gets its nearest subtype", "parts", []string{"tag"}, []string{"nut", "part", "tag"}},
		{"a root's name, and no subtype that it does not reach", "renames", []string{"m8"}, []string{"nut", "part"}},
		{"what is interfaced implicitly", "renames", []string{"part"}, []string{"nut", "part"}},
	} {
		assert.Equal(t, test.entities, keys(only(t, test.root, test.only...).Entities), test.why)
	}
}

func TestOnlyKeepsWhatTheEntitiesNeed(t *testing.T) {
	model := only(t, "parts", "box", "bolt", "scale")
	assert.Equal(t, []string{"content", "fine", "grade", "mass", "more_content", "reading"}, keys(model.Types))
	assert.Equal(t, []string{"bolt"}, members(selectNamed(t, model, "parts.content")))
	assert.Equal(t, []string{"long"}, keys(model.Functions))
	assert.Empty(t, model.Rules)
	assert.Equal(t, []string{"nuts"}, keys(only(t, "parts", "nut").Rules))
	assert.Equal(t, []string{"nuts", "pairs"}, keys(only(t, "parts", "part").Rules))
}

func TestOnlyKeepsWhatAValidInstanceNeeds(t *testing.T) {
	const schema = `
SCHEMA s;
ENTITY product; END_ENTITY;
ENTITY category; products : SET OF product; END_ENTITY;
ENTITY note; on : product; END_ENTITY;
RULE categorised FOR (product);
WHERE SIZEOF(QUERY(p <* product | SIZEOF(USEDIN(p, 'S.CATEGORY.' + 'PRODUCTS')) = 0)) = 0;
END_RULE;

ENTITY part; WHERE tagged(SELF); END_ENTITY;
ENTITY tag ABSTRACT; on : part; END_ENTITY;
ENTITY sticker SUBTYPE OF (tag); END_ENTITY;
FUNCTION tagged(p : part) : LOGICAL; RETURN ('S.TAG.ON' IN ROLESOF(p)); END_FUNCTION;

ENTITY unit SUPERTYPE OF (ONEOF (metric, imperial) AND ONEOF (of_length, of_mass) ANDOR named); END_ENTITY;
ENTITY metric SUBTYPE OF (unit); END_ENTITY;
ENTITY imperial SUBTYPE OF (unit); END_ENTITY;
ENTITY of_length SUBTYPE OF (unit); END_ENTITY;
ENTITY of_mass SUBTYPE OF (unit); END_ENTITY;
ENTITY named SUBTYPE OF (unit); END_ENTITY;

ENTITY pump; END_ENTITY;
ENTITY electric SUBTYPE OF (pump); END_ENTITY;
ENTITY manual SUBTYPE OF (pump); END_ENTITY;
ENTITY spare SUBTYPE OF (pump); END_ENTITY;
SUBTYPE_CONSTRAINT driven FOR pump; TOTAL_OVER (electric, manual); END_SUBTYPE_CONSTRAINT;
END_SCHEMA;`
	for names, want := range map[string][]string{
		"product":          {"category", "product"},
		"part":             {"part", "sticker", "tag"},
		"imperial":         {"imperial", "of_length", "unit"},
		"imperial of_mass": {"imperial", "of_mass", "unit"},
		"named":            {"named", "unit"},
		"spare":            {"electric", "pump", "spare"},
		"spare manual":     {"manual", "pump", "spare"},
	} {
		config := library(schema)
		config.Only = strings.Fields(names)
		assert.Equal(t, want, keys(compile(t, config, "s").Entities), names)
	}
}

func TestOnlySurvivesAnUnknownSubtype(t *testing.T) {
	config := library("SCHEMA s; ENTITY a SUPERTYPE OF (b AND nowhere); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY; END_SCHEMA;")
	config.Only = []string{"b"}
	_, diagnostics, err := config.Resolve("s")
	require.NoError(t, err)
	assert.Equal(t, []string{"unknown-name"}, codes(diagnostics))
}

func TestOnlyRefusesUnknownNames(t *testing.T) {
	for name, want := range map[string]string{
		"tga":        "the roots reach no entity tga; did you mean tag?",
		"grade":      "the roots reach no entity grade",
		"parts.bolt": "the roots reach no entity parts.bolt",
	} {
		config := library(onlySchema)
		config.Only = []string{name}
		model, diagnostics, err := config.Resolve("renames")
		require.NoError(t, err)
		assert.Nil(t, model)
		require.Len(t, diagnostics, 1)
		assert.Equal(t, want, diagnostics[0].FullMessage())
	}
}

func TestOnlyKeepsLayoutsOfAP242(t *testing.T) {
	whole := longForm(t, "ap242_mim_lf")
	names := []string{"product", "product_definition_formation", "next_assembly_usage_occurrence", "cartesian_point"}
	narrow := compile(t, resolver.Config{Only: names}, corpus.Path(t, "long-forms", "ap242_mim_lf.exp"))
	assert.Subset(t, keys(narrow.Entities), names)
	assert.Less(t, len(narrow.Entities), len(whole.Entities)/10)
	assertAllBound(t, narrow)
	for _, e := range narrow.Entities {
		assert.Equal(t, record(named[*resolver.Entity](t, whole, e.Schema.Name+"."+e.Name)), record(e))
	}
}
