package eval

import "slices"

// Published functions walk the graph of instances with a parameter that holds
// those visited so far, and do nothing with it but add to it and ask what is in
// it. It differs from call to call, so Memo would never see the same arguments
// again. But a result holds for any such parameter that has none of the
// instances that were asked for, if the one that it was computed with had none.

type visitState struct {
	depth int
	asked []int32 // positions in the model, of all calls that are running
	marks []uint32
	mark  uint32
}

// Visited is x IN visited, for the parameter of a MemoVisit.
func (c *Context) Visited(x, visited Value) Logical {
	if o := x.Object(); o != nil && c.visits.depth > 0 && c.model.Has(o) {
		c.visits.asked = append(c.visits.asked, int32(o.Position()))
	}
	return c.In(x, visited)
}

// MemoVisit is Memo for a function that also takes the instances that it visited.
//
//go:noinline
func (c *Context) MemoVisit(number int, a, b, visited Value, body func() Value) Value {
	if !c.longLived || c.trace != nil || !canRepeat(a) || !canRepeat(b) || !c.holdsOnlyModelInstances(visited) {
		return body()
	}
	state := &c.visits
	if state.depth == 0 {
		state.asked = state.asked[:0]
	}
	if entry := c.memo.find(number, a, b); entry != nil && c.holdsNone(visited, entry.notes) {
		state.asked = append(state.asked, entry.notes...)
		return entry.result
	}
	start, constructed := len(state.asked), c.constructed
	state.depth++
	result := body()
	// Most outermost calls are for leaves of the graph, which no walk comes through.
	if state.depth--; state.depth == 0 {
		return result
	}
	asked := c.unrepeated(state.asked[start:])
	state.asked = state.asked[:start+len(asked)]
	if c.isReusable(result, constructed) && c.holdsNone(visited, asked) {
		c.memo.put(memoEntry{number, a, b, result, asked})
	}
	return result
}

func (c *Context) holdsOnlyModelInstances(v Value) bool {
	if !v.Kind().IsAggregate() {
		return false
	}
	for i := range v.Len() {
		if o := v.At(i).Object(); o == nil || !c.model.Has(o) {
			return false
		}
	}
	return true
}

// newMark returns a number that no instance is marked with yet.
func (c *Context) newMark() (marks []uint32, mark uint32) {
	state := &c.visits
	if state.mark++; state.marks == nil || state.mark == 0 {
		state.marks, state.mark = make([]uint32, c.model.Positions()), 1
	}
	return state.marks, state.mark
}

func (c *Context) holdsNone(instances Value, positions []int32) bool {
	c.spendOnElements(len(positions) / elementsPerStep)
	marks, mark := c.newMark()
	for i := range instances.Len() {
		marks[instances.At(i).Object().Position()] = mark
	}
	return !slices.ContainsFunc(positions, func(position int32) bool { return marks[position] == mark })
}

func (c *Context) unrepeated(positions []int32) []int32 {
	marks, mark := c.newMark()
	kept := positions[:0]
	for _, position := range positions {
		if marks[position] != mark {
			marks[position] = mark
			kept = append(kept, position)
		}
	}
	return kept
}
