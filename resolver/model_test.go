package resolver_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

const inheritanceSchema = `
SCHEMA s;
ENTITY top; id : OPTIONAL NUMBER; note : OPTIONAL STRING; size : NUMBER; INVERSE users : SET OF user FOR used; END_ENTITY;
ENTITY west SUBTYPE OF (top); SELF\top.id RENAMED code : REAL; w : INTEGER; tag : STRING; END_ENTITY;
ENTITY east SUBTYPE OF (top); SELF\top.id : OPTIONAL INTEGER; e : INTEGER; tag : BINARY;
DERIVE SELF\top.size : INTEGER := 1; twice : INTEGER := 2 * e;
END_ENTITY;
ENTITY bottom SUBTYPE OF (east, west); b : LIST [1:?] OF UNIQUE STRING(3) FIXED; UNIQUE SELF\west.tag, b; END_ENTITY;
ENTITY user; used : top; END_ENTITY;
END_SCHEMA;
`

func slotText(s *resolver.Slot) string {
	text := fmt.Sprintf("%s.%s: %s", s.Original.Entity, s.Name, s.Type)
	if s.Optional {
		text += " optional"
	}
	if s.Derived {
		text += " derived"
	}
	return text
}

func TestDiamond(t *testing.T) {
	model := compile(t, library(inheritanceSchema), "s")
	bottom := named[*resolver.Entity](t, model, "s.bottom")
	assert.Equal(t, []string{"top", "east", "west"}, keys(bottom.Ancestors))
	assert.Equal(t, []string{
		"top.code: INTEGER", "top.note: STRING optional", "top.size: INTEGER derived", "east.e: INTEGER", "east.tag: BINARY",
		"west.w: INTEGER", "west.tag: STRING", "bottom.b: LIST [1:?] OF UNIQUE STRING(3) FIXED",
	}, mapped(bottom.Layout(), slotText))
	assert.Len(t, bottom.Layout()[0].Effective, 2)
	assert.Equal(t, []string{"top.size: INTEGER derived", "east.twice: INTEGER derived"}, mapped(bottom.Derived(), slotText))
	assert.Equal(t, []string{"top.users: SET OF user"}, mapped(bottom.Inverse(), slotText))
	assert.Equal(t, "used", bottom.Inverse()[0].Attribute.For.Name)
	assert.Equal(t, "1", bottom.Unique[0].Label)
	assert.Equal(t, "west", bottom.Unique[0].Attributes[0].Entity.Name)
	assert.Same(t, bottom.Attribute("ID").Original, bottom.Attribute("code").Original)

	top := named[*resolver.Entity](t, model, "s.top")
	assert.Equal(t, []string{"east", "west"}, keys(top.Subtypes))
	assert.True(t, bottom.Is(top))
	assert.False(t, top.Is(bottom))
	assert.Len(t, model.AttributesNamed("TAG"), 2)
}

const expressionsSchema = `
SCHEMA s;
CONSTANT size : INTEGER := 3; END_CONSTANT;
TYPE colour = ENUMERATION OF (red, green); END_TYPE;
TYPE light = ENUMERATION OF (red, amber); END_TYPE;
TYPE mark = SELECT (peg, hole); END_TYPE;
ENTITY peg; size : REAL; colour : colour; fits : SET OF hole; m : mark;
WHERE
  attribute : size > 0;
  by_operand : colour = red;
  qualified : light.red <> light.amber;
  shadowed : SIZEOF(QUERY(size <* fits | size.depth > 1)) > 0;
  late : m.depth > 0;
  role : EXISTS(USEDIN(SELF, 'S.HOLE.PLUG')[1].depth);
  calls : EXISTS(hole(one, ?)) AND EXISTS(SELF\peg.size);
END_ENTITY;
ENTITY hole; depth : INTEGER; plug : OPTIONAL peg; END_ENTITY;
FUNCTION one : INTEGER;
  TYPE signal = ENUMERATION OF (red, blue); END_TYPE;
  LOCAL total : INTEGER := size; END_LOCAL;
  REPEAT i := 1 TO size; total := total + i DIV 2; END_REPEAT;
  IF EXISTS(red) THEN RETURN (total); END_IF;
  ALIAS t FOR total; RETURN (t); END_ALIAS;
END_FUNCTION;
RULE some FOR (peg); WHERE SIZEOF(peg) / 2 > 0; END_RULE;
END_SCHEMA;
`

