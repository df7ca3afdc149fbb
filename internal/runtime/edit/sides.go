package edit

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// Following references both ways from a part soon reaches the whole file, by way
// of its units or its assembly. To stop there, the same search starts from the
// part's peers: the other instances of its entity, and those that share a set
// with it. Both spread in turns, along references and then against them. What
// both reach in one turn is common, and the search goes no further from it.
type sides struct {
	index *impl.Index
	side  []side       // by position
	turn  []int32      // by position: when it was reached
	via   []*impl.Slot // by position: the set by which it was reached against a reference
	own   []use        // what only the roots reach
}

type side uint8

const (
	ours side = 1 << iota
	theirs
	common = ours | theirs
)

func divide(index *impl.Index, roots []*impl.Object) *sides {
	count := len(index.Objects())
	s := &sides{index: index, side: make([]side, count), turn: make([]int32, count), via: make([]*impl.Slot, count)}
	front := s.start(roots)
	for turn := int32(1); len(front) > 0; turn += 2 {
		front = append(front, s.spread(front, turn, s.targets)...)
		for _, o := range front {
			if s.side[o.Position()] == ours {
				s.own = append(s.own, use{o, s.via[o.Position()]})
			}
		}
		front = s.spread(front, turn+1, s.users)
	}
	return s
}

func (s *sides) start(roots []*impl.Object) (front []*impl.Object) {
	mark := func(o *impl.Object, by side) {
		if s.index.Has(o) && s.side[o.Position()] == 0 {
			s.side[o.Position()], front = by, append(front, o)
		}
	}
	shapes, sets := map[*impl.Shape]bool{}, map[use]bool{}
	for _, o := range roots {
		mark(o, ours)
		shapes[o.Shape()] = true
	}
	for _, o := range s.index.Objects() {
		if shapes[o.Shape()] {
			mark(o, theirs)
		}
	}
	for _, o := range roots {
		for user, slot := range s.index.EachUse(o) {
			if isSet(slot) && !sets[use{user, slot}] {
				sets[use{user, slot}] = true
				user.Get(slot).EachReference(func(peer *impl.Object) { mark(peer, theirs) })
			}
		}
	}
	return front
}

type step func(from *impl.Object, visit func(next *impl.Object, via *impl.Slot))

func (s *sides) targets(o *impl.Object, visit func(*impl.Object, *impl.Slot)) {
	o.EachTarget(func(slot *impl.Slot, target *impl.Object) {
		if s.index.Has(target) && (slot == nil || slot != s.via[o.Position()]) {
			visit(target, nil)
		}
	})
}

func (s *sides) users(o *impl.Object, visit func(*impl.Object, *impl.Slot)) {
	for user, slot := range s.index.EachUse(o) {
		if !isSet(slot) {
			slot = nil
		}
		visit(user, slot)
	}
}

// spread marks all that steps lead to from the front, and returns what only one side reached.
func (s *sides) spread(front []*impl.Object, turn int32, next step) (reached []*impl.Object) {
	for _, by := range []side{ours, theirs} {
		pending := slices.DeleteFunc(slices.Clone(front), func(o *impl.Object) bool { return s.side[o.Position()] != by })
		for i := 0; i < len(pending); i++ {
			next(pending[i], func(o *impl.Object, via *impl.Slot) {
				switch at := o.Position(); {
				case s.side[at] == 0:
					s.side[at], s.turn[at], s.via[at] = by, turn, via
					pending, reached = append(pending, o), append(reached, o)
				case s.turn[at] == turn && s.side[at]&by == 0:
					s.side[at], pending = common, append(pending, o)
				}
			})
		}
	}
	return slices.DeleteFunc(reached, func(o *impl.Object) bool { return s.side[o.Position()] == common })
}
