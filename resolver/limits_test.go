package resolver_test

import (
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestChainLimits(t *testing.T) {
	for name, chain := range map[string]struct{ first, next string }{
		"supertypes":       {"ENTITY t0; END_ENTITY;", "ENTITY t# SUBTYPE OF (t@); END_ENTITY;"},
		"underlying types": {"TYPE t0 = REAL; END_TYPE;", "TYPE t# = t@; END_TYPE;"},
		"BASED_ON":         {"TYPE t0 = EXTENSIBLE SELECT; END_TYPE;", "TYPE t# = EXTENSIBLE SELECT BASED_ON t@; END_TYPE;"},
		"nested selects":   {"TYPE t0 = EXTENSIBLE SELECT; END_TYPE;", "TYPE t# = SELECT (t@); END_TYPE;"},
	} {
		t.Run(name, func(t *testing.T) {
			_, diagnostics := resolve(t, chain.first+repeated(256, chain.next))
			assert.Empty(t, diagnostics)
			for _, length := range []int{257, 20_000} {
				_, diagnostics = resolve(t, chain.first+repeated(length, chain.next))
				require.Equal(t, []string{"too-complex"}, codes(diagnostics))
				assert.Contains(t, diagnostics[0].Message, name)
				assert.Equal(t, "t257", diagnostics[0].Span.Source())
			}
		})
	}
}

func TestSumLimits(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles very large schemas")
	}
	entities := func(count int) string { return repeated(count, "ENTITY e#; END_ENTITY;") }
	for message, text := range map[string]string{
		"the schemas interface more than": "SCHEMA s0;" + entities(1500) + "END_SCHEMA;" + repeated(1500, "SCHEMA s#; USE FROM s@; END_SCHEMA;"),
		"explicitly or implicitly": "SCHEMA a; ENTITY e0; END_ENTITY;" + repeated(1500, "ENTITY e#; x : e@; END_ENTITY;") + "END_SCHEMA;" +
			repeated(1500, "SCHEMA s#; USE FROM a (e1500); END_SCHEMA;"),
		"clauses offer more than": "SCHEMA a;" + entities(5000) + "END_SCHEMA; SCHEMA b;" + repeated(5000, "USE FROM a;") + "END_SCHEMA;",
		"the selects have more than": entities(1500) + "TYPE wide = SELECT (" + repeated(1499, "e#,") + "e1500); END_TYPE;" +
			repeated(1500, "TYPE t# = SELECT (wide); END_TYPE;"),
	} {
		_, diagnostics := resolve(t, text)
		require.Equal(t, []string{"too-complex"}, codes(diagnostics), message)
		assert.Contains(t, diagnostics[0].Message, message)
	}
}

