package eval

// IsAny is SIZEOF(['A', 'B', ...] * TYPEOF(x)) > 0 with the names bound.
//
//go:noinline
func (*Context) IsAny(x Value, types ...TypeID) bool {
	set := x.Types()
	for _, t := range types {
		if set.Has(t) {
			return true
		}
	}
	return false
}

// IsOneOf is SIZEOF(['A', 'B', ...] * TYPEOF(x)) = 1 with the names bound.
//
//go:noinline
func (c *Context) IsOneOf(x Value, types ...TypeID) bool { return c.CountTypes(x, types...).Int() == 1 }
