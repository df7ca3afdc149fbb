package reader

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// The parser reads JSON itself because a value means something only with the
// type that the schema expects, and because package json would take a broken
// character for U+FFFD, and a repeated name for the last one, in silence.

// jsonNext moves to the next token and returns its first byte, or 0 at the end.
func (p *parser) jsonNext() byte {
	p.at = pastSpace(p.text, p.at)
	return p.peek()
}

func (p *parser) takeJSON(token byte) bool {
	if p.stopped || p.jsonNext() != token {
		return false
	}
	p.at++
	return true
}

func (p *parser) expectedJSON(wanted string) impl.Value {
	if p.jsonNext() == 0 {
		return p.stop("the instance ends where " + wanted + " belongs")
	}
	return p.stop("expected " + wanted + ", but found " + excerpt(p.text[p.at:]))
}

// series calls read for each element between two brackets, until it returns false.
func (p *parser) series(open, end byte, read func() bool) {
	if !p.takeJSON(open) {
		p.expectedJSON(`"` + string(open) + `"`)
	}
	for !p.stopped && !p.takeJSON(end) && read() {
		if !p.takeJSON(',') && p.jsonNext() != end {
			p.expectedJSON(`"," or "` + string(end) + `"`)
		}
	}
}

// members calls read with the cursor at each value of an object, until it returns false.
func (p *parser) members(read func(key string) bool) {
	p.series('{', '}', func() bool {
		key := p.jsonText()
		if !p.takeJSON(':') {
			p.expectedJSON(`":"`)
		}
		return !p.stopped && read(key)
	})
}

// skipJSON passes a value.
func (p *parser) skipJSON(depth int) {
	skip := func() bool {
		p.skipJSON(depth + 1)
		return true
	}
	switch first := p.jsonNext(); {
	case depth > 2*exchange.MaxNesting+4:
		p.tooDeep()
	case first == '{':
		p.members(func(string) bool { return skip() })
	case first == '[':
		p.series('[', ']', skip)
	case first == '"':
		p.jsonText()
	case p.jsonWord() == "":
		p.expectedJSON("a value")
	}
}

// jsonWord passes a number, true, false or null, or anything like one.
func (p *parser) jsonWord() string {
	start := p.at
	for c := p.peek(); inName[c] || c == '-' || c == '+' || c == '.'; c = p.peek() {
		p.at++
	}
	return p.text[start:p.at]
}

// jsonNumber reads a whole number that is not negative. It may be in quotes,
// which is how JavaScript keeps all its digits.
func (p *parser) jsonNumber(what string) uint64 {
	read := p.jsonWord
	if p.jsonNext() == '"' {
		read = p.jsonText
	}
	start := p.at
	n, err := strconv.ParseUint(strings.TrimSuffix(read(), ".0"), 10, 64)
	if err != nil {
		p.stop(what + " must be a whole number below 2^64, but is " + excerpt(p.text[start:]))
		return 0
	}
	return n
}

// jsonText reads a string, which may be part of the file.
func (p *parser) jsonText() string {
	if p.stopped || p.jsonNext() != '"' {
		p.expectedJSON("a string in double quotes")
		return ""
	}
	start, plain := p.at+1, p.at+1
	for plain < len(p.text) && isPlainJSON[p.text[plain]] {
		plain++
	}
	if plain < len(p.text) && p.text[plain] == '"' {
		p.at = plain + 1
		return p.text[start:plain]
	}
	end, closed := jsonStringEnd(p.text, p.at)
	if !closed {
		p.stop("the string " + excerpt(p.text[start:]) + " has no closing quote")
		return ""
	}
	p.at = end
	return p.unescape(p.text[start : end-1])
}

var isPlainJSON = byteSet(func(c byte) bool { return c >= ' ' && c < 0x7f && c != '"' && c != '\\' })

func (p *parser) unescape(text string) string {
	out := p.decoded[:0]
	for at := 0; at < len(text); {
		switch start := len(out); {
		case text[at] >= utf8.RuneSelf:
			for ; at < len(text) && text[at] >= utf8.RuneSelf; at++ {
				out = append(out, text[at])
			}
			var departed departures
			out, departed = p.charset.decode(out, start)
			p.departed |= departed
		case text[at] != '\\':
			out, at = append(out, text[at]), at+1
		default:
			r, length := jsonEscape(text[at:])
			if length == 0 {
				p.stop(excerpt(text[at:]) + ` is no escape of JSON, which writes a backslash as \\`)
				return ""
			}
			out, at = utf8.AppendRune(out, r), at+length
		}
	}
	p.decoded = out
	return string(out)
}

// jsonEscape decodes the escape at the start of text. The length is 0 if there is none.
func jsonEscape(text string) (r rune, length int) {
	unit := func(text string) rune {
		if len(text) >= 6 && strings.HasPrefix(text, `\u`) {
			if n, err := strconv.ParseUint(text[2:6], 16, 16); err == nil {
				return rune(n)
			}
		}
		return -1
	}
	if i := strings.IndexByte(`"\/bfnrt`, text[min(1, len(text)-1)]); i >= 0 && len(text) > 1 {
		return rune("\"\\/\b\f\n\r\t"[i]), 2
	}
	if r = unit(text); r >= 0 && !utf16.IsSurrogate(r) {
		return r, 6
	} else if r >= 0 {
		if r = utf16.DecodeRune(r, unit(text[6:])); r != utf8.RuneError {
			return r, 12
		}
	}
	return 0, 0
}

