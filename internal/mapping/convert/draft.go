package convert

import (
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A draft is a MIM instance under construction, or one that exists already.
//
// It is the main instance of an ARM object, or else a helper that a path made on
// its way: a role, a context, an association. Equal helpers become one instance.
type draft struct {
	shape *impl.Shape // nil until a step names an entity
	cells []*cell
	// users holds the helpers that were made by going back from this draft.
	users []*draft

	// object is set for a main draft, and existing for an instance that is in the model.
	object   *object
	existing *impl.Object
	// Of a main draft: parts holds its helpers, and twins its copies. It is
	// taken once a second object shares it.
	parts, twins []*draft
	taken        bool

	// Of a helper: the main draft and the ARM attribute that it was made for.
	maker   *draft
	madeFor *field
	// link is the attribute by which a helper among users refers to its host.
	link *impl.Attribute
	// merges is set where one such helper may serve many hosts.
	merges bool
	// salt keeps a helper apart from equal ones with another salt.
	salt int

	// sums holds the defaults that wait for the other instances to be made.
	sums      []*convention
	completed bool

	// What emitting works out.
	number    int
	canonical *draft
	id        uint64
}

func (d *draft) isHelper() bool { return d.object == nil && d.existing == nil }

// owner returns the main draft that d is, or was made for.
func (d *draft) owner() *draft {
	if d.maker != nil {
		return d.maker
	}
	return d
}

// A cell is the place of one value: an attribute of a draft, or an element of one.
type cell struct {
	attribute *impl.Attribute // the first declaration
	typ       *impl.Type
	// member is the type within a select that the value has, or nil.
	member *impl.Type

	scalar impl.Value
	ref    *draft
	items  []*cell
	isList bool

	// from is the ARM attribute that gave the value, or nil.
	from *field
	// loaded is set while the value is that of an existing instance.
	loaded bool
}

func (c *cell) isSet() bool { return c != nil && (c.ref != nil || c.isList || !c.scalar.IsUnset()) }

// holds returns the type of the cell's value, as far as it is known.
func (c *cell) holds() *impl.Type {
	if c.member != nil {
		return c.member
	}
	return c.typ
}

// eachRef visits the drafts that a cell refers to.
func (c *cell) eachRef(visit func(*draft)) {
	if c.ref != nil {
		visit(c.ref)
	}
	for _, item := range c.items {
		item.eachRef(visit)
	}
}

// A workshop holds drafts, and can take back what was done to them.
type workshop struct {
	wrapped map[*impl.Object]*draft
	// inModel holds the drafts of existing instances, in the order of their first use.
	inModel []*draft

	oldDrafts []change[draft]
	oldCells  []change[cell]
}

type change[T draft | cell] struct {
	at  *T
	was T
}

// A savepoint is a state that undo returns to.
type savepoint struct{ drafts, cells int }

func (w *workshop) save() savepoint { return savepoint{len(w.oldDrafts), len(w.oldCells)} }

func (w *workshop) undo(to savepoint) {
	for i := len(w.oldDrafts) - 1; i >= to.drafts; i-- {
		*w.oldDrafts[i].at = w.oldDrafts[i].was
	}
	for i := len(w.oldCells) - 1; i >= to.cells; i-- {
		*w.oldCells[i].at = w.oldCells[i].was
	}
	w.oldDrafts, w.oldCells = w.oldDrafts[:to.drafts], w.oldCells[:to.cells]
}

// commit forgets how to undo.
func (w *workshop) commit() { w.oldDrafts, w.oldCells = w.oldDrafts[:0], w.oldCells[:0] }

// try undoes an action that fails.
func (w *workshop) try(action func() bool) bool {
	before := w.save()
	if action() {
		return true
	}
	w.undo(before)
	return false
}

// alter returns a draft that is about to be changed.
func (w *workshop) alter(d *draft) *draft {
	w.oldDrafts = append(w.oldDrafts, change[draft]{d, *d})
	return d
}

// fill returns a cell that is about to be changed.
func (w *workshop) fill(c *cell) *cell {
	w.oldCells = append(w.oldCells, change[cell]{c, *c})
	c.loaded = false
	return c
}

// wrap returns the draft of an existing instance.
func (w *workshop) wrap(o *impl.Object) *draft {
	d := w.wrapped[o]
	if d == nil {
		d = &draft{shape: o.Shape(), existing: o}
		w.wrapped[o], w.inModel = d, append(w.inModel, d)
	}
	return d
}

// find returns nil if the draft has no cell for the attribute yet.
func (d *draft) find(attribute *impl.Attribute) *cell {
	for _, c := range d.cells {
		if c.attribute == attribute.Original {
			return c
		}
	}
	return nil
}

// cellOf returns the cell of an attribute that the draft's shape has.
func (w *workshop) cellOf(d *draft, slot *impl.Slot) *cell {
	c := d.find(slot.Original)
	if c == nil {
		c = &cell{attribute: slot.Original, typ: slot.Type}
		if d.existing != nil {
			w.load(c, d.existing.Get(slot), 0)
		}
		w.alter(d)
		d.cells = append(d.cells, c)
	}
	return c
}

func (w *workshop) load(c *cell, v impl.Value, depth int) {
	if c.loaded = true; c.typ.Kind == impl.KindSelect && v.Object() == nil {
		c.member = v.Type()
	}
	switch {
	case v.Object() != nil:
		c.ref = w.wrap(v.Object())
	case v.Kind().IsAggregate() && c.holds().Kind.IsAggregate() && depth < impl.MaxNesting:
		c.isList, c.items = true, make([]*cell, v.Len())
		for i := range c.items {
			c.items[i] = &cell{attribute: c.attribute, typ: c.holds().Element}
			w.load(c.items[i], v.At(i), depth+1)
		}
	default:
		c.scalar = v
	}
}

// addItem gives an aggregate one more element. It returns nil if that is full.
func (w *workshop) addItem(c *cell) *cell {
	t := c.holds()
	if !t.Kind.IsAggregate() {
		return nil
	}
	most := t.High.Value
	if t.Kind == impl.KindArray {
		most -= t.Low.Value - 1
	}
	if t.High.Known && int64(len(c.items)) >= most {
		return nil
	}
	item := &cell{attribute: c.attribute, typ: t.Element}
	w.fill(c).isList, c.items = true, append(c.items, item)
	return item
}
