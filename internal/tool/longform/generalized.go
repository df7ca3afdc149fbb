package longform

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

// attributeType converts the part t of an attribute's type, depth aggregates
// down. Edition 1 has no generalized attributes, so these take the types that subtypes give them.
func (c *converter) attributeType(a *resolver.Attribute, t resolver.Type, depth int) ast.Type {
	switch t := t.(type) {
	case *resolver.Generic:
		return c.genericAttributeType(a, depth)
	case *resolver.Aggregate:
		general := t
		if t.Kind == ast.Aggregate || t.Kind == ast.Array && t.Low == nil {
			general = c.commonAggregate(a, depth)
		}
		return c.aggregationType(general, c.attributeType(a, t.Element, depth+1))
	}
	return c.dataType(t)
}

// actualTypes returns what the subtypes that can be instantiated have in place of a generalized type.
func (c *converter) actualTypes(a *resolver.Attribute, depth int) (types []resolver.Type) {
	for _, entity := range c.model.Entities {
		if !entity.Is(a.Entity) {
			continue
		}
		for _, slot := range slices.Concat(entity.Layout(), entity.Derived()) {
			if slot.Original != a.Original {
				continue
			}
			t := slot.Type
			for range depth {
				if aggregate, ok := resolver.Base(t).(*resolver.Aggregate); ok {
					t = aggregate.Element
				}
			}
			if !slices.Contains(types, t) && (!entity.Abstract || !isGeneralized(t)) {
				types = append(types, t)
			}
		}
	}
	return types
}

func isGeneralized(t resolver.Type) bool {
	if aggregate, ok := t.(*resolver.Aggregate); ok {
		return aggregate.Kind == ast.Aggregate || aggregate.Kind == ast.Array && aggregate.Low == nil
	}
	_, generic := t.(*resolver.Generic)
	return generic
}

// sameType reports whether two types are the same and not generalized.
func sameType(a, b resolver.Type) bool {
	switch a := a.(type) {
	case *resolver.Simple:
		return a.String() == b.String()
	case *resolver.Aggregate:
		other, ok := b.(*resolver.Aggregate)
		return ok && !isGeneralized(a) && a.String() == b.String() && sameType(a.Element, other.Element)
	}
	return a == b && !isGeneralized(a)
}

// genericAttributeType returns the one type that all subtypes have in place of GENERIC, or else a new select of them.
func (c *converter) genericAttributeType(a *resolver.Attribute, depth int) ast.Type {
	actual := c.actualTypes(a, depth)
	if len(actual) > 0 && !slices.ContainsFunc(actual, func(t resolver.Type) bool { return !sameType(t, actual[0]) }) {
		return c.dataType(actual[0])
	}
	var members []resolver.NamedType
	for _, t := range actual {
		if named, ok := t.(resolver.NamedType); ok {
			members = append(members, named)
			continue
		}
		if generic, ok := t.(*resolver.Generic); !ok || !generic.Entity {
			c.refuseGeneralized(a, "a select cannot hold the "+t.String()+" that a subtype has for it")
			break
		}
		for _, entity := range c.model.Entities {
			if len(entity.Supertypes) == 0 {
				members = append(members, entity)
			}
		}
	}
	slices.SortFunc(members, func(x, y resolver.NamedType) int { return strings.Compare(c.nameOf(x), c.nameOf(y)) })
	name := ast.NewIdent(c.freshName(c.nameOf(a.Entity) + "_" + a.Name + "_select"))
	underlying := c.selectOf(slices.Compact(members))
	c.added = append(c.added, &ast.TypeDecl{Name: name, Underlying: underlying})
	return &ast.NamedType{Name: name}
}

// commonAggregate returns the kind of aggregate that all subtypes have in place of a general one.
func (c *converter) commonAggregate(a *resolver.Attribute, depth int) *resolver.Aggregate {
	common := &resolver.Aggregate{Kind: ast.Bag}
	for i, t := range c.actualTypes(a, depth) {
		actual, ok := resolver.Base(t).(*resolver.Aggregate)
		if !ok {
			continue
		}
		kind := actual.Kind
		if kind == ast.Set { // a set is a specialization of a bag
			kind = ast.Bag
		}
		if kind == ast.Aggregate || kind == ast.Array || i > 0 && kind != common.Kind {
			c.refuseGeneralized(a, "no one list or bag type covers what its subtypes have for it")
			break
		}
		common.Kind = kind
	}
	return common
}

func (c *converter) refuseGeneralized(a *resolver.Attribute, reason string) {
	c.diagnostics.Add(diag.Errorf(a.Span, codeNoLongForm, "edition 1 has no type for the attribute %s: %s", a.Name, reason))
}
