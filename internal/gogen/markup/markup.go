// Package markup turns a remark into paragraphs of a Go doc comment. Annotated
// EXPRESS writes its remarks in AsciiDoc, which Go's tools would show as it stands.
package markup

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/support/gosource"
)

// A Linker returns the Go name of a declaration, or "" if the package has none.
// Both names are in lower case.
type Linker func(schema, declaration string) string

var (
	reference  = regexp.MustCompile(`<<([A-Za-z_][\w.:#-]*)(?:,\s*([^<>]*))?>>`)
	formula    = regexp.MustCompile(`\b(?:stem|latexmath|asciimath):\[((?:[^\]\\]|\\.)*)\]`)
	strong     = regexp.MustCompile(`(^|[^\w*)])\*\*(\w(?:[^*]*[^*\s])?)\*\*($|[^*])`)
	emphasis   = regexp.MustCompile(`(^|[\s(])\*(\w(?:[^*\n]*[^*\s])?)\*($|[\s.,;:)])`)
	admonition = regexp.MustCompile(`^(NOTE|EXAMPLE):?\s+`)
	blockStyle = regexp.MustCompile(`(?i)^\[(note|example)\]$`)
	// Anchors, roles, the styles of listings and the fences of blocks have no text of their own.
	scaffolding = regexp.MustCompile(`^(\[\[[\w.:-]+\]\]|\[\.\w+\]|\[(source|stem)[^\]]*\]|====|--|\+)$`)
	image       = regexp.MustCompile(`^image::([^\[\s]+)\[[^\]]*\]$`)
)

// Prose returns a remark as paragraphs of a doc comment. Link may be nil.
func Prose(remark string, link Linker) string {
	if !strings.ContainsAny(remark, "<*[") && !strings.Contains(remark, "NOTE") &&
		!strings.Contains(remark, "EXAMPLE") && !strings.Contains(remark, "\n. ") {
		return gosource.Prose(remark)
	}
	var paragraphs []string
	for _, b := range blocks(remark) {
		if b.verbatim {
			paragraphs = append(paragraphs, gosource.Block(strings.Join(b.lines, "\n")))
			continue
		}
		text := admonition.ReplaceAllStringFunc(inline(strings.Join(listed(b.lines), "\n"), link), label)
		paragraphs = append(paragraphs, gosource.Prose(text))
	}
	return strings.Join(paragraphs, "\n\n")
}

// Plain returns a remark without its inline markup, for a place where links do not work.
func Plain(remark string) string { return inline(remark, nil) }

// label turns "NOTE" into "Note: ".
func label(word string) string {
	word = strings.TrimRight(word, ": \t\n")
	return strings.ToUpper(word[:1]) + strings.ToLower(word[1:]) + ": "
}

type block struct {
	lines    []string
	verbatim bool
}

// blocks cuts a remark into paragraphs and listings.
func blocks(remark string) []block {
	var all []block
	var current block
	var fence, heading string
	end := func() {
		if current.lines != nil {
			all = append(all, current)
		}
		current = block{verbatim: fence != ""}
	}
	for line := range strings.SplitSeq(remark, "\n") {
		switch {
		case fence != "" && line == fence:
			fence = ""
			end()
		case fence != "":
			current.lines = append(current.lines, line)
		case line == "----" || line == "...." || line == "++++":
			fence = line
			end()
		case blockStyle.MatchString(line):
			heading = label(strings.Trim(line, "[]"))
			end()
		case line == "" || scaffolding.MatchString(line):
			end()
		default:
			current.lines = append(current.lines, heading+image.ReplaceAllString(line, "See the figure $1."))
			heading = ""
		}
	}
	end()
	return all
}

// listed writes a paragraph that is a list as Go does. A star further down is
// more likely the margin of a plain remark.
func listed(lines []string) []string {
	marker := lines[0][:min(2, len(lines[0]))]
	if marker != "* " && marker != ". " {
		return lines
	}
	count := 0
	for i, line := range lines {
		item, starts := strings.CutPrefix(line, marker)
		switch {
		case !starts:
			lines[i] = "    " + line
		case marker == "* ":
			lines[i] = "  - " + item
		default:
			count++
			lines[i] = " " + strconv.Itoa(count) + ". " + item
		}
	}
	return lines
}

func inline(text string, link Linker) string {
	// A match takes the character between two neighbours, so the second needs another pass.
	for range 2 {
		text = emphasis.ReplaceAllString(strong.ReplaceAllString(text, "$1$2$3"), "$1$2$3")
	}
	text = formula.ReplaceAllString(text, "$1")
	return reference.ReplaceAllStringFunc(text, func(match string) string {
		parts := reference.FindStringSubmatch(match)
		return referenceText(parts[1], parts[2], link)
	})
}

// referenceText takes a target such as express:schema.entity.attribute, or with the schema before it again.
func referenceText(target, text string, link Linker) string {
	path := strings.Split(target[strings.LastIndexByte(target, ':')+1:], ".")
	last := path[len(path)-1]
	if text == "" {
		text = last
	}
	if link == nil || len(path) != 2 || !strings.HasPrefix(target, "express:") {
		return text
	}
	switch name := link(strings.ToLower(path[0]), strings.ToLower(last)); {
	case name == "":
		return text
	case strings.EqualFold(text, last):
		return "[" + name + "]"
	default:
		return text + " ([" + name + "])"
	}
}
