package mapping

import (
	"slices"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/mapping/syntax"
	"github.com/expressc/expressc/internal/runtime/refpath"
	"github.com/expressc/expressc/resolver"
)

// place is what is known of the value that a path has come to.
type place struct {
	// named holds what the path last called the value, and narrowest the most
	// that is known of it. Both have a type for each alternative taken.
	named, narrowest []resolver.Type
	// known holds types that the value has on every alternative.
	known []resolver.Type
	// declared is the type of the attribute that led here, or nil.
	declared resolver.Type
	// loose lets the next name be a subtype without "=>", as where a path meets its MIM element.
	loose bool
	// moved is set once the path has left the instance that it started from.
	moved bool
	// unfiltered is a select that the path has narrowed to, which no step tests yet.
	unfiltered *resolver.Select
}

// tracer follows a path through the MIM and turns it into steps. It stops at
// the first fault, since all that comes after it would be reported too.
type tracer struct {
	*checker
	*trace
	at    place
	steps refpath.Path
	// attribute has been named, and waits for what is to be done with it.
	attribute *access
	// operator waits for its right side, and deferred for the value on that side.
	operator *syntax.Step
	deferred []*syntax.Step
	// spent is a name that the branches before it have used as the right side of "<-".
	spent *syntax.Reference
	// aside is set within a constraint, which leads the path nowhere.
	aside bool
}

// trace is what the branches of one path share.
type trace struct {
	failed   bool
	starts   []*resolver.Entity
	followed []*resolver.Attribute
	// mentioned holds every type that the path names.
	mentioned map[resolver.Type]bool
	// elementSpan is where the MIM element that the path must start from is given.
	elementSpan diag.Span
}

func (c *checker) newTracer(starts []*resolver.Entity, elementSpan diag.Span) *tracer {
	types := asTypes(starts)
	return &tracer{
		checker: c,
		trace:   &trace{elementSpan: elementSpan, mentioned: map[resolver.Type]bool{}},
		at:      place{named: types, narrowest: types, loose: true},
	}
}

// fork returns a tracer in the same state that collects steps of its own.
func (t *tracer) fork() *tracer {
	branch := *t
	branch.steps, branch.deferred = nil, slices.Clone(t.deferred)
	return &branch
}

func (t *tracer) fail(d diag.Diagnostic) {
	if !t.failed {
		t.diagnostics.Add(d)
	}
	t.failed = true
}

func (t *tracer) failAt(node syntax.Node, code diag.Code, format string, args ...any) {
	t.fail(diag.Errorf(t.file.Span(node), code, format, args...))
}

// run takes the steps in turn. An operator that is left over at the end of a
// bracket takes its right side from follower, the name after the brackets.
func (t *tracer) run(steps []*syntax.Step, follower *syntax.Reference) {
	for i := 0; i < len(steps) && !t.failed; i++ {
		switch step := steps[i]; {
		case step.Reference != nil:
			t.reference(step.Reference)
		case step.Supertype != nil:
			t.supertype(step.Supertype)
		case step.Literal != nil:
			t.literal(step)
		case step.Group == nil:
			t.await(step)
		case step.Group.Repeats():
			t.repeat(step)
		case isConstraint(step):
			t.constraint(step)
		default:
			end := i + 1
			for end < len(steps) && sameBrackets(step, steps[end]) {
				end++
			}
			next := follower
			if end < len(steps) {
				next = steps[end].Reference
			}
			t.branches(steps[i:end], next)
			i = end - 1
		}
	}
}

func (t *tracer) await(operator *syntax.Step) {
	switch {
	case t.operator != nil:
		t.failAt(operator.Node, codeStep, "%s needs a name after it, not %s", t.operator.Operator, operator.Operator)
	case len(t.at.named) == 0:
		t.failAt(operator.Node, codeStep, "%s needs a name before it", operator.Operator)
	}
	t.operator = operator
}

// finish ends a path or a bracket: an attribute named last stands for its value.
func (t *tracer) finish() {
	if t.failed {
		return
	}
	if t.operator != nil {
		t.failAt(t.operator.Node, codeStep, "%s needs a name after it", t.operator.Operator)
		return
	}
	if t.attribute != nil {
		t.attribute = t.attribute.flattened()
		t.follow()
	}
	t.filterSelect()
}

func (t *tracer) reference(ref *syntax.Reference) {
	if ref == t.spent {
		return
	}
	if t.operator == nil {
		t.requireAttribute()
		t.mention(ref)
	} else if t.arrive(ref) == "<-" {
		return
	}
	if (ref.Attribute != nil || ref.Indexes != nil) && !t.failed {
		t.attribute = t.access(ref)
	}
}

// requireAttribute deals with an attribute that no operator follows: it must be set.
func (t *tracer) requireAttribute() {
	if t.attribute != nil {
		t.steps = append(t.steps, where(refpath.Path{t.attribute.flattened().step(refpath.Follow)}))
		t.attribute = nil
	}
}

