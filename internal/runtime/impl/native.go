package impl

import "unsafe"

// Convert returns a value that is no instance as T, the Go type that generated
// code gives the named defined type, or the simple type with that keyword. It
// reports false if the value does not fit.
func Convert[T any](s *Schema, typeName string, v Value) (T, bool) {
	var result T
	var t *Type
	for kind := KindInteger; kind <= KindLogical; kind++ {
		if kind.String() == typeName {
			t = predeclared[kind]
		}
	}
	if found := s.Named(typeName); found != nil {
		t = found[0]
	}
	if t == nil || t.size(false) != unsafe.Sizeof(result) {
		panic("express: the type " + typeName + " does not match its tables; generate the package again")
	}
	fits := t.store(unsafe.Pointer(&result), false, t.withReals(Materialize(v)), nil)
	return result, fits
}

// AsField returns v as T, the Go type that generated code gives the attribute a.
func AsField[T any](a *Attribute, v Value) T {
	var result T
	a.storeField(unsafe.Pointer(&result), unsafe.Sizeof(result), v)
	return result
}

// storeField is not generic, since a large schema has thousands of instantiations of AsField.
func (a *Attribute) storeField(field unsafe.Pointer, size uintptr, v Value) {
	if size != a.Type.size(a.Optional) {
		panic("express: the type of " + a.Name + " does not match its tables; generate the package again")
	}
	if !v.IsUnset() {
		a.Type.store(field, a.Optional, Materialize(v), nil)
	}
}

// Materialize returns v in memory of its own, with the instances that an
// expression built turned into ones that a program can use and add to a model.
func Materialize(v Value) Value { return materialize(v, map[*Object]Value{}) }

func materialize(v Value, made map[*Object]Value) Value {
	if v.Kind().IsAggregate() {
		items := make([]Value, v.Len())
		for i := range items {
			items[i] = materialize(v.At(i), made)
		}
		return Boxed(v.typ, items)
	}
	source := v.Object()
	if source == nil {
		return v
	}
	if !source.shape.boxed || !source.shape.schema.generated || source.model != nil {
		return Ref(source)
	}
	if known, found := made[source]; found {
		return known
	}
	o := source.shape.schema.shapeOf(source.shape.Leaves, false).New(nil)
	made[source] = Ref(o)
	for i := range o.shape.Parameters {
		if slot := &o.shape.Parameters[i]; slot.Kind == Explicit {
			o.Init(slot, materialize(source.Get(&source.shape.Parameters[i]), made), nil)
		}
	}
	return Ref(o)
}
