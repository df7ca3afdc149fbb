package breaking

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/resolver"
)

// resolve compiles the schema s, which is the first of the text.
func resolve(text string) (*resolver.Model, error) {
	model, diagnostics, err := resolver.Config{SearchPath: []string{"s.exp"}, Overlay: map[string][]byte{"s.exp": []byte(text)}}.Resolve("s")
	if err != nil {
		return nil, err
	}
	return model, diagnostics.Err()
}

func compare(t *testing.T, old, current string) []*Change {
	t.Helper()
	was, err := resolve("SCHEMA s; " + old + " END_SCHEMA;")
	require.NoError(t, err)
	is, err := resolve("SCHEMA s; " + current + " END_SCHEMA;")
	require.NoError(t, err)
	return Compare(was, is)
}

// summary gives each change as "+name data go", with - for removed and ~ for changed.
func summary(changes []*Change) string {
	var lines []string
	for _, c := range changes {
		sign := map[string]string{Added: "+", Removed: "-", Changed: "~"}[c.Kind]
		lines = append(lines, strings.Join(append([]string{sign + strings.ToLower(c.Name)}, c.Breaks()...), " "))
	}
	return strings.Join(lines, ", ")
}

// versions takes "a «b¦c» d" apart into "a b d" and "a c d".
func versions(text string) (old, current string) {
	text = strings.ReplaceAll(text, " END;", " END_ENTITY;")
	for {
		common, rest, found := strings.Cut(text, "«")
		if old, current = old+common, current+common; !found {
			return old, current
		}
		was, rest, _ := strings.Cut(rest, "¦")
		is, rest, _ := strings.Cut(rest, "»")
		old, current, text = old+was, current+is, rest
	}
}

