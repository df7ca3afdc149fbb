package impl

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"
)

const charactersPerStep = 32

func (c *Context) concatenate(x, y Value) Value {
	c.spend(c.checkedLength(float64(x.num+y.num)) / charactersPerStep)
	t := predeclared[x.typ.Kind]
	if x.typ == typeNameType || y.typ == typeNameType {
		t = typeNameType
	}
	return text(t, x.Text()+y.Text())
}

// Length is LENGTH and BLENGTH.
func (c *Context) Length(x Value) Value {
	if kind := x.Kind(); kind != KindString && kind != KindBinary {
		return Value{}
	}
	c.spend(int(x.num) / charactersPerStep)
	return Int(int64(utf8.RuneCountInString(x.Text())))
}

// span returns the bytes that the characters from and to of x cover.
func (c *Context) span(x, from, to Value) (start, end int, valid bool) {
	first, firstKnown := from.whole()
	last, lastKnown := to.whole()
	if kind := x.Kind(); kind != KindString && kind != KindBinary || !firstKnown || !lastKnown ||
		first < 1 || last < first || last > int64(x.num) {
		return 0, 0, false
	}
	if x.typ.Kind == KindBinary {
		return int(first - 1), int(last), true
	}
	c.spend(int(last) / charactersPerStep)
	position := int64(0)
	for offset := range x.Text() {
		if position++; position == first {
			start = offset
		} else if position > last {
			return start, offset, true
		}
	}
	return start, int(x.num), position == last
}

// Slice is x[from:to] of a string or a binary.
func (c *Context) Slice(x, from, to Value) Value {
	start, end, valid := c.span(x, from, to)
	if !valid {
		return Value{}
	}
	if x.typ == typeNameType {
		return text(typeNameType, x.Text()[start:end])
	}
	return text(predeclared[x.typ.Kind], x.Text()[start:end])
}

// WithSlice returns x as it is after x[from:to] := v.
func (c *Context) WithSlice(x, from, to, v Value) Value {
	if x.isUnusable() || from.isUnusable() || to.isUnusable() || v.Kind() != x.Kind() {
		return Value{}
	}
	start, end, valid := c.span(x, from, to)
	if !valid {
		fail("it assigns to positions %v to %v of %v", from, to, x)
	}
	return c.concatenate(c.concatenate(text(x.typ, x.Text()[:start]), v), text(x.typ, x.Text()[end:]))
}

var numberLiteral = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[+-]?[0-9]+(\.[0-9]*([eE][+-]?[0-9]+)?)?$`)
})

// Number is VALUE: the number that a string spells as a literal.
func (*Context) Number(x Value) Value {
	if x.Kind() != KindString {
		return Value{}
	}
	literal := strings.TrimSpace(x.Text())
	if !numberLiteral().MatchString(literal) {
		return Value{}
	}
	if n, err := strconv.ParseInt(literal, 10, 64); err == nil {
		return Int(n)
	}
	number, _ := strconv.ParseFloat(literal, 64) // out of range, it is infinite
	return finite(number)
}

// Like is x LIKE pattern (12.2.5).
func (c *Context) Like(x, pattern Value) Logical {
	if x.Kind() != KindString || pattern.Kind() != KindString {
		return Unknown
	}
	target, symbols := []rune(x.Text()), []rune(pattern.Text())
	anyCase := x.typ == typeNameType
	// reached[i] tells whether the pattern so far matches the first i
	// characters. Carrying all positions along needs no backtracking.
	reached, next := make([]bool, len(target)+1), make([]bool, len(target)+1)
	reached[0] = true
	for len(symbols) > 0 {
		c.spend(1 + len(target)/charactersPerStep)
		var symbol patternSymbol
		symbol, symbols = nextSymbol(symbols)
		clear(next)
		symbol.advance(target, reached, next, anyCase)
		reached, next = next, reached
	}
	return Certain(reached[len(target)])
}

type patternSymbol struct {
	character        rune
	literal, negated bool
}

func nextSymbol(symbols []rune) (patternSymbol, []rune) {
	var symbol patternSymbol
	if symbols[0] == '!' && len(symbols) > 1 {
		symbol.negated, symbols = true, symbols[1:]
	}
	if symbols[0] == '\\' && len(symbols) > 1 {
		symbol.literal, symbols = true, symbols[1:]
	}
	symbol.character = symbols[0]
	return symbol, symbols[1:]
}

func (s patternSymbol) advance(target []rune, reached, next []bool, anyCase bool) {
	wildcard := s.character
	if s.literal || s.negated {
		wildcard = 0
	}
	running := false
	for i, isReached := range reached {
		running = running || isReached
		atEnd := i == len(target)
		switch wildcard {
		case '*':
			next[i] = running
		case '&':
			next[i] = running && atEnd
		case '$':
			// A word ends before its space or after it, so '$$' and '$ $' both match two.
			if running && (atEnd || target[i] == ' ') {
				next[i], next[min(i+1, len(target))], running = true, true, false
			}
		default:
			if isReached && !atEnd && s.matches(target[i], anyCase) != s.negated {
				next[i+1] = true
			}
		}
	}
}

func (s patternSymbol) matches(r rune, anyCase bool) bool {
	if !s.literal {
		switch s.character {
		case '@':
			return unicode.IsLetter(r)
		case '^':
			return unicode.IsUpper(r)
		case '#':
			return r >= '0' && r <= '9'
		case '?':
			return true
		}
	}
	return r == s.character || anyCase && r == unicode.ToUpper(s.character)
}
