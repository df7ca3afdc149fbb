package resolver

import (
	"slices"
	"strings"
	"sync"

	"github.com/expressc/expressc/ast"
)

// Entity is an entity data type.
type Entity struct {
	Declaration
	Decl *ast.EntityDecl
	// ShortName comes from a remark `--expressc:short-name ENTITY SHORT`. It is in upper case, or "".
	ShortName string
	// Abstract is set by the entity itself or by one of its Constraints.
	Abstract bool
	// Dependent is set if no root declares or USEs the entity. Its instances may
	// then exist only for others to refer to (11.2).
	Dependent bool
	// Supertypes are the direct ones, as listed.
	Supertypes []*Entity
	// Subtypes are the direct ones that are reached, in the Model's order.
	Subtypes []*Entity
	// Ancestors holds every supertype once, direct or not, in the order in
	// which Part 21 writes their attributes. The entity itself is not among them.
	Ancestors []*Entity
	// SupertypeOf is the expression in the entity's own head, or nil.
	SupertypeOf *SupertypeExpr
	// Constraints are the reached subtype constraints for the entity.
	Constraints []*SubtypeConstraint
	// Attributes are those that the entity itself declares or redeclares, in
	// source order: explicit, then derived, then inverse.
	Attributes []*Attribute
	// Unique and Where are the entity's own rules.
	Unique []*UniqueRule
	Where  []*DomainRule

	own map[string]*Attribute // set only where Attributes is too long to scan
	// redeclarations holds those of Attributes that redeclare, by their originals.
	redeclarations map[*Attribute]*Attribute
	// heir is the last entity to have listed this one among its Ancestors.
	heir *Entity
	// clan is one entity that stands for all which inheritance connects. Only
	// entities of one clan can be parts of one instance.
	clan *Entity
	// incomplete is set where a supertype is missing because of an error.
	incomplete bool

	flattenOnce              sync.Once
	layout, derived, inverse []*Slot
}

// AttributeKind tells in which clause an attribute is declared.
type AttributeKind uint8

// The kinds of attribute.
const (
	Explicit AttributeKind = iota
	Derived
	Inverse
)

// String returns "explicit", "derived" or "inverse".
func (k AttributeKind) String() string { return [...]string{"explicit", "derived", "inverse"}[k] }

// Attribute is one declaration or redeclaration of an attribute. Its Name is
// the one after RENAMED, if there is one.
type Attribute struct {
	Declaration
	Decl     *ast.AttributeDecl
	Entity   *Entity
	Kind     AttributeKind
	Type     Type
	Optional bool
	// Redeclares is the declaration that SELF\entity.name finds, or nil.
	Redeclares *Attribute
	// Original is the first declaration. It is the attribute itself unless that is a redeclaration.
	Original *Attribute
	Renamed  bool
	// Value is the expression of a derived attribute.
	Value ast.Expr
	// An inverse attribute holds the instances of Source that refer to this one by For.
	Source *Entity
	For    *Attribute

	written ast.Type
	inverse *ast.InverseAttr
	// A faulty redeclaration is dropped from its entity, or retyped to the type that it inherits.
	dropped, retyped bool
}

// Slot is an attribute as one entity has it, with all redeclarations applied.
type Slot struct {
	// Name is the attribute's name in the entity, as spelled.
	Name     string
	Original *Attribute
	// Effective holds the declarations that no other one overrides for the
	// entity, in the order of its ancestors. There are several where the sides
	// of a diamond each redeclare the attribute, and a value must fit them all.
	Effective []*Attribute
	// Attribute is the one of Effective that says most: a derived one if there
	// is any, and of those that remain the narrowest. Type is its type.
	Attribute *Attribute
	Type      Type
	// Optional is set if every effective declaration is OPTIONAL.
	Optional bool
	// Derived is set if the value is computed. In a layout, Part 21 writes it as *.
	Derived bool
}

// UniqueRule is a rule of a UNIQUE clause.
type UniqueRule struct {
	// Label is as spelled. A rule without one has its position, from "1".
	Label      string
	Doc        string
	Decl       *ast.UniqueRule
	Attributes []*Attribute
}

