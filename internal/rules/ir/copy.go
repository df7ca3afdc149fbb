package ir

import "cmp"

// A Copier copies code. Copies share their variables with the original.
type Copier struct {
	// Replace, if set, is asked for each expression before its operands. It
	// returns what stands for that in the copy, or nil to have it copied.
	Replace func(Expr) Expr
	// Renamed gives the copy other variables in place of some.
	Renamed map[*Variable]*Variable
}

func (cp Copier) variable(v *Variable) *Variable { return cmp.Or(cp.Renamed[v], v) }

// Expr returns a copy of x, which may be nil.
func (cp Copier) Expr(expression Expr) Expr {
	if cp.Replace != nil && expression != nil {
		if replacement := cp.Replace(expression); replacement != nil {
			return replacement
		}
	}
	switch x := expression.(type) {
	case *Variable:
		return cp.variable(x)
	case *Apply:
		return &Apply{x.Op, cp.list(x.Args)}
	case *Call:
		return &Call{x.Function, cp.list(x.Args), x.Result}
	case *Lambda:
		return &Lambda{x.Param, x.Result, cp.Body(x.Body)}
	case *Test:
		return &Test{cp.Expr(x.X), x.Value, x.Negated}
	case *Not:
		return &Not{cp.Expr(x.X)}
	case *Junction:
		return &Junction{x.Any, cp.list(x.Operands)}
	}
	return expression // no pass changes a leaf
}

func (cp Copier) list(list []Expr) []Expr {
	copies := make([]Expr, len(list))
	for i, x := range list {
		copies[i] = cp.Expr(x)
	}
	return copies
}

// Body returns a copy of statements.
func (cp Copier) Body(body []Stmt) []Stmt {
	copies := make([]Stmt, len(body))
	for i, statement := range body {
		switch s := statement.(type) {
		case *Declare:
			copies[i] = &Declare{cp.variable(s.Variable), cp.Expr(s.Value)}
		case *Assign:
			copies[i] = &Assign{cp.variable(s.Variable), cp.Expr(s.Value)}
		case *Do:
			copies[i] = &Do{cp.Expr(s.X)}
		case *If:
			copies[i] = &If{cp.Expr(s.Condition), cp.Body(s.Then), cp.Body(s.Else)}
		case *Loop:
			copies[i] = &Loop{cp.variable(s.Variable), cp.Expr(s.From), cp.Expr(s.To), cp.Expr(s.By), cp.Body(s.Body)}
		case *Return:
			copies[i] = &Return{cp.Expr(s.Value)}
		default:
			copies[i] = s
		}
	}
	return copies
}
