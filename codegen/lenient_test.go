package codegen_test

import (
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/rules/interp"
	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

func TestEveryEditionBuildsAndPassesVet(t *testing.T) {
	if testing.Short() {
		t.Skip("building them takes minutes")
	}
	files, err := filepath.Glob(filepath.Join(corpus.Path(t, "editions"), "*.exp"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	models := map[string]*resolver.Model{}
	for _, file := range files {
		name := strings.ToLower(strings.TrimSuffix(filepath.Base(file), ".exp"))
		models[name] = gentest.Resolve(t, resolver.Config{Lenient: name == "ap225"}, file)
	}
	vetAndExercise(t, models)
}

// FuzzLenient heaps faults on a schema for as long as leniency lets them pass.
// Both back ends must make something of whatever it does.
func FuzzLenient(f *testing.F) {
	if testing.Short() {
		f.Skip("type-checks generated packages")
	}
	var texts []string
	for i, path := range []string{"../testdata/grammar.exp", "testdata/defects.exp", "../internal/rules/lower/testdata/language.exp"} {
		content, err := os.ReadFile(path)
		require.NoError(f, err)
		texts = append(texts, strings.Replace(string(content), "(* EXPRESSIONS *)", "e : INTEGER := 1;", 1))
		for seed := range uint64(3) {
			f.Add(uint8(i), seed)
		}
	}
	checker := gentest.NewChecker(f)
	f.Fuzz(func(t *testing.T, which uint8, seed uint64) {
		text, model := withFaults(texts[int(which)%len(texts)], rand.New(rand.NewPCG(seed, 0)))
		require.NotNil(t, model)
		_, err := checker.Check(gentest.Files(t, "p", model))
		require.NoError(t, err, text)
		_, err = express.NewModel((*express.Schema)(interp.Schema(lower.WithParts(model)))).Validate(t.Context(), express.Budget(1000))
		require.NoError(t, err, text)
	})
}

func withFaults(text string, random *rand.Rand) (string, *resolver.Model) {
	parts := wordOrOther.FindAllString(text, -1)
	var names []int
	for i, part := range parts {
		if part[0] >= 'a' && part[0] <= 'z' {
			names = append(names, i)
		}
	}
	var model *resolver.Model
	for range 40 + random.IntN(60) {
		changed := slices.Clone(parts)
		other := []string{parts[names[random.IntN(len(names))]], "gone", "1", "'x'"}[max(0, random.IntN(8)-4)]
		changed[names[random.IntN(len(names))]] = other
		config := resolver.Config{Lenient: true, Overlay: map[string][]byte{"s.exp": []byte(strings.Join(changed, ""))}}
		if resolved, _, _ := config.Resolve("s.exp"); resolved != nil {
			parts, model = changed, resolved
		}
	}
	return strings.Join(parts, ""), model
}
