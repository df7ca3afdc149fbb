package breaking

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/gogen"
	"github.com/expressc/expressc/resolver"
)

// A slotPair identifies how an attribute differs. It is the same in all the subtypes that inherit the difference.
type slotPair struct {
	old, new         *resolver.Attribute // either may be nil
	oldLast, newLast *resolver.Attribute // where the sides of a diamond each redeclare it
	reordered        bool
}

// An inherited is the highest entity that has a slotPair.
type inherited struct {
	entity *resolver.Entity
	name   string
	span   diag.Span
	kind   string
	// original is the new attribute's first declaration, or nil.
	original *resolver.Attribute
	change   *Change // nil until there is something to say
}

func (c *comparison) changeOf(at *inherited) *Change {
	if at.change == nil {
		at.change = c.change(at.kind, at.entity, at.name, at.span)
	}
	return at.change
}

// slotsOf returns an entity's parameters in their order, and then its other attributes.
func slotsOf(e *resolver.Entity) []*resolver.Slot {
	slots := slices.Clone(e.Layout())
	for _, slot := range e.Derived() {
		if slot.Original.Kind != resolver.Explicit {
			slots = append(slots, slot)
		}
	}
	return append(slots, e.Inverse()...)
}

func isParameter(slot *resolver.Slot) bool {
	return slot != nil && slot.Original.Kind == resolver.Explicit
}

// pairSlots returns for each new slot the old one, or nil, and the old ones that are left.
func (c *comparison) pairSlots(old, current []*resolver.Slot) (partners, left []*resolver.Slot) {
	partners, left = make([]*resolver.Slot, len(current)), slices.Clone(old)
	for _, same := range []func(was, is *resolver.Slot) bool{
		func(was, is *resolver.Slot) bool {
			return c.old.attributeKey(was.Original) == is.Original.Key && c.entity(was.Original.Entity) == is.Original.Entity
		},
		func(was, is *resolver.Slot) bool { return strings.EqualFold(was.Name, is.Name) },
	} {
		for i, is := range current {
			if j := slices.IndexFunc(left, func(was *resolver.Slot) bool { return same(was, is) }); partners[i] == nil && j >= 0 {
				partners[i] = left[j]
				left = slices.Delete(left, j, j+1)
			}
		}
	}
	return partners, left
}

// compareSlots compares all that an entity has, so that redeclarations and moves
// along the supertypes are judged by their effect. Supertypes must come first.
func (c *comparison) compareSlots(was, is *resolver.Entity) {
	old, current := slotsOf(was), slotsOf(is)
	partners, left := c.pairSlots(old, current)
	var oldOrder, newOrder []*resolver.Slot // of the parameters that both have
	for i, partner := range partners {
		if isParameter(partner) && isParameter(current[i]) {
			newOrder = append(newOrder, partner)
		}
	}
	oldOrder = slices.DeleteFunc(slices.Clone(was.Layout()), func(s *resolver.Slot) bool { return !slices.Contains(newOrder, s) })

	var blamed *inherited
	slice := gogen.Incomparable(is)
	places := map[*resolver.Attribute]*inherited{}
	for _, slot := range left {
		places[slot.Original] = c.compareSlot(was, is, slot, nil, false)
	}
	for i, partner := range partners {
		at := c.compareSlot(was, is, partner, current[i], slices.Index(oldOrder, partner) != slices.Index(newOrder, partner))
		if partner != nil {
			places[partner.Original] = at
		}
		if current[i].Attribute == slice {
			blamed = at
		}
	}
	c.compareExports(was, is, places)
	if blamed != nil && gogen.Incomparable(was) == nil && c.changeOf(blamed).Go == nil {
		blamed.change.breaksGo("a slice keeps Go from comparing the struct %s with ==", c.new.api.Type(is))
	}
}

func (c *comparison) compareSlot(oldEntity, entity *resolver.Entity, was, is *resolver.Slot, reordered bool) *inherited {
	pair, at := slotPair{reordered: reordered}, &inherited{entity: entity, kind: Removed}
	if was != nil {
		pair.old, pair.oldLast, at.name = was.Attribute, was.Effective[len(was.Effective)-1], was.Name
	}
	if is != nil {
		pair.new, pair.newLast, at.name, at.kind = is.Attribute, is.Effective[len(is.Effective)-1], is.Name, Changed
		if at.original = is.Original; was == nil {
			at.kind = Added
		}
		if is.Attribute.Entity == entity {
			at.span = is.Attribute.Span
		}
	}
	for _, above := range c.slots[pair] {
		if entity.Is(above.entity) && oldEntity.Is(c.entity(above.entity)) {
			if above.change != nil && (reordered || isParameter(was) != isParameter(is)) {
				above.change.subtypes = append(above.change.subtypes, entity.Name)
			}
			return above
		}
	}
	c.slots[pair] = append(c.slots[pair], at)
	switch {
	case was == nil:
		c.addedSlot(entity, is, c.changeOf(at))
	case is == nil:
		c.removedSlot(was, c.changeOf(at))
	default:
		c.changedSlot(oldEntity, was, is, at)
	}
	if reordered {
		c.changeOf(at).say("it moves from parameter %d to %d", slices.Index(oldEntity.Layout(), was)+1, slices.Index(entity.Layout(), is)+1).
			breaksData("old records have another attribute's value there")
	}
	return at
}

func declaration(a *resolver.Attribute) string {
	text := a.Type.String()
	if a.Optional {
		text = "OPTIONAL " + text
	}
	switch a.Kind {
	case resolver.Derived:
		return text + " := " + source(a.Value)
	case resolver.Inverse:
		return text + " FOR " + a.For.Name
	}
	return text
}

