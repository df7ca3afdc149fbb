package breaking

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/gogen"
	"github.com/expressc/expressc/internal/gogen/goname"
	"github.com/expressc/expressc/resolver"
)

// What breaks a program is what apidiff calls incompatible, and also a name that comes to mean something else.

func (v *version) namedTypes() []resolver.NamedType {
	var types []resolver.NamedType
	for _, object := range slices.Concat(objects(v.Entities), objects(v.Types)) {
		types = append(types, object.(resolver.NamedType))
	}
	return types
}

func (c *comparison) compareGoNames() {
	for _, was := range c.old.namedTypes() {
		is := c.named(was)
		if is == nil {
			continue
		}
		c.compareGoName(is, c.old.api.Type(was), c.new.api.Type(is))
		if e, ok := was.(*resolver.Entity); ok && c.old.api.Interface(e) != "" {
			if name := c.new.api.InterfaceOf(is); name != "" {
				c.compareGoName(is, c.old.api.Interface(e), name)
			} else {
				c.changed(is).say("it has no subtypes any more").breaksGo("the interface %s is gone, with its getters", c.old.api.Interface(e))
			}
		}
	}
}

func (c *comparison) compareGoName(is resolver.NamedType, old, current string) {
	if old == current {
		return
	}
	c.goNames[old] = current
	change := c.changed(is).breaksGo("the type %s is now called %s", old, current)
	for _, rival := range c.new.namedTypes() {
		if c.counterparts[rival] == nil && (c.new.api.Type(rival) == old || goname.Exported(rival.Declared().Name) == old) {
			change.say("its Go name clashes with that of the new %s %s", nature(rival), rival.Declared().Name)
			c.change(Added, rival, "", diag.Span{}).breaksGo("it takes the name %s from %s", old, is.Declared().Name)
		}
	}
}

// sameGoType overlooks a type's new name, which is reported once, at the type.
func (c *comparison) sameGoType(was, is goname.GoType) bool {
	if renamed := c.goNames[was.Name]; renamed != "" && !was.Runtime {
		was.Name = renamed
	}
	return was == is
}

// compareExports compares the fields and methods of an entity's struct. Each old attribute has its place.
func (c *comparison) compareExports(was, is *resolver.Entity, places map[*resolver.Attribute]*inherited) {
	current := c.new.api.Exports(is)
	for _, old := range c.old.api.Exports(was) {
		i := slices.IndexFunc(current, func(e gogen.Export) bool { return e.Name == old.Name })
		name := c.old.api.Type(was) + "." + old.Name
		if old.Attribute == nil {
			if i < 0 || current[i].Attribute != nil {
				c.changed(is).breaksGo("an attribute takes the name of the method %s", name)
			}
			continue
		}
		at := places[old.Attribute.Original]
		if at.change != nil && len(at.change.Go) > 0 { // one reason is enough, and subtypes would repeat it
			continue
		}
		switch owner := c.entity(old.Attribute.Entity); {
		case old.Getter && i < 0 && owner != nil && c.new.api.Interface(owner) == "": // reported with the interface
		case i < 0 || current[i].Attribute == nil:
			c.changeOf(at).breaksGo("%s %s", name, c.fateOf(old, at, current))
		case old.Method != current[i].Method:
			c.changeOf(at).breaksGo("%s changes between a field and a method", name)
		case !c.sameGoType(old.Type, current[i].Type):
			c.changeOf(at).breaksGo("%s changes from %v to %v", name, old.Type, current[i].Type)
			c.blameSubtypes(old.Attribute.Type, current[i].Attribute.Type, c.changeOf(at), name)
		case at.kind != Removed && c.fateOf(old, at, current) != "is now called "+old.Name && !old.Getter:
			c.changeOf(at).breaksGo("%s %s, and the old name means another attribute", name, c.fateOf(old, at, current))
		}
	}
}

func (c *comparison) fateOf(old gogen.Export, at *inherited, current []gogen.Export) string {
	var found []string
	for _, e := range current {
		if at.kind != Removed && e.Attribute != nil && e.Getter == old.Getter && e.Attribute.Original == at.original {
			found = append(found, e.Name)
		}
	}
	if found == nil {
		return "is gone"
	}
	return "is now called " + found[0]
}

// blameSubtypes finds the first subtypes that have turned a pointer into an interface.
func (c *comparison) blameSubtypes(was, is resolver.Type, change *Change, user string) {
	if !c.sameType(was, is) {
		return
	}
	for aggregate, ok := is.(*resolver.Aggregate); ok; aggregate, ok = is.(*resolver.Aggregate) {
		is = aggregate.Element
	}
	e, _ := is.(*resolver.Entity)
	if e == nil || len(e.Subtypes) == 0 {
		if e != nil {
			change.say("%s has lost its last subtype", e.Name)
		}
		return
	}
	change.say("%s has its first subtype, %s", e.Name, e.Subtypes[0].Name)
	for _, subtype := range e.Subtypes {
		kind := Changed
		if c.entity(subtype) == nil {
			kind = Added
		}
		if cause := c.change(kind, subtype, "", diag.Span{}); !slices.ContainsFunc(cause.Go, func(reason string) bool { return strings.HasPrefix(reason, "as a first") }) {
			cause.breaksGo("as a first subtype it turns *%s into %s, as in %s", c.new.api.Type(e), c.new.api.Interface(e), user)
		}
	}
}

