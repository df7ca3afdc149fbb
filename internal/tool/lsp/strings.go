package lsp

import (
	"strings"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/resolver"
)

// TYPEOF gives names as 'SCHEMA.TYPE', and USEDIN takes 'SCHEMA.ENTITY.ATTRIBUTE'.
// Published schemas also pass such strings through functions of their own, and
// cut them anywhere with +. So every sum of strings that has this form counts.

// maxPieces bounds the strings and constants that are joined.
const maxPieces = 64

// A piece is an operand of a sum of strings: a literal, or the name of a constant.
type piece struct {
	ast.Expr
	value string
}

// pieces appends the operands of x, and reports whether all have a known value.
func (s scope) pieces(x ast.Expr, known []piece, budget *int) ([]piece, bool) {
	if *budget--; *budget < 0 {
		return nil, false
	}
	switch x := ast.Unparen(x).(type) {
	case *ast.StringLiteral:
		return append(known, piece{x, x.Value}), true
	case *ast.BinaryExpr:
		if x.Op == ast.Plus {
			if known, ok := s.pieces(x.X, known, budget); ok {
				return s.pieces(x.Y, known, budget)
			}
		}
	case *ast.Ident:
		if constant, ok := s.model.ObjectOf(x).(*resolver.Constant); ok {
			inner, ok := s.pieces(constant.Value, nil, budget)
			return append(known, piece{x, valueOf(inner)}), ok
		}
	}
	return nil, false
}

func valueOf(pieces []piece) string {
	var value strings.Builder
	for _, p := range pieces {
		value.WriteString(p.value)
	}
	return value.String()
}

// typeIn returns the entity or type that a schema has under a name, or nil.
func (s scope) typeIn(schema *resolver.Schema, name string) resolver.Object {
	if named, ok := visibleIn(schema, name).(resolver.NamedType); ok {
		return named
	}
	return s.model.LookupType(schema.Name + "." + name)
}

// eachUseInString visits the names in a string, and reports whether x is one that names anything.
func (s scope) eachUseInString(x ast.Expr, visit func(use)) bool {
	budget := maxPieces
	pieces, ok := s.pieces(x, nil, &budget)
	if !ok {
		return false
	}
	names := strings.Split(valueOf(pieces), ".")
	schema := s.model.Schema(names[0])
	if schema == nil || len(names) < 2 || len(names) > 3 {
		return false
	}
	named := s.typeIn(schema, names[1])
	meanings := []use{{schema: schema}, useOf(x.Location(), named)}
	if entity, ok := named.(*resolver.Entity); ok && len(names) == 3 {
		meanings = append(meanings, useOf(x.Location(), entity.Attribute(names[2])))
	}

	pieceStart := 0 // within the value, as nameStart is
	for _, p := range pieces {
		span := p.Location()
		if name, isConstant := p.Expr.(*ast.Ident); isConstant {
			visit(useOf(span, s.model.ObjectOf(name)))
		}
		nameStart := 0
		for i, meaning := range meanings {
			from, to := max(nameStart-pieceStart, 0), min(nameStart+len(names[i])-pieceStart, len(p.value))
			if from < to && span.Source() == "'"+p.value+"'" {
				meaning.span = span.File.Span(int(span.Start)+1+from, int(span.Start)+1+to)
				visit(meaning)
			}
			nameStart += len(names[i]) + 1
		}
		pieceStart += len(p.value)
	}
	return true
}
