package validate_test

import (
	"bytes"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A breeder makes random instances that mostly fit their schema. Values come
// from small domains, so that comparisons in rules go both ways.
type breeder struct {
	*rand.Rand
	model  *impl.Model
	ready  []*impl.Object // instances with all their attributes, so that most references make no cycle
	credit int            // how many more instances it may make
	words  []string
}

func newBreeder(model *express.Model, seed uint64) *breeder {
	b := &breeder{Rand: rand.New(rand.NewPCG(seed, 0)), model: (*impl.Model)(model)}
	b.ready = slices.Clone(b.model.Objects())
	return b
}

// randomFile returns an exchange file of about size instances.
func randomFile(t *testing.T, schema *express.Schema, seed uint64, size int) []byte {
	t.Helper()
	b := newBreeder(express.NewModel(schema), seed)
	for b.credit = size; b.credit > 0; {
		b.instance(pick(b, b.model.Schema().Entities()), 0)
	}
	return b.file(t)
}

// mutatedFile returns a file with one attribute changed in about one instance out of rarity.
func mutatedFile(t *testing.T, schema *express.Schema, file []byte, seed uint64, rarity int) []byte {
	t.Helper()
	model, err := part21.Read(bytes.NewReader(file), schema)
	require.NoError(t, err)
	b := newBreeder(model, seed)
	for _, o := range slices.Clone(b.ready) {
		if parameters := o.Shape().Parameters; len(parameters) > 0 && b.oneIn(rarity) {
			b.credit = 3
			b.fill(o, &parameters[b.IntN(len(parameters))], 0)
		}
	}
	return b.file(t)
}

func (b *breeder) file(t *testing.T) []byte {
	t.Helper()
	require.NoError(t, b.model.Add(b.ready...))
	var file bytes.Buffer
	require.NoError(t, part21.Write(&file, (*express.Model)(b.model)))
	return file.Bytes()
}

func pick[T any](b *breeder, from []T) T { return from[b.IntN(len(from))] }

func (b *breeder) oneIn(n int) bool { return b.IntN(n) == 0 }

func (b *breeder) subtypeOf(e *impl.Entity) *impl.Entity {
	for len(e.Subtypes) > 0 && (e.Abstract || b.oneIn(2)) {
		e = pick(b, e.Subtypes)
	}
	return e
}

func (b *breeder) instance(e *impl.Entity, depth int) *impl.Object {
	b.credit--
	leaves := []*impl.Entity{b.subtypeOf(e)}
	if b.oneIn(8) {
		leaves = append(leaves, b.subtypeOf(pick(b, leaves[0].Lineage())))
	}
	o := b.model.Schema().ShapeOf(leaves...).New(nil)
	mayBeInACycle := b.oneIn(25)
	if mayBeInACycle {
		b.ready = append(b.ready, o)
	}
	for i := range o.Shape().Parameters {
		b.fill(o, &o.Shape().Parameters[i], depth)
	}
	if !mayBeInACycle {
		b.ready = append(b.ready, o)
	}
	return o
}

// wordPattern finds the strings that a rule compares with, as opposed to type names.
var wordPattern = regexp.MustCompile(`[=,\[] ?'([a-z][a-z _-]*)'`)

func (b *breeder) fill(o *impl.Object, slot *impl.Slot, depth int) {
	if slot.Kind != impl.Explicit {
		return
	}
	b.words = []string{"a", "b", "A", ""}
	for _, e := range o.Shape().Entities {
		for _, rule := range e.Where {
			for _, match := range wordPattern.FindAllStringSubmatch(rule.Text, -1) {
				b.words = append(b.words, match[1])
			}
		}
	}
	var v impl.Value
	if !slot.Optional || !b.oneIn(3) {
		v = b.value(slot.Type, depth)
	}
	o.Set(slot, v, nil)
}

func (b *breeder) value(t *impl.Type, depth int) impl.Value {
	const deepest = 8
	switch {
	case depth > deepest || b.oneIn(60):
		return impl.Value{}
	case b.oneIn(60):
		return b.misfit()
	}
	switch t.Kind {
	case impl.KindInteger:
		return impl.Int(b.Int64N(5) - 1)
	case impl.KindReal, impl.KindNumber:
		return impl.Real(pick(b, []float64{-1, 0, 0, 0.5, 1, 1, 2}))
	case impl.KindString:
		return impl.String(pick(b, b.words))
	case impl.KindBinary:
		return impl.Binary(pick(b, []string{"", "0", "101", "11110000"}))
	case impl.KindBoolean:
		return impl.Bool(b.oneIn(2))
	case impl.KindLogical:
		return pick(b, []impl.Logical{impl.False, impl.Unknown, impl.True}).Value()
	case impl.KindEnumeration:
		if len(t.Items) > 0 {
			return impl.Word(pick(b, t.Items))
		}
	case impl.KindEntity:
		return b.reference(t, depth)
	case impl.KindSelect:
		return b.member(t, depth)
	case impl.KindArray, impl.KindList, impl.KindBag, impl.KindSet:
		return b.aggregate(t, depth)
	}
	return impl.Value{}
}

func (b *breeder) misfit() impl.Value {
	if len(b.ready) > 0 && b.oneIn(2) {
		return impl.Ref(pick(b, b.ready))
	}
	return pick(b, []impl.Value{impl.Int(7), impl.String("misfit"), impl.Word("misfit"), impl.Aggregate(nil)})
}

func (b *breeder) reference(t *impl.Type, depth int) impl.Value {
	var fitting []*impl.Object
	for _, o := range b.ready {
		if o.Shape().Is(t) {
			fitting = append(fitting, o)
		}
	}
	if len(fitting) > 0 && (b.credit <= 0 || !b.oneIn(4)) {
		return impl.Ref(pick(b, fitting))
	}
	if b.credit < -20 {
		return impl.Value{}
	}
	words := b.words
	defer func() { b.words = words }()
	return impl.Ref(b.instance(t.Entity, depth+1))
}

func (b *breeder) member(t *impl.Type, depth int) impl.Value {
	if len(t.Members) == 0 {
		return impl.Value{}
	}
	member := pick(b, t.Members)
	v := b.value(member, depth+1)
	if member.Kind == impl.KindEntity || member.Kind == impl.KindSelect || v.IsUnset() {
		return v
	}
	return member.Tag(v, nil)
}

func (b *breeder) aggregate(t *impl.Type, depth int) impl.Value {
	low, high := t.Low.Value, t.Low.Value+4
	if t.High.Known {
		high = min(high, t.High.Value)
	}
	if t.Kind == impl.KindArray && t.High.Known {
		low = min(t.High.Value-low+1, 16)
		high = low
	}
	count := max(0, low+b.Int64N(max(high-low, 0)+1))
	if b.oneIn(20) {
		count = b.Int64N(24) // past the sizes at which the runtime changes to tables
	}
	elements := make([]impl.Value, count)
	for i := range elements {
		elements[i] = b.value(t.Element, depth+1)
	}
	return impl.Aggregate(elements)
}
