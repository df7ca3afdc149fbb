package parser

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/expressc/expressc/internal/support/nested"
	"github.com/expressc/expressc/internal/support/sourcetext"
)

// scanner cuts text into tokens. It never fails: what is no token becomes a
// tokIllegal, which the parser reports when it gets there.
type scanner struct {
	text string
	at   int
	// onRemark, if set, is told the bounds of each remark.
	onRemark func(start, end int)
}

var wordBytes = func() (table [256]bool) {
	for c := range byte(utf8.RuneSelf) {
		table[c] = isLetter(c) || isDigit(c) || c == '_'
	}
	return table
}()

func isLetter(c byte) bool { return 'a' <= c|caseBit && c|caseBit <= 'z' }

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// controlZ ends a DOS file, and so stands between two that were joined.
const controlZ = 0x1a

func (s *scanner) next() token {
	s.skipBlanks()
	start := s.at
	k := s.scan()
	return token{start: int32(start), end: int32(s.at), kind: k}
}

// peek returns the byte at a distance from the current one, or 0 past the end.
func (s *scanner) peek(distance int) byte {
	if s.at+distance < len(s.text) {
		return s.text[s.at+distance]
	}
	return 0
}

func (s *scanner) skipBlanks() {
	text := s.text
	for {
		at := s.at
		for at < len(text) && (text[at] == ' ' || '\t' <= text[at] && text[at] <= '\r' || text[at] == controlZ) {
			at++
		}
		s.at = at
		switch c := s.peek(0); {
		case c == '-' && s.peek(1) == '-':
			s.skipRemark(s.lineEnd())
		case c == '(' && s.peek(1) == '*':
			length, closed := nested.CommentLength(text[at:])
			if !closed {
				return
			}
			s.skipRemark(at + length)
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(text[at:])
			if !sourcetext.IsBlank(r) {
				return
			}
			s.at += size
		default:
			return
		}
	}
}

func (s *scanner) skipRemark(end int) {
	if s.onRemark != nil {
		s.onRemark(s.at, end)
	}
	s.at = end
}

func (s *scanner) lineEnd() int {
	if length := strings.IndexByte(s.text[s.at:], '\n'); length >= 0 {
		return s.at + length
	}
	return len(s.text)
}

func (s *scanner) scan() kind {
	if s.at == len(s.text) {
		return tokEOF
	}
	switch c := s.text[s.at]; {
	case isLetter(c):
		return s.word()
	case isDigit(c):
		return s.number()
	case c == '\'':
		return s.simpleString()
	case c == '"':
		return s.encodedString()
	case c == '%':
		return s.binary()
	default:
		return s.symbol(c)
	}
}

func (s *scanner) skipWordBytes() {
	text, at := s.text, s.at
	for at < len(text) && wordBytes[text[at]] {
		at++
	}
	s.at = at
}

func (s *scanner) word() kind {
	start := s.at
	s.skipWordBytes()
	if s.peek(0) >= utf8.RuneSelf && s.skipForeignWord() {
		return tokIllegal
	}
	return wordKind(s.text[start:s.at])
}

// skipForeignWord passes the rest of a word in any script, and reports whether there was any.
func (s *scanner) skipForeignWord() bool {
	rest := strings.TrimLeftFunc(s.text[s.at:], func(c rune) bool {
		return c == '_' || c == '\u00AD' || unicode.In(c, unicode.Letter, unicode.Digit, unicode.Mark)
	})
	start := s.at
	s.at = len(s.text) - len(rest)
	return s.at > start
}

func (s *scanner) skipDigits() {
	for isDigit(s.peek(0)) {
		s.at++
	}
}

func (s *scanner) number() kind {
	s.skipDigits()
	if s.peek(0) != '.' {
		if s.skipExponent() {
			return tokIllegal
		}
		return tokInteger
	}
	s.at++
	s.skipDigits()
	s.skipExponent()
	return tokReal
}

func (s *scanner) skipExponent() bool {
	length := 1
	if sign := s.peek(1); sign == '+' || sign == '-' {
		length++
	}
	if s.peek(0)|caseBit != 'e' || !isDigit(s.peek(length)) {
		return false
	}
	s.at += length
	s.skipDigits()
	return true
}

func (s *scanner) simpleString() kind {
	end := s.at
	if s.opensTwice() {
		end++
	}
	for {
		length := strings.IndexByte(s.text[end+1:], '\'')
		if length < 0 {
			break
		}
		end += length + 2
		if end < len(s.text) && s.text[end] == '\'' {
			continue
		}
		if runsAway(s.text[s.at:end], s.text[end:]) {
			break
		}
		s.at = end
		return tokString
	}
	s.at = s.lineEnd()
	return tokIllegal
}

// opensTwice reports whether the opening quote of a string is doubled. Read as
// an empty string it would run into a name, which is never valid.
func (s *scanner) opensTwice() bool {
	if s.peek(1) != '\'' || !isLetter(s.peek(2)) {
		return false
	}
	word := scanner{text: s.text, at: s.at + 2}
	if word.word().isKeyword() {
		return false
	}
	stop := strings.IndexAny(s.text[word.at:], "'\n")
	return stop >= 0 && s.text[word.at+stop] == '\''
}

// runsAway reports whether a string has lost its closing quote: it goes on past
// its line, and runs into a name or takes in the end of a declaration. Without
// this, all later strings would be read inside out.
func runsAway(literal, rest string) bool {
	_, laterLines, multiline := strings.Cut(literal, "\n")
	if !multiline {
		return false
	}
	next := scanner{text: rest}
	if next.skipWordBytes(); next.at > 0 && wordKind(rest[:next.at]) == tokName {
		return true
	}
	if after := strings.TrimLeft(rest, " \t\n"); after != "" && strings.IndexByte(";,+)]", after[0]) >= 0 {
		return false
	}
	upper := strings.ToUpper(laterLines)
	for _, closer := range []kind{kwEndEntity, kwEndType, kwEndFunction, kwEndProcedure, kwEndRule, kwEndConstant} {
		if strings.Contains(upper, spellings[closer]+";") {
			return true
		}
	}
	return false
}

func (s *scanner) encodedString() kind {
	s.at++
	length := strings.IndexAny(s.text[s.at:], "\"\n")
	if length < 0 || s.text[s.at+length] == '\n' {
		s.at = s.lineEnd()
		return tokIllegal
	}
	s.at += length + 1
	return tokEncodedString
}

func (s *scanner) binary() kind {
	s.at++
	start := s.at
	s.skipDigits()
	if bits := s.text[start:s.at]; bits == "" || strings.Trim(bits, "01") != "" {
		return tokIllegal
	}
	return tokBinary
}

// symbolsByFirstByte lists the symbols that start with each byte, longest first.
var symbolsByFirstByte = func() (table [256][]kind) {
	for length := len(":<>:"); length > 0; length-- {
		for k := firstSymbol; k < firstKeyword; k++ {
			if spelling := spellings[k]; len(spelling) == length {
				table[spelling[0]] = append(table[spelling[0]], k)
			}
		}
	}
	return table
}()

func (s *scanner) symbol(first byte) kind {
	if first == '(' && s.peek(1) == '*' { // skipBlanks found no end to this remark
		s.at = len(s.text)
		return tokIllegal
	}
	for _, k := range symbolsByFirstByte[first] {
		if spelling := spellings[k]; len(spelling) == 1 || strings.HasPrefix(s.text[s.at:], spelling) {
			s.at += len(spelling)
			return k
		}
	}
	if !s.skipForeignWord() {
		_, size := utf8.DecodeRuneInString(s.text[s.at:])
		s.at += size
	}
	return tokIllegal
}
