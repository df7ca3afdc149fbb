package impl

import (
	"slices"
	"strings"
	"sync"
)

// A Schema is a Spec with its references linked. Linking waits for first use,
// so that importing a generated package costs nothing. It is safe for
// concurrent use.
type Schema struct {
	spec *Spec[Opaque]
	once sync.Once

	types      []*Type // by TypeID
	entities   []*Entity
	attributes []*Attribute // by AttributeID
	selects    []*Type
	named      map[string][]*Type      // by upper-case name
	short      map[string]*Type        // by upper-case short name
	homonyms   map[string][]*Attribute // by lower-case name
	goTypes    goTypeTable
	generated  bool

	qualifyOnce sync.Once
	qualified   map[string]*Type // by SCHEMA.NAME

	shapesMutex sync.RWMutex
	shapes      map[string]*Shape
}

func (s *Schema) linked() *Schema {
	s.once.Do(s.link)
	return s
}

// Spec returns the tables of s, which callers must not change.
func (s *Schema) Spec() *Spec[Opaque] { return s.spec }

// Generated reports whether instances are generated structs.
func (s *Schema) Generated() bool { return s.linked().generated }

// Type returns the type with the given number.
func (s *Schema) Type(id TypeID) *Type { return s.linked().types[id] }

// Types returns every type by its TypeID. Unused numbers hold nil.
func (s *Schema) Types() []*Type { return s.linked().types }

// Entities returns the entities in the order of the Spec.
func (s *Schema) Entities() []*Entity { return s.linked().entities }

// Attribute returns the attribute with the given number.
func (s *Schema) Attribute(id AttributeID) *Attribute { return s.linked().attributes[id] }

// Named returns the entities and defined types that a name can mean, in any
// letter case: a declared name, a name given by AS, a short name, or
// SCHEMA.NAME. Those that a root schema declares or interfaces come first.
func (s *Schema) Named(name string) []*Type {
	name = strings.ToUpper(name)
	if found := s.linked().named[name]; found != nil {
		return found
	}
	if found := s.short[name]; found != nil {
		return []*Type{found}
	}
	if strings.Contains(name, ".") {
		if found := s.QualifiedType(name); found != nil {
			return []*Type{found}
		}
	}
	return nil
}

// Entity returns the first entity of [Schema.Named], or nil.
func (s *Schema) Entity(name string) *Entity {
	for _, t := range s.Named(name) {
		if t.Entity != nil {
			return t.Entity
		}
	}
	return nil
}

// QualifiedType finds a type by an upper-case name that TYPEOF could give.
func (s *Schema) QualifiedType(name string) *Type {
	s.qualifyOnce.Do(func() {
		s.qualified = make(map[string]*Type, len(s.types))
		for _, t := range s.types {
			if t != nil {
				for _, each := range t.QualifiedNames() {
					s.qualified[each] = t
				}
			}
		}
	})
	return s.qualified[name]
}

// An Entity is a linked entity declaration.
type Entity struct {
	*EntitySpec[Opaque]
	Type       *Type
	Keyword    string // the name in upper case
	Supertypes []*Entity
	Subtypes   []*Entity
	Attributes []*Attribute // those that it declares or redeclares itself
	Omitted    bool         // see OmittedSpec; no list of entities or subtypes has it

	lineageOnce sync.Once
	lineage     []*Entity
	ancestors   Types

	shapeOnce [2]sync.Once
	shapes    [2]*Shape // in the schema's own storage, and boxed
}

// Lineage returns the supertypes of e, each once, and then e, in the order
// that ISO 10303-21 gives their attributes.
func (e *Entity) Lineage() []*Entity {
	e.lineageOnce.Do(func() {
		var visit func(*Entity)
		visit = func(next *Entity) {
			if e.ancestors.Has(next.Type.ID) {
				return
			}
			e.ancestors.add(next.Type.ID)
			for _, super := range next.Supertypes {
				visit(super)
			}
			e.lineage = append(e.lineage, next)
		}
		visit(e)
	})
	return e.lineage
}

// Is reports whether e is other or one of its subtypes.
func (e *Entity) Is(other *Entity) bool {
	e.Lineage()
	return e.ancestors.Has(other.Type.ID)
}

// An Attribute is a linked declaration or redeclaration of an attribute.
type Attribute struct {
	*AttributeSpec[Opaque]
	ID       AttributeID
	Key      string // the name in lower case
	Entity   *Entity
	Type     *Type
	Original *Attribute // itself, unless it redeclares
	For      *Attribute // the original of what an inverse attribute inverts
}

// AttributeNamed prefers the entity's own attribute, then the first in the order of an exchange file.
func (e *Entity) AttributeNamed(key string) *Attribute {
	for _, each := range slices.Concat([]*Entity{e}, e.Lineage()) {
		for _, a := range each.Attributes {
			if a.Key == key {
				return a
			}
		}
	}
	return nil
}
