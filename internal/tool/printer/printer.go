// Package printer writes EXPRESS in one standard layout: a source file or a
// syntax tree goes in, and text comes out.
//
// The tree is walked token by token into a list of words, groups and breaks,
// which is then fitted to the width of a line. When a file is formatted, a
// cursor follows along in its source. That finds the remarks between any two
// tokens, and proves that no token is lost or changed.
package printer

import (
	"strings"
	"unicode"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/support/sourcetext"
	"github.com/expressc/expressc/parser"
)

// Format returns a source file in the standard layout, as UTF-8 with line
// feeds. The result is nil if there are errors. Any other diagnostic is a
// warning about the formatting itself: those about the schema are left out.
func Format(name string, content []byte) ([]byte, diag.List) {
	file, diagnostics := parser.Parse(name, content)
	if diagnostics.HasErrors() {
		return nil, diagnostics
	}
	p := &printer{source: &cursor{text: file.Source(), remarks: file.Remarks}}
	for _, schema := range file.Schemas {
		p.schema(schema)
	}
	p.line()
	p.remarks()
	if at, lost := p.source.lost(); lost {
		return nil, diag.List{diag.Errorf(file.File.Span(at, at), "internal", "the formatter cannot keep this text as it is; please report it")}
	}
	return p.finish(), checkEncoding(file.File, content)
}

// checkEncoding warns where a wrong guess would garble the remarks for good.
func checkEncoding(file *diag.File, content []byte) diag.List {
	page := sourcetext.GuessedCodePage(content)
	if page == "" {
		return nil
	}
	at := strings.IndexFunc(file.Text(), func(c rune) bool { return c > unicode.MaxASCII })
	return diag.List{diag.Warningf(file.Span(at, at), "guessed-encoding", "this file is not in UTF-8; it is read as %s and written as UTF-8", page)}
}

// Schema returns the text of a schema that need not come from a file. The Doc
// fields of its nodes become remarks, and its Remarks are written as tail
// remarks after its first line.
func Schema(schema *ast.SchemaDecl) []byte {
	p := &printer{}
	p.schema(schema)
	return p.finish()
}

// separator is what goes between two words. A stronger one overrides a weaker.
type separator uint8

const (
	glued         separator = iota
	optionalBreak           // nothing, or a new line
	space
	spaceOrBreak
	forcedBreak // a new line within a construct, because of a remark
	newLine
	blankLine
)

type printer struct {
	page
	source  *cursor // nil for a tree without a source
	pending separator
	level   int
}

func (p *printer) separate(s separator) { p.pending = max(p.pending, s) }

func (p *printer) line() { p.separate(newLine) }

// token writes one token directly after the last.
func (p *printer) token(text string) {
	p.startToken()
	p.source.pass(text)
	p.word(text)
}

// spaced writes tokens with a space on both sides of each.
func (p *printer) spaced(texts ...string) {
	for _, text := range texts {
		p.separate(space)
		p.token(text)
	}
	p.separate(space)
}

// closing writes a token that takes no space before it.
func (p *printer) closing(text string) {
	p.pending = glued
	p.token(text)
}

// endLine writes a semicolon, after the keyword if there is one.
func (p *printer) endLine(keyword ...string) {
	p.spaced(keyword...)
	p.closing(";")
	p.line()
}

func (p *printer) name(name *ast.Ident) { p.token(name.Name) }

// startToken writes all that comes before the next token.
func (p *printer) startToken() {
	p.remarks()
	if p.pending == newLine && p.source.lineBreaks() > 1 && !p.source.atEnd() {
		p.pending = blankLine
	}
	p.flush()
}

func (p *printer) flush() {
	p.gap(p.pending, p.level)
	p.pending = glued
}

// group writes a stretch that stays on one line if it fits.
func (p *printer) group(s style, write func()) {
	p.startToken()
	p.source.skipBlanks()
	p.open(s)
	write()
	p.close()
}

// indented writes lines one level deeper.
func (p *printer) indented(write func()) {
	p.line()
	p.level++
	write()
	if p.source.atEnd() {
		p.remarks()
	}
	p.level--
	p.line()
}

// list writes items with a mark such as a comma between them.
func list[T any](p *printer, mark string, items []T, write func(T)) {
	for i, item := range items {
		if i > 0 {
			p.closing(mark)
			p.separate(spaceOrBreak)
		}
		write(item)
	}
}

// parenthesized writes items in parentheses, as many on a line as fit.
func parenthesized[T any](p *printer, items []T, write func(T)) {
	p.token("(")
	if len(items) > 0 {
		p.group(filled, func() { list(p, ",", items, write) })
	}
	p.closing(")")
}

// column writes items in parentheses, on one line or else one to a line.
func column[T any](p *printer, mark string, items []T, write func(T)) {
	p.group(stacked|hanging, func() {
		p.token("(")
		p.separate(optionalBreak)
		list(p, mark, items, write)
		p.closing(")")
	})
}
