package breaking

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/resolver"
)

// A constraint says which subtypes of an entity an instance may combine. An
// entity's head and a SUBTYPE_CONSTRAINT say that in the same terms.
type constraint struct {
	abstract  bool
	totalOver []*resolver.Entity
	expr      *resolver.SupertypeExpr
}

func constraintOf(s *resolver.SubtypeConstraint) constraint {
	return constraint{s.Abstract, s.TotalOver, s.Expr}
}

func constraintsOf(e *resolver.Entity) []constraint {
	list := []constraint{{expr: e.SupertypeOf}}
	for _, s := range e.Constraints {
		list = append(list, constraintOf(s))
	}
	return list
}

func (c *comparison) compareConstraints(was, is *resolver.SubtypeConstraint) {
	text := func(s *resolver.SubtypeConstraint) string {
		return fmt.Sprint(s.For.Key, s.Abstract, slices.Sorted(slices.Values(keysOf(s.TotalOver))))
	}
	if text(was) != text(is) {
		c.changed(is).say("its entity, ABSTRACT or TOTAL_OVER changes").refuses(c.tightens(is.For, constraintOf(is)))
	}
	if expressionText(was.Expr, nil) != expressionText(is.Expr, nil) {
		c.changed(is).say("%s", describeExpressions(was.Expr, is.Expr)).refuses(c.tightens(is.For, constraintOf(is)))
	}
}

var supertypeOperators = [...]string{resolver.OneOf: "ONEOF", resolver.And: "AND", resolver.AndOr: "ANDOR"}

// expressionText returns a canonical text. It leaves out the choices for which omit, if it is not nil, holds.
func expressionText(x *resolver.SupertypeExpr, omit func(*resolver.Entity) bool) string {
	switch {
	case x == nil:
		return ""
	case x.Op == resolver.Subtype:
		return x.Entity.Key
	}
	var texts []string
	for _, operand := range x.Operands {
		if omit == nil || x.Op == resolver.And || operand.Op != resolver.Subtype || !omit(operand.Entity) {
			texts = append(texts, expressionText(operand, omit))
		}
	}
	if slices.Sort(texts); len(texts) == 1 {
		return texts[0]
	}
	return supertypeOperators[x.Op] + " (" + strings.Join(texts, ", ") + ")"
}

func describeExpressions(was, is *resolver.SupertypeExpr) string {
	missing := func(from, in *resolver.SupertypeExpr) []string {
		keys := keysOf(entitiesIn(in))
		return namesOf(slices.DeleteFunc(entitiesIn(from), func(e *resolver.Entity) bool { return slices.Contains(keys, e.Key) }))
	}
	var parts []string
	if gained := missing(is, was); len(gained) > 0 {
		parts = append(parts, "gains "+listed(gained))
	}
	if lost := missing(was, is); len(lost) > 0 {
		parts = append(parts, "loses "+listed(lost))
	}
	return "the constraint on subtypes " + cmp.Or(strings.Join(parts, ", and "), "combines them in another way")
}

func entitiesIn(x *resolver.SupertypeExpr) (entities []*resolver.Entity) {
	if x == nil {
		return nil
	}
	if x.Op == resolver.Subtype {
		return []*resolver.Entity{x.Entity}
	}
	for _, operand := range x.Operands {
		entities = append(entities, entitiesIn(operand)...)
	}
	return entities
}

// isSimple reports whether an expression says only which pairs exclude each other.
func isSimple(x *resolver.SupertypeExpr) bool {
	keys := slices.Sorted(slices.Values(keysOf(entitiesIn(x))))
	return len(keys) == len(slices.Compact(keys)) && !hasAnd(x)
}

func hasAnd(x *resolver.SupertypeExpr) bool {
	return x != nil && (x.Op == resolver.And || slices.ContainsFunc(x.Operands, hasAnd))
}

// tightens says why a constraint on a new entity may refuse an old instance, or returns "".
func (c *comparison) tightens(is *resolver.Entity, wanted constraint) string {
	if c.oldKinds(is) == nil {
		return ""
	}
	var given []constraint
	was := c.entity(is)
	if was != nil {
		given = constraintsOf(was)
	}
	if wanted.abstract && was != nil && !was.Abstract {
		return "a file may have an instance that is of none of the subtypes"
	}
	if wanted.totalOver != nil && !c.covers(wanted.totalOver, is, given) {
		return "a file may have an instance that is of none of the subtypes that TOTAL_OVER lists"
	}
	isNew := func(e *resolver.Entity) bool { return c.oldKinds(e) == nil }
	text := expressionText(wanted.expr, isNew)
	if wanted.expr == nil || slices.ContainsFunc(given, func(old constraint) bool { return expressionText(old.expr, nil) == text }) {
		return ""
	}
	if !isSimple(wanted.expr) {
		return "an old instance may combine the subtypes in a way that is no longer allowed"
	}
	return c.newExclusion(wanted.expr)
}

