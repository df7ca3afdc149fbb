package mapping

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/refpath"
)

// tidy drops the steps that the notation's repeated names and nested braces
// bring, so that generated tables read well and walks keep fewer states.
func tidy(path refpath.Path) refpath.Path {
	var tidied refpath.Path
	add := func(step refpath.Step) {
		if last := len(tidied) - 1; last >= 0 && tidied[last].Op == refpath.Is && tidied[last].Name == step.Name &&
			(step.Op == refpath.Is || step.Op == refpath.Follow) {
			tidied = tidied[:last]
		}
		tidied = append(tidied, step)
	}
	for _, step := range path {
		step.Paths = slices.Clone(step.Paths)
		for i, inner := range step.Paths {
			step.Paths[i] = tidy(inner)
		}
		if step.Op != refpath.Where || slices.ContainsFunc(step.Paths[0], goesOn) {
			add(step)
			continue
		}
		for _, test := range step.Paths[0] {
			add(test)
		}
	}
	return tidied
}

// goesOn reports whether a step does more than test the value at hand.
func goesOn(step refpath.Step) bool {
	return slices.Contains([]refpath.Op{refpath.Follow, refpath.Back, refpath.Members, refpath.Either, refpath.Each, refpath.Repeat}, step.Op)
}
