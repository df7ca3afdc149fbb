package eval

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/runtime/impl"
)

func TestMemoOutlivesAFullTable(t *testing.T) {
	evaluate(t, func(c *Context) {
		runs := int64(0)
		square := func(function int, n int64) int64 {
			return c.Memo(function, impl.Int(n), Value{}, func() Value {
				runs++
				c.spend(stepsToRemember)
				return impl.Int(int64(function) * n * n)
			}).Int()
		}
		const count = 2 * memoIndexMask
		for n := range int64(count) {
			if first, again, other := square(1, n), square(1, n), square(2, n); first != n*n || again != n*n || other != 2*n*n {
				require.Failf(t, "wrong result", "for %d: %d, %d and %d", n, first, again, other)
			}
		}
		require.Equal(t, int64(2*count), runs)
	})
}
