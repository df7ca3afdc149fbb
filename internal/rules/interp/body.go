package interp

import (
	"slices"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// valueBody compiles statements that end by returning. Outside loops each calls
// the next, which saves telling how it ended.
func (cc *compiler) valueBody(body []ir.Stmt) valueCode {
	switch s := body[0].(type) {
	case *ir.Return:
		return cc.value(ir.AsValue(s.Value))
	case *ir.If:
		if ir.Terminates(s.Then) || ir.Terminates(s.Else) {
			condition, then, otherwise := cc.condition(s.Condition), cc.followed(s.Then, body[1:]), cc.followed(s.Else, body[1:])
			return func(c context, vars frame) impl.Value {
				if condition(c, vars) {
					return then(c, vars)
				}
				return otherwise(c, vars)
			}
		}
	case *ir.Do:
		if apply, ok := s.X.(*ir.Apply); ok && apply.Op == ir.OpStep {
			rest := cc.valueBody(body[1:])
			return func(c context, vars frame) impl.Value {
				c.Step()
				return rest(c, vars)
			}
		}
	case *ir.Declare:
		if s.Value != nil {
			return cc.assigning(s.Variable, s.Value, body[1:])
		}
	case *ir.Assign:
		return cc.assigning(s.Variable, s.Value, body[1:])
	}
	first, result := cc.statement(body[0]), cc.slot(nil)
	var rest valueCode // the last statement, if it is a loop, ends only by returning
	if len(body) > 1 {
		rest = cc.valueBody(body[1:])
	}
	return func(c context, vars frame) impl.Value {
		if first(c, vars) == returned {
			return vars[result]
		}
		return rest(c, vars)
	}
}

// followed compiles a branch, and what comes after it unless that cannot be reached.
func (cc *compiler) followed(branch, rest []ir.Stmt) valueCode {
	if ir.Terminates(branch) {
		return cc.valueBody(branch)
	}
	return cc.valueBody(slices.Concat(branch, rest))
}

func (cc *compiler) assigning(v *ir.Variable, x ir.Expr, after []ir.Stmt) valueCode {
	slot, value, rest := cc.slot(v), cc.value(ir.AsValue(x)), cc.valueBody(after)
	return func(c context, vars frame) impl.Value {
		vars[slot] = value(c, vars)
		return rest(c, vars)
	}
}
