package parser_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/asttest"
	"github.com/expressc/expressc/parser"
)

// inSchema makes a file of declarations. They start on line 2.
func inSchema(body string) string { return "SCHEMA s;\n" + body + "\nEND_SCHEMA;\n" }

func parse(text string) (*ast.File, diag.List) { return parser.Parse("s.exp", []byte(text)) }

func mustParse(tb testing.TB, text string) *ast.File {
	tb.Helper()
	file, diagnostics := parse(text)
	require.Empty(tb, described(diagnostics), text)
	return file
}

// described returns each diagnostic without the file's name.
func described(diagnostics diag.List) (lines []string) {
	for _, d := range diagnostics {
		lines = append(lines, strings.TrimPrefix(d.String(), "s.exp:"))
	}
	return lines
}

func wholeGrammar(tb testing.TB) string {
	tb.Helper()
	content, err := os.ReadFile("../testdata/grammar.exp")
	require.NoError(tb, err)
	return strings.ReplaceAll(string(content), "\r\n", "\n")
}

// checkTrees parses each text in the place of # in a declaration, and compares the largest node that it spans.
func checkTrees(t *testing.T, declaration string, trees map[string]string) {
	t.Helper()
	for text, want := range trees {
		file := mustParse(t, inSchema(strings.Replace(declaration, "#", text, 1)))
		got := "no node spans the text"
		for node := range ast.All[ast.Node](file) {
			if node.Location().Source() == text {
				got = asttest.Dump(node)
				break
			}
		}
		assert.Equal(t, want, got, text)
	}
}

func TestExpressions(t *testing.T) {
	checkTrees(t, "CONSTANT c0 : LOGICAL := #; END_CONSTANT;", map[string]string{
		"9223372036854775807":     "9223372036854775807",
		"007":                     "7",
		"1.":                      "1e+00",
		"1.E-2":                   "1e-02",
		"2.5e+3":                  "2.5e+03",
		"%0101":                   "%0101",
		"''":                      `""`,
		"'it''s'":                 `"it's"`,
		"''''":                    `"'"`,
		"'(* -- é'":               `"(* -- é"`,
		"'two\nlines'":            `"two\nlines"`,
		`"000000E90001F600"`:      `encoded"é😀"`,
		"[true, False, UNKNOWN]":  "(AggregateInitializer (Element TRUE) (Element FALSE) (Element UNKNOWN))",
		"f(?, self, pi, const_e)": "(CallExpr f ? SELF PI CONST_E)",

		"a + b * c":              "(+ a (* b c))",
		"a - b - c":              "(- (- a b) c)",
		"a / b DIV c MOD d":      "(MOD (DIV (/ a b) c) d)",
		"a * b ** c":             "(* a (** b c))",
		"-a ** b":                "(** (- a) b)",
		"a ** -b":                "(** a (- b))",
		"+a - -b":                "(- (+ a) (- b))",
		"a OR b AND c XOR d":     "(XOR (OR a (AND b c)) d)",
		"a AND b = c OR d":       "(= (AND a b) (OR c d))",
		"NOT a IN b":             "(IN (NOT a) b)",
		"NOT a.b":                "(NOT (AttributeQualifier a b))",
		"(a + b) * c":            "(* (ParenExpr (+ a b)) c)",
		"a() || b(1) * c":        "(* (|| (CallExpr a) (CallExpr b 1)) c)",
		"a<>b":                   "(<> a b)",
		"a<b":                    "(< a b)",
		"a<=b":                   "(<= a b)",
		"a>b":                    "(> a b)",
		"a>=b":                   "(>= a b)",
		"a:=:b":                  "(:=: a b)",
		"a:<>:b":                 "(:<>: a b)",
		"a like'x'":              `(LIKE a "x")`,
		"a(* why *)+ -- not\n b": "(+ a b)",

		`SELF\e.a[1][2:n]`:         "(IndexQualifier (IndexQualifier (AttributeQualifier (GroupQualifier SELF e) a) 1) 2 n)",
		"f(x).a":                   "(AttributeQualifier (CallExpr f x) a)",
		"[]":                       "(AggregateInitializer)",
		"[a : 2, [b]]":             "(AggregateInitializer (Element a 2) (Element (AggregateInitializer (Element b))))",
		"{1 < a + 1 <= 3}":         "(Interval < <= 1 (+ a 1) 3)",
		"QUERY(x<*a + b | x > 0)":  "(QueryExpr x (+ a b) (> x 0))",
		"QUERY(x <* a | TRUE)[1]":  "(IndexQualifier (QueryExpr x a TRUE) 1)",
		"SIZEOF(TYPEOF(x) * y)> 0": "(> (CallExpr SIZEOF (* (CallExpr TYPEOF x) y)) 0)",
	})
}

