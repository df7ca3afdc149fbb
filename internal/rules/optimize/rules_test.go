package optimize_test

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/rules/optimize"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

// A run is what a validation found, and the steps that its rules took in all.
type run struct {
	findings []string
	steps    int64
}

// validator returns a function that validates a file with the program's rules.
func validator(program *ir.Program, optimized bool) func(t gentest.T, file string) run {
	if optimized {
		optimize.Lazily(program)
	}
	schema := (*express.Schema)(interp.Schema(program))
	var steps atomic.Int64
	for field := range program.Predicates {
		rule := *field
		*field = func(c *eval.Context, self eval.Value) bool {
			before := c.Spent()
			defer func() { steps.Add(c.Spent() - before) }()
			return rule(c, self)
		}
	}
	return func(t gentest.T, file string) (result run) {
		t.Helper()
		model, err := part21.Read(strings.NewReader(file), schema)
		require.NoError(t, err)
		report, err := model.Validate(context.Background())
		require.NoError(t, err)
		for _, f := range report.Findings {
			result.findings = append(result.findings, fmt.Sprintf("%s #%d %s: %s", f.Kind, f.ID, f.Rule, f.Message))
		}
		result.steps = steps.Swap(0)
		return result
	}
}

func check(t gentest.T, declarations, records string, optimized bool) run {
	t.Helper()
	return validator(lower.Lower(gentest.ResolveText(t, "SCHEMA s;\n"+declarations+"\nEND_SCHEMA;")), optimized)(t,
		"ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;DATA;\n"+
			records+"ENDSEC;END-ISO-10303-21;")
}

func lines(count int, record func(id int) string) string {
	var records strings.Builder
	for id := 1; id <= count; id++ {
		fmt.Fprintf(&records, "#%d=%s;\n", id, record(id))
	}
	return records.String()
}

const spans = `ENTITY span; low, high : OPTIONAL NUMBER; name : OPTIONAL STRING; END_ENTITY;
FUNCTION overlap(a, b : span) : BOOLEAN; RETURN ((a.low < b.high) AND (b.low < a.high)); END_FUNCTION;
FUNCTION touch(a, b : span) : LOGICAL;
  LOCAL start : NUMBER := b.low; END_LOCAL;
  IF a.high < start THEN RETURN (FALSE); END_IF;
  IF b.high >= a.low THEN RETURN (TRUE); ELSE RETURN (FALSE); END_IF;
END_FUNCTION;
`

func TestPairsThatCompareAreSorted(t *testing.T) {
	const count = 3000
	// Only the last span overlaps another, the first.
	records := lines(count, func(id int) string {
		low := id * 7 % count * 10
		if id == count {
			low = 71
		}
		return fmt.Sprintf("SPAN(%d.,%d.,'%05d')", low, low+10-id/count*8, low)
	})
	for condition, selects := range map[string]string{
		"(a :<>: b) AND (a.low < b.high) AND (b.low < a.high)":        "#1",
		"(a :<>: b) AND NOT ((a.high <= b.low) OR (a.low >= b.high))": "#1",
		"(a :<>: b) AND overlap(a, b)":                                "#1",
		"(a :<>: b) AND touch(a, b) AND (ABS(a.low - b.low) < 5)":     "#1",
		"{b.low < a.low < b.high}":                                    "#3000",
		"(b.low > a.low) AND (b.low < a.low + 5)":                     "#1",
		"(b.name > a.name) AND (b.high - a.high <= 0)":                "#1",
	} {
		got := check(t, spans+"RULE apart FOR (span); WHERE wr1: SIZEOF(QUERY(a <* span | SIZEOF(QUERY(b <* span | "+condition+
			")) > 0)) = 0;\n wr2: SIZEOF(QUERY(a <* span | SIZEOF(QUERY(b <* span | "+condition+")) > 0)) < 3; END_RULE;", records, true)
		require.Len(t, got.findings, 1, condition)
		assert.Contains(t, got.findings[0], "apart.wr1: the rule is FALSE", condition)
		assert.Contains(t, got.findings[0], selects+" ", condition)
		assert.Less(t, got.steps, int64(200*count), condition)
	}
	for _, inner := range []string{
		"QUERY(b <* span - a | overlap(a, b))",
		"QUERY(c <* QUERY(b <* span - [a] | a.low < b.high) | c.low < a.high)",
	} {
		got := check(t, spans+"RULE apart FOR (span); WHERE wr1: SIZEOF(QUERY(a <* span | SIZEOF("+inner+") = 1)) = 2; END_RULE;", records, true)
		assert.Empty(t, got.findings, inner)
		assert.Less(t, got.steps, int64(200*count), inner)
	}
	ranks := check(t, spans+"RULE ranked FOR (span); WHERE wr1: SIZEOF(QUERY(a <* span | "+
		"SIZEOF(QUERY(b <* span | b.low < a.low)) * 10 = a.low)) = 2992; END_RULE;", records, true)
	assert.Empty(t, ranks.findings)
	assert.Less(t, ranks.steps, int64(100*count))
}

