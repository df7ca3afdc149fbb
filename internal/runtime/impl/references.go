package impl

import "unsafe"

// MaxNesting is how deep aggregates may lie in one another. A program can
// exceed it, as by putting a slice inside itself; walks stop there.
const MaxNesting = 1000

// EachReference calls visit for every reference in the instance's explicit
// attributes, in order.
func (o *Object) EachReference(visit func(slot *Slot, target *Object)) {
	switch {
	case o.shape.boxed:
		// A value of the wrong type may hold references where none belong.
		for i := range o.shape.Parameters {
			slot := &o.shape.Parameters[i]
			if v := (*Value)(unsafe.Add(unsafe.Pointer(o), slot.place.offset)); v.ptr != nil && slot.Kind == Explicit {
				eachReference(*v, slot, visit, 0)
			}
		}
	case o.extra == nil:
		for _, slot := range o.shape.referring {
			if v := o.Field(slot); v.typ == instanceType {
				visit(slot, (*Object)(v.ptr))
			} else if v.ptr != nil {
				eachReference(v, slot, visit, 0)
			}
		}
	default:
		for i := range o.shape.Parameters {
			if slot := &o.shape.Parameters[i]; slot.Kind == Explicit {
				eachReference(o.Current(slot), slot, visit, 0)
			}
		}
	}
}

// EachTarget is EachReference, and then the references that a record had outside
// its explicit attributes: in its [Object.Surplus], or in place of *. For those
// the slot is nil.
func (o *Object) EachTarget(visit func(slot *Slot, target *Object)) {
	o.EachReference(visit)
	for _, slot := range o.shape.starred {
		eachReference(o.Get(slot), nil, visit, 0)
	}
	if r := o.unknown(); r != nil {
		eachReference(Aggregate(r.values), nil, visit, 0)
	}
	if o.extra != nil {
		for _, surplus := range o.extra.surplus {
			eachReference(Aggregate(surplus.Values), nil, visit, 0)
		}
	}
}

// EachReference calls visit for every instance in v, in order.
func (v Value) EachReference(visit func(target *Object)) {
	eachReference(v, nil, func(_ *Slot, target *Object) { visit(target) }, 0)
}

func eachReference(v Value, slot *Slot, visit func(*Slot, *Object), depth int) {
	switch kind := v.Kind(); {
	case kind == KindEntity:
		visit(slot, (*Object)(v.ptr))
	case depth == MaxNesting:
	case kind == KindTyped:
		_, content := v.TypedParts()
		eachReference(content, slot, visit, depth+1)
	case !kind.IsAggregate():
	case v.HoldsObjects():
		for _, target := range v.Objects() {
			visit(slot, target)
		}
	case v.HoldsValues() || v.typ.refers:
		for i := range v.Len() {
			if element := v.At(i); element.typ == instanceType {
				visit(slot, (*Object)(element.ptr))
			} else {
				eachReference(element, slot, visit, depth+1)
			}
		}
	}
}

// References returns the instances that o refers to, each once and in order.
func (o *Object) References() []*Object {
	var targets []*Object
	seen := map[*Object]bool{}
	o.EachTarget(func(_ *Slot, target *Object) {
		if !seen[target] {
			seen[target], targets = true, append(targets, target)
		}
	})
	return targets
}
