package express_test

import (
	"bytes"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/cases"
)

// compile loads declarations as the schema s.
func compile(tb testing.TB, declarations string) *express.Schema {
	tb.Helper()
	overlay := map[string][]byte{"s.exp": []byte("SCHEMA s; " + declarations + " END_SCHEMA;")}
	schema, err := expressc.Loader{Overlay: overlay}.Load("s.exp")
	require.NoError(tb, err)
	return schema
}

func rootsOf(schema *express.Schema) []string {
	var roots []string
	for _, module := range schema.Modules() {
		if module.Root {
			roots = append(roots, module.Name)
		}
	}
	return roots
}

// onBothBackEnds runs a test on a generated schema, and on the same one loaded at run time.
func onBothBackEnds(t *testing.T, generated *express.Schema, test func(*testing.T, *express.Schema)) {
	t.Helper()
	loaded, err := expressc.Load(rootsOf(generated)...)
	require.NoError(t, err)
	t.Run("generated", func(t *testing.T) { test(t, generated) })
	t.Run("loaded", func(t *testing.T) { test(t, loaded) })
}

func read(tb testing.TB, schema *express.Schema, records string) *express.Model {
	tb.Helper()
	model, err := part21.Read(bytes.NewReader(cases.Wrap(rootsOf(schema), records)), schema)
	require.NoError(tb, err)
	return model
}

// records returns the data section of the model as it is written.
func records(tb testing.TB, model *express.Model) []string {
	tb.Helper()
	var file strings.Builder
	require.NoError(tb, part21.Write(&file, model))
	var found []string
	for line := range strings.Lines(file.String()) {
		if strings.HasPrefix(line, "#") {
			found = append(found, strings.TrimSpace(line))
		}
	}
	return found
}

func validate(tb testing.TB, model *express.Model, options ...express.Option) *express.Report {
	tb.Helper()
	report, err := model.Validate(tb.Context(), options...)
	require.NoError(tb, err)
	return report
}

// verdicts returns the model's errors, as "#N kind rule".
func verdicts(tb testing.TB, model *express.Model, options ...express.Option) []string {
	tb.Helper()
	return cases.Verdicts(validate(tb, model, options...).Findings)
}

func get(tb testing.TB, model *express.Model, id uint64, attribute string) express.Value {
	tb.Helper()
	v, err := model.Get(model.Instance(id), attribute)
	require.NoError(tb, err)
	return v
}

func set(tb testing.TB, model *express.Model, id uint64, attribute string, v express.Value) {
	tb.Helper()
	require.NoError(tb, model.Set(model.Instance(id), attribute, v))
}

func references(model *express.Model, ids ...uint64) express.Value {
	elements := make([]express.Value, len(ids))
	for i, id := range ids {
		elements[i] = express.InstanceValue(model.Instance(id))
	}
	return express.AggregateValue(elements...)
}

func idsOf[T express.Instance](instances []T) []uint64 {
	var ids []uint64
	for _, x := range instances {
		ids = append(ids, express.ID(x))
	}
	return ids
}

// documentProperty is a valid population of the ARM.
const documentProperty = `
#1=DIGITAL_FILE('f1',$,$);
#2=ASSIGNED_DOCUMENT_PROPERTY($,*,$,#1);
#3=REPRESENTATION_CONTEXT('c','document parameters');
#4=DESCRIPTIVE_DOCUMENT_PROPERTY('data format','DXF');
#5=DOCUMENT_PROPERTY_REPRESENTATION($,'document format',$,#3,(#4,#8));
#6=PROPERTY_REPRESENTATION($,#2,#5,$);
#7=UNIT('page',.F.);
#8=NUMERICAL_DOCUMENT_PROPERTY('page count',#7,ANY_NUMBER_VALUE(12.));`

// millimetres is a valid population of the MIM, with a complex instance.
const millimetres = `
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(2.5),#1);`
