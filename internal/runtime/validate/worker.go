package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A worker runs tasks on one goroutine.
type worker struct {
	*planner
	ctx     context.Context
	model   *impl.Model
	context *eval.Context
	counts  []int // by rule number: evaluations, run or waived
	budget  int64
	curbs   map[subject]curb // of the current task

	findings []Finding    // of the current task
	object   *impl.Object // what they are about
	walk     walk
	faulted  attributeOf          // the last with a structure finding
	path     [impl.MaxNesting]int // the position at each depth of the walk
	entered  []*typePlan
	seen     table
}

func (w *worker) report(finding Finding) {
	if o := w.object; o != nil {
		finding.Object, finding.ID, finding.Line = o, o.ID(), o.Line()
	}
	w.findings = append(w.findings, finding)
}

// failed reports what could not be evaluated. If the cause is that the run was
// cancelled, no finding is returned anyway.
func (w *worker) failed(citation Citation, attribute string, cause error) {
	w.report(Finding{Kind: Evaluation, Citation: citation, Attribute: attribute, Message: "could not be evaluated: " + cause.Error()})
}

func (w *worker) checkInstances(objects []*impl.Object) {
	done := w.ctx.Done()
	for i, o := range objects {
		if i%16 == 0 && isClosed(done) {
			return
		}
		if w.object = o; o.Damaged() {
			// Whatever else is wrong with it follows from its syntax error.
			if !w.explained[o] {
				w.report(Finding{Kind: Syntax, Message: "the record that it was read from had a syntax error"})
			}
			continue
		}
		plan := w.shapes[o.Shape().Number]
		w.checkAttributes(plan)
		for j := range plan.faults {
			w.report(plan.faults[j])
		}
		for j := range plan.inverses {
			w.checkInverse(&plan.inverses[j])
		}
		if len(plan.rules) > 0 {
			w.checkEntityRules(plan.rules)
		}
	}
}

func isClosed(done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	default:
		return false
	}
}

func (w *worker) checkEntityRules(rules []*rule) {
	self := impl.Ref(w.object)
	for _, r := range rules {
		if w.counts[r.number]++; r.waived {
			continue
		}
		if holds, err := w.holds(r, self); err != nil {
			w.failed(r.Citation, "", err)
		} else if !holds {
			message := "the rule is FALSE" + w.culprit(r)
			w.report(Finding{Kind: Where, Citation: r.Citation, Message: message, Values: w.trace(r, self)})
		}
	}
}

// culprit names what a broken rule found and forbids. It must be called before trace.
func (w *worker) culprit(r *rule) string {
	if !r.forbids {
		return ""
	}
	v := w.context.Culprit()
	if o := v.Object(); o != nil && o.ID() != 0 {
		return fmt.Sprintf(": its query selects %v (%v)", o, o.Shape())
	}
	return fmt.Sprintf(": its query selects %v", v)
}

func (w *worker) trace(r *rule, self impl.Value) []Reading {
	traced := w.context.Trace(r.holds, self)
	readings := make([]Reading, len(traced))
	for i, reading := range traced {
		readings[i] = Reading{reading.Object.ID(), reading.Slot.Current.Key, reading.Value.String()}
	}
	return readings
}

// checkTypeRules reports whether a value of the current attribute keeps the rules of t.
func (w *worker) checkTypeRules(t *typePlan, v impl.Value, depth int) (kept bool) {
	kept = true
	for _, r := range t.rules {
		if w.counts[r.number]++; r.waived {
			continue
		}
		holds, err := w.holds(r, v)
		if holds {
			continue
		}
		kept = false
		kind, attribute := Where, w.walk.slot.Current.Key
		if err != nil {
			kind = Evaluation
		}
		if w.hasReported(kind, r, attribute) {
			continue
		}
		if err != nil {
			w.failed(r.Citation, attribute, err)
			continue
		}
		place := w.place(depth)
		message := "the rule is FALSE for " + place + w.culprit(r)
		w.report(Finding{
			Kind: Where, Citation: r.Citation, Attribute: attribute, Message: message,
			Values: append([]Reading{{w.object.ID(), place, v.String()}}, w.trace(r, v)...),
		})
	}
	return kept
}

// hasReported reports whether the current attribute already has such a finding,
// from another element or another declaration.
func (w *worker) hasReported(kind Kind, r *rule, attribute string) bool {
	for i := range slices.Backward(w.findings) {
		finding := &w.findings[i]
		if finding.Object != w.object {
			break
		}
		if finding.Kind == kind && finding.Attribute == attribute && finding.Citation == r.Citation {
			return true
		}
	}
	return false
}

// bound evaluates a size or a width for the current attribute.
func (w *worker) bound(bound impl.LinkedBound) (limit int64, known bool) {
	if bound.Formula == nil {
		return bound.Value, bound.Known
	}
	limit, known, err := w.limit(w.walk.declaration, bound)
	if err != nil && !w.walk.boundFailed {
		w.walk.boundFailed = true
		citation := attributeCitation(w.walk.declaration)
		citation.Rule = ""
		w.failed(citation, w.walk.slot.Current.Key, fmt.Errorf("a bound of %s: %w", w.walk.slot.Current.Key, err))
	}
	return limit, known
}

func (w *worker) checkGlobal(r *rule) {
	if w.counts[r.number]++; r.waived {
		return
	}
	if holds, err := w.context.HoldsGlobally(r.holds); err != nil {
		w.failed(r.Citation, "", err)
	} else if !holds {
		w.report(Finding{Kind: Global, Citation: r.Citation, Message: "the rule is FALSE" + w.culprit(r)})
	}
}
