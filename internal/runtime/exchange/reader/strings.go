package reader

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// stringEnd returns the end of the string whose quote is at start, or -1.
func stringEnd(text string, start int) int {
	for at := start + 1; ; {
		quote := strings.IndexByte(text[at:], '\'')
		if quote < 0 {
			return -1
		}
		at += quote
		if mayFollowShift(text, at) {
			decoder := stringDecoder{text: text, at: start + 1, discard: true}
			return decoder.run()
		}
		next := pastBreaks(text, at+1)
		if next == len(text) || text[next] != '\'' {
			return at + 1
		}
		at = next + 1
	}
}

// mayFollowShift reports whether the quote at the given place could be the
// character of a \S\ escape, which only decoding can tell.
func mayFollowShift(text string, quote int) bool {
	before := text[quote-1]
	return isBreak(before) || before == '\\' && (text[quote-2] == 'S' || isBreak(text[quote-2]))
}

// A stringDecoder decodes the escapes of one string (ISO 10303-21, 6.4.3).
type stringDecoder struct {
	text     string
	at       int
	out      []byte
	discard  bool     // only the end is wanted
	charset  *charset // or nil, if the text is discarded
	page     *charmap.Charmap
	departed departures
}

// pages are those of \PA\ to \PI\.
var pages = []*charmap.Charmap{
	charmap.ISO8859_1, charmap.ISO8859_2, charmap.ISO8859_3, charmap.ISO8859_4, charmap.ISO8859_5,
	charmap.ISO8859_6, charmap.ISO8859_7, charmap.ISO8859_8, charmap.ISO8859_9,
}

// take returns the next byte that is no line break, or 0 at the end.
func (d *stringDecoder) take() byte {
	if d.at = pastBreaks(d.text, d.at); d.at == len(d.text) {
		return 0
	}
	d.at++
	return d.text[d.at-1]
}

// takeAll passes the given bytes if they come next.
func (d *stringDecoder) takeAll(wanted string) bool {
	start := d.at
	for i := range len(wanted) {
		if d.take() != wanted[i] {
			d.at = start
			return false
		}
	}
	return true
}

// run decodes up to the closing quote and returns what follows it, or -1.
func (d *stringDecoder) run() int {
	d.page = pages[0]
	for pastBreaks(d.text, d.at) < len(d.text) {
		if d.discard {
			d.out = d.out[:0]
		}
		switch c := d.take(); {
		case c == '\'' && !d.takeAll("'"):
			return d.at
		case c == '\\':
			d.backslash()
		case c >= utf8.RuneSelf:
			d.highBytes(c)
		default:
			if c < ' ' || c == 0x7f {
				d.departed |= controlCharacter
			}
			d.out = append(d.out, c)
		}
	}
	return -1
}

// highBytes decodes a run of bytes outside ASCII.
func (d *stringDecoder) highBytes(first byte) {
	start := len(d.out)
	d.out = append(d.out, first)
	for at := pastBreaks(d.text, d.at); at < len(d.text) && d.text[at] >= utf8.RuneSelf; at = pastBreaks(d.text, d.at) {
		d.out = append(d.out, d.take())
	}
	if !d.discard {
		var departed departures
		d.out, departed = d.charset.decode(d.out, start)
		d.departed |= departed
	}
}

// backslash decodes an escape. What is none stays as it is, as in D:\jobs.
func (d *stringDecoder) backslash() {
	at, length, departed := d.at, len(d.out), d.departed
	if !d.escape() {
		d.at, d.out, d.departed = at, append(d.out[:length], '\\'), departed|strayBackslash
	}
}

func (d *stringDecoder) escape() bool {
	switch d.take() {
	case '\\':
		d.out = append(d.out, '\\')
		return true
	case 'N', 'F': // print directives
		return d.take() == '\\'
	case 'S':
		return d.take() == '\\' && d.shifted(d.take())
	case 'P':
		number := int(d.take() - 'A')
		if number >= len(pages) || d.take() != '\\' {
			return false
		}
		d.page = pages[number]
		return true
	case 'X':
		return d.hexadecimal()
	}
	return false
}

// shifted decodes the character of \S\, which may be a lone quote or backslash.
func (d *stringDecoder) shifted(c byte) bool {
	if c < ' ' || c >= 0x7f {
		return false
	}
	r := d.page.DecodeByte(c | 0x80)
	d.out = utf8.AppendRune(d.out, r)
	// Some exporters double that quote, which shows where the string cannot end.
	if at := d.at; c == '\'' && d.takeAll("'") {
		if endsParameter(d.text, d.at) || d.takeAll("'") || match(d.text, d.at, ";") >= 0 {
			d.at = at
		} else {
			d.departed |= looseEscape
		}
	}
	return r != utf8.RuneError
}

func (d *stringDecoder) hexadecimal() bool {
	digits := 4
	switch {
	case d.takeAll(`\`):
		r := d.codePoint(2)
		d.out = utf8.AppendRune(d.out, r)
		return r >= 0
	case d.takeAll(`4\`):
		digits = 8
	case !d.takeAll(`2\`):
		return false
	}
	start := len(d.out)
	for !d.takeAll(`\X0\`) {
		r := d.codePoint(digits)
		if utf16.IsSurrogate(r) {
			d.departed |= looseEscape // UTF-16, where the standard has \X4\
			if r = utf16.DecodeRune(r, d.codePoint(digits)); r == utf8.RuneError {
				return false
			}
		}
		if !utf8.ValidRune(r) {
			return false
		}
		d.out = utf8.AppendRune(d.out, r)
	}
	if len(d.out) == start {
		d.departed |= looseEscape
	}
	return true
}

// codePoint reads hexadecimal digits. It is negative if they are none.
func (d *stringDecoder) codePoint(digits int) (r rune) {
	for range digits {
		c := d.take()
		digit := hexValue(c)
		if digit < 0 {
			return -1
		}
		if isLower(c) {
			d.departed |= looseEscape
		}
		r = r<<4 | rune(digit)
	}
	return r
}

// A textPool copies strings into shared blocks, so that a model neither keeps
// its file in memory nor pays an allocation for each string.
type textPool struct {
	block strings.Builder
	last  string
}

func (p *textPool) copy(text string) string {
	const largestBlock = 64 << 10
	switch {
	case text == "":
		return ""
	case text == p.last: // as with 'NONE' in every record
		return p.last
	case len(text) > largestBlock/16:
		return strings.Clone(text)
	case len(text) > p.block.Cap()-p.block.Len():
		size := min(2*p.block.Cap()+16*len(text), largestBlock)
		p.block.Reset()
		p.block.Grow(size)
	}
	p.block.WriteString(text)
	p.last = p.block.String()[p.block.Len()-len(text):]
	return p.last
}
