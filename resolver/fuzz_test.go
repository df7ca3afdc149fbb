package resolver_test

import (
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/ast"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/resolver"
)

// assertAllBound holds a model to what back ends count on: every name in what
// is reached means something, and all that it means is reached too.
func assertAllBound(tb testing.TB, model *resolver.Model) {
	tb.Helper()
	reached := func(object resolver.Object, at ast.Node) {
		switch object := object.(type) {
		case nil:
			require.Failf(tb, "a name is not bound", "%s: %s", at.Location().Position(), at.Location().Source())
		case *resolver.Entity, *resolver.DefinedType, *resolver.Constant, *resolver.Algorithm:
			if !object.Declared().Reached {
				require.Failf(tb, "what a name means is not reached", "%s: %s", at.Location().Position(), object)
			}
		}
	}
	expression := func(root ast.Node) {
		free := make(map[*ast.Ident]bool) // names after a dot may be left to the value
		for qualifier := range ast.All[*ast.AttributeQualifier](root) {
			free[qualifier.Name] = true
		}
		ast.Inspect(root, func(node ast.Node) bool {
			if _, dead := model.FaultIn(node); dead {
				return false
			}
			if x, ok := node.(ast.Expr); ok {
				model.TypeOf(x)
			}
			if name, ok := node.(*ast.Ident); ok && !free[name] {
				reached(model.ObjectOf(name), name)
			}
			return true
		})
	}
	where := func(rules []*resolver.DomainRule) {
		for _, rule := range rules {
			expression(rule.Expr)
		}
	}
	for _, e := range model.Entities {
		where(e.Where)
		for _, ancestor := range e.Ancestors {
			reached(ancestor, e.Decl.Name)
		}
		for _, slot := range e.Layout() {
			if named, ok := slot.Type.(resolver.NamedType); ok {
				reached(named, slot.Attribute.Decl)
			}
		}
		for _, attribute := range e.Attributes {
			switch attribute.Kind {
			case resolver.Derived:
				expression(attribute.Value)
			case resolver.Inverse:
				require.NotNil(tb, attribute.For)
			}
		}
	}
	for _, t := range model.Types {
		where(t.Where)
		switch underlying := resolver.Base(t).(type) {
		case *resolver.Select:
			for _, entity := range underlying.Flattened().Entities {
				reached(entity, t.Decl.Name)
			}
		case *resolver.Enumeration:
			underlying.Items()
		}
	}
	for _, constant := range model.Constants {
		expression(constant.Value)
	}
	for _, algorithms := range [][]*resolver.Algorithm{model.Functions, model.Procedures, model.Rules} {
		for _, algorithm := range algorithms {
			where(algorithm.Where)
			for _, statement := range algorithm.Body {
				expression(statement)
			}
		}
	}
}

// resolveAnything must neither panic nor hang, and gives a sound model or an error with its place.
func resolveAnything(t *testing.T, text string) {
	config := resolver.Config{Overlay: map[string][]byte{"s.exp": []byte(text)}}
	model, diagnostics, err := config.Resolve("s.exp")
	require.NoError(t, err)
	require.Equal(t, model == nil, diagnostics.HasErrors())
	require.NoError(t, diag.Renderer{}.Render(io.Discard, diagnostics...))
	for _, d := range diagnostics {
		require.NotNil(t, d.Span.File, d.Message)
		if strings.Contains(d.Message, "%!") && !strings.Contains(text, "%!") {
			require.Fail(t, "a message is garbled", d.Message)
		}
	}
	if model != nil {
		assertAllBound(t, model)
		if len(model.Entities) > 0 {
			config.Only = []string{model.Entities[len(model.Entities)-1].Name}
			assertAllBound(t, compile(t, config, "s.exp"))
		}
	}
	// With one schema as the root, faults in what it does not need are only warnings.
	if names := schemaName.FindAllStringSubmatch(text, -1); len(names) > 1 {
		model, _, err := library(text).ResolveSchemas(names[len(names)-1][1])
		require.NoError(t, err)
		if model != nil {
			assertAllBound(t, model)
		}
	}
}

var (
	schemaName = regexp.MustCompile(`\bSCHEMA (\w+);`)
	word       = regexp.MustCompile(`\b[a-z]\w*`)
)

func seeds(tb testing.TB) []string {
	paths, err := filepath.Glob("testdata/*.exp")
	require.NoError(tb, err)
	texts := []string{interfacesLibrary, domainsLibrary, inheritanceSchema, expressionsSchema, onlySchema}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(tb, err)
		texts = append(texts, expectation.ReplaceAllString(string(content), ""))
	}
	return texts
}

func FuzzResolve(f *testing.F) {
	for _, text := range seeds(f) {
		f.Add(text)
	}
	f.Fuzz(resolveAnything)
}

// FuzzSwapNames puts one name of a schema in the place of another. Unlike
// changed bytes, that keeps the syntax, so every input gets to the resolver.
func FuzzSwapNames(f *testing.F) {
	texts := seeds(f)
	for i := range texts {
		f.Add(uint8(i), []byte{0, 7, 0, 3, 0, 20, 0, 11})
	}
	f.Fuzz(func(t *testing.T, seed uint8, swaps []byte) {
		text := texts[int(seed)%len(texts)]
		names := word.FindAllString(text, -1)
		for ; len(swaps) >= 4; swaps = swaps[4:] {
			names[(int(swaps[0])<<8|int(swaps[1]))%len(names)] = names[(int(swaps[2])<<8|int(swaps[3]))%len(names)]
		}
		next := -1
		resolveAnything(t, word.ReplaceAllStringFunc(text, func(string) string {
			next++
			return names[next]
		}))
	})
}
