package goname

import (
	"slices"

	"github.com/expressc/expressc/resolver"
)

// standardMethods mean something to the standard library or to go vet, so no
// attribute's method may take one.
var standardMethods = setOf(
	"Error", "GoString", "String", "GobDecode", "GobEncode", "ReadByte", "ReadRune", "UnreadByte", "UnreadRune",
	"WriteByte", "MarshalBinary", "MarshalJSON", "MarshalText", "MarshalXML", "UnmarshalBinary", "UnmarshalJSON",
	"UnmarshalText", "UnmarshalXML",
)

// A Member is the field or the method by which a struct has an attribute.
type Member struct {
	Name   string
	Slot   *resolver.Slot
	Method bool // the attribute is derived, inverse or of a generalized type
}

// Members returns an entity's explicit attributes in Part 21 order, then its
// derived and inverse ones.
func (n *Names) Members(e *resolver.Entity) []Member {
	var members []Member
	for _, slot := range e.Layout() {
		if !slot.Derived {
			members = append(members, Member{Slot: slot, Method: IsGeneralized(slot.Type)})
		}
	}
	explicit := len(members)
	for _, slot := range slices.Concat(e.Derived(), e.Inverse()) {
		members = append(members, Member{Slot: slot, Method: true})
	}

	scope := Scope{}
	for _, a := range n.Getters(e) {
		scope[n.getters[a]] = true
	}
	claims := make([]Claim, len(members))
	for i, m := range members {
		owner, plain, kept := n.types[m.Slot.Original.Entity], Exported(m.Slot.Name), spelled(m.Slot.Name)
		claims[i] = Claim{plain, kept, owner + "_" + plain, owner + "_" + kept}
		if m.Method {
			claims[i] = slices.DeleteFunc(claims[i], func(name string) bool { return standardMethods[name] })
		}
	}
	// Explicit attributes choose first.
	for i, name := range slices.Concat(scope.Settle(claims[:explicit]), scope.Settle(claims[explicit:])) {
		members[i].Name = name
	}
	return members
}

// Getter returns the name of the getter that a declaration adds to its entity's
// interface. It is "" if the entity has no interface, and for a redeclaration
// that keeps the name, since Go gives a method one type in all interfaces.
func (n *Names) Getter(a *resolver.Attribute) string { return n.getters[a] }

// Getters returns the declarations whose getters an entity's struct has.
func (n *Names) Getters(e *resolver.Entity) []*resolver.Attribute {
	var attributes []*resolver.Attribute
	for _, owner := range append(slices.Clip(e.Ancestors), e) {
		for _, a := range owner.Attributes {
			if n.getters[a] != "" {
				attributes = append(attributes, a)
			}
		}
	}
	return attributes
}

// nameGetters gives each getter one name for the whole package. Where some
// entity inherits two of one name, that of an explicit attribute keeps it, or
// else the one that more entities have.
func (n *Names) nameGetters(model *resolver.Model) {
	var all []*resolver.Attribute
	for _, e := range model.Entities {
		for _, a := range e.Attributes {
			if n.interfaces[e] != "" && (a.Original == a || a.Renamed) {
				n.getters[a] = "Get" + Exported(a.Name)
				all = append(all, a)
			}
		}
	}
	holders := map[*resolver.Attribute]int{}
	rivals := map[*resolver.Attribute][]*resolver.Attribute{}
	for _, e := range model.Entities {
		attributes := n.Getters(e)
		byName := make(map[string][]*resolver.Attribute, len(attributes))
		for _, a := range attributes {
			holders[a]++
			for _, rival := range byName[n.getters[a]] {
				rivals[a], rivals[rival] = append(rivals[a], rival), append(rivals[rival], a)
			}
			byName[n.getters[a]] = append(byName[n.getters[a]], a)
		}
	}

	rank := func(a *resolver.Attribute) int {
		if a.Kind == resolver.Explicit {
			return len(model.Entities) + holders[a]
		}
		return holders[a]
	}
	slices.SortStableFunc(all, func(a, b *resolver.Attribute) int { return rank(b) - rank(a) })
	keeps := map[*resolver.Attribute]bool{}
	var qualified []*resolver.Attribute
	var claims []Claim
	for _, a := range all {
		keeps[a] = !slices.ContainsFunc(rivals[a], func(rival *resolver.Attribute) bool {
			return keeps[rival] || rank(rival) == rank(a)
		})
		if !keeps[a] {
			prefix := "Get" + n.types[a.Entity] + "_"
			qualified = append(qualified, a)
			claims = append(claims, Claim{prefix + Exported(a.Name), prefix + spelled(a.Name)})
		}
	}
	for i, name := range (Scope{}).Settle(claims) {
		n.getters[qualified[i]] = name
	}
}
