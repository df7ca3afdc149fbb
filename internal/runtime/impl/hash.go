package impl

import (
	"hash/maphash"
	"math"
	"unsafe"
)

const hashMultiplier = 0x9e3779b97f4a7c15

var hashSeed = maphash.MakeSeed()

// Mix adds next to a hash.
func Mix(hash, next uint64) uint64 {
	hash = (hash ^ next) * hashMultiplier
	return hash ^ hash>>32
}

// Hash returns a number that is the same for values that are instance equal.
// It differs from run to run, so it must not decide any order.
func (v Value) Hash() uint64 { return v.hash(0) }

func (v Value) hash(depth int) uint64 {
	switch kind := v.Kind(); {
	case kind == KindEntity:
		return Mix(0, uint64(uintptr(v.ptr)))
	case kind.IsNumeric():
		return Mix(1, Mix(0, math.Float64bits(v.Real()+0))) // -0 + 0 is 0
	case kind == KindString || kind == KindBinary || kind == KindEnumeration:
		// Type names match in any letter case, so the case bit is left out.
		hash := v.num
		for _, b := range unsafe.Slice((*byte)(v.ptr), int(v.num)) {
			hash = (hash ^ uint64(b|0x20)) * 0x100000001b3
		}
		return Mix(2, hash)
	case kind.IsLogical():
		return Mix(3, v.num)
	case kind.IsAggregate() && depth < 8:
		// Bags and sets have no order, so the elements are summed.
		sum := uint64(v.Len())
		for i := range v.Len() {
			sum += v.At(i).hash(depth + 1)
		}
		return Mix(4, sum)
	}
	return 0
}

// fingerprint tells whether a field has changed. Unlike Hash, it depends on
// order, letter case and the defined type.
func fingerprint(v Value) uint64 { return fingerprintAt(v, 0) }

func fingerprintAt(v Value, depth int) uint64 {
	switch kind := v.Kind(); {
	case kind == KindUnset || depth == MaxNesting:
		return 0
	case kind == KindEntity:
		// Addresses are stable: the collector does not move what escapes.
		return Mix(1, uint64(uintptr(v.ptr)))
	case kind == KindString || kind == KindBinary || kind == KindEnumeration || kind == KindWord || kind == KindVerbatim:
		return Mix(Mix(2, uint64(v.typ.ID)), maphash.String(hashSeed, v.Text()))
	case kind.IsAggregate():
		hash := Mix(Mix(3, uint64(v.typ.ID)), uint64(v.Len()))
		for i := range v.Len() {
			hash = Mix(hash, fingerprintAt(v.At(i), depth+1))
		}
		return hash
	}
	return Mix(Mix(4, uint64(v.typ.ID)), v.num)
}