func TestChanges(t *testing.T) {
	const (
		ab     = "ENTITY a; x : INTEGER; END; ENTITY b; y : INTEGER; END; "
		family = "ENTITY b SUBTYPE OF (a); END; ENTITY c SUBTYPE OF (a); END; "
	)
	for _, c := range []struct{ schema, want, says string }{
		// What is no change.
		{"«ENTITY a; x : REAL; WHERE x > 0; x < 9; END; ENTITY b; END;¦(* note *) entity b; end_entity; ENTITY a; x:real; WHERE (SELF.X < 9); SELF\\a.x>0; END;»", "", ""},
		{ab + "TYPE s1 = SELECT («a, b¦b, a»); END_TYPE;", "", ""},
		{"ENTITY a; x : LIST «¦[0:?]» OF REAL; WHERE w : SIZEOF(QUERY(«p <* x | p¦q <* x | q» > 0)) = 0; END;", "", ""},
		{"ENTITY a; WHERE w : «'S.' + 'A'¦'s.a'» IN TYPEOF(SELF); END;", "", ""},
		{"ENTITY a; x : REAL; WHERE w : «(x > 0) AND (x < 9)¦{0 < x < 9}»; END;", "", ""},
		{"ENTITY a SUPERTYPE OF (ONEOF («b, c¦c, b»)); END; " + family, "", ""},

		// What a rule sees, though it is written alike or nearly so.
		{"ENTITY a; n : STRING; WHERE w : n = «'S.A'¦'s.a'»; END;", "~a.w data", ""},
		{"ENTITY a; x : LIST [1:«3¦4»] OF REAL; WHERE w : HIBOUND(x) = 3; END;", "~a.x data", ""},
		{"TYPE «t¦u» = SELECT (a); END_TYPE; ENTITY a; WHERE w : 'S.T' IN TYPEOF(SELF); END;", "~a.w data, -t go, +u", "means something else"},
		{"USE FROM l; ENTITY a; r : e; WHERE w : 'L.E' IN TYPEOF(r); END; «¦ENTITY e; END;» END_SCHEMA; SCHEMA l; ENTITY f; END; «ENTITY e; END;¦»",
			"~a.w data, ~e", "means something else"},

		// Entities.
		{"ENTITY a; END; «¦ENTITY b; END;»", "+b", ""},
		{"ENTITY a; END; «ENTITY b; END;¦»", "-b data go", ""},
		{"ENTITY a «¦ABSTRACT»; END; " + family, "~a data", "abstract"},
		{"ENTITY a «ABSTRACT¦»; END; " + family, "~a", ""},
		{"ENTITY a; END; ENTITY h; r : LIST OF a; END; «¦ENTITY b SUBTYPE OF (a); END;»", "+b go, ~h.r go", "from []*A to []AnyA"},
		{"ENTITY a; END; «¦ENTITY b SUBTYPE OF (a); END;»", "+b", ""},
		{"ENTITY a; END; ENTITY c SUBTYPE OF (a); END; ENTITY b «SUBTYPE OF (a)¦»; END;", "~b data go", "AnyA"},
		{"«¦ENTITY top; END;» ENTITY a «¦SUBTYPE OF (top)»; x : REAL; END;", "~a, +top", ""},
		{"«¦ENTITY top; WHERE FALSE; END;» ENTITY a «¦SUBTYPE OF (top)»; END;", "~a data, +top", "rules of top"},
		{ab + "ENTITY c SUBTYPE OF («a, b¦b, a»); END;", "~c, ~c.x data, ~c.y data", "from parameter 1 to 2"},
		{"ENTITY foo__bar; END; «¦ENTITY foo_bar; END;»", "~foo__bar go, +foo_bar go", "clashes"},
		{"ENTITY a; END; ENTITY b SUBTYPE OF (a); END; «¦ENTITY any_a; END;»", "~a go, +any_a go", "AnyA is now called Any_A"},
		{"ENTITY a; END;\n«--expressc:short-name a SHRT¦»\n", "~a data", "SHRT"},

		// Subtype constraints.
		{"ENTITY a «¦SUPERTYPE OF (ONEOF (b, c))»; END; " + family, "~a data", "both b and c"},
		{"ENTITY a «SUPERTYPE OF (ONEOF (b, c))¦»; END; " + family, "~a", ""},
		{"ENTITY a SUPERTYPE OF (ONEOF (b AND c, d«¦, e»)); END; ENTITY d SUBTYPE OF (a); END; «¦ENTITY e SUBTYPE OF (a); END;»" + family, "~a, +e", ""},
		{"ENTITY a «SUPERTYPE OF (ONEOF (b, c))¦»; END; «¦SUBTYPE_CONSTRAINT k FOR a; ONEOF (b, c); END_SUBTYPE_CONSTRAINT;»" + family, "~a, +k", ""},
		{"ENTITY a; END; «¦SUBTYPE_CONSTRAINT k FOR a; TOTAL_OVER (b, c); END_SUBTYPE_CONSTRAINT;»" + family, "+k data", "TOTAL_OVER"},

		// Attributes.
		{"ENTITY a; «¦x : OPTIONAL REAL;» END; " + family, "+a.x data", "every subtype: b and c"},
		{"ENTITY a; «¦x : LIST OF REAL;» END;", "+a.x data go", "=="},
		{"ENTITY a; «x : REAL;¦» END;", "-a.x data go", ""},
		{"ENTITY a; «x¦y» : REAL; WHERE w : «x¦y» > 0; END;", "~a.y go", "it was called x"},
		{"ENTITY a; «x, y¦y, x» : REAL; END;", "~a.x data, ~a.y data", ""},
		{"ENTITY a; x : «¦OPTIONAL» REAL; END;", "~a.x go", "float64 to *float64"},
		{"ENTITY a; x : «¦OPTIONAL» a; END;", "~a.x", ""},
		{"ENTITY a; x : «OPTIONAL¦» a; END;", "~a.x data", "$"},
		{"ENTITY a; x : «REAL¦NUMBER»; END;", "~a.x", ""},
		{"ENTITY a; x : «INTEGER¦REAL»; END;", "~a.x data go", "decimal point"},
		{"ENTITY a; x : STRING(«5¦9»); y : STRING«¦(9)»; END;", "~a.x, ~a.y data", ""},
		{"ENTITY a; x : «SET [1:3]¦BAG [0:?]» OF REAL; y : «LIST¦SET» OF REAL; z : LIST [«0¦1»:?] OF REAL; END;", "~a.x, ~a.y data, ~a.z data", ""},
		{"CONSTANT n : INTEGER := «3¦4»; END_CONSTANT; ENTITY a; x : LIST [0:n] OF REAL; y : LIST [n:?] OF REAL; END;", "~a.x, ~a.y data, ~n", ""},
		{"ENTITY a; END; ENTITY h; up : «b¦a»; down : «a¦b»; END; " + family, "~h.down data go, ~h.up go", ""},
		{ab + "TYPE s1 = SELECT (a, b); END_TYPE; ENTITY h; r : «a¦s1»; END;", "~h.r go", ""},
		{"TYPE t = REAL; END_TYPE; TYPE s1 = SELECT (t); END_TYPE; ENTITY h; r : «t¦s1»; END;", "~h.r data go", "name of its type"},
		{"ENTITY a; x : NUMBER; END; ENTITY b SUBTYPE OF (a); «¦SELF\\a.x : INTEGER;» END;", "~b.x data go", ""},
		{"ENTITY a; x : REAL; END; ENTITY b SUBTYPE OF (a); «¦DERIVE SELF\\a.x : REAL := 1.0;» END;", "~b.x data go", "* now belongs"},
		{"ENTITY a; END; ENTITY b SUBTYPE OF (a); «¦DERIVE d : REAL := 1.0; INVERSE i : SET OF h FOR r; j : h FOR r;» END; ENTITY h; r : a; END;", "+b.d, +b.i, +b.j data", ""},
		{"ENTITY a; DERIVE d : REAL := «1.0¦2.0»; e : REAL := «1.0¦2.0»; WHERE w : e < 2; END;", "~a.d, ~a.e data", "rules of a"},
		{"ENTITY a; foo__bar : REAL; «¦foo_bar : REAL;» END;", "~a.foo__bar go, +a.foo_bar data", ""},

		// Types.
		{"TYPE e = ENUMERATION OF (p, q«¦, r»); END_TYPE;", "+e.r", ""},
		{"TYPE e = ENUMERATION OF (p, «¦r, »q); END_TYPE;", "+e.r go", "value of EQ"},
		{"TYPE e = ENUMERATION OF (p«, q¦»); END_TYPE;", "-e.q data go", ""},
		{"TYPE e = ENUMERATION OF («p, q¦q, p»); END_TYPE; ENTITY a; x : e; WHERE x < q; END;", "~e data go", "another order"},
		{ab + "TYPE s1 = SELECT (a«¦, b»); END_TYPE;", "+s1.b", ""},
		{ab + "TYPE s1 = SELECT (a«, b¦»); END_TYPE;", "-s1.b data go", ""},
		{"ENTITY a; END; TYPE s1 = SELECT (a«, b¦»); END_TYPE;" + family, "-s1.b", ""},
		{ab + "TYPE s1 = SELECT (a«¦, b»); END_TYPE; TYPE s2 = SELECT (a); END_TYPE;", "+s1.b go", "S1 can no longer be assigned to S2"},
		{ab + "TYPE t = REAL; END_TYPE; TYPE s1 = SELECT (a«¦, t»); END_TYPE;", "+s1.t go", "express.Instance"},
		{ab + "TYPE s1 = SELECT (a«¦, b»); END_TYPE; ENTITY h; r : b; WHERE NOT ('S.S1' IN TYPEOF(r)); END;", "+s1.b data", "TYPEOF"},
		{"TYPE t = REAL; END_TYPE; TYPE u = «t¦REAL»; END_TYPE; TYPE s1 = SELECT (t); END_TYPE;", "~u data go", "select s1"},
		{"TYPE t = «STRING¦INTEGER»; END_TYPE;", "~t data go", ""},

		// Modules.
		{
			"USE FROM base; «USE FROM extra;¦» END_SCHEMA; SCHEMA base; TYPE item = EXTENSIBLE SELECT (a); END_TYPE; " + ab +
				"END_SCHEMA; SCHEMA extra; USE FROM base; TYPE more = SELECT BASED_ON item WITH (b); END_TYPE;",
			"-item.b data go, -more go", "came from more in the schema extra",
		},
		{"«USE¦REFERENCE» FROM base (a); END_SCHEMA; SCHEMA base; " + ab, "~a data", "nothing refers to"},
		{"USE FROM base (a« AS z¦»); END_SCHEMA; SCHEMA base; " + ab, "~a data", "called Z"},

		// Rules.
		{"ENTITY a; x : REAL; «¦WHERE w : x > 0;» END;", "+a.w data", ""},
		{"ENTITY a; x : REAL; «WHERE w : x > 0;¦» END;", "-a.w", ""},
		{"ENTITY a; x : REAL; WHERE «v¦w» : x > 0; END;", "~a.w", "labelled v"},
		{"TYPE t = REAL; WHERE tight : SELF «>=¦>» 0; loose : SELF < «5¦9»; END_TYPE;", "~t.loose, ~t.tight data", "loosened"},
		{"ENTITY a; x : OPTIONAL STRING; WHERE w : «¦NOT EXISTS(x) OR» (x IN ['a'«¦, 'b'»]); END;", "~a.w", ""},
		{"ENTITY a; x, y : REAL; UNIQUE u : x«¦, y»; END; ENTITY b; x, y : REAL; UNIQUE u : x«, y¦»; END;", "~a.u, ~b.u data", ""},
		{ab + "«¦RULE r FOR (a); WHERE SIZEOF(a) < 2; END_RULE;»", "+r data", ""},
		{ab + "«¦ENTITY n; END; RULE r FOR (n); WHERE SIZEOF(QUERY(i <* n | TRUE)) = 0; END_RULE;»", "+n, +r", ""},
		{ab + "RULE r FOR (a); LOCAL n : INTEGER := «1¦2»; END_LOCAL; WHERE w : SIZEOF(a) > n; END_RULE;", "~r data", ""},
		{
			"FUNCTION f : REAL; RETURN (g); END_FUNCTION; FUNCTION g : REAL; RETURN («1¦2»); END_FUNCTION; " +
				"FUNCTION idle : REAL; RETURN («1¦2»); END_FUNCTION; ENTITY a; x : REAL; WHERE x > f; END;",
			"~g data, ~idle", "rules of a",
		},
	} {
		old, current := versions(c.schema)
		changes := compare(t, old, current)
		var text strings.Builder
		require.NoError(t, WriteText(&text, changes))
		assert.Equal(t, c.want, summary(changes), "%s\n%s", c.schema, &text)
		assert.Contains(t, text.String(), c.says, c.schema)
	}
}
