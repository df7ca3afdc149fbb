package printer

import "github.com/expressc/expressc/ast"

func (p *printer) schema(schema *ast.SchemaDecl) {
	if !p.empty() {
		p.separate(blankLine)
	} else {
		p.line()
	}
	p.head(schema.Doc, "SCHEMA", schema.Name)
	if schema.Version != nil {
		p.separate(space)
		p.expr(schema.Version)
	}
	p.endLine()
	p.separate(blankLine)
	if p.source == nil {
		for _, remark := range schema.Remarks {
			p.tailRemark(remark.Text)
		}
		p.separate(blankLine)
	}
	for _, spec := range schema.Interfaces {
		p.interfaceSpec(spec)
	}
	p.separate(blankLine)
	p.constants(schema.Constants)
	for _, decl := range schema.Decls {
		p.separate(blankLine)
		p.declaration(decl)
	}
	p.separate(blankLine)
	p.endLine("END_SCHEMA")
}

func (p *printer) head(doc, keyword string, name *ast.Ident) {
	p.doc(doc)
	p.spaced(keyword)
	p.name(name)
}

// clause writes a keyword and a name, if there is a name.
func (p *printer) clause(keyword string, name *ast.Ident) {
	if name != nil {
		p.spaced(keyword)
		p.name(name)
	}
}

func (p *printer) keywordIf(written bool, keyword string) {
	if written {
		p.spaced(keyword)
	}
}

func (p *printer) interfaceSpec(spec *ast.InterfaceSpec) {
	p.spaced(spec.Kind.String())
	p.clause("FROM", spec.Schema)
	if len(spec.Items) > 0 {
		p.separate(space)
		column(p, ",", spec.Items, func(item *ast.InterfaceItem) {
			p.name(item.Name)
			p.clause("AS", item.As)
		})
	}
	p.endLine()
}

// section writes a keyword and under it a line for each item, if there are any.
func section[T any](p *printer, keyword string, items []T, write func(T)) {
	if len(items) > 0 {
		p.token(keyword)
		lines(p, items, write)
	}
}

func lines[T any](p *printer, items []T, write func(T)) {
	p.indented(func() {
		for _, item := range items {
			write(item)
			p.endLine()
		}
	})
}

func (p *printer) constants(constants []*ast.ConstantDecl) {
	if len(constants) == 0 {
		return
	}
	section(p, "CONSTANT", constants, func(constant *ast.ConstantDecl) {
		p.doc(constant.Doc)
		p.name(constant.Name)
		p.typed(constant.Type)
		p.assigned(constant.Value)
	})
	p.endLine("END_CONSTANT")
}

func (p *printer) declaration(decl ast.Decl) {
	switch decl := decl.(type) {
	case *ast.EntityDecl:
		p.entity(decl)
	case *ast.TypeDecl:
		p.definedType(decl)
	case *ast.SubtypeConstraintDecl:
		p.subtypeConstraint(decl)
	case *ast.FunctionDecl:
		p.head(decl.Doc, "FUNCTION", decl.Name)
		p.parameters(decl.Params)
		p.typed(decl.Result)
		p.algorithm(&decl.Algorithm)
		p.endLine("END_FUNCTION")
	case *ast.ProcedureDecl:
		p.head(decl.Doc, "PROCEDURE", decl.Name)
		p.parameters(decl.Params)
		p.algorithm(&decl.Algorithm)
		p.endLine("END_PROCEDURE")
	case *ast.RuleDecl:
		p.head(decl.Doc, "RULE", decl.Name)
		p.spaced("FOR")
		column(p, ",", decl.For, p.name)
		p.algorithm(&decl.Algorithm)
		p.where(decl.Where)
		p.endLine("END_RULE")
	}
}

func (p *printer) entity(entity *ast.EntityDecl) {
	p.head(entity.Doc, "ENTITY", entity.Name)
	p.indented(func() {
		if entity.Abstract || entity.Supertype {
			p.keywordIf(entity.Abstract, "ABSTRACT")
			p.keywordIf(entity.Supertype, "SUPERTYPE")
			if entity.SupertypeOf != nil {
				p.spaced("OF")
				p.supertypeExpr(&ast.SupertypeParen{X: entity.SupertypeOf})
			}
			p.line()
		}
		if len(entity.SubtypeOf) > 0 {
			p.spaced("SUBTYPE", "OF")
			parenthesized(p, entity.SubtypeOf, p.name)
		}
		p.endLine()
	})
	lines(p, entity.Explicit, func(attribute *ast.ExplicitAttr) {
		p.doc(attribute.Names[0].Doc)
		p.group(filled, func() { list(p, ",", attribute.Names, p.attributeName) })
		p.bound(":", func() {
			p.keywordIf(attribute.Optional, "OPTIONAL")
			p.dataType(attribute.Type)
		})
	})
	section(p, "DERIVE", entity.Derived, func(attribute *ast.DerivedAttr) {
		p.doc(attribute.Name.Doc)
		p.attributeName(attribute.Name)
		p.typed(attribute.Type)
		p.assigned(attribute.Value)
	})
	section(p, "INVERSE", entity.Inverse, p.inverse)
	section(p, "UNIQUE", entity.Unique, func(rule *ast.UniqueRule) {
		p.label(rule.Doc, rule.Label)
		p.group(filled, func() {
			list(p, ",", rule.Attributes, func(a *ast.ReferencedAttribute) { p.qualifiedName(a.Entity, a.Name) })
		})
	})
	p.where(entity.Where)
	p.endLine("END_ENTITY")
}

