package ir

import "slices"

// Code is a tree: no expression that has operands stands in two places. So a pass
// may change it in place, through the addresses that these walks give.

// Operands calls visit for each expression directly below x. For a Lambda, those
// are the expressions of its statements.
func Operands(x Expr, visit func(*Expr)) {
	var list []Expr
	switch x := x.(type) {
	case *Apply:
		list = x.Args
	case *Call:
		list = x.Args
	case *Junction:
		list = x.Operands
	case *Test:
		visit(&x.X)
	case *Not:
		visit(&x.X)
	case *Lambda:
		Statements(x.Body, func(s Stmt) { Expressions(s, visit) })
	}
	for i := range list {
		visit(&list[i])
	}
}

// Expressions calls visit for the expressions of s, but not for those of the statements in it.
func Expressions(s Stmt, visit func(*Expr)) {
	switch s := s.(type) {
	case *Declare:
		if s.Value != nil {
			visit(&s.Value)
		}
	case *Assign:
		visit(&s.Value)
	case *Do:
		visit(&s.X)
	case *If:
		visit(&s.Condition)
	case *Return:
		visit(&s.Value)
	case *Loop:
		if s.Variable != nil {
			visit(&s.From)
			visit(&s.To)
			visit(&s.By)
		}
	}
}

// Statements calls visit for each statement, and then for those in it, but not for those of a Lambda.
func Statements(body []Stmt, visit func(Stmt)) {
	for _, s := range body {
		visit(s)
		switch s := s.(type) {
		case *If:
			Statements(s.Then, visit)
			Statements(s.Else, visit)
		case *Loop:
			Statements(s.Body, visit)
		}
	}
}

// Inspect calls visit for x and for everything below it.
func Inspect(x Expr, visit func(Expr)) {
	var each func(*Expr)
	each = func(at *Expr) {
		visit(*at)
		Operands(*at, each)
	}
	each(&x)
}

// InspectBody calls visit for every expression of body, at any depth.
func InspectBody(body []Stmt, visit func(Expr)) {
	Statements(body, func(s Stmt) { Expressions(s, func(at *Expr) { Inspect(*at, visit) }) })
}

// Rewrite replaces every expression of body with what change makes of it, operands first.
func Rewrite(body []Stmt, change func(Expr) Expr) {
	var each func(*Expr)
	each = func(at *Expr) {
		Operands(*at, each)
		*at = change(*at)
	}
	Statements(body, func(s Stmt) { Expressions(s, each) })
}

// Terminates reports whether nothing after body would run. Go refuses a function
// that can reach its end, and go vet a statement that cannot be reached.
func Terminates(body []Stmt) bool {
	if len(body) == 0 {
		return false
	}
	switch last := body[len(body)-1].(type) {
	case *Return, *Break, *Continue:
		return true
	case *If:
		return Terminates(last.Then) && Terminates(last.Else)
	case *Loop:
		return last.Variable == nil && !slices.ContainsFunc(last.Body, breaks)
	}
	return false
}

func breaks(s Stmt) bool {
	if branch, ok := s.(*If); ok {
		return slices.ContainsFunc(branch.Then, breaks) || slices.ContainsFunc(branch.Else, breaks)
	}
	_, ok := s.(*Break)
	return ok
}

// Cycles groups the functions that call each other, callees before their
// callers. A function that is in no cycle has a group of its own.
func Cycles(functions []*Function, callees func(*Function) []*Function) [][]*Function {
	// Tarjan's algorithm. A finished function's number is past all others.
	var groups [][]*Function
	var open []*Function
	number := make(map[*Function]int, len(functions))
	var visit func(*Function) int
	visit = func(f *Function) int {
		if known := number[f]; known != 0 {
			return known
		}
		start := len(open)
		open = append(open, f)
		number[f] = len(open)
		lowest := len(open)
		for _, callee := range callees(f) {
			lowest = min(lowest, visit(callee))
		}
		if lowest == start+1 {
			groups = append(groups, slices.Clone(open[start:]))
			for _, member := range open[start:] {
				number[member] = len(functions) + 1
			}
			open = open[:start]
		}
		return lowest
	}
	for _, f := range functions {
		visit(f)
	}
	return groups
}
