package impl

// A NUMBER is an integer or a real, and stays what it was given. Each type of
// that kind has a twin of KindInteger, with its name and ID, for the integers.
// A generated field holds a float64, so there an integer is kept as a misfit.

// linkIntegers gives a type of KindNumber its twin.
func (t *Type) linkIntegers() {
	if t.Kind != KindNumber {
		return
	}
	twin := *t
	twin.Kind, twin.storage, twin.cache, twin.twin = KindInteger, storeInt, new(typeCache), t
	t.twin = &twin
}

// integerOf returns the integer v as a value of the NUMBER type t.
func (t *Type) integerOf(v Value) Value {
	if t.twin == nil {
		return Int(v.Int())
	}
	return Value{typ: t.twin, num: v.num}
}

// Declared returns the type as the schema has it. That is t itself, but for the integers of a NUMBER.
func (t *Type) Declared() *Type {
	if t.Kind == KindInteger && t.twin != nil {
		return t.twin
	}
	return t
}

// withReals returns v with a real for each integer in a NUMBER, which is all that a field of type t can hold.
func (t *Type) withReals(v Value) Value {
	switch {
	case t.Kind == KindNumber && v.Kind() == KindInteger:
		return Real(v.Real())
	case !t.Kind.IsAggregate() || !v.Kind().IsAggregate():
		return v
	}
	items := make([]Value, v.Len())
	for i := range items {
		items[i] = t.Element.withReals(v.At(i))
	}
	return Boxed(v.typ, items)
}
