package breaking

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// A sketch writes a small schema from a list of numbered choices. Each choice
// has a name, so changing one is an edit that leaves all the rest as it was.
type sketch struct {
	random  *rand.Rand
	choices map[string]int
	asked   []string
	out     strings.Builder
}

// pick returns the option that a choice stands for. A choice starts as the first option more often than not.
func (s *sketch) pick(choice string, options ...string) string {
	if _, made := s.choices[choice]; !made {
		s.choices[choice] = s.random.IntN(2) * s.random.IntN(1000)
	}
	s.asked = append(s.asked, choice)
	return options[s.choices[choice]%len(options)]
}

func (s *sketch) printf(format string, args ...any) { fmt.Fprintf(&s.out, format+"\n", args...) }

// edit changes a choice that the last text depended on.
func (s *sketch) edit() { s.choices[s.asked[s.random.IntN(len(s.asked))]] = s.random.IntN(1000) }

var (
	plainTypes = []string{"INTEGER", "NUMBER", "REAL", "STRING", "STRING(2)", "STRING(1) FIXED", "BOOLEAN", "LOGICAL", "size", "small", "hue"}
	namedTypes = []string{"a", "b", "c", "d", "one", "two"}
	aggregates = []string{"", "", "LIST OF", "LIST [1:2] OF", "LIST OF UNIQUE", "SET [0:most] OF", "BAG [1:?] OF", "ARRAY [1:2] OF", "ARRAY [0:1] OF OPTIONAL"}
)

func (s *sketch) schema() string {
	s.out.Reset()
	s.asked = nil
	s.printf("SCHEMA s; USE FROM base; %s END_SCHEMA;", s.pick("module", "USE FROM extra;", ""))
	s.printf("SCHEMA extra; USE FROM base; TYPE more = SELECT BASED_ON two WITH (%s); END_TYPE; END_SCHEMA;", s.pick("more", "d", "b", "c, d", "small"))
	s.printf("SCHEMA base; CONSTANT most : INTEGER := %s; END_CONSTANT;", s.pick("most", "2", "1", "3"))
	s.printf("FUNCTION limit : INTEGER; RETURN (%s); END_FUNCTION;", s.pick("limit", "2", "1", "most"))
	s.printf("TYPE size = %s; %s END_TYPE;", s.pick("size", "INTEGER", "NUMBER", "REAL"), s.pick("size rule", "", "WHERE w : SELF > 0;", "WHERE w : SELF >= 0;", "WHERE w : SELF <= limit;"))
	s.printf("TYPE small = %s; %s END_TYPE;", s.pick("small", "size", "INTEGER"), s.pick("small rule", "", "WHERE {0 <= SELF < 3};", "WHERE SELF IN [1, 2];", "WHERE SELF IN [1];"))
	s.printf("TYPE hue = ENUMERATION OF (%s); END_TYPE;", s.pick("hue", "red, green", "red, green, blue", "green, red", "red", "blue, red, green"))
	s.printf("TYPE one = SELECT (%s); %s END_TYPE;", s.pick("one", "b", "b, c", "a", "b, size", "two", "c, small, hue", "b, d"), s.pick("one rule", "", "", "WHERE NOT ('BASE.B' IN TYPEOF(SELF));"))
	s.printf("TYPE two = EXTENSIBLE SELECT (%s); END_TYPE;", s.pick("two", "b", "a", "b, c", "c, size"))
	s.entity("a", s.pick("a head", "", "ABSTRACT", "SUPERTYPE OF (ONEOF (b, c))", "SUPERTYPE OF (b AND c)", "SUPERTYPE OF (b ANDOR c)")+s.pick("a above", "", "", "", " SUBTYPE OF (d)"))
	s.entity("b", s.pick("b above", "SUBTYPE OF (a)", "SUBTYPE OF (a)", "SUBTYPE OF (a, d)", "SUBTYPE OF (d, a)", ""))
	s.entity("c", s.pick("c above", "SUBTYPE OF (a)", "SUBTYPE OF (a)", "SUBTYPE OF (b)", ""))
	s.entity("d", "")
	if extra := s.pick("extra", "", "e", "any_a", "hue_red"); extra != "" {
		s.entity(extra, s.pick("extra above", "", "SUBTYPE OF (a)", "SUBTYPE OF (c)", "SUBTYPE OF (d)"))
	}
	s.printf("%s", s.pick("constraint", "", "", "SUBTYPE_CONSTRAINT k FOR a; ONEOF (b, c); END_SUBTYPE_CONSTRAINT;",
		"SUBTYPE_CONSTRAINT k FOR a; TOTAL_OVER (b, c); END_SUBTYPE_CONSTRAINT;", "SUBTYPE_CONSTRAINT k FOR a; TOTAL_OVER (b); END_SUBTYPE_CONSTRAINT;"))
	s.printf("%s", s.pick("rule", "", "", "RULE r FOR (d); WHERE w : SIZEOF(d) <= 1; END_RULE;", "RULE r FOR (d); WHERE w : SIZEOF(d) <= limit; END_RULE;"))
	s.printf("END_SCHEMA;")
	return s.out.String()
}

