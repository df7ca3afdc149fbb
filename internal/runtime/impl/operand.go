package impl

import "unsafe"

// What the evaluator needs in order to take values apart and to build them
// without copying. Each method says what it assumes, and checks nothing.

// Predeclared returns the type of a simple or aggregate kind that has no name and no bounds.
func Predeclared(kind Kind) *Type { return predeclared[kind] }

// TypeNameType returns the type of the strings of TYPEOF and ROLESOF, which match in any letter case.
func TypeNameType() *Type { return typeNameType }

// Empty returns the value of the type t that has no content, such as an aggregate with no elements.
func Empty(t *Type) Value { return Value{typ: t} }

// WithType returns v as a value of the type t, which must hold its content in the same way.
func (v Value) WithType(t *Type) Value { return Value{t, v.ptr, v.num} }

// IsUnusable reports whether v is ? or stands for it.
func (v Value) IsUnusable() bool { return v.typ == nil || v.typ.Kind.IsRaw() }

// IsInstance reports whether v refers to an instance, or to a part of one.
func (v Value) IsInstance() bool { return v.typ == instanceType }

// Partial returns the part of the instance v that an entity declares.
func (v Value) Partial(entity TypeID) Value { return Value{v.typ, v.ptr, uint64(entity)} }

// PartOf returns the entity that Partial gave the instance v, or 0 for a whole one.
func (v Value) PartOf() TypeID { return TypeID(v.num) }

// An Address tells where a value's instance, text or elements lie, and keeps them there.
type Address struct{ pointer unsafe.Pointer }

// Address returns where v's content lies.
func (v Value) Address() Address { return Address{v.ptr} }

// Word returns a number that is the same for values that are ==, without a look at their content.
func (v Value) Word() uint64 { return uint64(uintptr(v.ptr)) + v.num }

// HoldsValues reports whether [Value.Values] can give the elements of the aggregate v.
func (v Value) HoldsValues() bool { return v.num&layoutMask == layoutValues }

// HoldsObjects reports whether [Value.Objects] can give the elements of the aggregate v.
func (v Value) HoldsObjects() bool { return v.num&layoutMask == layoutObjects }

// HoldsFields reports whether the aggregate v is a view of a generated field, which only its own type can read.
func (v Value) HoldsFields() bool { return v.num&layoutMask == layoutNative }

// Objects returns the elements of an aggregate that [ObjectView] made.
func (v Value) Objects() []*Object { return unsafe.Slice((**Object)(v.ptr), v.Len()) }

// Reals returns the elements of the aggregate v if they are reals that lie side by side, and otherwise nil.
func (v Value) Reals() []float64 {
	if !v.HoldsFields() || v.typ.Sparse || v.typ.Element.Kind != KindReal {
		return nil
	}
	return unsafe.Slice((*float64)(v.ptr), v.Len())
}

// Prefix returns the first count elements of the aggregate v.
func (v Value) Prefix(count int) Value {
	v.num = v.num&^lengthMask | uint64(count)
	return v
}

// LowIndex returns the index of the first element of the aggregate v.
func (v Value) LowIndex() int64 {
	if v.typ.Kind == KindArray && v.typ.Low.Known {
		return v.typ.Low.Value
	}
	return 1
}

// InCells copies the aggregate v to cells, which are ?. The first becomes a header
// that counts those in use. The one value whose length equals that count may
// claim the next cell: no other value can see it.
func (v Value) InCells(cells []Value) Value {
	length := v.Len()
	cells[0].num = uint64(len(cells)-1)<<32 | uint64(length)
	if v.HoldsValues() {
		copy(cells[1:], v.Values())
	} else {
		for i := range length {
			cells[1+i] = v.At(i)
		}
	}
	return Value{typ: v.typ, ptr: unsafe.Pointer(&cells[1]), num: uint64(length) | growable}
}

func (v Value) header() *Value { return (*Value)(unsafe.Add(v.ptr, -int(unsafe.Sizeof(v)))) }

// HasRoom reports whether more elements can be pushed onto the aggregate v.
func (v Value) HasRoom(more int) bool {
	if v.num&growable == 0 {
		return false
	}
	counts := v.header().num
	return int(uint32(counts)) == v.Len() && v.Len()+more <= int(counts>>32)
}

// Pushed returns v, which must have room, with one more element.
func (v Value) Pushed(element Value) Value {
	*(*Value)(unsafe.Add(v.ptr, uintptr(v.Len())*unsafe.Sizeof(v))) = element
	v.header().num++
	v.num++
	return v
}

// CellAt returns a value of the type t, of KindInternal, that refers to a variable. Its Len is count.
func CellAt(t *Type, variable *Value, count int) Value {
	return Value{typ: t, ptr: unsafe.Pointer(variable), num: uint64(count)}
}

// Content returns the variable of a value that [CellAt] made.
func (v Value) Content() *Value { return (*Value)(v.ptr) }

// Cell returns the variable that holds an attribute of an instance whose shape is boxed.
func (o *Object) Cell(slot *Slot) *Value {
	return (*Value)(unsafe.Add(unsafe.Pointer(o), slot.place.offset))
}

// Field is [Object.Get] for an explicit attribute of a generated struct that is not irregular.
func (o *Object) Field(slot *Slot) Value {
	return slot.place.typ.load(unsafe.Add(unsafe.Pointer(o), slot.place.offset), slot.place.optional)
}

// LinkedAttribute is [Schema.Attribute] for a schema that has been used.
func (s *Schema) LinkedAttribute(id AttributeID) *Attribute { return s.attributes[id] }

// Whole is [Ref] for an instance that a model, an index or a value gave.
func Whole(o *Object) Value { return Value{typ: instanceType, ptr: unsafe.Pointer(o)} }
