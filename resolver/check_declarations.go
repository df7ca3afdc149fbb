package resolver

import (
	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
)

// checkAll binds and checks what stands inside the declarations, side by side.
func (r *resolution) checkAll() {
	checkers := make([]*checker, workersFor(len(r.units)))
	for i := range checkers {
		checkers[i] = &checker{resolution: r, contained: true}
		checkers[i].makeCaches()
	}
	sideBySide(len(r.units), func(worker, i int) { checkers[worker].check(r.units[i]) })
	if r.limitImplicitNames(); r.refused {
		return
	}
	sideBySide(len(checkers), func(_, i int) { checkers[i].checkNamesInStrings() })
	for _, c := range checkers {
		c.finish()
		r.model.facts.take(c)
	}
	c := &checker{resolution: r}
	dependenciesFirst(r.constants, func(k *Constant) []*Constant { return k.uses }, func(path []*Constant) {
		last := path[len(path)-1]
		c.enter(last)
		c.errorf(last.Decl.Name, codeCycle, "constant %s is defined by itself: %s", last, describeCycle(path))
	}, func(*Constant) {})
	c.finish()
}

func (c *checker) makeCaches() {
	c.mixed, c.holders = map[*ast.AggregateInitializer][]Type{}, map[string]*holders{}
	c.inSelects, c.itemsInSchema = map[selectAndKey]selectHolders{}, map[schemaAndKey][]*EnumerationItem{}
}

func (c *checker) check(object Object) {
	c.enter(object)
	switch object := object.(type) {
	case *Constant:
		c.checkTypeExprs(object.Type)
		c.assign(object.Value, object.Type, "constant", object)
	case *DefinedType:
		c.checkDefinedType(object)
	case *Entity:
		c.checkEntity(object)
	case *SubtypeConstraint:
		c.checkSubtypeConstraint(object)
	case *Algorithm:
		c.checkAlgorithm(object)
	}
}

func (c *checker) checkDefinedType(t *DefinedType) {
	switch underlying := t.Underlying.(type) {
	case *Select:
		c.checkEntityItems(underlying)
		c.checkNotEmpty(t, underlying.Extensible, len(underlying.Own) > 0 || underlying.incomplete)
	case *Enumeration:
		c.checkExtendingItems(underlying)
		c.checkNotEmpty(t, underlying.Extensible, len(underlying.Own) > 0)
	default:
		c.checkTypeExprs(underlying)
	}
	c.checkDomainRules(t.Where, nil)
}

func (c *checker) checkNotEmpty(t *DefinedType, extensible, hasList bool) {
	if !extensible && !hasList && basedOnName(t) == nil {
		c.warnf(t.Decl.Underlying, codeEmptyType, "%s has no list and is not EXTENSIBLE, so it can have no value", t)
	}
}

// checkEntityItems wants only entities in a GENERIC_ENTITY select and its extensions (8.4.2).
func (c *checker) checkEntityItems(s *Select) {
	generic := s.genericBase()
	if generic == nil {
		return
	}
	for i, item := range s.Own {
		if nonEntity := nonEntityIn(item); nonEntity != nil {
			d := diag.Errorf(s.listed[i].Span, codeNonEntityItem, "%s is not an entity, and select %s is GENERIC_ENTITY", item, generic.Type)
			if nonEntity != item {
				d = diag.Errorf(s.listed[i].Span, codeNonEntityItem, "%s admits %s, which is not an entity, and select %s is GENERIC_ENTITY",
					item, nonEntity, generic.Type)
			}
			c.report(cite(d, generic.Type))
		}
	}
}

func nonEntityIn(item NamedType) NamedType {
	if nested, ok := Base(item).(*Select); ok {
		return nested.possible.nonEntity
	}
	if classOf(item)&classEntity == 0 {
		return item
	}
	return nil
}

func (c *checker) checkExtendingItems(e *Enumeration) {
	for _, item := range e.Own {
		for base := e.BasedOn; base != nil; base = base.BasedOn {
			if first := base.byKey[item.Key]; first != nil {
				c.report(cite(diag.Warningf(item.Span, codeDuplicateItem, "%s is already an item of %s, which %s extends", item, base.Type, e.Type), first))
				break
			}
		}
	}
}

