package breaking

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// maxDepth bounds a walk through types, since one can contain itself.
const maxDepth = 32

// constant returns the value of a bound or a width, where that is plain arithmetic on literals and constants.
func (v *version) constant(x ast.Expr) (int64, bool) { return v.evaluate(x, maxDepth/4) }

func (v *version) evaluate(x ast.Expr, depth int) (int64, bool) {
	if x == nil || depth == 0 {
		return 0, false
	}
	switch x := ast.Unparen(x).(type) {
	case *ast.IntegerLiteral:
		return x.Value, true
	case *ast.UnaryExpr:
		if value, ok := v.evaluate(x.X, depth-1); x.Op == ast.Minus {
			return -value, ok
		}
	case *ast.BinaryExpr:
		a, aOK := v.evaluate(x.X, depth-1)
		b, bOK := v.evaluate(x.Y, depth-1)
		value, known := map[ast.Operator]int64{ast.Plus: a + b, ast.Minus: a - b, ast.Times: a * b}[x.Op]
		return value, known && aOK && bOK && max(a, -a, b, -b) < math.MaxInt32
	case *ast.Ident:
		if !slices.ContainsFunc(v.Constants, func(c *resolver.Constant) bool { return c.Key == x.Key }) {
			break
		}
		if constant, ok := v.ObjectOf(x).(*resolver.Constant); ok {
			return v.evaluate(constant.Value, depth-1)
		}
	}
	return 0, false
}

// bound returns the canonical text of a bound. One that is absent has the given text.
func (w *writer) bound(x ast.Expr, absent string) string {
	if x == nil {
		return absent
	}
	if value, known := w.constant(x); known {
		return strconv.FormatInt(value, 10)
	}
	return w.text(x)
}

// typeText returns a type's canonical text. It does not look into named types.
func (w *writer) typeText(t resolver.Type) string {
	switch t := t.(type) {
	case resolver.NamedType:
		return nature(t) + " " + t.Declared().Key
	case *resolver.Simple:
		return fmt.Sprint(t.Kind, "(", w.bound(t.Width, ""), ")", t.Fixed)
	case *resolver.Aggregate:
		return fmt.Sprint(t.Kind, "[", w.bound(t.Low, "0"), ":", w.bound(t.High, "?"), "]", t.Optional, t.Unique, " ", w.typeText(t.Element))
	}
	return t.String()
}

// noteBounds notes what the computed bounds and widths of a type refer to.
func (w *writer) noteBounds(t resolver.Type) {
	switch t := t.(type) {
	case *resolver.Simple:
		w.bound(t.Width, "")
	case *resolver.Aggregate:
		w.bound(t.Low, "")
		w.bound(t.High, "")
		w.noteBounds(t.Element)
	}
}

// sameType reports whether two types are written alike, and name the same declarations.
func (c *comparison) sameType(was, is resolver.Type) bool {
	switch old := was.(type) {
	case resolver.NamedType:
		return c.named(old) != nil && resolver.Type(c.named(old)) == is
	case *resolver.Aggregate:
		current, ok := is.(*resolver.Aggregate)
		return ok && old.Kind == current.Kind && old.Optional == current.Optional && old.Unique == current.Unique &&
			c.sameBounds(old, current) && c.sameType(old.Element, current.Element)
	case *resolver.Simple:
		if current, ok := is.(*resolver.Simple); ok && old.Width == nil && current.Width == nil {
			return old.Kind == current.Kind
		}
	}
	return c.old.writer(nil).typeText(was) == c.new.writer(nil).typeText(is)
}

func (c *comparison) sameBounds(was, is *resolver.Aggregate) bool {
	old, current := c.old.writer(nil), c.new.writer(nil)
	return old.bound(was.Low, "0") == current.bound(is.Low, "0") && old.bound(was.High, "?") == current.bound(is.High, "?")
}

