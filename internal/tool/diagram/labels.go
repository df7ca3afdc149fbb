package diagram

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

func symbolOf(t resolver.NamedType) symbol {
	defined, ok := t.(*resolver.DefinedType)
	if !ok {
		return entityBox
	}
	switch defined.Underlying.(type) {
	case *resolver.Select:
		return selectBox
	case *resolver.Enumeration:
		return enumerationBox
	}
	return definedBox
}

func mark(condition bool, text string) string {
	if condition {
		return text
	}
	return ""
}

// boxText puts an asterisk before the name of what a rule constrains.
func (d *entityLevel) boxText(t resolver.NamedType) string {
	if entity, ok := t.(*resolver.Entity); ok {
		constrained := len(entity.Where) > 0 || slices.ContainsFunc(d.model.Rules,
			func(rule *resolver.Algorithm) bool { return slices.Contains(rule.For, entity) })
		return mark(entity.Abstract, "(ABS) ") + mark(constrained, "*") + entity.Name
	}
	defined := t.(*resolver.DefinedType)
	extensible, constrained := false, len(defined.Where) > 0
	switch underlying := defined.Underlying.(type) {
	case *resolver.Select:
		extensible, constrained = underlying.Extensible, constrained || underlying.GenericEntity
	case *resolver.Enumeration:
		extensible = underlying.Extensible
	}
	return mark(extensible, "(EX) ") + mark(constrained, "*") + defined.Name
}

func constraintText(constraint *resolver.SubtypeConstraint) string {
	return mark(constraint.Abstract, "(ABS) ") + constraint.Name
}

func (d *entityLevel) attributeText(a *resolver.Attribute) string {
	name := a.Name
	if a.Renamed && a.Redeclares != nil {
		name = a.Redeclares.Name + " > " + name
	}
	return strings.TrimSpace(mark(a.Redeclares != nil, "(RT) ") +
		mark(a.Kind == resolver.Derived, "(DER) ") + mark(a.Kind == resolver.Inverse, "(INV) ") +
		mark(d.constrained(a), "*") + name + " " + aggregateText(a.Type))
}

// constrained reports whether a rule of the attribute's own entity names it.
func (d *entityLevel) constrained(a *resolver.Attribute) bool {
	same := func(other *resolver.Attribute) bool { return other.Original == a.Original }
	for _, rule := range a.Entity.Unique {
		if slices.ContainsFunc(rule.Attributes, same) {
			return true
		}
	}
	for _, rule := range a.Entity.Where {
		for name := range ast.All[*ast.Ident](rule.Expr) {
			if named, ok := d.model.ObjectOf(name).(*resolver.Attribute); ok && same(named) {
				return true
			}
		}
	}
	return false
}

// aggregateText gives each level of aggregation as its initial and its bounds,
// with an asterisk where the elements are UNIQUE: "L[1:?] *A[0:2]".
func aggregateText(t resolver.Type) string {
	var levels []string
	for aggregate, ok := t.(*resolver.Aggregate); ok; aggregate, ok = aggregate.Element.(*resolver.Aggregate) {
		levels = append(levels, mark(aggregate.Unique, "*")+aggregate.Kind.String()[:1]+
			"["+boundText(aggregate.Low, "0")+":"+boundText(aggregate.High, "?")+"]")
	}
	return strings.Join(levels, " ")
}

func boundText(bound ast.Expr, absent string) string {
	if bound == nil {
		return absent
	}
	return strings.Join(strings.Fields(bound.Location().Source()), " ")
}

// innermost returns what is left of a type without its levels of aggregation.
func innermost(t resolver.Type) resolver.Type {
	for {
		aggregate, ok := t.(*resolver.Aggregate)
		if !ok {
			return t
		}
		t = aggregate.Element
	}
}
