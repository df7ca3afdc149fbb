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
	w.curbing(subject{rule: r}, func() error {
		holds, err = w.context.Holds(r.holds, self)
		return err
	})
	return holds, err
}

// read evaluates an attribute of the current instance.
func (w *worker) read(slot *impl.Slot) (v impl.Value, err error) {
	w.curbing(subject{attribute: slot.Current}, func() error {
		v, err = w.context.Read(w.object, slot)
		return err
	})
	return v, err
}

// limit evaluates a bound of an attribute of the current instance.
func (w *worker) limit(a *impl.Attribute, bound impl.LinkedBound) (limit int64, known bool, err error) {
	w.curbing(subject{attribute: a, bounds: true}, func() error {
		limit, known, err = w.context.Limit(bound, impl.Ref(w.object))
		return err
	})
	return limit, known, err
}

func (w *worker) curbing(s subject, evaluate func() error) {
	var before curb
	if len(w.curbs) > 0 {
		before = w.curbs[s]
	}
	if before.steps > 0 {
		w.context.SetBudget(before.steps)
		defer w.context.SetBudget(w.budget)
	}
	if before.dives >= mostDives {
		w.context.SetDepth(fewestLevels)
		defer w.context.SetDepth(eval.MaxDepth)
	}
	after := before
	if evaluate() == nil {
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
