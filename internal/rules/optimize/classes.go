package optimize

import (
	"slices"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A file may hold anything in an attribute, so a declared type proves nothing
// about a value. What an operation gives is certain, though: a size is an integer
// or ?, and a comparison a truth value. This pass follows those types through
// variables, loops and calls, and gives such code a Go type of its own.

// returnTruths lets the functions whose callers ask for no more return a truth value.
func (o *optimizer) returnTruths() {
	for f, otherUses := range o.valueUses {
		if otherUses == 0 && f.Purpose == ir.Algorithm {
			f.Result = ir.ClassLogical
		}
	}
}

// A classifier works on one function. It makes new variables, since a probe shares the old ones.
type classifier struct {
	typed map[*ir.Variable]*ir.Variable
	small map[*ir.Variable]bool // see isSmall
}

func classify(f *ir.Function) {
	cl := classifier{map[*ir.Variable]*ir.Variable{}, map[*ir.Variable]bool{}}
	ir.Rewrite(f.Body, func(x ir.Expr) ir.Expr {
		if call, ok := x.(*ir.Call); ok {
			call.Result = call.Function.Result
			return ir.AsValue(call)
		}
		return x
	})
	var statements []ir.Stmt
	allStatements(f.Body, func(s ir.Stmt) { statements = append(statements, s) })
	cl.chooseClasses(statements)
	ir.Rewrite(f.Body, cl.expression)
	for _, s := range statements {
		cl.statement(s)
	}
	if f.Result == ir.ClassLogical {
		ir.Statements(f.Body, func(s ir.Stmt) {
			if result, ok := s.(*ir.Return); ok {
				result.Value = ir.AsLogical(result.Value)
			}
		})
	}
}

func (cl classifier) chooseClasses(statements []ir.Stmt) {
	given := map[*ir.Variable][]ir.Expr{}
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ir.Declare:
			given[s.Variable] = append(given[s.Variable], s.Value)
		case *ir.Assign:
			given[s.Variable] = append(given[s.Variable], s.Value)
		}
	}
	for _, statement := range statements {
		switch s := statement.(type) {
		case *ir.Declare:
			if class := cl.classOfAll(given[s.Variable]); class != ir.ClassValue {
				cl.typed[s.Variable] = &ir.Variable{Name: s.Variable.Name, Holds: class}
			}
		case *ir.Loop:
			if s.Variable == nil || given[s.Variable] != nil || !ir.Equal(s.By, ir.Int(1)) {
				continue
			}
			if from := cl.integer(s.From); from != nil {
				counter := &ir.Variable{Name: s.Variable.Name, Holds: ir.ClassInteger}
				cl.typed[s.Variable], cl.small[counter] = counter, cl.isSmall(from)
			}
		}
	}
}

// classOfAll returns the class that suits all the values of a variable.
func (cl classifier) classOfAll(values []ir.Expr) ir.Class {
	all := func(holds func(ir.Expr) bool) bool {
		return !slices.ContainsFunc(values, func(x ir.Expr) bool { return !holds(x) })
	}
	isLiteral := func(x ir.Expr) bool {
		_, ok := x.(*ir.Literal)
		return ok
	}
	switch {
	case all(isTruthValue):
		return ir.ClassLogical
	case all(func(x ir.Expr) bool { return cl.integer(x) != nil }) && !all(isLiteral):
		return ir.ClassInteger
	}
	return ir.ClassValue
}

func isTruthValue(x ir.Expr) bool {
	literal, ok := x.(*ir.Literal)
	return ok && literal.Value.Kind().IsLogical() || ir.OpLogical.Match(x) != nil
}

func (cl classifier) statement(statement ir.Stmt) {
	v := cl.typed[target(statement)]
	if v == nil {
		return
	}
	convert := ir.AsLogical
	if v.Holds == ir.ClassInteger {
		convert = cl.integer
	}
	switch s := statement.(type) {
	case *ir.Declare:
		s.Variable, s.Value = v, convert(s.Value)
	case *ir.Assign:
		s.Variable, s.Value = v, convert(s.Value)
	case *ir.Loop:
		last := convert(s.To)
		if last == nil {
			last = ir.OpFloor.Of(s.To)
		}
		s.Variable, s.From, s.To, s.By = v, convert(s.From), last, convert(s.By)
	}
}

