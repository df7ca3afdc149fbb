package goname

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// SchemaVariable is the one exported name that every generated package has.
const SchemaVariable = "Schema"

// Names holds the exported names of the package that a model generates. It is
// safe for concurrent use.
type Names struct {
	scope      Scope
	types      map[resolver.NamedType]string
	interfaces map[*resolver.Entity]string
	items      map[*resolver.DefinedType][]string
	getters    map[*resolver.Attribute]string
}

// New names all that the model reaches. Declared names choose first, then the
// AnyX interfaces, then enumeration constants.
func New(model *resolver.Model) *Names {
	n := &Names{
		scope:      Scope{SchemaVariable: true},
		types:      map[resolver.NamedType]string{},
		interfaces: map[*resolver.Entity]string{},
		items:      map[*resolver.DefinedType][]string{},
		getters:    map[*resolver.Attribute]string{},
	}
	n.nameTypes(model)
	n.nameInterfaces(model)
	n.nameItems(model)
	n.nameGetters(model)
	return n
}

func (n *Names) nameTypes(model *resolver.Model) {
	var types []resolver.NamedType
	for _, e := range model.Entities {
		types = append(types, e)
	}
	for _, t := range model.Types {
		types = append(types, t)
	}
	claims := make([]Claim, len(types))
	for i, t := range types {
		d := t.Declared()
		plain, kept := Exported(d.Name), spelled(d.Name)
		claims[i] = Claim{plain, kept, Exported(d.Schema.Name) + "_" + plain, spelled(d.Schema.Name) + "_" + kept}
	}
	for i, name := range n.scope.Settle(claims) {
		n.types[types[i]] = name
	}
}

func (n *Names) nameInterfaces(model *resolver.Model) {
	var supertypes []*resolver.Entity
	var claims []Claim
	for _, e := range model.Entities {
		if slices.ContainsFunc(e.Subtypes, func(sub *resolver.Entity) bool { return sub.Parent == nil }) {
			supertypes = append(supertypes, e)
			claims = append(claims, Claim{"Any" + n.types[e], "Any_" + n.types[e]})
		}
	}
	for i, name := range n.scope.Settle(claims) {
		n.interfaces[supertypes[i]] = name
	}
}

func (n *Names) nameItems(model *resolver.Model) {
	var owners []*resolver.DefinedType
	var claims []Claim
	for _, t := range model.Types {
		enumeration, ok := resolver.Base(t).(*resolver.Enumeration)
		if !ok {
			continue
		}
		for _, item := range enumeration.Items() {
			owner, plain := n.types[t], Exported(item.Name)
			owners = append(owners, t)
			claims = append(claims, Claim{owner + plain, owner + "_" + plain, owner + "_" + spelled(item.Name)})
		}
	}
	for i, name := range n.scope.Settle(claims) {
		n.items[owners[i]] = append(n.items[owners[i]], name)
	}
}

// Type returns the name of an entity's struct or of a defined type. It is "" for
// one that the model does not reach, or that an algorithm declares.
func (n *Names) Type(t resolver.NamedType) string { return n.types[t] }

// Interface returns the name of an entity's AnyX interface, or "" if it has no subtypes.
func (n *Names) Interface(e *resolver.Entity) string { return n.interfaces[e] }

// Items returns the constants of a type that is or renames an enumeration, in
// the order of [resolver.Enumeration.Items].
func (n *Names) Items(t *resolver.DefinedType) []string { return n.items[t] }

// Taken reports whether the package declares an exported name.
func (n *Names) Taken(name string) bool { return n.scope[name] }

// A GoType is a named type behind any number of "*" and "[]".
type GoType struct {
	Prefix string
	// Runtime tells that Name is declared by package express.
	Runtime bool
	Name    string
}

// String returns the type as the generated package writes it.
func (t GoType) String() string {
	if t.Runtime {
		return t.Prefix + "express." + t.Name
	}
	return t.Prefix + t.Name
}

var simpleTypes = [...]GoType{
	ast.Binary: {Runtime: true, Name: "Binary"}, ast.Logical: {Runtime: true, Name: "Logical"},
	ast.Boolean: {Name: "bool"}, ast.Integer: {Name: "int64"}, ast.String: {Name: "string"},
	ast.Number: {Name: "float64"}, ast.Real: {Name: "float64"},
}

// IsGeneralized reports whether a type leaves something to a redeclaration, by
// GENERIC, GENERIC_ENTITY or AGGREGATE (9.5.3).
func IsGeneralized(t resolver.Type) bool {
	if aggregate, ok := t.(*resolver.Aggregate); ok {
		return aggregate.Kind == ast.Aggregate || IsGeneralized(aggregate.Element)
	}
	_, generic := t.(*resolver.Generic)
	return generic
}

// GoType returns the type of an attribute or an element that is declared as t.
func (n *Names) GoType(t resolver.Type, optional bool) GoType {
	if IsGeneralized(t) {
		return GoType{Runtime: true, Name: "Value"}
	}
	var result GoType
	switch t := t.(type) {
	case *resolver.Simple:
		result = simpleTypes[t.Kind]
	case *resolver.DefinedType:
		result = GoType{Name: n.types[t]}
	case *resolver.Entity:
		if result = (GoType{Name: n.interfaces[t]}); result.Name == "" {
			result = GoType{Prefix: "*", Name: n.types[t]}
		}
	case *resolver.Aggregate:
		result = n.GoType(t.Element, t.Optional)
		result.Prefix = "[]" + result.Prefix
	}
	// The zero value of every other type already stands for "not set".
	if simple, ok := resolver.Base(t).(*resolver.Simple); ok && optional && simple.Kind != ast.Logical {
		result.Prefix = "*"
	}
	return result
}
