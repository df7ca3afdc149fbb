package refpath

import (
	"errors"
	"fmt"
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// node is a step bound to a schema and linked to what comes after it.
type node struct {
	Step
	typ       *impl.Type
	attribute *impl.Attribute
	// bound holds the bound Paths until link has joined them up.
	bound [][]*node

	next *node
	// branches holds where Either and Each go on, or the path that Where and Not try.
	branches []*node
	// looping is set within a repeated part, and hasLoop on a constraint that has one.
	looping, hasLoop bool
	states           map[impl.Value]*state
	// fans holds, for a value with many successors, those from which the path leads on.
	fans map[impl.Value][]successor
}

// The operations of the node that a path ends in.
const (
	end     = Repeat + 1 + iota // its value is a target
	verdict                     // only reaching it counts
)

// domain holds the types that the value at hand may have, or nil if nothing is known.
type domain struct {
	types []*impl.Type
	// origin is the attribute that the value comes from, until a step names its entity.
	origin string
}

type binder struct {
	schema *impl.Schema
	// dropped holds why alternatives of the path, or kinds of instance on it, were left out.
	dropped []string
}

func (b *binder) path(path Path, at domain) ([]*node, domain, error) {
	nodes := make([]*node, len(path))
	for i, step := range path {
		nodes[i] = &node{Step: step}
		var err error
		if at, err = b.step(nodes[i], at); err != nil {
			return nil, at, err
		}
	}
	return nodes, at, nil
}

func (b *binder) step(n *node, at domain) (domain, error) {
	switch n.Op {
	case Is:
		return b.entity(n, at)
	case Typed:
		for _, t := range b.schema.Named(n.Name) {
			if t.Entity == nil {
				n.typ = t
				return domain{types: []*impl.Type{t}}, nil
			}
		}
		return at, fmt.Errorf("there is no type %s", n.Name)
	case Follow, Back:
		return b.move(n, at)
	case Members:
		return domain{}, nil
	case Where, Repeat:
		nodes, after, err := b.path(n.Paths[0], at)
		if n.bound = [][]*node{nodes}; n.Op == Repeat {
			return after, err
		}
		return at, err
	case Not:
		// What the schema cannot express never occurs, so its negation holds.
		if nodes, _, err := (&binder{schema: b.schema}).path(n.Paths[0], at); err == nil {
			n.bound = [][]*node{nodes}
		}
	case Either, Each:
		return b.branches(n, at)
	}
	return at, nil
}

func (b *binder) entity(n *node, at domain) (domain, error) {
	entity := b.schema.Entity(n.Name)
	if entity == nil {
		return at, fmt.Errorf("there is no entity %s", n.Name)
	}
	n.typ = entity.Type
	if at.origin != "" && !at.admits(entity) {
		return at, fmt.Errorf("%s does not admit %s", at.origin, n.Name)
	}
	if at.origin != "" && at.types[0].Kind == impl.KindSelect && !at.includes(entity) {
		b.dropped = append(b.dropped, fmt.Sprintf("%s admits only some subtypes of %s", at.origin, n.Name))
	}
	// The instance may be a complex one, and still be what it was before.
	after := domain{types: []*impl.Type{entity.Type}}
	for _, t := range at.types {
		if t.Entity != nil && !entity.Is(t.Entity) {
			after.types = append(after.types, t)
		}
	}
	return after, nil
}

// AttributeOf returns the attribute that a step means by a name in lower case, or nil.
func AttributeOf(entity *impl.Entity, key string) *impl.Attribute {
	var found *impl.Attribute
	for _, ancestor := range entity.Lineage() {
		for _, attribute := range ancestor.Attributes {
			// A redeclaration takes over, and a namesake from another supertype does not.
			if attribute.Key == key && (found == nil || attribute.Original == found.Original) {
				found = attribute
			}
		}
	}
	return found
}

func (b *binder) move(n *node, at domain) (domain, error) {
	from := at
	if n.Op == Back {
		from = domain{}
	}
	owner, err := b.entity(n, from)
	if err != nil {
		return at, err
	}
	name := n.Name + "." + n.Attribute
	if n.attribute = AttributeOf(n.typ.Entity, n.Attribute); n.attribute == nil {
		return at, fmt.Errorf("there is no attribute %s", name)
	}
	value, depth := n.attribute.Type, 0
	for ; value.Kind.IsAggregate() && depth < impl.MaxNesting; depth++ {
		value = value.Element
	}
	if depth != len(n.Positions) {
		return at, fmt.Errorf("%s is %s", name, n.attribute.Type)
	}
	values := domain{types: []*impl.Type{value}, origin: name}
	if n.Op == Follow {
		return values, nil
	}
	if n.attribute.Kind != impl.Explicit {
		return at, fmt.Errorf("%s is not an explicit attribute", name)
	}
	if at.types != nil && !slices.ContainsFunc(at.types, func(t *impl.Type) bool { return t.Entity == nil || values.admits(t.Entity) }) {
		return at, fmt.Errorf("%s does not admit %s", name, at.types[0])
	}
	return owner, nil
}

func (b *binder) branches(n *node, at domain) (domain, error) {
	var after domain
	var faults []error
	for _, path := range n.Paths {
		nodes, reached, err := b.path(path, at)
		if err != nil && n.Op == Each {
			return at, err
		}
		if err != nil {
			faults = append(faults, err)
			continue
		}
		n.bound = append(n.bound, nodes)
		for _, t := range reached.types {
			if !slices.Contains(after.types, t) {
				after.types = append(after.types, t)
			}
		}
	}
	if n.bound == nil {
		return at, append(faults, errors.New("a select has no members"))[0]
	}
	for _, fault := range faults {
		b.dropped = append(b.dropped, fault.Error())
	}
	return after, nil
}

// admits reports whether a value of the domain can be an instance of the
// entity: by being of it, or of a subtype that it shares with a member.
func (d domain) admits(entity *impl.Entity) bool {
	seen := map[*impl.Entity]bool{}
	for queue := []*impl.Entity{entity}; len(queue) > 0; queue = queue[1:] {
		if seen[queue[0]] {
			continue
		}
		seen[queue[0]], queue = true, append(queue, queue[0].Subtypes...)
		if d.includes(queue[0]) {
			return true
		}
	}
	return false
}

// includes reports whether every instance of the entity is in the domain.
func (d domain) includes(entity *impl.Entity) bool {
	return slices.ContainsFunc(entity.Lineage(), func(super *impl.Entity) bool {
		return slices.ContainsFunc(d.types, func(t *impl.Type) bool {
			return t.Entity == super || t.Kind == impl.KindGeneric || t.Kind == impl.KindSelect && t.Lists(super.Type)
		})
	})
}

// link joins bound steps into a graph that goes on at next, and returns its entry.
func link(nodes []*node, next *node, looping bool) *node {
	for _, n := range slices.Backward(nodes) {
		n.next, n.looping = next, looping
		next = n
		switch n.Op {
		case Where, Not:
			n.hasLoop = n.Paths[0].Has(func(step Step) bool { return step.Op == Repeat })
			for _, path := range n.bound {
				n.branches = append(n.branches, link(path, &node{Step: Step{Op: verdict}}, false))
			}
		case Either, Each:
			for _, path := range n.bound {
				n.branches = append(n.branches, link(path, n.next, looping))
			}
		case Repeat:
			// The node becomes the choice after a round: go on, or go round again.
			next = link(n.bound[0], n, true)
			n.Op, n.looping, n.branches = Either, true, []*node{n.next, next}
		}
		n.bound = nil
	}
	return next
}

// starts returns entities such that the path leads nowhere from an instance
// of none of them. It returns nil if it cannot tell.
func (n *node) starts() []*impl.Type {
	switch n.Op {
	case Is, Follow:
		return []*impl.Type{n.typ}
	case Where:
		if types := n.branches[0].starts(); types != nil {
			return types
		}
		return n.next.starts()
	case Not:
		return n.next.starts()
	case Either, Each:
		var types []*impl.Type
		for _, branch := range n.branches {
			if branch.Op != Is && branch.Op != Follow {
				return nil
			}
			types = append(types, branch.typ)
		}
		return types
	}
	return nil
}
