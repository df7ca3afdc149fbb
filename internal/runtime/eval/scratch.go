package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// A scratch is the memory of the aggregates and instances that expressions
// build. It is used again after each Reset, because garbage would set off
// collections, and each of those reads the whole model.
type scratch struct {
	free   []Value
	blocks [][]Value
	used   int // blocks

	arena impl.Arena
	pools []pool // by Shape.Number
}

// A pool holds the instances of one shape.
type pool struct {
	made []*impl.Object
	used int
}

const (
	// longAggregate is the length past which an aggregate has memory of its own.
	longAggregate = 256

	// A context that reads one attribute should allocate little.
	firstBlock, fullBlock = 16, 1024

	mostBlocks, mostPooled = 256, 1 << 14
)

// values returns count values that are ?.
func (s *scratch) values(count int) []Value {
	if count > longAggregate {
		return make([]Value, count)
	}
	if count > len(s.free) {
		s.nextBlock(count)
	}
	taken := s.free[:count:count]
	s.free = s.free[count:]
	return taken
}

func (s *scratch) nextBlock(count int) {
	for s.used < len(s.blocks) {
		s.free = s.blocks[s.used]
		if s.used++; len(s.free) >= count {
			clear(s.free)
			return
		}
	}
	s.free = make([]Value, max(count, min(firstBlock<<min(s.used, 8), fullBlock)))
	if s.used < mostBlocks {
		s.blocks, s.used = append(s.blocks, s.free), s.used+1
	}
}

// instance returns an instance of a boxed shape whose attributes are ?.
func (s *scratch) instance(shape *impl.Shape) *impl.Object {
	p := at(&s.pools, shape.Number)
	if p.used < len(p.made) {
		o := p.made[p.used]
		p.used++
		for i := range shape.Parameters {
			*o.Cell(&shape.Parameters[i]) = Value{}
		}
		return o
	}
	o := shape.New(&s.arena)
	if p.used < mostPooled {
		p.made, p.used = append(p.made, o), p.used+1
	}
	return o
}

func (s *scratch) recycle() {
	s.free, s.used = nil, 0
	for i := range s.pools {
		s.pools[i].used = 0
	}
}

// outlivesReset reports whether v's own memory is none that a Reset recycles,
// so that v can be a key of what is kept for longer.
func outlivesReset(v Value) bool {
	if v.IsInstance() {
		return v.Object().WasAdded()
	}
	return !v.Kind().IsAggregate() || !v.HoldsValues() || v.Len() > longAggregate || v.Len() == 0
}

// at returns an element of a table that grows as it is used.
func at[T any](table *[]T, index int) *T {
	if index >= len(*table) {
		*table = append(*table, make([]T, index+1-len(*table))...)
	}
	return &(*table)[index]
}

// A byPosition holds a number for each instance of a model. It has pages, since
// one goroutine of several meets only some of the instances.
type byPosition struct{ pages []*[pageSize]uint32 }

const pageSize = 1024

func (t *byPosition) of(o *impl.Object) *uint32 {
	position := uint(o.Position()) //nolint:gosec // the instance is in the model
	page := at(&t.pages, int(position/pageSize))
	if *page == nil {
		*page = new([pageSize]uint32)
	}
	return &(*page)[position%pageSize]
}
