package express

import (
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Value is what [Model.Get] returns and [Model.Set] takes. The zero Value is
// the indeterminate value, which EXPRESS writes ? and an exchange file $.
// A Value never changes. An accessor for another kind returns its zero value.
type Value struct {
	kind     ValueKind
	truth    Logical
	integer  int64
	real     float64
	text     string
	typeName string
	instance Instance
	elements []Value
	raw      impl.Value
}

// ValueKind says which accessor of a [Value] applies.
type ValueKind string

// The kinds of value.
const (
	ValueUnset       ValueKind = ""
	ValueInteger     ValueKind = "integer"
	ValueReal        ValueKind = "real" // a NUMBER is one of these two
	ValueString      ValueKind = "string"
	ValueBinary      ValueKind = "binary"
	ValueLogical     ValueKind = "logical" // also a BOOLEAN
	ValueEnumeration ValueKind = "enumeration"
	ValueInstance    ValueKind = "instance"
	ValueAggregate   ValueKind = "aggregate"
	// ValueRaw is a parameter of an exchange file that means nothing in the
	// schema, such as a dangling reference. It can be printed and set again.
	ValueRaw ValueKind = "raw"
)

// IntValue returns an INTEGER.
func IntValue(n int64) Value { return Value{kind: ValueInteger, integer: n, real: float64(n)} }

// RealValue returns a REAL.
func RealValue(x float64) Value { return Value{kind: ValueReal, real: x} }

// StringValue returns a STRING.
func StringValue(s string) Value { return Value{kind: ValueString, text: s} }

// BinaryValue returns a BINARY.
func BinaryValue(bits Binary) Value { return Value{kind: ValueBinary, text: string(bits)} }

// LogicalValue returns a LOGICAL, or a BOOLEAN for [True] and [False]. For
// anything but the three truth values it returns the zero Value.
func LogicalValue(l Logical) Value {
	if l < False || l > True {
		return Value{}
	}
	return Value{kind: ValueLogical, truth: l}
}

// EnumerationValue returns the enumeration item with that name, in any letter case.
func EnumerationValue(item string) Value {
	return Value{kind: ValueEnumeration, text: strings.ToLower(item)}
}

// InstanceValue returns a reference to an instance, or the zero Value for nil.
func InstanceValue(x Instance) Value {
	if x == nil {
		return Value{}
	}
	return Value{kind: ValueInstance, instance: x}
}

// AggregateValue returns an aggregate, which takes the kind of the attribute
// that it is stored in.
func AggregateValue(elements ...Value) Value {
	return Value{kind: ValueAggregate, elements: slices.Clone(elements)}
}

// WithType returns v as a value of the named defined type. A select needs that
// for all but instances, to know which of its members the value is.
func (v Value) WithType(name string) Value {
	v.typeName = name
	return v
}

// Kind returns the kind of v.
func (v Value) Kind() ValueKind { return v.kind }

// Type returns the name of the defined type of v, or "" if it has none.
func (v Value) Type() string { return v.typeName }

// Int returns the number in a [ValueInteger].
func (v Value) Int() int64 { return v.integer }

// Real returns the number in a [ValueReal] or a [ValueInteger].
func (v Value) Real() float64 { return v.real }

// Text returns the characters of a [ValueString], the bits of a [ValueBinary],
// or the item of a [ValueEnumeration] in lower case.
func (v Value) Text() string { return v.text }

// Logical returns the truth value in a [ValueLogical].
func (v Value) Logical() Logical { return v.truth }

// Instance returns the instance that a [ValueInstance] refers to.
func (v Value) Instance() Instance { return v.instance }

// Elements returns a copy of the elements of a [ValueAggregate].
func (v Value) Elements() []Value { return slices.Clone(v.elements) }

// String describes v for display. Long strings are cut short.
func (v Value) String() string {
	switch v.kind {
	case ValueInstance:
		if id := ID(v.instance); id != 0 {
			return "#" + strconv.FormatUint(id, 10)
		}
		return "an instance in no model"
	case ValueAggregate:
		parts := make([]string, len(v.elements))
		for i, element := range v.elements {
			parts[i] = element.String()
		}
		return "(" + strings.Join(parts, ", ") + ")"
	}
	return v.scalar().String()
}

// scalar converts anything but an instance or an aggregate, without its type.
func (v Value) scalar() impl.Value {
	switch v.kind {
	case ValueInteger:
		return impl.Int(v.integer)
	case ValueReal:
		return impl.Real(v.real)
	case ValueString:
		return impl.String(v.text)
	case ValueBinary:
		return impl.Binary(v.text)
	case ValueLogical:
		return impl.Logical(v.truth).Value()
	case ValueEnumeration:
		return impl.Word(v.text)
	}
	return v.raw
}
