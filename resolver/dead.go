package resolver

import (
	"slices"

	"github.com/expressc/expressc/ast"
)

// A long form keeps the functions of the schemas that it was made from, with
// their branches on the entities that it left out. This file finds such code,
// and claims only what holds for every population.

// deadCode knows the parts of a model's declarations that can never affect a result.
type deadCode struct {
	model *Model
	// parts holds the outermost dead nodes of the declarations that have been walked.
	parts map[ast.Node]bool
	// values holds all that is ever assigned to a local variable. A nil stands for anything.
	values map[*Variable][]ast.Expr
	truths map[ast.Expr]truths
}

func newDeadCode(model *Model) *deadCode {
	return &deadCode{model, map[ast.Node]bool{}, map[*Variable][]ast.Expr{}, map[ast.Expr]truths{}}
}

// walk is [ast.Inspect] over a declaration. It knows each node to be dead, or not, before it visits it.
func (d *deadCode) walk(unit Object, visit func(ast.Node) bool) {
	d.noteValues(unit)
	ast.Inspect(syntaxOf(unit), func(node ast.Node) bool {
		d.markChildren(node)
		return visit(node)
	})
}

func (d *deadCode) markChildren(node ast.Node) {
	switch n := node.(type) {
	case *ast.FunctionDecl:
		d.markBlock(n.Body, false)
	case *ast.ProcedureDecl:
		d.markBlock(n.Body, false)
	case *ast.CompoundStmt:
		d.markBlock(n.Body, false)
	case *ast.AliasStmt:
		d.markBlock(n.Body, false)
	case *ast.IfStmt:
		d.markBlock(n.Then, d.neverTrue(n.Condition))
		d.markBlock(n.Else, d.truth(n.Condition) == alwaysTrue)
	case *ast.RepeatStmt:
		d.markBlock(n.Body, d.neverTurns(n))
	case *ast.CaseStmt:
		for _, action := range n.Actions {
			mayMatch := func(label ast.Expr) bool { return !d.neverTrue(label) }
			if d.truth(n.Selector) == alwaysTrue && !slices.ContainsFunc(action.Labels, mayMatch) {
				d.parts[action.Body] = true
			}
		}
	case *ast.QueryExpr:
		if d.isEmpty(n.Aggregate) {
			d.parts[n.Condition] = true
		}
	case *ast.BinaryExpr:
		if decisive, ok := decisiveOperand[n.Op]; ok && d.truth(n.X) == decisive {
			d.parts[n.Y] = true
		} else if ok && d.truth(n.Y) == decisive {
			d.parts[n.X] = true
		}
	}
}

var decisiveOperand = map[ast.Operator]truths{ast.And: alwaysFalse, ast.Or: alwaysTrue}

func (d *deadCode) markBlock(block []ast.Stmt, dead bool) {
	for _, statement := range block {
		if dead {
			d.parts[statement] = true
		}
		dead = dead || d.leaves(statement)
	}
}

// leaves reports whether the statement after s is never run.
func (d *deadCode) leaves(statement ast.Stmt) bool {
	switch s := statement.(type) {
	case *ast.ReturnStmt, *ast.EscapeStmt, *ast.SkipStmt:
		return true
	case *ast.CompoundStmt:
		return slices.ContainsFunc(s.Body, d.leaves)
	case *ast.IfStmt:
		return (d.neverTrue(s.Condition) || slices.ContainsFunc(s.Then, d.leaves)) &&
			(d.truth(s.Condition) == alwaysTrue || slices.ContainsFunc(s.Else, d.leaves))
	}
	return false
}

func (d *deadCode) neverTurns(s *ast.RepeatStmt) bool {
	if control := s.Increment; control != nil && control.By == nil {
		from, fromKnown := d.integer(control.From)
		if to, toKnown := d.integer(control.To); fromKnown && toKnown && from > to {
			return true
		}
	}
	return s.While != nil && d.neverTrue(s.While)
}

// uncalled returns the functions and procedures that only dead code calls. One
// that nothing calls is not among them: it is there for other schemas to use.
func (d *deadCode) uncalled(units []Object) map[Object]bool {
	live, all := map[Object][]Object{}, map[Object][]Object{}
	var fromDeadCode []Object
	for _, unit := range units {
		var deadUntil int32
		d.walk(unit, func(node ast.Node) bool {
			if d.parts[node] {
				deadUntil = max(deadUntil, node.Location().End)
			}
			if name, ok := node.(*ast.Ident); ok {
				if callee, ok := d.model.ObjectOf(name).(*Algorithm); ok && callee.Parent == nil {
					if all[unit] = append(all[unit], callee); name.Start < deadUntil {
						fromDeadCode = append(fromDeadCode, callee)
					} else {
						live[unit] = append(live[unit], callee)
					}
				}
			}
			return true
		})
	}
	suspects := closure(fromDeadCode, all)
	for called := range closure(slices.DeleteFunc(slices.Clone(units), func(unit Object) bool { return suspects[unit] }), live) {
		delete(suspects, called)
	}
	return suspects
}

func closure(pending []Object, edges map[Object][]Object) map[Object]bool {
	found := map[Object]bool{}
	for ; len(pending) > 0; pending = pending[1:] {
		if !found[pending[0]] {
			found[pending[0]], pending = true, append(pending, edges[pending[0]]...)
		}
	}
	return found
}
