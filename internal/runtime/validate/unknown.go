package validate

import (
	"strings"

	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// An instance of an entity that the schema lacks costs one finding, its own.
// Nothing can be said about its type, so nothing is held against its users.

// isUserDefined reports whether a keyword is of the form !NAME, which Part 21
// allows. The reader has warned of it.
func isUserDefined(keyword string) bool { return strings.HasPrefix(keyword, "!") }

// hasOwnFinding reports whether o is of an unknown entity, and is an error for that.
func hasOwnFinding(o *impl.Object) bool {
	if o == nil {
		return false
	}
	for _, surplus := range o.Surplus() {
		if !surplus.Known && !isUserDefined(surplus.Keyword) {
			return true
		}
	}
	return false
}

// holdsAsFarAsKnown is holds, but a rule is not broken if it was FALSE after it
// read a reference to such an instance. The file has its error in any case.
func (w *worker) holdsAsFarAsKnown(r *rule, self impl.Value) (bool, error) {
	holds, err := w.holds(r, self)
	if holds || err != nil {
		return holds, err
	}
	if source, wasRead := w.model.Source().(*exchange.Source); !wasRead || !source.HasUnknown {
		return false, nil
	}
	steps := int64(eval.BaseSteps / 100)
	if r.global {
		steps = eval.BaseSteps
	}
	if w.context.Meets(r.holds, self, steps, func(o *impl.Object) bool { return o != w.object && hasOwnFinding(o) }) {
		return true, nil
	}
	return w.holds(r, self) // a finding is explained by the last evaluation
}

// isAbbreviated reports whether a model's file has short names that no table
// explains. The reader has said so, and no check could add to that.
func isAbbreviated(model *impl.Model) bool {
	source, wasRead := model.Source().(*exchange.Source)
	return wasRead && source.Abbreviated
}

// misplacement says why a name of edition 3 cannot stand where the type wanted belongs.
func misplacement(name, wanted string) string {
	switch {
	case name[1] > '9':
		return "is " + name + ", but the schema has no such constant of type " + wanted
	case name[0] == '#':
		return "is " + name + ", an instance in another file, but must be of type " + wanted
	}
	return "is " + name + ", a value in another file, but must be an instance of " + wanted
}
