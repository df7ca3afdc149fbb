package moduletest_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/moduletest"
	"github.com/expressc/expressc/resolver"
)

func TestTheFivePassTheirTestsOnTheOfficialLibrary(t *testing.T) {
	// Our edition of this one schema is the official one, but also uses product categories.
	categories := filepath.Join(gentest.Checkout(t), "schemas", "base", "document_and_version_identification_mim.exp")
	config, module := resolver.Config{SearchPath: append([]string{categories}, corpus.Library(t)...)}, gentest.NewModule(t)
	for _, side := range []string{"arm", "mim"} {
		model := gentest.Resolve(t, config, moduletest.Files(t, side)...)
		for _, schema := range model.Schemas {
			require.False(t, schema.Bundled, "%s comes from the base", schema.Name)
		}
		module.Generate(side, model)
		for _, name := range []string{"descriptors_test.go", "rules_test.go", "selects_test.go"} {
			content, err := os.ReadFile(filepath.Join(gentest.Checkout(t), "generated", side, name))
			require.NoError(t, err)
			before, after, found := strings.Cut(string(content), "github.com/expressc/expressc/generated")
			require.True(t, found)
			module.WriteFile(side+"/"+name, before+gentest.ImportPath+after)
		}
	}
	output := module.Go("test", "-vet=all", "-v", "./...")
	for _, test := range []string{"TestRules", "TestSelects", "TestObjectIdentifiers"} {
		assert.Equal(t, 2, strings.Count(output, "--- PASS: "+test+" "), test)
	}
}
