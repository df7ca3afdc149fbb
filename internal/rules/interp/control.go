package interp

import (
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// control compiles the operations that decide what else runs. Each is called by
// its name, so that Go sees that the function it is given needs no allocation.
func (cc *compiler) control(x *ir.Apply) valueCode {
	switch x.Op {
	case ir.OpStep:
		return func(c context, _ frame) impl.Value {
			c.Step()
			return impl.Value{}
		}
	case ir.OpDescend:
		return func(c context, _ frame) impl.Value {
			c.Descend()
			return impl.Value{}
		}
	case ir.OpFail:
		reason := text(x.Args[0])
		return func(c context, _ frame) impl.Value { return c.Fail(reason) }
	case ir.OpQuery:
		source := cc.operand(x.Args[0])
		slot, keep := cc.filter(x.Args[1])
		return func(c context, vars frame) impl.Value {
			return c.Query(source.of(c, vars), func(element impl.Value) bool {
				vars[slot] = element
				return keep(c, vars)
			})
		}
	case ir.OpCount:
		source, limit := cc.operand(x.Args[0]), number(x.Args[1])
		slot, keep := cc.filter(x.Args[2])
		return func(c context, vars frame) impl.Value {
			return c.Count(source.of(c, vars), limit, func(element impl.Value) bool {
				vars[slot] = element
				return keep(c, vars)
			})
		}
	case ir.OpRecurse:
		body := cc.thunk(x.Args[0])
		return func(c context, vars frame) impl.Value { return c.Recurse(func() impl.Value { return body(c, vars) }) }
	case ir.OpConstant:
		key, body := number(x.Args[0]), cc.thunk(x.Args[1])
		return func(c context, vars frame) impl.Value {
			return c.Constant(key, func() impl.Value { return body(c, vars) })
		}
	}
	return nil
}

func (cc *compiler) thunk(lambda ir.Expr) valueCode { return cc.valueBody(lambda.(*ir.Lambda).Body) }

func (cc *compiler) filter(x ir.Expr) (slot int, keep boolCode) {
	lambda := x.(*ir.Lambda)
	return cc.slot(lambda.Param), cc.boolBody(lambda.Body)
}
