package resolver

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
)

func (c *checker) checkEntity(e *Entity) {
	e.SupertypeOf = c.soundSupertypeExpr(e, e.Decl.SupertypeOf)
	for i, a := range e.Attributes {
		c.typeTested = false
		if !a.retyped && (i == 0 || e.Attributes[i-1].written != a.written || e.Attributes[i-1].retyped) {
			c.checkTypeExprs(a.Type)
		}
		if a.Redeclares != nil && !a.retyped {
			c.checkRedeclaration(a)
		}
		if a.Decl.Entity == nil || a.Renamed {
			c.checkHiding(a)
		}
		c.checkGeneralized(a)
		switch a.Kind {
		case Derived:
			c.assign(a.Value, a.Type, "attribute", a)
		case Inverse:
			c.checkInverse(a)
		}
	}
	if len(e.Supertypes) > 1 {
		c.checkDiamonds(e)
	}
	var labels []*ast.Ident
	var failing []*DomainRule
	for i, decl := range e.Decl.Unique {
		labels = append(labels, decl.Label)
		if rule := c.uniqueRule(e, decl, i); c.config.Lenient && len(rule.Attributes) < len(decl.Attributes) {
			failing = append(failing, failingRule(rule))
		} else {
			e.Unique = append(e.Unique, rule)
		}
	}
	c.checkDomainRules(e.Where, labels)
	e.Where = append(e.Where, failing...)
}

// checkGeneralized keeps GENERIC and AGGREGATE attributes to abstract entities (9.2.4).
func (c *checker) checkGeneralized(a *Attribute) {
	if a.Kind != Explicit || a.Entity.Abstract {
		return
	}
	t := a.written
	for {
		aggregate, ok := t.(*ast.AggregationType)
		if !ok || aggregate.Kind == ast.Aggregate || aggregate.Kind == ast.Array && aggregate.Bounds == nil {
			break
		}
		t = aggregate.Element
	}
	switch t.(type) {
	case *ast.GenericType, *ast.AggregationType:
		c.warnf(t, codeMisplaced, "attribute %s is of the generalized type %s, which only an ABSTRACT entity may declare", a, a.Type)
	}
}

func (c *checker) uniqueRule(e *Entity, decl *ast.UniqueRule, index int) *UniqueRule {
	rule := &UniqueRule{Label: labelOrPosition(decl.Label, index), Doc: decl.Doc, Decl: decl}
	for _, reference := range decl.Attributes {
		var attribute *Attribute
		if reference.Entity != nil {
			attribute = c.inheritedAttribute(e, reference.Entity, reference.Name, true)
		} else {
			attribute = c.attributeOf(e, reference.Name)
		}
		if attribute != nil {
			rule.Attributes = append(rule.Attributes, attribute)
		}
	}
	return rule
}

func (c *checker) checkHiding(a *Attribute) {
	for _, ancestor := range a.Entity.Ancestors {
		if hidden := ancestor.ownAttribute(a.Key); hidden != nil && hidden.Original != a.Original {
			c.report(cite(diag.Warningf(a.Span, codeHiddenAttribute,
				`%s is a second attribute beside the one that %s inherits from %s; to redeclare that one, write SELF\%s.%s`,
				a.Name, a.Entity, ancestor, ancestor, hidden.Name), hidden))
			return
		}
	}
}

// checkRedeclaration holds an attribute to 9.2.3.4, against each declaration that it overrides.
func (c *checker) checkRedeclaration(a *Attribute) {
	var overridden []*Attribute
	for _, ancestor := range a.Entity.Ancestors {
		if earlier := ancestor.redeclarations[a.Original]; earlier != nil && !a.Redeclares.Entity.Is(ancestor) {
			overridden = append(overridden, earlier)
		}
	}
	if !c.checkOverride(a, a.Redeclares, diag.Error) {
		return
	}
	// The author may not have had these in mind, and a value simply has to fit both.
	for _, earlier := range overridden {
		if !c.checkOverride(a, earlier, diag.Warning) {
			return
		}
	}
}

func (c *checker) checkOverride(a, earlier *Attribute, severity diag.Severity) bool {
	var d diag.Diagnostic
	fit := c.narrowing(a.Type, earlier.Type, 0)
	switch {
	case a.Kind != earlier.Kind && (a.Kind != Derived || earlier.Kind != Explicit):
		d = diag.Errorf(a.Decl.Span, codeInvalidRedeclaration, "%s attribute %s.%s cannot be redeclared as %s", earlier.Kind, earlier.Entity, earlier, a.Kind)
	case a.Optional && !earlier.Optional:
		d = diag.Errorf(a.Decl.Span, codeInvalidRedeclaration, "mandatory attribute %s.%s cannot be redeclared as OPTIONAL", earlier.Entity, earlier)
	case fit == narrows:
		return true
	default:
		d = diag.Errorf(a.written.Location(), codeInvalidRedeclaration, "%s is not a specialization of %s, the type of %s.%s",
			a.Type, earlier.Type, earlier.Entity, earlier)
		if fit == overlaps {
			severity = diag.Warning
		}
	}
	if d.Severity = severity; severity == diag.Warning {
		d.Code = codeLooseRedeclaration
	}
	c.report(cite(d, earlier))
	return false
}

