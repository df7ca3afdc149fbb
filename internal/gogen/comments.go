package gogen

import (
	"strings"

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

// ruleList returns a paragraph with a declaration's own rules, since their
// functions are unexported and so missing from the package's documentation.
func ruleList(unique []*resolver.UniqueRule, where []*resolver.DomainRule) string {
	var lines []string
	add := func(source, remark string) {
		lines = append(lines, shortened(strings.TrimSuffix(oneLine(source), ";")))
		if remark != "" {
			lines = append(lines, "  -- "+strings.ReplaceAll(remark, "\n", "\n  -- "))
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

// shortened cuts a long line after a word.
func shortened(line string) string {
	if len(line) <= commentWidth {
		return line
	}
	if end := strings.LastIndexAny(line[:commentWidth], " (,"); end > 0 {
		return strings.TrimSpace(line[:end+1]) + " ..."
	}
	return line
}

// list returns a heading and its items as a list of a doc comment, or "" if there are none.
func list(heading string, items []string) string {
	if len(items) == 0 {
		return ""
	}
	return heading + "\n  - " + strings.Join(items, "\n  - ")
}
