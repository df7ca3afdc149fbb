package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// Meets evaluates a rule again, and reports whether an attribute that it reads
// holds an instance for which wanted is true. It runs with nothing remembered,
// so it gives up after the given steps.
func (c *Context) Meets(rule impl.LinkedPredicate, self Value, steps int64, wanted func(*impl.Object) bool) (met bool) {
	var watch func(v Value, depth int)
	watch = func(v Value, depth int) {
		if o := v.Object(); o != nil && wanted(o) {
			met = true
			fail("it has met %v", o)
		}
		if v.Kind().IsAggregate() && depth < impl.MaxNesting {
			c.spendOnElements(v.Len())
			for i := range v.Len() {
				watch(v.At(i), depth+1)
			}
		}
	}
	c.trace = &trace{watch: watch}
	// A failure is either the answer or the end of the search.
	_, _ = c.Holds(impl.Link(func(c *Context, self Value) bool {
		c.reserve = steps
		watch(self, 0)
		return impl.PredicateFor[Context](rule)(c, self)
	}), self)
	c.trace = nil
	return met
}
