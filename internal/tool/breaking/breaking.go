// Package breaking compares two versions of a schema. Two resolved models go
// in; a list of changes comes out, each with what it breaks and why.
//
// It errs on the safe side: a change is said to break nothing only where that
// can be shown. Each change is reported at the declaration that was edited,
// not at all that depend on it.
package breaking

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

// What happened to a declaration or a member.
const (
	Added   = "added"
	Removed = "removed"
	Changed = "changed"
)

// A Change is all that happened to one declaration, or to one member of it.
type Change struct {
	Name string // "declaration" or "declaration.member", as spelled
	Kind string
	// Span is the name in the new schema, or else that of what used to hold it.
	Span diag.Span
	// Facts say what changed. Data and Go say why that breaks stored files and programs.
	Facts, Data, Go []string

	subtypes []string // those that inherit the change
}

// Breaks returns "data", "go", both or neither.
func (c *Change) Breaks() []string {
	breaks := []string{}
	if len(c.Data) > 0 {
		breaks = append(breaks, "data")
	}
	if len(c.Go) > 0 {
		breaks = append(breaks, "go")
	}
	return breaks
}

func note(list *[]string, format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(*list, text) {
		*list = append(*list, text)
	}
}

func (c *Change) say(format string, args ...any) *Change {
	note(&c.Facts, format, args...)
	return c
}

func (c *Change) breaksData(format string, args ...any) *Change {
	note(&c.Data, format, args...)
	return c
}

func (c *Change) breaksGo(format string, args ...any) *Change {
	note(&c.Go, format, args...)
	return c
}

// refuses is breaksData for a reason that may be "".
func (c *Change) refuses(reason string) *Change {
	if reason != "" {
		c.breaksData("%s", reason)
	}
	return c
}

// A comparison is the state of one run.
type comparison struct {
	old, new *version
	// counterparts leads from each declaration to the same one in the other version, both ways.
	counterparts map[resolver.Object]resolver.Object
	// goNames leads from the old name of a Go type to its new one, where they differ.
	goNames map[string]string
	usage   *usage

	changes []*Change
	byName  map[string]*Change
	slots   map[slotPair][]*inherited
	intact  map[*resolver.Entity]bool // the new entities whose attributes are as they were, also in Go
}

// Compare returns the changes from one model to another, by name.
func Compare(old, current *resolver.Model) []*Change {
	c := &comparison{
		old: newVersion(old), new: newVersion(current), counterparts: map[resolver.Object]resolver.Object{},
		goNames: map[string]string{}, byName: map[string]*Change{}, slots: map[slotPair][]*inherited{}, intact: map[*resolver.Entity]bool{},
	}
	c.pairDeclarations()
	var group sync.WaitGroup
	group.Go(c.old.prepare)
	c.new.prepare()
	c.usage = c.findUsage()
	group.Wait()

	c.compareSchemas()
	c.compareGoNames()
	for _, was := range c.old.declarations {
		if c.counterparts[was] == nil {
			c.removed(was)
		}
	}
	for _, is := range c.new.declarations {
		if was := c.counterparts[is]; was == nil {
			c.added(is)
		} else {
			c.compare(was, is)
		}
	}
	c.compareInterfaces()
	slices.SortStableFunc(c.changes, func(a, b *Change) int {
		return slices.Compare(strings.Split(strings.ToLower(a.Name), "."), strings.Split(strings.ToLower(b.Name), "."))
	})
	return c.changes
}

// change returns the entry for a declaration or, if member is not "", for a member of it.
func (c *comparison) change(kind string, owner resolver.Object, member string, span diag.Span) *Change {
	name := owner.Declared().Name
	if member != "" {
		name += "." + member
	}
	if span.File == nil {
		span = owner.Declared().Span
	}
	key := changeKey(kind, owner, member)
	if c.byName[key] == nil {
		c.byName[key] = &Change{Name: name, Kind: kind, Span: span}
		c.changes = append(c.changes, c.byName[key])
	}
	return c.byName[key]
}

func changeKey(kind string, owner resolver.Object, member string) string {
	return kind + " " + owner.Declared().Schema.Key + "." + owner.Declared().Key + "." + strings.ToLower(member)
}

func (c *comparison) changed(is resolver.Object) *Change {
	return c.change(Changed, is, "", diag.Span{})
}

