package parser_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/asttest"
	"github.com/expressc/expressc/parser"
)

func TestDeepestSchemasParseAndResolve(t *testing.T) {
	for _, shape := range asttest.DeepShapes {
		t.Run(shape.Name, func(t *testing.T) {
			assert.NoError(t, resolveText(t, shape.Deepest()).Err())
		})
	}
}

func TestDeeperSchemasAreRefused(t *testing.T) {
	for _, shape := range asttest.DeepShapes {
		for _, depth := range []int{shape.Limit + 1, 50_000} {
			_, diagnostics := parse(shape.Text(depth))
			require.Len(t, diagnostics, 1, shape.Name)
			assert.Equal(t, diag.Code("nesting-too-deep"), diagnostics[0].Code, shape.Name)
		}
	}
}

// Brackets do not start the count anew, or a tree could be MaxNesting times MaxChain deep.
func TestChainsAddUpThroughBrackets(t *testing.T) {
	half := strings.Repeat(" + 1", parser.MaxChain/2+1)
	for _, value := range []string{"(1" + half + ")" + half, "f(1" + half + ")" + half, "a[1" + half + "]" + half, "[1" + half + ", 1]" + half} {
		_, diagnostics := parse(inSchema("CONSTANT c : t := " + value + "; END_CONSTANT;"))
		require.Len(t, diagnostics, 1)
		assert.Contains(t, diagnostics[0].Message, "chains more than")
	}
	mustParse(t, inSchema("CONSTANT c : t := [1"+half+", 1"+half+"]; END_CONSTANT;"))
}

func TestRemarksNestWithoutLimit(t *testing.T) {
	file := mustParse(t, inSchema(strings.Repeat("(* ", 100_000)+strings.Repeat(" *)", 100_000)))
	assert.Len(t, file.Remarks, 1)
}

func TestLargeFileIsRefusedUnread(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.exp")
	require.NoError(t, os.WriteFile(path, nil, 0o600))
	require.NoError(t, os.Truncate(path, parser.MaxFileSize+1000))
	content, err := parser.ReadFile(path)
	require.NoError(t, err)
	assert.Len(t, content, parser.MaxFileSize+1)
	_, diagnostics := parser.Parse("s.exp", content)
	assert.Equal(t, []string{"1:1: error: this file is larger than 64 MiB, which is the limit [file-too-large]"}, described(diagnostics))
	assert.Empty(t, parser.Scan("s.exp", content))
}

func TestErrorsStopAtAHundred(t *testing.T) {
	_, diagnostics := parse(inSchema(strings.Repeat("ENTITY a; x; END_ENTITY;\n", 5000)))
	require.Len(t, diagnostics, 101)
	assert.Equal(t, "102:1: error: there are more than 100 syntax errors; the rest are not shown [too-many-errors]", described(diagnostics)[100])
}

func TestLongDeclarationsGetShorterMessages(t *testing.T) {
	_, diagnostics := parse(inSchema(strings.Repeat("RULE r FOR (a); "+strings.Repeat(";", 11_000)+" END_RULE;\n", 2)))
	require.Len(t, diagnostics, 2)
	assert.Equal(t, "expected a statement or WHERE, found END_RULE", diagnostics[0].Message)
	assert.Equal(t, "unexpected END_RULE", diagnostics[1].Message)
}
