package breaking

import (
	"slices"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

func (c *comparison) compareTypes(was, is *resolver.DefinedType) {
	c.compareKeywords(was, is)
	oldSelect, _ := was.Underlying.(*resolver.Select)
	newSelect, _ := is.Underlying.(*resolver.Select)
	oldItems, _ := was.Underlying.(*resolver.Enumeration)
	newItems, _ := is.Underlying.(*resolver.Enumeration)
	switch {
	case oldSelect != nil && newSelect != nil:
		c.compareMembers(oldSelect, newSelect)
	case oldItems != nil && newItems != nil:
		c.compareItems(oldItems, newItems)
	case !c.sameType(was.Underlying, is.Underlying):
		c.compareUnderlying(was, is)
	}
	if old, current := heading(was), heading(is); old != current && old != "" && current != "" {
		c.changed(is).say("it changes from %s to %s", old, current)
	}
	c.compareDomainRules(was, is, was.Where, is.Where)
	c.compareGoTypes(was, is)
}

// heading returns what a select or an enumeration says besides its list, or "" for another type.
func heading(t *resolver.DefinedType) string {
	text, extensible := t.Underlying.String(), false
	switch list := t.Underlying.(type) {
	case *resolver.Select:
		if extensible = list.Extensible; list.GenericEntity {
			text = "GENERIC_ENTITY " + text
		}
		if list.BasedOn != nil {
			text += " BASED_ON " + list.BasedOn.Type.Key
		}
	case *resolver.Enumeration:
		if extensible = list.Extensible; list.BasedOn != nil {
			text += " BASED_ON " + list.BasedOn.Type.Key
		}
	default:
		return ""
	}
	if extensible {
		return "EXTENSIBLE " + text
	}
	return text
}

func (c *comparison) compareUnderlying(was, is *resolver.DefinedType) {
	change := c.changed(is).say("it changes from %v to %v", was.Underlying, is.Underlying)
	reason := c.refusal(was.Underlying, is.Underlying, 0)
	if reason == "" && (c.usage.looksDifferent(was.Underlying, is.Underlying) || isPlain(was) != isPlain(is)) {
		reason = usedBy(c.readerOfType(is))
	}
	change.refuses(reason)
	if !slices.Equal(keysOf(chain(was)), keysOf(chain(is))) || isPlain(was) != isPlain(is) {
		c.compareMemberships(was, is, change)
	}
	if old, ok := resolver.Base(was).(*resolver.Select); ok && !isPlain(is) {
		if lost := c.lostInGo(leaves(old), is); lost != nil {
			change.breaksGo("%s no longer holds %s", c.new.api.Type(is), c.old.api.Type(lost))
		}
	}
}

// readerOfType returns a declaration whose rules look at values of a type, or "".
func (c *comparison) readerOfType(t *resolver.DefinedType) string {
	for _, other := range c.new.Types {
		if len(other.Where) > 0 && holds(other, t, map[resolver.Type]bool{}) {
			return other.Name
		}
	}
	for _, e := range c.new.Entities {
		for _, a := range e.Attributes {
			if holds(a.Type, t, map[resolver.Type]bool{}) && c.usage.reader(a) != "" {
				return c.usage.reader(a)
			}
		}
	}
	return ""
}

// holds reports whether a value of one type can be or contain one of another, short of following a reference.
func holds(outer resolver.Type, t *resolver.DefinedType, seen map[resolver.Type]bool) bool {
	if outer == resolver.Type(t) || seen[outer] {
		return outer == resolver.Type(t)
	}
	seen[outer] = true
	switch outer := outer.(type) {
	case *resolver.DefinedType:
		return holds(outer.Underlying, t, seen)
	case *resolver.Aggregate:
		return holds(outer.Element, t, seen)
	case *resolver.Select:
		return slices.ContainsFunc(outer.Flattened().Types, func(member *resolver.DefinedType) bool {
			return slices.Contains(chain(t), member) || holds(member, t, seen)
		})
	}
	return false
}

// compareMemberships finds the selects that held a type, if only because it was
// defined from one of their members, and no longer do. The new type may be nil.
func (c *comparison) compareMemberships(was, is *resolver.DefinedType, change *Change) {
	for _, old := range c.old.Types {
		current := c.named(old)
		if current == nil || isPlain(old) || !c.old.api.Implements(was, old) || is != nil && c.new.api.Implements(is, current) {
			continue
		}
		change.breaksData("a file may have a value of it in the select %s, which no longer holds it", old.Name)
		if is != nil {
			change.breaksGo("it no longer implements %s", c.old.api.Type(old))
		}
		return
	}
}

func (c *comparison) compareMembers(was, is *resolver.Select) {
	owner := is.Type
	lists := func(s *resolver.Select, t resolver.NamedType) bool {
		return slices.ContainsFunc(s.Members(), func(m resolver.Member) bool { return m.Type == t })
	}
	for _, m := range was.Members() {
		if lists(is, c.named(m.Type)) {
			continue
		}
		change := c.change(Removed, owner, m.Type.Declared().Name, diag.Span{}).say("it is no longer a member%s", through(m.AddedBy, was.Type, "came"))
		types := membersOf(m.Type)
		change.refuses(c.domainRefusal(types, was, is))
		if lost := c.lostInGo(types, owner); lost != nil {
			change.breaksGo("%s no longer implements %s", c.old.api.Type(lost), c.old.api.Type(was.Type))
		}
		if i := slices.IndexFunc(is.Flattened().Selects, hasRules); i >= 0 && change.Data == nil {
			change.breaksData("its values must now keep the rules of %s", is.Flattened().Selects[i].Name)
		}
	}
	for _, m := range is.Members() {
		if lists(was, c.named(m.Type)) {
			continue
		}
		change := c.change(Added, owner, m.Type.Declared().Name, m.AddedBy.Span).say("a new member%s", through(m.AddedBy, owner, "comes"))
		if user := c.askerFor(owner); user != "" && slices.ContainsFunc(membersOf(m.Type), c.hasOldValues) {
			change.breaksData("TYPEOF of its old values now includes the select, which the rules of %s ask about", user)
		}
	}
}

// askerFor returns a declaration whose rules name a select, or one that lists it, in a string, or "".
func (c *comparison) askerFor(t *resolver.DefinedType) string {
	for _, outer := range c.new.Types {
		if user := c.usage.mentions[outer.Key]; user != "" {
			if s, ok := resolver.Base(outer).(*resolver.Select); ok && (s.Type == t || slices.Contains(s.Flattened().Selects, t)) {
				return user
			}
		}
	}
	return ""
}

func (c *comparison) hasOldValues(t resolver.NamedType) bool {
	e, isEntity := t.(*resolver.Entity)
	return c.counterparts[t] != nil || isEntity && c.oldKinds(e) != nil
}

// membersOf returns the leaves of a select, or any other type by itself.
func membersOf(t resolver.NamedType) []resolver.NamedType {
	if s, ok := resolver.Base(t).(*resolver.Select); ok {
		return leaves(s)
	}
	return []resolver.NamedType{t}
}

// through says where a member or an item is listed, unless its own type lists it.
func through(lister, owner *resolver.DefinedType, verb string) string {
	if lister == owner {
		return ""
	}
	return "; it " + verb + " from " + lister.Name + " in the schema " + lister.Schema.Name
}

func lostItems(was, is *resolver.Enumeration) (lost []*resolver.EnumerationItem) {
	kept := map[string]bool{}
	for _, item := range is.Items() {
		kept[item.Key] = true
	}
	for _, item := range was.Items() {
		if !kept[item.Key] {
			lost = append(lost, item)
		}
	}
	return lost
}

func (c *comparison) compareItems(was, is *resolver.Enumeration) {
	lost, gained := lostItems(was, is), lostItems(is, was)
	for _, item := range lost {
		c.change(Removed, is.Type, item.Name, diag.Span{}).say("the item is gone%s", through(item.Type, was.Type, "came")).
			breaksData("a file may have it").breaksGo("the constant %s is gone", c.old.api.Constants(was.Type)[item.Key][0])
	}
	for _, item := range gained {
		c.change(Added, is.Type, item.Name, item.Span).say("a new item%s", through(item.Type, is.Type, "comes"))
	}
	without := func(e *resolver.Enumeration, some []*resolver.EnumerationItem) []string {
		return keysOf(slices.DeleteFunc(slices.Clone(e.Items()), func(item *resolver.EnumerationItem) bool { return slices.Contains(some, item) }))
	}
	if !slices.Equal(without(was, lost), without(is, gained)) {
		c.changed(is.Type).say("the items are in another order").refuses(usedBy(c.usage.orderer(is)))
	}
}
