package printer

import "github.com/expressc/expressc/ast"

func (p *printer) block(statements []ast.Stmt) {
	p.indented(func() {
		for _, statement := range statements {
			p.statement(statement)
		}
	})
}

func (p *printer) statement(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.AliasStmt:
		p.clause("ALIAS", s.Name)
		p.control("FOR", s.Target)
		p.endLine()
		p.block(s.Body)
		p.endLine("END_ALIAS")
	case *ast.AssignmentStmt:
		p.expr(s.Target)
		p.assigned(s.Value)
		p.endLine()
	case *ast.CaseStmt:
		p.caseStatement(s)
	case *ast.CompoundStmt:
		p.token("BEGIN")
		p.block(s.Body)
		p.endLine("END")
	case *ast.EscapeStmt:
		p.endLine("ESCAPE")
	case *ast.IfStmt:
		p.control("IF", s.Condition)
		p.spaced("THEN")
		p.block(s.Then)
		if len(s.Else) > 0 {
			p.token("ELSE")
			p.block(s.Else)
		}
		p.endLine("END_IF")
	case *ast.NullStmt:
		p.token(";")
		p.line()
	case *ast.ProcedureCallStmt:
		p.name(s.Name)
		if len(s.Args) > 0 || p.source.before("(") {
			parenthesized(p, s.Args, p.expr)
		}
		p.endLine()
	case *ast.RepeatStmt:
		p.repeatStatement(s)
	case *ast.ReturnStmt:
		p.spaced("RETURN")
		if s.Value != nil {
			p.expr(&ast.ParenExpr{X: s.Value})
		}
		p.endLine()
	case *ast.SkipStmt:
		p.endLine("SKIP")
	}
}

// control writes a keyword and an expression, if there is an expression.
func (p *printer) control(keyword string, x ast.Expr) {
	if x != nil {
		p.spaced(keyword)
		p.expr(x)
	}
}

func (p *printer) caseStatement(s *ast.CaseStmt) {
	p.control("CASE", s.Selector)
	p.spaced("OF")
	p.indented(func() {
		for _, action := range s.Actions {
			p.group(filled, func() { list(p, ",", action.Labels, p.expr) })
			p.caseAction(action.Body)
		}
		if s.Otherwise != nil {
			p.token("OTHERWISE")
			p.caseAction(s.Otherwise)
		}
	})
	p.endLine("END_CASE")
}

func (p *printer) caseAction(body ast.Stmt) {
	p.spaced(":")
	switch body.(type) {
	case *ast.AliasStmt, *ast.CaseStmt, *ast.CompoundStmt, *ast.IfStmt, *ast.RepeatStmt:
		p.block([]ast.Stmt{body})
	default:
		p.statement(body)
	}
}

func (p *printer) repeatStatement(s *ast.RepeatStmt) {
	p.spaced("REPEAT")
	if increment := s.Increment; increment != nil {
		p.name(increment.Variable)
		p.control(":=", increment.From)
		p.control("TO", increment.To)
		p.control("BY", increment.By)
	}
	p.control("WHILE", s.While)
	p.control("UNTIL", s.Until)
	p.endLine()
	p.block(s.Body)
	p.endLine("END_REPEAT")
}
