// This runs in a module beside packages generated from published schemas.
package real

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/scratch/ap214"
	"github.com/expressc/expressc/scratch/ifc"
)

func inCorpus(path string) string { return filepath.Join(os.Getenv("EXPRESSC_CORPUS"), path) }

func read(tb testing.TB, path string, schema *express.Schema) *express.Model {
	model, err := part21.ReadFile(inCorpus("data/"+path), schema)
	require.NoError(tb, err)
	return model
}

// assertWrittenWhole reads what the model writes with all of its schema, and compares that with the file.
func assertWrittenWhole(t *testing.T, model *express.Model, path, longForm string) {
	schema, err := expressc.Load(inCorpus("long-forms/" + longForm))
	require.NoError(t, err)
	var written, want, got bytes.Buffer
	require.NoError(t, part21.Write(&written, model))
	again, err := part21.Read(&written, schema)
	require.NoError(t, err)
	require.NoError(t, part21.Write(&got, again))
	require.NoError(t, part21.Write(&want, read(t, path, schema)))
	assert.True(t, bytes.Equal(want.Bytes(), got.Bytes()))
}

func TestAppendingAWallKeepsTheOtherElements(t *testing.T) {
	model := read(t, "ifc/AC20-FZK-Haus.ifc", ifc.Schema)
	assertWrittenWhole(t, model, "ifc/AC20-FZK-Haus.ifc", "IFC4.exp")
	assert.Len(t, slices.Collect(express.All[ifc.AnyIfcWall](model)), 13)

	contained := model.Instance(14517).(*ifc.IfcRelContainedInSpatialStructure)
	contained.RelatedElements = append(contained.RelatedElements, &ifc.IfcWall{GlobalId: "new"})
	var written bytes.Buffer
	require.NoError(t, part21.Write(&written, model))
	again, err := part21.Read(&written, ifc.Schema)
	require.NoError(t, err)
	elements, err := again.Get(again.Instance(14517), "RelatedElements")
	require.NoError(t, err)
	assert.Len(t, elements.Elements(), 39)
}

func TestAFormationOfASubtypeThatWasLeftOut(t *testing.T) {
	model, count := read(t, "step/io1-cm-214.stp", ap214.Schema), 0
	for definition := range express.All[ap214.AnyProductDefinition](model) {
		count++
		assert.NotNil(t, definition.GetFormation().OfProduct)
	}
	assert.Equal(t, 1, count)
	assertWrittenWhole(t, model, "step/io1-cm-214.stp", "ap214e3.exp")
}
