package impl

import "slices"

// Extent returns the instances of an entity or select, subtypes included, in
// the model's order. Callers must not change the slice.
func (m *Model) Extent(t *Type) []*Object {
	m.cacheMutex.Lock()
	defer m.cacheMutex.Unlock()
	if m.thinned {
		m.thinned, m.extents = false, nil
	}
	if extent, known := m.extents[t.ID]; known {
		return extent
	}
	if m.byShape == nil {
		m.groupByShape()
	}
	if m.extents == nil {
		m.extents = map[TypeID][]*Object{}
	}
	var groups [][]*Object
	for _, group := range m.byShape {
		if group.shape != nil && group.shape.Is(t) {
			groups = append(groups, group.objects)
		}
	}
	m.extents[t.ID] = m.merge(groups)
	return m.extents[t.ID]
}

// A shapeGroup is the instances of one shape. It may hold some that have been removed.
type shapeGroup struct {
	shape   *Shape
	objects []*Object
}

// groupByShape counts first, so that the groups take no more room than they need.
func (m *Model) groupByShape() {
	var counts []int
	for _, o := range m.objects {
		if o != nil && m.Has(o) {
			for o.shape.Number >= len(counts) {
				counts = append(counts, 0)
			}
			counts[o.shape.Number]++
		}
	}
	m.byShape = make([]shapeGroup, len(counts))
	for _, o := range m.objects {
		if o == nil || !m.Has(o) {
			continue
		}
		group := &m.byShape[o.shape.Number]
		if group.shape == nil {
			*group = shapeGroup{o.shape, make([]*Object, 0, counts[o.shape.Number])}
		}
		group.objects = append(group.objects, o)
	}
}

func (m *Model) merge(groups [][]*Object) []*Object {
	if len(groups) == 1 && !slices.ContainsFunc(groups[0], m.lacks) {
		return groups[0]
	}
	total := 0
	for _, group := range groups {
		total += len(group)
	}
	// For a large part of the model, marks are quicker than a sort.
	const share = 64
	if total > len(m.objects)/share {
		return m.mergeByMarks(groups, total)
	}
	positions := make([]int32, 0, total)
	for _, group := range groups {
		for _, o := range group {
			if m.Has(o) {
				positions = append(positions, o.position)
			}
		}
	}
	slices.Sort(positions)
	merged := make([]*Object, len(positions))
	for i, position := range positions {
		merged[i] = m.objects[position]
	}
	return merged
}

func (m *Model) mergeByMarks(groups [][]*Object, total int) []*Object {
	marked := make([]bool, len(m.objects))
	for _, group := range groups {
		for _, o := range group {
			if m.Has(o) {
				marked[o.position] = true
			}
		}
	}
	merged := make([]*Object, 0, total)
	for position, isMarked := range marked {
		if isMarked {
			merged = append(merged, m.objects[position])
		}
	}
	return merged
}

func (m *Model) lacks(o *Object) bool { return !m.Has(o) }
