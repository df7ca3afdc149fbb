package gogen

import (
	"slices"
	"strconv"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/resolver"
)

// An API tells what the package for a model exports, without rendering it.
// It leaves out mappings, and what every package has.
type API struct {
	*goname.Names
	domains *domains
}

// NewAPI returns the API of the package that a model generates.
func NewAPI(model *resolver.Model) *API {
	names := goname.New(model)
	return &API{names, newDomains(model, names)}
}

// An Export is a field or a method of an entity's struct.
type Export struct {
	Name   string
	Method bool
	Type   goname.GoType
	// Attribute is the declaration that gives it its type. It is nil for the method that prints.
	Attribute *resolver.Attribute
	Getter    bool
}

// Exports returns the fields and methods of an entity's struct. Its interface has the getters among them.
func (a *API) Exports(e *resolver.Entity) []Export {
	var exports []Export
	members := a.Members(e)
	for _, m := range members {
		declared := m.Slot.Attribute
		exports = append(exports, Export{m.Name, m.Method, a.GoType(declared.Type, declared.Optional), declared, false})
	}
	for _, declared := range a.Getters(e) {
		exports = append(exports, Export{a.Getter(declared), true, a.GoType(declared.Type, declared.Optional), declared, true})
	}
	if name := printerName(members); name != "" {
		exports = append(exports, Export{Name: name, Method: true})
	}
	return exports
}

// Incomparable returns the first attribute whose field keeps Go from comparing an entity's struct with ==, or nil.
func Incomparable(e *resolver.Entity) *resolver.Attribute {
	for _, slot := range e.Layout() {
		if aggregate, ok := resolver.Base(slot.Type).(*resolver.Aggregate); ok && aggregate.Kind != ast.Aggregate && !slot.Derived {
			return slot.Attribute
		}
	}
	return nil
}

// Underlying returns what a defined type is to the Go compiler, whatever other defined types stand between.
func (a *API) Underlying(t *resolver.DefinedType) goname.GoType {
	switch base := resolver.Base(t).(type) {
	case *resolver.Select:
		return goname.GoType{Name: "interface"}
	case *resolver.Enumeration:
		return goname.GoType{Name: "uint16"}
	default:
		return a.GoType(base, false)
	}
}

// Constants returns the name and the value of each item's constant, by the item's key.
func (a *API) Constants(t *resolver.DefinedType) map[string][2]string {
	constants := map[string][2]string{}
	if enumeration, ok := resolver.Base(t).(*resolver.Enumeration); ok {
		for i, item := range enumeration.Items() {
			constants[item.Key] = [2]string{a.Items(t)[i], strconv.Itoa(i + 1)}
		}
	}
	return constants
}

// InterfaceOf returns the name of the interface of a select, or of an entity that has subtypes, or else "".
func (a *API) InterfaceOf(t resolver.NamedType) string {
	if e, ok := t.(*resolver.Entity); ok {
		return a.Interface(e)
	}
	if a.domains.ofType(t) != nil {
		return a.Type(t)
	}
	return ""
}

// IsInstance reports whether the interface of t is an express.Instance.
func (a *API) IsInstance(t resolver.NamedType) bool { return a.domains.ofType(t).entities }

// Implements reports whether the interface of t holds an entity, or a defined type that is no select.
func (a *API) Implements(member, t resolver.NamedType) bool {
	number, generated := a.domains.number[member]
	d := a.domains.ofType(t)
	return generated && d != nil && d.has(number)
}

// Assignable reports whether Go assigns the interface of one type to that of another. Both must have one.
func (a *API) Assignable(from, to resolver.NamedType) bool {
	if supertype, ok := to.(*resolver.Entity); ok {
		if entity, ok := from.(*resolver.Entity); ok {
			return entity.Is(supertype)
		}
		if a.hasGetters(supertype) { // which a select lacks
			return false
		}
	}
	return a.domains.ofType(to).includes(a.domains.ofType(from))
}

func (a *API) hasGetters(e *resolver.Entity) bool {
	return len(e.Attributes) > 0 || slices.ContainsFunc(e.Ancestors, func(above *resolver.Entity) bool { return len(above.Attributes) > 0 })
}

// printerName returns the first method that package fmt looks for and whose name no attribute has, or "".
func printerName(members []goname.Member) string {
	for _, name := range []string{"Format", "String", "Error"} {
		if !slices.ContainsFunc(members, func(m goname.Member) bool { return m.Name == name }) {
			return name
		}
	}
	return ""
}
