package optimize_test

import (
	"context"
	"fmt"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/rules/optimize"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/testutil/gentest"
)

// graphSchema has the shapes of published functions that walk a model, under
// other names. The derived attributes of world go in its gap.
const graphSchema = `SCHEMA s;
ENTITY part;
  name : OPTIONAL STRING;
  size : OPTIONAL INTEGER;
  twin : OPTIONAL part;
  children : LIST OF part;
  slots : OPTIONAL ARRAY [1:2] OF OPTIONAL part;
INVERSE
  boxes : SET OF box FOR contents;
END_ENTITY;
ENTITY special SUBTYPE OF (part); END_ENTITY;
ENTITY box; room : OPTIONAL room; contents : OPTIONAL SET OF part; END_ENTITY;
ENTITY room; size : OPTIONAL INTEGER; INVERSE boxes : SET OF box FOR room; END_ENTITY;

FUNCTION is_in(p : part; r : room) : BOOLEAN;
  LOCAL parents : BAG OF part; END_LOCAL;
  IF SIZEOF(USEDIN(p, 'S.BOX.CONTENTS') * r.boxes) > 0 THEN RETURN (TRUE); END_IF;
  parents := USEDIN(p, 'S.PART.CHILDREN');
  REPEAT i := 1 TO HIINDEX(parents);
    IF is_in(parents[i], r) THEN RETURN (TRUE); END_IF;
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;

FUNCTION related(a, b : part) : LOGICAL;
  IF a :=: b.twin THEN RETURN (b.size > 1); END_IF;
  IF a.size = 0 THEN RETURN (b.size = 0); END_IF;
  RETURN (NOT (b IN a.children) XOR TRUE);
END_FUNCTION;

FUNCTION may_share(a, b : part) : BOOLEAN;
  IF (b.twin :<>: a) AND NOT (a IN b.slots) THEN RETURN (FALSE); END_IF;
  RETURN (TRUE);
END_FUNCTION;

FUNCTION users(p : part; seen : SET OF part) : SET OF part;
  LOCAL found : SET OF part := []; more : SET OF part := seen + p; next : BAG OF part; END_LOCAL;
  next := QUERY(z <* USEDIN(p, '') | 'S.PART' IN TYPEOF(z));
  REPEAT i := 1 TO HIINDEX(next);
    IF NOT (next[i] IN more) THEN found := found + next[i] + users(next[i], more); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;

FUNCTION once_each(given : BAG OF GENERIC : t) : SET OF GENERIC : t;
  LOCAL found : SET OF GENERIC : t := []; END_LOCAL;
  IF SIZEOF(given) > 0 THEN
    REPEAT i := 1 TO HIINDEX(given); found := found + given[i]; END_REPEAT;
  END_IF;
  RETURN (found);
END_FUNCTION;

FUNCTION homes(p : part) : SET OF box;
  LOCAL found : SET OF box; direct : BAG OF box; above : SET OF part; END_LOCAL;
  found := [];
  direct := USEDIN(p, 'S.BOX.CONTENTS');
  REPEAT i := 1 TO HIINDEX(direct); found := found + direct[i]; END_REPEAT;
  above := users(p, []);
  IF SIZEOF(above) > 0 THEN
    REPEAT i := 1 TO HIINDEX(above);
      found := found + once_each(USEDIN(above[i], 'S.BOX.CONTENTS'));
    END_REPEAT;
  END_IF;
  RETURN (found);
END_FUNCTION;

FUNCTION offspring(p : part; seen : SET OF part) : SET OF part;
  LOCAL found : SET OF part := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(p.children);
    IF NOT (p.children[i] IN seen + p) THEN found := found + p.children[i] + offspring(p.children[i], seen + p); END_IF;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;

FUNCTION has_no_ring(p : part; seen : SET OF part; label : STRING) : BOOLEAN;
  LOCAL next : SET OF part := once_each(USEDIN(p, 'S.PART.CHILDREN')); END_LOCAL;
  IF p IN seen THEN RETURN (FALSE); END_IF;
  IF p.name = label THEN next := next + p.twin; END_IF;
  REPEAT i := 1 TO HIINDEX(next);
    IF NOT has_no_ring(next[i], seen + p, label) THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

FUNCTION steps_to_repeat(p : part; seen : SET OF part) : INTEGER;
  IF NOT EXISTS(p) THEN RETURN (0); END_IF;
  IF p IN seen THEN RETURN (100); END_IF;
  RETURN (1 + steps_to_repeat(p.twin, seen + p));
END_FUNCTION;

FUNCTION size_at_end(p : part; seen : SET OF part) : INTEGER;
  IF NOT EXISTS(p.twin) OR (p IN seen) THEN RETURN (SIZEOF(seen)); END_IF;
  RETURN (size_at_end(p.twin, seen + p));
END_FUNCTION;

FUNCTION paths(p : part) : INTEGER;
  LOCAL sum : INTEGER := 1; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(p.children); sum := sum + paths(p.children[i]); END_REPEAT;
  RETURN (sum);
END_FUNCTION;

FUNCTION namesakes(p : part; among : LIST OF part) : INTEGER;
  RETURN (SIZEOF(QUERY(other <* among | other.name = p.name)));
END_FUNCTION;

FUNCTION running(among : LIST OF part) : INTEGER;
  LOCAL last : part := among[1]; sum : INTEGER := 0; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(among);
    sum := sum + namesakes(last, among) + 100 * namesakes(among[1], among);
    last := among[i];
  END_REPEAT;
  RETURN (sum);
END_FUNCTION;

FUNCTION reversed(items : LIST OF GENERIC : t) : ARRAY [1 : SIZEOF(items)] OF GENERIC : t;
  LOCAL result : ARRAY [1 : SIZEOF(items)] OF GENERIC : t; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(items); result[i] := items[SIZEOF(items) + 1 - i]; END_REPEAT;
  RETURN (result);
END_FUNCTION;

FUNCTION is_false(truth : LOGICAL) : BOOLEAN;
  IF NOT truth THEN RETURN (TRUE); END_IF;
  RETURN (FALSE);
END_FUNCTION;

FUNCTION turns(p : part; last : NUMBER) : INTEGER;
  LOCAL count : INTEGER := SIZEOF(p.slots); sum : INTEGER := 0; seen : LOGICAL := UNKNOWN; END_LOCAL;
  REPEAT i := -1 TO last;
    REPEAT j := i + 1 TO count;
      IF (j < count) OR EXISTS(p.children[j - i]) THEN sum := sum + 1; END_IF;
      seen := count >= i + j;
    END_REPEAT;
  END_REPEAT;
  REPEAT k := LOINDEX(p.slots) TO 2; sum := sum + k; END_REPEAT;
  IF NOT seen THEN sum := sum + 1; END_IF;
  RETURN (sum);
END_FUNCTION;

FUNCTION is_not_above_itself(p : part) : BOOLEAN;
  LOCAL level, next, parents : SET OF part; END_LOCAL;
  level := USEDIN(p, 'S.PART.CHILDREN');
  next := [];
  REPEAT WHILE SIZEOF(level) > 0;
    REPEAT i := 1 TO HIINDEX(level);
      IF level[i].twin :=: p THEN RETURN (FALSE); END_IF;
      IF level[i].name = 'b' THEN RETURN (?); END_IF;
      parents := USEDIN(level[i], 'S.PART.CHILDREN');
      next := next + parents[i];
    END_REPEAT;
    IF level[1].size = 0 THEN ESCAPE; END_IF;
    level := NVL(next, []);
    next := [];
    IF level[1].size = 1 THEN SKIP; END_IF;
    IF p :=: level[1].slots[1] THEN RETURN (UNKNOWN); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;

TYPE label = STRING; END_TYPE;
FUNCTION names(among : LIST OF part) : SET OF label;
  LOCAL found : SET OF label := []; END_LOCAL;
  REPEAT i := 1 TO SIZEOF(among); found := found + among[i].name; END_REPEAT;
  RETURN (found);
END_FUNCTION;

ENTITY world;
  parts : LIST OF part;
  rooms : LIST OF room;
DERIVE
  %s
END_ENTITY;
END_SCHEMA;`