func (c *comparison) compareGoTypes(was, is *resolver.DefinedType) {
	name := c.old.api.Type(was)
	if old, current := c.old.api.Underlying(was), c.new.api.Underlying(is); !c.sameGoType(old, current) {
		change := c.changed(is).breaksGo("%s changes from %v to %v", name, old, current)
		c.blameSubtypes(resolver.Base(was), resolver.Base(is), change, name)
		return
	}
	oldItems, _ := resolver.Base(was).(*resolver.Enumeration)
	newItems, _ := resolver.Base(is).(*resolver.Enumeration)
	if oldItems == nil || newItems == nil {
		return
	}
	old, current := c.old.api.Constants(was), c.new.api.Constants(is)
	var shifted []string
	for _, item := range oldItems.Items() {
		before, now := old[item.Key], current[item.Key]
		switch {
		case now[0] == "" && (oldItems.Type != was || newItems.Type != is):
			c.change(Removed, is, item.Name, diag.Span{}).say("the item is gone").breaksGo("the constant %s is gone", before[0])
		case now[0] == "":
		case now[0] != before[0] && c.goNames[name] == "":
			c.change(Changed, is, item.Name, diag.Span{}).say("its Go name clashes with another").breaksGo("the constant %s is now called %s", before[0], now[0])
		case now[1] != before[1]:
			shifted = append(shifted, before[0])
		}
	}
	if shifted == nil {
		return
	}
	// The blame goes to the items that were put before others, or else to the type.
	const reason = "it changes the value of %s; an item that comes last changes none"
	items, blamed := newItems.Items(), false
	for i, item := range items {
		if old[item.Key][0] == "" && newItems.Type == is && slices.ContainsFunc(items[i:], func(later *resolver.EnumerationItem) bool { return old[later.Key][0] != "" }) {
			blamed = true
			c.change(Added, is, item.Name, item.Span).breaksGo(reason, listed(shifted))
		}
	}
	if !blamed && (newItems.Type != is || lostItems(oldItems, newItems) == nil) {
		change := c.changed(is)
		if newItems.Type != is {
			change.say("it has the items of %s, which change", newItems.Type.Name)
		}
		change.breaksGo("the value of %s changes", listed(shifted))
	}
}

// lostInGo returns the first of some old types that no longer implements the interface of a new one, or nil.
func (c *comparison) lostInGo(types []resolver.NamedType, holder resolver.NamedType) resolver.NamedType {
	for _, t := range types {
		if is := c.named(t); is == nil || !c.new.api.Implements(is, holder) {
			return t
		}
	}
	return nil
}

// compareInterfaces finds the interfaces that Go assigned to others, and no longer
// does. That happens when a select gains a member which a wider one does not.
func (c *comparison) compareInterfaces() {
	var kept [][2]resolver.NamedType
	for _, was := range c.old.namedTypes() {
		if is := c.named(was); is != nil && c.old.api.InterfaceOf(was) != "" && c.new.api.InterfaceOf(is) != "" {
			kept = append(kept, [2]resolver.NamedType{was, is})
		}
	}
	for _, from := range kept {
		was, isSelect := from[0].(*resolver.DefinedType)
		if !isSelect { // an entity's interface gains only subtypes, which every wider one gains too
			continue
		}
		name := c.old.api.Type(was)
		if c.old.api.IsInstance(was) && !c.new.api.IsInstance(from[1]) {
			c.blameMembers(from[1], "express.Instance", name, func(t resolver.NamedType) bool { return nature(t) != "entity" })
		}
		for _, to := range kept {
			if to == from || !c.old.api.Assignable(was, to[0]) || c.new.api.Assignable(from[1], to[1]) {
				continue
			}
			if c.lostInGo(membersOf(was), to[1]) == nil { // or else that loss is reported
				c.blameMembers(from[1], c.old.api.InterfaceOf(to[0]), name, func(t resolver.NamedType) bool { return !c.new.api.Implements(t, to[1]) })
			}
		}
	}
}

// blameMembers marks the new members of a select that keep it from being assigned to another interface.
func (c *comparison) blameMembers(is resolver.NamedType, wider, name string, outside func(resolver.NamedType) bool) {
	const reason = "%s can no longer be assigned to %s"
	blamed := false
	for _, m := range resolver.Base(is).(*resolver.Select).Members() {
		if change := c.byName[changeKey(Added, is, m.Type.Declared().Name)]; change != nil && slices.ContainsFunc(membersOf(m.Type), outside) {
			if blamed = true; change.Go == nil {
				change.breaksGo(reason, name, wider)
			}
		}
	}
	if !blamed && c.changed(is).Go == nil {
		c.changed(is).breaksGo(reason, name, wider)
	}
}