func bindings(model *resolver.Model, node ast.Node) string {
	var texts []string
	for name := range ast.All[*ast.Ident](node) {
		kind := strings.TrimPrefix(fmt.Sprintf("%T", model.ObjectOf(name)), "*resolver.")
		if item, ok := model.ObjectOf(name).(*resolver.EnumerationItem); ok {
			kind = item.Type.Name
		}
		texts = append(texts, name.Name+"="+kind)
	}
	return strings.Join(texts, " ")
}

func TestBindings(t *testing.T) {
	model := compile(t, library(expressionsSchema), "s")
	assert.Equal(t, []string{
		"size=Attribute",
		"colour=Attribute red=colour",
		"light=DefinedType red=light light=DefinedType amber=light",
		"SIZEOF=Builtin size=Variable fits=Attribute size=Variable depth=Attribute",
		"m=Attribute depth=<nil>",
		"EXISTS=Builtin USEDIN=Builtin depth=Attribute",
		"EXISTS=Builtin hole=Entity one=Algorithm EXISTS=Builtin peg=Entity size=Attribute",
	}, mapped(named[*resolver.Entity](t, model, "s.peg").Where, func(r *resolver.DomainRule) string { return bindings(model, r.Expr) }))
	assert.Equal(t, []string{
		"i=Variable size=Constant total=Variable total=Variable i=Variable",
		"EXISTS=Builtin red=signal total=Variable",
		"t=Variable total=Variable t=Variable",
	}, mapped(model.Functions[0].Body, func(s ast.Stmt) string { return bindings(model, s) }))
	assert.Equal(t, "SIZEOF=Builtin peg=Entity", bindings(model, model.Rules[0].Where[0].Expr))
}

func TestTypeOf(t *testing.T) {
	for expression, want := range map[string]string{
		"n + 1": "INTEGER", "n + 1.0": "REAL", "n / n": "REAL", "n ** n": "INTEGER", "ABS(-n)": "INTEGER", "?": "<nil>",
		"'a' + 'b'": "STRING", "s[1]": "STRING", "n > 1": "LOGICAL", "EXISTS(n)": "BOOLEAN", "NVL(n, 1)": "INTEGER",
		"parts[1]": "e", "parts + SELF": "SET OF e", "QUERY(x <* parts | TRUE)": "SET OF e", "[1, 2]": "AGGREGATE OF INTEGER",
		"[1, 'a']": "AGGREGATE OF GENERIC", "USEDIN(SELF, 'S.E.PARTS')": "BAG OF e", "USEDIN(SELF, '')": "BAG OF GENERIC_ENTITY",
	} {
		model, diagnostics := resolve(t, "ENTITY e; n : INTEGER; s : STRING; parts : SET [1:?] OF e; WHERE EXISTS("+expression+"); END_ENTITY;")
		require.Empty(t, diagnostics, expression)
		call, ok := model.Entities[0].Where[0].Expr.(*ast.CallExpr)
		require.True(t, ok)
		assert.Equal(t, want, fmt.Sprint(model.TypeOf(call.Args[0])), expression)
	}
}

func TestDirectives(t *testing.T) {
	model, diagnostics := resolve(t, `SCHEMA s '{ 1 2 }';
--expressc:short-name peg pg
--expressc:short-name hole PG
--expressc:short-name peg P2
--expressc:short-name pin PN
--expressc:short-name hole
--expressc:oid 1 2
ENTITY peg; END_ENTITY; ENTITY hole; END_ENTITY;
END_SCHEMA;
SCHEMA t '{ 1 2 }';
--expressc:oid {iso  standard 10303}
END_SCHEMA;`)
	assert.Equal(t, map[string]int{"invalid-directive": 5}, countByCode(diagnostics))
	assert.Equal(t, []string{"", "PG"}, mapped(model.Entities, func(e *resolver.Entity) string { return e.ShortName }))
	assert.Equal(t, []string{"{ 1 2 }", "{ iso standard 10303 }"}, mapped(model.Schemas, func(s *resolver.Schema) string { return s.ObjectID }))
}

// The race detector judges this test.
func TestModelIsSafeForConcurrentUse(t *testing.T) {
	model := compile(t, library(interfacesLibrary), "tests_strings")
	found := make([]int, 4)
	var group sync.WaitGroup
	for i := range found {
		group.Go(func() {
			for _, e := range model.Entities {
				found[i] += len(e.Layout()) + len(model.Names(e))
			}
			assertAllBound(t, model)
		})
	}
	group.Wait()
	assert.Equal(t, []int{9, 9, 9, 9}, found)
}
