package parser

import (
	"github.com/alecthomas/participle/v2"

	"github.com/expressc/expressc/ast"
)

// This file parses the attributes, rules and variables inside declarations. They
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

// runs is a leaf of constructs, each with its semicolon, for as long as one starts.
func runs[T any](w *worker, starts func() bool, parse func() T) participle.Option {
	return leaf(w, starts, func() runLeaf[T] {
		var items run[T]
		for starts() {
			items = append(items, parse())
			w.expect(tokSemicolon)
		}
		return items
	})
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
