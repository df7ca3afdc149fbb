package codegen_test

import (
	"go/types"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/codegen"
	"github.com/expressc/expressc/diag"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/resolver"
)

const mappingsFile = "mappings.gen.go"

// depot resolves the MIM of testdata/depot, after replacing pairs of words in it and in its mapping.
func depot(t *testing.T, edits ...string) *resolver.Model {
	folder := t.TempDir()
	for _, name := range []string{"depot.exp", "depot.map"} {
		text := strings.NewReplacer(edits...).Replace(testdata(t, "depot/"+name))
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o644))
	}
	return gentest.Resolve(t, resolver.Config{SearchPath: []string{folder}}, "Depot_mim")
}

func TestGeneratedMappingRunsEveryKindOfStep(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds Go")
	}
	model, module := depot(t), gentest.NewModule(t)
	requireTidy(t, gentest.Files(t, "depot", model))
	module.Generate("depot", model)
	module.WriteFile("depot/depot_test.go", testdata(t, "depot/depot_test.go.txt"))
	assert.Contains(t, module.Go("test", "-v", "./depot"), "--- PASS: TestMapping")
}

func methodsOf(t *testing.T, files map[string][]byte, typeName string) []string {
	checked, err := gentest.NewChecker(t).Check(files)
	require.NoError(t, err)
	require.NotNil(t, checked.Scope().Lookup(typeName), typeName)
	var names []string
	for method := range checked.Scope().Lookup(typeName).Type().(*types.Named).Methods() {
		names = append(names, method.Name())
	}
	return names
}

func TestMappingNamesGiveWay(t *testing.T) {
	files := gentest.Files(t, "depot", depot(t, "usage", "depot_mapping", "crate", "map_depot", "Tool", "Is", "code", "stock"))
	assert.Contains(t, string(files[mappingsFile]), "func Map_Depot(")
	assert.Subset(t, methodsOf(t, files, "Depot_Mapping"), []string{"AllIs", "IsIs", "Is_Stock", "Is_Stock_"})
}

func TestMappingKeepsToTheChosenEntities(t *testing.T) {
	only := func(entity string) map[string][]byte {
		return gentest.Files(t, "p", gentest.Resolve(t, resolver.Config{Only: []string{entity}}, "Document_properties_mim"))
	}
	methods := methodsOf(t, only("descriptive_representation_item"), "DocumentPropertiesMapping")
	assert.Contains(t, methods, "AllDescriptiveDocumentProperty")
	assert.NotContains(t, strings.Join(methods, " "), "Numerical")
	assert.NotContains(t, only("document_type"), mappingsFile)
}

func TestOnlyAMIMGetsItsMapping(t *testing.T) {
	assert.NotContains(t, gentest.Files(t, "p", gentest.Resolve(t, resolver.Config{}, "Property_as_definition_arm")), mappingsFile)
	assert.Contains(t, gentest.Files(t, "p", gentest.Resolve(t, resolver.Config{}, "Property_as_definition_mim")), mappingsFile)
}

func TestAFaultyMappingStopsGeneration(t *testing.T) {
	for from, want := range map[string]string{"usage.whole": "has no entity or type wrong", "module:": "a mapping starts with"} {
		_, err := codegen.Config{}.Generate(depot(t, from, "wrong.whole"))
		var diagnostics diag.List
		require.ErrorAs(t, err, &diagnostics)
		require.ErrorContains(t, err, "depot.map:")
		assert.ErrorContains(t, err, want)
	}
}
