package lsp

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/resolver"
)

// labels returns the names that stand for no declaration.
func labels(schema *resolver.Schema) map[diag.Span]bool {
	spans := map[diag.Span]bool{}
	for node := range ast.All[ast.Node](schema.Decl) {
		var label *ast.Ident
		switch node := node.(type) {
		case *ast.DomainRule:
			label = node.Label
		case *ast.UniqueRule:
			label = node.Label
		case *ast.GenericType:
			label = node.Label
		case *ast.AggregationType:
			label = node.Label
		}
		if label != nil {
			spans[label.Span] = true
		}
	}
	return spans
}

func TestEveryNameOfAPublishedSchemaLeadsToItsDeclaration(t *testing.T) {
	for _, name := range []string{"ap242e4.exp", "IFC4_ADD2.exp"} {
		model, diagnostics, err := resolver.Config{}.Resolve(corpus.Path(t, "editions", name))
		require.NoError(t, err)
		require.NoError(t, diagnostics.Err())
		schema, inStrings := model.Roots[0], 0
		accounted := labels(schema)
		for _, d := range diagnostics { // such as an attribute that no entity has
			accounted[d.Span] = true
		}
		scope{model: model, schema: schema}.eachUse(schema.Decl, func(ast.Node) bool { return true }, func(u use) {
			accounted[u.span] = accounted[u.span] || u.schema != nil || len(u.objects) > 0
			for _, object := range u.objects {
				if schema.File.Text()[u.span.Start-1] == '.' && schema.File.Text()[u.span.End] == '\'' {
					inStrings++
				}
				if attribute, ok := object.(*resolver.Attribute); !ok || !attribute.Renamed {
					assert.Contains(t, object.Declared().Key, strings.ToLower(u.span.Source()), u.span.Position())
				}
			}
		})
		var lost []string
		for ident := range ast.All[*ast.Ident](schema.Decl) {
			if !accounted[ident.Span] {
				lost = append(lost, ident.Position().String()+" "+ident.Name)
			}
		}
		assert.Empty(t, lost)
		assert.Greater(t, inStrings, 200)
	}
}

func TestCompletionAfterEveryKindOfQualifierInAPublishedSchema(t *testing.T) {
	model, _, err := resolver.Config{}.Resolve(corpus.Path(t, "editions", "IFC4_ADD2.exp"))
	require.NoError(t, err)
	schema, tried := model.Roots[0], 0
	for x := range ast.All[*ast.AttributeQualifier](schema.Decl) {
		// The text ends at the cursor, as if it were being written for the first time.
		typed := schema.File.Text()[:x.Name.Start]
		if tried++; tried%5 == 0 {
			assert.NotEmpty(t, scanTo(typed, schema, len(typed)).repaired(typed, token{start: len(typed)}), x.Position())
		}
	}
	assert.Greater(t, tried, 1000)
}