// refusal says why a value that was written for an old type may not be valid for a new one, or returns "".
// What changes within a type that both versions have is left to that type's own comparison.
func (c *comparison) refusal(was, is resolver.Type, depth int) string {
	if c.sameType(was, is) {
		return ""
	}
	if depth == maxDepth {
		return "the types nest too deeply to be compared"
	}
	if current, ok := is.(*resolver.DefinedType); ok {
		if slices.ContainsFunc(chain(was), func(t *resolver.DefinedType) bool { return c.counterparts[t] == current }) {
			return ""
		}
		if reason := c.refusal(was, current.Underlying, depth+1); reason != "" {
			return reason
		}
		var given formula
		for _, t := range chain(was) {
			given = append(given, c.old.formula(t, t.Where...)...)
		}
		if !implies(given, c.new.formula(current, current.Where...)) {
			return "an old value may break the rules of " + current.Name
		}
		return ""
	}
	return c.baseRefusal(resolver.Base(was), is, depth)
}

// chain returns a defined type and those that it is defined from.
func chain(t resolver.Type) (types []*resolver.DefinedType) {
	for defined, ok := t.(*resolver.DefinedType); ok; defined, ok = defined.Underlying.(*resolver.DefinedType) {
		types = append(types, defined)
	}
	return types
}

func (c *comparison) baseRefusal(was, is resolver.Type, depth int) string {
	_, isGeneric := is.(*resolver.Generic)
	switch old := was.(type) {
	case *resolver.Simple:
		if current, ok := is.(*resolver.Simple); ok {
			return c.simpleRefusal(old, current)
		}
	case *resolver.Aggregate:
		if current, ok := is.(*resolver.Aggregate); ok {
			return c.aggregateRefusal(old, current, depth)
		}
	case *resolver.Enumeration:
		if current, ok := is.(*resolver.Enumeration); ok {
			if lost := lostItems(old, current); lost != nil {
				return "a file may have the item " + lost[0].Name
			}
			return ""
		}
	case *resolver.Entity:
		return c.domainRefusal([]resolver.NamedType{old}, nil, is)
	case *resolver.Select:
		return c.domainRefusal(leaves(old), old, is)
	}
	if _, ok := is.(*resolver.Select); ok || isGeneric {
		return "a value must now have the name of its type around it"
	}
	return "an old value is not of the new type"
}

func (c *comparison) simpleRefusal(was, is *resolver.Simple) string {
	switch wider := is.Kind == ast.Number && (was.Kind == ast.Integer || was.Kind == ast.Real) || is.Kind == ast.Logical && was.Kind == ast.Boolean; {
	case was.Kind == ast.Integer && is.Kind == ast.Real:
		return "Part 21 writes a REAL with a decimal point, which old values lack"
	case was.Kind != is.Kind && !wider:
		return "an old value is not of the new type"
	case is.Width == nil || is.Kind == ast.Real: // a precision is no limit
		return ""
	case !c.atMost(was.Width, is.Width, math.MaxInt64):
		return "an old value may be too long"
	case is.Fixed && (!was.Fixed || c.old.writer(nil).bound(was.Width, "") != c.new.writer(nil).bound(is.Width, "")):
		return "an old value may be too short"
	}
	return ""
}

// atMost reports whether an old upper bound is surely no higher than a new one.
func (c *comparison) atMost(was, is ast.Expr, absent int64) bool {
	old, oldKnown := c.old.constant(was)
	current, known := c.new.constant(is)
	if was == nil {
		old, oldKnown = absent, true
	}
	return oldKnown && known && old <= current || was != nil && c.old.writer(nil).bound(was, "") == c.new.writer(nil).bound(is, "")
}

// size returns the least and the most elements of an aggregate, as far as they are known.
func (v *version) size(t *resolver.Aggregate) (least, most int64, exact bool) {
	low, lowKnown := v.constant(t.Low)
	high, highKnown := v.constant(t.High)
	exact = (lowKnown || t.Low == nil) && (highKnown || t.High == nil)
	switch {
	case t.Kind == ast.Array && lowKnown && highKnown:
		return high - low + 1, high - low + 1, true
	case t.Kind == ast.Array:
		return 0, math.MaxInt64, exact
	case !highKnown:
		high = math.MaxInt64
	}
	return low, high, exact
}

func isUnique(t *resolver.Aggregate) bool { return t.Unique || t.Kind == ast.Set }

