package resolver

import (
	"slices"
	"strings"

	"github.com/expressc/expressc/ast"
)

// truths is the range of the values that a condition can have.
type truths struct{ least, most ast.Truth }

var (
	anyTruth    = truths{ast.False, ast.True}
	alwaysFalse = truths{ast.False, ast.False}
	alwaysTrue  = truths{ast.True, ast.True}
)

func (d *deadCode) neverTrue(x ast.Expr) bool { return d.truth(x).most != ast.True }

func (d *deadCode) truth(x ast.Expr) truths {
	truth, known := d.truths[x]
	if !known {
		truth = d.findTruth(ast.Unparen(x))
		d.truths[x] = truth
	}
	return truth
}

func (d *deadCode) findTruth(expression ast.Expr) truths {
	switch x := expression.(type) {
	case *ast.LogicalLiteral:
		return truths{x.Value, x.Value}
	case *ast.UnaryExpr:
		if operand := d.truth(x.X); x.Op == ast.Not {
			return truths{ast.True - operand.most, ast.True - operand.least}
		}
	case *ast.BinaryExpr:
		switch a, b := d.truth(x.X), d.truth(x.Y); x.Op {
		case ast.And:
			return truths{min(a.least, b.least), min(a.most, b.most)}
		case ast.Or:
			return truths{max(a.least, b.least), max(a.most, b.most)}
		case ast.In:
			if d.neverAmong(x.X, x.Y) {
				return alwaysFalse
			}
		default:
			return d.compare(x)
		}
	}
	return anyTruth
}

func (d *deadCode) compare(x *ast.BinaryExpr) truths {
	a, aKnown := d.integer(x.X)
	b, bKnown := d.integer(x.Y)
	if !aKnown || !bKnown {
		return anyTruth
	}
	holds, isComparison := map[ast.Operator]bool{
		ast.Equal: a == b, ast.NotEqual: a != b, ast.Less: a < b, ast.LessEqual: a <= b, ast.Greater: a > b, ast.GreaterEqual: a >= b,
	}[x.Op]
	result := alwaysFalse
	if !isComparison {
		return anyTruth
	} else if holds {
		result = alwaysTrue
	}
	if d.countsQuery(x.X) || d.countsQuery(x.Y) { // its source may be ?
		return truths{min(result.least, ast.Unknown), max(result.most, ast.Unknown)}
	}
	return result
}

func (d *deadCode) countsQuery(x ast.Expr) bool {
	args := d.argumentsOf(x, "sizeof", 1)
	if args == nil {
		return false
	}
	_, isQuery := ast.Unparen(args[0]).(*ast.QueryExpr)
	return isQuery
}

// integer returns the one value that x can have, apart from ?.
func (d *deadCode) integer(x ast.Expr) (int64, bool) {
	if args := d.argumentsOf(x, "sizeof", 1); args != nil {
		return 0, d.isEmpty(args[0])
	}
	return integerValue(x)
}

// isEmpty reports whether an aggregate never has an element.
func (d *deadCode) isEmpty(aggregate ast.Expr) bool {
	switch x := ast.Unparen(aggregate).(type) {
	case *ast.QueryExpr:
		return d.neverTrue(x.Condition) || d.isEmpty(x.Aggregate)
	case *ast.BinaryExpr:
		return x.Op == ast.Times && (d.noneAmong(x.X, x.Y) || d.noneAmong(x.Y, x.X))
	}
	if args := d.argumentsOf(aggregate, "usedin", 2); args != nil {
		role, known := d.text(args[1])
		_, attribute := d.model.LookupRole(role)
		return known && role != "" && attribute == nil
	}
	return false
}

func (d *deadCode) noneAmong(names, types ast.Expr) bool {
	list, ok := ast.Unparen(names).(*ast.AggregateInitializer)
	return ok && len(list.Elements) > 0 && !slices.ContainsFunc(list.Elements, func(name *ast.Element) bool {
		return name.Repetition != nil || !d.neverAmong(name.Value, types)
	})
}

