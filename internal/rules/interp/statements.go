package interp

import (
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// An outcome tells how a statement ended.
type outcome uint8

const (
	completed outcome = iota
	continued
	escaped
	returned
)

type statementCode = func(*eval.Context, frame) outcome

func (cc *compiler) logicalBody(body []ir.Stmt) logicalCode {
	if only, ok := body[0].(*ir.Return); ok {
		return cc.logical(only.Value)
	}
	run := cc.valueBody(body)
	return func(c *eval.Context, vars frame) impl.Logical { return run(c, vars).Truth() }
}

func (cc *compiler) boolBody(body []ir.Stmt) boolCode {
	if only, ok := body[0].(*ir.Return); ok {
		return cc.condition(only.Value)
	}
	run := cc.valueBody(body)
	return func(c *eval.Context, vars frame) bool { return run(c, vars).Truth() == impl.True }
}

func (cc *compiler) block(body []ir.Stmt) statementCode {
	steps := make([]statementCode, len(body))
	for i, s := range body {
		steps[i] = cc.statement(s)
	}
	if len(steps) == 1 {
		return steps[0]
	}
	return func(c *eval.Context, vars frame) outcome {
		for _, step := range steps {
			if ended := step(c, vars); ended != completed {
				return ended
			}
		}
		return completed
	}
}

func (cc *compiler) statement(statement ir.Stmt) statementCode {
	switch s := statement.(type) {
	case *ir.Declare:
		if s.Value == nil {
			return cc.assignment(s.Variable, ir.Unset(), completed)
		}
		return cc.assignment(s.Variable, ir.AsValue(s.Value), completed)
	case *ir.Assign:
		return cc.assignment(s.Variable, ir.AsValue(s.Value), completed)
	case *ir.Return:
		return cc.assignment(nil, ir.AsValue(s.Value), returned)
	case *ir.Do:
		return cc.assignment(nil, s.X, completed)
	case *ir.If:
		return cc.branch(s)
	case *ir.Loop:
		return cc.loop(s)
	case *ir.Break:
		return func(*eval.Context, frame) outcome { return escaped }
	}
	return func(*eval.Context, frame) outcome { return continued }
}

func (cc *compiler) assignment(v *ir.Variable, x ir.Expr, ended outcome) statementCode {
	slot, value := cc.slot(v), cc.operand(x)
	return func(c *eval.Context, vars frame) outcome {
		vars[slot] = value.of(c, vars)
		return ended
	}
}

func (cc *compiler) branch(s *ir.If) statementCode {
	condition, then := cc.condition(s.Condition), cc.block(s.Then)
	var otherwise statementCode
	if len(s.Else) > 0 {
		otherwise = cc.block(s.Else)
	}
	return func(c *eval.Context, vars frame) outcome {
		switch {
		case condition(c, vars):
			return then(c, vars)
		case otherwise != nil:
			return otherwise(c, vars)
		}
		return completed
	}
}

func (cc *compiler) loop(s *ir.Loop) statementCode {
	body := cc.block(s.Body)
	if s.Variable == nil {
		return func(c *eval.Context, vars frame) outcome {
			for {
				c.Step()
				if ended := body(c, vars); ended >= escaped {
					return afterLoop(ended)
				}
			}
		}
	}
	if s.Variable.Holds == ir.ClassInteger {
		return cc.countingLoop(s, body)
	}
	slot, from, to, by := cc.slot(s.Variable), cc.operand(s.From), cc.operand(s.To), cc.operand(s.By)
	return func(c *eval.Context, vars frame) outcome {
		counter := c.Counter(from.of(c, vars), to.of(c, vars), by.of(c, vars))
		for c.Next(&counter) {
			vars[slot] = counter.Value()
			if ended := body(c, vars); ended >= escaped {
				return afterLoop(ended)
			}
		}
		return completed
	}
}

func afterLoop(ended outcome) outcome {
	if ended == escaped {
		return completed
	}
	return ended
}
