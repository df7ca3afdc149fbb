package lower

import (
	"math"
	"slices"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/resolver"
)

// A site is the attribute or defined type that an expression stands in.
type site struct {
	path   []string
	schema *resolver.Schema
	entity *resolver.Entity // may be nil
}

var (
	simpleKinds = [...]impl.Kind{
		ast.Binary: impl.KindBinary, ast.Boolean: impl.KindBoolean, ast.Integer: impl.KindInteger,
		ast.Logical: impl.KindLogical, ast.Number: impl.KindNumber, ast.Real: impl.KindReal, ast.String: impl.KindString,
	}
	aggregateKinds = [...]impl.Kind{
		ast.Array: impl.KindArray, ast.Bag: impl.KindBag, ast.List: impl.KindList, ast.Set: impl.KindSet,
		ast.Aggregate: impl.KindAggregate,
	}
)

// An anonymousType is all that tells two types without a name apart.
type anonymousType struct {
	kind                  impl.Kind
	element               impl.TypeID
	low, high, width      bound
	unique, sparse, fixed bool
}

// A bound is a number, an expression, or neither.
type bound struct {
	known    bool
	value    int64
	computed ast.Expr
}

// typeID numbers a type. Without a site, it leaves computed bounds out: those
// of a variable are evaluated by its algorithm.
func (l *lowerer) typeID(t resolver.Type, at *site) impl.TypeID {
	var key anonymousType
	switch t := t.(type) {
	case resolver.NamedType:
		if id := l.TypeIDs[t]; id != 0 {
			return id
		}
		return impl.TypeGeneric
	case *resolver.Simple:
		key.kind = simpleKinds[t.Kind]
		if t.Kind != ast.Real { // a precision constrains nothing
			key.width, key.fixed = l.bound(t.Width, at), t.Fixed
		}
	case *resolver.Aggregate:
		key = anonymousType{
			kind: aggregateKinds[t.Kind], element: l.typeID(t.Element, at),
			low: l.bound(t.Low, at), high: l.bound(t.High, at), unique: t.Unique, sparse: t.Optional,
		}
	default:
		return impl.TypeGeneric
	}
	if key == (anonymousType{kind: key.kind}) {
		return impl.TypeID(key.kind)
	}
	if l.anonymous[key] == 0 {
		l.anonymous[key] = l.addAnonymous(key, at)
	}
	return l.anonymous[key]
}

func (l *lowerer) addAnonymous(key anonymousType, at *site) impl.TypeID {
	spec := &eval.TypeSpec{Kind: key.kind, Element: key.element, Unique: key.unique, Sparse: key.sparse, Fixed: key.fixed}
	fill := func(to *eval.Bound, from bound, name string) {
		to.Known, to.Value = from.known, from.value
		if from.computed != nil {
			l.Formulas[&to.Formula] = l.formula(ir.Bound, site{append(slices.Clip(at.path), name), at.schema, at.entity}, from.computed)
		}
	}
	fill(&spec.Low, key.low, "low")
	fill(&spec.High, key.high, "high")
	fill(&spec.Width, key.width, "width")
	l.Spec.Types, l.Types = append(l.Spec.Types, spec), append(l.Types, nil)
	return impl.FirstEntity + impl.TypeID(len(l.Entities)+len(l.Types)-1)
}

func (l *lowerer) bound(x ast.Expr, at *site) bound {
	if x == nil {
		return bound{}
	}
	if value, known := l.constantInteger(x); known {
		return bound{known: true, value: value}
	}
	if at == nil {
		return bound{}
	}
	return bound{computed: x}
}

// constantInteger evaluates a signed literal, or a constant that is one.
func (l *lowerer) constantInteger(x ast.Expr) (int64, bool) {
	sign := int64(1)
	const longestChain = 16 // constants may name each other in a circle
	for range longestChain {
		switch next := ast.Unparen(x).(type) {
		case *ast.IntegerLiteral:
			return sign * next.Value, next.Value != math.MinInt64
		case *ast.UnaryExpr:
			if next.Op == ast.Minus {
				sign = -sign
			}
			x = next.X
		case *ast.Ident:
			constant, ok := l.Model.ObjectOf(next).(*resolver.Constant)
			if !ok || l.faultIn(constant.Value) != nil {
				return 0, false
			}
			x = constant.Value
		default:
			return 0, false
		}
	}
	return 0, false
}

func (l *lowerer) fillDefinedType(spec *eval.TypeSpec, t *resolver.DefinedType) {
	*spec = eval.TypeSpec{Name: nameOf(&t.Declaration), Module: l.modules[t.Schema], Visible: l.visibility(t)}
	switch underlying := t.Underlying.(type) {
	case *resolver.Select:
		spec.Kind = impl.KindSelect
		for _, member := range underlying.Members() {
			if id := l.TypeIDs[member.Type]; id != 0 {
				spec.Members = append(spec.Members, id)
			}
		}
	case *resolver.Enumeration:
		spec.Kind = impl.KindEnumeration
		for _, item := range underlying.Items() {
			spec.Items = append(spec.Items, item.Key)
		}
	default:
		spec.Base = l.typeID(underlying, &site{pathOf(&t.Declaration), t.Schema, nil})
	}
	spec.Where = l.where(t, t.Where)
}

// changesValues reports whether a value is any different for being assigned to
// a variable of type t: an aggregate takes a kind, and a simple value a name.
func changesValues(t resolver.Type) bool {
	switch base := resolver.Base(t).(type) {
	case *resolver.Aggregate:
		return base.Kind != ast.Aggregate
	case *resolver.Simple:
		return resolver.Type(base) != t
	case *resolver.Enumeration:
		return true
	}
	return false
}

// nesting returns how many aggregates lie in one another in a value of type t,
// and whether the declarations tell for certain.
func nesting(t resolver.Type) (depth int, certain bool) {
	const deepest = 16 // a defined type may contain itself
	for ; t != nil && depth < deepest; depth++ {
		switch base := resolver.Base(t).(type) {
		case *resolver.Aggregate:
			t = base.Element
		case *resolver.Generic:
			return depth, base.Entity
		default:
			return depth, true
		}
	}
	return depth, false
}
