package edit

import (
	"cmp"
	"hash/maphash"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// Equal reports whether two instances, of any schemas, are of the same entities
// and have equal values. Instances that they refer to are compared in turn.
func Equal(a, b *impl.Object) bool {
	c := comparison{
		verdicts: map[pair]bool{}, hashes: map[*impl.Object]summary{},
		slots: map[*impl.Shape][]*impl.Slot{}, seed: maphash.MakeSeed(),
	}
	return c.instances(a, b)
}

type pair struct{ a, b *impl.Object }

type comparison struct {
	// verdicts holds true for a pair that is being compared, which is what ends a cycle.
	verdicts map[pair]bool
	assumed  []pair // the pairs that hold true, in order
	hashes   map[*impl.Object]summary
	slots    map[*impl.Shape][]*impl.Slot
	seed     maphash.Seed
	depth    int
}

// descend calls step one instance deeper. A goroutine's stack has a limit that
// a chain of a million would pass, so now and then it goes on with a new one.
func (c *comparison) descend(step func()) {
	const levelsPerStack = 10_000
	if c.depth++; c.depth%levelsPerStack == 0 {
		var next sync.WaitGroup
		next.Go(step)
		next.Wait()
	} else {
		step()
	}
	c.depth--
}

// A field is a value with what it is called, and its declared type if there is one.
type field struct {
	name     string
	value    impl.Value
	declared *impl.Type
}

// fields returns the values that are set, by name, so that editions can be compared.
func (c *comparison) fields(o *impl.Object) []field {
	slots, known := c.slots[o.Shape()]
	if !known {
		for i := range o.Shape().Parameters {
			slots = append(slots, &o.Shape().Parameters[i])
		}
		slices.SortStableFunc(slots, func(a, b *impl.Slot) int {
			return cmp.Or(cmp.Compare(a.Original.Key, b.Original.Key), cmp.Compare(a.Original.Entity.Keyword, b.Original.Entity.Keyword))
		})
		c.slots[o.Shape()] = slots
	}
	fields := make([]field, 0, len(slots))
	for i, slot := range slots {
		v, name := o.Current(slot), slot.Original.Key
		if i > 0 && slots[i-1].Original.Key == name {
			name = slot.Original.Entity.Keyword + "." + name
		}
		if !v.IsUnset() && v.Kind() != impl.KindStar {
			fields = append(fields, field{name, v, slot.Original.Type})
		}
	}
	for _, surplus := range o.Surplus() {
		if !surplus.Known || len(surplus.Values) > 0 {
			fields = append(fields, field{name: surplus.Keyword, value: impl.Aggregate(surplus.Values)})
		}
	}
	return fields
}

func (c *comparison) instances(a, b *impl.Object) bool {
	if a == b {
		return true
	}
	if verdict, known := c.verdicts[pair{a, b}]; known {
		return verdict
	}
	earlier := len(c.assumed)
	c.verdicts[pair{a, b}], c.assumed = true, append(c.assumed, pair{a, b})
	equal := slices.EqualFunc(a.Shape().Leaves, b.Shape().Leaves, func(x, y *impl.Entity) bool { return x.Keyword == y.Keyword })
	c.descend(func() {
		equal = equal && slices.EqualFunc(c.fields(a), c.fields(b), func(x, y field) bool { return x.name == y.name && c.values(x, y, 0) })
	})
	if equal {
		return true
	}
	// What was concluded meanwhile may rest on this pair being equal.
	for _, doubtful := range c.assumed[earlier:] {
		delete(c.verdicts, doubtful)
	}
	c.verdicts[pair{a, b}], c.assumed = false, c.assumed[:earlier]
	return false
}

// member returns the value without the name of its type, and that name where a file would have it.
func (f field) member() (v impl.Value, name string) {
	if f.value.Kind() == impl.KindTyped {
		name, v = f.value.TypedParts()
		return v, name
	}
	if f.value.IsUnset() || f.declared != nil && !f.declared.IsOpen() {
		return f.value, ""
	}
	return f.value, f.value.Type().Name
}

func element(v impl.Value, i int) field { return field{value: v.At(i), declared: v.Type().Element} }

func (c *comparison) values(x, y field, depth int) bool {
	a, aName := x.member()
	b, bName := y.member()
	switch {
	case aName != "" && bName != "" && !strings.EqualFold(aName, bName):
		return false
	case a.Kind() == impl.KindTyped || b.Kind() == impl.KindTyped:
		return c.values(field{value: a}, field{value: b}, depth)
	case a.IsInstance() && b.IsInstance():
		return c.instances(a.Object(), b.Object())
	case !a.Kind().IsAggregate() || !b.Kind().IsAggregate():
		return atomOf(a) == atomOf(b)
	case a.Len() != b.Len() || depth == impl.MaxNesting:
		return false
	case isUnordered(a.Kind()) || isUnordered(b.Kind()):
		return c.unordered(a, b, depth+1)
	}
	for i := range a.Len() {
		if !c.values(element(a, i), element(b, i), depth+1) {
			return false
		}
	}
	return true
}

func isUnordered(kind impl.Kind) bool { return kind == impl.KindSet || kind == impl.KindBag }

// unordered pairs the elements off. Any partner will do, since equality is transitive.
func (c *comparison) unordered(a, b impl.Value, depth int) bool {
	partners := map[uint64][]int{}
	for i := range b.Len() {
		hash := c.summarize(b.At(i), depth).hash
		partners[hash] = append(partners[hash], i)
	}
	for i := range a.Len() {
		hash := c.summarize(a.At(i), depth).hash
		left := partners[hash]
		at := slices.IndexFunc(left, func(j int) bool { return c.values(element(a, i), element(b, j), depth) })
		if at < 0 {
			return false
		}
		left[at] = left[0]
		partners[hash] = left[1:]
	}
	return true
}

// An atom is a simple value in a form that == compares.
type atom struct {
	kind   impl.Kind
	number uint64
	text   string
}

func atomOf(v impl.Value) atom {
	switch kind := v.Kind(); {
	case kind.IsNumeric():
		if whole, isWhole := v.AsInteger(); isWhole {
			return atom{kind: impl.KindInteger, number: uint64(whole)}
		}
		return atom{kind: impl.KindReal, number: math.Float64bits(v.Real())}
	case kind.IsLogical():
		return atom{kind: impl.KindWord, text: strings.ToLower(v.Truth().String()[:1])}
	case kind == impl.KindEnumeration || kind == impl.KindWord:
		return atom{kind: impl.KindWord, text: strings.ToLower(v.Text())}
	case kind == impl.KindString || kind == impl.KindBinary || kind == impl.KindVerbatim:
		return atom{kind: kind, text: v.Text()}
	case kind == impl.KindDangling:
		return atom{kind: kind, number: v.DanglingID()}
	default:
		return atom{kind: kind}
	}
}

// A summary is the same for values that are equal. An instance that leads into
// a cycle adds nothing to the hash of those that refer to it.
type summary struct {
	hash   uint64
	cyclic bool
}

func (s *summary) add(next summary, isInstance bool) {
	if s.cyclic = s.cyclic || next.cyclic; !next.cyclic || !isInstance {
		s.hash += impl.Mix(1, next.hash)
	}
}

func (c *comparison) summarize(v impl.Value, depth int) (s summary) {
	v = bare(v)
	switch o := v.Object(); {
	case o != nil:
		if known, found := c.hashes[o]; found {
			return known
		}
		c.hashes[o] = summary{cyclic: true}
		c.descend(func() {
			for _, f := range c.fields(o) {
				s.add(c.summarize(f.value, 0), bare(f.value).IsInstance())
				s.hash = impl.Mix(s.hash, 2)
			}
		})
		c.hashes[o] = s
	case !v.Kind().IsAggregate():
		s.hash = maphash.Comparable(c.seed, atomOf(v))
	case depth < impl.MaxNesting:
		for i := range v.Len() {
			s.add(c.summarize(v.At(i), depth+1), bare(v.At(i)).IsInstance())
		}
	}
	return s
}

func bare(v impl.Value) impl.Value {
	for v.Kind() == impl.KindTyped {
		_, v = v.TypedParts()
	}
	return v
}