// shapes are inputs of any size on which a plain algorithm would recurse n deep or take n² steps or more.
var shapes = map[string]struct {
	text func(n int) string
	code string // of the diagnostics, if there are any
}{
	"USE chain": {text: func(n int) string {
		return "SCHEMA s0; ENTITY e; END_ENTITY; END_SCHEMA;" + repeated(n, "SCHEMA s#; USE FROM s@; END_SCHEMA;")
	}},
	"USE chain after a missing schema": {code: "unknown-schema", text: func(n int) string {
		return repeated(n, "SCHEMA s#; USE FROM s@ (e); ENTITY f; x : e; END_ENTITY; END_SCHEMA;")
	}},
	"an unknown name in each schema": {code: "unknown-name", text: func(n int) string {
		return repeated(n, "SCHEMA s#; ENTITY e; x : unknown#; END_ENTITY; END_SCHEMA;")
	}},
	"attribute chain": {text: func(n int) string { return "ENTITY e0; END_ENTITY;" + repeated(n, "ENTITY e#; x : e@; END_ENTITY;") }},
	"aggregate chain": {text: func(n int) string {
		return "TYPE t0 = REAL; END_TYPE;" + repeated(n, "TYPE t# = LIST OF t@; WHERE SELF = SELF[1]; END_TYPE;")
	}, code: "operand-type"},
	"constant chain": {text: func(n int) string {
		return "CONSTANT c0 : STRING := 'S.';" + repeated(n, "c# : STRING := c@ + c@;") + "END_CONSTANT;" +
			fmt.Sprintf("ENTITY e; WHERE c%d IN TYPEOF(SELF); END_ENTITY;", n)
	}},
	"rule chain": {text: func(n int) string {
		return "SCHEMA a; ENTITY e0; END_ENTITY;" + repeated(n, "ENTITY e#; END_ENTITY; RULE r# FOR (e#); WHERE EXISTS(e@()); END_RULE;") +
			fmt.Sprintf("END_SCHEMA; SCHEMA root; USE FROM a (e%d); END_SCHEMA;", n)
	}},
	"inheritance cycle": {code: "too-complex inheritance-cycle", text: func(n int) string {
		return fmt.Sprintf("ENTITY e0 SUBTYPE OF (e%d); END_ENTITY;", n) + repeated(n, "ENTITY e# SUBTYPE OF (e@); END_ENTITY;")
	}},
	"supertype expression": {text: func(n int) string {
		return "ENTITY e0 SUPERTYPE OF (ONEOF (" + repeated(n-1, "e#,") + fmt.Sprintf("e%d)); END_ENTITY;", n) + repeated(n, "ENTITY e# SUBTYPE OF (e0); END_ENTITY;")
	}},
	"redeclarations": {text: func(n int) string {
		return "ENTITY a;" + repeated(n, "x# : NUMBER;") + "END_ENTITY; ENTITY b SUBTYPE OF (a);" + repeated(n, `SELF\a.x# : REAL;`) + "END_ENTITY;"
	}},
	"one attribute name in each member": {text: func(n int) string {
		return "ENTITY e0; WHERE " + repeated(n, "SELF.x > #;") + "END_ENTITY;" +
			"TYPE t = SELECT (" + repeated(n, "e#,") + "e0); END_TYPE;" + repeated(n, "ENTITY e# SUBTYPE OF (e0); x : REAL; y : t; WHERE (y.x > 0) OR (y :=: SELF); END_ENTITY;")
	}},
	"one item in each enumeration": {text: func(n int) string {
		return repeated(n, "TYPE t# = ENUMERATION OF (unset); WHERE (SELF <> unset) OR (SELF <> t#.unset); END_TYPE;")
	}},
	"extensions": {text: func(n int) string {
		return "TYPE t = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE; ENTITY a; x : t; END_ENTITY;" +
			repeated(n, `TYPE t# = SELECT BASED_ON t WITH (e#); END_TYPE; ENTITY e# SUBTYPE OF (a); SELF\a.x : t#; END_ENTITY;`)
	}},
	"variables of one type": {text: func(n int) string {
		return "FUNCTION f : INTEGER; LOCAL " + repeated(n, "v#,") + "v0 : LIST OF INTEGER := [" + repeated(n, "#,") + "0]; END_LOCAL; RETURN (1); END_FUNCTION;"
	}},
	"selects of aggregates of themselves": {text: func(n int) string {
		side := func(name string) string {
			return "TYPE " + name + " = SELECT (" + repeated(n/100, name+"#,") + "e); END_TYPE;" + repeated(n/100, "TYPE "+name+"# = LIST OF "+name+"; END_TYPE;")
		}
		return side("a") + side("b") + `ENTITY e; x : a; END_ENTITY; ENTITY f SUBTYPE OF (e); SELF\e.x : b; END_ENTITY;`
	}, code: "loose-redeclaration"},
}

func resolveShape(tb testing.TB, text string) []string {
	if !strings.Contains(text, "SCHEMA root;") {
		_, diagnostics := resolve(tb, text)
		return codes(diagnostics)
	}
	_, diagnostics, err := library(text).Resolve("root")
	require.NoError(tb, err)
	return codes(diagnostics)
}

func TestLargeShapes(t *testing.T) {
	if testing.Short() {
		t.Skip("compiles very large schemas")
	}
	// A stack this small overflows if any pass recurses along the input.
	defer debug.SetMaxStack(debug.SetMaxStack(256 << 10))
	for name, shape := range shapes {
		t.Run(name, func(t *testing.T) {
			found := resolveShape(t, shape.text(10_000))
			slices.Sort(found)
			assert.ElementsMatch(t, strings.Fields(shape.code), slices.Compact(found))
		})
	}
}

// BenchmarkShapes shows how time grows with ten times the input.
func BenchmarkShapes(b *testing.B) {
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for _, n := range []int{3_000, 30_000} {
			b.Run(fmt.Sprint(name, "/", n), func(b *testing.B) {
				text := shapes[name].text(n)
				for b.Loop() {
					resolveShape(b, text)
				}
			})
		}
	}
}