// jsonValue reads a value that should be of type t, if that is not nil.
func (p *parser) jsonValue(t *impl.Type, depth int) impl.Value {
	switch p.jsonNext() {
	case '"':
		return p.jsonString(t)
	case '[':
		return p.jsonArray(t, depth+1)
	case '{':
		return p.jsonObject(t, depth)
	}
	start := p.at
	switch word := p.jsonWord(); {
	case word == "":
		return p.expectedJSON("a value")
	case word == "null":
		return impl.Value{}
	case word == "true" || word == "false":
		if t != nil && t.Kind.IsLogical() {
			return impl.Bool(word == "true")
		}
		return impl.Word(strings.ToUpper(word[:1]))
	case word == "-0" && t != nil && t.Kind == impl.KindReal: // as jq writes -0.0
		return impl.Real(math.Copysign(0, -1))
	}
	end := p.at
	p.at = start
	if v := p.number(t); p.at == end {
		return v
	}
	p.at = end
	return p.fail(excerpt(p.text[start:end]) + " is not a value")
}

func (p *parser) jsonString(t *impl.Type) impl.Value {
	text := p.jsonText()
	switch {
	case p.stopped:
		return impl.Unread()
	case len(text) > p.stringLimit && (t == nil || t.Kind != impl.KindBinary || len(text)/4 > p.stringLimit):
		return p.tooLong("string", len(text))
	case t == nil:
	case t.Kind == impl.KindGeneric && p.slot != nil && p.slot.Original.Entity.Omitted && isName(text) && text == strings.ToLower(text):
		p.departed |= untypedString
	case t.Kind == impl.KindEnumeration && isName(text):
		return p.keptWord(strings.ToUpper(text))
	case t.Kind.IsLogical() && strings.EqualFold(text, "unknown"):
		return impl.Word("U")
	case t.Kind == impl.KindBinary && strings.Trim(text, "01") == "":
		return impl.Binary(p.texts.copy(text))
	}
	return impl.String(p.texts.copy(text))
}

func (p *parser) jsonArray(t *impl.Type, depth int) impl.Value {
	if depth > exchange.MaxNesting {
		return p.tooDeep()
	}
	if t != nil {
		t = t.Element
	}
	base := len(p.values)
	p.series('[', ']', func() bool {
		v := p.jsonValue(t, depth)
		p.values = append(p.values, v)
		return true
	})
	if p.stopped {
		p.values = append(p.values, impl.Unread()) // for the rest
	}
	return p.closeList(base)
}

// jsonObject reads {"ref":12}, {"raw":".A."} or {"type":"label","value":"a"}.
func (p *parser) jsonObject(t *impl.Type, depth int) impl.Value {
	if depth > exchange.MaxNesting {
		return p.tooDeep()
	}
	start, v := p.at, impl.Unread()
	var name string
	var keys []string
	early := 0 // where a value stands before its type
	p.members(func(key string) bool {
		switch keys = append(keys, key); {
		case key == "ref":
			if id := p.jsonNumber(`"ref"`); !p.stopped {
				v = p.instanceNumbered(id)
			}
		case key == "raw":
			v = p.jsonRaw(p.jsonText(), t, depth)
		case key == "type":
			name = p.jsonText()
		case key == "value" && name != "":
			v = p.jsonTyped(name, t, depth+1)
		default:
			early = p.at
			p.skipJSON(depth)
		}
		return true
	})
	switch shape := strings.Join(keys, " "); {
	case p.stopped:
	case shape == "ref" || shape == "raw" || shape == "type value" && name != "":
		return v
	case shape == "value type":
		end := p.at
		p.at = early
		v = p.jsonTyped(name, t, depth+1)
		p.at = end
		return v
	}
	return p.fail(excerpt(p.text[start:p.at]) + ` is not a value: an object must be {"ref":12} or {"type":"name","value":...}`)
}

func (p *parser) jsonTyped(name string, t *impl.Type, depth int) impl.Value {
	switch {
	case depth > exchange.MaxNesting:
		return p.tooDeep()
	case !isKeyword(name):
		return p.stop(excerpt(name) + " is not the name of a type")
	}
	named := p.names.definedType(name, t)
	return p.label(name, named, p.jsonValue(named, depth), t)
}

// jsonRaw reads one parameter in the syntax of Part 21.
func (p *parser) jsonRaw(text string, t *impl.Type, depth int) impl.Value {
	if p.stopped {
		return impl.Unread()
	}
	if id, err := strconv.ParseUint(text[min(1, len(text)):], 10, 64); err == nil && (text[0] == '#' || text[0] == '@') {
		// Version 1 has such names, but not the REFERENCE section that explains them.
		if name := (exchange.Occurrence{Sigil: text[0], ID: id}); !p.index.elsewhere[name] && (text[0] == '@' || p.index.find(id) == nil) {
			p.departed, p.highest = p.departed|noAddress, max(p.highest, id)
			return impl.Unavailable(name.String())
		}
	}
	outer, decoded := p.cursor, p.charset
	p.cursor, p.charset = cursor{text: text}, newCharset(text, nil)
	p.next()
	v := p.value(t, depth)
	whole := p.next() == 0
	if p.cursor, p.charset = outer, decoded; !whole || v.IsUnread() {
		return p.fail(fmt.Sprintf(`the "raw" value %s is not one parameter of Part 21`, excerpt(text)))
	}
	return v
}