func (s *sketch) entity(name, head string) {
	s.printf("ENTITY %s %s;", name, head)
	// The attribute n is for the rules, ref for the inverses, and the last takes any name and type.
	number := s.pick(name+" n", "n", "n", "m") + name
	attributes := []string{number + " : " + s.pick(name+" n type", "INTEGER", "OPTIONAL INTEGER", "size", "small", "NUMBER") + ";"}
	attributes = append(attributes, "ref"+name+" : "+s.pick(name+" ref", "OPTIONAL a", "OPTIONAL b", "OPTIONAL one", "OPTIONAL d", "SET OF a")+";")
	if last := s.pick(name+" x", "", "x", "x", "x_y", "x__y", "format"); last != "" {
		attributes = append(attributes, fmt.Sprintf("%s : %s %s %s;", last, s.pick(name+" x optional", "", "OPTIONAL"),
			s.pick(name+" x aggregate", aggregates...), s.pick(name+" x type", slices.Concat(plainTypes, namedTypes)...)))
	}
	if s.pick(name+" order", "", "", "", "reversed") != "" {
		slices.Reverse(attributes)
	}
	s.printf("%s", strings.Join(attributes, " "))
	if name == "c" {
		s.printf("%s", s.pick("redeclaration", "", "", `SELF\a.refa : b;`, `SELF\a.refa : OPTIONAL b;`, `SELF\a.na : INTEGER;`, `DERIVE SELF\a.na : INTEGER := 1;`))
	} else if derived := s.pick(name+" derived", "", "INTEGER", "small", "size"); derived != "" {
		s.printf("DERIVE twice : %s := %s %s;", derived, number, s.pick(name+" derivation", "* 1", "* 2", "- 1"))
	}
	s.printf("%s", s.pick(name+" inverse", "", "", "INVERSE users : SET OF d FOR refd;", "INVERSE users : SET [0:1] OF d FOR refd;", "INVERSE users : SET [0:1] OF b FOR refb;"))
	s.printf("%s", s.pick(name+" unique", "", "", "UNIQUE u : "+number+";", "UNIQUE u : "+number+", ref"+name+";"))
	if rule := s.pick(name+" rule", "", "N > 0", "N >= 0", "N > 1", "(N > 0) OR (N = 0)", "(N > 0) AND (N < 3)", "N <= limit", "N <> most",
		"NOT ('BASE.ONE' IN TYPEOF(SELF))", "NOT ('BASE.D' IN TYPEOF(R))", "NOT ('BASE.SIZE' IN TYPEOF(N))", "'INTEGER' IN TYPEOF(N)", "twice < 3", "NOT EXISTS(R.twice)", "SIZEOF(users) = 0",
	); rule != "" {
		s.printf("WHERE %s %s;", s.pick(name+" label", "w :", "v :", ""), strings.NewReplacer("(N", "("+number, "N ", number+" ", "(R", "(ref"+name).Replace(strings.NewReplacer("NOT", "not", " IN ", " in ", "AND", "and").Replace(rule)))
	}
	s.printf("END_ENTITY;")
}

