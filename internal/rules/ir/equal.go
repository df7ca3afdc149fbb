package ir

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/eval"
)

// Equal reports whether two expressions are the same but for the names of their
// lambdas' parameters. It says no to a lambda that does more than yield.
func Equal(a, b Expr) bool {
	switch a := a.(type) {
	case *Literal:
		b, ok := b.(*Literal)
		return ok && a.Value.Type() == b.Value.Type() && (a.Value == b.Value || eval.Identical(a.Value, b.Value))
	case *Truth:
		return sameLeaf(a, b)
	case *Flag:
		return sameLeaf(a, b)
	case *TypeRef:
		return sameLeaf(a, b)
	case *AttributeRef:
		return sameLeaf(a, b)
	case *Number:
		return sameLeaf(a, b)
	case *Text:
		return sameLeaf(a, b)
	case *Apply:
		b, ok := b.(*Apply)
		return ok && a.Op == b.Op && slices.EqualFunc(a.Args, b.Args, Equal)
	case *Call:
		b, ok := b.(*Call)
		return ok && a.Function == b.Function && slices.EqualFunc(a.Args, b.Args, Equal)
	case *Test:
		b, ok := b.(*Test)
		return ok && a.Value == b.Value && a.Negated == b.Negated && Equal(a.X, b.X)
	case *Not:
		b, ok := b.(*Not)
		return ok && Equal(a.X, b.X)
	case *Junction:
		b, ok := b.(*Junction)
		return ok && a.Any == b.Any && slices.EqualFunc(a.Operands, b.Operands, Equal)
	case *Lambda:
		b, ok := b.(*Lambda)
		return ok && a.Yield() != nil && b.Yield() != nil && (a.Param == nil) == (b.Param == nil) &&
			Equal(a.Yield(), Substitute(b.Yield(), b.Param, a.Param))
	}
	return a == b
}

func sameLeaf[T comparable, P interface {
	*T
	Expr
}](a P, b Expr) bool {
	other, ok := b.(P)
	return ok && *a == *other
}

// Substitute returns a copy of x that has a copy of value for each use of v.
func Substitute(x Expr, v *Variable, value Expr) Expr {
	return Copier{Replace: func(each Expr) Expr {
		if each == Expr(v) {
			return Copier{}.Expr(value)
		}
		return nil
	}}.Expr(x)
}