func (c *comparison) aggregateRefusal(was, is *resolver.Aggregate, depth int) string {
	oldLeast, oldMost, _ := c.old.size(was)
	least, most, exact := c.new.size(is)
	sameBounds := (was.Kind == ast.Array) == (is.Kind == ast.Array) && c.sameBounds(was, is)
	switch {
	case !sameBounds && (!exact || oldLeast < least):
		return "an old value may have too few elements"
	case !sameBounds && oldMost > most:
		return "an old value may have too many elements"
	case isUnique(is) && !isUnique(was) && oldMost > 1:
		return "an old value may repeat an element"
	case was.Optional && !is.Optional:
		return "an old value may have $ for an element"
	}
	return c.refusal(was.Element, is.Element, depth+1)
}

// leaves returns the entities and the other types that a select lists, at any depth.
func leaves(s *resolver.Select) (types []resolver.NamedType) {
	for _, e := range s.Flattened().Entities {
		types = append(types, e)
	}
	for _, t := range s.Flattened().Types {
		types = append(types, t)
	}
	return types
}

// domainRefusal is refusal for values of the old types, which were held by the select from, if that is not nil.
func (c *comparison) domainRefusal(types []resolver.NamedType, from *resolver.Select, is resolver.Type) string {
	var holder resolver.NamedType
	switch is := is.(type) {
	case *resolver.Entity:
		holder = is
	case *resolver.Select:
		holder = is.Type
		for _, nested := range is.Flattened().Selects {
			old, _ := c.counterparts[nested].(*resolver.DefinedType)
			kept := from != nil && old != nil && (from.Type == old || slices.Contains(from.Flattened().Selects, old))
			if !kept && hasRules(nested) {
				return "an old value may break the rules of " + nested.Name
			}
		}
	default:
		return "an old value is not of the new type"
	}
	for _, t := range types {
		if lost := c.lostMember(t, holder, map[resolver.NamedType]bool{}); lost != nil {
			return "a file may have a value of " + lost.Declared().Name + " there"
		}
	}
	return ""
}

func hasRules(t *resolver.DefinedType) bool {
	return slices.ContainsFunc(chain(t), func(each *resolver.DefinedType) bool { return len(each.Where) > 0 })
}

// lostMember returns a kind of value of an old type that a new entity or select does not hold, or nil.
func (c *comparison) lostMember(t, holder resolver.NamedType, seen map[resolver.NamedType]bool) resolver.NamedType {
	if is := c.named(t); seen[t] || is != nil && (is == holder && nature(is) == "entity" || c.new.api.Implements(is, holder)) {
		return nil
	}
	seen[t] = true
	e, ok := t.(*resolver.Entity)
	if !ok || !e.Abstract {
		return t
	}
	for _, subtype := range e.Subtypes {
		if lost := c.lostMember(subtype, holder, seen); lost != nil {
			return lost
		}
	}
	return nil
}

// looksDifferent reports whether a rule could tell a value of the old type from the same value in the new one.
func (u *usage) looksDifferent(was, is resolver.Type) bool {
	for range maxDepth {
		if !slices.Equal(keysOf(chain(was)), keysOf(chain(is))) && isPlain(was) { // TYPEOF shows them
			return true
		}
		switch old := resolver.Base(was).(type) {
		case *resolver.Simple:
			current, ok := resolver.Base(is).(*resolver.Simple)
			return !ok || old.Kind != current.Kind
		case *resolver.Aggregate:
			current, ok := resolver.Base(is).(*resolver.Aggregate)
			if !ok || old.Kind != current.Kind || old.Kind == ast.Array && old.Low != nil && current.Low != nil && source(old.Low) != source(current.Low) {
				return true
			}
			if u.asksBounds && (!sameBound(old.Low, current.Low) || !sameBound(old.High, current.High)) {
				return true
			}
			was, is = old.Element, current.Element
		default:
			return false
		}
	}
	return false
}

func sameBound(was, is ast.Expr) bool {
	return was == nil && is == nil || was != nil && is != nil && source(was) == source(is)
}

// isPlain is false where a value has a type of its own, whatever attribute holds it.
func isPlain(t resolver.Type) bool {
	switch resolver.Base(t).(type) {
	case *resolver.Entity, *resolver.Select:
		return false
	}
	return true
}

func keysOf[T resolver.Object](objects []T) []string {
	keys := make([]string, len(objects))
	for i, object := range objects {
		keys[i] = object.Declared().Key
	}
	return keys
}
