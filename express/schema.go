package express

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Schema is everything that a set of root schemas reaches: a generated
// package's variable Schema, or the result of expressc.Load. It is safe for
// concurrent use.
type Schema impl.Schema

func (s *Schema) core() *impl.Schema { return (*impl.Schema)(s) }

// A Module is one of the EXPRESS schemas that make up a [Schema].
type Module struct {
	Name     string
	ObjectID string // the object identifier, where one is recorded
	Root     bool   // it was asked for, not only reached through an interface
}

// Modules returns the EXPRESS schemas that the roots reach.
func (s *Schema) Modules() []Module {
	specs := s.core().Spec().Modules
	modules := make([]Module, len(specs))
	for i, spec := range specs {
		modules[i] = Module{Name: spec.Name, ObjectID: spec.ObjectID, Root: spec.Root}
	}
	return modules
}

// An Entity describes an entity declaration. Names are spelled as declared.
type Entity struct {
	Name       string
	ShortName  string // for exchange files, where one is recorded
	Schema     string // the schema that declares it
	Abstract   bool
	Supertypes []string // the direct ones
	Subtypes   []string // the direct ones
	// Attributes include the inherited ones: those of an exchange file in its
	// order, then derived and inverse ones.
	Attributes []Attribute
}

// An Attribute describes an attribute of an [Entity], after any redeclaration.
type Attribute struct {
	Name     string
	Entity   string // the entity that first declares it
	Type     string // as EXPRESS writes it
	Optional bool
	Derived  bool
	Inverse  bool
}

// Entities describes every entity that a model can have instances of.
func (s *Schema) Entities() []Entity {
	linked := withoutLocal(s.core().Entities())
	entities := make([]Entity, len(linked))
	for i, e := range linked {
		entities[i] = describeEntity(e)
	}
	return entities
}

// Entity describes the entity with the given name, in any letter case. The name
// may also be a short name, or have the form "schema.entity".
func (s *Schema) Entity(name string) (Entity, bool) {
	e := s.entity(name)
	if e == nil {
		return Entity{}, false
	}
	return describeEntity(e), true
}

// entity returns the entity that a name means, or nil.
func (s *Schema) entity(name string) *impl.Entity {
	if e := s.core().Entity(name); e != nil && !isLocal(e.Type) && !e.Omitted {
		return e
	}
	return nil
}

// isLocal reports whether a function, a procedure or a rule declares t, which is
// then named "owner.name". No population has values of it.
func isLocal(t *impl.Type) bool { return strings.Contains(t.Name, ".") }

func withoutLocal(entities []*impl.Entity) []*impl.Entity {
	return slices.DeleteFunc(slices.Clone(entities), func(e *impl.Entity) bool { return isLocal(e.Type) })
}

func describeEntity(e *impl.Entity) Entity {
	shape := e.Shape()
	entity := Entity{
		Name: e.Name, ShortName: e.ShortName, Schema: e.Type.Module.Name,
		Abstract: e.Abstract, Supertypes: entityNames(e.Supertypes), Subtypes: entityNames(withoutLocal(e.Subtypes)),
	}
	for i := range shape.Slots {
		slot := &shape.Slots[i]
		entity.Attributes = append(entity.Attributes, Attribute{
			Name: slot.Current.Name, Entity: slot.Original.Entity.Name, Type: slot.Type.String(),
			Optional: slot.Optional, Derived: slot.Kind == impl.Derived, Inverse: slot.Kind == impl.Inverse,
		})
	}
	return entity
}

func entityNames(entities []*impl.Entity) []string {
	var names []string
	for _, e := range entities {
		names = append(names, e.Name)
	}
	return names
}
