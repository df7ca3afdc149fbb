package impl

import "unsafe"

// Fill is Init for goroutines that fill instances side by side: it changes no
// instance's head, which the others read. If it returns false, the caller must
// Set the value once they are all done.
//
// A reader calls it for every parameter, so the common ones take a short way.
func (o *Object) Fill(slot *Slot, v Value, arena *Arena) bool {
	at := &slot.place
	field := unsafe.Pointer(o)
	switch {
	case o.shape.boxed:
		if v.typ == stringType && slot.Type.Kind == KindString {
			v.typ = slot.Type
		} else if v.typ != nil && v.typ != instanceType {
			v = slot.Type.conformRead(v, arena)
		}
		*(*Value)(unsafe.Add(field, at.offset)) = v
		return true
	case slot.Kind != Explicit:
		return v.IsUnset()
	case at.part != 0 || len(slot.copies) > 0:
		return o.fillParts(slot, v, arena)
	}
	switch field = unsafe.Add(field, at.offset); {
	case v.typ == stringType && at.typ.storage == storeString && at.typ.Kind == KindString && !at.optional:
		*(*string)(field) = v.Text()
		return true
	case at.typ.storage == storeSlice && at.typ.takesReals(v):
		*(*sliceWords)(field) = sliceWords{copyReals(v, arena), v.Len(), v.Len()}
		return true
	}
	return at.typ.store(field, at.optional, v, arena)
}

func (o *Object) fillParts(slot *Slot, v Value, arena *Arena) bool {
	for i := range 1 + len(slot.copies) {
		if at := slot.placeAt(i); !at.typ.store(o.address(at), at.optional, v, arena) && i == 0 {
			return false
		}
	}
	if len(slot.copies) > 0 {
		o.noteAgreement(slot)
	}
	return true
}

func (t *Type) conformRead(v Value, arena *Arena) Value {
	if t.Kind.IsAggregate() && t.takesReals(v) {
		return Value{typ: t, ptr: copyReals(v, arena), num: uint64(v.Len()) | layoutNative}
	}
	return t.conform(v, arena)
}

// takesReals reports whether v is a list of reals as a reader gives it, for the aggregate t of REAL.
func (t *Type) takesReals(v Value) bool {
	if v.typ != aggregateType || !v.HoldsValues() || v.Len() == 0 || t.Sparse || t.Element.Kind != KindReal {
		return false
	}
	for _, element := range v.Values() {
		if element.typ != realType {
			return false
		}
	}
	return true
}

func copyReals(v Value, arena *Arena) unsafe.Pointer {
	data := arena.allocate(storeFloat, v.Len())
	numbers := unsafe.Slice((*uint64)(data), v.Len())
	for i, element := range v.Values() {
		numbers[i] = element.num
	}
	return data
}
