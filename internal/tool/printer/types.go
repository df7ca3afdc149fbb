package printer

import "github.com/expressc/expressc/ast"

func (p *printer) definedType(decl *ast.TypeDecl) {
	p.head(decl.Doc, "TYPE", decl.Name)
	switch decl.Underlying.(type) {
	case *ast.SelectType, *ast.EnumerationType: // these break in their lists
		p.spaced("=")
		p.dataType(decl.Underlying)
	default:
		p.bound("=", func() { p.dataType(decl.Underlying) })
	}
	p.endLine()
	p.where(decl.Where)
	p.endLine("END_TYPE")
}

// typed writes a colon and a type.
func (p *printer) typed(t ast.Type) {
	p.spaced(":")
	p.dataType(t)
}

func (p *printer) dataType(t ast.Type) {
	switch t := t.(type) {
	case *ast.NamedType:
		p.name(t.Name)
	case *ast.SimpleType:
		p.token(t.Kind.String())
		if t.Width != nil {
			p.expr(&ast.ParenExpr{X: t.Width})
		}
		p.keywordIf(t.Fixed, "FIXED")
	case *ast.GenericType:
		if t.Entity {
			p.token("GENERIC_ENTITY")
		} else {
			p.token("GENERIC")
		}
		p.typeLabel(t.Label)
	case *ast.AggregationType:
		p.aggregationType(t)
	case *ast.EnumerationType:
		p.keywordIf(t.Extensible, "EXTENSIBLE")
		p.spaced("ENUMERATION")
		p.keywordIf(t.BasedOn == nil && len(t.Items) > 0, "OF")
		extension(p, t.BasedOn, t.Items, func(item *ast.EnumerationItem) {
			p.doc(item.Doc)
			p.name(item.Name)
		})
	case *ast.SelectType:
		p.keywordIf(t.Extensible, "EXTENSIBLE")
		p.keywordIf(t.GenericEntity, "GENERIC_ENTITY")
		p.spaced("SELECT")
		extension(p, t.BasedOn, t.Items, p.name)
	}
}

func extension[T any](p *printer, base *ast.Ident, items []T, write func(T)) {
	p.clause("BASED_ON", base)
	if len(items) > 0 {
		p.keywordIf(base != nil, "WITH")
		column(p, ",", items, write)
	}
}

func (p *printer) typeLabel(label *ast.Ident) {
	if label != nil {
		p.token(":")
		p.name(label)
	}
}

func (p *printer) aggregationType(t *ast.AggregationType) {
	p.token(t.Kind.String())
	p.typeLabel(t.Label)
	if t.Bounds != nil {
		p.separate(space)
		p.subscript(t.Bounds.Low, t.Bounds.High)
	}
	p.spaced("OF")
	p.keywordIf(t.Optional, "OPTIONAL")
	p.keywordIf(t.Unique, "UNIQUE")
	p.dataType(t.Element)
}
