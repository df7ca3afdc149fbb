package compose_test

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/tool/compose"
)

// rewritten returns the model as its file reads.
func rewritten(t *testing.T, model *express.Model) *express.Model {
	t.Helper()
	var file bytes.Buffer
	require.NoError(t, part21.Write(&file, model))
	model, err := part21.Read(&file, model.Schema())
	require.NoError(t, err)
	return model
}

// faults returns the findings but for those of WHERE and global rules, which a part may break by being one.
func faults(t *testing.T, model *express.Model) []string {
	t.Helper()
	report, err := model.Validate(t.Context())
	require.NoError(t, err)
	return cases.Verdicts(slices.DeleteFunc(report.Findings, func(f express.Finding) bool {
		return f.Kind == express.KindWhere || f.Kind == express.KindRule
	}))
}

func TestAPartOfARealFileHasWhatBelongsToItAndNoMore(t *testing.T) {
	for _, c := range []struct {
		file, schema string
		id           uint64
		counts       map[string]int
	}{
		{"step/as1-oc-214.stp", "ap214e3.exp", 742, map[string]int{
			"product": 1, "manifold_solid_brep": 1, "styled_item": 1, "property_definition_representation": 4, "next_assembly_usage_occurrence": 0,
		}},
		{"step/as1-oc-214.stp", "ap214e3.exp", 1170, map[string]int{
			"product": 3, "manifold_solid_brep": 2, "next_assembly_usage_occurrence": 2, "application_protocol_definition": 1,
		}},
		{"ifc/AC20-FZK-Haus.ifc", "IFC4.exp", 21966, map[string]int{"IfcWall": 1, "IfcOpeningElement": 3, "IfcRelVoidsElement": 3}},
		{"ifc/AC20-FZK-Haus.ifc", "IFC4.exp", 15042, map[string]int{
			"IfcElement": 1, "IfcBuildingStorey": 1, "IfcProject": 1, "IfcRelDefinesByProperties": 5, "IfcRelAssociatesMaterial": 1,
		}},
	} {
		schema, err := expressc.Load(corpus.Path(t, "long-forms", c.schema))
		require.NoError(t, err)
		model, err := part21.ReadFile(corpus.Path(t, "data", c.file), schema)
		require.NoError(t, err)
		known := faults(t, model)

		bare, err := compose.Extract(model, []uint64{c.id}, false)
		require.NoError(t, err)
		assert.Subset(t, known, faults(t, rewritten(t, bare)), c.file)

		part, err := compose.Extract(model, []uint64{c.id}, true)
		require.NoError(t, err)
		part = rewritten(t, part)
		assert.Subset(t, known, faults(t, part), c.file)
		assert.True(t, express.Equal(model.Instance(c.id), part.Instance(c.id)), c.file)
		for entity, count := range c.counts {
			instances, err := part.InstancesOf(entity)
			require.NoError(t, err)
			assert.Len(t, instances, count, entity)
		}

		merged, err := compose.Merge(nil, part)
		require.NoError(t, err)
		merged, err = compose.Merge(merged, model)
		require.NoError(t, err)
		merged = rewritten(t, merged)
		require.Equal(t, part.Len()+model.Len(), merged.Len())
		for i, x := range slices.Collect(express.All[express.Instance](model)) {
			if i%100 == 0 {
				require.True(t, express.Equal(x, merged.Instance(uint64(part.Len()+i+1))), x)
			}
		}
	}
}
