package express_test

import (
	"context"
	"encoding/json"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
)

const shelves = `
TYPE size = REAL; WHERE positive : SELF > 0.0; END_TYPE;
ENTITY rack; code : INTEGER; INVERSE shelves : SET [1:?] OF shelf FOR on_rack; UNIQUE u1 : code; END_ENTITY;
ENTITY shelf; on_rack : rack; depth : size; WHERE w1 : depth < on_rack.code; END_ENTITY;
ENTITY fitting ABSTRACT; END_ENTITY;
RULE few FOR (rack); WHERE w1 : SIZEOF(rack) < 2; w2 : SIZEOF(rack) < 9; END_RULE;`

const badShelves = "#1=RACK(3);\n#2=RACK(3);\n#3=SHELF(#1,-1.);\n#4=SHELF(#1,4.5);\n#5=FITTING();"

func TestAFindingSaysWhatAndWhere(t *testing.T) {
	model := read(t, compile(t, shelves), badShelves)
	report := validate(t, model)
	finding := func(kind express.Kind, id uint64, entity, rule, text, message string) express.Finding {
		f := express.Finding{Severity: express.SeverityError, Kind: kind, Rule: rule, RuleText: text, Schema: "s", Message: message}
		if id != 0 {
			f.Instance, f.ID, f.Line, f.Entity = model.Instance(id), id, 7+int(id), entity
		}
		return f
	}
	want := []express.Finding{
		finding(express.KindInverse, 2, "rack", "rack.shelves", "shelves : SET [1:?] OF shelf FOR on_rack",
			"shelves: referred to by 0 instances of shelf through on_rack, but must be by at least 1"),
		finding(express.KindUnique, 2, "rack", "rack.u1", "code", "has the same code as #1"),
		finding(express.KindWhere, 3, "shelf", "size.positive", "SELF > 0.0", "the rule is FALSE for depth"),
		finding(express.KindWhere, 4, "shelf", "shelf.w1", "depth < on_rack.code", "the rule is FALSE"),
		finding(express.KindSubtype, 5, "fitting", "fitting.abstract", "ABSTRACT",
			"fitting is abstract: an instance must also be one of its subtypes"),
		finding(express.KindRule, 0, "", "few.w1", "SIZEOF(rack) < 2", "the rule is FALSE"),
	}
	want[0].Attribute, want[2].Attribute = "shelves", "depth"
	want[1].Values = []express.Reading{{ID: 2, Attribute: "code", Value: "3"}}
	want[2].Values = []express.Reading{{ID: 3, Attribute: "depth", Value: "-1.0"}}
	want[3].Values = []express.Reading{
		{ID: 4, Attribute: "depth", Value: "4.5"}, {ID: 4, Attribute: "on_rack", Value: "#1"}, {ID: 1, Attribute: "code", Value: "3"},
	}
	require.Len(t, report.Findings, len(want))
	for i, f := range report.Findings {
		assert.True(t, f.Instance == nil && want[i].Instance == nil || express.Same(want[i].Instance, f.Instance), f)
		want[i].Instance, f.Instance = nil, nil // they are long to print
		assert.Len(t, f.Fingerprint, 16)
		assert.Equal(t, f.Kind == express.KindRule, len(f.Offenders) == 2)
		f.Fingerprint, f.Offenders = "", nil
		assert.Equal(t, want[i], f)
	}
	assert.False(t, report.Valid())
	assert.Equal(t, []int{5, 5, 8}, []int{report.Instances, report.Rules, report.Evaluations})
}

func TestIgnore(t *testing.T) {
	model := read(t, compile(t, shelves), badShelves)
	all := validate(t, model).Findings
	for i, f := range all {
		report := validate(t, model, express.Ignore(strings.ToUpper(f.Rule)))
		assert.Equal(t, slices.Delete(slices.Clone(all), i, i+1), report.Findings, f.Rule)
		require.Len(t, report.Waived, 1)
		assert.Equal(t, f.Rule, report.Waived[0].Rule)
		assert.Positive(t, report.Waived[0].Evaluations, f.Rule)
	}

	report := validate(t, model, express.Ignore("shelf.w1"), express.Ignore("few", "shelf.w1"))
	assert.Equal(t, []express.Waiver{{"few.w1", 1}, {"few.w2", 1}, {"shelf.w1", 2}}, report.Waived)
	assert.Equal(t, 2, report.Rules)

	_, err := model.Validate(t.Context(), express.Ignore("shelf.w2"))
	require.ErrorIs(t, err, express.ErrUnknownRule)
	require.EqualError(t, err, `cannot ignore "shelf.w2": the schema has no such rule; it has shelf.w1`)
}

func TestStrict(t *testing.T) {
	model := read(t, compile(t, shelves), "#1=RACK(3); #2=SHELF(#1,.5);")
	report := validate(t, model)
	require.Len(t, report.Findings, 1)
	assert.Equal(t, express.SeverityWarning, report.Findings[0].Severity)
	assert.True(t, report.Valid())
	assert.False(t, validate(t, model, express.Strict()).Valid())
}

