package lower

import (
	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// where lowers the WHERE clause of an entity, a defined type or a global rule.
// Each label of a global rule runs the rule's statements for itself, so that it
// can be waived, or fail, alone.
func (l *lowerer) where(owner resolver.Object, rules []*resolver.DomainRule) []eval.RuleSpec {
	if len(rules) == 0 {
		return nil
	}
	d := owner.Declared()
	specs := make([]eval.RuleSpec, len(rules))
	for i, rule := range rules {
		specs[i] = eval.RuleSpec{Label: rule.Label, Text: rule.Expr.Location().Source(), Forbids: l.forbids(rule.Expr)}
		f := &ir.Function{
			Purpose: ir.Rule, Path: pathOf(d, rule.Label), Schema: d.Schema, Doc: rule.Doc, Source: rule.Decl.Source(),
			Params: []*ir.Variable{{Name: "self"}}, Result: ir.ClassBool,
		}
		global, _ := owner.(*resolver.Algorithm)
		if global != nil && len(global.Locals)+len(global.Body) > 0 {
			f.Source = global.Decl.Location().Source()
		}
		l.Predicates[&specs[i].Holds] = l.newFunction(f, func(b *builder) {
			b.self = f.Params[0]
			b.entity, _ = owner.(*resolver.Entity)
			b.finish = func(ast.Expr) ir.Expr { return ir.Negate(ir.Is(b.expr(rule.Expr), impl.False)) }
			if global != nil {
				if b.failsOnEntry(global) {
					return
				}
				b.declareLocals(global)
				b.statements(global.Body)
			}
			b.end()
		})
		specs[i].Details = l.details(owner, rule)
	}
	return specs
}

// forbids reports whether x is SIZEOF(QUERY(...)) = 0, with the sides in either order.
func (l *lowerer) forbids(x ast.Expr) bool {
	isEmptiness := func(count, zero ast.Expr) bool {
		call, isCall := ast.Unparen(count).(*ast.CallExpr)
		literal, isLiteral := ast.Unparen(zero).(*ast.IntegerLiteral)
		return isCall && isLiteral && literal.Value == 0 && l.countedQuery(call) != nil
	}
	equation, ok := ast.Unparen(x).(*ast.BinaryExpr)
	return ok && equation.Op == ast.Equal && (isEmptiness(equation.X, equation.Y) || isEmptiness(equation.Y, equation.X))
}

// formula lowers the expression of a derived attribute or of a bound.
func (l *lowerer) formula(purpose ir.Purpose, at site, x ast.Expr) *ir.Function {
	f := &ir.Function{
		Purpose: purpose, Path: at.path, Schema: at.schema, Source: x.Location().Source(),
		Params: []*ir.Variable{{Name: "self"}},
	}
	return l.newFunction(f, func(b *builder) {
		b.self, b.entity = f.Params[0], at.entity
		f.Body = []ir.Stmt{&ir.Return{Value: b.value(x)}}
	})
}
