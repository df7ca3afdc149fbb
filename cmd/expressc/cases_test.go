package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

func TestCases(t *testing.T) { runCases(t, cases.All(t)) }

func TestModuleCasesOnTheOfficialLibrary(t *testing.T) {
	// Ahead of the library, which has other editions of some of the five.
	modules, err := filepath.Abs("../../schemas/modules")
	require.NoError(t, err)
	runCases(t, cases.Read(t, "modules"), append([]string{modules}, corpus.Library(t)...)...)
}

func runCases(t *testing.T, all []cases.Case, searchPath ...string) {
	if testing.Short() {
		t.Skip("runs the command for each case")
	}
	for _, c := range all {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			r := caseRun{T: t, Case: c, folder: t.TempDir()}
			if c.Schema != "" {
				r.write(cases.SchemaFile, []byte(c.Schema))
				r.flags = append(r.flags, "-I", cases.SchemaFile)
			}
			for _, path := range searchPath {
				r.flags = append(r.flags, "-I", path)
			}
			if c.File == nil {
				r.check()
				return
			}
			r.write("d.stp", c.File)
			r.addDataFlags()
			r.validate()
			r.convertToJSON()
			r.convert()
		})
	}
}

// A caseRun puts one case through the command.
type caseRun struct {
	*testing.T
	cases.Case
	folder string
	flags  []string
}

func (r *caseRun) write(name string, content []byte) {
	require.NoError(r, os.WriteFile(filepath.Join(r.folder, name), content, 0o600))
}

func (r *caseRun) addDataFlags() {
	for _, root := range r.Roots {
		r.flags = append(r.flags, "--schema", root)
	}
	if r.Lenient {
		r.flags = append(r.flags, "--lenient")
	}
	if r.Encoding != "" {
		r.flags = append(r.flags, "--encoding", r.Encoding)
	}
}

// call returns the command's standard output, and whether it found its input free of errors.
func (r *caseRun) call(args ...string) (output []byte, valid bool) {
	var stderr bytes.Buffer
	command := exec.CommandContext(r.Context(), "expressc", slices.Concat(args, r.flags)...)
	command.Dir, command.Stderr = r.folder, &stderr
	command.Env = append(command.Environ(), "EXPRESSC_HOME="+filepath.Join(r.folder, "store"))
	output, err := command.Output()
	require.Contains(r, []int{exitOK, exitInvalid}, command.ProcessState.ExitCode(), "%v: %s", err, &stderr)
	return output, err == nil
}

func (r *caseRun) check() {
	output, valid := r.call("check", cases.SchemaFile)
	assert.Equal(r, r.Warns, valid)
	assert.Regexp(r, fmt.Sprintf(`(?i)%s:%d:.*%s`, cases.SchemaFile, r.RefusedLine, r.RefusedWord), string(output))
}

func (r *caseRun) validate() {
	output, valid := r.call("validate", "--format=json", fmt.Sprint("--strict=", r.Strict), "d.stp")
	var report struct {
		Files []struct {
			Findings []struct {
				Severity, Kind, Rule string
				Instance             uint64
			}
		}
	}
	require.NoError(r, json.Unmarshal(output, &report))
	require.Len(r, report.Files, 1)
	var errs []express.Finding
	for _, f := range report.Files[0].Findings {
		if f.Severity == "error" {
			errs = append(errs, express.Finding{Severity: express.SeverityError, Kind: express.Kind(f.Kind), Rule: f.Rule, ID: f.Instance})
		}
	}
	assert.Equal(r, len(errs) == 0, valid)
	// The wording of findings is held by the tests of the back ends.
	assert.NoError(r, cases.Case{Want: r.Want}.Judge(errs), "%s", output)
}

func (r *caseRun) convertToJSON() {
	if len(r.Reads) == 0 {
		return
	}
	output, _ := r.call("convert", "--to=json", "d.stp")
	attributes := map[string]map[string]json.RawMessage{}
	for line := range bytes.Lines(output) {
		var row struct {
			ID         uint64
			Attributes map[string]json.RawMessage
		}
		require.NoError(r, json.Unmarshal(line, &row))
		attributes[fmt.Sprint("#", row.ID)] = row.Attributes
	}
	for _, reads := range r.Reads {
		fields := strings.SplitN(reads, " ", 3)
		assert.JSONEq(r, fields[2], string(attributes[fields[0]][fields[1]]), reads)
	}
}

func (r *caseRun) convert() {
	if len(r.Writes) == 0 {
		return
	}
	withoutBlanks := func(text string) string { return strings.Join(strings.Fields(text), "") }
	output, _ := r.call("convert", "d.stp")
	for _, text := range r.Writes {
		assert.Contains(r, withoutBlanks(string(output)), withoutBlanks(text))
	}
}
