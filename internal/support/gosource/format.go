package gosource

import (
	"bytes"
	"go/format"
	"slices"
)

// Format lays out what jennifer renders with NoFormat set, as gofmt would.
// Comments must come from [Comment], and a star must not mean multiplication.
//
// Package go/format would take longer than all the rest of generating, so it
// gets only the files that go beyond the little of Go that most of them need.
func Format(raw []byte) ([]byte, error) {
	if formatted, ok := layOut(raw); ok {
		return formatted, nil
	}
	return format.Source(raw)
}

// A role tells what a pair of brackets encloses.
type role uint8

const (
	list       role = iota // arguments, elements, an index, or an operand
	parameters             // of a function
	statements
	body    // of a function
	methods // of an interface
	columns // fields or constants, which gofmt aligns
)

// A level is the file, or an open bracket.
type level struct {
	role   role
	indent int // of the line that closes it
	// Each of these indents what follows by one.
	broken, brokenOr, brokenAnd bool
	// awaits is the role of the next brace, if a keyword has announced one.
	awaits role
	// hasRow tells that a line since the last blank one has several columns.
	hasRow bool
}

func (l *level) inner() int {
	indent := l.indent
	for _, broken := range [...]bool{l.broken, l.brokenOr, l.brokenAnd} {
		if broken {
			indent++
		}
	}
	return indent
}

type layout struct {
	out    []byte
	levels []level
	// blank is set while a blank line waits for something to follow it.
	blank bool
	// emptyBodies holds where the braces stand of the last lines, which are all empty functions.
	emptyBodies []emptyBody
}

// layOut keeps the line breaks of raw, and decides only indentation and spaces.
// It reports false for what it cannot be sure to lay out as gofmt does.
func layOut(raw []byte) ([]byte, bool) {
	l := layout{out: make([]byte, 0, len(raw)+len(raw)/8), levels: []level{{role: statements}}}
	for line := range bytes.Lines(raw) {
		if line = bytes.Trim(line, " \n"); len(line) == 0 {
			l.alignEmptyBodies()
			l.blank, l.top().hasRow = true, false
		} else if !l.line(line) {
			return nil, false
		}
	}
	l.alignEmptyBodies()
	return l.out, len(l.levels) == 1
}

func (l *layout) top() *level { return &l.levels[len(l.levels)-1] }

func (l *layout) line(line []byte) bool {
	closes := line[0] == ')' || line[0] == '}'
	if len(l.levels) == 1 && bytes.HasPrefix(line, []byte("func ")) && bytes.HasSuffix(line, []byte("{}")) {
		return l.emptyFunction(line[:len(line)-len("{}")])
	}
	if len(l.emptyBodies) > 0 || l.blank && (closes || bytes.HasSuffix(l.out, []byte("{\n"))) {
		return false
	}
	l.startLine(closes)
	if bytes.HasPrefix(line, []byte("//")) {
		l.out = append(append(l.out, line...), '\n')
		return true
	}
	last, ok := l.tokens(line)
	l.endLine(last)
	return ok
}

func (l *layout) startLine(closes bool) {
	if l.blank {
		l.out, l.blank = append(l.out, '\n'), false
	}
	indent := l.top().inner()
	if closes {
		indent = l.top().indent
	}
	for range indent {
		l.out = append(l.out, '\t')
	}
}

func (l *layout) endLine(last token) {
	l.out = append(l.out, '\n')
	switch top := l.top(); {
	case last.is("||"):
		top.brokenOr = true
	case last.is("&&"):
		top.brokenAnd = true
	default:
		top.broken, top.brokenOr, top.brokenAnd, top.awaits = len(l.levels) > 1, false, false, list
	}
}