func comparison(t *rapid.T, depth int) string {
	if depth > 0 && rapid.Bool().Draw(t, "compound") {
		return fmt.Sprintf("%s((%s) %s (%s))", oneOf(t, "", "", "NOT "), comparison(t, depth-1), oneOf(t, "AND", "OR"), comparison(t, depth-1))
	}
	side := func() string {
		return oneOf(t, "a.low", "b.low", "a.high", "b.high", "b.low - a.high", "a.low + b.high", "ABS(b.low - a.low)", "-b.low", "3")
	}
	order := oneOf(t, " < ", " <= ", " > ", " >= ")
	return oneOf(t, side()+order+side(), side()+order+side(), "a.name"+order+"b.name", "a.name + b.name"+order+"'bb'",
		"{"+side()+" <= "+side()+" < "+side()+"}", "overlap(a, b)", "touch(b, a)", "NOT touch(a, b)", "a :<>: b", "a.name = b.name")
}

func TestSortedQueriesGiveTheSameValues(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		numbers := append([]string{"0", "1", "2.5", "3.", "4", "7", "-2."}, strings.Fields(oneOf(t, "", "$", "$ 1.7E308 -1.7E308", "'x'"))...)
		records := lines(rapid.IntRange(32, 40).Draw(t, "count"), func(int) string {
			return fmt.Sprintf("SPAN(%s,%s,%s)", oneOf(t, numbers...), oneOf(t, numbers...), oneOf(t, "'a'", "'b'", "'ba'", "''", "$"))
		})
		inner := "QUERY(b <* all | " + comparison(t, 2) + ")"
		declarations := spans + fmt.Sprintf(`FUNCTION digest(all : SET OF span) : STRING;
			LOCAL text : STRING := ''; a : span; END_LOCAL;
			REPEAT i := 1 TO SIZEOF(all);
			  a := all[i];
			  text := text + FORMAT(SIZEOF(%[1]s), '3I') + NVL(%[1]s[2].name, '-');
			  IF SIZEOF(%[1]s) > 2 THEN text := text + '+'; END_IF;
			END_REPEAT;
			RETURN (text);
			END_FUNCTION;
			RULE shown FOR (span); WHERE wr1: SIZEOF(QUERY(text <* [digest(span)] | TRUE)) = 0; END_RULE;`, inner)
		require.Equal(t, digestOf(t, declarations, records, false), digestOf(t, declarations, records, true), inner)
	})
}

// digestOf returns what the one global rule selects, in full.
func digestOf(t *rapid.T, declarations, records string, optimized bool) string {
	program := lower.Lower(gentest.ResolveText(t, "SCHEMA s;\n"+declarations+"\nEND_SCHEMA;"))
	if optimized {
		optimize.Program(program)
	}
	c := eval.NewContext(context.Background(), indexOf(t, program, records))
	holds, err := c.HoldsGlobally(impl.Link(program.Spec.Rules[0].Where[0].Holds))
	require.NoError(t, err)
	require.False(t, holds)
	return c.Culprit().Text()
}

