package moduletest

import (
	"fmt"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/gentest"
)

// A Compiler type-checks expressions in the generated package whose folder the test runs in.
type Compiler struct {
	generated *types.Package
}

// NewCompiler reads the package from the working directory.
func NewCompiler(tb testing.TB) *Compiler {
	tb.Helper()
	names, err := filepath.Glob("*.go")
	require.NoError(tb, err)
	files := map[string][]byte{}
	for _, name := range names {
		if !strings.HasSuffix(name, "_test.go") {
			files[name], err = os.ReadFile(name)
			require.NoError(tb, err)
		}
	}
	generated, err := gentest.NewChecker(tb).Check(files)
	require.NoError(tb, err)
	return &Compiler{generated}
}

// Refuses checks that an expression compiles with right in the place of its %s,
// and does not with wrong.
func (c *Compiler) Refuses(tb testing.TB, expression, right, wrong string) {
	tb.Helper()
	check := func(part string) error {
		_, err := types.Eval(token.NewFileSet(), c.generated, token.NoPos, fmt.Sprintf(expression, part))
		return err
	}
	require.NoError(tb, check(right))
	// A misspelt name must not pass for a refusal.
	assert.Regexp(tb, `cannot use .* as |unknown field`, fmt.Sprint(check(wrong)), "%s compiles", wrong)
}
