package printer

import (
	"bytes"
	"strings"
	"unicode/utf8"
)

const (
	lineWidth  = 100
	indentStep = 2
	// A group that starts to the right of lastAligned hangs instead, and no
	// line is continued to the right of deepestIndent.
	lastAligned   = 44
	deepestIndent = 64
	// closingRoom is left after a long word, for the brackets and the operator that follow it.
	closingRoom = 4
	// endless is the width of what can never be on one line.
	endless = 1 << 20
)

// style says how a group that does not fit on its line is broken.
type style uint8

const (
	filled  style = 0      // only where the next part would not fit
	stacked style = 1 << 0 // at each of its breaks
	hanging style = 1 << 1 // new lines are indented a step, and not aligned with the group's start
	hugging style = 1 << 2 // only where that lets the next part fit, or the line is nearly full
)

type itemKind uint8

const (
	wordItem itemKind = iota
	gapItem
	openItem
	closeItem
)

type item struct {
	text string
	// reach is, for a group or a break, the width from here to the next break that is not within it.
	reach     int64
	width     int32 // on one line
	widest    int32 // for a group, the width of its longest own word after a break
	level     int16
	kind      itemKind
	separator separator
	style     style
}

// page collects words, gaps and groups, and fits them to lines as Oppen's
// algorithm does ("Prettyprinting", 1980).
type page struct {
	items   []item // of the current line and its continuations
	depth   int    // of open groups
	started bool

	out        []byte
	column     int
	lineIndent int
}

func (p *page) empty() bool { return !p.started }

func (p *page) word(text string) {
	width := utf8.RuneCountInString(text)
	if strings.Contains(text, "\n") {
		width = endless
	}
	p.items = append(p.items, item{kind: wordItem, text: text, width: int32(width)})
	p.started = true
}

// trailing adds a remark that ends its line. Its width breaks no line.
func (p *page) trailing(text string) {
	p.items = append(p.items, item{kind: wordItem, text: " " + text})
}

func (p *page) gap(s separator, level int) {
	if s == glued || p.empty() {
		return
	}
	if s >= newLine && p.depth == 0 {
		p.fit()
	}
	widths := [...]int32{space: 1, spaceOrBreak: 1, forcedBreak: endless, newLine: endless, blankLine: endless}
	p.items = append(p.items, item{kind: gapItem, separator: s, level: int16(level), width: widths[s]})
}

func (p *page) open(s style) {
	p.items = append(p.items, item{kind: openItem, style: s})
	p.depth++
}

func (p *page) close() {
	p.items = append(p.items, item{kind: closeItem})
	p.depth--
}

func (p *page) finish() []byte {
	p.fit()
	return append(p.out, '\n')
}

// measure sets the reach of each item, walking backwards.
func (p *page) measure() {
	toBreak := []int64{0} // for each open group, the width up to its next break or one outside it
	var widths []int64    // for each open group, the width up to its end
	widest := []int32{0}
	var inGroup int64
	for i := len(p.items) - 1; i >= 0; i-- {
		it, top := &p.items[i], len(toBreak)-1
		switch it.kind {
		case closeItem:
			toBreak, widths, inGroup = append(toBreak, toBreak[top]), append(widths, inGroup), 0
			widest = append(widest, 0)
		case openItem:
			toBreak = toBreak[:top]
			toBreak[top-1] += inGroup
			it.reach = toBreak[top-1]
			it.widest, widest = widest[top], widest[:top]
			inGroup, widths = inGroup+widths[top-1], widths[:top-1]
		default:
			inGroup += int64(it.width)
			toBreak[top] += int64(it.width)
			if it.kind == gapItem && it.separator != space {
				it.reach, toBreak[top] = toBreak[top], 0
				if next := p.items[min(i+1, len(p.items)-1)]; next.kind == wordItem && next.width < endless {
					widest[top] = max(widest[top], next.width)
				}
			}
		}
	}
}

type openGroup struct {
	indent int
	broken bool
	style  style
}

// breaksAt reports whether a group takes a break that is at a column.
func (g *openGroup) breaksAt(column int, reach int64) bool {
	switch {
	case !g.broken:
		return false
	case g.style&stacked != 0:
		return true
	case g.style&hugging != 0 && column <= lastAligned && int64(g.indent)+reach > lineWidth:
		return false
	}
	return int64(column)+reach > lineWidth
}

// fit writes out the collected items.
func (p *page) fit() {
	p.measure()
	groups := []openGroup{{indent: 2 * indentStep}}
	for _, it := range p.items {
		group := &groups[len(groups)-1]
		switch it.kind {
		case wordItem:
			p.write(it.text)
		case openItem:
			indent := p.column
			if it.style&hanging != 0 || indent > lastAligned || indent+int(it.widest)+closingRoom > lineWidth {
				indent = p.lineIndent + indentStep
				if len(groups) > 1 {
					indent = max(indent, min(group.indent+indentStep, deepestIndent))
				}
			}
			groups = append(groups, openGroup{indent: indent, broken: int64(p.column)+it.reach > lineWidth, style: it.style})
		case closeItem:
			groups = groups[:len(groups)-1]
		case gapItem:
			switch s := it.separator; {
			case s >= newLine:
				p.startLine(s == blankLine, int(it.level)*indentStep)
				groups[0].indent = p.lineIndent + indentStep
			case s == forcedBreak, s != space && group.breaksAt(p.column, it.reach):
				p.startLine(false, min(group.indent, max(deepestIndent, groups[0].indent)))
			case s != optionalBreak:
				p.write(" ")
			}
		}
	}
	p.items = p.items[:0]
}

func (p *page) write(text string) {
	p.out = append(p.out, text...)
	if last := strings.LastIndexByte(text, '\n'); last >= 0 {
		p.column, text = 0, text[last+1:]
	}
	p.column += utf8.RuneCountInString(text)
}

func (p *page) startLine(afterBlank bool, indent int) {
	p.out = append(p.out, '\n')
	if afterBlank {
		p.out = append(p.out, '\n')
	}
	p.out = append(p.out, bytes.Repeat([]byte{' '}, indent)...)
	p.column, p.lineIndent = indent, indent
}
