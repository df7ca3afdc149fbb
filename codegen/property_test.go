package codegen_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/seeded"
	"github.com/expressc/expressc/resolver"
)

func TestRandomSchemasGenerateGoThatTypeChecks(t *testing.T) {
	checker := gentest.NewChecker(t)
	seeded.Check(t, func(t *rapid.T) {
		text := drawSchemas(t)
		t.Log(text)
		model := gentest.ResolveText(t, text)
		files := gentest.Files(t, "p", model)
		checked, err := checker.Check(files)
		require.NoError(t, err)
		requireTidy(t, files)
		requireExactInterfaces(t, model, checked)
		require.Equal(t, files, gentest.Files(t, "p", gentest.ResolveText(t, text)))

		_, err = checker.Check(gentest.UnoptimizedFiles(t, "p", model))
		require.NoError(t, err)
	})
}

func TestAnyPartOfRandomSchemasGeneratesGoThatTypeChecks(t *testing.T) {
	checker := gentest.NewChecker(t)
	seeded.Check(t, func(t *rapid.T) {
		text := drawSchemas(t)
		t.Log(text)
		entities := gentest.ResolveText(t, text).Entities
		if len(entities) == 0 {
			t.Skip("there is no entity to choose")
		}
		only := entities[rapid.IntRange(0, len(entities)-1).Draw(t, "only")]
		config := resolver.Config{Overlay: map[string][]byte{"s.exp": []byte(text)}, Only: []string{only.Schema.Name + "." + only.Name}}
		model := gentest.Resolve(t, config, "s.exp")
		checked, err := checker.Check(gentest.Files(t, "p", model))
		require.NoError(t, err)
		requireExactInterfaces(t, model, checked)
	})
}

func TestRandomSchemasPassVetAndRun(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds Go")
	}
	models := map[string]*resolver.Model{}
	for seed := range 30 {
		models[fmt.Sprint("p", seed)] = gentest.ResolveText(t, rapid.Custom(drawSchemas).Example(seed))
	}
	vetAndExercise(t, models)
}