const chain = `ENTITY link; next : OPTIONAL link; stated : INTEGER;
DERIVE distance : INTEGER := NVL(next.distance, 0) + 1;
  place : spot := spot(NVL(next.place.x, 0) + 1, SELF);
WHERE wr1: distance = stated; wr2: steps(SELF) = stated; wr3: ends(SELF, []); wr4: (place.x = distance) AND (place.owner :=: SELF) AND (place :<>: place);
END_ENTITY;
ENTITY spot; x : INTEGER; owner : link; END_ENTITY;
FUNCTION steps(l : link) : INTEGER;
  IF EXISTS(l) THEN RETURN (1 + steps(l.next)); END_IF;
  RETURN (0);
END_FUNCTION;
FUNCTION ends(l : link; seen : SET OF link) : BOOLEAN;
  IF NOT EXISTS(l) THEN RETURN (TRUE); END_IF;
  IF l IN seen THEN RETURN (FALSE); END_IF;
  RETURN (ends(l.next, seen + l));
END_FUNCTION;`

func TestAChainOfAnyLengthIsFollowed(t *testing.T) {
	const count, wrong = 4 * eval.MaxDepth, 7777
	for name, next := range map[string]func(id int) (next, distance int){
		"from its head": func(id int) (int, int) { return (id + 1) % (count + 1), count + 1 - id },
		"in no order": func(id int) (int, int) {
			const stride, inverse = 7919, 17679 // modulo count
			distance := id*inverse%count + 1
			if distance == 1 {
				return 0, 1
			}
			return (id-stride+count-1)%count + 1, distance
		},
		"from its tail": func(id int) (int, int) { return id - 1, id },
	} {
		if testing.Short() && name != "from its head" {
			continue
		}
		got := check(t, chain, lines(count, func(id int) string {
			target, distance := next(id)
			if id == wrong {
				distance = 0
			}
			return strings.Replace(fmt.Sprintf("LINK(#%d,%d)", target, distance), "#0", "$", 1)
		}), true)
		require.Len(t, got.findings, 2, name)
		assert.Contains(t, got.findings[0], "where #7777 link.wr1", name)
		assert.Contains(t, got.findings[1], "where #7777 link.wr2", name)
		assert.Less(t, got.steps, int64(1000*count), name)
	}
}

func TestARingIsNeverDecided(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	for _, count := range []int{1, 3, eval.MaxDepth + 11} {
		got := check(t, strings.Replace(chain, "wr3: ends(SELF, []);", "", 1),
			lines(count, func(id int) string { return fmt.Sprintf("LINK(#%d,1)", id%count+1) }), true)
		require.Len(t, got.findings, 3*count)
		for _, finding := range got.findings {
			require.Regexp(t, "^evaluation .* levels deep$", finding)
		}
	}
}

// Each member has rules that look through what all members share.
const club = `ENTITY club; members : SET OF member; INVERSE fans : SET OF member FOR home; END_ENTITY;
ENTITY member; name : STRING; home : club;
WHERE
  listed: SELF IN home.members;
  named: SIZEOF(QUERY(other <* home.members | other.name = name)) = 1;
  filled: SIZEOF(QUERY(other <* home.fans | other.name = '')) = 0;
  counted: lengths(home.members) > 0;
END_ENTITY;
FUNCTION lengths(members : LIST OF member) : INTEGER;
  LOCAL sum : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(members); sum := sum + LENGTH(members[i].name); END_REPEAT;
  RETURN (sum);
END_FUNCTION;
FUNCTION is_plain(x : GENERIC; names : SET OF STRING) : BOOLEAN; RETURN (SIZEOF(names * TYPEOF(x)) = 0); END_FUNCTION;
ENTITY guest SUBTYPE OF (member); END_ENTITY;
RULE no_guests FOR (member); WHERE wr1: SIZEOF(QUERY(m <* member | NOT is_plain(m, ['S.GUEST']))) = 0; END_RULE;
RULE quiet FOR (member); WHERE
  wr1: SIZEOF(QUERY(m <* member | (m.name = 'm2') AND (SIZEOF(USEDIN(m, 'S.CLUB.MEMBERS')) > 0))) = 0;
  wr2: SIZEOF(QUERY(m <* member | (m.name = 'out') AND (SIZEOF(USEDIN(m, 'S.CLUB.MEMBERS')) = 0))) = 0;
END_RULE;`

