package writer

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// value writes v for an attribute or element of type t, which may be nil.
func (e *jsonEncoder) value(v impl.Value, t *impl.Type, depth int) {
	switch kind := v.Kind(); {
	case e.err != nil:
	case depth > impl.MaxNesting:
		e.err = fmt.Errorf("a value nests more than %d deep", impl.MaxNesting)
	case kind == impl.KindUnset || v.IsUnread():
		e.text("null")
	case kind == impl.KindEntity:
		e.reference(e.number(v.Object()))
	case kind == impl.KindDangling:
		e.reference(v.DanglingID())
	case kind == impl.KindTyped:
		name, content := v.TypedParts()
		e.typed(name, content, e.typeNamed(name), depth)
	case v.Type().Name != "" && (t == nil || t.Kind == impl.KindSelect || t.Kind == impl.KindGeneric):
		e.typed(v.Type().Name, v, v.Type(), depth)
	case kind.IsAggregate():
		if t != nil {
			t = t.Element
		}
		e.text("[")
		for i := range v.Len() {
			e.separate()
			e.value(v.At(i), t, depth+1)
		}
		e.text("]")
	case wouldMislead(v, t):
		e.raw(v)
	default:
		e.simple(v)
	}
}

// typeNamed returns the defined type that a reader will expect under a name, or nil.
func (e *jsonEncoder) typeNamed(name string) *impl.Type {
	for _, t := range e.schema.Named(name) {
		if t.Entity == nil {
			return t
		}
	}
	return nil
}

// wouldMislead reports whether v is written as a JSON string, which only the
// type t explains, and t would explain it as something else.
func wouldMislead(v impl.Value, t *impl.Type) bool {
	expected := impl.KindString
	if t != nil && (t.Kind == impl.KindBinary || t.Kind == impl.KindEnumeration || t.Kind.IsLogical()) {
		expected = t.Kind
	}
	switch kind := v.Kind(); {
	case kind == impl.KindString || kind == impl.KindBinary || kind == impl.KindEnumeration:
		return kind != expected
	case kind.IsLogical():
		return v.Truth() == impl.Unknown && !expected.IsLogical()
	}
	return false
}

// raw writes a parameter in the syntax of Part 21.
func (e *jsonEncoder) raw(v impl.Value) {
	var part21 encoder
	if v.Kind().IsRaw() {
		part21.raw(v, 0)
	} else {
		part21.simple(v)
	}
	if part21.err != nil {
		e.err = part21.err
	}
	e.text(`{"raw":`)
	e.string(string(part21.out))
	e.text("}")
}

// JSONScalar returns a value that is no instance and no aggregate, without its type.
func JSONScalar(v impl.Value) ([]byte, error) {
	var e jsonEncoder
	switch {
	case v.IsUnset() || v.IsUnread():
		e.text("null")
	case v.Kind() == impl.KindDangling:
		e.reference(v.DanglingID())
	default:
		e.simple(v)
	}
	return e.out, e.err
}

func (e *jsonEncoder) reference(id uint64) {
	e.text(`{"ref":`)
	e.out = append(strconv.AppendUint(e.out, id, 10), '}')
}

func (e *jsonEncoder) typed(name string, v impl.Value, t *impl.Type, depth int) {
	e.text(`{"type":`)
	e.string(e.lower(name))
	e.text(`,"value":`)
	e.value(v, t, depth+1)
	e.text("}")
}

var truths = map[impl.Logical]string{impl.False: "false", impl.Unknown: `"unknown"`, impl.True: "true"}

func (e *jsonEncoder) simple(v impl.Value) {
	switch kind := v.Kind(); {
	case kind == impl.KindInteger:
		e.out = strconv.AppendInt(e.out, v.Int(), 10)
	case kind.IsNumeric():
		e.real(v.Real())
	case kind.IsLogical():
		e.text(truths[v.Truth()])
	case kind == impl.KindString || kind == impl.KindBinary || kind == impl.KindEnumeration:
		e.string(v.Text())
	default:
		e.raw(v)
	}
}

// real keeps a point or an exponent, so that a typed language reads a real.
func (e *jsonEncoder) real(x float64) {
	switch size := math.Abs(x); {
	case math.IsNaN(x) || math.IsInf(x, 0):
		e.err = fmt.Errorf("%v is not a number that JSON can hold", x)
	case size >= 1e15 || size < 1e-6 && x != 0:
		e.out = strconv.AppendFloat(e.out, x, 'e', -1, 64)
	case x == math.Trunc(x):
		e.out = strconv.AppendFloat(e.out, x, 'f', 1, 64)
	default:
		e.out = strconv.AppendFloat(e.out, x, 'f', -1, 64)
	}
}

// string also escapes what some languages take for the end of a line.
func (e *jsonEncoder) string(s string) {
	if !utf8.ValidString(s) {
		e.err = errors.New("a string is not valid UTF-8")
	}
	e.text(`"`)
	start := 0
	for i, r := range s {
		if r >= ' ' && r != '"' && r != '\\' && r != '\u0085' && r != '\u2028' && r != '\u2029' {
			continue
		}
		e.text(s[start:i])
		if start = i + utf8.RuneLen(r); r == '"' || r == '\\' {
			e.out = append(e.out, '\\', byte(r))
		} else {
			e.out = fmt.Appendf(e.out, `\u%04x`, r)
		}
	}
	e.text(s[start:])
	e.text(`"`)
}
