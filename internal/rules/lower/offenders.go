package lower

import (
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// A global rule is only TRUE or FALSE. Which instances are to blame follows from
// its shape: what it counts and wants few of, or what it visits one by one.

// A search lowers to an aggregate of instances, which is empty or ? if none is to blame.
type search func(*builder) ir.Expr

// addOffenders adds the code that lists the offenders of a global rule, if its shape names any.
func (l *lowerer) addOffenders(details *eval.RuleDetails, owner resolver.Object, rule *resolver.DomainRule) bool {
	global, ok := owner.(*resolver.Algorithm)
	if !ok || l.forbids(rule.Expr) {
		return false
	}
	var f *ir.Function
	if searches := l.searches(rule.Expr); len(searches) > 0 {
		f = l.beside(owner, rule, "offenders", nil, func(b *builder) ir.Expr {
			lists := make([]ir.Expr, len(searches))
			for i, each := range searches {
				lists[i] = each(b)
			}
			return ir.OpList.Of(lists...)
		})
	} else if f = l.searchLoop(global, rule); f == nil {
		return false
	}
	l.Formulas[&details.Offenders] = f
	return true
}

// searches returns what finds the instances that make x FALSE.
func (l *lowerer) searches(x ast.Expr) []search {
	var found []search
	switch inner := ast.Unparen(x).(type) {
	case *ast.CallExpr:
		found = l.searchCall(inner)
	case *ast.UnaryExpr:
		if comparison, ok := ast.Unparen(inner.X).(*ast.BinaryExpr); ok && inner.Op == ast.Not {
			if op, negatable := opposites[comparison.Op]; negatable {
				found = l.searchComparison(op, comparison.X, comparison.Y)
			}
		}
	case *ast.BinaryExpr:
		switch inner.Op {
		case ast.And:
			return append(l.searches(inner.X), l.searches(inner.Y)...)
		case ast.Or:
			// In NOT (SIZEOF(QUERY(...)) > 0) OR y, the first operand only says when y applies.
			if found = l.searches(inner.Y); found == nil {
				found = l.searches(inner.X)
			}
		default:
			found = l.searchComparison(inner.Op, inner.X, inner.Y)
		}
	}
	for i, each := range found {
		found[i] = func(b *builder) ir.Expr { return b.when(ir.Is(b.expr(x), impl.False), each) }
	}
	return found
}

// when returns what a search finds if the condition holds, and otherwise ?.
func (b *builder) when(condition ir.Expr, find search) ir.Expr {
	found := b.temporary("found", nil)
	b.add(&ir.If{Condition: condition, Then: b.nested(func() { b.add(&ir.Assign{Variable: found, Value: find(b)}) })})
	return found
}

var (
	opposites = map[ast.Operator]ast.Operator{
		ast.Greater: ast.LessEqual, ast.GreaterEqual: ast.Less, ast.Less: ast.GreaterEqual, ast.LessEqual: ast.Greater, ast.NotEqual: ast.Equal,
	}
	mirrors = map[ast.Operator]ast.Operator{ast.Greater: ast.Less, ast.GreaterEqual: ast.LessEqual, ast.Equal: ast.Equal}
)

// searchComparison blames all of what a rule wants fewer of, or what it wants
// to be selected and is not.
func (l *lowerer) searchComparison(op ast.Operator, x, y ast.Expr) []search {
	if mirror, turns := mirrors[op]; turns && (op != ast.Equal || l.counted(x) == nil && l.subsetOf(x) == nil) {
		op, x, y = mirror, y, x
	}
	if op != ast.Equal && op != ast.Less && op != ast.LessEqual {
		return nil
	}
	left, right := l.counted(x), l.counted(y)
	switch {
	case op == ast.Equal && len(left) == 1 && len(right) == 1:
		return l.searchRest(left[0], right[0])
	case op == ast.Equal && left == nil:
		return l.searchRest(x, y)
	case right != nil:
		return nil
	}
	var found []search
	for _, aggregate := range left {
		found = append(found, func(b *builder) ir.Expr {
			// An equation also fails for too few, and then those that are there are not to blame.
			return b.when(ir.Is(ir.OpAtLeast.Of(b.value(x), b.value(y)), impl.True), func(b *builder) ir.Expr { return b.value(aggregate) })
		})
	}
	return found
}

// counted returns the aggregates whose sizes x adds up, or nil if it does something else.
func (l *lowerer) counted(x ast.Expr) []ast.Expr {
	switch x := ast.Unparen(x).(type) {
	case *ast.CallExpr:
		if l.isBuiltIn(x, "sizeof") {
			return x.Args
		}
	case *ast.BinaryExpr:
		if left, right := l.counted(x.X), l.counted(x.Y); x.Op == ast.Plus && left != nil && right != nil {
			return slices.Concat(left, right)
		}
	}
	return nil
}

func (l *lowerer) isBuiltIn(call *ast.CallExpr, keys ...string) bool {
	_, builtIn := l.Model.ObjectOf(call.Name).(*resolver.Builtin)
	return builtIn && slices.Contains(keys, call.Name.Key)
}

// subsetOf returns the names of what x is a query or an intersection of.
func (l *lowerer) subsetOf(x ast.Expr) []resolver.Object {
	switch x := ast.Unparen(x).(type) {
	case *ast.QueryExpr:
		return []resolver.Object{l.named(x.Aggregate)}
	case *ast.BinaryExpr:
		if x.Op == ast.Times {
			return []resolver.Object{l.named(x.X), l.named(x.Y)}
		}
	}
	return nil
}

// named returns what x stands for if it is only a name, or else nil.
func (l *lowerer) named(x ast.Expr) resolver.Object {
	if name, ok := ast.Unparen(x).(*ast.Ident); ok {
		return l.Model.ObjectOf(name)
	}
	return nil
}

// searchRest blames what is left out, where a part of an aggregate must be all of it.
func (l *lowerer) searchRest(x, y ast.Expr) []search {
	for _, pair := range [][2]ast.Expr{{x, y}, {y, x}} {
		if part, whole := pair[0], pair[1]; l.named(whole) != nil && slices.Contains(l.subsetOf(part), l.named(whole)) {
			return []search{func(b *builder) ir.Expr {
				kept, element := b.temporary("kept", b.value(part)), &ir.Variable{Name: "element"}
				return ir.OpQuery.Of(b.value(whole), ir.Yielding(element, ir.Is(ir.OpIn.Of(element, kept), impl.False)))
			}}
		}
	}
	return nil
}

// searchCall tries a function that visits the elements of an argument on each alone.
func (l *lowerer) searchCall(call *ast.CallExpr) []search {
	function, ok := l.Model.ObjectOf(call.Name).(*resolver.Algorithm)
	if !ok {
		return nil
	}
	at := slices.IndexFunc(function.Params, func(param *resolver.Variable) bool { return l.visits(function, param).uses != nil })
	if at < 0 {
		return nil
	}
	return []search{func(b *builder) ir.Expr {
		return b.failingAlone(b.value(call.Args[at]), l.visits(function, function.Params[at]).againstFirst, func(list ir.Expr) ir.Expr {
			args := b.values(call.Args)
			args[at] = list
			return b.call(function, args)
		})
	}}
}

// searchLoop tries a rule that visits a population on each instance alone. It
// returns nil if the rule visits none.
func (l *lowerer) searchLoop(global *resolver.Algorithm, rule *resolver.DomainRule) *ir.Function {
	for _, entity := range global.For {
		visit := l.visits(global, entity)
		if visit.uses == nil {
			continue
		}
		among := l.beside(global, rule, "among", func(b *builder) {
			for _, use := range visit.uses {
				b.pinned[use] = b.self
			}
		}, func(b *builder) ir.Expr { return b.value(rule.Expr) })
		f := &ir.Function{
			Purpose: ir.Derivation, Path: pathOf(global.Declared(), rule.Label, "offenders"), Schema: global.Schema, Source: among.Source,
			Params: []*ir.Variable{{Name: "self"}},
		}
		return l.newFunction(f, func(b *builder) {
			population := ir.OpPopulation.Of(&ir.TypeRef{ID: l.TypeIDs[entity]})
			found := b.failingAlone(population, visit.againstFirst, func(list ir.Expr) ir.Expr { return &ir.Call{Function: among, Args: []ir.Expr{list}} })
			b.add(&ir.Return{Value: found})
			f.Body = b.block
		})
	}
	return nil
}

// failingAlone returns the elements that make test FALSE when each is the only
// one, or the only one beside the first. If test is FALSE without any, none is to blame.
func (b *builder) failingAlone(aggregate ir.Expr, besideFirst bool, test func(list ir.Expr) ir.Expr) ir.Expr {
	fails := func(elements ...ir.Expr) ir.Expr { return ir.Is(test(ir.OpList.Of(elements...)), impl.False) }
	element := &ir.Variable{Name: "element"}
	if !besideFirst {
		return b.when(ir.Negate(fails()), func(*builder) ir.Expr { return ir.OpQuery.Of(aggregate, ir.Yielding(element, fails(element))) })
	}
	all := b.temporary("all", aggregate)
	first := b.temporary("first", ir.OpIndex.Of(all, ir.Int(1)))
	return b.when(ir.Negate(fails(first)), func(*builder) ir.Expr {
		other := &ir.Variable{Name: "other"}
		others := ir.OpQuery.Of(all, ir.Yielding(other, ir.Is(ir.OpSame.Of(other, first), impl.False)))
		return ir.OpQuery.Of(others, ir.Yielding(element, fails(first, element)))
	})
}

// A visit is how an algorithm goes through an aggregate.
type visit struct {
	uses         []ast.Expr
	againstFirst bool // it also reads the first element
}

// visits finds the uses of an aggregate in an algorithm that only asks for its
// size, its first element, and the element of one loop's variable. Otherwise it
// finds none, since one element could then be judged by any other.
func (l *lowerer) visits(algorithm *resolver.Algorithm, aggregate resolver.Object) visit {
	var found visit
	var counter resolver.Object
	mentions := 0
	for x := range ast.All[ast.Expr](algorithm.Decl) {
		switch x := x.(type) {
		case *ast.Ident:
			if l.Model.ObjectOf(x) == aggregate {
				mentions++
			}
		case *ast.CallExpr:
			if l.isBuiltIn(x, "sizeof", "hiindex", "loindex", "exists") && l.named(x.Args[0]) == aggregate {
				found.uses = append(found.uses, x.Args[0])
			}
		case *ast.IndexQualifier:
			literal, isLiteral := x.Index.(*ast.IntegerLiteral)
			switch index := l.named(x.Index); {
			case l.named(x.X) != aggregate:
			case isLiteral && literal.Value == 1:
				found.uses, found.againstFirst = append(found.uses, x.X), true
			case index != nil && (counter == nil || counter == index):
				found.uses, counter = append(found.uses, x.X), index
			}
		}
	}
	if counter == nil || len(found.uses) != mentions {
		return visit{}
	}
	return found
}