// checkDomainRules checks a WHERE clause. labels are those that the scope already has.
func (c *checker) checkDomainRules(rules []*DomainRule, labels []*ast.Ident) {
	tested := c.typeTested && c.self == nil
	for _, rule := range rules {
		c.typeTested = tested
		c.require(rule.Expr, classLogical, "a WHERE rule")
		labels = append(labels, rule.Decl.Label)
	}
	if len(labels) < 2 {
		return
	}
	first := make(map[string]*ast.Ident)
	for _, label := range labels {
		if label == nil {
			continue
		}
		if earlier := first[label.Key]; earlier != nil {
			c.report(diag.Errorf(label.Span, codeDuplicateName, "two rules have the label %s", label).WithNote(earlier.Span, "the first is here"))
		} else {
			first[label.Key] = label
		}
	}
}

// checkTypeExprs checks the bounds and widths that are written in a type.
func (c *checker) checkTypeExprs(t Type) {
	switch t := t.(type) {
	case *Simple:
		if t.Width != nil {
			c.requireInteger(t.Width, "a width or precision")
			if width, ok := integerValue(t.Width); ok && width < 1 {
				c.errorf(t.Width, codeInvalidBounds, "a width or precision must be positive")
			}
		}
	case *Aggregate:
		if t.Low != nil {
			c.checkBounds(t)
		}
		c.checkTypeExprs(t.Element)
	}
}

func (c *checker) checkBounds(t *Aggregate) {
	c.requireInteger(t.Low, "a bound")
	if t.High != nil {
		c.requireInteger(t.High, "a bound")
	}
	low, lowKnown := integerValue(t.Low)
	high, highKnown := integerValue(t.High)
	switch {
	case isIndeterminate(t.Low):
		c.errorf(t.Low, codeInvalidBounds, "a lower bound cannot be ?")
	case t.Kind == ast.Array && t.High == nil && c.algorithm == nil:
		c.errorf(t.Low, codeInvalidBounds, "an ARRAY needs an upper index, not ?")
	case t.Kind != ast.Array && lowKnown && low < 0:
		c.errorf(t.Low, codeInvalidBounds, "the lower bound of a %s cannot be negative", t.Kind)
	case lowKnown && highKnown && low > high:
		c.errorf(t.Low.Location().Through(t.High.Location()), codeInvalidBounds, "the lower bound %d is above the upper bound %d", low, high)
	}
}

// integerValue returns the value of an integer literal, with or without a sign.
func integerValue(x ast.Expr) (int64, bool) {
	switch x := ast.Unparen(x).(type) {
	case *ast.IntegerLiteral:
		return x.Value, true
	case *ast.UnaryExpr:
		value, ok := integerValue(x.X)
		if x.Op == ast.Minus {
			value = -value
		}
		return value, ok && x.Op != ast.Not
	}
	return 0, false
}

func (c *checker) checkAlgorithm(a *Algorithm) {
	for _, variables := range [][]*Variable{a.Params, a.Locals} {
		for i, v := range variables {
			// Variables that are declared together share their type and initial value.
			if i > 0 && variables[i-1].written == v.written {
				continue
			}
			c.checkTypeExprs(v.Type)
			if v.Init != nil {
				c.assign(v.Init, v.Type, "variable", v)
			}
		}
	}
	c.checkTypeExprs(a.Result)
	c.statements(a.Body)
	if a.Kind == Function && !returnsSomewhere(a.Body) {
		c.warnf(a.Span, codeMissingReturn, "function %s has no RETURN, so its result is always ?", a)
	}
	c.checkDomainRules(a.Where, nil)
	for _, nested := range a.Nested {
		c.check(nested)
	}
}

func returnsSomewhere(body []ast.Stmt) bool {
	for i := len(body) - 1; i >= 0; i-- {
		for range ast.All[*ast.ReturnStmt](body[i]) {
			return true
		}
	}
	return false
}
