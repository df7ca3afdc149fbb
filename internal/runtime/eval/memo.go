package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// A memoTable remembers results by a function's number and its arguments. The
// entries lie in the order of their making, so that those in use share the cache.
type memoTable struct {
	cells   []uint32 // a part of the hash above one more than an index into entries; open addressing
	entries []memoEntry
	notes   []int32 // what the entries' notes are cut from
}

type memoEntry struct {
	number int
	a, b   Value
	result Value
	notes  []int32 // see MemoProbe and MemoVisit
}

// A full table starts again: instances that are read together lie close together.
const (
	memoIndexMask = 1<<15 - 1
	mostMemoNotes = 1 << 22
)

func (t *memoTable) reset() {
	if len(t.entries) > 0 {
		clear(t.cells)
		t.entries, t.notes = t.entries[:0], t.notes[:0]
	}
}

// cell returns the cell of a key, or the empty one where it belongs, and the key's part of a cell.
func (t *memoTable) cell(number int, a, b Value) (cell *uint32, tag uint32) {
	hash := impl.Mix(impl.Mix(uint64(number), a.Word()), b.Word())
	tag = uint32(hash>>32) &^ memoIndexMask
	for ; ; hash++ {
		cell = &t.cells[hash&uint64(len(t.cells)-1)]
		if *cell == 0 {
			return cell, tag
		}
		if *cell&^memoIndexMask == tag {
			if entry := &t.entries[*cell&memoIndexMask-1]; entry.number == number && entry.a == a && entry.b == b {
				return cell, tag
			}
		}
	}
}

// find returns nil for a key that is not there. The entry is good until the next put.
func (t *memoTable) find(number int, a, b Value) *memoEntry {
	if len(t.entries) == 0 {
		return nil
	}
	if cell, _ := t.cell(number, a, b); *cell != 0 {
		return &t.entries[*cell&memoIndexMask-1]
	}
	return nil
}

func (t *memoTable) put(next memoEntry) {
	switch {
	case len(t.entries) == memoIndexMask || len(t.notes) > mostMemoNotes:
		t.reset()
	case 2*len(t.entries) >= len(t.cells):
		t.cells = make([]uint32, max(16, 4*len(t.cells)))
		for i := range t.entries {
			cell, tag := t.cell(t.entries[i].number, t.entries[i].a, t.entries[i].b)
			*cell = tag | uint32(i+1)
		}
	}
	t.notes = append(t.notes, next.notes...)
	next.notes = t.notes[len(t.notes)-len(next.notes):]
	t.entries = append(t.entries, next)
	cell, tag := t.cell(next.number, next.a, next.b)
	*cell = tag | uint32(len(t.entries))
}

// canRepeat reports whether an argument is likely to be passed again.
func canRepeat(v Value) bool {
	if v.IsInstance() {
		return v.Object().WasAdded()
	}
	return !v.Kind().IsAggregate()
}

// isReusable reports whether a result may stand for a second evaluation. It may
// not if it could hold an instance built since, which would be a new one each time.
func (c *Context) isReusable(result Value, constructedBefore int) bool {
	return c.constructed == constructedBefore || !result.IsInstance() && !result.Kind().IsAggregate()
}

// Memo runs the body of the function with the given number, from 1, unless it
// already ran with the arguments a and b.
//
//go:noinline
func (c *Context) Memo(number int, a, b Value, body func() Value) Value {
	if c.trace != nil || !canRepeat(a) || !canRepeat(b) {
		return body()
	}
	if entry := c.memo.find(number, a, b); entry != nil {
		return entry.result
	}
	constructed := c.constructed
	result := body()
	if c.isReusable(result, constructed) {
		c.memo.put(memoEntry{number, a, b, result, nil})
		c.constructed = constructed
	}
	return result
}

var pendingType = &impl.Type{Kind: impl.KindInternal}

// Pending returns a cell for Once.
//
//go:noinline
func (c *Context) Pending() Value { return c.Cell(impl.Empty(pendingType)) }

// Once evaluates an expression that was moved out of a loop, the first time
// that the loop needs it.
//
//go:noinline
func (c *Context) Once(cell Value, body func() Value) Value {
	if known := c.Load(cell); known.Type() != pendingType {
		return known
	}
	constructed := c.constructed
	result := body()
	if c.isReusable(result, constructed) {
		c.Store(cell, result)
	}
	return result
}
