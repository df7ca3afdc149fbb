package validate_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/cases/driver"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/moduletest"
	"github.com/expressc/expressc/resolver"
)

func TestCases(t *testing.T) {
	runCases(t, cases.All(t))
}

func TestModuleCasesOnTheOfficialLibrary(t *testing.T) {
	library := corpus.Library(t)
	// Ahead of the library, which has other editions of some of the five.
	modules := append(moduletest.Files(t, "arm"), moduletest.Files(t, "mim")...)
	runCases(t, cases.Read(t, "modules"), append(modules, library...)...)
}

func runCases(t *testing.T, all []cases.Case, searchPath ...string) {
	t.Helper()
	var files batch
	var read []cases.Case
	models := map[string]*resolver.Model{}
	for _, c := range all {
		if c.File == nil {
			t.Run(c.Name, func(t *testing.T) { assertDiagnosed(t, c) })
			continue
		}
		key := fmt.Sprint(c.Schema, c.Roots, c.Lenient)
		if models[key] == nil {
			models[key] = gentest.Resolve(t, c.Config(searchPath...), c.Roots...)
		}
		files.add(c.Name, models[key], driver.Job{File: c.File, Thorough: true, Strict: c.Strict, Encoding: c.Encoding})
		read = append(read, c)
	}
	withoutBlanks := func(text string) string { return strings.Join(strings.Fields(text), "") }
	reference, outcomes := files.interpreted(t, plain), files.interpreted(t, optimised)
	for i, c := range read {
		t.Run(c.Name, func(t *testing.T) {
			require.NoError(t, c.Judge(reference[i].Report.Findings), plain)
			require.NoError(t, c.Judge(outcomes[i].Report.Findings), optimised)
			for _, text := range c.Writes {
				assert.Contains(t, withoutBlanks(outcomes[i].Written), withoutBlanks(text))
			}
		})
	}
	files.assertLoweringsAgree(t, reference, outcomes)
	files.assertGeneratedAgrees(t, plain, reference)
	files.assertGeneratedAgrees(t, optimised, outcomes)
}

func assertDiagnosed(t *testing.T, c cases.Case) {
	t.Helper()
	_, diagnostics, err := c.Config().Resolve(c.Roots...)
	require.NoError(t, err)
	require.Equal(t, !c.Warns, diagnostics.HasErrors(), "%v", diagnostics)
	for _, d := range diagnostics {
		if (d.Severity == diag.Warning) == c.Warns && d.Span.Position().Line == c.RefusedLine &&
			strings.Contains(strings.ToLower(d.Message), c.RefusedWord) {
			return
		}
	}
	assert.Failf(t, "not diagnosed", "nothing on line %d names %s: %v", c.RefusedLine, c.RefusedWord, diagnostics)
}
