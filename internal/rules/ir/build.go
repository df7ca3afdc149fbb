package ir

import "github.com/expressc/expressc/internal/runtime/impl"

// The constructors of this file drop conversions that cancel, and push a test
// for one truth value down through AND, OR and NOT, where it becomes Go's own
// && and ||. Operands keep their order.

// Unset returns the literal ?.
func Unset() *Literal { return &Literal{} }

// Int returns an integer literal.
func Int(n int64) *Literal { return &Literal{impl.Int(n)} }

// Yielding returns the Lambda that returns x. The parameter may be nil.
func Yielding(param *Variable, x Expr) *Lambda {
	return &Lambda{Param: param, Result: x.Class(), Body: []Stmt{&Return{x}}}
}

// Yield returns the expression of a Lambda that does nothing but return it, or else nil.
func (l *Lambda) Yield() Expr {
	if only, ok := l.Body[0].(*Return); ok {
		return only.Value
	}
	return nil
}

// AsValue converts x to ClassValue.
func AsValue(x Expr) Expr {
	if x.Class() == ClassValue {
		return x
	}
	if whole, ok := x.(*Whole); ok {
		return Int(whole.Value)
	}
	if x.Class() == ClassInteger {
		return OpValue.Of(x)
	}
	x = AsLogical(x)
	if truth, ok := x.(*Truth); ok {
		return &Literal{truth.Value.Value()}
	}
	return OpLogical.Of(x)
}

// AsLogical converts x to ClassLogical.
func AsLogical(x Expr) Expr {
	switch x := x.(type) {
	case *Literal:
		return &Truth{x.Value.Truth()}
	case *Flag:
		return &Truth{impl.Certain(x.Value)}
	}
	switch x.Class() {
	case ClassBool:
		return OpCertain.Of(x)
	case ClassLogical:
		return x
	}
	if inner := OpLogical.Match(x); inner != nil {
		return inner[0]
	}
	return OpTruth.Of(x)
}

// Is returns the bool that tells whether x is want, which is TRUE or FALSE.
func Is(x Expr, want impl.Logical) Expr {
	x = AsLogical(x)
	switch x := x.(type) {
	case *Truth:
		return &Flag{x.Value == want}
	case *Apply:
		switch x.Op {
		case OpCertain:
			if want == impl.True {
				return x.Args[0]
			}
			return Negate(x.Args[0])
		case OpNot:
			return Is(x.Args[0], want.Not())
		case OpAnd, OpOr:
			if second := x.Args[1].(*Lambda).Yield(); second != nil {
				return Join((x.Op == OpOr) == (want == impl.True), Is(x.Args[0], want), Is(second, want))
			}
		}
	}
	return &Test{X: x, Value: want}
}

// Negate returns the opposite of a bool.
func Negate(x Expr) Expr {
	switch x := x.(type) {
	case *Flag:
		return &Flag{!x.Value}
	case *Not:
		return x.X
	case *Test:
		return &Test{x.X, x.Value, !x.Negated}
	case *Junction:
		opposites := make([]Expr, len(x.Operands))
		for i, operand := range x.Operands {
			opposites[i] = Negate(operand)
		}
		return &Junction{!x.Any, opposites}
	}
	return &Not{x}
}

// Join returns || of the operands if anyOf is set, and else &&. A constant that
// decides the result drops all other operands.
func Join(anyOf bool, operands ...Expr) Expr {
	var flat []Expr
	for _, operand := range operands {
		if flag, ok := operand.(*Flag); ok {
			if flag.Value == anyOf {
				return flag
			}
		} else if inner, ok := operand.(*Junction); ok && inner.Any == anyOf {
			flat = append(flat, inner.Operands...)
		} else {
			flat = append(flat, operand)
		}
	}
	switch len(flat) {
	case 0:
		return &Flag{!anyOf}
	case 1:
		return flat[0]
	}
	return &Junction{anyOf, flat}
}
