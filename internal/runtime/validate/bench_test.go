package validate_test

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

// documentProperty is eight valid instances, whose numbers start with the argument.
const documentProperty = `#%[1]d1=DIGITAL_FILE('f%[1]d',$,$);
#%[1]d2=ASSIGNED_DOCUMENT_PROPERTY($,*,$,#%[1]d1);
#%[1]d3=REPRESENTATION_CONTEXT('c','document parameters');
#%[1]d4=DESCRIPTIVE_DOCUMENT_PROPERTY('data format','DXF');
#%[1]d5=DOCUMENT_PROPERTY_REPRESENTATION($,'document format',$,#%[1]d3,(#%[1]d4,#%[1]d8));
#%[1]d6=PROPERTY_REPRESENTATION($,#%[1]d2,#%[1]d5,$);
#%[1]d7=UNIT('page',.F.);
#%[1]d8=NUMERICAL_DOCUMENT_PROPERTY('page count',#%[1]d7,ANY_NUMBER_VALUE(12.));
`

// BenchmarkValidate reports the time for an instance, which must not grow with the model.
func BenchmarkValidate(b *testing.B) {
	loaded, err := expressc.Load(moduletest.Roots("arm")...)
	require.NoError(b, err)
	for _, instances := range []int{80_000, 800_000} {
		var records strings.Builder
		for i := range instances / 8 {
			fmt.Fprintf(&records, documentProperty, i+1)
		}
		file := cases.Wrap(moduletest.Roots("arm"), records.String())
		run := func(name string, schema *express.Schema) {
			b.Run(fmt.Sprintf("%s/%d", name, instances), func(b *testing.B) {
				model, err := part21.Read(bytes.NewReader(file), schema)
				require.NoError(b, err)
				b.ReportAllocs()
				for b.Loop() {
					report, err := model.Validate(b.Context())
					require.NoError(b, err)
					require.Empty(b, report.Findings)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*instances), "ns/instance")
			})
		}
		run("generated", arm.Schema)
		run("loaded", loaded)
	}
}
