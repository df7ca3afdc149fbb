package impl

import (
	"slices"
	"strings"
)

// What a reader and a writer of exchange files need besides Get and Set.

var unavailableType = &Type{Kind: KindVerbatim}

// Unavailable returns a parameter whose value cannot be known here, such as a
// reference into another file. It is no fault of structure, and rules see ?.
// The source is what an exchange file has in its place.
func Unavailable(source string) Value { return Text(unavailableType, source) }

// Unread returns what stands in for a parameter with a syntax error.
func Unread() Value { return Unavailable("$") }

// IsUnavailable reports whether v came from Unavailable or Unread.
func (v Value) IsUnavailable() bool { return v.typ == unavailableType }

// IsUnread reports whether v came from Unread.
func (v Value) IsUnread() bool { return v.IsUnavailable() && v.Text() == "$" }

var misplacedType = &Type{Kind: KindVerbatim}

// Misplaced returns a name of edition 3 that cannot stand where a file has it:
// #12 where no instance belongs, @12 where one does, or a constant that the
// schema lacks. It is a fault of structure, and is written back as it came.
func Misplaced(name string) Value { return Text(misplacedType, name) }

// IsMisplaced reports whether v came from Misplaced.
func (v Value) IsMisplaced() bool { return v.typ == misplacedType }

// IsUnknown reports whether the schema lacks an entity that the instance's record names.
func (o *Object) IsUnknown() bool {
	return slices.ContainsFunc(o.Surplus(), func(s Surplus) bool { return !s.Known })
}

// Label is [Type.Tag] without the copy of an aggregate, for a value that is
// about to be stored. Nested ones would otherwise be copied at every level.
func (t *Type) Label(v Value) Value {
	if v.typ == aggregateType && t.Kind.IsAggregate() {
		return Value{typ: t, ptr: v.ptr, num: v.num}
	}
	return t.Tag(v, nil)
}

// MarkDamaged notes that the instance's record had a syntax error.
func (o *Object) MarkDamaged() { o.ensureExtra().damaged = true }

// Damaged reports whether the instance still lacks something that a syntax
// error took. What is wrong with it then follows from that error.
func (o *Object) Damaged() bool {
	if o.extra == nil || !o.extra.damaged {
		return false
	}
	for i := range o.shape.Parameters {
		if holdsUnread(o.Get(&o.shape.Parameters[i]), 0) {
			return true
		}
	}
	return len(o.shape.Leaves) == 0
}

func holdsUnread(v Value, depth int) bool {
	if v.Kind().IsAggregate() && depth < MaxNesting {
		for i := range v.Len() {
			if holdsUnread(v.At(i), depth+1) {
				return true
			}
		}
	}
	return v.IsUnread()
}

// filledIn reports whether a record was short, but its last parameter now has a value.
func (o *Object) filledIn(s Surplus) bool {
	for i := len(o.shape.Parameters) - 1; i >= 0 && s.Given < s.Wanted; i-- {
		if slot := &o.shape.Parameters[i]; !s.Partial || slot.Original.Entity.Type.Keyword() == s.Keyword {
			return !o.Get(slot).IsUnset()
		}
	}
	return false
}

// Keyword returns the name of an entity or defined type in an exchange file,
// which is the one that it has in a root schema.
func (t *Type) Keyword() string {
	modules := t.schema.spec.Modules
	isRoot := func(module uint16) bool { return modules[module].Root }
	if !t.Module.Root && !slices.ContainsFunc(t.visible.Modules, isRoot) {
		for _, rename := range t.visible.Renames {
			if modules[rename.Module].Root {
				return strings.ToUpper(rename.Name)
			}
		}
	}
	return strings.ToUpper(t.Name)
}