func (c *comparison) compare(was, is resolver.Object) {
	if from, to := was.Declared().Schema, is.Declared().Schema; from.Key != to.Key && (c.new.Schema(from.Name) != nil || !from.Root) {
		c.changed(is).say("it moves from the schema %s to %s", from.Name, to.Name)
	}
	switch is := is.(type) {
	case *resolver.Entity:
		c.compareEntities(was.(*resolver.Entity), is)
	case *resolver.DefinedType:
		c.compareTypes(was.(*resolver.DefinedType), is)
	case *resolver.SubtypeConstraint:
		c.compareConstraints(was.(*resolver.SubtypeConstraint), is)
	case *resolver.Constant:
		if c.old.texts[was] != c.new.texts[is] {
			c.changed(is).say("the constant changes from %s to %s", source(was.(*resolver.Constant).Value), source(is.Value)).
				refuses(usedBy(c.usage.objects[is]))
		}
	case *resolver.Algorithm:
		c.compareAlgorithms(was.(*resolver.Algorithm), is)
	}
}

func (c *comparison) added(is resolver.Object) {
	change := c.change(Added, is, "", diag.Span{}).say("a new %s", nature(is))
	switch is := is.(type) {
	case *resolver.Entity:
		c.addedEntity(is, change)
	case *resolver.SubtypeConstraint:
		change.refuses(c.tightens(is.For, constraintOf(is)))
	case *resolver.Algorithm:
		if is.Kind == resolver.Rule && slices.ContainsFunc(is.Where, func(r *resolver.DomainRule) bool { return !c.concernsOnlyNew(r) }) {
			change.breaksData(newRule)
		}
	case *resolver.DefinedType:
		if user := c.usage.mentions[is.Key]; user != "" {
			change.breaksData("the rule %s asks for its name", user)
		}
	}
}

func (c *comparison) removed(was resolver.Object) {
	home := cmp.Or(c.new.Schema(was.Declared().Schema.Name), c.new.Roots[0])
	change := c.change(Removed, was, "", home.Decl.Name.Span).say("the %s is gone", nature(was))
	if named, ok := was.(resolver.NamedType); ok {
		change.breaksGo("the type %s is gone", c.old.api.Type(named))
	}
	if e, ok := was.(*resolver.Entity); ok && (!e.Abstract || c.old.combinable(e)) {
		change.breaksData("a file that has a record of it can no longer be read")
	}
	if t, ok := was.(*resolver.DefinedType); ok {
		c.compareMemberships(t, nil, change)
	}
}

func (c *comparison) compareSchemas() {
	for _, was := range c.old.Roots {
		if c.new.Schema(was.Name) == nil {
			change := &Change{Name: was.Name, Kind: Removed, Span: c.new.Roots[0].Decl.Name.Span}
			c.changes = append(c.changes, change.say("no schema has this name").breaksData("stored files name it in their headers"))
		}
	}
	for _, is := range c.new.Roots {
		change := &Change{Name: is.Name, Kind: Added, Span: is.Decl.Name.Span}
		if was := c.old.Schema(is.Name); was == nil {
			c.changes = append(c.changes, change.say("a new schema"))
		} else if was.ObjectID != is.ObjectID {
			change.Kind = Changed
			c.changes = append(c.changes, change.say("the object identifier changes from %s to %s", cmp.Or(was.ObjectID, "none"), cmp.Or(is.ObjectID, "none")))
		}
	}
}

// nature says what kind of declaration an object is.
func nature(object resolver.Object) string {
	switch object := object.(type) {
	case *resolver.Entity:
		return "entity"
	case *resolver.DefinedType:
		return "type"
	case *resolver.Constant:
		return "constant"
	case *resolver.Algorithm:
		return object.Kind.String()
	}
	return "subtype constraint"
}

// listed joins names, and counts those past the first few.
func listed(names []string) string {
	const shown = 6
	switch {
	case len(names) > shown:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:shown-1], ", "), len(names)-shown+1)
	case len(names) > 1:
		return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
	}
	return strings.Join(names, "")
}

func namesOf[T resolver.Object](objects []T) []string {
	names := make([]string, len(objects))
	for i, object := range objects {
		names[i] = object.Declared().Name
	}
	return names
}
