package report

import (
	"regexp"
	"strings"
	"sync"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// spelling gives the names in findings, which are in lower case, the letter case
// of their declarations. A nil spelling changes nothing.
type spelling struct {
	declarations map[string]string
	// members holds labels and attributes by "owner.name", and attributes by their name alone.
	members map[string]string
}

func newSpelling(schema *impl.Schema) *spelling {
	s := &spelling{declarations: map[string]string{}, members: map[string]string{}}
	declare := func(name string, where []impl.RuleSpec[impl.Opaque]) {
		note(s.declarations, "", name)
		for _, rule := range where {
			note(s.members, name+".", rule.Label)
		}
	}
	spec := schema.Spec()
	for i := range spec.Entities {
		e := &spec.Entities[i]
		declare(e.Name, e.Where)
		for _, rule := range e.Unique {
			note(s.members, e.Name+".", rule.Label)
		}
	}
	for _, t := range spec.Types {
		declare(t.Name, t.Where)
	}
	for _, rule := range spec.Rules {
		declare(rule.Name, rule.Where)
	}
	for _, constraint := range spec.Constraints {
		declare(constraint.Name, nil)
	}
	for _, e := range schema.Entities() {
		for _, a := range e.Attributes {
			note(s.members, e.Name+".", a.Name)
			note(s.members, "", a.Name)
		}
	}
	return s
}

// note keeps the first spelling of a name that is not in lower case anyway.
func note(names map[string]string, prefix, name string) {
	if lower := strings.ToLower(name); lower != name {
		if key := strings.ToLower(prefix) + lower; names[key] == "" {
			names[key] = name
		}
	}
}

func (s *spelling) declaration(name string) string {
	if s != nil && s.declarations[name] != "" {
		return s.declarations[name]
	}
	return name
}

// entity spells "a+b".
func (s *spelling) entity(leaves string) string {
	names := strings.Split(leaves, "+")
	for i, name := range names {
		names[i] = s.declaration(name)
	}
	return strings.Join(names, "+")
}

// attribute spells "name" or "name[2]".
func (s *spelling) attribute(place string) string {
	name, _, _ := strings.Cut(place, "[")
	if s != nil && s.members[name] != "" {
		return s.members[name] + place[len(name):]
	}
	return place
}

// rule spells "owner.label" or "name".
func (s *spelling) rule(name string) string {
	owner, label, qualified := strings.Cut(name, ".")
	if s == nil || !qualified {
		return s.declaration(name)
	}
	if spelled := s.members[name]; spelled != "" {
		label = spelled
	}
	return s.declaration(owner) + "." + label
}

// A messagePart is quoted text, the entities after an instance's number, a name
// after words that only a name follows, or any other word.
var messagePart = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`'[^']*'|"[^"]*"|(#\d+ \()([\w+]+)|\b(of type |the select |the enumeration |through |FALSE for |the same )(\w+)|\w+`)
})

// message spells the names in a finding's message. A schema may declare Rule or
// Value, so a bare word counts as a name only if English has no such word.
func (s *spelling) message(finding *express.Finding) string {
	if s == nil || finding.Kind == express.KindSyntax || len(s.declarations)+len(s.members) == 0 {
		return finding.Message
	}
	var out strings.Builder
	text, done := finding.Message, 0
	for _, at := range messagePart().FindAllStringSubmatchIndex(text, -1) {
		start, spelled := at[0], text[at[0]:at[1]]
		switch {
		case at[4] >= 0:
			start, spelled = at[4], s.entity(text[at[4]:at[5]])
		case at[8] >= 0:
			start, spelled = at[8], s.name(text[at[8]:at[9]])
		case start == 0 && spelled == finding.Attribute:
			spelled = s.attribute(spelled)
		case isCompound(s.name(spelled)):
			spelled = s.name(spelled)
		}
		out.WriteString(text[done:start] + spelled)
		done = at[1]
	}
	return out.String() + text[done:]
}

func (s *spelling) name(word string) string { return s.attribute(s.declaration(word)) }

// isCompound reports whether a name is made of several words, as IfcWall and Product_version are.
func isCompound(name string) bool {
	hasLower := strings.ToUpper(name) != name
	return strings.ContainsAny(name, "_0123456789") || hasLower && strings.ToLower(name[1:]) != name[1:]
}
