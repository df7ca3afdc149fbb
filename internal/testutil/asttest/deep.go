package asttest

import (
	"strings"

	"github.com/expressc/expressc/parser"
)

// A DeepShape is a way to make a valid schema, named s, whose tree is deep.
type DeepShape struct {
	Name  string
	Limit int

	// The text is before, open many times, middle, shut as many times, and after.
	before, open, middle, shut, after string
}

// Text returns the schema at a depth.
func (s DeepShape) Text(depth int) string {
	return "SCHEMA s; " + s.before + strings.Repeat(s.open, depth) + s.middle + strings.Repeat(s.shut, depth) + s.after + " END_SCHEMA;"
}

// Deepest returns the schema just within the parser's limit. What surrounds the repeated part takes a few levels.
func (s DeepShape) Deepest() string { return s.Text(s.Limit - 3) }

func deepRule(name string, limit int, open, middle, shut, after string) DeepShape {
	return DeepShape{name, limit, "ENTITY e; n : INTEGER; next : OPTIONAL e; WHERE w : ", open, middle, shut, after + "; END_ENTITY;"}
}

func deepBody(name, open, shut string) DeepShape {
	return DeepShape{name, parser.MaxNesting, "FUNCTION f(n : INTEGER) : INTEGER; ", open, "RETURN (n);", shut, " END_FUNCTION;"}
}

// DeepShapes holds one for each construct that nests or chains.
var DeepShapes = []DeepShape{
	deepRule("sums", parser.MaxChain, "n + ", "n", "", " > 0"),
	deepRule("conjunctions", parser.MaxChain, "(n > 0) AND ", "TRUE", "", ""),
	deepRule("strings", parser.MaxChain, "'a' + ", "'a'", "", " <> ''"),
	deepRule("attributes", parser.MaxChain, "next.", "n", "", " > 0"),
	deepRule("groups", parser.MaxChain, "", "SELF", `\e`, ".n > 0"),
	deepRule("indexes", parser.MaxChain, "", "FORMAT(n, '')", "[1]", " <> ''"),
	deepRule("parentheses", parser.MaxNesting, "(", "n", ")", " > 0"),
	deepRule("negations", parser.MaxNesting, "NOT ", "TRUE", "", ""),
	deepRule("calls", parser.MaxNesting, "ABS(", "n", ")", " > 0"),
	deepRule("aggregates", parser.MaxNesting, "[", "n", "]", " <> []"),
	deepRule("queries", parser.MaxNesting, "QUERY(x <* ", "[n]", " | x > 0)", " <> []"),
	deepBody("conditionals", "IF n > 0 THEN ", " END_IF;"),
	deepBody("loops", "REPEAT i := 1 TO 1; ", " END_REPEAT;"),
	deepBody("cases", "CASE n OF 1 : ", " END_CASE;"),
	deepBody("functions", "FUNCTION g : INTEGER; ", " END_FUNCTION; RETURN (g);"),
	{"types", parser.MaxNesting, "ENTITY e; n : ", "LIST OF ", "INTEGER", "", "; END_ENTITY;"},
	{"choices", parser.MaxNesting, "ENTITY e SUPERTYPE OF (", "ONEOF (", "a", ")", "); END_ENTITY; ENTITY a SUBTYPE OF (e); END_ENTITY;"},
	{"subtypes", parser.MaxChain, "ENTITY e SUPERTYPE OF (", "a ANDOR ", "a", "", "); END_ENTITY; ENTITY a SUBTYPE OF (e); END_ENTITY;"},
}
