package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/cases"
)

func TestWorkedExampleOfMappings(t *testing.T) {
	content, err := os.ReadFile("../../docs/mappings.md")
	require.NoError(t, err)
	manual := strings.ReplaceAll(string(content), "\r\n", "\n")
	files := regexp.MustCompile("(?s)```step\n(.*?)```").FindAllStringSubmatch(manual, -1)
	calls := regexp.MustCompile("\\$ (expressc .*)\n([^$`]*)").FindAllStringSubmatch(manual, -1)
	require.Len(t, files, 2)
	require.Len(t, calls, 3)

	var script, wanted strings.Builder
	for i, call := range calls {
		said := "stdout"
		if strings.Contains(call[1], "--to") {
			said = "stderr"
		}
		fmt.Fprintf(&script, "exec %s\ncmp %s want%d\n", call[1], said, i)
		fmt.Fprintf(&wanted, "-- want%d --\n%s", i, call[2])
	}
	_, records, _ := strings.Cut(files[0][1], "DATA;\n")
	for name, text := range map[string]string{"manual.stp": files[1][1], "again.stp": records} {
		for line := range strings.Lines(text) {
			fmt.Fprintf(&script, "grep '^%s$' %s\n", strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), "'", "''"), name)
		}
	}
	runScripts(t, map[string]string{"example": script.String() + wanted.String() + "-- manual-arm.stp --\n" + files[0][1]})
}

func runScripts(t *testing.T, scripts map[string]string) {
	t.Helper()
	folder := t.TempDir()
	for name, script := range scripts {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name+".txtar"), []byte(script), 0o644))
	}
	testscript.Run(t, testscript.Params{Dir: folder})
}

func TestValidCasesOfTheModulesMakeTheRoundTrip(t *testing.T) {
	scripts := map[string]string{}
	for i, c := range cases.Read(t, "modules") {
		if !slices.Equal(c.Want, []string{"none"}) || !strings.HasSuffix(c.Roots[0], "_arm") {
			continue
		}
		scripts[fmt.Sprint("case", i)] = `exec expressc map --to mim -o mim.stp arm.stp
exec expressc validate mim.stp
exec expressc map --to arm -o again.stp mim.stp
! stderr warning
exec expressc convert --to json arm.stp
cp stdout arm.json
exec expressc convert --to json again.stp
cmp stdout arm.json
-- arm.stp --
` + string(c.File)
	}
	require.GreaterOrEqual(t, len(scripts), 2)
	runScripts(t, scripts)
}
