package optimize_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/expressc/expressc/internal/rules/lower"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/internal/testutil/gentest"
	"github.com/expressc/expressc/internal/testutil/growth"
	"github.com/expressc/expressc/resolver"
)

func TestPublishedRulesAreLinear(t *testing.T) {
	if testing.Short() {
		t.Skip("validates large files against large schemas")
	}
	const tiny, small, large = 40, 300, 1500
	for _, each := range []struct{ kind, file, name string }{
		{"STEP", "ap214e3.exp", "AUTOMOTIVE_DESIGN"},
		{"STEP", "ap242_mim_lf.exp", "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF"},
		{"STEP", "ap203e2_mim_lf.exp", "AP203_CONFIGURATION_CONTROLLED_3D_DESIGN_OF_MECHANICAL_PARTS_AND_ASSEMBLIES_MIM_LF"},
		{"IFC", "IFC4.exp", "IFC4"},
	} {
		model := gentest.Resolve(t, resolver.Config{}, corpus.Path(t, "long-forms", each.file))
		plain, optimized := validator(lower.Lower(model), false), validator(lower.Lower(model), true)
		for _, shape := range growth.Shapes {
			if shape.Kind != each.kind {
				continue
			}
			t.Run(each.file+"/"+shape.Name, func(t *testing.T) {
				file := func(size int) string { return string(shape.File(each.name, size)) }
				assert.Equal(t, plain(t, file(tiny)).findings, optimized(t, file(tiny)).findings)
				allowed := optimized(t, file(small)).steps * large / small * 3 / 2
				assert.Less(t, optimized(t, file(large)).steps, allowed)
			})
		}
	}
}
