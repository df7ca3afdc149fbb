package lsp

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/support/phrase"
	"github.com/expressc/expressc/resolver"
)

const (
	declarationWords = "CONSTANT ENTITY FUNCTION PROCEDURE REFERENCE RULE SUBTYPE_CONSTRAINT TYPE USE END_SCHEMA"
	clauseWords      = "ABSTRACT SUPERTYPE SUBTYPE OF DERIVE INVERSE UNIQUE WHERE END_ENTITY END_TYPE"
	typeWords        = "ARRAY BAG BINARY BOOLEAN ENUMERATION EXTENSIBLE GENERIC INTEGER LIST LOGICAL NUMBER OPTIONAL REAL SELECT SET STRING"
	expressionWords  = "SELF QUERY TRUE FALSE UNKNOWN NOT AND OR XOR IN LIKE PI CONST_E"
	statementWords   = "ALIAS BEGIN CASE ELSE ESCAPE IF INSERT LOCAL REMOVE REPEAT RETURN SKIP THEN " +
		"END END_ALIAS END_CASE END_FUNCTION END_IF END_LOCAL END_PROCEDURE END_REPEAT END_RULE"
	builtInFunctions = "ABS ACOS ASIN ATAN BLENGTH COS EXISTS EXP FORMAT HIBOUND HIINDEX LENGTH LOBOUND LOG LOG10 LOG2 LOINDEX NVL ODD " +
		"ROLESOF SIN SIZEOF SQRT TAN TYPEOF USEDIN VALUE VALUE_IN VALUE_UNIQUE"
)

// offers collects completions, the likeliest first. The editor filters them by what is typed.
type offers struct {
	items []completionItem
	seen  map[string]bool
}

func (o *offers) add(label string, kind completionKind, detail string) {
	if key := strings.ToLower(label); !o.seen[key] && !strings.HasPrefix(key, placeholder) {
		o.seen[key], o.items = true, append(o.items, completionItem{label, kind, detail, fmt.Sprintf("%05d", len(o.items))})
	}
}

func (o *offers) words(kind completionKind, words string) {
	for word := range strings.FieldsSeq(words) {
		o.add(word, kind, "")
	}
}

func (o *offers) object(name string, object resolver.Object) {
	switch object := object.(type) {
	case *resolver.Entity:
		o.add(name, completesClass, "entity of "+object.Schema.Name)
	case *resolver.DefinedType:
		if _, isEnumeration := object.Underlying.(*resolver.Enumeration); isEnumeration {
			o.add(name, completesEnum, "enumeration of "+object.Schema.Name)
		}
		o.add(name, completesStruct, "type of "+object.Schema.Name)
	case *resolver.Attribute:
		o.add(name, completesField, typeText(object.Type)+", of "+object.Entity.Name)
	case *resolver.EnumerationItem:
		o.add(name, completesEnumMember, object.Type.Name)
	case *resolver.Variable:
		o.add(name, completesVariable, typeText(object.Type))
	case *resolver.Constant:
		o.add(name, completesConstant, typeText(object.Type))
	case *resolver.Algorithm:
		if object.Kind != resolver.Rule {
			o.add(name, completesFunction, algorithmText(object))
		}
	}
}

func offerAll[T resolver.Object](o *offers, objects []T) {
	for _, object := range objects {
		o.object(object.Declared().Name, object)
	}
}

func (o *offers) attributes(e *resolver.Entity) {
	if e != nil {
		for _, slot := range slices.Concat(e.Layout(), e.Derived(), e.Inverse()) {
			o.object(slot.Name, slot.Attribute)
		}
	}
}

func (o *offers) declarations(s scope, suits func(resolver.Object) bool) {
	for a := s.algorithm; a != nil; a = a.Parent {
		offerAll(o, slices.DeleteFunc(slices.Clone(a.Nested), func(object resolver.Object) bool { return !suits(object) }))
	}
	if s.schema != nil {
		for _, visible := range s.schema.Visible() {
			if suits(visible.Object) {
				o.object(visible.Name, visible.Object)
			}
		}
	}
}

func is[T resolver.Object](object resolver.Object) bool {
	_, ok := object.(T)
	return ok
}