func programOf(t gentest.T, expression string, optimized bool) *ir.Program {
	t.Helper()
	program := lower.Lower(gentest.ResolveText(t, fmt.Sprintf(graphSchema, "answer : GENERIC := "+expression+";")))
	if optimized {
		optimize.Program(program)
	}
	return program
}

func indexOf(t gentest.T, program *ir.Program, records string) *impl.Index {
	t.Helper()
	read, err := part21.Read(strings.NewReader("ISO-10303-21;HEADER;FILE_SCHEMA(('S'));ENDSEC;DATA;\n"+records+
		"ENDSEC;END-ISO-10303-21;"), (*express.Schema)(interp.Schema(program)))
	require.NoError(t, err)
	index, err := (*impl.Model)(read).Index()
	require.NoError(t, err)
	return index
}

// answer evaluates world.answer within a budget, which is the usual one if it is 0.
func answer(t gentest.T, program *ir.Program, records string, budget int64) (string, error) {
	t.Helper()
	index := indexOf(t, program, records)
	c, model := eval.NewContext(context.Background(), index), index.Model()
	c.SetBudget(budget)
	world := model.Extent(model.Schema().Entity("world").Type)[0]
	slot, err := world.Shape().SlotNamed("answer")
	require.NoError(t, err)
	v, err := c.Read(world, slot)
	return inFull(v), err
}

func inFull(v impl.Value) string {
	if !v.Kind().IsAggregate() {
		return v.String()
	}
	elements := make([]string, v.Len())
	for i := range elements {
		elements[i] = inFull(v.At(i))
	}
	return "(" + strings.Join(elements, " ") + ")"
}

func references(first, count int) string {
	ids := make([]string, count)
	for i := range ids {
		ids[i] = fmt.Sprint("#", first+i)
	}
	return "(" + strings.Join(ids, ",") + ")"
}
