package impl

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
)

// A Model is a population of instances, in the order added. Reading it from
// several goroutines is safe; changing it or its instances is not.
//
// It has no exported field, so that the public package can define its Model on it.
type Model struct {
	schema  *Schema
	objects []*Object // nil where one was removed, until the next Sync
	holes   int
	lastID  uint64

	problems []Problem
	source   Source

	syncMutex sync.Mutex
	frozen    atomic.Pointer[Index]

	cacheMutex sync.Mutex
	byID       map[uint64]*Object
	byShape    [][]*Object
	extents    map[TypeID][]*Object
}

// A Problem is something that reading found and that the instances no longer show.
type Problem struct {
	Warning    bool
	Conforming bool   // a warning about what Part 21 allows, which is never made an error
	Structure  bool   // of kind structure, not syntax
	ID         uint64 // the instance, where its number could be read
	Line       int
	Message    string

	damaged *Object // the instance that was made of a record with this syntax error
	lacked  bool    // the error took values from it
}

// A Source is what a reader keeps of a file besides instances, for the writer.
type Source interface {
	// SchemaNames returns the schemas that the file names.
	SchemaNames() []string
}

// NewModel returns an empty model.
func NewModel(schema *Schema) *Model { return &Model{schema: schema.linked()} }

// Schema returns the model's schema.
func (m *Model) Schema() *Schema { return m.schema }

// Len returns the number of instances.
func (m *Model) Len() int { return len(m.objects) - m.holes }

// Objects returns the model's own list of instances. It holds nil where one
// was removed since the last Sync.
func (m *Model) Objects() []*Object { return m.objects }

// Has reports whether o is in the model.
func (m *Model) Has(o *Object) bool {
	return uint(o.position) < uint(len(m.objects)) && m.objects[o.position] == o
}

// Problems returns what reading found.
func (m *Model) Problems() []Problem { return m.problems }

// Source returns what SetSource was given, or nil.
func (m *Model) Source() Source { return m.source }

// SetSource records what a reader found besides instances.
func (m *Model) SetSource(source Source, problems []Problem) {
	m.source, m.problems = source, problems
	m.linkProblems()
}

// Adopt fills an empty model with new instances that have distinct numbers
// and refer only to each other. It takes ownership of the slice.
func (m *Model) Adopt(objects []*Object) {
	m.objects = objects
	for i, o := range objects {
		o.model, o.position = m, int32(i)
		m.lastID = max(m.lastID, o.id)
	}
	m.forget()
}

// Reserve keeps new instances from taking id or any lower number. A reader
// calls it for dangling references, which must not come to name something.
func (m *Model) Reserve(id uint64) { m.lastID = max(m.lastID, id) }

// Find returns the instance with the given number, or nil.
func (m *Model) Find(id uint64) *Object {
	m.cacheMutex.Lock()
	defer m.cacheMutex.Unlock()
	if m.byID == nil {
		m.byID = make(map[uint64]*Object, len(m.objects))
		for _, o := range m.objects {
			if o != nil {
				m.byID[o.id] = o
			}
		}
	}
	return m.byID[id]
}

// forget drops what depends on which instances the model has.
func (m *Model) forget() {
	m.byShape, m.extents = nil, nil
	m.frozen.Store(nil)
}

// Add adds instances and all that they refer to. One that was removed comes
// back, with its number, only if it is named here. On an error nothing is added.
func (m *Model) Add(objects ...*Object) error {
	return m.extend(func(added *addition) {
		for _, o := range objects {
			if m.Has(o) {
				added.walk(o)
			} else {
				added.enter(o)
			}
		}
	})
}

// An addition is a change under way, which can be taken back.
type addition struct {
	model *Model
	heads []Object // as they were, for the objects appended
	err   error
}

func (m *Model) extend(start func(*addition)) error {
	count, lastID := len(m.objects), m.lastID
	added := addition{model: m}
	start(&added)
	// The list is its own queue, so a long chain needs no stack.
	for next := count; next < len(m.objects) && added.err == nil; next++ {
		added.walk(m.objects[next])
	}
	if added.err != nil {
		for i, head := range added.heads {
			o := m.objects[count+i]
			o.model, o.id, o.position, o.line = head.model, head.id, head.position, head.line
		}
		m.objects, m.lastID = slices.Delete(m.objects, count, len(m.objects)), lastID
		return added.err
	}
	if len(m.objects) > count {
		m.forget()
	}
	if m.byID != nil {
		for _, o := range m.objects[count:] {
			m.byID[o.id] = o
		}
	}
	return nil
}

