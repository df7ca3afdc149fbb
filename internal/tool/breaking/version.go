package breaking

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/gogen"
	"github.com/expressc/expressc/resolver"
)

// A version is one side of a comparison.
type version struct {
	*resolver.Model
	// declarations holds all that the model reaches. An entity comes after its supertypes.
	declarations []resolver.Object
	api          *gogen.API
	// renamed leads from an explicit attribute to the one that has its place in the new version.
	renamed     map[*resolver.Attribute]*resolver.Attribute
	renamedKeys map[string]bool

	// texts holds the canonical text of each constant, algorithm and derived attribute.
	texts map[resolver.Object]string
	rules map[*resolver.DomainRule]string
	// uses holds what those texts refer to, and for an entity or a type what its rules and bounds do.
	uses map[resolver.Object]*uses

	// These two are filled on demand.
	choices  map[*resolver.Entity][]choice
	families map[*resolver.Entity]*resolver.Entity
}

func newVersion(model *resolver.Model) *version {
	v := &version{Model: model, renamed: map[*resolver.Attribute]*resolver.Attribute{}, renamedKeys: map[string]bool{}}
	entities := slices.SortedStableFunc(slices.Values(v.Entities), func(a, b *resolver.Entity) int { return len(a.Ancestors) - len(b.Ancestors) })
	v.declarations = slices.Concat(objects(v.Types), objects(entities), objects(v.SubtypeConstraints),
		objects(v.Constants), objects(v.Functions), objects(v.Procedures), objects(v.Rules))
	return v
}

func objects[T resolver.Object](list []T) []resolver.Object {
	all := make([]resolver.Object, len(list))
	for i, object := range list {
		all[i] = object
	}
	return all
}

// prepare works out all that needs only this version.
func (v *version) prepare() {
	v.api = gogen.NewAPI(v.Model)
	v.texts, v.rules, v.uses = map[resolver.Object]string{}, map[*resolver.DomainRule]string{}, map[resolver.Object]*uses{}
	for _, object := range v.declarations {
		w := v.writer(object)
		var rules []*resolver.DomainRule
		switch object := object.(type) {
		case *resolver.Entity:
			rules = object.Where
			for _, a := range object.Attributes {
				if w.noteBounds(a.Type); a.Value != nil {
					derivation := v.writer(object)
					v.texts[a], v.uses[a] = derivation.text(a.Value), derivation.uses
				}
			}
		case *resolver.DefinedType:
			rules = object.Where
			w.noteBounds(object.Underlying)
		case *resolver.Constant:
			v.texts[object] = w.typeText(object.Type) + w.text(object.Value)
		case *resolver.Algorithm:
			rules, v.texts[object] = object.Where, w.algorithm(object)
		}
		for _, rule := range rules {
			v.rules[rule] = w.text(rule.Expr)
		}
		v.uses[object] = w.uses
	}
}

// pairDeclarations pairs by kind and name. The schema counts only where several declare one name,
// since a file's records and a package's types do not show it.
func (c *comparison) pairDeclarations() {
	rivals := make(map[[2]string][2][]resolver.Object, len(c.new.declarations))
	for side, v := range []*version{c.old, c.new} {
		for _, object := range v.declarations {
			key := [2]string{nature(object), object.Declared().Key}
			lists := rivals[key]
			lists[side] = append(lists[side], object)
			rivals[key] = lists
		}
	}
	for _, lists := range rivals {
		for _, was := range lists[0] {
			for _, is := range lists[1] {
				if len(lists[0])+len(lists[1]) == 2 || was.Declared().Schema.Key == is.Declared().Schema.Key {
					c.counterparts[was], c.counterparts[is] = is, was
				}
			}
		}
	}
	for _, was := range c.old.Entities {
		if is := c.entity(was); is != nil {
			c.findRenamed(was, is)
		}
	}
}

// entity returns an entity's counterpart, or nil.
func (c *comparison) entity(e *resolver.Entity) *resolver.Entity {
	other, _ := c.counterparts[e].(*resolver.Entity)
	return other
}

// named returns a type's counterpart, or nil.
func (c *comparison) named(t resolver.NamedType) resolver.NamedType {
	other, _ := c.counterparts[t].(resolver.NamedType)
	return other
}

// findRenamed takes a new name in the place of an old one for the same attribute, as a file does.
func (c *comparison) findRenamed(was, is *resolver.Entity) {
	// Those that come from a supertype or go to one are neither new nor gone, and do not count.
	own := func(e, other *resolver.Entity) []*resolver.Attribute {
		return slices.DeleteFunc(slices.Clone(e.Attributes), func(a *resolver.Attribute) bool {
			there := other.Attribute(a.Key)
			return a.Kind != resolver.Explicit || a.Original != a || there != nil && there.Original.Entity != other
		})
	}
	old, current := own(was, is), own(is, was)
	for i := range min(len(old), len(current)) {
		alike := len(old) == len(current) || strings.EqualFold(old[i].Type.String(), current[i].Type.String())
		if old[i].Key != current[i].Key && alike && is.Attribute(old[i].Key) == nil && was.Attribute(current[i].Key) == nil {
			c.old.renamed[old[i]], c.old.renamedKeys[old[i].Key] = current[i], true
		}
	}
}

// attributeKey returns the name that an attribute was first given, or that it is about to have.
func (v *version) attributeKey(a *resolver.Attribute) string {
	if next := v.renamed[a.Original]; next != nil {
		return next.Key
	}
	return a.Original.Key
}

// keywords returns the names by which a file can call an entity or a type, in upper case.
func (v *version) keywords(t resolver.NamedType) []string {
	names := []string{strings.ToUpper(t.Declared().Name)}
	if len(v.Schemas) > 1 {
		for _, name := range v.Names(t) {
			if name.Schema.Root {
				names = append(names, strings.ToUpper(name.Name))
			}
		}
	}
	if e, ok := t.(*resolver.Entity); ok && e.ShortName != "" {
		names = append(names, e.ShortName)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func (c *comparison) compareKeywords(was, is resolver.NamedType) {
	old, current := c.old.keywords(was), c.new.keywords(is)
	for _, name := range old {
		if !slices.Contains(current, name) {
			c.changed(is).say("it is no longer also called %s", name).breaksData("a file may call it by that name")
		}
	}
	for _, name := range current {
		if !slices.Contains(old, name) {
			c.changed(is).say("it is now also called %s", name)
		}
	}
}
