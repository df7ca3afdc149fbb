package breaking

import (
	"encoding/xml"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/resolver"
)

func edition(tb testing.TB, name string) *resolver.Model {
	model, diagnostics, err := resolver.Config{}.Resolve(corpus.Path(tb, "editions", name))
	require.NoError(tb, err)
	require.NoError(tb, diagnostics.Err())
	return model
}

// An action is an entry of buildingSMART's list. They nest as section, schema, declaration and member.
type action struct {
	Name    string `xml:",attr"`
	Action  string `xml:",attr"`
	Aspects []struct {
		Aspect string `xml:",attr"`
	} `xml:"Aspects>DocChangeAspect"`
	Below []action `xml:"Changes>DocChangeAction"`
}

// published adds to a list, by name, the actions that can show in EXPRESS.
func (a action) published(path []string, list map[string]string) {
	path = append(slices.Clip(path), strings.ToLower(a.Name))
	inExpress := len(a.Aspects) == 0
	for _, each := range a.Aspects { // the others are about the XML encoding
		inExpress = inExpress || !strings.HasPrefix(each.Aspect, "xsd")
	}
	if kind := map[string]string{"added": Added, "deleted": Removed, "modified": Changed}[a.Action]; kind != "" && inExpress {
		list[strings.Join(path[2:], ".")] = kind
	}
	for _, below := range a.Below {
		below.published(path, list)
	}
}

// unlisted explains each change that we find and buildingSMART's list lacks. Each can be seen in a text diff of the two files.
var unlisted = map[string]string{
	"the list has no entry for any rule": `
		IfcBooleanResult.FirstOperandClosed IfcBooleanResult.SecondOperandClosed IfcMaterialLayer.NormalizedPriority
		IfcMaterialProfile.NormalizedPriority IfcObject.UniquePropertySetNames IfcRelDefinesByProperties.NoRelatedTypeObject
		IfcRelReferencedInSpatialStructure.AllowedRelatedElements IfcRelReferencedInSpatialStructure.WR31
		IfcShapeRepresentation.CorrectContext IfcShapeRepresentation.CorrectItemsForType IfcShapeRepresentation.HasRepresentationIdentifier
		IfcShapeRepresentation.HasRepresentationType IfcShapeRepresentation.NoTopologicalItem
		IfcSweptDiskSolidPolygonal.DirectrixIsPolyline IfcTypeObject.UniquePropertySetNames`,
	"the list has no entry for any function or derived attribute": `
		IfcAssociatedSurface IfcConsecutiveSegments IfcCurveDim IfcGetBasisSurface IfcPointListDim IfcUniqueDefinitionNames
		IfcUniquePropertySetNames IfcUniquePropertyTemplateNames IfcCartesianPointList.Dim IfcTessellatedFaceSet.Dim`,
	"the list has the new subtypes, but not the ONEOF that names them": `
		IfcCurve IfcElementarySurface IfcTessellatedFaceSet IfcTessellatedItem`,
	"the list has the new entity IfcSurfaceCurve, but not the select that it joins": `IfcCurveOnSurface.IfcSurfaceCurve`,
	"the list lacks this type, which nothing uses":                                  `IfcStrippedOptional`,
	"the list misses that these attributes have another type, or another name and type": `
		IfcMaterialLayer.Priority IfcMaterialProfile.Priority IfcIndexedColourMap.Opacity`,
	"the list misses that these attributes move between an entity and its supertype": `
		IfcSurfaceStyleShading.Transparency IfcSurfaceStyleRendering.Transparency
		IfcTessellatedFaceSet.Closed IfcTessellatedFaceSet.Normals IfcTriangulatedFaceSet.Closed IfcTriangulatedFaceSet.Normals`,
}

func TestIFC4Addendum2AgainstThePublishedList(t *testing.T) {
	content, err := os.ReadFile(corpus.Path(t, "editions", "IFC4_ADD2-changes.xml"))
	require.NoError(t, err)
	var list struct {
		Sections []action `xml:"ChangesEntities>DocChangeAction"`
	}
	require.NoError(t, xml.Unmarshal(content, &list))
	published := map[string]string{}
	for _, section := range list.Sections {
		section.published(nil, published)
	}
	require.Len(t, published, 17)

	found, others := map[string]string{}, []string{}
	for _, c := range Compare(edition(t, "IFC4_ADD1.exp"), edition(t, "IFC4_ADD2.exp")) {
		if name := strings.ToLower(c.Name); published[name] != "" {
			found[name] = c.Kind
		} else {
			others = append(others, c.Name)
		}
	}
	assert.Equal(t, published, found)
	var explained []string
	for _, names := range unlisted {
		explained = append(explained, strings.Fields(names)...)
	}
	assert.ElementsMatch(t, explained, others)
}

func TestAPublishedSchemaHasNoChangesAgainstItself(t *testing.T) {
	if testing.Short() {
		t.Skip("it compiles AP242 twice")
	}
	assert.Empty(t, summary(Compare(edition(t, "ap242e4.exp"), edition(t, "ap242e4.exp"))))
}

// BenchmarkAgainstCheck compares AP242 edition 2 with 4, as the command does.
// The metric is the time of that, over the time to check edition 4.
func BenchmarkAgainstCheck(b *testing.B) {
	var checking time.Duration
	for b.Loop() {
		start := time.Now()
		edition(b, "ap242e4.exp")
		checking += time.Since(start)

		var old *resolver.Model
		var group sync.WaitGroup
		group.Go(func() { old = edition(b, "ap242e2.exp") })
		current := edition(b, "ap242e4.exp")
		group.Wait()
		require.NoError(b, WriteText(io.Discard, Compare(old, current)))
	}
	b.ReportMetric(float64(b.Elapsed()-checking)/float64(checking), "x-check")
}
