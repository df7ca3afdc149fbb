package impl

import (
	"cmp"
	"slices"

	"github.com/expressc/expressc/internal/support/parallel"
)

type reference struct {
	user, target int32
	role         AttributeID // or 0 for a parameter that belongs to no attribute
}

// A survey lists a model's references, in its order.
type survey struct {
	stretches []stretch
	shapes    []int32 // the number of the shape at each position
}

// A stretch is the part of a survey that one goroutine made at a time.
type stretch struct {
	references []reference
	// strangers are the targets of the references whose own is -1, in order.
	strangers []*Object
	err       error
}

const stretchSize = 1 << 13

// survey reads all instances, on all cores. It calls settle on the complex ones.
func (m *Model) survey(settle func(*Object) error) (*survey, error) {
	found := &survey{make([]stretch, (len(m.objects)+stretchSize-1)/stretchSize), MakeLarge[int32](len(m.objects))}
	const perInstance = 2 // references, in most files
	rooms := make([][]reference, parallel.WorkersFor(len(found.stretches)))
	parallel.Each(len(rooms), len(found.stretches), func(worker, i int) {
		start, end := i*stretchSize, min((i+1)*stretchSize, len(m.objects))
		if cap(rooms[worker]) < perInstance*(end-start) {
			rooms[worker] = MakeLarge[reference](perInstance * max((len(m.objects)-start)/len(rooms), end-start))[:0]
		}
		s := stretch{references: rooms[worker]}
		s.err = s.read(m, start, end, found.shapes, settle)
		rooms[worker], s.references = s.references[len(s.references):], slices.Clip(s.references)
		found.stretches[i] = s
	})
	for _, s := range found.stretches {
		if s.err != nil {
			return nil, s.err
		}
	}
	return found, nil
}

func (s *stretch) read(m *Model, start, end int, shapes []int32, settle func(*Object) error) error {
	var position int
	note := func(slot *Slot, target *Object) { s.note(m, position, slot, target) }
	for position = start; position < end; position++ {
		o := m.objects[position]
		if o == nil {
			shapes[position] = noShape
			continue
		}
		if err := m.checkHead(position); err != nil {
			return err
		}
		if shapes[position] = int32(o.shape.Number); len(o.shape.shared) > 0 {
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

func (found *survey) hasStrangers() bool {
	return slices.ContainsFunc(found.stretches, func(s stretch) bool { return len(s.strangers) > 0 })
}

// addGuests makes guests of x of the strangers and of all that they lead to.
func (found *survey) addGuests(x *Index) error {
	m := x.model
	x.guestAt = map[*Object]int{}
	for i, read := 0, 0; i < len(found.stretches); i++ {
		s := &found.stretches[i]
		for j := 0; len(s.strangers) > 0; j++ {
			if s.references[j].target >= 0 {
				continue
			}
			guest := s.strangers[0]
			if _, known := x.guestAt[guest]; !known {
				if err := cmp.Or(m.checkEntry(guest), guest.checkAgreement()); err != nil {
					return err
				}
				x.guestAt[guest], x.guests = len(m.objects)+len(x.guests), append(x.guests, guest)
			}
			s.references[j].target, s.strangers = int32(x.guestAt[guest]), s.strangers[1:]
		}
		if i == len(found.stretches)-1 && read < len(x.guests) {
			var more stretch
			for ; read < len(x.guests); read++ {
				x.guests[read].EachTarget(func(slot *Slot, target *Object) { more.note(m, len(m.objects)+read, slot, target) })
			}
			found.stretches = append(found.stretches, more)
		}
	}
	return nil
}

// index fills x by a counting sort on the target. It uses the references up.
func (found *survey) index(x *Index) {
	objects := x.model.objects
	if x.special = len(x.guests) > 0 || x.model.refuse != nil; x.special {
		objects = slices.Concat(objects, x.guests)
	}
	next := MakeLarge[uint32](len(objects) + 2)
	x.strays = map[*Object][]*Object{}
	for _, s := range found.stretches {
		for _, r := range s.references {
			if r.role != 0 {
				next[r.target+2]++
			} else {
				x.strays[objects[r.target]] = append(x.strays[objects[r.target]], objects[r.user])
			}
		}
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	total := int(next[len(next)-1])
	x.starts, x.users, x.roles = next, MakeLarge[*Object](total), MakeLarge[AttributeID](total)
	// Each part reads all references for the sake of its own targets, so a few are enough.
	const mostParts = 4
	parts := min(parallel.WorkersFor(len(found.stretches)), mostParts)
	bounds := make([]uint32, parts)
	for part := range bounds {
		bounds[part] = next[len(objects)*part/parts+1]
	}
	parallel.Each(parts, parts, func(_, part int) {
		found.enter(x, objects, len(objects)*part/parts, len(objects)*(part+1)/parts, bounds[part])
	})
	found.stretches = nil
}

// enter fills in the uses of the targets from first up to end, which lie in x from start on.
func (found *survey) enter(x *Index, objects []*Object, first, end int, start uint32) {
	next := x.starts[1:]
	for _, s := range found.stretches {
		for _, r := range s.references {
			if r.role != 0 && int(r.target) >= first && int(r.target) < end {
				at := next[r.target]
				next[r.target]++
				x.users[at], x.roles[at] = objects[r.user], r.role
			}
		}
	}
	var sorter useSorter
	for _, stop := range next[first:end] {
		if stop-start > 1 {
			sorter.sort(x.users[start:stop], x.roles[start:stop])
		}
		start = stop
	}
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