func TestTypes(t *testing.T) {
	checkTrees(t, "TYPE t0 = #; END_TYPE;", map[string]string{
		"other":                              "other",
		"BOOLEAN":                            "(BOOLEAN)",
		"LOGICAL":                            "(LOGICAL)",
		"INTEGER":                            "(INTEGER)",
		"NUMBER":                             "(NUMBER)",
		"REAL(6)":                            "(REAL 6)",
		"STRING(n + 1) FIXED":                "(STRING fixed (+ n 1))",
		"BINARY(8)":                          "(BINARY 8)",
		"ARRAY [-1:1] OF OPTIONAL UNIQUE a":  "(ARRAY optional unique (BoundSpec (- 1) 1) a)",
		"LIST OF UNIQUE BAG [1:?] OF a":      "(LIST unique (BAG (BoundSpec 1 ?) a))",
		"SET OF a":                           "(SET a)",
		"ENUMERATION OF (a, b)":              "(EnumerationType a b)",
		"EXTENSIBLE ENUMERATION":             "(EnumerationType extensible)",
		"ENUMERATION BASED_ON a":             "(EnumerationType base:a)",
		"ENUMERATION BASED_ON a WITH (b, c)": "(EnumerationType base:a b c)",
		"SELECT (a, b)":                      "(SelectType a b)",
		"EXTENSIBLE SELECT":                  "(SelectType extensible)",
		"EXTENSIBLE GENERIC_ENTITY SELECT BASED_ON a WITH (b)": "(SelectType extensible entity base:a b)",
	})
	checkTrees(t, "PROCEDURE p(x : #); END_PROCEDURE;", map[string]string{
		"GENERIC":                  "(GenericType)",
		"GENERIC_ENTITY : e":       "(GenericType entity e)",
		"AGGREGATE:a OF GENERIC:b": "(AGGREGATE label:a (GenericType b))",
		"ARRAY OF GENERIC":         "(ARRAY (GenericType))",
	})
}

func TestStatements(t *testing.T) {
	checkTrees(t, "PROCEDURE p0; # END_PROCEDURE;", map[string]string{
		";":                             "(NullStmt)",
		"a.b[1] := 2;":                  "(AssignmentStmt (IndexQualifier (AttributeQualifier a b) 1) 2)",
		"p;":                            "(ProcedureCallStmt p)",
		"REMOVE(a, 1);":                 "(ProcedureCallStmt REMOVE a 1)",
		"RETURN;":                       "(ReturnStmt)",
		"RETURN (a);":                   "(ReturnStmt a)",
		"BEGIN ESCAPE; SKIP; END;":      "(CompoundStmt (EscapeStmt) (SkipStmt))",
		"IF a THEN ; ; END_IF;":         "(IfStmt a (NullStmt) (NullStmt))",
		"IF a THEN ; ELSE ; END_IF;":    "(IfStmt a (NullStmt) else:(NullStmt))",
		`ALIAS a FOR b\c; ; END_ALIAS;`: "(AliasStmt a (GroupQualifier b c) (NullStmt))",
		"CASE a OF END_CASE;":           "(CaseStmt a)",
		"REPEAT; ; END_REPEAT;":         "(RepeatStmt (NullStmt))",
		"REPEAT UNTIL a; ; END_REPEAT;": "(RepeatStmt until:a (NullStmt))",
		"CASE a OF 1, b : p; OTHERWISE : ; END_CASE;":            "(CaseStmt a (CaseAction 1 b (ProcedureCallStmt p)) (NullStmt))",
		"REPEAT i := 1 TO 9 BY 2 WHILE a UNTIL b; ; END_REPEAT;": "(RepeatStmt (IncrementControl i 1 9 2) while:a until:b (NullStmt))",
	})
}

func TestEntityClauses(t *testing.T) {
	checkTrees(t, "ENTITY e0; #; END_ENTITY;", map[string]string{
		"a, b : OPTIONAL t":      "(ExplicitAttr optional (AttributeDecl a) (AttributeDecl b) t)",
		`SELF\e.a RENAMED b : t`: "(ExplicitAttr (AttributeDecl e a b) t)",
	})
	checkTrees(t, "ENTITY e0; DERIVE #; END_ENTITY;", map[string]string{
		`SELF\e.a : t := 1`: "(DerivedAttr (AttributeDecl e a) t 1)",
	})
	checkTrees(t, "ENTITY e0; INVERSE #; END_ENTITY;", map[string]string{
		"a : e FOR b":              "(InverseAttr (AttributeDecl a) e b)",
		"a : BAG OF e FOR f.b":     "(InverseAttr (AttributeDecl a) (BAG e) f b)",
		"a : SET [1:2] OF e FOR b": "(InverseAttr (AttributeDecl a) (SET (BoundSpec 1 2) e) b)",
	})
	checkTrees(t, "ENTITY e0; UNIQUE #; END_ENTITY;", map[string]string{
		"a":               "(UniqueRule (ReferencedAttribute a))",
		`u : a, SELF\e.b`: "(UniqueRule u (ReferencedAttribute a) (ReferencedAttribute e b))",
	})
	checkTrees(t, "ENTITY e0; WHERE #; END_ENTITY;", map[string]string{
		"a":         "(DomainRule a)",
		"w : a = b": "(DomainRule w (= a b))",
	})
}