func (p *printer) inverse(attribute *ast.InverseAttr) {
	p.doc(attribute.Name.Doc)
	p.group(filled|hanging, func() {
		p.attributeName(attribute.Name)
		p.typed(attribute.Type)
		p.separate(spaceOrBreak)
		p.spaced("FOR")
		if attribute.ForEntity != nil {
			p.name(attribute.ForEntity)
			p.token(".")
		}
		p.name(attribute.For)
	})
}

func (p *printer) attributeName(name *ast.AttributeDecl) {
	p.qualifiedName(name.Entity, name.Name)
	p.clause("RENAMED", name.Renamed)
}

func (p *printer) qualifiedName(entity, name *ast.Ident) {
	if entity != nil {
		p.token("SELF")
		p.token(`\`)
		p.name(entity)
		p.token(".")
	}
	p.name(name)
}

func (p *printer) label(doc string, label *ast.Ident) {
	p.doc(doc)
	if label != nil {
		p.name(label)
		p.spaced(":")
	}
}

func (p *printer) where(rules []*ast.DomainRule) {
	section(p, "WHERE", rules, func(rule *ast.DomainRule) {
		p.label(rule.Doc, rule.Label)
		p.expr(rule.Expr)
	})
}

func (p *printer) subtypeConstraint(decl *ast.SubtypeConstraintDecl) {
	p.head(decl.Doc, "SUBTYPE_CONSTRAINT", decl.Name)
	p.clause("FOR", decl.For)
	p.endLine()
	p.indented(func() {
		if decl.Abstract {
			p.endLine("ABSTRACT", "SUPERTYPE")
		}
		if len(decl.TotalOver) > 0 {
			p.spaced("TOTAL_OVER")
			parenthesized(p, decl.TotalOver, p.name)
			p.endLine()
		}
		if decl.Expr != nil {
			p.supertypeExpr(decl.Expr)
			p.endLine()
		}
	})
	p.endLine("END_SUBTYPE_CONSTRAINT")
}

func (p *printer) supertypeExpr(x ast.SupertypeExpr) {
	switch x := x.(type) {
	case *ast.Ident:
		p.name(x)
	case *ast.OneOf:
		p.token("ONEOF")
		p.separate(space)
		column(p, ",", x.Choices, p.supertypeExpr)
	case *ast.SupertypeParen:
		p.token("(")
		p.supertypeExpr(x.X)
		p.closing(")")
	case *ast.SupertypeBinary:
		p.group(stacked, func() { p.supertypeChain(x) })
	}
}

func (p *printer) supertypeChain(x *ast.SupertypeBinary) {
	if left, ok := x.X.(*ast.SupertypeBinary); ok && left.Op == x.Op {
		p.supertypeChain(left)
	} else {
		p.supertypeExpr(x.X)
	}
	p.operator(x.Op)
	p.supertypeExpr(x.Y)
}

func (p *printer) parameters(parameters []*ast.FormalParameter) {
	if len(parameters) == 0 {
		return
	}
	column(p, ";", parameters, func(parameter *ast.FormalParameter) {
		if parameter.Var {
			p.token("VAR")
			p.separate(space)
		}
		p.variables(parameter.Names, parameter.Type)
	})
}

func (p *printer) variables(names []*ast.Ident, t ast.Type) {
	p.group(filled, func() { list(p, ",", names, p.name) })
	p.typed(t)
}

// algorithm ends the first line of a function, procedure or rule and writes its body.
func (p *printer) algorithm(algorithm *ast.Algorithm) {
	p.endLine()
	p.indented(func() {
		for _, decl := range algorithm.Decls {
			p.declaration(decl)
			p.separate(blankLine)
		}
		p.constants(algorithm.Constants)
		if len(algorithm.Locals) > 0 {
			section(p, "LOCAL", algorithm.Locals, func(local *ast.LocalVariable) {
				p.variables(local.Names, local.Type)
				p.assigned(local.Init)
			})
			p.endLine("END_LOCAL")
		}
	})
	p.block(algorithm.Body)
}
