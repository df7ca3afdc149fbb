package exchange

import (
	"hash/maphash"
	"math"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Digest tells whether a program has changed something since it was read. A
// model cannot see an assignment to a field, so only the content can say.
type Digest uint64

var digestSeed = maphash.MakeSeed()

// DigestOf returns the digest of a value.
func DigestOf(v impl.Value) Digest { return Digest(1).value(v, 0) }

// DigestOfInstance returns the digest of an instance's number and parameters.
func DigestOfInstance(o *impl.Object) Digest {
	d, parameters := Digest(1).mix(o.ID()), o.Shape().Parameters
	for i := range parameters {
		d = d.value(o.Get(&parameters[i]), 0)
	}
	return d
}

func (d Digest) mix(next uint64) Digest {
	return Digest(maphash.Comparable(digestSeed, [2]uint64{uint64(d), next}))
}

func (d Digest) value(v impl.Value, depth int) Digest {
	kind := v.Kind()
	if kind == impl.KindUnset || depth > MaxNesting {
		return d.mix(0)
	}
	switch d = d.mix(uint64(v.Type().ID)<<8 | uint64(kind)); {
	case kind == impl.KindEntity:
		return d.mix(v.Object().ID())
	case kind == impl.KindDangling:
		return d.mix(v.DanglingID())
	case kind == impl.KindInteger:
		return d.mix(uint64(v.Int()))
	case kind.IsNumeric():
		return d.mix(math.Float64bits(v.Real()))
	case kind.IsLogical():
		return d.mix(uint64(v.Truth()))
	case kind == impl.KindTyped:
		name, content := v.TypedParts()
		return d.mix(maphash.String(digestSeed, name)).value(content, depth+1)
	case kind.IsAggregate():
		d = d.mix(uint64(v.Len()))
		for i := range v.Len() {
			d = d.value(v.At(i), depth+1)
		}
		return d
	}
	return d.mix(maphash.String(digestSeed, v.Text()))
}