func (c *comparison) addedSlot(entity *resolver.Entity, is *resolver.Slot, change *Change) {
	a := is.Attribute
	if change.say("a new %v attribute: %s", a.Kind, declaration(a)); a.Entity != entity {
		change.say("it is inherited from %s", a.Entity.Name)
	}
	if isParameter(is) {
		change.breaksData("old records lack this parameter, which even an OPTIONAL attribute has")
		return
	}
	change.refuses(c.computedRefusal(is)).refuses(usedBy(c.usage.blindReader(a.Key)))
}

// computedRefusal says why a derived or an inverse attribute can be wrong for an old instance, or returns "".
func (c *comparison) computedRefusal(is *resolver.Slot) string {
	for _, a := range is.Effective {
		if a.Kind == resolver.Derived && c.new.isChecked(a) {
			return "its value for an old instance may not be a valid " + a.Type.String()
		}
		if a.Kind == resolver.Inverse && c.new.limitsUsers(a) {
			return "an old instance may be referred to by too few or too many"
		}
	}
	return ""
}

// users returns the least and the most instances that an inverse attribute allows.
func (v *version) users(a *resolver.Attribute) (least, most int64, exact bool) {
	if aggregate, ok := a.Type.(*resolver.Aggregate); ok {
		return v.size(aggregate)
	}
	return 1, 1, true
}

func (v *version) limitsUsers(a *resolver.Attribute) bool {
	least, most, exact := v.users(a)
	return !exact || least > 0 || most < math.MaxInt64
}

func (c *comparison) removedSlot(was *resolver.Slot, change *Change) {
	change.say("the %v attribute is gone", was.Attribute.Kind)
	if isParameter(was) {
		change.breaksData("old records have a parameter too many")
	} else {
		change.refuses(usedBy(c.usage.blindReader(was.Attribute.Key)))
	}
}

func (c *comparison) changedSlot(oldEntity *resolver.Entity, was, is *resolver.Slot, at *inherited) {
	old, current := was.Attribute, is.Attribute
	if !strings.EqualFold(was.Name, is.Name) {
		c.changeOf(at).say("it was called %s", was.Name).refuses(usedBy(cmp.Or(c.usage.blindReader(old.Key), c.usage.blindReader(current.Key))))
	}
	if from, to := was.Original.Entity, is.Original.Entity; c.entity(from) != to {
		if change := c.changeOf(at).say("it is declared in %s, not in %s", to.Name, from.Name); isParameter(was) && c.old.combinable(oldEntity) {
			change.breaksData("the record of a complex instance has it under the old entity")
		}
	}
	if was.Optional == is.Optional && slices.EqualFunc(was.Effective, is.Effective, c.sameAttribute) && isParameter(was) == isParameter(is) {
		return
	}
	change := c.changeOf(at)
	if old.Kind != current.Kind {
		change.say("it changes from %v to %v: %s", old.Kind, current.Kind, declaration(current))
	} else {
		change.say("it changes from %s to %s", declaration(old), declaration(current))
	}
	switch {
	case isParameter(was) != isParameter(is):
		change.breaksData("old records have the wrong number of parameters")
	case isParameter(was) && was.Derived != is.Derived && is.Derived:
		change.breaksData("old records have a value where * now belongs")
	case isParameter(was) && was.Derived != is.Derived:
		change.breaksData("old records have * where a value now belongs")
	case current.Kind == resolver.Explicit:
		change.refuses(c.storedRefusal(was, is))
	case current.Kind == resolver.Inverse && old.Kind == resolver.Inverse && c.sameUsers(old, current) && len(is.Effective) == 1:
		oldLeast, oldMost, _ := c.old.users(old)
		if least, most, exact := c.new.users(current); !exact || least > oldLeast || most < oldMost {
			change.refuses(c.computedRefusal(is))
		}
		if c.usage.looksDifferent(old.Type, current.Type) || isPlain(old.Type) != isPlain(current.Type) {
			change.refuses(usedBy(c.usage.reader(current)))
		}
	default:
		change.refuses(cmp.Or(c.computedRefusal(is), usedBy(c.usage.reader(current))))
	}
}

func (c *comparison) sameAttribute(was, is *resolver.Attribute) bool {
	return was.Kind == is.Kind && was.Optional == is.Optional && c.sameType(was.Type, is.Type) &&
		c.old.texts[was] == c.new.texts[is] && (is.Kind != resolver.Inverse || c.sameUsers(was, is))
}

// sameUsers reports whether two inverse attributes collect the same instances.
func (c *comparison) sameUsers(was, is *resolver.Attribute) bool {
	kindOf := func(a *resolver.Attribute) ast.AggregationKind {
		if aggregate, ok := a.Type.(*resolver.Aggregate); ok {
			return aggregate.Kind
		}
		return ast.Set
	}
	return c.entity(was.Source) == is.Source && c.old.attributeKey(was.For) == is.For.Original.Key && kindOf(was) == kindOf(is)
}

// storedRefusal says why an old value of an explicit attribute may no longer be valid, or returns "".
func (c *comparison) storedRefusal(was, is *resolver.Slot) string {
	if was.Optional && !is.Optional {
		return "old records may have $ there"
	}
	// A declaration that a redeclaration overrides still holds, but is compared where it stands.
	for _, current := range is.Effective {
		if !slices.ContainsFunc(was.Effective, func(old *resolver.Attribute) bool { return c.refusal(old.Type, current.Type, 0) == "" }) {
			return c.refusal(was.Type, current.Type, 0)
		}
	}
	if c.usage.looksDifferent(was.Type, is.Type) {
		return usedBy(c.usage.reader(is.Attribute))
	}
	return ""
}
