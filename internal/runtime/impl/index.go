package impl

import (
	"cmp"
	"slices"
)

// An Index answers "who refers to this instance?" for a model as it was when
// the index was built. The users of one instance lie together, ordered by
// attribute and then as in the model, once for each reference.
type Index struct {
	model  *Model
	starts []uint32 // by position, into users and roles
	users  []*Object
	roles  []AttributeID
}

type reference struct {
	user, target int32
	role         AttributeID
}

// Index does what Sync does, then indexes the model.
func (m *Model) Index() (*Index, error) {
	if index := m.frozen.Load(); index != nil {
		return index, nil
	}
	m.syncMutex.Lock()
	m.compact()
	references, inSync, err := m.collectReferences()
	m.syncMutex.Unlock()
	if err != nil {
		return nil, err
	}
	if !inSync {
		if err := m.Sync(); err != nil {
			return nil, err
		}
		return m.Index()
	}
	return newIndex(m, references), nil
}

// Freeze makes inverse attributes use an index until Thaw, Add or Remove. The
// caller promises to change no instance meanwhile.
func (m *Model) Freeze() error {
	index, err := m.Index()
	m.frozen.Store(index)
	return err
}

// Thaw ends a Freeze.
func (m *Model) Thaw() { m.frozen.Store(nil) }

// collectReferences lists all references in the model's order, and reports
// whether each names an instance that the model knows. It is not spread over
// goroutines, because meeting a new struct writes to it.
func (m *Model) collectReferences() (references []reference, inSync bool, err error) {
	references, inSync = make([]reference, 0, len(m.objects)*3/2), true
	for position, o := range m.objects {
		if err := m.checkHead(position); err != nil {
			return nil, false, err
		}
		if len(o.shape.shared) > 0 {
			if err := o.reconcile(); err != nil {
				return nil, false, err
			}
		}
		o.EachReference(func(slot *Slot, target *Object) {
			if m.Has(target) {
				references = append(references, reference{o.position, target.position, slot.Original.ID})
			} else if m.isStranger(target) {
				inSync = false
			}
		})
	}
	return references, inSync, nil
}

// newIndex sorts references by role and then by target, with two stable counting passes.
func newIndex(m *Model, references []reference) *Index {
	roleStarts := make([]uint32, len(m.schema.attributes)+1)
	next := make([]uint32, len(m.objects)+2)
	total := len(references)
	for _, r := range references {
		roleStarts[r.role+1]++
		next[r.target+2]++
	}
	accumulate(roleStarts)
	accumulate(next)
	byRole := make([]reference, total)
	for _, r := range references {
		byRole[roleStarts[r.role]] = r
		roleStarts[r.role]++
	}
	index := &Index{model: m, starts: next, users: make([]*Object, total), roles: make([]AttributeID, total)}
	for _, r := range byRole {
		at := next[r.target+1]
		next[r.target+1]++
		index.users[at], index.roles[at] = m.objects[r.user], r.role
	}
	return index
}

func accumulate(counts []uint32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// Users returns the instances that refer to target through an attribute, or
// through any if role is nil. Callers must not change the slice.
func (x *Index) Users(target *Object, role *Attribute) []*Object {
	if role == nil {
		users, _ := x.Uses(target)
		return users
	}
	return x.UsersAs(target, role.Original.ID)
}

func (x *Index) Uses(target *Object) ([]*Object, []AttributeID) {
	if !x.model.Has(target) {
		return nil, nil
	}
	start, end := x.starts[target.position], x.starts[target.position+1]
	return x.users[start:end], x.roles[start:end]
}

func (x *Index) UsersAs(target *Object, role AttributeID) []*Object {
	users, roles := x.Uses(target)
	start := 0
	if len(roles) > 8 {
		start, _ = slices.BinarySearch(roles, role)
		end, _ := slices.BinarySearch(roles, role+1)
		return users[start:end]
	}
	for start < len(roles) && roles[start] < role {
		start++
	}
	end := start
	for end < len(roles) && roles[end] == role {
		end++
	}
	return users[start:end]
}

// ScanUses gives an Index's answer by looking at the instances as they are now.
func (m *Model) ScanUses(target *Object, role *Attribute) (users []*Object, roles []AttributeID) {
	var found []reference
	note := func(o *Object) func(*Slot, *Object) {
		return func(slot *Slot, other *Object) {
			if other == target {
				found = append(found, reference{user: o.position, role: slot.Original.ID})
			}
		}
	}
	if role == nil {
		for _, o := range m.objects {
			if o != nil && o.shape != nil {
				o.EachReference(note(o))
			}
		}
	} else {
		for _, o := range m.Extent(role.Entity.Type) {
			if slot := o.shape.Slot(role); slot.Kind == Explicit {
				eachReference(o.Current(slot), slot, note(o), 0)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b reference) int { return cmp.Compare(a.role, b.role) })
	for _, r := range found {
		users, roles = append(users, m.objects[r.user]), append(roles, r.role)
	}
	return users, roles
}

// Current is Get for a model that may have changed since its last Sync: it
// sees an assignment to any part of a complex instance.
func (o *Object) Current(slot *Slot) Value {
	if len(slot.copies) > 0 && slot.Kind == Explicit {
		for i, agreed := range o.agreement(slot) {
			if v := o.load(slot.placeAt(i)); fingerprint(v) != agreed {
				return v
			}
		}
	}
	return o.Get(slot)
}

// Model returns the model that was indexed.
func (x *Index) Model() *Model { return x.model }

// FrozenIndex returns the index of a frozen model, or nil.
func (m *Model) FrozenIndex() *Index { return m.frozen.Load() }

// Positions returns one more than the greatest position of an instance.
func (m *Model) Positions() int { return len(m.objects) }
