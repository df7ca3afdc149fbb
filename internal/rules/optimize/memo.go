package optimize

import (
	"slices"

	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// memoArguments is how many arguments the runtime's tables are keyed by.
const memoArguments = 2

// memoize makes a function remember its results, if it walks the model: by
// recursion, or by loops over what uses an instance.
func (o *optimizer) memoize(f *ir.Function) {
	facts := o.facts[f]
	walks := o.recursive[f] || f.Purpose != ir.Derivation && facts&(loops|navigates) == loops|navigates
	if !walks || f.Purpose == ir.Rule || f.Purpose == ir.Constant || f.Purpose != ir.Probe && facts&effects != 0 {
		return
	}
	keys := slices.DeleteFunc(slices.Clone(f.Params), func(param *ir.Variable) bool { return o.isAggregate(f, param) })
	switch {
	case len(keys) > memoArguments:
	case len(keys) == len(f.Params) && f.Purpose == ir.Probe:
		o.wrap(f, ir.OpMemoProbe, keys)
	case len(keys) == len(f.Params):
		o.wrap(f, ir.OpMemo, keys)
	case len(keys) == len(f.Params)-1 && f.Purpose == ir.Algorithm && o.recursive[f]:
		position := slices.IndexFunc(f.Params, func(param *ir.Variable) bool { return !slices.Contains(keys, param) })
		if tests, ok := visitedTests(f, position); ok {
			for _, test := range tests {
				test.Op = ir.OpVisited
			}
			o.wrap(f, ir.OpMemoVisit, keys, f.Params[position])
		}
	}
}

func (o *optimizer) wrap(f *ir.Function, op *ir.Op, keys []*ir.Variable, more ...ir.Expr) {
	args := []ir.Expr{o.newNumber(), ir.Unset(), ir.Unset()}
	for i, key := range keys {
		args[1+i] = key
	}
	f.Body = []ir.Stmt{&ir.Return{Value: op.Of(append(append(args, more...), &ir.Lambda{Body: f.Body})...)}}
}

// isAggregate reports whether f converts a parameter to a type of aggregates.
func (o *optimizer) isAggregate(f *ir.Function, param *ir.Variable) (found bool) {
	allStatements(f.Body, func(s ir.Stmt) {
		if assign, ok := s.(*ir.Assign); ok && assign.Variable == param {
			if args := ir.OpCoerce.Match(assign.Value); args != nil && args[0] == ir.Expr(param) {
				found = found || o.kindOf(args[1].(*ir.TypeRef).ID).IsAggregate()
			}
		}
	})
	return found
}

func (o *optimizer) kindOf(id impl.TypeID) impl.Kind {
	firstType := impl.FirstEntity + impl.TypeID(len(o.Entities))
	for id >= firstType {
		spec := o.Spec.Types[id-firstType]
		if spec.Base == 0 {
			return spec.Kind
		}
		id = spec.Base
	}
	if id >= impl.FirstEntity {
		return impl.KindEntity
	}
	return impl.Kind(id)
}

// visitedTests returns the IN tests of a parameter, if f does nothing else with
// it but to add to it, keep it in a variable, and pass it to itself in its place.
func visitedTests(f *ir.Function, position int) (tests []*ir.Apply, ok bool) {
	holders := []*ir.Variable{f.Params[position]}
	var extends func(ir.Expr) bool
	extends = func(x ir.Expr) bool {
		if args := ir.OpCoerce.Match(x); args != nil {
			return extends(args[0])
		}
		if args := ir.OpAdd.Match(x); args != nil {
			return extends(args[0]) && !readsAny(args[1], holders...)
		}
		v, isVariable := x.(*ir.Variable)
		return isVariable && slices.Contains(holders, v)
	}
	var assigned []ir.Expr
	for known := 0; known < len(holders); {
		known, assigned = len(holders), nil
		allStatements(f.Body, func(s ir.Stmt) {
			if _, isLoop := s.(*ir.Loop); isLoop || target(s) == nil {
				return
			}
			ir.Expressions(s, func(at *ir.Expr) {
				if extends(*at) {
					if assigned = append(assigned, *at); !slices.Contains(holders, target(s)) {
						holders = append(holders, target(s))
					}
				}
			})
		})
	}

	// Each accepted expression reads a holder once. Any further read is another use.
	accepted, reads := len(assigned), 0
	ir.InspectBody(f.Body, func(x ir.Expr) {
		switch x := x.(type) {
		case *ir.Variable:
			if slices.Contains(holders, x) {
				reads++
			}
		case *ir.Apply:
			if x.Op == ir.OpIn && extends(x.Args[1]) {
				accepted, tests = accepted+1, append(tests, x)
			}
		case *ir.Call:
			if x.Function == f && extends(x.Args[position]) {
				accepted++
			}
		}
	})
	return tests, accepted == reads
}
