package gentest

import (
	"errors"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// A Checker type-checks generated packages in memory, which takes milliseconds
// where a build takes seconds. It is not safe for concurrent use.
type Checker struct {
	importer types.Importer
}

// NewChecker returns a checker that knows the runtime's packages, and what they import.
func NewChecker(tb testing.TB) *Checker {
	tb.Helper()
	list, err := output(exec.CommandContext(tb.Context(), "go", "list", "-export", "-deps",
		"-f", "{{.ImportPath}} {{.Export}}", projectPath+"/express/rt/..."))
	require.NoError(tb, err)
	exports := map[string]string{}
	for line := range strings.Lines(list) {
		path, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[path] = file
	}
	open := func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) }
	return &Checker{importer.ForCompiler(token.NewFileSet(), "gc", open)}
}

// Check returns the package that files make up, and all its errors.
func (c *Checker) Check(files map[string][]byte) (*types.Package, error) {
	positions := token.NewFileSet()
	var trees []*ast.File
	for _, name := range slices.Sorted(maps.Keys(files)) {
		tree, err := parser.ParseFile(positions, name, files[name], parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		trees = append(trees, tree)
	}
	var errs []error
	config := types.Config{Importer: c.importer, Error: func(err error) { errs = append(errs, err) }}
	checked, _ := config.Check(ImportPath+"/checked", positions, trees, nil) // errs holds that error too
	return checked, errors.Join(errs...)
}