// repeated formats a record for each number from 1 to count, with that number and the next.
func repeated(count int, format string) string {
	var text strings.Builder
	for i := 1; i <= count; i++ {
		fmt.Fprintf(&text, format+"\n", i, i+1)
	}
	return text.String()
}

func TestFindingsComeInOneOrderOnAnyNumberOfCores(t *testing.T) {
	const count = 6000
	model := read(t, compile(t, shelves), repeated(count, "#%[1]d0=RACK(1); #%[1]d1=SHELF(#%[2]d0,2.);"))
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	first := validate(t, model)
	require.Len(t, first.Findings, 2*count+2)
	ofInstances := first.Findings[:len(first.Findings)-2]
	assert.True(t, slices.IsSortedFunc(ofInstances, func(a, b express.Finding) int { return int(a.ID) - int(b.ID) }))
	for _, cores := range []int{2, 3, 16} {
		runtime.GOMAXPROCS(cores)
		assert.True(t, assert.ObjectsAreEqual(first, validate(t, model)), cores)
	}
}

func TestProgress(t *testing.T) {
	model := read(t, compile(t, shelves), repeated(10_000, "#%d=RACK(%d);"))
	var steps []int
	whole := 0
	validate(t, model, express.Progress(func(done, total int) { steps, whole = append(steps, done), total }))
	assert.Greater(t, len(steps), 4)
	assert.IsIncreasing(t, steps)
	assert.Equal(t, whole, steps[len(steps)-1])
}

const runaways = `
FUNCTION spin(n : INTEGER) : BOOLEAN; REPEAT WHILE n > 0; ; END_REPEAT; RETURN (n = 0); END_FUNCTION;
FUNCTION dive(n : INTEGER) : INTEGER; IF n = 0 THEN RETURN (0); END_IF; RETURN (1 + dive(n - 1)); END_FUNCTION;
FUNCTION swell(n : INTEGER) : INTEGER;
  LOCAL all : LIST OF INTEGER := [1]; END_LOCAL;
  REPEAT i := 1 TO n; all := all + all; END_REPEAT; RETURN (SIZEOF(all));
END_FUNCTION;
ENTITY spinner; n : INTEGER; WHERE w1 : spin(n); w2 : n < 2; END_ENTITY;
ENTITY diver; n : INTEGER; WHERE w1 : dive(n) = n; END_ENTITY;
ENTITY keyed_diver; n : INTEGER; DERIVE depth : INTEGER := dive(n); UNIQUE u1 : depth; END_ENTITY;
TYPE positive = INTEGER; WHERE w1 : SELF > 0; END_TYPE;
ENTITY typed_diver; n : INTEGER; DERIVE depth : positive := dive(n); END_ENTITY;
ENTITY bounded_diver; n : INTEGER; cells : LIST [0:dive(n)] OF INTEGER; END_ENTITY;
ENTITY sweller; n : INTEGER; WHERE w1 : swell(n) > 0; END_ENTITY;`

func TestARuleBeyondItsBudgetIsAFinding(t *testing.T) {
	model := read(t, compile(t, runaways),
		"#1=SPINNER(2); #2=SPINNER(0); #3=SPINNER(-1); #4=DIVER(4000); #5=DIVER(20000); #6=SWELLER(10); #7=SWELLER(60);")
	findings := validate(t, model, express.Budget(200_000)).Findings
	require.Len(t, findings, 5)
	assert.Equal(t, "#1 evaluation spinner.w1: could not be evaluated: it does not end within 200000 steps", findings[0].String())
	assert.Equal(t, "#1 where spinner.w2: the rule is FALSE", findings[1].String())
	assert.Equal(t, "#3 where spinner.w1: the rule is FALSE", findings[2].String())
	assert.Equal(t, "#5 evaluation diver.w1: could not be evaluated: it recurses more than 5000 levels deep", findings[3].String())
	assert.Regexp(t, `^#7 evaluation sweller.w1: `, findings[4])

	assert.Equal(t, []string{"#1 evaluation"}, verdicts(t, read(t, model.Schema(), "#1=SPINNER(1);")), "with the default budget")
}

func TestBudgetSetsTheSteps(t *testing.T) {
	model := read(t, compile(t, `
		FUNCTION count_to(n : INTEGER) : INTEGER;
		  LOCAL i : INTEGER := 0; END_LOCAL; REPEAT WHILE i < n; i := i + 1; END_REPEAT; RETURN (i);
		END_FUNCTION;
		ENTITY counter; n : INTEGER; WHERE w1 : count_to(n) = n; END_ENTITY;`), "#1=COUNTER(300000); #2=COUNTER(10);")
	assert.Empty(t, verdicts(t, model))
	assert.Equal(t, []string{"#1 evaluation"}, verdicts(t, model, express.Budget(100_000)))
}

