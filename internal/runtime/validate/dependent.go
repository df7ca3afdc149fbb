package validate

import (
	"fmt"
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// An entity that the roots only REFERENCE, or get implicitly, has instances only
// for others to refer to (ISO 10303-11, 11.2). An instance may stand alone if one
// of its entities, supertypes included, is declared in a root or USEd there.

func standsAlone(e *impl.Entity) bool {
	return slices.ContainsFunc(e.Lineage(), func(each *impl.Entity) bool { return !each.Dependent })
}

// checkDependents reports each instance that no instance which may stand alone uses, directly or not.
func (w *worker) checkDependents() {
	if !slices.ContainsFunc(w.schema.Entities(), func(e *impl.Entity) bool { return e.Dependent }) {
		return
	}
	objects := w.model.Objects()
	used, alone := make([]bool, w.model.Positions()), map[*impl.Shape]bool{}
	var pending []*impl.Object
	reach := func(_ *impl.Slot, o *impl.Object) {
		if w.model.Has(o) && !used[o.Position()] {
			used[o.Position()], pending = true, append(pending, o)
		}
	}
	for _, o := range objects {
		shape := o.Shape()
		if _, known := alone[shape]; !known {
			// An instance of an unknown entity has its finding, and gets the benefit of the doubt.
			alone[shape] = len(shape.Leaves) == 0 || slices.ContainsFunc(shape.Leaves, standsAlone)
		}
		if alone[shape] {
			reach(nil, o)
		}
		for len(pending) > 0 {
			next := pending[len(pending)-1]
			pending = pending[:len(pending)-1]
			next.EachTarget(reach)
		}
	}
	for _, o := range objects {
		if !used[o.Position()] {
			w.object = o
			entity := o.Shape().Leaves[0]
			w.report(Finding{Kind: Structure, Citation: Citation{Schema: entity.Type.Module.Name}, Message: fmt.Sprintf(
				"is not used by any instance that may stand alone; the root schemas only REFERENCE %s, or get it implicitly",
				nameOf(entity))})
		}
	}
}
