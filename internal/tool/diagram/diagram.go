// Package diagram draws EXPRESS-G (ISO 10303-11 annex D). A resolved model goes
// in and a Graphviz DOT graph comes out, which [Render] turns into a picture.
package diagram

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/support/spelling"
	"github.com/expressc/expressc/resolver"
)

// Entities draws the entities, types and subtype constraints that the roots
// declare. What they name in other schemas is drawn as inter-schema references.
func Entities(model *resolver.Model) ([]byte, error) {
	d := newEntityLevel(model, title(model))
	for _, schema := range model.Roots {
		for _, object := range schema.Declarations {
			if named, ok := object.(resolver.NamedType); ok {
				d.include(named, true)
			}
		}
	}
	if len(d.order) == 0 {
		return nil, errors.New("the roots declare no entity or type of their own")
	}
	return d.draw().dot(), nil
}

// Focus draws an entity or a type, and what lies within depth steps of it in
// any schema. A step leads to a supertype, to the type of an attribute, to a
// member of a select, or from the focus and its subtypes to a subtype. What is
// depth steps away is grey, and drawn without its own relationships.
func Focus(model *resolver.Model, name string, depth int) ([]byte, error) {
	focus, err := findType(model, name)
	if err != nil {
		return nil, err
	}
	d := newEntityLevel(model, focus.Declared().Name)
	d.focus = focus
	d.include(focus, depth > 0)
	for step, from := 1, 0; step <= depth && from < len(d.order); step++ {
		frontier := d.order[from:]
		from = len(d.order)
		for _, t := range frontier {
			for _, next := range d.neighbours(t) {
				d.include(next, step < depth)
			}
		}
	}
	return d.draw().dot(), nil
}

func title(model *resolver.Model) string {
	names := make([]string, len(model.Roots))
	for i, root := range model.Roots {
		names[i] = root.Name
	}
	return strings.Join(names, ", ")
}

// findType takes NAME or SCHEMA.NAME, in any letter case.
func findType(model *resolver.Model, name string) (resolver.NamedType, error) {
	if found := model.LookupType(name); found != nil {
		return found, nil
	}
	for _, root := range model.Roots {
		if found := model.LookupType(root.Name + "." + name); found != nil {
			return found, nil
		}
	}
	var (
		found            resolver.NamedType
		names, qualified []string
	)
	consider := func(t resolver.NamedType) {
		declared := t.Declared()
		names = append(names, declared.Name)
		if strings.EqualFold(declared.Name, name) {
			found, qualified = t, append(qualified, declared.Schema.Name+"."+declared.Name)
		}
	}
	for _, entity := range model.Entities {
		consider(entity)
	}
	for _, defined := range model.Types {
		consider(defined)
	}
	switch {
	case len(qualified) == 1:
		return found, nil
	case len(qualified) > 1:
		return nil, fmt.Errorf("%q may be %s", name, strings.Join(qualified, " or "))
	}
	unknown := diag.Errorf(diag.Span{}, "unknown-name", "the roots reach no entity or type %q", name)
	return nil, diag.List{unknown.WithSuggestion(spelling.Closest(name, slices.Values(names)))}
}
