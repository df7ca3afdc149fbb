package breaking

import (
	"slices"

	"github.com/expressc/expressc/resolver"
)

func (c *comparison) compareEntities(was, is *resolver.Entity) {
	c.compareKeywords(was, is)
	switch {
	case is.Abstract && !was.Abstract:
		c.changed(is).say("it becomes abstract").breaksData("a file may have an instance that is of none of its subtypes")
	case was.Abstract && !is.Abstract:
		c.changed(is).say("it is no longer abstract")
	}
	switch {
	case is.Dependent && !was.Dependent:
		c.changed(is).say("no root schema declares or USEs it any more").breaksData("an instance that nothing refers to is no longer allowed")
	case was.Dependent && !is.Dependent:
		c.changed(is).say("its instances may now stand alone")
	}
	c.compareSupertypes(was, is)
	if old, current := expressionText(was.SupertypeOf, nil), expressionText(is.SupertypeOf, nil); old != current {
		c.changed(is).say("%s", describeExpressions(was.SupertypeOf, is.SupertypeOf)).refuses(c.tightens(is, constraint{expr: is.SupertypeOf}))
	}
	if c.intact[is] = c.isIntact(was, is); !c.intact[is] {
		c.compareSlots(was, is)
	}
	c.compareUniqueRules(was, is)
	c.compareDomainRules(was, is, was.Where, is.Where)
}

// isIntact spares most entities the comparison of all that they inherit.
func (c *comparison) isIntact(was, is *resolver.Entity) bool {
	old, current := c.old.api, c.new.api
	return old.Type(was) == current.Type(is) &&
		slices.EqualFunc(was.Supertypes, is.Supertypes, func(a, b *resolver.Entity) bool { return c.entity(a) == b && c.intact[b] }) &&
		slices.EqualFunc(was.Attributes, is.Attributes, func(a, b *resolver.Attribute) bool {
			return a.Name == b.Name && a.Renamed == b.Renamed && a.Original.Key == b.Original.Key && c.entity(a.Original.Entity) == b.Original.Entity &&
				c.sameAttribute(a, b) && old.Getter(a) == current.Getter(b) && old.GoType(a.Type, a.Optional) == current.GoType(b.Type, b.Optional)
		})
}

func (c *comparison) compareSupertypes(was, is *resolver.Entity) {
	if slices.EqualFunc(was.Supertypes, is.Supertypes, func(a, b *resolver.Entity) bool { return c.entity(a) == b }) {
		return
	}
	describe := func(e *resolver.Entity) string {
		if len(e.Supertypes) == 0 {
			return "none"
		}
		return listed(namesOf(e.Supertypes))
	}
	change := c.changed(is).say("its supertypes change from %s to %s", describe(was), describe(is))
	for _, above := range slices.Backward(was.Ancestors) {
		kept := c.entity(above)
		if kept != nil && is.Is(kept) {
			continue
		}
		// Where the supertype itself is gone, all that named it has changed too, and is reported there.
		if kept != nil && change.Data == nil {
			change.breaksData("a file may refer to it where %s is wanted", above.Name).breaksGo("it no longer implements %s", c.old.api.Interface(above))
		} else if user := c.usage.mentions[above.Key]; user != "" {
			change.refuses(usedBy(user))
		}
	}
	for _, above := range is.Ancestors {
		old := c.entity(above)
		switch user := c.usage.mentions[above.Key]; {
		case old != nil && was.Is(old):
		case len(above.Where)+len(above.Unique) > 0:
			change.breaksData("its instances must now keep the rules of %s", above.Name)
		case user != "":
			change.breaksData("its instances are now of %s, which the rules of %s ask about", above.Name, user)
		case old != nil && c.countsInstances(above):
			change.breaksData("its instances now count among those of %s, which other declarations constrain", above.Name)
		case c.old.combinable(was):
			change.breaksData("the record of a complex instance must now name %s", above.Name)
		}
	}
}

// countsInstances reports whether one more instance of an entity could break something.
func (c *comparison) countsInstances(e *resolver.Entity) bool {
	if e.SupertypeOf != nil || len(e.Constraints) > 0 {
		return true
	}
	for _, found := range c.new.uses {
		if slices.Contains(found.objects, resolver.Object(e)) {
			return true
		}
	}
	for _, t := range c.new.Types {
		if c.usage.mentions[t.Key] != "" && c.new.api.Implements(e, t) {
			return true
		}
	}
	return slices.ContainsFunc(c.new.Entities, func(other *resolver.Entity) bool {
		return slices.ContainsFunc(other.Attributes, func(a *resolver.Attribute) bool { return a.Source == e })
	})
}

func (c *comparison) addedEntity(is *resolver.Entity, change *Change) {
	if len(is.Supertypes) > 0 {
		change.Facts = []string{"a new subtype of " + listed(namesOf(is.Supertypes))}
	}
	change.refuses(c.tightens(is, constraint{expr: is.SupertypeOf}))
}

// oldKinds returns the old entities whose instances are of a new one: itself, or else the highest of its subtypes.
func (c *comparison) oldKinds(is *resolver.Entity) (kinds []*resolver.Entity) {
	if was := c.entity(is); was != nil {
		return []*resolver.Entity{was}
	}
	for _, subtype := range is.Subtypes {
		for _, kind := range c.oldKinds(subtype) {
			if !slices.Contains(kinds, kind) {
				kinds = append(kinds, kind)
			}
		}
	}
	return kinds
}