// checkDiamonds warns where two supertypes narrow one attribute to types that share no value.
func (c *checker) checkDiamonds(e *Entity) {
	latest := make(map[*Attribute]*Attribute)
	for _, ancestor := range e.Ancestors {
		if ancestor.redeclarations == nil {
			continue
		}
		for _, a := range ancestor.Attributes {
			other := latest[a.Original]
			if a.Redeclares != nil {
				latest[a.Original] = a
			}
			if other == nil || compatibility(a.Type, other.Type, 0) == compatible || c.damaged || a.Optional && other.Optional {
				continue
			}
			// Where one supertype has both, the warning is given there.
			if !slices.ContainsFunc(e.Supertypes, func(s *Entity) bool { return s.Is(ancestor) && s.Is(other.Entity) }) {
				c.report(cite(cite(diag.Warningf(e.Span, codeSuspectType, "entity %s inherits %s as %s from %s and as %s from %s; no value is of both",
					e, a.Original, other.Type, other.Entity, a.Type, ancestor), other), a))
			}
		}
	}
}

// checkInverse binds an inverse attribute (9.2.1.3).
func (c *checker) checkInverse(a *Attribute) {
	target := a.Type
	if aggregate, ok := target.(*Aggregate); ok {
		target = aggregate.Element
	}
	source, ok := Base(target).(*Entity)
	if !ok {
		if Base(target) != invalid {
			c.errorf(a.written, codeInvalidInverse, "the type of an inverse attribute is an entity, or a SET or BAG of one, and %s is no entity", target)
		}
		return
	}
	a.Source = source
	if group := a.inverse.ForEntity; group != nil {
		a.For = c.inheritedAttribute(source, group, a.inverse.For, true)
	} else {
		a.For = c.attributeOf(source, a.inverse.For)
	}
	if a.For == nil {
		return
	}
	referred := innermost(a.For.Type)
	switch fit := compatibility(a.Entity, referred, 0); {
	case a.For.Original.Kind != Explicit:
		c.report(cite(diag.Errorf(a.inverse.For.Span, codeInvalidInverse, "%s.%s is %s, but an inverse needs an explicit attribute",
			source, a.For, a.For.Original.Kind), a.For))
	case fit != compatible && classOf(referred)&classAggregate == 0 && !c.damaged:
		c.report(cite(diag.Errorf(a.inverse.For.Span, codeInvalidInverse, "%s.%s is of type %s, so it cannot refer to entity %s",
			source, a.For, a.For.Type, a.Entity), a.For))
	}
}

func (c *checker) checkSubtypeConstraint(s *SubtypeConstraint) {
	s.For = c.entityNamed(s.Decl.For)
	reported := len(c.found)
	for _, name := range s.Decl.TotalOver {
		if subtype := c.subtypeNamed(s.For, name); subtype != nil {
			s.TotalOver = append(s.TotalOver, subtype)
		}
	}
	if c.erredSince(reported) {
		s.TotalOver = nil
	}
	s.Expr = c.soundSupertypeExpr(s.For, s.Decl.Expr)
}

func (c *checker) subtypeNamed(supertype *Entity, name *ast.Ident) *Entity {
	subtype := c.entityNamed(name)
	if subtype != nil && supertype != nil && !subtype.incomplete && (subtype == supertype || !subtype.Is(supertype)) {
		c.report(cite(diag.Errorf(name.Span, codeNotSubtype, "%s is not a subtype of %s", name, supertype), subtype))
	}
	return subtype
}

// soundSupertypeExpr returns nil for an expression that has an error.
func (c *checker) soundSupertypeExpr(supertype *Entity, written ast.SupertypeExpr) *SupertypeExpr {
	reported := len(c.found)
	if x := c.supertypeExpr(supertype, written); !c.erredSince(reported) {
		return x
	}
	return nil
}

// supertypeExpr binds an expression, and joins the operands of a run of one operator.
func (c *checker) supertypeExpr(supertype *Entity, written ast.SupertypeExpr) *SupertypeExpr {
	switch x := written.(type) {
	case *ast.Ident:
		if subtype := c.subtypeNamed(supertype, x); subtype != nil {
			return &SupertypeExpr{Entity: subtype}
		}
	case *ast.SupertypeParen:
		return c.supertypeExpr(supertype, x.X)
	case *ast.OneOf:
		oneOf := &SupertypeExpr{Op: OneOf}
		for _, choice := range x.Choices {
			oneOf.Operands = append(oneOf.Operands, c.supertypeExpr(supertype, choice))
		}
		return oneOf
	case *ast.SupertypeBinary:
		op := AndOr
		if x.Op == ast.And {
			op = And
		}
		left, right := c.supertypeExpr(supertype, x.X), c.supertypeExpr(supertype, x.Y)
		if left != nil && left.Op == op {
			left.Operands = append(left.Operands, right)
			return left
		}
		return &SupertypeExpr{Op: op, Operands: []*SupertypeExpr{left, right}}
	}
	return nil
}
