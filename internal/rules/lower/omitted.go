package lower

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// fillOmitted lists the entities that Config.Only left out and that have a kept
// supertype, with their other supertypes. Any other is simply unknown.
func (l *lowerer) fillOmitted() {
	ids := map[*resolver.Entity]impl.TypeID{}
	var listed []*resolver.Entity
	for _, e := range l.Model.Omitted {
		if !slices.ContainsFunc(e.Ancestors, func(ancestor *resolver.Entity) bool { return ancestor.Reached }) {
			continue
		}
		for _, each := range append(slices.Clip(e.Ancestors), e) {
			if !each.Reached && ids[each] == 0 {
				listed = append(listed, each)
				ids[each] = -impl.TypeID(len(listed))
			}
		}
	}
	for _, e := range listed {
		spec := impl.OmittedSpec{Name: e.Name, ShortName: e.ShortName, Module: l.modules[e.Schema], Visible: l.visibility(e)}
		for _, supertype := range e.Supertypes {
			spec.Supertypes = append(spec.Supertypes, ids[supertype]+l.TypeIDs[supertype])
		}
		for _, a := range e.Attributes {
			switch {
			case a.Original == a && a.Kind == resolver.Explicit:
				spec.Attributes = append(spec.Attributes, a.Name)
			case a.Kind == resolver.Derived && a.Original.Kind == resolver.Explicit && a.Original.Entity.Reached:
				spec.Derives = append(spec.Derives, l.AttributeIDs[a.Original])
			}
		}
		l.Spec.Omitted = append(l.Spec.Omitted, spec)
	}
}
