//go:build interop

package interop

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/mapping"
)

// compareWithProperties gives every part of a file a drawing with a format, and wants the same shape from the peer.
func compareWithProperties(t *testing.T, driver string) {
	t.Helper()
	schema, err := expressc.Load(corpus.Path(t, "long-forms", "ap214e3.exp"))
	require.NoError(t, err)
	for _, name := range []string{"io1-cm-214.stp", "as1-oc-214.stp"} {
		original, extended := corpus.Path(t, "data", "step", name), filepath.Join(t.TempDir(), name)
		file, err := part21.ReadFile(original, schema)
		require.NoError(t, err)
		data, links, err := mapping.ToARM(t.Context(), file, arm.Schema)
		require.NoError(t, err)
		for part := range express.All[*arm.ProductViewDefinition](data) {
			drawing := &arm.DigitalFile{ID: fmt.Sprint("drawing-", express.ID(part), ".pdf")}
			onPart := &arm.AssignedProperty{Name: "document property", DescribedElement: part}
			require.NoError(t, data.Add(
				format(onPart, "STEP AP214"),
				format(&arm.AssignedDocumentProperty{DescribedElement: drawing}, "PDF"),
				&arm.DocumentAssignment{AssignedDocument: drawing, IsAssignedTo: onPart, Role: "description"}))
		}
		count := file.Len()
		_, report, err := mapping.ToMIM(t.Context(), data, schema, mapping.Into(file, links))
		require.NoError(t, err)
		require.Empty(t, report.Findings)
		require.Greater(t, file.Len(), count)
		require.NoError(t, part21.WriteFile(extended, file))

		before, after, _ := strings.Cut(strings.TrimSpace(run(t, "the peer failed", driver, original, extended)), "\n")
		t.Log(name, after)
		_, shape, _ := strings.Cut(before, " instances")
		assert.NotContains(t, shape, " 0 faces")
		assert.Equal(t, fmt.Sprint(file.Len(), " instances", shape), after)
	}
}

func format(property arm.AnyAssignedProperty, name string) *arm.PropertyRepresentation {
	return &arm.PropertyRepresentation{Property: property, Rep: &arm.DocumentPropertyRepresentation{
		Name: new("document format"), ContextOfItems: &arm.RepresentationContext{Kind: "document parameters"},
		Items: []arm.DescriptiveOrNumerical{&arm.DescriptiveDocumentProperty{Name: new("data format"), StringValue: name}},
	}}
}
