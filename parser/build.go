package parser

import (
	"cmp"
	"strings"

	"github.com/alecthomas/participle/v2/lexer"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
)

// This file turns what the grammar captured into nodes of the syntax tree.

func buildEach[From, To any](list []From, build func(From) To) []To {
	if len(list) == 0 {
		return nil
	}
	built := make([]To, len(list))
	for i, item := range list {
		built[i] = build(item)
	}
	return built
}

func ident(leaf ast.Node) *ast.Ident {
	name, _ := leaf.(*ast.Ident)
	return name
}

func idents(leaf namesLeaf) []*ast.Ident {
	if leaf == nil {
		return nil
	}
	return leaf.idents()
}

// declared warns of a declaration that takes the name of a built-in function
// or procedure. 7.2 reserves these, but the meaning is clear.
func (w *worker) declared(name *ast.Ident) *ast.Ident {
	switch name.Key {
	case "abs", "acos", "asin", "atan", "blength", "cos", "exists", "exp", "format", "hibound", "hiindex", "insert",
		"length", "lobound", "log", "log10", "log2", "loindex", "nvl", "odd", "remove", "rolesof", "sin", "sizeof",
		"sqrt", "tan", "typeof", "usedin", "value", "value_in", "value_unique":
		w.warnings.Add(diag.Warningf(name.Span, codeReservedWord,
			"%s is a reserved word, so other tools may refuse it as a name", strings.ToUpper(name.Name)))
	}
	return name
}

// covering returns the span of tokens that end with a keyword or a symbol.
func (w *worker) covering(tokens []lexer.Token) diag.Span {
	last := tokens[len(tokens)-1]
	return w.file.Span(tokens[0].Pos.Offset, last.Pos.Offset+len(last.Value))
}

func (w *worker) from(first lexer.Token, last diag.Span) diag.Span {
	return w.file.Span(first.Pos.Offset, int(last.End))
}

func (w *worker) buildInterface(g *interfaceSpec) *ast.InterfaceSpec {
	spec := &ast.InterfaceSpec{Span: w.covering(g.Tokens), Schema: ident(g.Schema)}
	if g.Reference {
		spec.Kind = ast.Reference
	}
	spec.Items = buildEach(g.Items, func(g *interfaceItem) *ast.InterfaceItem {
		item := &ast.InterfaceItem{Span: g.Name.Location(), Name: ident(g.Name), As: ident(g.As)}
		if item.As != nil {
			item.End = item.As.End
		}
		return item
	})
	return spec
}

func (w *worker) buildConstant(g *constantBody) *ast.ConstantDecl {
	name := w.declared(ident(g.Name))
	return &ast.ConstantDecl{Span: name.Through(g.Value.Location()), Name: name, Type: g.Type, Value: g.Value}
}

func (w *worker) buildDeclaration(g *declaration) ast.Decl {
	decl := w.buildDeclarationAt(w.covering(g.Tokens), g)
	w.declared(decl.DeclName())
	return decl
}

func (w *worker) buildDeclarationAt(span diag.Span, g *declaration) ast.Decl {
	switch {
	case g.Entity != nil:
		return g.Entity
	case g.Type != nil:
		decl := &ast.TypeDecl{Span: span, Name: ident(g.Type.Name), Underlying: g.Type.Concrete, Where: itemsOf(g.Type.Where)}
		if g.Type.Constructed != nil {
			decl.Underlying = w.buildConstructedType(g.Type.Constructed)
		}
		return decl
	case g.Function != nil:
		f := g.Function
		return &ast.FunctionDecl{
			Span: span, Name: ident(f.Name), Params: buildEach(f.Params, w.buildParameter), Result: f.Result,
			Algorithm: w.buildAlgorithm(f.Head, f.Body),
		}
	case g.Procedure != nil:
		p := g.Procedure
		return &ast.ProcedureDecl{
			Span: span, Name: ident(p.Name), Params: buildEach(p.Params, w.buildProcedureParameter),
			Algorithm: w.buildAlgorithm(p.Head, p.Body),
		}
	case g.Rule != nil:
		r := g.Rule
		return &ast.RuleDecl{
			Span: span, Name: ident(r.Name), For: idents(r.For),
			Algorithm: w.buildAlgorithm(r.Head, r.Body), Where: itemsOf(r.Where),
		}
	default:
		c := g.Constraint
		return &ast.SubtypeConstraintDecl{
			Span: span, Name: ident(c.Name), For: ident(c.For), Abstract: c.Abstract, TotalOver: idents(c.TotalOver), Expr: c.Expr,
		}
	}
}

func (w *worker) buildConstructedType(g *constructedType) ast.Type {
	span, items := w.covering(g.Tokens), append(idents(g.Members), idents(g.Items)...)
	var base *ast.Ident
	if extended := cmp.Or(g.SelectBase, g.EnumerationBase); extended != nil {
		base, items = ident(extended.BasedOn), idents(extended.With)
		span.End = max(span.End, base.End)
	}
	if g.Select {
		return &ast.SelectType{Span: span, Extensible: g.Extensible, GenericEntity: g.GenericEntity, BasedOn: base, Items: items}
	}
	return &ast.EnumerationType{
		Span: span, Extensible: g.Extensible, BasedOn: base,
		Items: buildEach(items, func(name *ast.Ident) *ast.EnumerationItem {
			return &ast.EnumerationItem{Span: name.Span, Name: w.declared(name)}
		}),
	}
}

func (w *worker) buildParameter(g *formalParameter) *ast.FormalParameter {
	names := buildEach(idents(g.Names), w.declared)
	return &ast.FormalParameter{Span: names[0].Through(g.Type.Location()), Names: names, Type: g.Type}
}

func (w *worker) buildProcedureParameter(g *procedureParameter) *ast.FormalParameter {
	parameter := w.buildParameter(g.Parameter)
	if kind(g.Var.Type) == kwVar {
		parameter.Var, parameter.Span = true, w.from(g.Var, parameter.Span)
	}
	return parameter
}

func (w *worker) buildAlgorithm(head *algorithmHead, body statementsLeaf) ast.Algorithm {
	algorithm := ast.Algorithm{
		Decls:     buildEach(head.Declarations, w.buildDeclaration),
		Constants: buildEach(head.Constants, w.buildConstant),
		Locals:    itemsOf(head.Locals),
	}
	if body != nil {
		algorithm.Body = body.statements()
	}
	return algorithm
}
