package emit

import (
	"github.com/expressc/expressc/internal/rules/ir"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Widths in columns. Names count as the typical one of their kind, so that
// renaming a declaration moves no line break.
const (
	lineWidth      = 130
	attributeWidth = 32
	nameWidth      = 22
	operandWidth   = 10
)

// mostBrokenCalls keeps a long chain of operators from taking quadratic space in indentation.
const mostBrokenCalls = 12

// roomAfter estimates what is left of a line after a list of expressions. It
// stops once nothing is left, and where a line breaks anyway.
func roomAfter(room int, list ...ir.Expr) int {
	for _, expression := range list {
		if room < 0 {
			break
		}
		switch x := expression.(type) {
		case *ir.Apply:
			room = roomAfter(room-len(contextName+"."+x.Op.Name+"()"), x.Args...)
		case *ir.Call:
			room = roomAfter(room-nameWidth, x.Args...)
		case *ir.Test:
			room = roomAfter(room-operandWidth, x.X)
		case *ir.Not:
			room = roomAfter(room, x.X)
		case *ir.Junction:
			return roomAfter(room, x.Operands[0])
		case *ir.Lambda:
			return room
		case *ir.AttributeRef:
			room -= attributeWidth
		case *ir.TypeRef:
			room -= nameWidth
		case *ir.Text:
			room -= len(x.Value)
		case *ir.Literal:
			if room -= operandWidth; x.Value.Kind() == impl.KindString {
				room -= len(x.Value.Text())
			}
		default:
			room -= operandWidth
		}
	}
	return room
}
