package lower

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// receive fits an argument to its parameter. The value keeps its own types
// (15.25, note 2), so all that it can take from the parameter is the kind and
// the indexes of an aggregate.
func (b *builder) receive(param *resolver.Variable) {
	bound := b.bindings[param]
	bound.declared = b.declaredType(param.Type)
	passed := declaredType{written: b.withoutNames(param.Type, 0), bounds: bound.declared.bounds}
	if !changesValues(passed.written) {
		return
	}
	passed.id = b.typeID(passed.written, nil)
	convert := func() { b.store(param, b.coerceValue(b.load(param), passed)) }
	if !isBag(param.Type) {
		bound.holds = passed.id
		convert()
		return
	}
	isSet := ir.OpIs.Of(b.load(param), &ir.TypeRef{ID: impl.TypeSet})
	b.add(&ir.If{Condition: ir.Negate(isSet), Then: b.nested(convert)})
}

func isBag(t resolver.Type) bool {
	aggregate, ok := resolver.Base(t).(*resolver.Aggregate)
	return ok && aggregate.Kind == ast.Bag
}

// withoutNames returns t with each defined type replaced by what it stands for.
// It returns GENERIC for an enumeration, which is nothing but its name.
func (b *builder) withoutNames(t resolver.Type, depth int) resolver.Type {
	const deepest = 16 // a defined type may contain itself
	switch base := resolver.Base(t).(type) {
	case *resolver.Simple:
		return base
	case *resolver.Enumeration:
		return &resolver.Generic{}
	case *resolver.Aggregate:
		// Only a defined type itself knows its computed bounds.
		if depth < deepest && (resolver.Type(base) == t || !b.hasComputedBounds(base)) {
			plain := *base
			plain.Element = b.withoutNames(base.Element, depth+1)
			return &plain
		}
	}
	return t
}

// asDeclared is the value of an operand of +. A set in a BAG parameter stays a
// set, but what is added to it there may repeat.
func (b *builder) asDeclared(x ast.Expr) ir.Expr {
	if name, ok := ast.Unparen(x).(*ast.Ident); ok {
		if v := b.variable(name); v != nil && isBag(v.Type) && b.bindings[v] != nil && b.bindings[v].holds == 0 {
			return b.coerceValue(b.value(x), b.bindings[v].declared)
		}
	}
	return b.value(x)
}

// A VAR parameter is a reference. Copying the argument in and back is the same,
// and faster, unless the procedure can reach one variable in two ways. Only such
// a procedure takes cells.

// A varCall is a call of a procedure, with the argument of each VAR parameter.
type varCall struct {
	procedure *resolver.Algorithm
	targets   []ast.Expr
}

func (l *lowerer) varCallOf(s *ast.ProcedureCallStmt) (call varCall) {
	call.procedure, _ = l.Model.ObjectOf(s.Name).(*resolver.Algorithm)
	if l.routines[call.procedure] == nil || l.faultIn(s) != nil {
		return varCall{}
	}
	for i, param := range call.procedure.Params {
		if param.Var {
			call.targets = append(call.targets, s.Args[i])
		}
	}
	return call
}

// findReferences works out which procedures take cells, and so which variables are cells.
func (l *lowerer) findReferences(algorithms []*resolver.Algorithm) {
	var calls []varCall
	for _, algorithm := range algorithms {
		ast.Inspect(algorithm.Decl, func(node ast.Node) bool {
			switch s := node.(type) {
			case ast.Expr:
				return false
			case *ast.AliasStmt:
				l.aliases[l.variable(s.Name)] = s.Target
			case *ast.ProcedureCallStmt:
				if call := l.varCallOf(s); call.targets != nil {
					calls = append(calls, call)
				}
			}
			return true
		})
	}
	for changed := true; changed; {
		changed = false
		for _, call := range calls {
			if !l.takesCells[call.procedure] && l.mayOverlap(call) {
				l.takesCells[call.procedure], changed = true, true
			}
		}
	}
	for _, call := range calls {
		if !l.takesCells[call.procedure] {
			continue
		}
		for _, param := range call.procedure.Params {
			l.cells[param] = l.cells[param] || param.Var
		}
		for _, target := range call.targets {
			if root, path := l.referenceOf(target); root != nil && len(path) == 0 {
				l.cells[root] = true
			}
		}
	}
}

