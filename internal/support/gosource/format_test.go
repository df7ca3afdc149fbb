package gosource

import (
	"bytes"
	"go/format"
	"strings"
	"testing"

	"github.com/dave/jennifer/jen"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/testutil/seeded"
)

func render(t require.TestingT, declarations ...jen.Code) []byte {
	f := jen.NewFile("p")
	f.NoFormat = true
	for _, declaration := range declarations {
		f.Add(declaration).Line()
	}
	var raw bytes.Buffer
	require.NoError(t, f.Render(&raw))
	return raw.Bytes()
}

func requireLikeGofmt(t require.TestingT, raw []byte) {
	want, err := format.Source(raw)
	require.NoError(t, err, "%s", raw)
	got, ok := layOut(raw)
	require.True(t, ok, "%s", raw)
	require.Equal(t, string(want), string(got))
}

func TestDeclarationsAreLaidOutAsByGofmt(t *testing.T) {
	requireLikeGofmt(t, render(t,
		Comment("T is a struct.").Type().Id("T").Struct(
			jen.Id("identity"),
			jen.Line().Add(Comment("A is a field.")).Id("A").Index().Index().Op("*").Qual("a/b", "C"),
			jen.Line().Id("Longer").Op("*").Int64(),
		),
		jen.Type().Id("I").Interface(
			jen.Qual("a/d", "E"),
			jen.Id("m").Params(),
			jen.Line().Id("Get").Params().Params(jen.Index().Byte(), jen.Error()),
			jen.Id("Pointer").Params().Op("*").Id("T"),
		),
		jen.Type().Id("alias").Op("=").Index().Id("T"),
		jen.Const().Defs(jen.Id("first").Id("T").Op("=").Iota().Op("+").Lit(1), Comment("Remark.").Id("muchLongerSecond")),
		jen.Func().Params(jen.Id("x").Op("*").Id("T")).Id("M").Params(jen.Id("text").Index().Byte()).Index().Id("T").Block(
			jen.Return(jen.Id("Get").Types(jen.Index().Op("*").Id("T")).Call(jen.Parens(jen.Op("*").Id("T")).Call(jen.Nil()))),
		),
	))
}

func TestEmptyFunctionsAreAlignedUpToTheirLimit(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		functions := jen.Null()
		for _, length := range rapid.SliceOfN(rapid.IntRange(80, 92), 1, 6).Draw(t, "lengths") {
			functions.Func().Params(jen.Op("*").Id("T")).Id(strings.Repeat("m", length)).Params().Block().Line()
		}
		requireLikeGofmt(t, render(t, functions, jen.Var().Id("x").Int()))
	})
}

// code draws expressions and statements of the kinds that generated code has.
type code struct{ *rapid.T }

func (c code) pick(n int) int { return rapid.IntRange(0, n-1).Draw(c.T, "choice") }

func (c code) several(depth int, draw func(depth int) *jen.Statement) []jen.Code {
	items := make([]jen.Code, 1+c.pick(3))
	for i := range items {
		items[i] = draw(depth - 1)
	}
	return items
}

func (c code) expression(depth int) *jen.Statement {
	x := c.operand(depth)
	for depth > 0 && c.pick(3) == 0 {
		if x.Op([]string{"&&", "||"}[c.pick(2)]); c.pick(2) == 0 {
			x.Line()
		}
		x.Add(c.operand(depth - 1))
	}
	return x
}

func (c code) operand(depth int) *jen.Statement {
	if depth <= 0 {
		return []*jen.Statement{jen.Id("x"), jen.Lit(-1.5e-30), jen.Lit(`"{ // \`), jen.Qual("a/b", "C")}[c.pick(4)]
	}
	oneToALine := jen.Options{Open: "(", Close: ")", Separator: ",", Multi: true}
	switch c.pick(7) {
	case 0:
		return jen.Id("c").Dot("F").Call(c.several(depth, c.expression)...)
	case 1:
		return jen.Id("f").Custom(oneToALine, c.several(depth, c.expression)...)
	case 2:
		return jen.Id("f").Call(jen.Func().Params(jen.Id("v").Id("T")).Bool().Block(c.several(depth, c.statement)...))
	case 3:
		return jen.Op("!").Parens(c.operand(depth - 1).Op("||").Add(c.expression(depth - 1)))
	case 4:
		return jen.Id("f").Call(c.expression(depth - 1)).Op([]string{"!=", "<", ">", ">="}[c.pick(4)]).Add(c.operand(0))
	case 5:
		return jen.Id("f").Call(jen.Op("&").Id("T").Values(jen.Id("Key:").Index().Id("T").Values(c.several(depth, c.expression)...)))
	}
	return c.operand(0)
}

func (c code) statement(depth int) *jen.Statement {
	if depth <= 0 {
		return []*jen.Statement{jen.Break(), jen.Var().Id("v").Id("T"), Comment("Remark.").Continue()}[c.pick(3)]
	}
	block := func() []jen.Code { return c.several(depth, c.statement) }
	switch c.pick(6) {
	case 0:
		return jen.If(c.expression(depth - 1)).Block(block()...).Else().Block(block()...)
	case 1:
		return jen.For(jen.Id("v").Op(":=").Add(c.operand(depth-1)), jen.Id("v").Dot("Next").Call(), jen.Id("f").Call()).Block(block()...)
	case 2:
		return jen.For(jen.Id("v").Op(":=").Range().Add(c.operand(depth - 1))).Block(block()...)
	case 3:
		return jen.Id("v").Op("=").Add(c.expression(depth))
	case 4:
		start := jen.Id("i, n").Op(":=").List(c.operand(0), c.operand(depth-1))
		return jen.For(start, jen.Id("f").Call(), jen.Id("i").Op("++")).Block(block()...)
	}
	return jen.Return(c.expression(depth))
}

func TestFunctionsAreLaidOutAsByGofmt(t *testing.T) {
	seeded.Check(t, func(t *rapid.T) {
		c := code{t}
		requireLikeGofmt(t, render(t, jen.Func().Id("f").Params().Block(c.several(5, c.statement)...)))
	})
}

func TestTheRestOfGoIsLeftToGofmt(t *testing.T) {
	for _, source := range []string{
		"var x = f(a + b, c - d)",
		"var x = f(a << b, <-c)",
		"var x = T{\na: 1,\nlonger: 2,\n}",
		"type T struct {\na int\nlonger int\n}",
		"const (\na = 1\nlonger = 2\n)",
		"var x = 1 // remark",
		"var x = `a\n  b`",
		"func f() {\nswitch {\ncase x:\ng()\n}\n}",
		"func f() {\nouter:\nfor {\nbreak outer\n}\n}",
		"func f() {\nif x {}\n}",
		"func f() {g()}",
		"func f() {\ng()\n\n}",
	} {
		raw := []byte("package p\n\n" + source + "\n")
		want, err := format.Source(raw)
		require.NoError(t, err)
		got, err := Format(raw)
		require.NoError(t, err)
		assert.Equal(t, string(want), string(got))
	}

	_, err := Format([]byte("package p\n\nfunc f() {\n"))
	assert.Error(t, err)
}
