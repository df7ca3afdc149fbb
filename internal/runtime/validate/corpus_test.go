package validate_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases/driver"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

// longForms keeps what longForm resolved. No test here runs in parallel.
var longForms = map[string]*resolver.Model{}

func longForm(t *testing.T, name string) *resolver.Model {
	t.Helper()
	path := corpus.Path(t, "long-forms", name+".exp")
	if longForms[name] == nil {
		longForms[name] = gentest.Resolve(t, resolver.Config{}, path)
	}
	return longForms[name]
}

func readCorpus(t *testing.T, elements ...string) []byte {
	t.Helper()
	content, err := os.ReadFile(corpus.Path(t, elements...))
	require.NoError(t, err)
	return content
}

// disputed lists the files of ifc-rules whose name does not give the standard's verdict.
var disputed = map[string]string{
	"pass-3-box-alignment-CENTER-uppercase-ifc2x3.ifc": "IfcBoxAlignment.WR1 lists 'center', and strings compare by case (ISO 10303-11, 12.2.1.4)",
}

func TestIFCRules(t *testing.T) {
	entries, err := os.ReadDir(corpus.Path(t, "ifc-rules"))
	require.NoError(t, err)
	require.Len(t, entries, 79)
	longFormOf := map[string]string{"IFC2X3": "IFC2X3_TC1", "IFC4": "IFC4", "IFC4X3_ADD2": "IFC4X3_ADD2"}
	var files batch
	for _, entry := range entries {
		content := readCorpus(t, "ifc-rules", entry.Name())
		file, err := part21.Open(bytes.NewReader(content))
		require.NoError(t, err)
		files.add(entry.Name(), longForm(t, longFormOf[file.SchemaNames()[0]]), driver.Job{File: content, Thorough: true})
	}
	outcomes := files.interpreted(t, optimised)
	files.assertLoweringsAgree(t, files.interpreted(t, plain), outcomes)
	for i, name := range files.names {
		findings := outcomes[i].Report.Findings
		_, isDisputed := disputed[name]
		mustFail := strings.HasPrefix(name, "fail-") != isDisputed
		assert.Equal(t, mustFail, hasKind(findings, express.KindWhere, express.KindRule), "%s: %q", name, showAll(findings))
		assert.False(t, hasKind(findings, express.KindEvaluation), "%s: %q", name, showAll(findings))
	}
}

func hasKind(findings []express.Finding, kinds ...express.Kind) bool {
	return slices.ContainsFunc(findings, func(f express.Finding) bool { return slices.Contains(kinds, f.Kind) })
}

// errorCounts shows when a rule that has been examined comes to fire more or less often.
var errorCounts = map[string]int{
	"step/as1-oc-214.stp":         3,
	"step/dm1-id-214.stp":         32,
	"step/io1-cm-214.stp":         24,
	"step/sg1-c5-214.stp":         4,
	"step/s1-c5-214.stp":          9,
	"step/as1_pe_203.stp":         8,
	"step/ATS1Mod0-outresult.stp": 6,
	"step/ATS3Mod0-outresult.stp": 10,
	"step/ATS7Mod0-outresult.stp": 13,
	"ifc/AC20-FZK-Haus.ifc":       170,
	"ifc/IfcOpenHouse_IFC4.ifc":   0,
	"ifc/duplex.ifc":              0,
}

func schemaOf(file corpus.ExchangeFile) string { return strings.TrimSuffix(file.Schema, ".exp") }

func TestRealFiles(t *testing.T) {
	onDisk, err := filepath.Glob(filepath.Join(corpus.Path(t, "data"), "*", "*"))
	require.NoError(t, err)
	require.Len(t, corpus.ExchangeFiles, len(onDisk))
	var files batch
	for _, file := range corpus.ExchangeFiles {
		files.add(file.Path, longForm(t, schemaOf(file)), driver.Job{File: readCorpus(t, "data", file.Path)})
	}
	outcomes := files.interpreted(t, optimised)
	// The plain lowering runs AP214's quadratic rules in full, and must still decide each.
	for i := range files.jobs {
		files.jobs[i].Budget = 1_000_000_000
	}
	reference := files.interpreted(t, plain)
	files.assertLoweringsAgree(t, reference, outcomes)

	unseen := slices.Clone(examined)
	for i, file := range corpus.ExchangeFiles {
		report := outcomes[i].Report
		assert.Equal(t, file.Instances, report.Instances, file.Path)
		assert.False(t, hasKind(report.Findings, express.KindEvaluation), file.Path)
		assert.False(t, hasKind(reference[i].Report.Findings, express.KindEvaluation), "%s has rules without a reference", file.Path)
		errors := slices.DeleteFunc(report.Findings, func(f express.Finding) bool { return f.Severity != express.SeverityError })
		assert.Len(t, errors, errorCounts[file.Path], file.Path)
		for _, f := range errors {
			covers := func(e examination) bool { return e.schema == schemaOf(file) && e.fault == faultOf(f) }
			assert.True(t, slices.ContainsFunc(examined, covers), "%s: nothing like this has been examined: %v", file.Path, f)
			unseen = slices.DeleteFunc(unseen, func(e examination) bool {
				return covers(e) && e.file == filepath.Base(file.Path) && e.id == f.ID
			})
		}
	}
	assert.Empty(t, unseen)
}

// faultOf says which findings are of one sort.
func faultOf(f express.Finding) string {
	if f.Rule != "" {
		return f.Rule
	}
	return strings.TrimSpace(string(f.Kind) + " " + f.Attribute)
}

// Real files take rules down paths that random populations seldom reach, and
// changes to them make those paths end both ways.
func (b *batch) addMutants(t *testing.T, schemas ...string) {
	t.Helper()
	const largest, mutants = 4000, 3
	for _, name := range schemas {
		model := longForm(t, name)
		schema := interpret(model, plain)
		for _, file := range corpus.ExchangeFiles {
			if schemaOf(file) != name || file.Instances > largest {
				continue
			}
			for seed := range mutants {
				mutant := mutatedFile(t, schema, readCorpus(t, "data", file.Path), uint64(seed), 8<<(2*seed))
				b.add(fmt.Sprintf("%s, seed %d", file.Path, seed), model, driver.Job{File: mutant, Thorough: seed == 0})
			}
		}
	}
}

func TestLoweringsAgreeOnLongForms(t *testing.T) {
	var files batch
	files.addMutants(t, "ap214e3", "ap203e2_mim_lf", "ap209e2_mim_lf", "IFC4")
	for _, name := range []string{"ap214e3", "ap242_mim_lf", "ap239_arm_lf", "IFC2X3_TC1", "IFC4X3_ADD2"} {
		files.addRandom(t, longForm(t, name), 25, 200)
	}
	files.assertLoweringsAgree(t, files.interpreted(t, plain), files.interpreted(t, optimised))
}

func TestBackEndsAgreeOnLongForms(t *testing.T) {
	schemas := []string{"ap214e3", "IFC4"}
	var files batch
	for _, file := range corpus.ExchangeFiles {
		if slices.Contains(schemas, schemaOf(file)) {
			job := driver.Job{File: readCorpus(t, "data", file.Path), Thorough: file.Instances < 10_000}
			files.add(file.Path, longForm(t, schemaOf(file)), job)
		}
	}
	files.addMutants(t, schemas...)
	for _, name := range schemas {
		files.addRandom(t, longForm(t, name), 40, 200)
	}
	files.assertGeneratedAgrees(t, optimised, files.interpreted(t, optimised))
}
