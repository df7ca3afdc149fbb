package eval

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/testutil/seeded"
)

// evaluate runs operations below an entry point.
func evaluate(t require.TestingT, operations func(*Context)) {
	index, err := impl.NewModel(impl.NewSchema(&Spec{})).Index()
	require.NoError(t, err)
	_, err = NewContext(context.Background(), index).HoldsGlobally(impl.Link(func(c *Context, _ Value) bool {
		operations(c)
		return true
	}))
	require.NoError(t, err)
}

// A twin is an aggregate and what it must hold.
type twin struct {
	value Value
	want  []int64
}

func (a twin) isSet() bool { return a.value.Kind() == impl.KindSet }

func (a twin) plus(c *Context, b twin) twin {
	want := slices.Clone(a.want)
	for _, n := range b.want {
		if !a.isSet() || !slices.Contains(want, n) {
			want = append(want, n)
		}
	}
	return twin{c.Add(a.value, b.value), want}
}

func (a twin) minus(c *Context, b twin) twin {
	want := slices.Clone(a.want)
	for _, n := range b.want {
		if i := slices.Index(want, n); i >= 0 {
			want = slices.Delete(want, i, i+1)
		}
	}
	return twin{c.Subtract(a.value, b.value), want}
}

func (a twin) times(c *Context, b twin) twin {
	var want []int64
	left := slices.Clone(b.want)
	for _, n := range a.want {
		if i := slices.Index(left, n); i >= 0 && (!b.isSet() || !slices.Contains(want, n)) {
			want, left = append(want, n), slices.Delete(left, i, i+1)
		}
	}
	return twin{c.Multiply(a.value, b.value), want}
}

func integers(v Value) []int64 {
	var numbers []int64
	for i := range v.Len() {
		numbers = append(numbers, v.At(i).Int())
	}
	return numbers
}

// Aggregates share memory while they grow, and long ones get hash tables. Neither may show.
func TestAggregatesAreValues(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		evaluate(t, func(c *Context) {
			pool := []twin{{value: impl.Empty(setType)}, {value: impl.Empty(bagType)}}
			recent := func() twin { return pool[len(pool)-1-rapid.IntRange(0, min(5, len(pool)-1)).Draw(t, "age")] }
			number := rapid.Int64Range(0, 4*shortAggregate)
			for range 40 {
				a := recent()
				switch rapid.IntRange(0, 5).Draw(t, "operation") {
				case 0:
					a = a.plus(c, recent())
				case 1:
					a = a.minus(c, recent())
				case 2:
					a = a.times(c, recent())
				case 3:
					limit := number.Draw(t, "limit")
					a.value = c.Query(a.value, func(v Value) bool { return v.Int() < limit })
					a.want = slices.DeleteFunc(slices.Clone(a.want), func(n int64) bool { return n >= limit })
				default:
					for n, count := number.Draw(t, "first"), rapid.Int64Range(1, shortAggregate).Draw(t, "count"); count > 0; n, count = n+1, count-1 {
						a = a.plus(c, twin{impl.Int(n), []int64{n}})
					}
				}
				if len(a.want) < 1000 {
					pool = append(pool, a)
				}
			}
			for _, a := range pool {
				require.Equal(t, slices.Sorted(slices.Values(a.want)), slices.Sorted(slices.Values(integers(a.value))))
				for n := int64(0); n < 5*shortAggregate; n += 7 {
					require.Equal(t, impl.Certain(slices.Contains(a.want, n)), c.In(impl.Real(float64(n)), a.value))
				}
			}
		})
	})
}

func TestALongAggregateWithAnUnsetElement(t *testing.T) {
	evaluate(t, func(c *Context) {
		before := c.List()
		for n := range int64(2 * shortAggregate) {
			before = c.Add(before, impl.Int(n))
		}
		after := c.Add(before, c.List(Value{}))
		for range 2 * scansBeforeTable {
			require.Equal(t, []Logical{Unknown, True, False}, []Logical{c.In(impl.Int(-1), after), c.In(impl.Int(5), after), c.In(impl.Int(-1), before)})
		}
	})
}
