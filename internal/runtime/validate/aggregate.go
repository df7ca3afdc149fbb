package validate

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

func (w *worker) checkAggregate(t *typePlan, v impl.Value, depth int) {
	if depth == impl.MaxNesting {
		w.fault(depth, "nests aggregates more than %d deep", impl.MaxNesting)
		w.walk.tooDeep = true
		return
	}
	count := v.Len()
	if t.limited {
		if low, high := w.sizeLimits(t.Type); int64(count) < low || int64(count) > high {
			w.limitFault(depth, "has %s, but must have %s", plural(count, "element"), describeLimits(low, high))
		}
	}
	for i := 0; i < count && !w.walk.tooDeep; i++ {
		w.path[depth] = i
		if element := v.At(i); !element.IsUnset() {
			w.checkValue(t.element, element, depth+1)
		} else if !t.Sparse && !w.walk.derived {
			w.fault(depth+1, "has no value")
		}
	}
	if count > 1 && (t.Unique || t.Kind == impl.KindSet) && !w.walk.tooDeep {
		if earlier, later := w.findRepeat(v, t.Element.Kind == impl.KindSelect); later > 0 {
			w.fault(depth, "has %v twice, as elements %d and %d, but its elements must differ", v.At(later), earlier+1, later+1)
		}
	}
}

// sizeLimits returns how few and how many elements an aggregate may have.
func (w *worker) sizeLimits(t *impl.Type) (low, high int64) {
	low, hasLow := w.bound(t.Low)
	high, hasHigh := w.bound(t.High)
	switch {
	case t.Kind == impl.KindArray && hasLow && hasHigh:
		return high - low + 1, high - low + 1
	case t.Kind == impl.KindArray:
		return 0, math.MaxInt64
	case !hasHigh:
		return low, math.MaxInt64
	}
	return low, high
}

func describeLimits(low, high int64) string {
	switch {
	case low == high:
		return fmt.Sprint("exactly ", low)
	case high == math.MaxInt64:
		return fmt.Sprint("at least ", low)
	case low == 0:
		return fmt.Sprint("at most ", high)
	}
	return fmt.Sprintf("%d to %d", low, high)
}

// findRepeat returns the first element that is instance equal to an earlier
// one, and that one. Both are 0 if there is none. Among the values of a select,
// those of different members differ, as BOX_HEIGHT(3.) and BOX_WIDTH(3.) do.
func (w *worker) findRepeat(v impl.Value, ofSelect bool) (earlier, later int) {
	const smallestHashed = 8
	repeats := func(earlier int, b impl.Value) bool {
		a := v.At(earlier)
		return eval.Identical(a, b) && (!ofSelect || sameMember(a, b))
	}
	count := v.Len()
	if count < smallestHashed {
		for later = 1; later < count; later++ {
			element := v.At(later)
			for earlier = range later {
				if repeats(earlier, element) {
					return earlier, later
				}
			}
		}
		return 0, 0
	}
	w.seen.reset(count)
	for later = range count {
		element := v.At(later)
		if !isComparable(element, 0) {
			continue
		}
		if earlier = w.seen.add(element.Hash(), later, func(i int) bool { return repeats(i, element) }); earlier >= 0 {
			return earlier, later
		}
	}
	return 0, 0
}

func sameMember(a, b impl.Value) bool {
	return a.Type().Specializes(b.Type()) || b.Type().Specializes(a.Type())
}

// isComparable reports whether v can be equal to anything. Leaving the others
// out of a table keeps many of them from taking quadratic time.
func isComparable(v impl.Value, depth int) bool {
	switch kind := v.Kind(); {
	case kind.IsAggregate() && depth < impl.MaxNesting:
		for i := range v.Len() {
			if !isComparable(v.At(i), depth+1) {
				return false
			}
		}
		return true
	case kind.IsNumeric():
		return !math.IsNaN(v.Real())
	default:
		return kind != impl.KindUnset && !kind.IsRaw() && !kind.IsAggregate()
	}
}

// A table finds repeats among numbered things by their hashes.
type table struct {
	entries []tableEntry
}

type tableEntry struct {
	hash   uint32
	number int32 // one more than the thing's, so that zero is free
}

// reset empties the table and makes room for count things.
func (t *table) reset(count int) {
	size := 1 << bits.Len(uint(count+count/2))
	if size > cap(t.entries) {
		t.entries = make([]tableEntry, size)
		return
	}
	t.entries = t.entries[:size]
	clear(t.entries)
}

// add returns the earlier thing that equals this one, or enters it and returns -1.
func (t *table) add(hash uint64, number int, equals func(earlier int) bool) int {
	for i := hash >> 32; ; i++ {
		entry := &t.entries[i&uint64(len(t.entries)-1)]
		if entry.number == 0 {
			*entry = tableEntry{uint32(hash), int32(number + 1)}
			return -1
		}
		if earlier := int(entry.number - 1); entry.hash == uint32(hash) && equals(earlier) {
			return earlier
		}
	}
}
