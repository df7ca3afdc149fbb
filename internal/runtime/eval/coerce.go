package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// Coerce gives v the declared type of the variable, parameter or result that it
// is assigned to. That settles an aggregate's kind and indexes, and adds a
// defined type's name to TYPEOF. It checks nothing.
//
//go:noinline
func (c *Context) Coerce(v Value, t TypeID) Value { return c.coerce(v, c.types[t]) }

func (c *Context) coerce(v Value, t *impl.Type) Value {
	switch {
	case v.Type() == t || v.IsUnset() || v.IsInstance():
		return v
	case v.Type().Kind.IsAggregate():
		if t.Kind-impl.KindArray <= impl.KindSet-impl.KindArray && !describes(t, v.Type()) {
			if v.HoldsValues() || v.Len() <= longAggregate {
				return c.convertAggregate(v, t)
			}
			return c.tables.derived(derivation{source: v, as: t}, func() Value { return c.convertAggregate(v, t) })
		}
	case t.Kind == v.Type().Kind && v.Type().Name == "" && t.Name != "" && t.Kind <= impl.KindReal:
		return v.WithType(t)
	case t.Name != "" && t.IsScalar() && !v.Type().Specializes(t):
		if converted, fits := t.ConformScalar(v); fits {
			return converted
		}
	}
	return v
}

// Extend is Coerce(Add(x, y), id). Where x has that type and y is an element,
// it converts y alone, so that a loop gathers values in linear time.
func (c *Context) Extend(x, y Value, id TypeID) Value {
	t := c.types[id]
	switch {
	case x.Type() != t || t.Kind-impl.KindList > impl.KindSet-impl.KindList || y.IsUnusable() || y.Type().Kind.IsAggregate():
		return c.coerce(c.Add(x, y), t)
	case t.Kind == impl.KindSet:
		return c.include(x, c.coerce(y, t.Element))
	}
	return c.push(x, c.coerce(y, t.Element))
}

// Empty is [] as a value of the aggregate type t.
//
//go:noinline
func (c *Context) Empty(t TypeID) Value { return impl.Empty(c.types[t]) }

// AsSet is a function that adds each element of a USEDIN to an empty set of the type t.
//
//go:noinline
func (c *Context) AsSet(users Value, t TypeID) Value {
	if users.Len() == 0 {
		return impl.Empty(c.types[t])
	}
	return c.coerce(users, c.types[t]).WithType(c.types[t])
}

// describes reports whether an aggregate of the type actual is good for t as it is.
func describes(t, actual *impl.Type) bool {
	switch {
	case t.Kind != actual.Kind:
		return false
	case t.Name != "":
		return actual.Specializes(t)
	case t.Kind == impl.KindArray && t.Low.Known:
		return actual.Low.Known && actual.Low.Value == t.Low.Value && (!t.High.Known || actual.High.Known && actual.High.Value == t.High.Value)
	case actual.Schema() != nil:
		return !actual.HasComputedBounds()
	}
	return !t.Low.Stated() && !t.High.Stated() && !changesValues(t.Element)
}

// changesValues reports whether coerce can do anything for t.
func changesValues(t *impl.Type) bool {
	return t.Kind.IsAggregate() || t.Name != "" && t.Kind != impl.KindEntity && t.Kind != impl.KindSelect
}

func (c *Context) convertAggregate(v Value, t *impl.Type) Value {
	if v.HoldsFields() || changesValues(t.Element) {
		c.descend()
		items := c.allocate(v.Len())
		for i := range items {
			items[i] = c.coerce(v.At(i), t.Element)
		}
		v = impl.Boxed(v.Type(), items)
		c.depth--
	}
	if t.Kind == impl.KindSet && v.Type().Kind != impl.KindSet && v.Len() > 1 {
		v = c.distinct(v)
	}
	return v.WithType(t)
}

// CoerceWithin is Coerce for an aggregate type whose bounds are computed. They
// come in pairs, from the outermost aggregate inward.
func (c *Context) CoerceWithin(v Value, t TypeID, bounds ...Value) Value {
	return c.coerce(v, c.within(c.types[t], bounds))
}

type boundedType struct {
	of, element *impl.Type
	low, high   int64
	known       [2]bool
}

// within returns t with the given bounds.
func (c *Context) within(t *impl.Type, bounds []Value) *impl.Type {
	if len(bounds) == 0 || !t.Kind.IsAggregate() {
		return t
	}
	key := boundedType{of: t, element: c.within(t.Element, bounds[2:])}
	key.low, key.known[0] = bounds[0].AsInteger()
	key.high, key.known[1] = bounds[1].AsInteger()
	bounded := c.bounded[key]
	if bounded == nil {
		const remembered = 1024
		if c.bounded == nil || len(c.bounded) > remembered {
			c.bounded = map[boundedType]*impl.Type{}
		}
		copied := *t
		copied.Element = key.element
		copied.Low, copied.High = impl.LinkedBound{Known: key.known[0], Value: key.low}, impl.LinkedBound{Known: key.known[1], Value: key.high}
		bounded = &copied
		c.bounded[key] = bounded
	}
	return bounded
}

// withComputedBounds gives an attribute's value the bounds that it has for self.
func (c *Context) withComputedBounds(v Value, t *impl.Type, self Value) Value {
	if !v.Kind().IsAggregate() {
		return v
	}
	// An attribute's bounds may well mention the attribute. That inner read
	// goes without bounds, which only matters to an array's indexes.
	if c.computingBounds {
		return v
	}
	c.computingBounds = true
	var bounds []Value
	for level := t; level.HasComputedBounds() && len(bounds) < 32; level = level.Element {
		bounds = append(bounds, c.bound(level.Low, self), c.bound(level.High, self))
	}
	c.computingBounds = false
	return c.convertAggregate(v, c.within(t, bounds))
}

func (c *Context) bound(b impl.LinkedBound, self Value) Value {
	switch {
	case b.Formula != nil:
		return impl.FormulaFor[Context](b.Formula)(c, self)
	case b.Known:
		return impl.Int(b.Value)
	}
	return Value{}
}

// Blank returns v or, if that is ?, an aggregate of type t with no values: an
// algorithm may assign to the elements of a variable that it never initialized.
func (c *Context) Blank(v Value, t TypeID, bounds ...Value) Value {
	if !v.IsUnset() {
		return v
	}
	return c.blank(c.within(c.types[t], bounds))
}

func (c *Context) blank(t *impl.Type) Value {
	if t.Kind != impl.KindArray {
		return impl.Empty(t)
	}
	if !t.Low.Known || !t.High.Known || t.High.Value < t.Low.Value {
		return Value{}
	}
	items := c.allocate(c.checkedLength(float64(t.High.Value) - float64(t.Low.Value) + 1))
	if t.Element.Kind == impl.KindArray {
		c.descend()
		inner := c.blank(t.Element)
		c.depth--
		for i := range items {
			items[i] = inner
		}
	}
	return impl.Boxed(t, items)
}
