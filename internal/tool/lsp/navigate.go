package lsp

import (
	"cmp"
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

func (s *server) definition(doc *document, params *documentParams) ([]location, error) {
	offset := doc.offset(params.Position)
	if doc.isExchange {
		return s.exchangeDefinition(doc, offset), nil
	}
	a, err := s.analysisOf(doc)
	if err != nil {
		return nil, err
	}
	u, _ := a.useAt(offset)
	places, found := s.places(), []location{}
	if u.schema != nil {
		found = append(found, places.locate(u.schema.Decl.Name.Span))
	}
	for _, object := range u.objects {
		// From a redeclaration, the way leads on to what it redeclares.
		if attribute, ok := object.(*resolver.Attribute); ok && attribute.Redeclares != nil && attribute.Decl.Name.Span == u.span {
			object = attribute.Redeclares
		}
		if span := object.Declared().Span; span.File != nil {
			found = append(found, places.locate(span))
		}
	}
	return found, nil
}

// An identity is the same for one declaration in two runs of the resolver.
type identity struct {
	path, key string
	start     int32
}

func identityAt(span diag.Span, key string) identity {
	return identity{span.File.Name(), key, span.Start}
}

// identities takes an attribute and its redeclarations for one.
func (u use) identities() []identity {
	var all []identity
	if u.schema != nil {
		all = append(all, identityAt(u.schema.Decl.Name.Span, u.schema.Key))
	}
	for _, object := range u.objects {
		if attribute, ok := object.(*resolver.Attribute); ok && attribute.Original != nil {
			object = attribute.Original
		}
		all = append(all, identityAt(object.Declared().Span, object.Declared().Key))
	}
	return all
}

func (s *server) references(doc *document, params *documentParams) ([]location, error) {
	offset := doc.offset(params.Position)
	if doc.isExchange {
		return s.exchangeReferences(doc, offset, params.Context.IncludeDeclaration), nil
	}
	a, err := s.analysisOf(doc)
	if err != nil {
		return nil, err
	}
	sought, ok := a.useAt(offset)
	if !ok {
		return []location{}, nil
	}
	wanted := sought.identities()
	if others := s.mayUse(a, sought); len(others) > 0 {
		if a, err = s.resolve(doc, doc.content, others...); err != nil {
			return nil, err
		}
	}

	var spans []diag.Span
	for _, schema := range a.model.Schemas {
		scope{model: a.model, schema: schema}.eachUse(schema.Decl, func(ast.Node) bool { return true }, func(u use) {
			for _, id := range u.identities() {
				if slices.Contains(wanted, id) && (params.Context.IncludeDeclaration || id != identityAt(u.span, id.key)) {
					spans = append(spans, u.span)
				}
			}
		})
	}
	slices.SortFunc(spans, func(a, b diag.Span) int {
		return cmp.Or(cmp.Compare(a.File.Name(), b.File.Name()), cmp.Compare(a.Start, b.Start))
	})
	places, found := s.places(), []location{}
	for _, span := range slices.Compact(spans) {
		found = append(found, places.locate(span))
	}
	return found, nil
}

// mayUse returns the other files that can hold a reference: the one that
// declares the name, so that no other edition takes its place, and those that interface it.
func (s *server) mayUse(a *analysis, sought use) []string {
	if len(sought.objects) > 0 {
		if _, isLocal := sought.objects[0].(*resolver.Variable); isLocal {
			return nil
		}
	}
	var homes, users []string
	for _, id := range sought.identities() {
		if id.path == "" || slices.Contains(homes, id.path) {
			continue
		}
		var declares []string
		for _, schema := range a.model.Schemas {
			if schema.File.Name() == id.path {
				declares = append(declares, schema.Name)
			}
		}
		homes, users = append(homes, id.path), append(users, s.dependents(a.path, declares)...)
	}
	return slices.DeleteFunc(append(homes, users...), func(path string) bool { return path == a.path })
}
