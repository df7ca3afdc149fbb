package lsp

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

// A use is a name in the text, with what it stands for.
type use struct {
	span   diag.Span
	schema *resolver.Schema // for the name of a schema
	// objects has several attributes where only the value at hand would decide among them.
	objects []resolver.Object
}

// A scope is where a name is looked up (ISO 10303-11, clause 10).
type scope struct {
	model     *resolver.Model
	schema    *resolver.Schema
	algorithm *resolver.Algorithm
	entity    *resolver.Entity
	defined   *resolver.DefinedType
}

func covers(node ast.Node, offset int) bool {
	span := node.Location()
	return int(span.Start) <= offset && offset <= int(span.End)
}

func eachChild(node ast.Node, visit func(ast.Node)) {
	ast.Inspect(node, func(n ast.Node) bool {
		if n != node {
			visit(n)
		}
		return n == node
	})
}

// declaredAt returns the one of some objects that a name declares, or nil.
func declaredAt[T resolver.Object](objects []T, name *ast.Ident) resolver.Object {
	for _, object := range objects {
		if object.Declared().Span == name.Span {
			return object
		}
	}
	return nil
}

// declaredBy returns the object of a declaration in this scope, or nil.
func (s scope) declaredBy(decl ast.Decl) resolver.Object {
	name := decl.DeclName()
	if s.algorithm != nil {
		return declaredAt(s.algorithm.Nested, name)
	}
	if visible := s.schema.Lookup(name.Name); visible != nil && visible.Object.Declared().Span == name.Span {
		return visible.Object
	}
	return declaredAt(s.schema.Declarations, name)
}

// inside returns the scope of a node's children.
func (s scope) inside(node ast.Node) scope {
	if decl, ok := node.(ast.Decl); ok {
		switch object := s.declaredBy(decl).(type) {
		case *resolver.Algorithm:
			s.algorithm = object
		case *resolver.Entity:
			s.entity = object
		case *resolver.DefinedType:
			s.defined = object
		}
	}
	return s
}

// lookup returns the innermost declaration of a name, or nil.
func (s scope) lookup(name string) resolver.Object {
	for a := s.algorithm; a != nil; a = a.Parent {
		for _, object := range a.Nested {
			if strings.EqualFold(object.Declared().Name, name) {
				return object
			}
		}
	}
	return visibleIn(s.schema, name)
}

func visibleIn(schema *resolver.Schema, name string) resolver.Object {
	if schema != nil {
		if visible := schema.Lookup(name); visible != nil {
			return visible.Object
		}
	}
	return nil
}

// eachUse visits the names under a node, leaving out the parts that are not wanted.
func (s scope) eachUse(node ast.Node, wanted func(ast.Node) bool, visit func(use)) {
	if clause, ok := node.(*ast.InterfaceSpec); ok {
		s.interfaced(clause, visit)
		return
	}
	if x, ok := node.(ast.Expr); ok && s.eachUseInString(x, visit) {
		return
	}
	inner := s.inside(node)
	eachChild(node, func(child ast.Node) {
		name, isName := child.(*ast.Ident)
		decl, isDecl := node.(ast.Decl)
		switch {
		case !wanted(child):
		case !isName:
			inner.eachUse(child, wanted, visit)
		case name == s.schema.Decl.Name:
			visit(use{span: name.Span, schema: s.schema})
		case isDecl && name == decl.DeclName():
			visit(useOf(name.Span, s.declaredBy(decl)))
		default:
			visit(inner.meaning(node, name))
		}
	})
}

func useOf(span diag.Span, objects ...resolver.Object) use {
	return use{span: span, objects: slices.DeleteFunc(objects, func(o resolver.Object) bool {
		attribute, isAttribute := o.(*resolver.Attribute)
		return o == nil || isAttribute && attribute == nil
	})}
}

func (s scope) interfaced(clause *ast.InterfaceSpec, visit func(use)) {
	from := s.model.Schema(clause.Schema.Name)
	visit(use{span: clause.Schema.Span, schema: from})
	for _, item := range clause.Items {
		visit(useOf(item.Name.Span, visibleIn(from, item.Name.Name)))
		if item.As != nil {
			visit(useOf(item.As.Span, visibleIn(from, item.Name.Name)))
		}
	}
}

