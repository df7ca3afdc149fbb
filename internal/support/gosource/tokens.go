package gosource

import "bytes"

// A kind is what the layout needs to know of a token.
type kind uint8

const (
	unsupported kind = iota
	lineStart        // stands for the token before a line's first
	operand          // a name or a literal
	keyword
	opener
	closer
	comma
	tight  // has no space on either side: a period
	colon  // of a key, or a semicolon
	prefix // a unary operator, or the star of a pointer type
	suffix // an increment
	infix  // a binary operator that always has spaces, or an assignment
)

type token struct {
	kind kind
	text []byte
}

func (t token) is(text string) bool { return string(t.text) == text }

func (t token) endsOperand() bool { return t.kind == operand || t.kind == closer || t.kind == suffix }

func isWordByte(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' || isDigit(c) || c == '_' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// scan returns the token that a line, which is not empty, starts with.
func scan(line []byte, previous token) token {
	c, next := line[0], byte(0)
	if len(line) > 1 {
		next = line[1]
	}
	switch {
	case isDigit(c):
		return token{operand, line[:numberLength(line)]}
	case isWordByte(c):
		return scanWord(line)
	case c == '"':
		return scanString(line)
	case next == '=' && bytes.IndexByte([]byte(":=!<>"), c) >= 0, c == next && (c == '&' || c == '|'):
		return token{infix, line[:2]}
	case c == '+' && next == '+' && previous.kind == operand:
		return token{suffix, line[:2]}
	}
	found := token{unsupported, line[:1]}
	switch c {
	case '(', '[', '{':
		found.kind = opener
	case ')', ']', '}':
		found.kind = closer
	case ',':
		found.kind = comma
	case '.':
		if next != '.' {
			found.kind = tight
		}
	case ':', ';':
		found.kind = colon
	case '=':
		found.kind = infix
	case '<', '>':
		if next != c && next != '-' {
			found.kind = infix
		}
	case '*':
		// Generated code does not multiply, so after an operand a pointer type starts here.
		found.kind = prefix
	case '!', '&', '-':
		if !previous.endsOperand() && next != c {
			found.kind = prefix
		}
	case '+':
		// Elsewhere the spaces around a sum depend on how deep it stands.
		if previous.is("iota") {
			found.kind = infix
		}
	}
	return found
}

func numberLength(line []byte) int {
	n := 1
	for n < len(line) && (isWordByte(line[n]) || line[n] == '.' || line[n-1] == 'e' && (line[n] == '+' || line[n] == '-')) {
		n++
	}
	return n
}

func scanWord(line []byte) token {
	n := 1
	for n < len(line) && isWordByte(line[n]) {
		n++
	}
	word := line[:n]
	switch string(word) {
	case "break", "const", "continue", "else", "for", "func", "if", "import", "interface", "package", "range",
		"return", "struct", "type", "var", "defer":
		return token{keyword, word}
	case "case", "chan", "default", "fallthrough", "go", "goto", "map", "select", "switch":
		return token{unsupported, word}
	}
	return token{operand, word}
}

func scanString(line []byte) token {
	for n := 1; n < len(line); n++ {
		switch line[n] {
		case '\\':
			n++
		case '"':
			return token{operand, line[:n+1]}
		}
	}
	return token{unsupported, line}
}
