package mapping_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/mapping"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/runtime/refpath"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

// sharedDocuments gives n properties whose paths all meet: they describe one file
// that has n types, and their representations have one item in common. A walk
// from each object anew would take n² steps.
func sharedDocuments(n int) string {
	var records strings.Builder
	records.WriteString("#1=DOCUMENT_TYPE('');#2=DOCUMENT_FILE('f','',$,#1,'',$);#3=REPRESENTATION_CONTEXT('','document parameters');" +
		"#4=DESCRIPTIVE_REPRESENTATION_ITEM('data format','PDF');#5=DOCUMENT_REPRESENTATION_TYPE('physical',#2);\n")
	for id := 10; id < 10+5*n; id += 5 {
		fmt.Fprintf(&records, "#%[1]d=PROPERTY_DEFINITION('document property',$,#2);#%[2]d=DESCRIPTIVE_REPRESENTATION_ITEM('note','');"+
			"#%[3]d=REPRESENTATION('document format',(#4,#%[2]d),#3);#%[4]d=PROPERTY_DEFINITION_REPRESENTATION(#%[1]d,#%[3]d);"+
			"#%[5]d=DOCUMENT_REPRESENTATION_TYPE('other',#2);\n", id, id+1, id+2, id+3, id+4)
	}
	return records.String()
}

// chain gives n devices, each of which uses the next. The last uses a bundle.
func chain(n int) string {
	var records strings.Builder
	for id := 1; id < 2*n; id += 2 {
		fmt.Fprintf(&records, "#%d=DEVICE('',$,$,$);#%d=USAGE(#%[1]d,#%[3]d);\n", id, id+1, id+2)
	}
	fmt.Fprintf(&records, "#%d=BUNDLE('',$,$,$);", 2*n+1)
	return records.String()
}

// hub gives n devices that use one bundle, which n usages tie to a second.
func hub(n int) string {
	var records strings.Builder
	records.WriteString("#1=BUNDLE('',$,$,$);#2=BUNDLE('',$,$,$);")
	for id := 3; id < 3+3*n; id += 3 {
		fmt.Fprintf(&records, "#%d=DEVICE('',$,$,$);#%d=USAGE(#%[1]d,#1);#%[3]d=USAGE(#1,#2);\n", id, id+1, id+2)
	}
	return records.String()
}

// askAll asks for every object and target, and returns the steps taken and the number of answers.
func askAll(t testing.TB, module *mapping.Module, model *express.Model) (steps, answers int) {
	run, err := refpath.New(t.Context(), (*impl.Model)(model), module.Spec())
	require.NoError(t, err)
	for i, entity := range module.Entities {
		for _, object := range run.Objects(i) {
			answers++
			for j := range entity.Attributes {
				answers += len(run.Targets(i, j, object))
			}
		}
	}
	return run.Work(), answers
}

func TestStepsAreLinearInTheFile(t *testing.T) {
	shop := func(clauses string) *mapping.Module {
		module, diagnostics := checkShop(t, "module: Shop 5.1.1 Tool element: device "+clauses)
		require.Empty(t, errorsOf(diagnostics))
		return module
	}
	const uses = " item <- usage.whole usage.piece -> item "
	for name, test := range map[string]struct {
		module  *mapping.Module
		schema  *express.Schema
		records func(int) string
		answers int // for 1000
	}{
		"documents": {loadBundled(t, "1126"), loadSchema(t, "Document_properties_mim"), sharedDocuments, 8001},
		"chain":     {shop("path: device {" + uses + "}* item => bundle"), shopSchema(t), chain, 1000},
		"hub":       {shop("5.1.1.1 Tool.parts path: device" + uses + uses), shopSchema(t), hub, 2000},
	} {
		small, _ := askAll(t, test.module, population(t, test.schema, test.records(100)))
		large, answers := askAll(t, test.module, population(t, test.schema, test.records(1000)))
		assert.Equal(t, test.answers, answers, name)
		assert.InDelta(t, 10, float64(large)/float64(small), 0.5, name)
	}
}

func BenchmarkDocumentProperties(b *testing.B) {
	module, schema := loadBundled(b, "1126"), loadSchema(b, "Document_properties_mim")
	for _, n := range []int{500, 5_000, 50_000} {
		b.Run(fmt.Sprint(5*n, " instances"), func(b *testing.B) {
			model := population(b, schema, sharedDocuments(n))
			b.ReportAllocs()
			for b.Loop() {
				askAll(b, module, model)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*model.Len()), "ns/instance")
		})
	}
}

func readRealFile(t *testing.T, schema *express.Schema) *express.Model {
	file, err := os.Open(corpus.Path(t, "data", "step", "s1-c5-214.stp"))
	require.NoError(t, err)
	defer func() { require.NoError(t, file.Close()) }()
	model, err := part21.Read(file, schema)
	require.NoError(t, err)
	return model
}

func TestDocumentPropertiesOfARealFile(t *testing.T) {
	model := readRealFile(t, loadSchema(t, corpus.Path(t, "long-forms", "ap214e3.exp")))
	var want, found []string
	for file := 33; file <= 153; file += 40 {
		item, representation, property := file+10, file+12, file+13
		want = append(want,
			fmt.Sprintf("Assigned_document_property #%d 5.1.2", property),
			fmt.Sprintf("Assigned_document_property #%d described_element #%d 5.1.2.2/1", property, file),
			fmt.Sprintf("Document_property_representation #%d 5.1.3", representation),
			fmt.Sprintf("Document_property_representation #%d items #%d 5.1.3.1", representation, item),
			fmt.Sprintf("Descriptive_document_property #%d 5.1.4", item))
	}
	for _, line := range findings(t, loadBundled(t, "1126"), model) {
		if !strings.HasPrefix(line, "Assigned_property ") {
			found = append(found, line)
		}
	}
	assert.ElementsMatch(t, want, found)
}
