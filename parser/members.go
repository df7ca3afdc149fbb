package parser

import (
	"github.com/alecthomas/participle/v2"

	"github.com/expressc/expressc/ast"
)

// This file parses entities, and the rules and variables inside other declarations. They
// are the commonest constructs, and participle allocates kilobytes for each.

// run is one or more constructs of a kind.
type run[T any] []T

func (r run[T]) items() []T { return r }

type runLeaf[T any] interface{ items() []T }

func itemsOf[T any](leaf runLeaf[T]) []T {
	if leaf == nil {
		return nil
	}
	return leaf.items()
}

// runs is a leaf for [each].
func runs[T any](w *worker, starts func() bool, parse func() T) participle.Option {
	return leaf(w, starts, func() runLeaf[T] { return run[T](each(w, starts, parse)) })
}

// each parses constructs, each with its semicolon, for as long as one starts.
func each[T any](w *worker, starts func() bool, parse func() T) (items []T) {
	for starts() {
		items = append(items, parse())
		w.expect(tokSemicolon)
	}
	return items
}

// clause parses one or more constructs after a keyword, if that is next.
func clause[T any](w *worker, keyword kind, starts func() bool, parse func() T) []T {
	if !w.accept(keyword) {
		return nil
	}
	if !starts() {
		w.unexpected()
	}
	return each(w, starts, parse)
}

func (w *worker) atEntity() bool { return w.peek() == kwEntity }

func (w *worker) entity() *ast.EntityDecl {
	first := w.at
	w.expect(kwEntity)
	e := &ast.EntityDecl{Name: w.name()}
	e.Abstract, e.Supertype = w.accept(kwAbstract), w.accept(kwSupertype)
	if e.Supertype && (!e.Abstract || w.peek() == kwOf) {
		w.expect(kwOf)
		w.expect(tokLeftParen)
		e.SupertypeOf = w.supertypeExpression()
		w.expect(tokRightParen)
	}
	if w.accept(kwSubtype) {
		w.expect(kwOf)
		w.expect(tokLeftParen)
		e.SubtypeOf = w.names()
		w.expect(tokRightParen)
	}
	w.expect(tokSemicolon)
	e.Explicit = each(w, w.atAttribute, w.explicitAttr)
	e.Derived = clause(w, kwDerive, w.atAttribute, w.derivedAttr)
	e.Inverse = clause(w, kwInverse, w.atAttribute, w.inverseAttr)
	e.Unique = clause(w, kwUnique, w.atAttribute, w.uniqueRule)
	e.Where = clause(w, kwWhere, w.atExpression, w.domainRule)
	w.expect(kwEndEntity)
	w.expect(tokSemicolon)
	e.Span = w.since(first)
	return e
}

func (w *worker) atAttribute() bool { return w.atName() || w.peek() == kwSelf }

func (w *worker) referencedAttribute() ast.ReferencedAttribute {
	var attribute ast.ReferencedAttribute
	first := w.at
	if w.accept(kwSelf) {
		w.expect(tokBackslash)
		attribute.Entity = w.name()
		w.expect(tokPeriod)
	}
	attribute.Name = w.name()
	attribute.Span = w.since(first)
	return attribute
}

func (w *worker) attributeDecl() *ast.AttributeDecl {
	attribute := w.referencedAttribute()
	decl := &ast.AttributeDecl{Span: attribute.Span, Entity: attribute.Entity, Name: attribute.Name}
	if decl.Entity == nil {
		w.declared(decl.Name)
	} else if w.accept(kwRenamed) {
		decl.Renamed = w.declared(w.name())
		decl.End = decl.Renamed.End
	}
	return decl
}

func (w *worker) explicitAttr() *ast.ExplicitAttr {
	first := w.at
	attribute := &ast.ExplicitAttr{Names: []*ast.AttributeDecl{w.attributeDecl()}}
	for w.accept(tokComma) {
		attribute.Names = append(attribute.Names, w.attributeDecl())
	}
	w.expect(tokColon)
	attribute.Optional = w.accept(kwOptional)
	attribute.Type = w.dataType(generalized)
	attribute.Span = w.since(first)
	return attribute
}

func (w *worker) derivedAttr() *ast.DerivedAttr {
	first := w.at
	attribute := &ast.DerivedAttr{Name: w.attributeDecl()}
	w.expect(tokColon)
	attribute.Type = w.dataType(generalized)
	w.expect(tokAssign)
	attribute.Value = w.expression()
	attribute.Span = w.since(first)
	return attribute
}

func (w *worker) inverseAttr() *ast.InverseAttr {
	first := w.at
	attribute := &ast.InverseAttr{Name: w.attributeDecl()}
	w.expect(tokColon)
	var aggregate *ast.AggregationType
	if k := w.peek(); k == kwSet || k == kwBag {
		if aggregate = (&ast.AggregationType{Span: w.take(), Kind: aggregationKinds[k]}); w.atBounds() {
			aggregate.Bounds = w.bounds()
		}
		w.expect(kwOf)
	}
	entity := w.name()
	if attribute.Type = (&ast.NamedType{Span: entity.Span, Name: entity}); aggregate != nil {
		aggregate.Element, aggregate.End = attribute.Type, entity.End
		attribute.Type = aggregate
	}
	w.expect(kwFor)
	if attribute.For = w.name(); w.accept(tokPeriod) {
		attribute.ForEntity, attribute.For = attribute.For, w.name()
	}
	attribute.Span = w.since(first)
	return attribute
}

func (w *worker) uniqueRule() *ast.UniqueRule {
	first, rule := w.at, &ast.UniqueRule{}
	rule.Label = w.optionalLabel()
	for more := true; more; more = w.accept(tokComma) {
		rule.Attributes = append(rule.Attributes, new(w.referencedAttribute()))
	}
	rule.Span = w.since(first)
	return rule
}

func (w *worker) domainRule() *ast.DomainRule {
	first, rule := w.at, &ast.DomainRule{}
	rule.Label = w.optionalLabel()
	rule.Expr = w.expression()
	rule.Span = w.since(first)
	return rule
}

func (w *worker) optionalLabel() *ast.Ident {
	if !w.atName() || w.peekSecond() != tokColon {
		return nil
	}
	label := w.name()
	w.expect(tokColon)
	return label
}

func (w *worker) localVariable() *ast.LocalVariable {
	first := w.at
	local := &ast.LocalVariable{Names: buildEach(w.names(), w.declared)}
	w.expect(tokColon)
	if local.Type = w.dataType(generalized); w.accept(tokAssign) {
		local.Init = w.expression()
	}
	local.Span = w.since(first)
	return local
}
