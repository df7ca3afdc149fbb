package lower_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/rules/lower/testdata/evaluate"
	"github.com/expressc/expressc/internal/rules/optimize"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

// An example is a line `expression => value` of a file in testdata.
type example struct{ place, expression, want string }

func readExamples(t *testing.T) []example {
	t.Helper()
	paths, err := filepath.Glob("testdata/*.txt")
	require.NoError(t, err)
	var examples []example
	for _, path := range paths {
		content, err := os.ReadFile(path)
		require.NoError(t, err)
		for i, line := range strings.Split(string(content), "\n") {
			if line != "" && line[0] != '#' {
				expression, want, found := strings.Cut(line, " => ")
				require.True(t, found, "%s:%d", path, i+1)
				examples = append(examples, example{fmt.Sprintf("%s:%d", path, i+1), strings.TrimSpace(expression), want})
			}
		}
	}
	require.NotEmpty(t, examples)
	return examples
}

// modelOf makes the expressions the derived attributes e0, e1 and so on.
func modelOf(t *testing.T, examples []example) *resolver.Model {
	t.Helper()
	schema, err := os.ReadFile("testdata/language.exp")
	require.NoError(t, err)
	var attributes strings.Builder
	for i, each := range examples {
		fmt.Fprintf(&attributes, "e%d : GENERIC := %s;\n", i, each.expression)
	}
	return gentest.ResolveText(t, strings.Replace(string(schema), "(* EXPRESSIONS *)", attributes.String(), 1))
}

func assertValues(t *testing.T, examples []example, output string) {
	t.Helper()
	got := strings.Split(strings.TrimSuffix(output, "\n"), "\n")
	require.Len(t, got, len(examples))
	for i, each := range examples {
		assert.Equal(t, each.want, got[i], "%s: %s", each.place, each.expression)
	}
}

func TestInterpretedExpressions(t *testing.T) {
	examples := readExamples(t)
	model := modelOf(t, examples)
	for _, optimized := range []bool{false, true} {
		t.Run("optimized="+strconv.FormatBool(optimized), func(t *testing.T) {
			program := lower.Lower(model)
			if optimized {
				optimize.Program(program)
			}
			output, err := evaluate.Subject((*express.Schema)(interp.Schema(program)), "testdata/language.stp")
			require.NoError(t, err)
			assertValues(t, examples, output)
		})
	}
}

const evaluator = `package main

import (
	"fmt"
	"log"
	"os"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/rules/lower/testdata/evaluate"
	"github.com/expressc/expressc/scratch/optimized"
	"github.com/expressc/expressc/scratch/plain"
)

func main() {
	schemas := map[string]*express.Schema{"plain": plain.Schema, "optimized": optimized.Schema}
	output, err := evaluate.Subject(schemas[os.Args[1]], os.Args[2])
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(output)
}
`

func TestGeneratedExpressions(t *testing.T) {
	if testing.Short() {
		t.Skip("builds generated packages")
	}
	examples := readExamples(t)
	model := modelOf(t, examples)
	module := gentest.NewModule(t)
	module.Generate("optimized", model)
	module.GenerateUnoptimized("plain", model)
	module.WriteFile("evaluator/main.go", evaluator)
	module.Go("vet", "./...")
	program := module.Build("evaluator")
	for _, name := range []string{"plain", "optimized"} {
		t.Run(name, func(t *testing.T) {
			output, err := exec.CommandContext(t.Context(), program, name, "testdata/language.stp").CombinedOutput()
			require.NoError(t, err, "%s", output)
			assertValues(t, examples, string(output))
		})
	}
}
