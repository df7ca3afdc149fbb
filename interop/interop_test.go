//go:build interop

package interop

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

func TestOpenCASCADE(t *testing.T) {
	requireCorpus(t)
	driver := buildOpenCASCADEDriver(t)
	compare(t, "step/", driver)
	t.Run("with document properties", func(t *testing.T) { compareWithProperties(t, driver) })
}

func buildOpenCASCADEDriver(t *testing.T) string {
	t.Helper()
	driver := filepath.Join(t.TempDir(), "occt")
	flags := cmp.Or(os.Getenv("EXPRESSC_OCCT_FLAGS"),
		"-I/usr/include/opencascade -lTKSTEP -lTKXSBase -lTKTopAlgo -lTKBRep -lTKG3d -lTKMath -lTKernel")
	compiler := cmp.Or(os.Getenv("CXX"), "c++")
	run(t, "this needs a C++ compiler and Open CASCADE (Debian: libocct-data-exchange-dev), or EXPRESSC_OCCT_FLAGS",
		append([]string{compiler, "-o", driver, "testdata/occt.cxx"}, strings.Fields(flags)...)...)
	return driver
}

func TestWebIFC(t *testing.T) {
	requireCorpus(t)
	run(t, "this needs Node.js, and NODE_PATH set to a node_modules folder that has web-ifc", "node", "-e", "require('web-ifc')")
	compare(t, "ifc/", "node", "testdata/web-ifc.cjs")
}

// requireCorpus fails where other tests skip: whoever asks for these wants them run.
func requireCorpus(t *testing.T) {
	t.Helper()
	require.NotEmpty(t, os.Getenv(corpus.Variable), corpus.Variable+" must name the corpus")
}

func run(t *testing.T, explanation string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), args[0], args[1:]...)
	command.Stderr = &stderr
	out, err := command.Output()
	require.NoError(t, err, "%s\n%s", explanation, &stderr)
	return string(out)
}

// compare has a peer describe each file of a folder, as published and as we write it.
func compare(t *testing.T, folder string, peer ...string) {
	t.Helper()
	for _, file := range corpus.ExchangeFiles {
		name, found := strings.CutPrefix(file.Path, folder)
		if !found {
			continue
		}
		t.Run(name, func(t *testing.T) {
			schema, err := expressc.Load(corpus.Path(t, "long-forms", file.Schema))
			require.NoError(t, err)
			original, rewritten := corpus.Path(t, "data", file.Path), filepath.Join(t.TempDir(), name)
			model, err := part21.ReadFile(original, schema)
			require.NoError(t, err)
			require.NoError(t, part21.WriteFile(rewritten, model))

			out := run(t, "the peer failed", append(peer, original, rewritten)...)
			before, after, _ := strings.Cut(strings.TrimSpace(out), "\n")
			t.Log(after)
			assert.Regexp(t, fmt.Sprintf("^%d instances", model.Len()), after)
			assert.Equal(t, before, after)
		})
	}
}
