package interp

import (
	"cmp"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

type integerCode = func(context, frame) eval.Integer

var measures = map[*ir.Op]func(context, impl.Value) eval.Integer{
	ir.OpSize: context.Size, ir.OpLo: context.Lo, ir.OpHi: context.Hi, ir.OpFloor: context.Floor,
}

func (cc *compiler) integer(expression ir.Expr) integerCode {
	switch x := expression.(type) {
	case *ir.Whole:
		n := eval.Integer(x.Value)
		return func(context, frame) eval.Integer { return n }
	case *ir.Variable:
		slot := cc.slot(x) // a frame holds only values
		return func(c context, vars frame) eval.Integer { return c.Floor(vars[slot]) }
	}
	x := expression.(*ir.Apply)
	switch x.Op {
	case ir.OpPlus:
		a, b := cc.integer(x.Args[0]), cc.integer(x.Args[1])
		return func(c context, vars frame) eval.Integer { return a(c, vars).Plus(b(c, vars)) }
	case ir.OpMinus:
		a, b := cc.integer(x.Args[0]), cc.integer(x.Args[1])
		return func(c context, vars frame) eval.Integer { return a(c, vars).Minus(b(c, vars)) }
	case ir.OpTallyTypes:
		a, types := cc.operand(x.Args[0]), each(x.Args[1:], typeID)
		return func(c context, vars frame) eval.Integer { return c.TallyTypes(a.of(c, vars), types...) }
	case ir.OpTally:
		source, limit := cc.operand(x.Args[0]), number(x.Args[1])
		slot, keep := cc.filter(x.Args[2])
		return func(c context, vars frame) eval.Integer {
			return c.Tally(source.of(c, vars), limit, func(element impl.Value) bool {
				vars[slot] = element
				return keep(c, vars)
			})
		}
	}
	measure, a := measures[x.Op], cc.operand(x.Args[0])
	return func(c context, vars frame) eval.Integer { return measure(c, a.of(c, vars)) }
}

// onIntegers compiles the operations that take an integer and give a value.
func (cc *compiler) onIntegers(x *ir.Apply) valueCode {
	switch x.Op {
	case ir.OpValue:
		n := cc.integer(x.Args[0])
		return func(c context, vars frame) impl.Value { return n(c, vars).Value() }
	case ir.OpAt:
		a, i := cc.operand(x.Args[0]), cc.integer(x.Args[1])
		return func(c context, vars frame) impl.Value { return c.At(a.of(c, vars), i(c, vars)) }
	}
	return nil
}

var integerComparisons = map[string]func(a, b eval.Integer) impl.Logical{
	"Equal": eval.Integer.Equal, "Less": eval.Integer.Less, "AtMost": eval.Integer.AtMost,
	"Greater": eval.Integer.Greater, "AtLeast": eval.Integer.AtLeast,
}

func (cc *compiler) integerComparison(x *ir.Apply) logicalCode {
	compare, a, b := integerComparisons[x.Op.Name], cc.integer(x.Args[0]), cc.integer(x.Args[1])
	return func(c context, vars frame) impl.Logical { return compare(a(c, vars), b(c, vars)) }
}

func (cc *compiler) goComparison(x *ir.Apply) boolCode {
	holds, a, b := ir.RelationOf(x.Op), cc.integer(x.Args[0]), cc.integer(x.Args[1])
	return func(c context, vars frame) bool { return holds[1+cmp.Compare(a(c, vars), b(c, vars))] }
}

func (cc *compiler) countingLoop(s *ir.Loop, body statementCode) statementCode {
	slot, from, to := cc.slot(s.Variable), cc.integer(s.From), cc.integer(s.To)
	return func(c context, vars frame) outcome {
		for i, last := from(c, vars), to(c, vars); c.Turn(i, last); i++ {
			vars[slot] = impl.Int(int64(i))
			if ended := body(c, vars); ended >= escaped {
				return afterLoop(ended)
			}
		}
		return completed
	}
}
