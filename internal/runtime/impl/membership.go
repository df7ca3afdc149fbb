package impl

import (
	"slices"
	"sync"
)

// A membership is every type that a value belongs to: the answer of TYPEOF.
type membership struct {
	set    Types
	schema *Schema

	namesOnce sync.Once
	names     []Value
}

var noMembership membership

// generalizations are the kinds whose domains include a kind's (ISO 10303-11, 9.2.7).
var generalizations = map[Kind][]TypeID{
	KindInteger: {TypeReal, TypeNumber},
	KindReal:    {TypeNumber},
	KindNumber:  {TypeReal}, // a NUMBER is held as a real
	KindBoolean: {TypeLogical},
	KindSet:     {TypeBag},
}

func (v Value) membership() *membership {
	switch {
	case v.typ == instanceType && v.num == 0:
		return &(*Object)(v.ptr).shape.membership
	case v.typ == instanceType:
		// The types of a partial value are those of its part alone.
		return &(*Object)(v.ptr).shape.schema.types[v.num].Entity.Shape().membership
	case v.typ == nil || v.typ.cache == nil:
		return &noMembership
	}
	return v.typ.membership()
}

func (t *Type) membership() *membership {
	m := &t.cache.membership
	t.cache.membershipOnce.Do(func() {
		for each := t; each != nil; each = each.Base {
			if each.Name != "" {
				m.set.add(each.ID)
			}
		}
		m.addSelects(t.schema)
		if t.Kind < KindAggregate {
			m.set.add(TypeID(t.Kind))
		}
		for _, id := range generalizations[t.Kind] {
			m.set.add(id)
		}
	})
	return m
}

// addSelects adds the selects that admit any of the types already in m.
func (m *membership) addSelects(schema *Schema) {
	if m.schema = schema; schema == nil {
		return
	}
	own := slices.Clone(m.set)
	for _, each := range schema.selects {
		if each.selectDomain().meets(own) {
			m.set.add(each.ID)
		}
	}
}

func (m *membership) typeNames() Value {
	m.namesOnce.Do(func() {
		types := predeclared[:]
		if m.schema != nil {
			types = m.schema.types
		}
		for _, t := range types {
			if t != nil && m.set.Has(t.ID) {
				for _, name := range t.QualifiedNames() {
					m.names = append(m.names, Text(typeNameType, name))
				}
			}
		}
	})
	return Boxed(setType, m.names)
}

// Types returns every type that v belongs to.
func (v Value) Types() Types { return v.membership().set }

// TypeNames returns the qualified names of v's types, as a set.
func (v Value) TypeNames() Value { return v.membership().typeNames() }
