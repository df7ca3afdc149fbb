package breaking

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// usage is what the new schema's checks of old instances depend on, directly or
// not. A rule can turn against a file though its own text stays the same. Each
// string is the name of the first declaration whose checks lead there.
type usage struct {
	*version
	objects    map[resolver.Object]string
	keys       map[*resolver.Attribute]string // the attributes of UNIQUE rules, as first declared
	mentions   map[string]string
	reads      map[string][]use[*ast.Ident] // by the name that is written
	ordered    []use[ast.Expr]
	asksBounds bool
}

type use[T ast.Expr] struct {
	expr T
	user string
}

func (c *comparison) findUsage() *usage {
	u := &usage{
		version: c.new, objects: map[resolver.Object]string{}, keys: map[*resolver.Attribute]string{},
		mentions: map[string]string{}, reads: map[string][]use[*ast.Ident]{},
	}
	for _, t := range c.new.Types {
		if c.counterparts[t] != nil {
			u.add(u.uses[t], t.Name)
		}
	}
	for _, e := range c.new.Entities {
		if c.counterparts[e] == nil {
			continue
		}
		u.add(u.uses[e], e.Name)
		for _, a := range e.Attributes {
			if a.Kind == resolver.Derived && c.new.isChecked(a) {
				u.reach(a, e.Name)
			}
		}
		for _, rule := range e.Unique {
			for _, a := range rule.Attributes {
				u.keys[a.Original] = e.Name
				u.reachDerivations(a.Key, e.Name)
			}
		}
	}
	for _, rule := range c.new.Rules {
		if c.counterparts[rule] != nil {
			u.add(u.uses[rule], rule.Name)
		}
	}
	return u
}

func (u *usage) add(found *uses, user string) {
	if found == nil { // it is declared within an algorithm, and counted with that
		return
	}
	u.asksBounds = u.asksBounds || found.asksBounds
	for _, object := range found.objects {
		if _, isEntity := object.(*resolver.Entity); !isEntity {
			u.reach(object, user)
		}
	}
	for _, name := range found.attributes {
		first := u.reads[name.Key] == nil
		if u.reads[name.Key] = append(u.reads[name.Key], use[*ast.Ident]{name, user}); first {
			u.reachDerivations(name.Key, user)
		}
	}
	for _, key := range found.mentions {
		if u.mentions[key] == "" {
			u.mentions[key] = user
		}
	}
	for _, x := range found.ordered {
		u.ordered = append(u.ordered, use[ast.Expr]{x, user})
	}
}

func (u *usage) reach(object resolver.Object, user string) {
	if u.objects[object] == "" {
		u.objects[object] = user
		u.add(u.uses[object], user)
	}
}

// reachDerivations follows every derived attribute of a name, since a subtype may redeclare it.
func (u *usage) reachDerivations(key, user string) {
	for _, a := range u.AttributesNamed(key) {
		if a.Kind == resolver.Derived {
			u.reach(a, user)
		}
	}
}

// reader returns a declaration whose checks may read an attribute of the new schema, or "".
func (u *usage) reader(a *resolver.Attribute) string {
	if user := u.keys[a.Original]; user != "" {
		return user
	}
	for declared := a; declared != nil; declared = declared.Redeclares {
		for _, read := range u.reads[declared.Key] {
			if bound, known := u.ObjectOf(read.expr).(*resolver.Attribute); !known || bound.Original == a.Original {
				return read.user
			}
		}
	}
	return ""
}

// blindReader returns a declaration whose checks read a name from whichever instance has it, or "".
func (u *usage) blindReader(key string) string {
	if i := slices.IndexFunc(u.reads[key], func(read use[*ast.Ident]) bool { return u.ObjectOf(read.expr) == nil }); i >= 0 {
		return u.reads[key][i].user
	}
	return ""
}

// orderer returns a declaration whose checks ask which item of an enumeration comes first, or "".
func (u *usage) orderer(enumeration *resolver.Enumeration) string {
	for _, operand := range u.ordered {
		if t := u.TypeOf(operand.expr); t != nil && resolver.Base(t) == enumeration {
			return operand.user
		}
	}
	return ""
}

func usedBy(user string) string {
	if user == "" {
		return ""
	}
	return "the rules of " + user + " depend on it, and may now refuse an old file"
}

// isChecked reports whether a derived attribute's value can fail to be of its type.
func (v *version) isChecked(a *resolver.Attribute) bool {
	t := a.Type
	for depth := 0; depth < maxDepth; depth++ {
		switch each := t.(type) {
		case *resolver.DefinedType:
			if len(each.Where) > 0 {
				return true
			}
			t = each.Underlying
		case *resolver.Aggregate:
			if low, known := v.constant(each.Low); each.High != nil || each.Low != nil && (!known || low > 0) || isUnique(each) {
				return true
			}
			t = each.Element
		case *resolver.Simple:
			return each.Width != nil && each.Kind != ast.Real
		case *resolver.Entity:
			given, _ := v.TypeOf(a.Value).(*resolver.Entity)
			return given == nil || !given.Is(each)
		case *resolver.Select:
			return v.TypeOf(a.Value) != a.Type
		default:
			return false
		}
	}
	return true
}
