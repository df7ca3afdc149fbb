package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// Step spends one step of the budget.
//
//go:noinline
func (c *Context) Step() { c.spend(1) }

func (c *Context) spend(steps int) {
	if c.fuel -= int64(steps); c.fuel < 0 {
		c.refuel()
	}
}

func (c *Context) spendOnElements(count int) { c.spend(count / elementsPerStep) }

func (c *Context) refuel() {
	if err := c.ctx.Err(); err != nil {
		panic(abort{err})
	}
	if c.reserve += c.fuel - stepsBetweenChecks; c.reserve < 0 {
		fail("it does not end within %d steps", c.budget)
	}
	c.fuel = stepsBetweenChecks
}

func (c *Context) descend() {
	c.spend(1)
	if c.depth++; c.TooDeep() {
		fail("it recurses more than %d levels deep", MaxDepth-c.forgone)
	}
}

// Recurse runs the body of a function that can call itself.
//
//go:noinline
func (c *Context) Recurse(body func() Value) Value {
	c.descend()
	v := body()
	c.depth--
	return v
}

// Constant runs the body of the constant with the given number once, so that
// an instance that it builds keeps its identity.
//
//go:noinline
func (c *Context) Constant(number int, body func() Value) Value {
	v, known := c.constants[number]
	if !known {
		constructed := c.constructed
		v = c.Recurse(body)
		c.constructed = constructed
		if c.constants == nil {
			c.constants = map[int]Value{}
		}
		c.constants[number] = v
	}
	return v
}

// A Counter runs the variable of a REPEAT statement (13.9.1).
type Counter struct {
	next, to, by Value
	current      Value
}

// Counter starts a loop. With an indeterminate control it has no turns.
//
//go:noinline
func (c *Context) Counter(from, to, by Value) Counter {
	if !from.Kind().IsNumeric() || !to.Kind().IsNumeric() || !by.Kind().IsNumeric() {
		return Counter{}
	}
	if by.Real() == 0 {
		fail("a REPEAT has the increment 0")
	}
	return Counter{next: from, to: to, by: by}
}

// Next starts a turn of the loop, if there is one.
//
//go:noinline
func (c *Context) Next(loop *Counter) bool {
	if loop.next.IsUnset() {
		return false
	}
	order := compareNumbers(loop.next, loop.to)
	if order != 0 && (order > 0) == (loop.by.Real() > 0) {
		return false
	}
	c.spend(1)
	loop.current, loop.next = loop.next, c.Add(loop.next, loop.by)
	if order == 0 {
		loop.next = Value{} // the sum may have been rounded back to the limit
	}
	return true
}

// Value returns the loop's variable.
func (loop *Counter) Value() Value { return loop.current }

var cellType = &impl.Type{Kind: impl.KindInternal}

// Cell returns a reference to a new variable, for a nested algorithm to assign to.
func (c *Context) Cell(v Value) Value {
	return impl.NewCell(cellType, v, 0, &c.arena)
}

// Load reads a Cell.
func (*Context) Load(cell Value) Value { return *cell.Content() }

// Store changes a Cell, and returns v.
func (*Context) Store(cell, v Value) Value {
	*cell.Content() = v
	return v
}

// Fail ends the evaluation. It stands where a schema asks for something that
// has no meaning, so that the rule is reported and not passed.
func (*Context) Fail(reason string) Value {
	fail("%s", reason)
	return Value{}
}

// PushFrame returns room for the variables of an interpreted function. It holds
// what an earlier call left there. It is no method, so that generated code lacks it.
func PushFrame(c *Context, size int) []Value {
	if c.top+size > len(c.stack) {
		c.stack = make([]Value, 2*(c.top+size)+32) // the frames below keep the old one
	}
	c.top += size
	return c.stack[c.top-size : c.top : c.top]
}

// PopFrame gives the newest frame back.
func PopFrame(c *Context, frame []Value) { c.top -= len(frame) }