func (s *server) completion(doc *document, params *documentParams) (completionList, error) {
	o := &offers{items: []completionItem{}, seen: map[string]bool{}}
	var err error
	if cursor := doc.offset(params.Position); doc.isExchange {
		s.exchangeCompletion(o, doc, cursor)
	} else {
		err = s.schemaCompletion(o, doc, cursor)
	}
	return completionList{Items: o.items}, err
}

func (s *server) schemaCompletion(o *offers, doc *document, cursor int) error {
	a, err := s.analysisOf(doc)
	if err != nil {
		return err
	}
	word := wordAround(doc.content, cursor)
	schema := a.schemaAt(word.start)
	if schema == nil {
		o.words(completesKeyword, "SCHEMA")
		return nil
	}
	half := scanTo(doc.content, schema, word.start)
	if inside := half.inside; inside.text != "" {
		if inside.text[0] == '\'' {
			o.inString(scope{model: a.model, schema: schema}, doc.content[half.start:inside.start], doc.content[inside.start+1:word.start])
		}
		return nil
	}
	if before := strings.TrimSuffix(doc.content[:word.start], "."); len(before) < word.start && isNumber(wordAround(before, len(before)).text) {
		return nil // the point of a real
	}

	path := pathTo(schema, word.start)
	if path == nil {
		if repaired := half.repaired(doc.content, word); repaired != "" {
			if a, err = s.resolve(doc, repaired); err != nil {
				return err
			}
			if schema = a.schemaAt(word.start); schema != nil {
				path = pathTo(schema, word.start)
			}
		}
	}
	switch within := (scope{model: a.model, schema: schema}); {
	case path != nil:
		s.completeName(o, doc, within, path)
	case len(half.open) == 0:
		o.words(completesKeyword, declarationWords+" FROM")
	default:
		o.words(completesKeyword, clauseWords+" "+statementWords+" "+typeWords+" "+expressionWords)
		o.declarations(within, is[resolver.Object])
	}
	return nil
}

func isNumber(word string) bool { return word != "" && word[0] <= '9' }

// completeName offers what may stand for the last node of a path.
func (s *server) completeName(o *offers, doc *document, within scope, path []ast.Node) {
	for _, node := range path {
		within = within.inside(node)
	}
	name := path[len(path)-1].(*ast.Ident)
	if decl, ok := path[len(path)-2].(ast.Decl); ok && decl.DeclName() == name {
		return // a new name
	}
	switch parent := path[len(path)-2].(type) {
	case *ast.SchemaDecl, *ast.EnumerationItem, *ast.FormalParameter:
	case *ast.InterfaceSpec:
		for _, file := range s.files(doc.path) {
			o.words(completesModule, strings.Join(file.declares, " "))
		}
	case *ast.InterfaceItem:
		clause, suits := path[len(path)-3].(*ast.InterfaceSpec), is[resolver.Object]
		if clause.Kind == ast.Use {
			suits = is[resolver.NamedType]
		}
		o.declarations(scope{schema: within.model.Schema(clause.Schema.Name)}, suits)
	case *ast.NamedType:
		o.declarations(within, is[resolver.NamedType])
		o.words(completesKeyword, typeWords)
	case *ast.SelectType, *ast.EnumerationType:
		o.declarations(within, is[resolver.NamedType])
	case *ast.EntityDecl, *ast.RuleDecl, *ast.SubtypeConstraintDecl, *ast.OneOf, *ast.SupertypeBinary, *ast.SupertypeParen:
		o.declarations(within, is[*resolver.Entity])
	case *ast.AttributeDecl:
		o.qualified(within, name, parent.Entity, nil)
		o.words(completesKeyword, phrase.When(parent.Entity == nil, clauseWords+" SELF"))
	case *ast.ReferencedAttribute:
		o.qualified(within, name, parent.Entity, within.entity)
	case *ast.InverseAttr:
		for source := range ast.All[*ast.NamedType](parent.Type) {
			o.qualified(within, name, parent.ForEntity, within.entityOr(source.Name, nil))
		}
	default:
		o.inExpression(within, path)
	}
}

