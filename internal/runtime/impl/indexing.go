package impl

import (
	"cmp"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// Index does what Sync does, then indexes the model.
func (m *Model) Index() (*Index, error) {
	m.syncMutex.Lock()
	defer m.syncMutex.Unlock()
	if index := m.frozen.Load(); index != nil && m.holes == 0 && index.digest == m.digest() {
		return index, nil
	}
	if m.frozen.Load() != nil {
		return m.freeze()
	}
	return m.syncAndIndex()
}

func (m *Model) syncAndIndex() (*Index, error) {
	m.compact()
	found, err := m.survey((*Object).reconcile)
	if err == nil && found.hasStrangers() {
		if err = m.addStrangers(); err == nil {
			found, err = m.survey((*Object).reconcile)
		}
	}
	if err != nil {
		return nil, err
	}
	return found.index(&Index{model: m}), nil
}

// View indexes the model as it will be after the next Sync, but changes nothing,
// so it counts as reading. The model keeps the index, and while no reference has
// changed, a later call costs only a glance at each instance.
func (m *Model) View() (*Index, error) {
	if index := m.frozen.Load(); index != nil {
		return index, nil
	}
	digest := m.digest()
	if index := m.kept.Load(); index != nil && index.digest == digest {
		return index, nil
	}
	found, err := m.survey((*Object).checkAgreement)
	if err != nil {
		return nil, err
	}
	index := &Index{model: m, shared: true, digest: digest}
	if found, err = found.withGuests(index); err != nil {
		return nil, err
	}
	if found.index(index); len(index.guests) == 0 { // the digest does not cover them
		m.kept.Store(index)
	}
	return index, nil
}

// Freeze makes inverse attributes use an index until Thaw, Add or Remove. The
// caller promises to change no instance meanwhile.
func (m *Model) Freeze() error {
	m.syncMutex.Lock()
	defer m.syncMutex.Unlock()
	_, err := m.freeze()
	return err
}

func (m *Model) freeze() (*Index, error) {
	index, err := m.syncAndIndex()
	if err == nil {
		index.shared, index.digest = true, m.digest()
	}
	m.kept.Store(index)
	m.frozen.Store(index)
	return index, err
}

// Thaw ends a Freeze.
func (m *Model) Thaw() { m.frozen.Store(nil) }

// FrozenIndex returns the index of a frozen model, or nil.
func (m *Model) FrozenIndex() *Index { return m.frozen.Load() }

func (m *Model) dropIndex() {
	m.frozen.Store(nil)
	m.kept.Store(nil)
}

// MarkPartial says that the model holds only some of a population, so that it
// cannot tell who refers to an instance. Its indexes call refuse when asked.
func (m *Model) MarkPartial(refuse func()) { m.refuse = refuse }

type reference struct {
	user, target int32
	role         AttributeID // or 0 for a parameter that belongs to no attribute
}

// A survey lists a model's references, in its order.
type survey []stretch

// A stretch is the part of a survey that one goroutine made at a time.
type stretch struct {
	references []reference
	// strangers are the targets of the references whose own is -1, in order.
	strangers []*Object
	err       error
}

const stretchSize = 1 << 13

// survey reads all instances, on all cores. It calls settle on the complex ones.
func (m *Model) survey(settle func(*Object) error) (survey, error) {
	found := make(survey, (len(m.objects)+stretchSize-1)/stretchSize)
	var next atomic.Int64
	work := func() {
		var scratch []reference
		for i := int(next.Add(1)) - 1; i < len(found); i = int(next.Add(1)) - 1 {
			s := &found[i]
			s.references = scratch[:0]
			s.err = s.read(m, i*stretchSize, min((i+1)*stretchSize, len(m.objects)), settle)
			scratch, s.references = s.references, slices.Clone(s.references)
		}
	}
	var group sync.WaitGroup
	for range min(runtime.GOMAXPROCS(0), len(found)) - 1 {
		group.Go(work)
	}
	work()
	group.Wait()
	for i := range found {
		if found[i].err != nil {
			return nil, found[i].err
		}
	}
	return found, nil
}

func (s *stretch) read(m *Model, start, end int, settle func(*Object) error) error {
	var position int
	note := func(slot *Slot, target *Object) { s.note(m, position, slot, target) }
	for position = start; position < end; position++ {
		o := m.objects[position]
		if o == nil {
			continue
		}
		if err := m.checkHead(position); err != nil {
			return err
		}
		if len(o.shape.shared) > 0 {
			if err := settle(o); err != nil {
				return err
			}
		}
		o.EachTarget(note)
	}
	return nil
}

func (s *stretch) note(m *Model, user int, slot *Slot, target *Object) {
	r := reference{user: int32(user), target: target.position}
	if slot != nil {
		r.role = slot.Original.ID
	}
	if !m.Has(target) {
		if !m.isStranger(target) {
			return
		}
		r.target, s.strangers = -1, append(s.strangers, target)
	}
	s.references = append(s.references, r)
}

func (found survey) hasStrangers() bool {
	return slices.ContainsFunc(found, func(s stretch) bool { return len(s.strangers) > 0 })
}

// withGuests makes guests of x of the strangers and of all that they lead to.
func (found survey) withGuests(x *Index) (survey, error) {
	m := x.model
	x.guestAt = map[*Object]int{}
	for i, read := 0, 0; i < len(found); i++ {
		s := &found[i]
		for j := 0; len(s.strangers) > 0; j++ {
			if s.references[j].target >= 0 {
				continue
			}
			guest := s.strangers[0]
			if _, known := x.guestAt[guest]; !known {
				if err := cmp.Or(m.checkEntry(guest), guest.checkAgreement()); err != nil {
					return nil, err
				}
				x.guestAt[guest], x.guests = len(m.objects)+len(x.guests), append(x.guests, guest)
			}
			s.references[j].target, s.strangers = int32(x.guestAt[guest]), s.strangers[1:]
		}
		if i == len(found)-1 && read < len(x.guests) {
			var more stretch
			for ; read < len(x.guests); read++ {
				x.guests[read].EachTarget(func(slot *Slot, target *Object) { more.note(m, len(m.objects)+read, slot, target) })
			}
			found = append(found, more)
		}
	}
	return found, nil
}

// index fills x by a counting sort on the target. It uses the survey up.
func (found survey) index(x *Index) *Index {
	objects := x.model.objects
	if x.special = len(x.guests) > 0 || x.model.refuse != nil; x.special {
		objects = slices.Concat(objects, x.guests)
	}
	next := make([]uint32, len(objects)+2)
	for i := range found {
		for _, r := range found[i].references {
			if r.role != 0 {
				next[r.target+2]++
			}
		}
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	total := next[len(next)-1]
	x.starts, x.users, x.roles, x.strays = next, make([]*Object, total), make([]AttributeID, total), map[*Object][]*Object{}
	for i := range found {
		for _, r := range found[i].references {
			if r.role == 0 {
				x.strays[objects[r.target]] = append(x.strays[objects[r.target]], objects[r.user])
				continue
			}
			at := next[r.target+1]
			next[r.target+1]++
			x.users[at], x.roles[at] = objects[r.user], r.role
		}
		found[i].references = nil
	}
	var sorter useSorter
	for position := range objects {
		if next[position+1]-next[position] > 1 {
			sorter.sort(x.usesAt(position))
		}
	}
	return x
}

// A useSorter orders the uses of one instance by role, and keeps the order within each.
type useSorter struct {
	keys  []uint64
	users []*Object
}

func (s *useSorter) sort(users []*Object, roles []AttributeID) {
	if slices.IsSorted(roles) {
		return
	}
	s.keys, s.users = s.keys[:0], append(s.users[:0], users...)
	for i, role := range roles {
		s.keys = append(s.keys, uint64(role)<<32|uint64(i))
	}
	slices.Sort(s.keys)
	for i, key := range s.keys {
		users[i], roles[i] = s.users[uint32(key)], AttributeID(key>>32)
	}
}
