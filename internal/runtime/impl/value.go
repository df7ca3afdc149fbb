package impl

import (
	"math"
	"unsafe"
)

// A Value is any value of EXPRESS. The zero Value is indeterminate. Values are
// immutable and fit three registers; none of the constructors allocates, but
// for Typed. An aggregate read from a generated struct is a view of its slice.
type Value struct {
	typ *Type
	ptr unsafe.Pointer // text, elements or an Object
	num uint64         // a number, a length with layout flags, or a partial value's entity
}

// An aggregate's num holds its length below these flags.
const (
	lengthMask = 1<<48 - 1

	layoutMask    = 3 << 48
	layoutValues  = 0 << 48 // []Value
	layoutObjects = 1 << 48 // []*Object
	layoutNative  = 2 << 48 // the slice of a generated field

	// growable marks a []Value with a header before it; see WithRoom.
	growable = 1 << 50
)

// Int returns an INTEGER.
func Int(n int64) Value { return Value{typ: integerType, num: uint64(n)} }

// Real returns a REAL.
func Real(x float64) Value { return Value{typ: realType, num: math.Float64bits(x)} }

// String returns a STRING.
func String(s string) Value { return Text(stringType, s) }

// Binary returns a BINARY, given one character 0 or 1 for each bit.
func Binary(bits string) Value { return Text(binaryType, bits) }

// Bool returns a BOOLEAN.
func Bool(b bool) Value { return Value{typ: booleanType, num: uint64(Certain(b))} }

// Value returns l as a value, which is a BOOLEAN unless it is UNKNOWN.
func (l Logical) Value() Value {
	if l == Unknown {
		return Value{typ: logicalType, num: uint64(l)}
	}
	return Value{typ: booleanType, num: uint64(l)}
}

// Ref returns a reference to an instance, or ? for nil.
func Ref(o *Object) Value {
	if o == nil {
		return Value{}
	}
	return Value{typ: instanceType, ptr: unsafe.Pointer(o.whole())}
}

// Aggregate returns an aggregate of no particular kind that shares items.
func Aggregate(items []Value) Value { return Boxed(aggregateType, items) }

// Word returns .name., which becomes an enumeration item or a truth value
// when it is stored in an attribute that has one of that name, in any case.
func Word(name string) Value { return Text(wordType, name) }

// Dangling returns a reference to an instance number that is not in use.
func Dangling(id uint64) Value { return Value{typ: danglingType, num: id} }

// Star returns the mark that an exchange file has in place of a derived attribute.
func Star() Value { return Value{typ: starType} }

// Verbatim returns a parameter that is kept as text.
func Verbatim(source string) Value { return Text(verbatimType, source) }

type typedParameter struct {
	name  string
	value Value
}

// Typed returns name(value) as it stands. See [Type.Tag] for a known type.
func Typed(name string, value Value) Value {
	return Value{typ: typedType, ptr: unsafe.Pointer(&typedParameter{name, value.Clone()})}
}

// Text returns a string, binary or enumeration item of the type t.
func Text(t *Type, s string) Value {
	if s == "" {
		return Value{typ: t} // an empty substring may point past its allocation
	}
	return Value{typ: t, ptr: unsafe.Pointer(unsafe.StringData(s)), num: uint64(len(s))}
}

// Boxed returns an aggregate of the type t that shares items.
func Boxed(t *Type, items []Value) Value {
	if len(items) == 0 {
		return Value{typ: t}
	}
	return Value{typ: t, ptr: unsafe.Pointer(&items[0]), num: uint64(len(items))}
}

// ObjectView returns an aggregate of the type t that shares objects.
func ObjectView(t *Type, objects []*Object) Value {
	if len(objects) == 0 {
		return Value{typ: t}
	}
	return Value{typ: t, ptr: unsafe.Pointer(&objects[0]), num: uint64(len(objects)) | layoutObjects}
}

// Kind returns the kind of v.
func (v Value) Kind() Kind {
	if v.typ == nil {
		return KindUnset
	}
	return v.typ.Kind
}

// IsUnset reports whether v is indeterminate.
func (v Value) IsUnset() bool { return v.typ == nil }

// Type returns the type that v was stored as; one with a Name is a defined
// type. It is nil for ?, and says no more than the kind for an instance.
func (v Value) Type() *Type { return v.typ }

// Int returns the number in a value of KindInteger.
func (v Value) Int() int64 { return int64(v.num) }

// Real returns the number in a value of any numeric kind.
func (v Value) Real() float64 {
	if v.typ.Kind == KindInteger {
		return float64(int64(v.num))
	}
	return math.Float64frombits(v.num)
}

// Text returns the characters of a string, the bits of a binary, the name of
// an enumeration item (in lower case) or word, or the source of a verbatim.
func (v Value) Text() string { return unsafe.String((*byte)(v.ptr), int(v.num)) }

// Truth returns the truth value in v; anything else is UNKNOWN.
func (v Value) Truth() Logical {
	if v.Kind().IsLogical() {
		return Logical(v.num)
	}
	return Unknown
}

// Object returns the instance that v refers to, or nil if it is no reference.
func (v Value) Object() *Object {
	if v.typ != instanceType {
		return nil
	}
	return (*Object)(v.ptr)
}

// DanglingID returns the number in a value of KindDangling.
func (v Value) DanglingID() uint64 { return v.num }

// TypedParts returns the name and the content of a value of KindTyped.
func (v Value) TypedParts() (string, Value) {
	parameter := (*typedParameter)(v.ptr)
	return parameter.name, parameter.value
}

// Len returns the number of elements of an aggregate.
func (v Value) Len() int { return int(v.num & lengthMask) }

// At returns an aggregate's element, counted from 0. It must exist.
func (v Value) At(i int) Value {
	if uint(i) >= uint(v.Len()) {
		panic("express: aggregate index out of range")
	}
	switch v.num & layoutMask {
	case layoutValues:
		return *(*Value)(unsafe.Add(v.ptr, uintptr(i)*unsafe.Sizeof(v)))
	case layoutObjects:
		return Value{typ: instanceType, ptr: *(*unsafe.Pointer)(unsafe.Add(v.ptr, uintptr(i)*wordSize))}
	}
	element := v.typ.Element
	if element.storage == storeInterface { // the commonest, and quicker without a call to load
		return element.schema.valueOf(*(*someInterface)(unsafe.Add(v.ptr, uintptr(i)*2*wordSize)))
	}
	return element.load(unsafe.Add(v.ptr, uintptr(i)*element.size(v.typ.Sparse)), v.typ.Sparse)
}

// Values returns the elements of an aggregate in layoutValues.
func (v Value) Values() []Value { return unsafe.Slice((*Value)(v.ptr), v.Len()) }

// Clone returns v with aggregates that share no memory with v's.
func (v Value) Clone() Value {
	if !v.Kind().IsAggregate() {
		return v
	}
	items := make([]Value, v.Len())
	for i := range items {
		items[i] = v.At(i).Clone()
	}
	return Boxed(v.typ, items)
}

// AsInteger returns v as an integer if it is a number without a fraction.
func (v Value) AsInteger() (int64, bool) {
	switch v.Kind() {
	case KindInteger:
		return v.Int(), true
	case KindReal, KindNumber:
		if x := v.Real(); x == math.Trunc(x) && x >= -1<<63 && x < 1<<63 {
			return int64(x), true
		}
	}
	return 0, false
}