// tokens writes a line of code, and returns its last token.
func (l *layout) tokens(line []byte) (last token, ok bool) {
	last = token{kind: lineStart}
	var closed role // of the last bracket that was closed
	for count := 0; len(line) > 0; count++ {
		next := scan(line, last)
		line = bytes.TrimLeft(line[len(next.text):], " ")
		if top := l.top(); count == 1 && top.role == columns && last.kind == operand {
			if top.hasRow {
				return last, false
			}
			top.hasRow = true
		}
		if l.spaced(last, next, line, closed, count) {
			l.out = append(l.out, ' ')
		}
		l.out = append(l.out, next.text...)

		top := l.top()
		switch next.kind {
		case unsupported:
			return last, false
		case keyword:
			top.announce(next)
		case opener:
			// Whether a block may stay on one line depends on its size.
			if opened := l.open(last, next); next.is("{") && opened != list && len(line) > 0 {
				return last, false
			}
		case closer:
			if len(l.levels) == 1 {
				return last, false
			}
			closed, l.levels = top.role, l.levels[:len(l.levels)-1]
		case colon:
			// Keys that start lines are aligned.
			if count == 1 && last.kind == operand || next.is(":") && top.role != list {
				return last, false
			}
			top.brokenOr, top.brokenAnd = false, false
		case comma:
			top.brokenOr, top.brokenAnd = false, false
		case infix:
			top.brokenOr = top.brokenOr && !next.is("||")
			top.brokenAnd = top.brokenAnd && !next.is("||") && !next.is("&&")
		}
		last = next
	}
	return last, last.kind != infix || last.is("&&") || last.is("||")
}

func (l *level) announce(word token) {
	switch string(word.text) {
	case "func":
		l.awaits = body
	case "if", "else", "for":
		l.awaits = statements
	case "interface":
		l.awaits = methods
	case "struct":
		l.awaits = columns
	}
}

func (l *layout) open(previous, bracket token) role {
	top, opened := l.top(), list
	switch {
	case bracket.is("{") && top.awaits != list:
		if opened = top.awaits; opened == statements {
			top.brokenOr, top.brokenAnd = false, false
		}
		top.awaits = list
	case !bracket.is("("):
	case previous.is("const") || previous.is("var"):
		opened = columns
	case top.awaits == body || top.role == methods:
		opened = parameters
	}
	l.levels = append(l.levels, level{role: opened, indent: top.inner()})
	return opened
}

// spaced reports whether a space comes between two tokens. The second is the
// line's token number count, and is followed by rest.
func (l *layout) spaced(last, next token, rest []byte, closed role, count int) bool {
	switch {
	case last.kind == lineStart || last.kind == opener || last.kind == tight || last.kind == prefix:
		return false
	case next.kind == closer || next.kind == comma || next.kind == tight || next.kind == colon || next.kind == suffix:
		return false
	case last.kind == keyword:
		return !last.is("func") || count == 1 && len(l.levels) == 1
	case !last.endsOperand():
		return true
	case next.is("{"):
		return l.top().awaits != list
	case last.is("]") && bytes.HasSuffix(l.out, []byte("[]")):
		return false
	case next.is("("):
		return last.kind == closer && closed == parameters
	case next.is("["):
		return bytes.HasPrefix(rest, []byte("]"))
	}
	return true
}

// An emptyBody is the position of a line's start and of its braces.
type emptyBody struct{ line, braces int }

// longestOneLiner is the longest header after which gofmt keeps a body on the same line.
const longestOneLiner = 99

// emptyFunction writes a function without statements, given its header.
func (l *layout) emptyFunction(header []byte) bool {
	l.startLine(false)
	start := len(l.out)
	if _, ok := l.tokens(header); !ok || len(l.levels) > 1 {
		return false
	}
	l.top().awaits = list
	if len(l.out)-start <= longestOneLiner {
		l.emptyBodies = append(l.emptyBodies, emptyBody{start, len(l.out)})
		l.out = append(l.out, " {}\n"...)
		return true
	}
	l.out = append(l.out, " {\n}\n"...)
	l.alignEmptyBodies()
	return true
}

func (l *layout) alignEmptyBodies() {
	if len(l.emptyBodies) == 0 {
		return
	}
	width := 0
	for _, b := range l.emptyBodies {
		width = max(width, b.braces-b.line)
	}
	start := l.emptyBodies[0].line
	unaligned, copied := slices.Clone(l.out[start:]), 0
	l.out = l.out[:start]
	for _, b := range l.emptyBodies {
		l.out = append(l.out, unaligned[copied:b.braces-start]...)
		for range width - (b.braces - b.line) {
			l.out = append(l.out, ' ')
		}
		copied = b.braces - start
	}
	l.out = append(l.out, unaligned[copied:]...)
	l.emptyBodies = l.emptyBodies[:0]
}