func TestDeclarations(t *testing.T) {
	checkTrees(t, "#", map[string]string{
		"USE FROM a;":                                                "(USE a)",
		"REFERENCE FROM a (b AS c, d);":                              "(REFERENCE a (InterfaceItem b c) (InterfaceItem d))",
		"TYPE t = a; WHERE w : SELF; END_TYPE;":                      "(TypeDecl t a (DomainRule w SELF))",
		"ENTITY e ABSTRACT; END_ENTITY;":                             "(EntityDecl abstract e)",
		"ENTITY e ABSTRACT SUPERTYPE SUBTYPE OF (a, b); END_ENTITY;": "(EntityDecl abstract supertype e a b)",
		"ENTITY e ABSTRACT SUPERTYPE OF (a); END_ENTITY;":            "(EntityDecl abstract supertype e of:a)",
		"ENTITY e SUPERTYPE OF (a ANDOR ONEOF (b, c) AND (d)); END_ENTITY;": "" +
			"(EntityDecl supertype e of:(ANDOR a (AND (OneOf b c) (SupertypeParen d))))",
		"SUBTYPE_CONSTRAINT c FOR e; END_SUBTYPE_CONSTRAINT;": "(SubtypeConstraintDecl c e)",
		"SUBTYPE_CONSTRAINT c FOR e; ABSTRACT SUPERTYPE; TOTAL_OVER (a, b); a AND b; END_SUBTYPE_CONSTRAINT;": "" +
			"(SubtypeConstraintDecl abstract c e a b of:(AND a b))",
		"FUNCTION f(a, b : t; c : u) : v; ; END_FUNCTION;": "(FunctionDecl f (FormalParameter a b t) (FormalParameter c u) v (NullStmt))",
		"PROCEDURE p(VAR a : t; b : u); END_PROCEDURE;":    "(ProcedureDecl p (FormalParameter var a t) (FormalParameter b u))",
		"RULE r FOR (a, b); WHERE x; END_RULE;":            "(RuleDecl r a b (DomainRule x))",
		"PROCEDURE p; ENTITY e; END_ENTITY; PROCEDURE q; END_PROCEDURE; CONSTANT c : t := 1; END_CONSTANT; " +
			"LOCAL a, b : t := c; END_LOCAL; q; END_PROCEDURE;": "" +
			"(ProcedureDecl p (EntityDecl e) (ProcedureDecl q) (ConstantDecl c t 1) (LocalVariable a b t init:c) (ProcedureCallStmt q))",
	})
}

func TestSchemas(t *testing.T) {
	file := mustParse(t, "schema A 'v1'; constant C : t := 1; end_constant; end_schema; SCHEMA b; END_SCHEMA;")
	assert.Equal(t, `(File (SchemaDecl A "v1" (ConstantDecl C t 1)) (SchemaDecl b))`, asttest.Dump(file))
	assert.Equal(t, "a", file.Schemas[0].Name.Key)
	assert.Equal(t, "SCHEMA b; END_SCHEMA;", file.Schemas[1].Source())
}

func TestEdition1MayUseTheNewKeywordsAsNames(t *testing.T) {
	checkTrees(t, "#", map[string]string{
		"ENTITY with; based_on : renamed; WHERE total_over : extensible; END_ENTITY;": "" +
			"(EntityDecl with (ExplicitAttr (AttributeDecl based_on) renamed) (DomainRule total_over extensible))",
		"TYPE t = extensible; END_TYPE;":                         "(TypeDecl t extensible)",
		"ENTITY generic_entity; a : generic_entity; END_ENTITY;": "(EntityDecl generic_entity (ExplicitAttr (AttributeDecl a) generic_entity))",
	})
}

// checkSpans holds each node inside its parent and after its elder sibling.
func checkSpans(tb testing.TB, parent ast.Node) {
	outer := parent.Location()
	at := outer.Start
	for _, child := range asttest.Children(parent) {
		inner := child.Location()
		if inner.File != outer.File || inner.Start < at || inner.End <= inner.Start || inner.End > outer.End {
			require.Failf(tb, "misplaced span", "%s: %T in %T", inner.Position(), child, parent)
		}
		at = inner.End
		checkSpans(tb, child)
	}
}

func TestSpansNest(t *testing.T) { checkSpans(t, mustParse(t, wholeGrammar(t))) }

func TestInspectVisitsEveryName(t *testing.T) {
	text := wholeGrammar(t)
	var visited, written []string
	for name := range ast.All[*ast.Ident](mustParse(t, text)) {
		visited = append(visited, name.Name)
	}
	for _, word := range tokenPattern.FindAllString(text, -1) {
		// The sample has keywords in capitals, and names in small letters but for these.
		if word[0] >= 'a' && word[0] <= 'z' || word == "LENGTH" || word == "EXISTS" || word == "INSERT" || word == "SIZEOF" {
			written = append(written, word)
		}
	}
	assert.Equal(t, written, visited)
}