// qualified completes either name of SELF\entity.attribute, or an attribute of a plain entity.
func (o *offers) qualified(within scope, name, entity *ast.Ident, plain *resolver.Entity) {
	if name != entity {
		o.attributes(within.entityOr(entity, plain))
	} else if within.entity != nil {
		offerAll(o, within.entity.Ancestors)
	}
}

func (o *offers) inExpression(within scope, path []ast.Node) {
	name := path[len(path)-1].(*ast.Ident)
	switch parent := path[len(path)-2].(type) {
	case *ast.AttributeQualifier:
		if name == parent.Name {
			o.members(within, parent.X)
			return
		}
	case *ast.GroupQualifier:
		if name == parent.Entity {
			for _, e := range entitiesOf(within.model.TypeOf(parent.X)) {
				offerAll(o, slices.Concat([]*resolver.Entity{e}, e.Ancestors, e.Subtypes))
			}
			o.declarations(within, is[*resolver.Entity])
			return
		}
	}

	for i, node := range slices.Backward(path[:len(path)-1]) {
		if variable := variableOf(node, path[i+1]); variable != nil {
			o.object(variable.Name, within.model.ObjectOf(variable))
		}
	}
	o.attributes(within.entity)
	for a := within.algorithm; a != nil; a = a.Parent {
		offerAll(o, slices.Concat(a.Locals, a.Params))
	}
	o.words(completesFunction, builtInFunctions)
	o.words(completesKeyword, expressionWords+" "+map[bool]string{true: statementWords, false: clauseWords}[within.algorithm != nil])
	o.declarations(within, is[resolver.Object])
	for _, visible := range within.schema.Visible() {
		o.enumerated(visible.Object)
	}
}

// variableOf returns the variable that a node declares for one of its children, or nil.
func variableOf(node, child ast.Node) *ast.Ident {
	switch node := node.(type) {
	case *ast.QueryExpr:
		if child == node.Condition {
			return node.Variable
		}
	case *ast.AliasStmt:
		if child != node.Target {
			return node.Name
		}
	case *ast.RepeatStmt:
		if node.Increment != nil && child != node.Increment {
			return node.Increment.Variable
		}
	}
	return nil
}

func (o *offers) enumerated(object resolver.Object) {
	if defined, ok := object.(*resolver.DefinedType); ok {
		if enumeration, ok := resolver.Base(defined).(*resolver.Enumeration); ok {
			offerAll(o, enumeration.Items())
		}
	}
}

// members offers what may follow "x.".
func (o *offers) members(within scope, x ast.Expr) {
	t := within.model.TypeOf(x)
	if name, ok := x.(*ast.Ident); ok && t == nil {
		// The resolver takes x for a type only once the item after it is known.
		o.enumerated(within.lookup(name.Name))
	} else if ok {
		o.enumerated(within.model.ObjectOf(name))
	}
	for _, e := range entitiesOf(t) {
		o.attributes(e)
	}
}

// inString completes the names in 'SCHEMA.ENTITY.ATTRIBUTE'. The string may have begun in earlier ones, joined by +.
func (o *offers) inString(within scope, before, typed string) {
	earlier := slices.Collect(tokens(before, 0))
	for n := len(earlier); n >= 2 && earlier[n-1].text == "+" && earlier[n-2].text[0] == '\''; n -= 2 {
		typed = strings.Trim(earlier[n-2].text, "'") + typed
	}
	names := strings.Split(typed, ".")
	switch schema := within.model.Schema(names[0]); {
	case typed == "":
		o.add(within.schema.Name, completesModule, "")
		for _, each := range within.model.Schemas {
			o.add(each.Name, completesModule, "")
		}
	case schema != nil && len(names) == 2:
		o.declarations(scope{schema: schema}, is[resolver.NamedType])
	case schema != nil && len(names) == 3:
		if entity, ok := within.typeIn(schema, names[1]).(*resolver.Entity); ok {
			for _, slot := range entity.Layout() {
				o.object(slot.Name, slot.Attribute)
			}
		}
	}
	o.upperCase()
}

// upperCase spells the names as TYPEOF and exchange files do.
func (o *offers) upperCase() {
	for i := range o.items {
		o.items[i].Label = strings.ToUpper(o.items[i].Label)
	}
}