// meaning asks the model about a name in an expression. It keeps no record of
// the names in declarations, so those are looked up by what holds them.
func (s scope) meaning(parent ast.Node, name *ast.Ident) use {
	var object resolver.Object
	switch parent := parent.(type) {
	case *ast.NamedType, *ast.SelectType, *ast.EnumerationType, *ast.EntityDecl, *ast.RuleDecl,
		*ast.SubtypeConstraintDecl, *ast.OneOf, *ast.SupertypeBinary, *ast.SupertypeParen:
		object = s.lookup(name.Name)
	case *ast.AttributeDecl:
		if object = s.attributeDeclaredBy(parent); name == parent.Entity {
			object = s.lookup(name.Name)
		}
	case *ast.InverseAttr:
		if name == parent.ForEntity {
			object = s.lookup(name.Name)
		} else if inverse := s.attributeDeclaredBy(parent.Name); inverse != nil {
			object = inverse.For
		}
	case *ast.ReferencedAttribute:
		if name == parent.Entity {
			object = s.lookup(name.Name)
		} else if entity := s.entityOr(parent.Entity, s.entity); entity != nil {
			object = entity.Attribute(name.Name)
		}
	case *ast.EnumerationItem:
		if s.defined != nil {
			if enumeration, ok := s.defined.Underlying.(*resolver.Enumeration); ok {
				object = declaredAt(enumeration.Own, name)
			}
		}
	case *ast.FormalParameter, *ast.LocalVariable:
		if object = s.model.ObjectOf(name); object == nil && s.algorithm != nil {
			object = declaredAt(slices.Concat(s.algorithm.Params, s.algorithm.Locals), name)
		}
	case *ast.AttributeQualifier:
		if object = s.model.ObjectOf(name); object == nil && name == parent.Name {
			return useOf(name.Span, s.candidates(parent)...)
		}
	default:
		object = s.model.ObjectOf(name)
	}
	return useOf(name.Span, object)
}

// entityOr returns the entity that a name means, or another where there is no name.
func (s scope) entityOr(name *ast.Ident, other *resolver.Entity) *resolver.Entity {
	if name == nil {
		return other
	}
	entity, _ := s.lookup(name.Name).(*resolver.Entity)
	return entity
}

func (s scope) attributeDeclaredBy(decl *ast.AttributeDecl) *resolver.Attribute {
	if s.entity != nil {
		for _, attribute := range s.entity.Attributes {
			if attribute.Decl == decl {
				return attribute
			}
		}
	}
	return nil
}

// entitiesOf returns the entities that a value of a type is known to be one of.
func entitiesOf(t resolver.Type) []*resolver.Entity {
	switch t := resolver.Base(t).(type) {
	case *resolver.Entity:
		return []*resolver.Entity{t}
	case *resolver.Select:
		return t.Flattened().Entities
	}
	return nil
}

// candidates returns the attributes that x.name may mean: those of the subtypes
// or members of the type of x, and failing that all of the name.
func (s scope) candidates(x *ast.AttributeQualifier) []resolver.Object {
	holders := entitiesOf(s.model.TypeOf(x.X))
	var all, likely []resolver.Object
	for _, attribute := range s.model.AttributesNamed(x.Name.Name) {
		all = append(all, attribute)
		if slices.ContainsFunc(holders, func(e *resolver.Entity) bool { return e.Is(attribute.Entity) || attribute.Entity.Is(e) }) {
			likely = append(likely, attribute)
		}
	}
	if likely == nil {
		return all
	}
	return likely
}

// useAt returns the name at an offset of the document, if it means anything.
func (a *analysis) useAt(offset int) (found use, ok bool) {
	schema := a.schemaAt(offset)
	if schema == nil {
		return use{}, false
	}
	top, parsed := scope{model: a.model, schema: schema}, false
	top.eachUse(schema.Decl, func(n ast.Node) bool {
		parsed = parsed || covers(n, offset)
		return covers(n, offset)
	}, func(u use) {
		if covers(u.span, offset) && (u.schema != nil || len(u.objects) > 0) {
			found, ok = u, true
		}
	})
	// The parser leaves out a declaration that has a syntax error. Its words may still be the schema's names.
	if word := wordAround(schema.File.Text(), min(offset, len(schema.File.Text()))); !parsed && !inRemark(schema, offset) {
		found = useOf(schema.File.Span(word.start, word.end()), visibleIn(schema, word.text))
		return found, len(found.objects) > 0
	}
	return found, ok
}

func inRemark(schema *resolver.Schema, offset int) bool {
	return slices.ContainsFunc(schema.Decl.Remarks, func(remark *ast.Remark) bool { return covers(remark, offset) })
}