func TestARuleThatNeverEndsIsNotGivenItsWholeBudgetEachTime(t *testing.T) {
	model := read(t, compile(t, runaways), "#1=SPINNER(1); #2=SPINNER(1); #3=SPINNER(1); #4=SPINNER(1); #5=SPINNER(-1);")
	var messages []string
	for _, f := range validate(t, model, express.Budget(1<<22)).Findings {
		messages = append(messages, strings.TrimPrefix(f.Message, "could not be evaluated: it does not end within "))
	}
	assert.Equal(t, []string{"4194304 steps", "1048576 steps", "262144 steps", "65536 steps", "the rule is FALSE"}, messages)
}

func TestWhatKeepsGoingTooDeepIsStoppedEarlier(t *testing.T) {
	schema := compile(t, runaways)
	for entity, rest := range map[string]string{"DIVER": "", "KEYED_DIVER": "", "TYPED_DIVER": "", "BOUNDED_DIVER": ",()"} {
		record := func(id, n string) string { return "#" + id + "=" + entity + "(" + n + rest + ");" }
		model := read(t, schema, repeated(9, record("%d", "-%d"))+record("10", "3")+record("11", "4000"))
		var levels []string
		for _, f := range validate(t, model).Findings {
			_, depth, _ := strings.Cut(f.Message, "it recurses more than ")
			levels = append(levels, depth)
		}
		assert.Equal(t, append(slices.Repeat([]string{"5000 levels deep"}, 8), "32 levels deep"), levels, entity)
	}
}

func TestAValueThatBreaksTwoDeclarationsGivesOneFinding(t *testing.T) {
	model := read(t, compile(t, `
		ENTITY row; n : INTEGER; cells : LIST [0:n] OF INTEGER; END_ENTITY;
		ENTITY short_row SUBTYPE OF (row); SELF\row.cells : LIST [0:2] OF INTEGER; END_ENTITY;`), "#1=SHORT_ROW(1,(1,2,3));")
	findings := validate(t, model).Findings
	require.Len(t, findings, 1)
	assert.Equal(t, "cells has 3 elements, but must have at most 2", findings[0].Message)
}

func TestAFindingInJSONLeavesOutTheModel(t *testing.T) {
	findings := validate(t, read(t, arm.Schema, "#1=CALENDAR_DATE(2026,13,1);")).Findings
	require.Len(t, findings, 1)
	require.NotNil(t, findings[0].Instance)
	text, err := json.Marshal(findings[0])
	require.NoError(t, err)
	assert.Contains(t, string(text), `"ID":1`)
	assert.NotContains(t, string(text), "YearComponent")
}

func TestCancellation(t *testing.T) {
	model := read(t, compile(t, runaways), repeated(10_000, "#%d=SPINNER(-%d);"))
	t.Run("before the run", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		cancel()
		report, err := model.Validate(ctx)
		require.ErrorIs(t, err, context.Canceled)
		assert.Nil(t, report)
	})
	t.Run("between tasks", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		calls := 0
		_, err := model.Validate(ctx, express.Progress(func(int, int) { calls++; cancel() }))
		require.ErrorIs(t, err, context.Canceled)
		assert.Equal(t, 1, calls)
	})
	t.Run("inside a rule", func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
		defer cancel()
		_, err := read(t, model.Schema(), "#1=SPINNER(1);").Validate(ctx, express.Budget(1<<62))
		require.ErrorIs(t, err, context.DeadlineExceeded)
	})
	assert.Len(t, validate(t, model).Findings, 10_000, "the model is as it was")
}

func TestAChainOfAMillionReferences(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes seconds")
	}
	const count = 1_000_000
	// Far less than a frame for each link would take.
	defer debug.SetMaxStack(debug.SetMaxStack(32 << 20))
	schema := compile(t, `
		FUNCTION length_of(n : node) : INTEGER;
		  IF NOT EXISTS(n.next) THEN RETURN (1); END_IF; RETURN (1 + length_of(n.next));
		END_FUNCTION;
		FUNCTION last_of(n : node) : node;
		  LOCAL at : node := n; END_LOCAL; REPEAT WHILE EXISTS(at.next); at := at.next; END_REPEAT; RETURN (at);
		END_FUNCTION;
		ENTITY node; next : OPTIONAL node; INVERSE before : SET [0:1] OF node FOR next; WHERE w1 : next :<>: SELF; END_ENTITY;
		ENTITY chain; head : node;
		WHERE recursive : length_of(head) <> 1000000; looping : EXISTS(last_of(head).next); compared : head = head.next;
		END_ENTITY;`)
	model := read(t, schema, repeated(count-1, "#%d=NODE(#%d);")+"#1000000=NODE($); #1000001=CHAIN(#1);")
	var found []string
	for _, f := range validate(t, model).Findings {
		found = append(found, string(f.Kind)+" "+f.Rule)
	}
	assert.Equal(t, []string{"where chain.recursive", "where chain.looping", "evaluation chain.compared"}, found)

	head := model.Instance(count + 1)
	for x := range express.All[express.Instance](model) {
		model.Remove(x)
	}
	other := express.NewModel(schema)
	require.NoError(t, other.Add(head))
	assert.Len(t, records(t, other), count+1)
}