func (t *tracer) supertype(ref *syntax.Reference) {
	if entity := t.mimEntity(ref.Name); entity != nil && len(entity.Subtypes) == 0 {
		t.failAt(ref.Node, codeStep, "vertical bars mark a supertype, but %s has no subtypes in %s", entity, t.mim.schema.Name)
	}
	if !t.failed {
		t.reference(ref)
	}
}

// mention handles a name that starts a line: it must be one for the value at hand.
func (t *tracer) mention(ref *syntax.Reference) {
	named := t.mimType(ref.Name)
	switch {
	case named == nil:
	case t.at.fits(named):
		t.narrow(named)
	case t.at.loose && !t.at.moved:
		t.fail(diag.Errorf(t.file.Span(ref.Name.Node), codeElement, "the path starts at %s, but the MIM element is %s", named, spell(t.at.narrowest)).
			WithNote(t.elementSpan, "the MIM element is given here"))
	default:
		t.failAt(ref.Name.Node, codeStep, "the path has come to %s, and nothing leads from there to %s", spell(t.at.named), named)
	}
}

func (p place) fits(named resolver.Type) bool {
	if p.loose {
		return len(p.narrowest) == 0 || some(p.narrowest, func(t resolver.Type) bool { return related(t, named) })
	}
	return p.is(named)
}

// is reports whether the value is sure to be of a type.
func (p place) is(wide resolver.Type) bool {
	inside := func(t resolver.Type) bool { return within(t, wide) }
	return some(p.known, inside) || every(p.narrowest, inside)
}

// narrow notes that the value is of a type, and tests it where that is news.
func (t *tracer) narrow(named resolver.Type) {
	at := &t.at
	entity, _ := named.(*resolver.Entity)
	switch choice := asSelect(named); {
	case entity != nil:
		if !some(at.known, func(k resolver.Type) bool { return isEntity(k) && within(k, named) }) {
			t.require(entity)
		}
		at.unfiltered = nil
	case at.is(named):
	case choice != nil:
		at.unfiltered = choice
	case some(at.narrowest, func(k resolver.Type) bool { return asSelect(k) != nil }):
		t.steps = append(t.steps, typed(named))
		at.unfiltered = nil
	}
	var narrowest []resolver.Type
	for _, old := range at.narrowest {
		if within(old, named) {
			narrowest = including(narrowest, old)
		} else if related(old, named) {
			narrowest = including(narrowest, named)
		}
	}
	if narrowest == nil {
		narrowest = []resolver.Type{named}
	}
	if at.loose && !at.moved && !t.aside {
		for _, start := range narrowest {
			if start, ok := start.(*resolver.Entity); ok {
				t.starts = including(t.starts, start)
			}
		}
	}
	at.named, at.narrowest, at.known, at.loose = []resolver.Type{named}, narrowest, including(at.known, named), false
}

// require tests for an entity, in place of a test for its supertype just before.
func (t *tracer) require(entity *resolver.Entity) {
	if last := len(t.steps) - 1; last >= 0 && t.steps[last].Op == refpath.Is &&
		slices.ContainsFunc(entity.Ancestors, func(ancestor *resolver.Entity) bool { return ancestor.Key == t.steps[last].Name }) {
		t.steps = t.steps[:last]
	}
	t.steps = append(t.steps, refpath.Step{Op: refpath.Is, Name: entity.Key})
}

// filterSelect tests for the members of a select that the path leaves without
// choosing one. Steps never name a select, as long forms merge them away.
func (t *tracer) filterSelect() {
	if t.at.unfiltered == nil {
		return
	}
	either, domain := refpath.Step{Op: refpath.Either}, t.at.unfiltered.Flattened()
	for _, entity := range domain.Entities {
		either.Paths = append(either.Paths, refpath.Path{{Op: refpath.Is, Name: entity.Key}})
	}
	for _, defined := range domain.Types {
		either.Paths = append(either.Paths, refpath.Path{typed(defined)})
	}
	t.steps, t.at.unfiltered = append(t.steps, either), nil
}

func typed(t resolver.Type) refpath.Step {
	return refpath.Step{Op: refpath.Typed, Name: t.(resolver.NamedType).Declared().Key}
}

func where(path refpath.Path) refpath.Step {
	return refpath.Step{Op: refpath.Where, Paths: []refpath.Path{path}}
}

func (t *tracer) mimType(name *syntax.Name) resolver.Type {
	named := t.lookupType(t.mim, name)
	if named == nil {
		t.failed = true
		return nil
	}
	t.mentioned[named] = true
	return named
}

func (t *tracer) mimEntity(name *syntax.Name) *resolver.Entity {
	named := t.mimType(name)
	entity, ok := named.(*resolver.Entity)
	if named != nil && !ok {
		t.failAt(name.Node, codeStep, "%s is a type, where an entity is needed", named)
	}
	return entity
}
