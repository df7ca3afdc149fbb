package gogen

import (
	"slices"

	"github.com/dave/jennifer/jen"

	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/resolver"
)

// A mappingResult is the narrowest Go type for all that some paths lead to.
type mappingResult struct {
	goType *jen.Statement
	// mimType names the EXPRESS type of goType, where values need converting to it.
	mimType string
	// occurs is false if the package has none of the entities that the paths lead to.
	occurs bool
}

// objectTypes returns the MIM entities whose instances can be objects of an ARM entity.
func objectTypes(entity *mapping.Entity) []resolver.Type {
	variants := entity.Variants
	if variants == nil && entity.Extension {
		for _, attribute := range entity.Attributes {
			variants = append(variants, attribute.Variants...)
		}
	}
	var types []resolver.Type
	for _, variant := range variants {
		for _, start := range variant.Starts {
			types = append(types, start)
		}
	}
	return types
}

func (g *generator) resultOfVariants(variants []*mapping.Variant) mappingResult {
	var ends []resolver.Type
	var declared resolver.Type
	for i, variant := range variants {
		if ends = append(ends, variant.Ends...); i == 0 {
			declared = variant.Declared
		} else if variant.Declared != declared {
			declared = nil
		}
	}
	return g.resultOf(ends, declared)
}

// resultOf prefers the ends' own type or common supertype, then the type that
// declared, which may be nil, gives them all.
func (g *generator) resultOf(ends []resolver.Type, declared resolver.Type) mappingResult {
	var entities []*resolver.Entity
	var others []resolver.Type
	for _, end := range ends {
		own := g.counterpart(end)
		if _, isEntity := end.(*resolver.Entity); !isEntity {
			others = append(others, own)
		} else if own != nil {
			entities = append(entities, own.(*resolver.Entity))
		}
	}
	shared := g.counterpart(declared)
	switch common := commonSupertype(entities); {
	case entities == nil && others == nil:
		return mappingResult{}
	case others == nil && common != nil:
		shared = common
	case entities == nil && others[0] != nil && !slices.ContainsFunc(others, func(t resolver.Type) bool { return t == nil || typeName(t) != typeName(others[0]) }):
		shared = others[0]
	}
	switch {
	case shared != nil && others == nil:
		return mappingResult{g.goType(shared, false), "", true}
	case shared != nil:
		return mappingResult{g.goType(shared, false), typeName(shared), true}
	case others == nil:
		return mappingResult{jen.Qual(expressPath, "Instance"), "", true}
	}
	return mappingResult{jen.Qual(expressPath, "Value"), "", true}
}

// counterpart returns the package's own type for one that a mapping was checked against, or nil.
func (g *generator) counterpart(t resolver.Type) resolver.Type {
	switch t := t.(type) {
	case *resolver.Simple:
		return t
	case resolver.NamedType:
		own := g.model.LookupType(typeName(t))
		_, wanted := t.(*resolver.Entity)
		if _, found := own.(*resolver.Entity); own != nil && found == wanted {
			return own
		}
	}
	return nil
}

// typeName returns a simple type's keyword, or a named type's name after that of its schema.
func typeName(t resolver.Type) string {
	if named, ok := t.(resolver.NamedType); ok {
		return named.Declared().Schema.Key + "." + named.Declared().Key
	}
	return t.(*resolver.Simple).Kind.String()
}

// commonSupertype returns a narrowest entity that all of the entities are, or nil.
func commonSupertype(entities []*resolver.Entity) *resolver.Entity {
	if entities == nil {
		return nil
	}
	for _, candidate := range slices.Backward(append(slices.Clone(entities[0].Ancestors), entities[0])) {
		if !slices.ContainsFunc(entities, func(e *resolver.Entity) bool { return !e.Is(candidate) }) {
			return candidate
		}
	}
	return nil
}
