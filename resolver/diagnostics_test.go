package resolver_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/diag"
)

var expectation = regexp.MustCompile(` \(\* (ERROR|WARNING) "(.*?)" \*\)`)

// Each file in testdata has a remark directly after the span of each diagnostic, and no other diagnostics.
func TestMarkedDiagnostics(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.exp")
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			content, err := os.ReadFile(path)
			require.NoError(t, err)
			_, diagnostics := resolve(t, string(content))
			file := diag.NewFile(path, string(content))
			for _, at := range expectation.FindAllStringSubmatchIndex(file.Text(), -1) {
				severity, text := file.Text()[at[2]:at[3]], file.Text()[at[4]:at[5]]
				i := slices.IndexFunc(diagnostics, func(d diag.Diagnostic) bool {
					return int(d.Span.End) == at[0] && strings.EqualFold(d.Severity.String(), severity) && strings.Contains(d.String(), text)
				})
				if assert.NotEqualf(t, -1, i, "%s: no %s %q ends here", file.Position(at[0]), severity, text) {
					diagnostics = slices.Delete(diagnostics, i, i+1)
				}
			}
			assert.Empty(t, mapped(diagnostics, diag.Diagnostic.String), "unexpected diagnostics")
		})
	}
}

func TestDiagnosticsCiteTheOtherPlace(t *testing.T) {
	for _, test := range []struct {
		text  string
		lines []int
	}{
		{"ENTITY a; END_ENTITY;\nENTITY a; END_ENTITY;", []int{2, 1}},
		{"ENTITY a; x : INTEGER; END_ENTITY;\nENTITY b SUBTYPE OF (a); SELF\\a.x : STRING; END_ENTITY;", []int{2, 1}},
		{"FUNCTION f(n : REAL) : REAL; RETURN (n); END_FUNCTION;\nENTITY a; WHERE f('x') > 0; END_ENTITY;", []int{2, 1}},
		{"SCHEMA a; ENTITY x; END_ENTITY; END_SCHEMA;\nSCHEMA b; ENTITY y; z : x; END_ENTITY; END_SCHEMA;", []int{2, 1}},
		{"SCHEMA a; ENTITY x; END_ENTITY; END_SCHEMA;\nSCHEMA b; ENTITY x; END_ENTITY; END_SCHEMA;\nSCHEMA c; USE FROM a; USE FROM b; END_SCHEMA;", []int{3, 1, 2}},
	} {
		model, diagnostics := resolve(t, test.text)
		assert.Nil(t, model)
		require.Len(t, diagnostics, 1, test.text)
		lines := []int{diagnostics[0].Span.Position().Line}
		for _, note := range diagnostics[0].Related {
			if note.Span.File != nil {
				lines = append(lines, note.Span.Position().Line)
			}
		}
		assert.Equal(t, test.lines, lines, test.text)
	}
}
