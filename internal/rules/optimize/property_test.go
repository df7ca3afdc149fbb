package optimize_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/testutil/seeded"
)

// There are enough of each for an index to be built.
const partCount, roomCount = 10, 9

func oneOf(t *rapid.T, choices ...string) string { return rapid.SampledFrom(choices).Draw(t, "choice") }

// population has cycles through twin, unset values and values of the wrong type.
func population(t *rapid.T) string {
	part := func() string { return fmt.Sprint("#", rapid.IntRange(1, partCount).Draw(t, "part")) }
	some := func(last int) string {
		var ids []string
		for range min(last, rapid.IntRange(0, 2).Draw(t, "count")) {
			ids = append(ids, fmt.Sprint("#", rapid.IntRange(1, last).Draw(t, "part")))
		}
		return "(" + strings.Join(ids, ",") + ")"
	}
	size := func() string { return oneOf(t, "0", "1", "2", "2.", "$", "(1)") }
	var records strings.Builder
	for id := 1; id <= partCount; id++ {
		fmt.Fprintf(&records, "#%d=%s(%s,%s,%s,%s,%s);\n", id, oneOf(t, "PART", "SPECIAL"), oneOf(t, "'a'", "'A'", "'b'", "$"),
			size(), oneOf(t, part(), "$", "#999"), some(id-1), oneOf(t, "$", "($,"+part()+")", "("+part()+","+part()+")"))
	}
	for id := 101; id <= 100+roomCount; id++ {
		fmt.Fprintf(&records, "#%d=ROOM(%s);\n#%d=BOX(#%d,%s);\n", id, size(), id+100,
			100+rapid.IntRange(1, roomCount).Draw(t, "room"), oneOf(t, some(partCount), "$"))
	}
	fmt.Fprintf(&records, "#300=WORLD(%s,%s);\n", references(1, partCount), references(101, roomCount))
	return records.String()
}

// condition relates the parts x and y.
func condition(t *rapid.T, depth int) string {
	if depth > 0 && rapid.Bool().Draw(t, "compound") {
		return fmt.Sprintf("%s((%s) %s (%s))", oneOf(t, "", "", "NOT "), condition(t, depth-1), oneOf(t, "AND", "OR", "AND", "XOR"), condition(t, depth-1))
	}
	a, b := "x", "y"
	if rapid.Bool().Draw(t, "swapped") {
		a, b = b, a
	}
	instance := func(v string) string { return v + oneOf(t, "", ".twin", ".children[1]", `\special`) }
	aggregate := func(v string) string {
		return fmt.Sprintf(oneOf(t, "%s.children", "%s.slots", "USEDIN(%s, 'S.PART.TWIN')", "users(%s, [])", "offspring(%s, [])"), v)
	}
	equality := oneOf(t, "=", "=", "<>", ":=:", ":<>:")
	return oneOf(t,
		a+".name "+equality+" "+b+".name",
		a+".size "+equality+" "+b+".size",
		instance(a)+" "+equality+" "+instance(b),
		aggregate(a)+" "+equality+" "+aggregate(b),
		instance(a)+" IN "+aggregate(b),
		"SIZEOF("+aggregate(a)+" * "+aggregate(b)+") "+oneOf(t, "> 0", "= 0", "= 1"),
		oneOf(t, "related(", "may_share(")+a+", "+b+")",
		"is_in("+a+", "+b+".boxes[1].room)",
		"SIZEOF(QUERY(z <* "+aggregate(a)+" | z.twin :=: "+b+")) "+oneOf(t, "> 0", "< 1", ">= 2"),
		"SIZEOF(QUERY(r <* rooms | is_in("+a+", r) AND (r.size <> "+b+".size))) > 0",
		a+oneOf(t, ".size > 0", ".name = 'a'"),
		"'S.SPECIAL' IN TYPEOF("+instance(a)+")",
		"steps_to_repeat("+a+", ["+b+"]) "+oneOf(t, "> 100", "> 102", "= 2"),
		"homes("+a+")["+oneOf(t, "1", "2", "3")+"] IN "+b+".boxes",
		"users("+a+", ["+b+"])["+oneOf(t, "1", "2", "4")+"].size = 1",
		"has_no_ring("+a+", ["+b+"], 'a')",
		"SIZEOF(QUERY(z <* QUERY(w <* "+aggregate(a)+" | 'S.SPECIAL' IN TYPEOF(w)) | z.size = 1)) "+oneOf(t, "= 0", ">= 1", "<> 1"),
		"SIZEOF(['S.SPECIAL', 'S.PART', 'S.BOX'] * TYPEOF("+instance(a)+")) "+oneOf(t, "= 0", "= 1", "> 0", "< 1", "<= 1", "> 1"),
		"is_not_above_itself("+instance(a)+")"+oneOf(t, "", " = UNKNOWN"),
		"size_at_end("+a+", ["+b+"]) = 3",
		"SIZEOF(users("+a+", ["+b+"])) > 2",
		"ODD(paths("+a+") + running("+b+".children + parts))",
	)
}

func TestOptimizedCodeGivesTheSameValues(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		var queries []string
		for range 4 {
			pairs := "QUERY(y <* parts | " + condition(t, 2) + ")"
			queries = append(queries,
				"QUERY(x <* parts | SIZEOF("+pairs+") "+oneOf(t, "= 0", "> 1", "<= 2", "= 1")+")",
				"QUERY(x <* parts | ODD(paths(NVL("+pairs+", [])[1]) + HIINDEX("+pairs+")))")
		}
		expression, records := "["+strings.Join(queries, ",\n")+"]", population(t)
		want, err := answer(t, programOf(t, expression, false), records, 0)
		require.NoError(t, err)
		got, err := answer(t, programOf(t, expression, true), records, 0)
		require.NoError(t, err)
		require.Equal(t, want, got, "%s\n%s", expression, records)
	})
}