// covers reports whether every old instance of an entity is of one of some new subtypes.
func (c *comparison) covers(subtypes []*resolver.Entity, is *resolver.Entity, given []constraint) bool {
	within := func(old []*resolver.Entity) bool {
		return !slices.ContainsFunc(old, func(e *resolver.Entity) bool {
			return c.entity(e) == nil || !slices.ContainsFunc(subtypes, c.entity(e).Is)
		})
	}
	was := c.entity(is)
	if was == nil {
		return within(c.oldKinds(is))
	}
	return was.Abstract && within(was.Subtypes) ||
		slices.ContainsFunc(given, func(old constraint) bool { return old.totalOver != nil && within(old.totalOver) })
}

// newExclusion names two entities that a ONEOF keeps apart, and that an old instance could combine.
func (c *comparison) newExclusion(x *resolver.SupertypeExpr) string {
	var earlier []*resolver.Entity
	for _, operand := range x.Operands {
		if reason := c.newExclusion(operand); reason != "" {
			return reason
		}
		if x.Op != resolver.OneOf {
			continue
		}
		var kinds []*resolver.Entity
		for _, e := range entitiesIn(operand) {
			kinds = append(kinds, c.oldKinds(e)...)
		}
		for _, b := range kinds {
			if i := slices.IndexFunc(earlier, func(a *resolver.Entity) bool { return !c.old.excludes(a, b) }); i >= 0 {
				return fmt.Sprintf("an old instance may be both %s and %s", earlier[i].Name, b.Name)
			}
		}
		earlier = append(earlier, kinds...)
	}
	return ""
}

// A choice is one operand of one ONEOF.
type choice struct {
	oneOf   *resolver.SupertypeExpr
	operand int
}

// choicesOf returns the choices that an instance of an entity has made.
func (v *version) choicesOf(e *resolver.Entity) []choice {
	if v.choices == nil {
		v.choices = map[*resolver.Entity][]choice{}
		for _, each := range v.Entities {
			for _, c := range constraintsOf(each) {
				if c.expr != nil && isSimple(c.expr) {
					v.noteChoices(c.expr, nil)
				}
			}
		}
	}
	choices := slices.Clone(v.choices[e])
	for _, above := range e.Ancestors {
		choices = append(choices, v.choices[above]...)
	}
	return choices
}

func (v *version) noteChoices(x *resolver.SupertypeExpr, made []choice) {
	if x.Op == resolver.Subtype {
		v.choices[x.Entity] = append(v.choices[x.Entity], made...)
	}
	for i, operand := range x.Operands {
		if x.Op == resolver.OneOf {
			v.noteChoices(operand, append(slices.Clip(made), choice{x, i}))
		} else {
			v.noteChoices(operand, made)
		}
	}
}

// excludes reports whether it is plain that no instance is of two entities.
func (v *version) excludes(a, b *resolver.Entity) bool {
	others := v.choicesOf(b)
	return v.family(a) != v.family(b) || slices.ContainsFunc(v.choicesOf(a), func(own choice) bool {
		return slices.ContainsFunc(others, func(other choice) bool { return own.oneOf == other.oneOf && own.operand != other.operand })
	})
}

// family returns one entity for all that inheritance connects.
func (v *version) family(e *resolver.Entity) *resolver.Entity {
	if v.families == nil {
		v.families = map[*resolver.Entity]*resolver.Entity{}
	}
	for queue := []*resolver.Entity{e}; len(queue) > 0; queue = queue[1:] {
		if next := queue[0]; v.families[next] == nil {
			v.families[next] = e
			queue = append(append(queue, next.Supertypes...), next.Subtypes...)
		}
	}
	return v.families[e]
}

// combinable reports whether an instance of an entity may be complex. Its record then names each supertype.
func (v *version) combinable(e *resolver.Entity) bool {
	kin := []*resolver.Entity{e}
	for i := 0; i < len(kin); i++ {
		kin = append(kin, slices.DeleteFunc(slices.Clone(kin[i].Subtypes), func(below *resolver.Entity) bool { return slices.Contains(kin, below) })...)
	}
	return slices.ContainsFunc(kin, func(own *resolver.Entity) bool {
		return slices.ContainsFunc(own.Ancestors, func(above *resolver.Entity) bool {
			return slices.ContainsFunc(above.Subtypes, func(other *resolver.Entity) bool { return !own.Is(other) && !other.Is(own) && !v.excludes(own, other) })
		})
	})
}
