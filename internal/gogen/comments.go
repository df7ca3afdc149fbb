package gogen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/gogen/markup"
	"github.com/expressc/expressc/internal/support/gosource"
	"github.com/expressc/expressc/resolver"
)

const commentWidth = 100

// links returns doc links to the entities' structs, as a list in a sentence.
func (g *generator) links(entities []*resolver.Entity) string {
	var links []string
	for _, e := range entities {
		if name := g.names.Type(e); name != "" {
			links = append(links, "["+name+"]")
		}
	}
	return sentence(links)
}

// sentence joins links with commas and "and", in lines of a comment's width.
func sentence(links []string) string {
	var out strings.Builder
	column := 0
	for i, link := range links {
		switch {
		case i == 0:
		case i == len(links)-1:
			link = "and " + link
		default:
			out.WriteByte(',')
		}
		if column += len(link) + 2; i > 0 && column > commentWidth-20 {
			out.WriteByte('\n')
			column = len(link)
		} else if i > 0 {
			out.WriteByte(' ')
		}
		out.WriteString(link)
	}
	return out.String()
}

// prose returns a remark as paragraphs, with links to what it mentions.
func (g *generator) prose(remark string) string {
	return markup.Prose(remark, func(schema, declaration string) string { return g.declared()[[2]string{schema, declaration}] })
}

// goNames returns the Go names of entities and types, by the keys of their schemas and their own.
func (g *generator) goNames() map[[2]string]string {
	names := map[[2]string]string{}
	for _, e := range g.model.Entities {
		names[[2]string{e.Schema.Key, e.Key}] = g.names.Type(e)
	}
	for _, t := range g.model.Types {
		names[[2]string{t.Schema.Key, t.Key}] = g.names.Type(t)
	}
	return names
}

// ruleList returns a paragraph with a declaration's own rules, since their
// functions are unexported and so missing from the package's documentation.
func ruleList(unique []*resolver.UniqueRule, where []*resolver.DomainRule) string {
	var lines []string
	add := func(source, remark string) {
		lines = append(lines, wrapped(strings.TrimSuffix(strings.TrimSpace(source), ";")))
		if remark != "" {
			lines = append(lines, "  -- "+strings.ReplaceAll(markup.Plain(remark), "\n", "\n  -- "))
		}
	}
	for _, rule := range unique {
		add("UNIQUE "+rule.Decl.Source(), rule.Doc)
	}
	for _, rule := range where {
		add(rule.Decl.Source(), rule.Doc)
	}
	if lines == nil {
		return ""
	}
	return "Rules:\n\n" + gosource.Block(strings.Join(lines, "\n"))
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// wrapped fills lines with a rule. It joins the source's lines and breaks none
// of them, so strings stay whole; a line with a tail remark stays at an end.
func wrapped(source string) string {
	var out strings.Builder
	column := 0
	for line := range strings.Lines(source) {
		switch line = strings.TrimSpace(line); {
		case line == "":
			continue
		case column == 0:
		case column+len(line) < commentWidth:
			out.WriteByte(' ')
			column++
		default:
			out.WriteString("\n    ")
			column = 4
		}
		out.WriteString(line)
		if column += len(line); strings.Contains(line, "--") {
			column = commentWidth
		}
	}
	return out.String()
}

// memberList says what a select lists, and what its nested selects admit.
func (g *generator) memberList(s *resolver.Select) string {
	var items, nested []string
	listed := map[resolver.NamedType]bool{}
	for _, m := range s.Members() {
		listed[m.Type] = true
		items = append(items, fmt.Sprintf("[%v], added by %s", g.names.GoType(m.Type, false), m.AddedBy.Schema.Name))
	}
	if len(items) == 0 {
		return "It has no member among what the root schemas reach."
	}
	admit := func(t resolver.NamedType) {
		if !listed[t] {
			nested = append(nested, fmt.Sprintf("[%v]", g.names.GoType(t, false)))
		}
	}
	domain := s.Flattened()
	for _, e := range domain.Entities {
		admit(e)
	}
	for _, t := range domain.Types {
		admit(t)
	}
	if nested == nil {
		return list("Members:", items)
	}
	slices.Sort(nested)
	return list("Members:", items) + "\n\nThrough the selects among them, it also admits\n" + sentence(nested) + "."
}

// list returns a heading and its items as a list of a doc comment, or "" if there are none.
func list(heading string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return heading + "\n  - " + strings.Join(items, "\n  - ")
}