func (l *lowerer) mayOverlap(call varCall) bool {
	seen := slices.Clone(l.routines[call.procedure].captured)
	isShared := func(v *resolver.Variable) bool { return v != nil && v.Var && l.takesCells[v.Parent] }
	for _, target := range call.targets {
		root, _ := l.referenceOf(target)
		if slices.Contains(seen, root) || isShared(root) && (slices.ContainsFunc(seen, isShared) || root.Parent.Parent != nil) {
			return true
		}
		seen = append(seen, root)
	}
	return false
}

// referenceOf returns the variable that a target is part of, and the qualifiers from there outward.
func (l *lowerer) referenceOf(x ast.Expr) (root *resolver.Variable, path []ast.Expr) {
	for x != nil {
		x = ast.Unparen(x)
		if name, ok := x.(*ast.Ident); ok {
			root = l.variable(name)
			x = l.aliases[root]
		} else {
			path, x = append(path, x), qualified(x)
		}
	}
	slices.Reverse(path)
	return root, path
}

func (b *builder) callProcedure(s *ast.ProcedureCallStmt) {
	call := b.varCallOf(s)
	if call.procedure == nil {
		b.add(&ir.Do{X: fail("it calls %s, which the root schemas do not reach", s.Name.Name)})
		return
	}
	for _, target := range call.targets {
		b.pinIndexes(target)
	}
	args := b.values(s.Args)
	if !b.takesCells[call.procedure] {
		results := b.temporary("results", b.call(call.procedure, args))
		for i, target := range call.targets {
			b.assign(target, ir.OpIndex.Of(results, ir.Int(int64(i+1))), false)
		}
		return
	}
	var cells []*ir.Variable
	for i, param := range call.procedure.Params {
		if param.Var {
			cells = append(cells, b.cellFor(call.targets[len(cells)], call.targets[:len(cells)], cells))
			args[i] = cells[len(cells)-1]
		}
	}
	b.add(&ir.Do{X: b.call(call.procedure, args)})
	// The whole of a variable has changed already, and now takes its own type again.
	for i, target := range call.targets {
		b.assign(target, ir.OpLoad.Of(cells[i]), false)
	}
}

// cellFor returns a variable's own cell. A part of a variable gets a new one,
// or that of an earlier argument which turns out to be the same part.
func (b *builder) cellFor(target ast.Expr, earlier []ast.Expr, cells []*ir.Variable) *ir.Variable {
	root, path := b.referenceOf(target)
	if len(path) == 0 && b.bindings[root] != nil {
		return b.bindings[root].variable
	}
	cell := b.temporary("part", ir.OpCell.Of(b.value(target)))
	for i, other := range earlier {
		if otherRoot, otherPath := b.referenceOf(other); otherRoot == root {
			if same := b.samePath(path, otherPath); same != nil {
				b.add(&ir.If{Condition: same, Then: []ir.Stmt{&ir.Assign{Variable: cell, Value: cells[i]}}})
			}
		}
	}
	return cell
}

// samePath returns the condition under which two lists of qualifiers lead to one place, or nil if they never do.
func (b *builder) samePath(path, other []ast.Expr) ir.Expr {
	isGroup := func(x ast.Expr) bool {
		_, group := x.(*ast.GroupQualifier)
		return group
	}
	path, other = slices.DeleteFunc(slices.Clone(path), isGroup), slices.DeleteFunc(other, isGroup)
	if len(path) != len(other) || len(path) == 0 {
		return nil
	}
	conditions := []ir.Expr{&ir.Flag{Value: true}}
	for i := range path {
		switch x := path[i].(type) {
		case *ast.AttributeQualifier:
			if y, ok := other[i].(*ast.AttributeQualifier); !ok || x.Name.Key != y.Name.Key {
				return nil
			}
		case *ast.IndexQualifier:
			y, ok := other[i].(*ast.IndexQualifier)
			if !ok || x.High != nil || y.High != nil {
				return nil
			}
			conditions = append(conditions, ir.Is(ir.OpEqual.Of(b.value(x.Index), b.value(y.Index)), impl.True))
		}
	}
	return ir.Join(false, conditions...)
}
