package impl

import (
	"slices"
	"strings"
)

// TypeOf is TYPEOF.
func (*Context) TypeOf(x Value) Value { return x.membership().typeNames() }

// Is is 'NAME' IN TYPEOF(x) with the name bound.
func (*Context) Is(x Value, t TypeID) bool {
	if x.typ == instanceType && x.num == 0 {
		return (*Object)(x.ptr).shape.membership.set.has(t)
	}
	return x.membership().set.has(t)
}

// CountTypes is SIZEOF(['A', 'B', ...] * TYPEOF(x)) with the names bound.
//
//go:noinline
func (*Context) CountTypes(x Value, types ...TypeID) Value {
	set, count := x.membership().set, int64(0)
	for _, t := range types {
		if set.has(t) {
			count++
		}
	}
	return Int(count)
}

// IsNamed is name IN TYPEOF(x) with a name that is computed.
func (c *Context) IsNamed(name, x Value) Logical {
	switch {
	case name.typ == nil || name.typ.Kind.IsRaw():
		return Unknown
	case name.typ.Kind != KindString:
		return False
	}
	return Certain(x.membership().set.has(c.typeNamed(name)))
}

// CountNamed is SIZEOF(names * TYPEOF(x)) with names that are computed.
func (c *Context) CountNamed(names, x Value) Value {
	if !names.Kind().IsAggregate() {
		return Value{}
	}
	c.spendOnElements(names.Len())
	set := x.membership().set
	counted := make([]string, 0, 4)
	for i := range names.Len() {
		name := names.At(i)
		if name.Kind() == KindString && set.has(c.typeNamed(name)) &&
			!slices.ContainsFunc(counted, func(earlier string) bool { return strings.EqualFold(earlier, name.Text()) }) {
			counted = append(counted, name.Text())
		}
	}
	return Int(int64(len(counted)))
}

// A nameCache knows strings by their address, since most that name types are literals.
type nameCache [256]struct {
	name Value
	id   TypeID
}

// typeNamed returns 0, which is in no set, for a name that TYPEOF never gives.
func (c *Context) typeNamed(name Value) TypeID {
	if c.names == nil {
		c.names = new(nameCache)
	}
	known := &c.names[mix(name.num, uint64(uintptr(name.ptr)))%uint64(len(c.names))]
	if known.name != name {
		known.name, known.id = name, 0
		if t := c.schema.qualifiedType(strings.ToUpper(name.Text())); t != nil {
			known.id = t.ID
		}
	}
	return known.id
}
