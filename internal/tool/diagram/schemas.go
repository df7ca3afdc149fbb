package diagram

import (
	"fmt"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// Schemas draws the roots, and the schemas up to depth interfaces away from
// them. A USE is a solid line and a REFERENCE a dashed one, with the
// circle at the schema that supplies the items.
func Schemas(model *resolver.Model, depth int) []byte {
	g := &graph{title: title(model)}
	boxes := make(map[*resolver.Schema]*node)
	var frontier []*resolver.Schema
	box := func(schema *resolver.Schema) *node {
		if boxes[schema] == nil {
			boxes[schema] = g.add(schemaBox, schema.Name)
			boxes[schema].marked = schema.Root
			frontier = append(frontier, schema)
		}
		return boxes[schema]
	}
	for _, root := range model.Roots {
		box(root)
	}
	for step := 0; step < depth && len(frontier) > 0; step++ {
		schemas := frontier
		frontier = nil
		for _, schema := range schemas {
			for _, clause := range schema.Interfaces {
				line := normal
				if clause.Decl.Kind == ast.Reference {
					line = dashed
				}
				g.connect(box(schema), box(clause.From), line, itemNames(clause.Decl.Items)...)
			}
		}
	}
	return g.dot()
}

// itemNames writes a renamed item as "original > new".
func itemNames(items []*ast.InterfaceItem) []string {
	names := make([]string, len(items))
	for i, item := range items {
		names[i] = item.Name.Name
		if item.As != nil {
			names[i] = fmt.Sprintf("%s > %s", item.Name.Name, item.As.Name)
		}
	}
	return names
}
