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
	fits := t.store(unsafe.Pointer(&result), false, Materialize(v), nil)
	return result, fits
}
