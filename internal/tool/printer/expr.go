package printer

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/expressc/expressc/ast"
)

// assigned writes := and a value, if there is one.
func (p *printer) assigned(value ast.Expr) {
	if value != nil {
		p.bound(":=", func() { p.expr(value) })
	}
}

// bound writes a symbol and the value or type that it gives to the name before it.
func (p *printer) bound(symbol string, write func()) {
	p.separate(space)
	p.group(hugging|hanging, func() {
		p.token(symbol)
		p.separate(spaceOrBreak)
		write()
	})
}

func (p *printer) expr(x ast.Expr) {
	switch x := x.(type) {
	case *ast.Ident:
		p.name(x)
	case *ast.LogicalLiteral:
		p.token(x.Value.String())
	case *ast.BuiltInConstant:
		p.token(x.Kind.String())
	case *ast.ParenExpr:
		p.token("(")
		p.expr(x.X)
		p.closing(")")
	case *ast.UnaryExpr:
		p.token(x.Op.String())
		if _, signed := x.X.(*ast.UnaryExpr); signed || x.Op == ast.Not { // two minus signs would start a remark
			p.separate(space)
		}
		p.expr(x.X)
	case *ast.BinaryExpr:
		breaks := filled
		if x.Op == ast.And || x.Op == ast.Or || x.Op == ast.Xor || x.Op == ast.Combine {
			breaks = stacked
		}
		p.group(breaks, func() { p.chain(x) })
	case *ast.CallExpr:
		p.name(x.Name)
		parenthesized(p, x.Args, p.expr)
	case *ast.AttributeQualifier, *ast.GroupQualifier, *ast.IndexQualifier:
		p.group(filled|hanging, func() { p.qualified(x) })
	case *ast.AggregateInitializer:
		p.aggregate(x)
	case *ast.Interval:
		p.token("{")
		p.group(filled, func() {
			p.expr(x.Low)
			p.operator(x.LowOp)
			p.expr(x.Item)
			p.operator(x.HighOp)
			p.expr(x.High)
		})
		p.closing("}")
	case *ast.QueryExpr:
		p.query(x)
	default:
		p.token(literal(x))
	}
}

// chain writes operators of one precedence as a row, not as nested groups.
func (p *printer) chain(x *ast.BinaryExpr) {
	if left, ok := x.X.(*ast.BinaryExpr); ok && left.Op.Precedence() == x.Op.Precedence() {
		p.chain(left)
	} else {
		p.expr(x.X)
	}
	if _, short := x.Y.(*ast.IntegerLiteral); short && x.Op.Precedence() == ast.Equal.Precedence() {
		p.spaced(x.Op.String()) // the 0 of "= 0" looks lost on a line of its own
	} else {
		p.operator(x.Op)
	}
	p.expr(x.Y)
}

func (p *printer) operator(op ast.Operator) {
	p.spaced(op.String())
	p.separate(spaceOrBreak)
}

func (p *printer) qualified(x ast.Expr) {
	switch x := x.(type) {
	case *ast.AttributeQualifier:
		p.qualified(x.X)
		p.token(".")
		if _, short := x.X.(*ast.Ident); !short {
			p.separate(optionalBreak)
		}
		p.name(x.Name)
	case *ast.GroupQualifier:
		p.qualified(x.X)
		p.token(`\`)
		p.name(x.Entity)
	case *ast.IndexQualifier:
		p.qualified(x.X)
		p.subscript(x.Index, x.High)
	default:
		p.expr(x)
	}
}

// subscript writes [low] or [low:high].
func (p *printer) subscript(low, high ast.Expr) {
	p.token("[")
	p.expr(low)
	if high != nil {
		p.token(":")
		p.expr(high)
	}
	p.closing("]")
}

func (p *printer) aggregate(x *ast.AggregateInitializer) {
	p.token("[")
	if len(x.Elements) > 0 {
		p.group(filled, func() {
			list(p, ",", x.Elements, func(element *ast.Element) {
				p.expr(element.Value)
				if element.Repetition != nil {
					p.spaced(":")
					p.expr(element.Repetition)
				}
			})
		})
	}
	p.closing("]")
}

func (p *printer) query(x *ast.QueryExpr) {
	p.group(filled|hanging, func() {
		p.token("QUERY")
		p.token("(")
		p.name(x.Variable)
		p.bound("<*", func() { p.expr(x.Aggregate) })
		p.spaced("|")
		p.separate(spaceOrBreak)
		p.expr(x.Condition)
		p.closing(")")
	})
}

// literal returns a number, a string or a binary as its author wrote it, or else from its value.
func literal(x ast.Expr) string {
	if text := x.Location().Source(); text != "" {
		return text
	}
	switch x := x.(type) {
	case *ast.IntegerLiteral:
		return strconv.FormatInt(x.Value, 10)
	case *ast.RealLiteral:
		return strconv.FormatFloat(x.Value, 'E', 17, 64)
	case *ast.BinaryLiteral:
		return "%" + x.Bits
	case *ast.StringLiteral:
		return quote(x.Value)
	}
	panic(fmt.Sprintf("printer: %T is no expression", x))
}

func quote(text string) string {
	if !strings.ContainsFunc(text, func(c rune) bool { return c < ' ' || c > '~' }) {
		return "'" + strings.ReplaceAll(text, "'", "''") + "'"
	}
	encoded := []byte{'"'}
	for _, c := range text {
		encoded = fmt.Appendf(encoded, "%08X", c)
	}
	return string(encoded) + `"`
}
