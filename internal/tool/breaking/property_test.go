package breaking

import (
	"bytes"
	"flag"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/gcexportdata"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

var scale = flag.Uint64("edits", 1, "how many times the usual number of random edits to try")

// An edit is a random schema, and the same with one or two choices changed.
type edit struct {
	random       *rand.Rand
	texts        [2]string
	old, current *resolver.Model
	changes      []*Change
}

func randomEdit(seed uint64) edit {
	e := edit{random: rand.New(rand.NewPCG(seed, 10303))}
	for e.current == nil {
		s := &sketch{random: e.random, choices: map[string]int{}}
		e.texts[0] = s.schema()
		if e.old, _ = resolve(e.texts[0]); e.old == nil {
			continue
		}
		for range 1 + e.random.IntN(2) {
			s.edit()
			e.texts[1] = s.schema()
		}
		if e.texts[0] != e.texts[1] {
			e.current, _ = resolve(e.texts[1])
		}
	}
	e.changes = Compare(e.old, e.current)
	return e
}

func (e edit) breaks(what string) bool {
	return slices.ContainsFunc(e.changes, func(c *Change) bool { return slices.Contains(c.Breaks(), what) })
}

func (e edit) String() string {
	var text strings.Builder
	for line := range strings.Lines(e.texts[0]) {
		if strings.TrimSpace(line) != "" {
			text.WriteString(line)
		}
	}
	text.WriteString("\nlines of the new schema:\n")
	old := slices.Collect(strings.Lines(e.texts[0]))
	for i, line := range slices.Collect(strings.Lines(e.texts[1])) {
		if i >= len(old) || old[i] != line {
			text.WriteString("> " + line)
		}
	}
	_ = WriteText(&text, e.changes) // a Builder never fails
	return text.String()
}

// faults returns what is wrong with a file, counting each departure from Part 21.
func faults(t *testing.T, schema *express.Schema, file string) (messages []string) {
	model, err := part21.Read(strings.NewReader(file), schema)
	require.NoError(t, err)
	report, err := model.Validate(t.Context(), express.Strict())
	require.NoError(t, err)
	for _, finding := range report.Findings {
		if finding.Severity == express.SeverityError {
			messages = append(messages, finding.String())
		}
	}
	return messages
}

func TestWhereDataDoesNotBreakValidFilesStayValid(t *testing.T) {
	edits := 200 * *scale
	if testing.Short() {
		edits = 40
	}
	var safe, files, proven uint64
	for seed := range edits {
		e := randomEdit(seed)
		old, current := (*express.Schema)(interp.Schema(lower.Lower(e.old))), (*express.Schema)(interp.Schema(lower.Lower(e.current)))
		for range 60 {
			file := randomFile(e.random, e.old)
			if faults(t, old, file) != nil {
				continue
			}
			found := faults(t, current, file)
			if e.breaks("data") && found != nil {
				proven++
				break
			}
			require.Empty(t, found, "seed %d\n%v\n%s", seed, e, file)
			files++
		}
		if !e.breaks("data") {
			safe++
		}
	}
	t.Logf("of %d edits, %d are called safe, and a file shows that %d of the others are not", edits, safe, proven)
	assert.Greater(t, safe, edits/10, "to call everything unsafe would pass")
	assert.Greater(t, proven, edits/5, "the files must be able to show a break")
	assert.Greater(t, files, 3*safe)
}

func TestWhereGoDoesNotBreakAPIDiffAgrees(t *testing.T) {
	if testing.Short() {
		t.Skip("it runs the go command and apidiff")
	}
	if _, err := exec.LookPath("apidiff"); err != nil && os.Getenv("CI") == "" {
		t.Skip("apidiff is not installed")
	}
	checker, folder := gentest.NewChecker(t), t.TempDir()
	// This is the file that "apidiff -w" writes, without the time to compile the package.
	export := func(name string, model *resolver.Model) string {
		checked, err := checker.Check(gentest.UnoptimizedFiles(t, "s", model))
		require.NoError(t, err)
		data := bytes.NewBufferString(checked.Path() + "\n")
		require.NoError(t, gcexportdata.Write(data, nil, checked))
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), data.Bytes(), 0o600))
		return filepath.Join(folder, name)
	}
	edits := 100 * *scale
	var safe, confirmed uint64
	for seed := range edits {
		e := randomEdit(seed)
		incompatible, err := exec.CommandContext(t.Context(), "apidiff", "-incompatible", export("old", e.old), export("new", e.current)).CombinedOutput()
		require.NoError(t, err, "%s", incompatible)
		switch {
		case !e.breaks("go"):
			safe++
			require.Empty(t, string(incompatible), "seed %d\n%v", seed, e)
		case len(incompatible) > 0:
			confirmed++
		default:
			t.Logf("seed %d: apidiff does not confirm %s", seed, summary(e.changes))
		}
	}
	t.Logf("of %d edits, %d are called safe, and apidiff confirms %d of the others", edits, safe, confirmed)
	assert.Greater(t, safe, edits/5, "to call everything unsafe would pass")
	assert.Greater(t, confirmed, (edits-safe)*8/10)
}
