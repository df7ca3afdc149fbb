package optimize_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

// integerOf draws what mostly gives an integer for the part x, but may give ? or anything that the file holds.
func integerOf(t *rapid.T, depth int) string {
	if depth > 0 && rapid.Bool().Draw(t, "compound") {
		return "(" + integerOf(t, depth-1) + oneOf(t, " + ", " - ") + integerOf(t, depth-1) + ")"
	}
	aggregate := oneOf(t, "x.children", "x.slots", "x.twin.children", "USEDIN(x.twin, '')", "reversed(x.children)")
	return oneOf(t, "0", "1", "2", "(-1)", "9223372036854775807", "x.size",
		oneOf(t, "SIZEOF(", "HIINDEX(", "LOINDEX(")+aggregate+")",
		"SIZEOF(QUERY(y <* "+aggregate+" | y.size = 1))",
		"SIZEOF(['S.SPECIAL', 'S.PART'] * TYPEOF(x.twin))")
}

func TestTypedCodeGivesTheSameValues(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		var queries []string
		for range 6 {
			test := integerOf(t, 1) + oneOf(t, " = ", " <> ", " < ", " <= ", " > ", " >= ", " :=: ") + integerOf(t, 1)
			for _, condition := range []string{
				test, "NOT (" + test + ")", "(" + test + ") = UNKNOWN", "NOT is_false(" + test + ")",
				"EXISTS(x." + oneOf(t, "children", "slots", "name") + "[" + integerOf(t, 1) + "])",
				"ODD(turns(x, " + oneOf(t, "x.size", "2.5", "-0.5", "?", "SIZEOF(x.slots)") + "))",
				"x.name IN ['a', 'c']", "NOT (x.name IN ['b'])",
				"SIZEOF([QUERY(y <* " + oneOf(t, "x.children", "x.slots", "USEDIN(x, '')") + " | 'S.SPECIAL' IN TYPEOF(y))][1]) > 1",
			} {
				queries = append(queries, "QUERY(x <* parts | "+condition+")")
			}
		}
		expression, records := "["+strings.Join(queries, ",\n")+"]", population(t)
		want, err := answer(t, programOf(t, expression, false), records, 0)
		require.NoError(t, err)
		got, err := answer(t, programOf(t, expression, true), records, 0)
		require.NoError(t, err)
		require.Equal(t, want, got, "%s\n%s", expression, records)
	})
}

func TestWhatIsCertainGetsItsOwnClass(t *testing.T) {
	program := programOf(t, "[QUERY(x <* parts | is_false(turns(x, 2) > 1)), related(parts[1], parts[2])]", true)
	named := func(name string) *ir.Function {
		return program.Functions[slices.IndexFunc(program.Functions, func(f *ir.Function) bool { return fmt.Sprint(f.Path) == name })]
	}
	assert.Equal(t, ir.ClassLogical, named("[is_false]").Result, "its one caller only tests it")
	assert.Equal(t, ir.ClassValue, named("[related]").Result, "its caller could tell ? from UNKNOWN")

	classes := map[string]ir.Class{}
	ir.InspectBody(named("[turns body]").Body, func(x ir.Expr) {
		if v, ok := x.(*ir.Variable); ok {
			classes[v.Name] = v.Holds
		}
	})
	assert.Equal(t, map[string]ir.Class{
		"p": ir.ClassValue, "last": ir.ClassValue, "sum": ir.ClassValue,
		"count": ir.ClassInteger, "i": ir.ClassInteger, "j": ir.ClassInteger, "k": ir.ClassInteger, "seen": ir.ClassLogical,
	}, classes)
}
