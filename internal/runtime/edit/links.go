package edit

import "github.com/expressc/expressc/internal/runtime/impl"

// What a schema says about how instances belong together.

// inverseOf returns the inverse attribute of target that lists user by one of user's slots, or nil.
func inverseOf(target, user *impl.Object, slot *impl.Slot) *impl.Slot {
	shape := target.Shape()
	for i := len(shape.Parameters); i < len(shape.Slots) && slot != nil; i++ {
		if inverse := &shape.Slots[i]; inverse.Kind == impl.Inverse && lists(inverse, user, slot) {
			return inverse
		}
	}
	return nil
}

func lists(inverse *impl.Slot, user *impl.Object, slot *impl.Slot) bool {
	source := inverse.Type
	if source.Kind.IsAggregate() {
		source = source.Element
	}
	return slot != nil && inverse.Current.For == slot.Original && user.Shape().Is(source)
}

// fewestUsers returns how many users an inverse attribute demands.
func fewestUsers(inverse *impl.Slot) int {
	if !inverse.Type.Kind.IsAggregate() {
		return 1
	}
	return fewestElements(inverse.Type)
}

func fewestElements(t *impl.Type) int {
	if t.Kind == impl.KindArray || !t.Low.Known {
		return 0
	}
	return int(t.Low.Value)
}

// isEnd reports whether a slot must refer to instances.
func isEnd(slot *impl.Slot) bool {
	return slot.Kind == impl.Explicit && !slot.Optional && slot.Type.Refers()
}

// canLink reports whether o must refer to others by two attributes or more. Nothing
// is known of an attribute that --only left out, so it counts if it holds a reference.
func canLink(o *impl.Object) bool {
	ends := 0
	for i := range o.Shape().Parameters {
		slot := &o.Shape().Parameters[i]
		refers := isEnd(slot)
		if slot.Original.Entity.Omitted {
			o.Get(slot).EachReference(func(*impl.Object) { refers = true })
		}
		if refers {
			ends++
		}
	}
	return ends >= 2
}