// Is reports whether the entity is other or one of its subtypes.
func (e *Entity) Is(other *Entity) bool { return e == other || slices.Contains(e.Ancestors, other) }

// Attribute returns the most specific declaration of the entity's own or
// inherited attribute of that name, in any letter case, or nil. If two
// inherited attributes share the name, it is the first in Part 21 order.
func (e *Entity) Attribute(name string) *Attribute {
	attribute, _ := e.find(strings.ToLower(name))
	return attribute
}

// Layout returns a slot for each value of the entity's Part 21 record, in
// order: the attributes that are explicit where they are first declared.
func (e *Entity) Layout() []*Slot {
	e.flattenOnce.Do(e.flatten)
	return e.layout
}

// Derived returns all own and inherited attributes that are computed, those of
// the layout that are redeclared as derived among them.
func (e *Entity) Derived() []*Slot {
	e.flattenOnce.Do(e.flatten)
	return e.derived
}

// Inverse returns all own and inherited inverse attributes.
func (e *Entity) Inverse() []*Slot {
	e.flattenOnce.Do(e.flatten)
	return e.inverse
}

// lineage yields the ancestors and then the entity.
func (e *Entity) lineage(yield func(*Entity) bool) {
	for _, ancestor := range e.Ancestors {
		if !yield(ancestor) {
			return
		}
	}
	yield(e)
}

func (e *Entity) ownAttribute(key string) *Attribute {
	if e.own != nil {
		return e.own[key]
	}
	for _, attribute := range e.Attributes {
		if attribute.Key == key {
			return attribute
		}
	}
	return nil
}

// find returns the attribute that a name means in the entity, and another
// that it could equally mean.
func (e *Entity) find(key string) (found, rival *Attribute) {
	if own := e.ownAttribute(key); own != nil {
		return own, nil
	}
	for _, ancestor := range e.Ancestors {
		switch candidate := ancestor.ownAttribute(key); {
		case candidate == nil:
		case found == nil:
			found = candidate
		case ancestor.Is(found.Entity):
			found = candidate
			if rival != nil && ancestor.Is(rival.Entity) {
				rival = nil
			}
		case candidate.Original != found.Original:
			rival = candidate
		}
	}
	return found, rival
}

func (e *Entity) flatten() {
	var slots []*Slot
	slotOf := make(map[*Attribute]*Slot)
	for entity := range e.lineage {
		for _, attribute := range entity.Attributes {
			slot := slotOf[attribute.Original]
			if slot == nil {
				slot = &Slot{Name: attribute.Name, Original: attribute.Original}
				slotOf[attribute.Original] = slot
				slots = append(slots, slot)
			}
			if attribute.Renamed {
				slot.Name = attribute.Name
			}
			slot.Effective = append(slices.DeleteFunc(slot.Effective, attribute.overrides), attribute)
		}
	}
	for _, slot := range slots {
		slot.settle()
		if slot.Original.Kind == Explicit {
			e.layout = append(e.layout, slot)
		}
		if slot.Derived {
			e.derived = append(e.derived, slot)
		}
		if slot.Original.Kind == Inverse {
			e.inverse = append(e.inverse, slot)
		}
	}
}

// overrides reports whether a takes the place of an earlier declaration of the
// same attribute. What is derived stays derived.
func (a *Attribute) overrides(earlier *Attribute) bool {
	return a.Entity.Is(earlier.Entity) && (earlier.Kind != Derived || a.Kind == Derived)
}

func (s *Slot) settle() {
	s.Attribute, s.Optional = s.Effective[0], true
	for _, attribute := range s.Effective {
		s.Optional = s.Optional && attribute.Optional
		if attribute.Kind != s.Attribute.Kind {
			if attribute.Kind == Derived {
				s.Attribute = attribute
			}
		} else if specializes(attribute.Type, s.Attribute.Type) && !specializes(s.Attribute.Type, attribute.Type) {
			s.Attribute = attribute
		}
	}
	s.Type, s.Derived = s.Attribute.Type, s.Attribute.Kind == Derived
}
