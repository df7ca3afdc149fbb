package convert

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
)

// writeField makes the paths to the values of the task's attribute. It returns
// why the object cannot be made, if that lost every instance that it must refer to.
func (b *builder) writeField(o *object, out *outcome) (reason string) {
	f := b.field
	v := o.source.Get(f.slot)
	if f.slot.Kind != impl.Explicit {
		// The MIM may store what the ARM derives. A failure to derive is for validating the ARM to report.
		if v, _ = b.evaluator.Read(o.source, f.slot); len(f.write) == 0 {
			return ""
		}
	}
	values := []impl.Value{v}
	if f.many || v.IsUnset() {
		values = elementsOf(v)
	}
	var kept int
	for _, value := range values {
		if target := b.objects[value.Object()]; target != nil && (!target.tried || target == o) {
			out.waiting, kept = append(out.waiting, reference{f, value}), kept+1
		} else if why := b.writeValue(o, value, out); why == "" {
			kept++
		} else if out.lose(o.source, f.name(), why); reason == "" && (value.Object() != nil || value.Kind().IsRaw()) {
			reason = why
		}
	}
	if kept > 0 || !f.needsValue() {
		return ""
	}
	return reason
}

// writeValue makes a path to one value by the first variant that allows it. It returns why none does.
func (b *builder) writeValue(o *object, value impl.Value, out *outcome) (reason string) {
	f, target := b.field, b.objects[value.Object()]
	lost := func(why string) string { return describe(value) + " is lost: " + why }
	switch {
	case value.Kind().IsRaw() || value.Object() != nil && target == nil:
		return lost("it is no value of the model")
	case target != nil && target.draft == nil:
		return lost("it was not converted")
	}
	b.obstacle = obstacle{}
	var blamed *variant
	var overruled []overruling
	defer func() { b.overruled = nil }()
	// A constraint replaces what another attribute has written only as a last resort.
	for _, b.overruled = range []*[]overruling{nil, &overruled} {
		for _, v := range f.write {
			if !isFor(v, value) {
				continue
			}
			before := b.obstacle.weight
			if overruled = nil; b.writeBy(v, value, target) {
				out.say(o, v, f.name())
				out.noteOverruled(overruled, v, o)
				return ""
			}
			if blamed == nil || b.obstacle.weight > before {
				blamed = v
			}
		}
		if target == nil {
			break
		}
	}
	if blamed == nil {
		return lost("no clause maps it")
	}
	return lost(b.why() + " (" + blamed.String() + ")")
}

func (out *outcome) noteOverruled(overruled []overruling, by *variant, user *object) {
	for _, change := range overruled {
		if o := change.holder.owner().object; o != nil {
			out.lose(o.source, change.field.name(),
				change.was.String()+" is lost: "+describe(impl.Ref(user.source))+" needs it to be "+change.now.String()+" ("+by.String()+")")
		}
	}
}

// isFor reports whether a variant is one for such a value.
func isFor(v *variant, value impl.Value) bool {
	switch {
	case v.Value != nil:
		return sameScalar(value, literal(v.Value))
	case v.Identical:
		return false
	case v.target == nil || value.Kind().IsAggregate():
		return true
	case value.Object() != nil:
		return value.Object().Shape().Is(v.target)
	}
	return value.Type().Specializes(v.target) || v.target.Kind == impl.KindSelect && v.target.Admits(value)
}

func (b *builder) writeBy(v *variant, value impl.Value, target *object) bool {
	recipe := b.recipeOf(v)
	b.goal = goal{}
	switch {
	case v.Value != nil:
		return b.holds(recipe, &cell{ref: b.main}) || b.start(recipe, b.main, aside)
	case v.Join != nil:
		return hasText(value) && b.try(func() bool { return b.start(recipe, b.main, aside) && b.split(value.Text(), v.Join) })
	}
	// An attribute with one value must not come to have two.
	var m mode
	if !b.field.many && b.holds(recipe, &cell{ref: b.main}) {
		m = testing
	}
	if target == nil {
		b.goal = goal{scalar: value, whole: b.field.whole}
		return b.start(recipe, b.main, m)
	}
	b.goal = goal{ref: target.draft}
	return b.start(recipe, b.main, m) || v.target != nil && v.target.Entity != nil && b.writeToPart(recipe, target, m)
}

// writeToPart leads a path to a helper of the target, such as its role, where the
// path names that entity. No other object shares the helper from then on.
func (b *builder) writeToPart(recipe *step, target *object, m mode) bool {
	outer := b.obstacle
	defer func() { b.obstacle = outer }()
	return slices.ContainsFunc(target.draft.parts, func(part *draft) bool {
		b.goal = goal{ref: part}
		if !recipe.endsAt(part.shape) || !b.start(recipe, b.main, m) {
			return false
		}
		b.pin(part)
		return true
	})
}

// endsAt reports whether the recipe can end by naming an entity of the shape.
func (s *step) endsAt(shape *impl.Shape) bool {
	for ; s != nil; s = s.next {
		if s.Op == refpath.Either {
			return slices.ContainsFunc(s.branches, func(branch *step) bool { return branch.endsAt(shape) })
		}
		if s.Op == refpath.Is && s.lacking == "" && !s.next.moves() && shape != nil && shape.Is(s.typ) {
			return true
		}
	}
	return false
}

// pin keeps a helper from being shared.
func (b *builder) pin(d *draft) {
	if b.salts++; d.isHelper() {
		b.alter(d).salt = -b.salts
	}
}

// resume writes the references that an object had to wait with.
func (b *builder) resume(o *object) {
	for _, waiting := range o.waiting {
		b.task = task{main: o.draft, field: waiting.field, salt: o.salt}
		if why := b.writeValue(o, waiting.value, &o.outcome); why != "" {
			o.lose(o.source, waiting.field.name(), why)
		}
		b.commit()
	}
}
