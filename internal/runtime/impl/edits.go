package impl

import (
	"fmt"
	"slices"
)

// checkHead finds a struct that the program assigned to as a whole, as in
// *unit = Unit{}. That overwrites its head, so its number is lost.
func (m *Model) checkHead(position int) error {
	o := m.objects[position]
	if o.model == m && int(o.position) == position &&
		(o.extra == nil || !slices.ContainsFunc(o.extra.parts, func(part *Object) bool { return part.extra != o.extra })) {
		return nil
	}
	return fmt.Errorf("the struct at position %d of the model's %d was overwritten as a whole: assign to its fields instead",
		position+1, len(m.objects))
}

// linkProblems finds the instances that were made of records with a syntax error.
func (m *Model) linkProblems() {
	unlinked := map[uint64][]*Problem{}
	for i := range m.problems {
		if p := &m.problems[i]; !p.Warning && p.ID != 0 && p.damaged == nil {
			unlinked[p.ID] = append(unlinked[p.ID], p)
		}
	}
	if len(unlinked) == 0 {
		return
	}
	for _, o := range m.objects {
		if o == nil || o.extra == nil || !o.extra.damaged {
			continue
		}
		for _, p := range unlinked[o.id] {
			if p.Line == o.Line() {
				p.damaged, p.lacked = o, o.Damaged()
			}
		}
	}
}

// Settled reports whether a problem's instance has since been removed, or given
// all the values that it lacked.
func (m *Model) Settled(p Problem) bool {
	return p.damaged != nil && (!m.Has(p.damaged) || p.lacked && !p.damaged.Damaged())
}
