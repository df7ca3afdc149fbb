package breaking

import (
	"math"
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// A formula is an AND of clauses, and a clause an OR of conditions. A rule is
// kept unless it is FALSE, and all that is inferred here holds for UNKNOWN too.
type (
	formula []clause
	clause  []condition
)

// A condition says that its subject is TRUE, lies in a range, or is one of some values.
type condition struct {
	subject   string // a canonical text
	low, high limit
	ranged    bool
	among     []string
}

type limit struct {
	value float64
	open  bool
}

func (v *version) formula(owner resolver.Object, rules ...*resolver.DomainRule) (all formula) {
	w := v.writer(owner)
	if algorithm, ok := owner.(*resolver.Algorithm); ok {
		w.algorithm(algorithm)
	}
	for _, r := range rules {
		for _, x := range operands(r.Expr, ast.And, nil) {
			if interval, ok := x.(*ast.Interval); ok {
				low, lowOK := w.comparison(interval.Low, interval.LowOp, interval.Item)
				if high, highOK := w.comparison(interval.Item, interval.HighOp, interval.High); lowOK && highOK {
					all = append(all, clause{low}, clause{high})
					continue
				}
			}
			var conditions clause
			for _, each := range operands(x, ast.Or, nil) {
				conditions = append(conditions, w.condition(each))
			}
			all = append(all, conditions)
		}
	}
	return all
}

// operands appends a, b and c for a op b op c.
func operands(x ast.Expr, op ast.Operator, list []ast.Expr) []ast.Expr {
	if binary, ok := ast.Unparen(x).(*ast.BinaryExpr); ok && binary.Op == op {
		return operands(binary.Y, op, operands(binary.X, op, list))
	}
	return append(list, ast.Unparen(x))
}

func (w *writer) condition(x ast.Expr) condition {
	if binary, ok := x.(*ast.BinaryExpr); ok {
		if ranged, ok := w.comparison(binary.X, binary.Op, binary.Y); ok {
			return ranged
		}
		if list, ok := ast.Unparen(binary.Y).(*ast.AggregateInitializer); ok && binary.Op == ast.In {
			among := []string{}
			for _, element := range list.Elements {
				among = append(among, w.text(element))
			}
			return condition{subject: "IN " + w.text(binary.X), among: among}
		}
	}
	return condition{subject: w.text(x)}
}

var mirrored = map[ast.Operator]ast.Operator{
	ast.Less: ast.Greater, ast.LessEqual: ast.GreaterEqual, ast.Equal: ast.Equal, ast.GreaterEqual: ast.LessEqual, ast.Greater: ast.Less,
}

// comparison returns the range for a comparison with a number.
func (w *writer) comparison(x ast.Expr, op ast.Operator, y ast.Expr) (condition, bool) {
	if mirrored[op] == 0 {
		return condition{}, false
	}
	value, ok := number(y)
	if !ok {
		if value, ok = number(x); !ok {
			return condition{}, false
		}
		x, op = y, mirrored[op]
	}
	c := condition{subject: "RANGE " + w.text(x), ranged: true, low: limit{value: math.Inf(-1)}, high: limit{value: math.Inf(1)}}
	if op != ast.Less && op != ast.LessEqual {
		c.low = limit{value, op == ast.Greater}
	}
	if op != ast.Greater && op != ast.GreaterEqual {
		c.high = limit{value, op == ast.Less}
	}
	return c, true
}

// number returns a literal's value, if a float64 holds it exactly.
func number(x ast.Expr) (float64, bool) {
	switch x := ast.Unparen(x).(type) {
	case *ast.IntegerLiteral:
		return float64(x.Value), x.Value <= 1<<53
	case *ast.RealLiteral:
		return x.Value, true
	case *ast.UnaryExpr:
		value, ok := number(x.X)
		if x.Op == ast.Minus {
			value = -value
		}
		return value, ok && x.Op != ast.Not
	}
	return 0, false
}

func (c condition) implies(other condition) bool {
	if c.subject != other.subject || !c.ranged {
		return c.subject == other.subject && isSubset(c.among, other.among)
	}
	return (c.low.value > other.low.value || c.low.value == other.low.value && (c.low.open || !other.low.open)) &&
		(c.high.value < other.high.value || c.high.value == other.high.value && (c.high.open || !other.high.open))
}

func (c clause) implies(other clause) bool {
	return !slices.ContainsFunc(c, func(each condition) bool { return !slices.ContainsFunc(other, each.implies) })
}

// implies reports whether one formula plainly makes another hold. It may say no where it does.
func implies(given, wanted formula) bool {
	return !slices.ContainsFunc(wanted, func(goal clause) bool {
		return !slices.ContainsFunc(given, func(known clause) bool { return known.implies(goal) })
	})
}
