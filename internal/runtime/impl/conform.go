package impl

import (
	"math"
	"strings"
	"unsafe"
)

// ConformScalar converts v to the simple or enumeration type t, if no
// information is lost and the value is in the domain of t's kind.
func (t *Type) ConformScalar(v Value) (Value, bool) {
	kind := v.Kind()
	switch t.Kind {
	case KindReal, KindNumber:
		if kind == KindInteger && t.Kind == KindNumber {
			return t.integerOf(v), true
		}
		if kind == KindInteger {
			x := float64(v.Int())
			return Value{typ: t, num: math.Float64bits(x)}, x < 1<<63 && int64(x) == v.Int()
		}
		return Value{typ: t, num: v.num}, kind.IsNumeric()
	case KindInteger:
		n, isWhole := v.AsInteger()
		return Value{typ: t, num: uint64(n)}, isWhole
	case KindBoolean, KindLogical:
		truth := v.Truth()
		if kind == KindWord {
			truth = truthOfWord(v.Text())
		} else if !kind.IsLogical() {
			return v, false
		}
		return Value{typ: t, num: uint64(truth)}, truth != 0 && (truth != Unknown || t.Kind == KindLogical)
	case KindEnumeration:
		if kind == KindWord || kind == KindEnumeration {
			if i := t.ItemIndex(v.Text()); i >= 0 {
				return Text(t, t.Items[i]), true
			}
		}
		return v, false
	}
	return Value{typ: t, ptr: v.ptr, num: v.num}, kind == t.Kind
}

func truthOfWord(word string) Logical {
	switch word {
	case "T", "t":
		return True
	case "F", "f":
		return False
	case "U", "u":
		return Unknown
	}
	return 0
}

// ItemIndex returns the place of an item in an enumeration, in any letter case, or -1.
func (t *Type) ItemIndex(name string) int {
	for i, item := range t.Items {
		if len(item) == len(name) && strings.EqualFold(item, name) {
			return i
		}
	}
	return -1
}

// conform returns v as loading it from a generated field of type t would,
// in memory of its own. What does not fit stays as it is.
func (t *Type) conform(v Value, arena *Arena) Value {
	kind := v.Kind()
	switch {
	case kind == KindUnset || kind == KindEntity:
		return Value{typ: v.typ, ptr: v.ptr}
	case kind.IsAggregate():
		if !t.Kind.IsAggregate() {
			t = v.typ
		}
		if packed, fits := t.pack(v, arena); fits {
			return packed
		}
		items := arena.makeValues(v.Len())
		for i := range items {
			items[i] = t.Element.conform(v.At(i), arena)
		}
		return Boxed(t, items)
	case t.storage >= storeInt && t.storage <= storeItem:
		if converted, fits := t.ConformScalar(v); fits {
			return converted
		}
	}
	return v
}

// pack returns an aggregate of type t in one word for each element, if those are
// all instances, or all numbers of the declared type. Most aggregates are.
func (t *Type) pack(v Value, arena *Arena) (Value, bool) {
	count, element := v.Len(), t.Element
	if count == 0 {
		return v, false
	}
	if v.At(0).typ == instanceType {
		objects := unsafe.Slice((**Object)(arena.allocate(storePointer, count)), count)
		for i := range objects {
			if objects[i] = v.At(i).Object(); objects[i] == nil {
				return v, false
			}
		}
		return ObjectView(t, objects), true
	}
	if t.Sparse || element.storage != storeFloat && element.storage != storeInt {
		return v, false
	}
	numbers := unsafe.Slice((*uint64)(arena.allocate(element.storage, count)), count)
	for i := range numbers {
		number := element.conform(v.At(i), arena)
		if number.typ != element {
			return v, false
		}
		numbers[i] = number.num
	}
	return Value{typ: t, ptr: unsafe.Pointer(&numbers[0]), num: uint64(count) | layoutNative}, true
}

// Tag returns v as a value of the defined type t, which is what a select must
// be given. If v is not of t's kind, the result is of KindTyped.
func (t *Type) Tag(v Value, arena *Arena) Value {
	if tagged := t.conform(v, arena); tagged.typ != nil && tagged.typ.Declared() == t {
		return tagged
	}
	return Typed(strings.ToUpper(t.Name), v)
}