// neverAmong reports whether types is what TYPEOF gives, and never holds the name.
func (d *deadCode) neverAmong(name, types ast.Expr) bool {
	text, known := d.text(name)
	if !known || slices.Contains(unqualifiedTypeNames, strings.ToUpper(text)) || strings.Count(text, ".") > 1 {
		return false
	}
	sources := []ast.Expr{types}
	if variable, ok := d.objectOf(types).(*Variable); ok {
		sources = d.values[variable]
	}
	named := d.model.LookupType(text)
	return len(sources) > 0 && !slices.ContainsFunc(sources, func(source ast.Expr) bool {
		args := d.argumentsOf(source, "typeof", 1)
		if args == nil {
			return true
		}
		// The entity may be there, but have been left out of the select.
		_, isSelect := Base(d.model.TypeOf(args[0])).(*Select)
		return named != nil && (!isSelect || !is[*Entity](named) || compatibility(d.model.TypeOf(args[0]), named, 0) == compatible)
	})
}

func (d *deadCode) text(x ast.Expr) (string, bool) {
	var text strings.Builder
	pending := []ast.Expr{x}
	for budget := maxStringParts; len(pending) > 0 && budget > 0; budget-- {
		next := ast.Unparen(pending[len(pending)-1])
		pending = pending[:len(pending)-1]
		if literal, ok := next.(*ast.StringLiteral); ok {
			text.WriteString(literal.Value)
		} else if sum, ok := next.(*ast.BinaryExpr); ok && sum.Op == ast.Plus {
			pending = append(pending, sum.Y, sum.X)
		} else if constant, ok := d.objectOf(next).(*Constant); ok {
			pending = append(pending, constant.Value)
		} else {
			return "", false
		}
	}
	return text.String(), len(pending) == 0
}

func (d *deadCode) objectOf(x ast.Expr) Object {
	if name, ok := ast.Unparen(x).(*ast.Ident); ok {
		return d.model.ObjectOf(name)
	}
	return nil
}

// argumentsOf returns nil unless x calls that built-in function with that many arguments.
func (d *deadCode) argumentsOf(x ast.Expr, builtin string, count int) []ast.Expr {
	if call, ok := ast.Unparen(x).(*ast.CallExpr); ok && call.Name.Key == builtin && len(call.Args) == count && is[*Builtin](d.objectOf(call.Name)) {
		return call.Args
	}
	return nil
}

// noteValues finds what an algorithm's variables are given, where they have a value from the start.
func (d *deadCode) noteValues(unit Object) {
	algorithm, ok := unit.(*Algorithm)
	if !ok {
		return
	}
	for _, local := range algorithm.Locals {
		d.values[local] = []ast.Expr{local.Init}
	}
	note := func(target, value ast.Expr) {
		if v, ok := d.objectOf(unqualified(ast.Unparen(target))).(*Variable); ok && d.values[v] != nil {
			if _, whole := target.(*ast.Ident); !whole {
				value = nil
			}
			d.values[v] = append(d.values[v], value)
		}
	}
	for statement := range ast.All[ast.Stmt](algorithm.Decl) {
		switch s := statement.(type) {
		case *ast.AssignmentStmt:
			note(s.Target, s.Value)
		case *ast.AliasStmt:
			note(s.Target, nil)
		case *ast.ProcedureCallStmt:
			for _, arg := range s.Args {
				note(arg, nil)
			}
		}
	}
	// A variable that the first statements give a value is never read without one.
	for _, statement := range algorithm.Body {
		s, ok := statement.(*ast.AssignmentStmt)
		if !ok || d.argumentsOf(s.Value, "typeof", 1) == nil {
			break
		}
		if v, ok := d.objectOf(s.Target).(*Variable); ok && v.Init == nil && d.values[v] != nil {
			d.values[v][0] = s.Value
		}
	}
}
