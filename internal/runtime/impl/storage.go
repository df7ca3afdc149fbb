package impl

import (
	"math"
	"strconv"
	"unsafe"
)

// A storage is the Go representation that generated code gives a type. The
// generator and this table are two halves of one contract, which released
// packages rely on.
type storage uint8

const (
	storeValue     storage = iota // GENERIC and AGGREGATE: a Value
	storeInt                      // int64
	storeFloat                    // float64, for REAL and NUMBER
	storeString                   // string; a binary has a character for each bit
	storeBool                     // bool
	storeLogical                  // uint8, numbered as Logical
	storeItem                     // uint16: one more than an index into Type.Items
	storePointer                  // *T, for an entity that has no interface
	storeInterface                // an interface with at least one method
	storeSlice                    // []T; nil is unset
	storeNothing                  // no field at all; see noField
)

const wordSize = unsafe.Sizeof(uintptr(0))

var storageOfKind = [KindInternal]storage{
	KindInteger: storeInt, KindReal: storeFloat, KindNumber: storeFloat, KindString: storeString,
	KindBinary: storeString, KindBoolean: storeBool, KindLogical: storeLogical, KindEnumeration: storeItem,
	KindArray: storeSlice, KindList: storeSlice, KindBag: storeSlice, KindSet: storeSlice,
	KindSelect: storeInterface,
}

var storageSizes = [...]uintptr{
	storeValue: unsafe.Sizeof(Value{}), storeInt: 8, storeFloat: 8, storeString: 2 * wordSize, storeBool: 1,
	storeLogical: 1, storeItem: 2, storePointer: wordSize, storeInterface: 2 * wordSize, storeSlice: 3 * wordSize,
	storeNothing: 0,
}

// needsPointer reports whether the zero value is a real value, so that an
// OPTIONAL attribute or element is a pointer.
func (s storage) needsPointer() bool { return s-storeInt <= storeBool-storeInt }

func (t *Type) size(optional bool) uintptr {
	if optional && t.storage.needsPointer() {
		return wordSize
	}
	return storageSizes[t.storage]
}

type sliceWords struct {
	data     unsafe.Pointer
	len, cap int
}

// load reads a generated field or slice element of type t.
func (t *Type) load(p unsafe.Pointer, optional bool) Value {
	if optional && t.storage.needsPointer() {
		if p = *(*unsafe.Pointer)(p); p == nil {
			return Value{}
		}
	}
	switch t.storage {
	case storeInt, storeFloat:
		return Value{typ: t, num: *(*uint64)(p)}
	case storeString:
		return Text(t, *(*string)(p))
	case storeBool:
		return Value{typ: t, num: uint64(Certain(*(*bool)(p)))}
	case storeLogical:
		return t.loadLogical(*(*Logical)(p))
	case storeItem:
		return t.loadItem(int(*(*uint16)(p)))
	case storePointer:
		return t.loadInstance(*(**Object)(p))
	case storeInterface:
		return t.schema.loadInterface(p)
	case storeSlice:
		slice := (*sliceWords)(p)
		if slice.data == nil {
			return Value{}
		}
		return Value{typ: t, ptr: slice.data, num: uint64(slice.len) | layoutNative}
	case storeNothing:
		return Value{}
	}
	return *(*Value)(p)
}

func (t *Type) loadLogical(l Logical) Value {
	switch {
	case l == 0:
		return Value{}
	case l > True:
		return Word(strconv.Itoa(int(l)))
	}
	return Value{typ: t, num: uint64(l)}
}

func (t *Type) loadItem(number int) Value {
	switch {
	case number == 0:
		return Value{}
	case number > len(t.Items):
		return Word(strconv.Itoa(number))
	}
	return Text(t, t.Items[number-1])
}

// loadInstance refers to a struct of the entity t. One built by a literal
// learns its entity here.
func (t *Type) loadInstance(o *Object) Value {
	if o == nil {
		return Value{}
	}
	if !o.isPlain(t.Entity) {
		o = o.bind(t.Entity)
	}
	return Value{typ: instanceType, ptr: unsafe.Pointer(o)}
}

// store writes v to a generated field or slice element of type t, which is
// zero. It reports whether load will give v back; if not, it writes what fits.
func (t *Type) store(p unsafe.Pointer, optional bool, v Value, arena *Arena) bool {
	if v.typ == nil {
		return optional || !t.storage.needsPointer()
	}
	switch t.storage {
	case storeValue:
		*(*Value)(p) = v.Clone()
		return true
	case storePointer:
		return t.storeInstance(p, v)
	case storeInterface:
		return t.storeInterface(p, v, arena)
	case storeSlice:
		return t.storeSlice(p, v, arena)
	case storeNothing:
		return false
	}
	v, fits := t.ConformScalar(v)
	if !fits {
		return false
	}
	if optional && t.storage.needsPointer() {
		cell := arena.allocate(t.storage, 1)
		*(*unsafe.Pointer)(p) = cell
		p = cell
	}
	switch t.storage {
	case storeInt:
		*(*uint64)(p) = v.num
	case storeFloat:
		*(*float64)(p) = v.Real()
		return v.typ.Kind != KindInteger
	case storeString:
		*(*string)(p) = v.Text()
	case storeBool:
		*(*bool)(p) = Logical(v.num) == True
	case storeLogical:
		*(*Logical)(p) = Logical(v.num)
	case storeItem:
		*(*uint16)(p) = uint16(min(t.ItemIndex(v.Text())+1, math.MaxUint16))
	}
	return true
}

func (t *Type) storeInstance(p unsafe.Pointer, v Value) bool {
	o := v.Object()
	if o == nil {
		return false
	}
	for i, leaf := range o.shape.structs {
		if leaf == t.Entity {
			*(**Object)(p) = o.part(i)
			return true
		}
	}
	return false
}

// storeSlice leaves out the elements that do not fit, so that a program sees
// no nil among references. An array keeps its positions.
func (t *Type) storeSlice(p unsafe.Pointer, v Value, arena *Arena) bool {
	if !v.typ.Kind.IsAggregate() {
		return false
	}
	element, count := t.Element, v.Len()
	cells := element.storage
	if t.Sparse && cells.needsPointer() {
		cells = storePointer
	}
	data, size := arena.allocate(cells, count), storageSizes[cells]
	exact, stored := true, 0
	for i := range count {
		cell := unsafe.Add(data, uintptr(stored)*size)
		fits := element.store(cell, t.Sparse, v.At(i), arena)
		exact = exact && fits
		if fits || t.Kind == KindArray || element.Kind == KindNumber && v.At(i).Kind() == KindInteger ||
			!element.load(cell, t.Sparse).IsUnset() && !cells.needsPointer() {
			stored++
		}
	}
	*(*sliceWords)(p) = sliceWords{data, stored, stored}
	return exact
}

// zero clears a generated field of type t.
func (t *Type) zero(p unsafe.Pointer, optional bool) {
	switch cells := t.storage; {
	case cells == storePointer || optional && cells.needsPointer():
		*(*unsafe.Pointer)(p) = nil
	case cells == storeString:
		*(*string)(p) = ""
	case cells == storeInterface:
		*(*interfaceWords)(p) = interfaceWords{}
	case cells == storeSlice:
		*(*sliceWords)(p) = sliceWords{}
	case cells == storeValue:
		*(*Value)(p) = Value{}
	default:
		clear(unsafe.Slice((*byte)(p), storageSizes[cells]))
	}
}
