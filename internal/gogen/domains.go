package gogen

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/resolver"
)

// A domain is the set of concrete Go types that implement an interface. Each has
// an unexported marker method for it. An interface demands the marker of every
// domain that includes its own, so in Go it is assignable to each wider one.
// Markers are most of what the compiler has to do for a large schema. So equal
// domains share one, and a domain has none if the wider ones have just it in common.
type domain struct {
	marker   string // or ""
	members  []int  // sorted
	bits     []byte
	entities bool // there is no other member
}

func (d *domain) has(member int) bool { return d.bits[member/8]&(1<<(member%8)) != 0 }

func (d *domain) includes(other *domain) bool {
	if len(other.members) > len(d.members) {
		return false
	}
	for i, bits := range other.bits {
		if bits&^d.bits[i] != 0 {
			return false
		}
	}
	return true
}

// domains holds the domain of every interface of a package.
type domains struct {
	all        []*domain
	number     map[resolver.NamedType]int // of each concrete type, entities first
	entities   int
	containing [][]*domain                    // by that number
	of         map[resolver.NamedType]*domain // of a select, or of an entity that has subtypes
	byBits     map[string]*domain
	// specialisations holds the defined types that rename each defined type.
	specialisations map[*resolver.DefinedType][]*resolver.DefinedType
}

func newDomains(model *resolver.Model, names *goname.Names) *domains {
	ds := &domains{
		number: map[resolver.NamedType]int{}, entities: len(model.Entities),
		of: map[resolver.NamedType]*domain{}, byBits: map[string]*domain{},
		specialisations: map[*resolver.DefinedType][]*resolver.DefinedType{},
	}
	for _, e := range model.Entities {
		ds.number[e] = len(ds.number)
	}
	var bases, extensions []*resolver.Select
	for _, t := range model.Types {
		switch underlying := t.Underlying.(type) {
		case *resolver.Select:
			if underlying.BasedOn == nil {
				bases = append(bases, underlying)
			} else {
				extensions = append(extensions, underlying)
			}
		case *resolver.DefinedType:
			ds.specialisations[underlying] = append(ds.specialisations[underlying], t)
		}
		if _, isSelect := resolver.Base(t).(*resolver.Select); !isSelect {
			ds.number[t] = len(ds.number)
		}
	}
	ds.containing = make([][]*domain, len(ds.number))

	// The first to have a domain names its marker, which the compiler's messages show.
	for _, e := range model.Entities {
		if names.Interface(e) != "" {
			ds.of[e] = ds.intern(names.Type(e), resolver.Domain{Entities: []*resolver.Entity{e}})
		}
	}
	for _, s := range slices.Concat(bases, extensions) {
		ds.of[s.Type] = ds.intern(names.Type(s.Type), s.Flattened())
	}
	for _, d := range ds.all {
		if ds.isCommonPart(d) {
			d.marker = ""
		}
	}
	return ds
}

func (ds *domains) intern(name string, listed resolver.Domain) *domain {
	d := &domain{marker: "is" + name, bits: make([]byte, len(ds.number)/8+1)}
	for _, e := range listed.Entities {
		ds.admit(d, e)
	}
	for _, t := range listed.Types {
		ds.admit(d, t)
	}
	if equal := ds.byBits[string(d.bits)]; equal != nil {
		return equal
	}
	slices.Sort(d.members)
	if d.entities = len(d.members) == 0 || d.members[len(d.members)-1] < ds.entities; len(d.members) == 0 {
		d.marker = "hasNoMember"
	}
	for _, member := range d.members {
		ds.containing[member] = append(ds.containing[member], d)
	}
	ds.byBits[string(d.bits)] = d
	ds.all = append(ds.all, d)
	return d
}

// isCommonPart reports whether there are wider domains, and every other type is outside one of them.
func (ds *domains) isCommonPart(d *domain) bool {
	if len(d.members) == 0 {
		return false
	}
	var common []byte
	for _, wider := range ds.including(d) {
		if wider == d {
			continue
		}
		if common == nil {
			common = slices.Clone(wider.bits)
		}
		for i := range common {
			common[i] &= wider.bits[i]
		}
	}
	return slices.Equal(common, d.bits)
}

// including returns the domains that include d, itself among them.
func (ds *domains) including(d *domain) []*domain {
	if len(d.members) == 0 {
		return ds.all
	}
	return slices.DeleteFunc(slices.Clone(ds.containing[d.members[0]]), func(other *domain) bool { return !other.includes(d) })
}

// admit adds a type, and its subtypes or specialisations.
func (ds *domains) admit(d *domain, t resolver.NamedType) {
	member, generated := ds.number[t]
	if !generated || d.has(member) {
		return
	}
	d.bits[member/8] |= 1 << (member % 8)
	d.members = append(d.members, member)
	switch t := t.(type) {
	case *resolver.Entity:
		for _, subtype := range t.Subtypes {
			ds.admit(d, subtype)
		}
	case *resolver.DefinedType:
		for _, specialisation := range ds.specialisations[t] {
			ds.admit(d, specialisation)
		}
	}
}

// implemented returns the markers of a concrete type.
func (ds *domains) implemented(t resolver.NamedType) []string {
	return markers(ds.containing[ds.number[t]])
}

// demanded returns the markers of an interface with the domain d.
func (ds *domains) demanded(d *domain) []string { return markers(ds.including(d)) }

func markers(list []*domain) []string {
	names := make([]string, 0, len(list))
	for _, d := range list {
		if d.marker != "" {
			names = append(names, d.marker)
		}
	}
	slices.SortFunc(names, strings.Compare)
	return names
}

// ofType returns the domain of t's Go type, or nil if that is no interface.
func (ds *domains) ofType(t resolver.Type) *domain {
	switch base := resolver.Base(t).(type) {
	case *resolver.Select:
		return ds.of[base.Type]
	case *resolver.Entity:
		return ds.of[base]
	}
	return nil
}

// widens reports whether Go assigns a reference or a select's value of the type
// from to an interface of the type to.
func (ds *domains) widens(from, to resolver.Type) bool {
	entity, fromEntity := from.(*resolver.Entity)
	if supertype, toEntity := to.(*resolver.Entity); toEntity {
		return fromEntity && entity.Is(supertype) // a select lacks the getters
	}
	narrow, wide := ds.ofType(from), ds.ofType(to)
	switch {
	case wide == nil:
		return false
	case narrow != nil:
		return wide.includes(narrow)
	}
	return fromEntity && wide.has(ds.number[entity])
}
