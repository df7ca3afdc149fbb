package validate

import (
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// What never ends would take its whole budget on each of what may be a million
// instances, so running out makes that smaller for the rest of the task. So does
// going too deep time after time, as on each link of a long chain.
const (
	budgetDivisor, fewestSteps = 4, 1 << 16
	mostDives, fewestLevels    = 8, 32
)

// A subject is what is evaluated for one instance after another: a rule, or an
// attribute's value or bounds.
type subject struct {
	rule      *rule
	attribute *impl.Attribute
	bounds    bool
}

// A curb is what a subject's failures have cost it.
type curb struct {
	steps int64 // its budget, or 0 while it has the usual one
	dives int   // how many times in a row it went too deep
}

func (w *worker) holds(r *rule, self impl.Value) (holds bool, err error) {
	if r.global {
		return w.context.HoldsGlobally(r.holds)
	}
	s := subject{rule: r}
	before := w.applyCurb(s)
	if holds, err = w.context.Holds(r.holds, self); err != nil || before != (curb{}) {
		w.reviseCurb(s, before, err)
	}
	return holds, err
}

// read evaluates an attribute of the current instance.
func (w *worker) read(slot *impl.Slot) (v impl.Value, err error) {
	s := subject{attribute: slot.Current}
	before := w.applyCurb(s)
	if v, err = w.context.Read(w.object, slot); err != nil || before != (curb{}) {
		w.reviseCurb(s, before, err)
	}
	return v, err
}

// limit evaluates a bound of an attribute of the current instance.
func (w *worker) limit(a *impl.Attribute, bound impl.LinkedBound) (limit int64, known bool, err error) {
	s := subject{attribute: a, bounds: true}
	before := w.applyCurb(s)
	limit, known, err = w.context.Limit(bound, impl.Ref(w.object))
	w.reviseCurb(s, before, err)
	return limit, known, err
}

// applyCurb holds the next evaluation to the subject's curb, until reviseCurb.
func (w *worker) applyCurb(s subject) curb {
	if len(w.curbs) == 0 {
		return curb{}
	}
	return w.applyKnownCurb(s)
}

func (w *worker) applyKnownCurb(s subject) curb {
	known := w.curbs[s]
	if known.steps > 0 {
		w.context.SetBudget(known.steps)
	}
	if known.dives >= mostDives {
		w.context.SetDepth(fewestLevels)
	}
	return known
}

// reviseCurb follows an evaluation that failed, or that was curbed.
func (w *worker) reviseCurb(s subject, before curb, failure error) {
	if before.steps > 0 {
		w.context.SetBudget(w.budget)
	}
	w.context.SetDepth(eval.MaxDepth)
	after := before
	if failure == nil {
		after.dives = 0
	} else if w.context.TooDeep() {
		after.dives++
	} else if steps, exhausted := w.context.Exhausted(); exhausted && steps > fewestSteps {
		after.steps = max(steps/budgetDivisor, fewestSteps)
	}
	if after != before {
		w.curbs[s] = after
	}
}