func TestWhatManyShareIsGoneThroughOnce(t *testing.T) {
	records := func(count int) string {
		return lines(count, func(id int) string { return fmt.Sprintf("MEMBER('m%d',#%d)", max(id, 2), count+2) }) +
			fmt.Sprintf("#%d=GUEST('out',#%d);\n#%[2]d=CLUB(%s);\n", count+1, count+2, references(1, count))
	}
	want := check(t, club, records(300), false).findings
	require.Len(t, want, 7)
	assert.Equal(t, want, check(t, club, records(300), true).findings)

	const count = 10_000
	large := check(t, club, records(count), true)
	assert.Len(t, large.findings, len(want))
	assert.Less(t, large.steps, int64(60*count))
}

// The functions of this schema build instances from arguments with equal values.
const arrows = `CONSTANT north : arrow := arrow([0.0, 1.0]); END_CONSTANT;
ENTITY arrow; parts : LIST OF REAL; END_ENTITY;
ENTITY label; named : arrow; END_ENTITY;
ENTITY frame; x, y : arrow; stated : REAL;
WHERE
  scaled: scale(x, y)[1].parts[1] = stated;
  fresh: scale(x, y)[1] :<>: scale(x, y)[1];
  twice: scale(x, y)[1] :=: scale(x, y)[1];
  paired: is_pair(scale(x, y));
  apart: scale(x, y)[3].parts[1] = 0.0;
  unnamed: labels(x).parts[1] = 0.0;
  own: pick(x, TRUE) :=: x;
  constant_kept: pick(x, FALSE) :=: north;
END_ENTITY;
FUNCTION is_pair(arrows : LIST OF arrow) : BOOLEAN; RETURN (arrows[1] :=: arrows[2]); END_FUNCTION;
FUNCTION times(a : arrow) : REAL;
  LOCAL sum : REAL := 0.0; END_LOCAL;
  REPEAT i := 1 TO 100; sum := sum + a.parts[1]; END_REPEAT;
  RETURN (sum);
END_FUNCTION;
FUNCTION scale(a, b : arrow) : LIST OF arrow;
  LOCAL made : arrow := arrow([times(a)]); END_LOCAL;
  IF a :=: b THEN RETURN ([made, made, arrow([1.0])]); END_IF;
  RETURN ([made, made, arrow([0.0])]);
END_FUNCTION;
FUNCTION labels(a : arrow) : arrow;
  REPEAT i := 1 TO 20; ; END_REPEAT;
  RETURN (arrow([SIZEOF(USEDIN(a, 'S.LABEL.NAMED'))]));
END_FUNCTION;
FUNCTION pick(a : arrow; itself : BOOLEAN) : arrow;
  LOCAL unused : arrow := arrow([0.0]); END_LOCAL;
  REPEAT i := 1 TO 20; ; END_REPEAT;
  IF itself THEN RETURN (a); END_IF;
  RETURN (north);
END_FUNCTION;`

func TestEqualArgumentsAreToldApartWhereTheyCanBe(t *testing.T) {
	const count = 700 // of each entity, which makes two tasks
	records := lines(3*count, func(id int) string {
		switch {
		case id%3 != 0:
			return fmt.Sprintf("ARROW((%d.))", id/3%2)
		case id%21 == 0:
			return fmt.Sprintf("FRAME(#%d,#%[1]d,100.)", id-1)
		case id%15 == 0:
			return fmt.Sprintf("LABEL(#%d)", id-4)
		}
		return fmt.Sprintf("FRAME(#%d,#%d,100.)", id-1, id-2)
	})
	want, got := check(t, arrows, records, false), check(t, arrows, records, true)
	assert.Equal(t, want.findings, got.findings)
	for _, rule := range []string{"scaled", "twice", "apart", "unnamed"} {
		assert.Contains(t, strings.Join(got.findings, "\n"), "frame."+rule)
	}
	assert.Less(t, got.steps, want.steps*3/4)
}