func (a *addition) walk(o *Object) {
	if len(o.shape.shared) > 0 && a.err == nil {
		a.err = o.reconcile()
	}
	o.EachReference(func(_ *Slot, target *Object) {
		if a.model.isStranger(target) {
			a.enter(target)
		}
	})
}

// isStranger reports whether o is neither in the model nor removed from it.
func (m *Model) isStranger(o *Object) bool {
	return !m.Has(o) && (o.model != m || o.position != removed)
}

func (a *addition) enter(o *Object) {
	m := a.model
	returns := o.model == m && o.position == removed && m.Find(o.id) == nil &&
		!slices.ContainsFunc(a.heads, func(head Object) bool { return head.model == m && head.id == o.id })
	switch {
	case a.err != nil:
		return
	case o.shape.schema != m.schema:
		a.err = fmt.Errorf("%s is of another schema", o.describe())
	case o.Model() != nil:
		a.err = fmt.Errorf("%s is in another model; remove it from that one first", o.describe())
	case len(m.objects) == math.MaxInt32 || m.lastID == math.MaxUint64 && !returns:
		a.err = errors.New("the model has no instance number left")
	}
	if a.err != nil {
		return
	}
	a.heads = append(a.heads, *o)
	if !returns {
		m.lastID++
		o.id, o.line = m.lastID, 0
	}
	o.model, o.position = m, int32(len(m.objects))
	m.objects = append(m.objects, o)
}

// Remove takes an instance out, and reports whether it was in. References to
// it stay as they are, and dangle.
func (m *Model) Remove(o *Object) bool {
	if !m.Has(o) {
		return false
	}
	m.objects[o.position], o.position = nil, removed
	m.holes++
	delete(m.byID, o.id)
	m.forget()
	return true
}

// Sync catches up with what a program did to the instances: it adds those that
// are newly referred to, and makes the parts of complex instances agree. After
// it, Objects holds no nil.
func (m *Model) Sync() error {
	m.syncMutex.Lock()
	defer m.syncMutex.Unlock()
	m.compact()
	return m.extend(func(added *addition) {
		for position, o := range m.objects {
			if added.err == nil {
				added.err = m.checkHead(position)
			}
			if added.err == nil {
				added.walk(o)
			}
		}
	})
}

func (m *Model) compact() {
	if m.holes == 0 {
		return
	}
	// A loop over Objects may be under way, so the old list stays as it is.
	kept := make([]*Object, 0, m.Len())
	for position, o := range m.objects {
		if o != nil {
			if int(o.position) == position { // or else it is for checkHead to find
				o.position = int32(len(kept))
			}
			kept = append(kept, o)
		}
	}
	m.objects, m.holes = kept, 0
}

// Extent returns the instances of an entity or select, subtypes included, in
// the model's order. Callers must not change the slice.
func (m *Model) Extent(t *Type) []*Object {
	m.cacheMutex.Lock()
	defer m.cacheMutex.Unlock()
	if extent, known := m.extents[t.ID]; known {
		return extent
	}
	if m.extents == nil {
		m.extents = map[TypeID][]*Object{}
		m.groupByShape()
	}
	var groups [][]*Object
	for _, group := range m.byShape {
		if len(group) > 0 && group[0].shape.Is(t) {
			groups = append(groups, group)
		}
	}
	m.extents[t.ID] = m.merge(groups)
	return m.extents[t.ID]
}

func (m *Model) groupByShape() {
	for _, o := range m.objects {
		if o == nil || o.shape == nil {
			continue
		}
		for o.shape.Number >= len(m.byShape) {
			m.byShape = append(m.byShape, nil)
		}
		m.byShape[o.shape.Number] = append(m.byShape[o.shape.Number], o)
	}
}

func (m *Model) merge(groups [][]*Object) []*Object {
	if len(groups) == 1 {
		return groups[0]
	}
	var positions []int32
	for _, group := range groups {
		for _, o := range group {
			positions = append(positions, o.position)
		}
	}
	slices.Sort(positions)
	merged := make([]*Object, len(positions))
	for i, position := range positions {
		merged[i] = m.objects[position]
	}
	return merged
}
