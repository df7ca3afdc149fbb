package jsonlines

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// value writes v for an attribute or element of type t, which may be nil.
func (e *encoder) value(v impl.Value, t *impl.Type, depth int) {
	switch kind := v.Kind(); {
	case e.err != nil:
	case depth > impl.MaxNesting:
		e.err = fmt.Errorf("a value nests more than %d deep", impl.MaxNesting)
	case kind == impl.KindUnset || v.IsUnread():
		e.text("null")
	case kind == impl.KindEntity:
		e.reference(v.Object().ID())
	case kind == impl.KindDangling:
		e.reference(v.DanglingID())
	case kind == impl.KindTyped:
		name, content := v.TypedParts()
		e.typed(name, content, nil, depth)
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
	default:
		e.simple(v)
	}
}

func (e *encoder) reference(id uint64) {
	e.text(`{"ref":`)
	e.out = append(strconv.AppendUint(e.out, id, 10), '}')
}

func (e *encoder) typed(name string, v impl.Value, t *impl.Type, depth int) {
	e.text(`{"type":`)
	e.string(e.lower(name))
	e.text(`,"value":`)
	e.value(v, t, depth+1)
	e.text("}")
}

var truths = map[impl.Logical]string{impl.False: "false", impl.Unknown: `"unknown"`, impl.True: "true"}

func (e *encoder) simple(v impl.Value) {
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
		source := v.String()
		if v.IsUnavailable() {
			source = v.Text()
		}
		e.text(`{"raw":`)
		e.string(source)
		e.text("}")
	}
}

// real keeps a point or an exponent, so that a typed language reads a real.
func (e *encoder) real(x float64) {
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
func (e *encoder) string(s string) {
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