// A population writes a small file that fits a schema's types. Its rules may still refuse it.
type population struct {
	*rand.Rand
	model *resolver.Model
	kinds [][]*resolver.Entity // the leaves of each instance
}

func oneOf[T any](p *population, options ...T) T { return options[p.IntN(len(options))] }

func randomFile(random *rand.Rand, model *resolver.Model) string {
	p := &population{Rand: random, model: model}
	for range 1 + p.IntN(3) {
		leaves := []*resolver.Entity{oneOf(p, model.Entities...)}
		if other := oneOf(p, model.Entities...); p.IntN(3) == 0 && !other.Is(leaves[0]) && !leaves[0].Is(other) {
			leaves = append(leaves, other)
		}
		p.kinds = append(p.kinds, leaves)
	}
	text := "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('S'));ENDSEC;DATA;\n"
	for i, leaves := range p.kinds {
		text += fmt.Sprintf("#%d=%s;\n", i+1, p.record(leaves))
	}
	return text + "ENDSEC;END-ISO-10303-21;"
}

func (p *population) record(leaves []*resolver.Entity) string {
	parameters := func(leaf, owner *resolver.Entity) string {
		var values []string
		for _, slot := range leaf.Layout() {
			switch {
			case owner != nil && slot.Original.Entity != owner:
			case slot.Derived:
				values = append(values, "*")
			case slot.Optional && p.IntN(2) == 0:
				values = append(values, "$")
			default:
				values = append(values, p.value(slot.Type))
			}
		}
		return "(" + strings.Join(values, ",") + ")"
	}
	if len(leaves) == 1 {
		return strings.ToUpper(leaves[0].Name) + parameters(leaves[0], nil)
	}
	text := ""
	for _, e := range p.model.Entities {
		if i := slices.IndexFunc(leaves, func(leaf *resolver.Entity) bool { return leaf.Is(e) }); i >= 0 {
			text += strings.ToUpper(e.Name) + parameters(leaves[i], e)
		}
	}
	return "(" + text + ")"
}

func (p *population) value(t resolver.Type) string {
	switch t := resolver.Base(t).(type) {
	case *resolver.Simple:
		return oneOf(p, map[ast.SimpleKind][]string{
			ast.Integer: {"0", "1", "1", "2", "3"}, ast.Real: {"0.", "1.", "1.5"}, ast.Number: {"1", "1.5", "2."},
			ast.String: {"''", "'a'", "'abc'"}, ast.Boolean: {".T.", ".F."}, ast.Logical: {".T.", ".U."},
		}[t.Kind]...)
	case *resolver.Enumeration:
		return "." + strings.ToUpper(oneOf(p, t.Items()...).Name) + "."
	case *resolver.Aggregate:
		values := make([]string, oneOf(p, 0, 1, 2, 2, 3))
		for i := range values {
			if values[i] = p.value(t.Element); t.Optional && p.IntN(3) == 0 {
				values[i] = "$"
			}
		}
		return "(" + strings.Join(values, ",") + ")"
	case *resolver.Select:
		member := oneOf(p, leaves(t)...)
		if _, isEntity := member.(*resolver.Entity); isEntity {
			return p.value(member)
		}
		written := oneOf(p, slices.DeleteFunc(slices.Clone(p.model.Types), func(each *resolver.DefinedType) bool {
			return !slices.Contains(chain(each), member.(*resolver.DefinedType))
		})...)
		return strings.ToUpper(written.Name) + "(" + p.value(written) + ")"
	case *resolver.Entity:
		for _, i := range p.Perm(len(p.kinds)) {
			if slices.ContainsFunc(p.kinds[i], func(leaf *resolver.Entity) bool { return leaf.Is(t) }) {
				return fmt.Sprint("#", i+1)
			}
		}
	}
	return "$"
}