// expression is given the operands of x before x, and keeps its class.
func (cl classifier) expression(expression ir.Expr) ir.Expr {
	switch x := expression.(type) {
	case *ir.Variable:
		if typed := cl.typed[x]; typed != nil {
			return ir.AsValue(typed)
		}
	case *ir.Test:
		return cl.test(x)
	case *ir.Apply:
		switch {
		case x.Op == ir.OpTruth:
			return ir.AsLogical(x.Args[0])
		case x.Op == ir.OpIndex:
			if i := cl.integer(x.Args[1]); i != nil {
				return ir.OpAt.Of(x.Args[0], i)
			}
		case signs[x.Op] != ir.Relation{}:
			return cl.comparison(x)
		}
	}
	return expression
}

var integerForms = map[*ir.Op]*ir.Op{
	ir.OpSizeOf: ir.OpSize, ir.OpLoIndex: ir.OpLo, ir.OpHiIndex: ir.OpHi, ir.OpCount: ir.OpTally, ir.OpCountTypes: ir.OpTallyTypes,
}

// integer returns a value as ClassInteger, or nil if it may be something else.
func (cl classifier) integer(expression ir.Expr) ir.Expr {
	const largestLiteral = 1 << 31
	switch x := expression.(type) {
	case *ir.Literal:
		if n, ok := integerOf(x); ok && n > -largestLiteral && n < largestLiteral {
			return &ir.Whole{Value: n}
		}
	case *ir.Variable:
		if typed := cl.typed[x]; typed != nil && typed.Holds == ir.ClassInteger {
			return typed
		}
	case *ir.Apply:
		switch {
		case x.Op == ir.OpValue:
			return x.Args[0]
		case integerForms[x.Op] != nil:
			return integerForms[x.Op].Of(x.Args...)
		case x.Op == ir.OpAdd:
			return cl.arithmetic(ir.OpPlus, x.Args)
		case x.Op == ir.OpSubtract:
			return cl.arithmetic(ir.OpMinus, x.Args)
		}
	}
	return nil
}

func (cl classifier) arithmetic(op *ir.Op, sides []ir.Expr) ir.Expr {
	if b := cl.integer(sides[1]); cl.isSmall(b) {
		if a := cl.integer(sides[0]); cl.isSmall(a) && (!isWhole(a) || !isWhole(b)) {
			return op.Of(a, b)
		}
	}
	return nil
}

func isWhole(x ir.Expr) bool {
	_, ok := x.(*ir.Whole)
	return ok
}

// isSmall reports whether an integer is never ?, and too small for a sum of such to overflow.
func (cl classifier) isSmall(expression ir.Expr) bool {
	switch x := expression.(type) {
	case *ir.Whole:
		return true
	case *ir.Variable:
		return cl.small[x]
	case *ir.Apply:
		return x.Op == ir.OpPlus || x.Op == ir.OpMinus || x.Op == ir.OpTallyTypes ||
			(x.Op == ir.OpSize || x.Op == ir.OpHi || x.Op == ir.OpTally) && isCollection(x.Args[0])
	}
	return false
}

// isCollection reports whether x always gives a bag or a set.
func isCollection(x ir.Expr) bool {
	apply, ok := x.(*ir.Apply)
	if !ok {
		return false
	}
	switch apply.Op {
	case ir.OpUsedAs, ir.OpUsedAnywhere, ir.OpUsedIn, ir.OpUnused, ir.OpPopulation, ir.OpOnlyUsed, ir.OpAsSet:
		return true
	case ir.OpQuery, ir.OpOfType:
		return isCollection(apply.Args[0])
	case ir.OpNarrow, ir.OpShared, ir.OpSorted:
		return isCollection(apply.Args[1])
	}
	return false
}

func (cl classifier) comparison(x *ir.Apply) ir.Expr {
	a, b, relation := cl.integer(x.Args[0]), cl.integer(x.Args[1]), signs[x.Op]
	if isWhole(a) {
		a, b, relation = b, a, relation.Mirrored()
	}
	if a == nil || b == nil || isWhole(a) {
		return x
	}
	return ir.IntegerComparisons[relation].Of(a, b)
}

// test uses Go's own comparison where that is false for a side that may be ?.
func (cl classifier) test(x *ir.Test) ir.Expr {
	apply, ok := x.X.(*ir.Apply)
	if !ok || apply.Op.Form != ir.OnOperand {
		return x
	}
	relation := ir.RelationOf(apply.Op)
	if x.Value == impl.False {
		relation = relation.Opposite()
	}
	left, right := cl.isSmall(apply.Args[0]), cl.isSmall(apply.Args[1])
	if !left && !right || !left && relation[0] || !right && relation[2] {
		return x
	}
	if x.Negated {
		relation = relation.Opposite()
	}
	return ir.GoComparisons[relation].Of(apply.Args...)
}
