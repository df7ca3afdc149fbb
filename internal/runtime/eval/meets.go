package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// Meets evaluates a rule again, and reports whether an attribute that it reads
// holds an instance for which wanted is true. It runs with nothing remembered,
// so it gives up after the given steps.
func (c *Context) Meets(rule impl.LinkedPredicate, self Value, steps int64, wanted func(*impl.Object) bool) (met bool) {
	watch := c.watcher(func(o *impl.Object) {
		if met = wanted(o); met {
			fail("it has met %v", o)
		}
	})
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

// watcher returns what tells see of each instance in the values that a trace is shown.
func (c *Context) watcher(see func(*impl.Object)) (watch func(v Value, depth int)) {
	return func(v Value, depth int) {
		if o := v.Object(); o != nil {
			see(o)
		}
		if v.Kind().IsAggregate() && depth < impl.MaxNesting {
			c.spendOnElements(v.Len())
			for i := range v.Len() {
				watch(v.At(i), depth+1)
			}
		}
	}
}

// CulpritsApartFrom is [Culprits] without those whose own test reads an instance for which doubtful is true.
func CulpritsApartFrom(c *Context, rule impl.LinkedPredicate, doubtful func(*impl.Object) bool) ([]Value, error) {
	c.doubtful = doubtful
	defer func() { c.doubtful, c.trace = nil, nil }()
	return Culprits(c, rule)
}

// keptBeyondDoubt tests an element that keep has just kept again, with nothing remembered.
func (c *Context) keptBeyondDoubt(element Value, keep func(Value) bool) bool {
	met := false
	c.trace = &trace{watch: c.watcher(func(o *impl.Object) { met = met || c.doubtful(o) })}
	c.trace.watch(element, 0)
	keep(element)
	c.trace = nil
	return !met
}
