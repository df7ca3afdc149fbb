package mapping_test

import (
	"bytes"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/corpus"
	"github.com/expressc/expressc/mapping"
)

var longForms = map[string]*express.Schema{}

func longForm(t *testing.T, name string) *express.Schema {
	t.Helper()
	if testing.Short() {
		t.Skip("it compiles a long form")
	}
	if path := corpus.Path(t, "long-forms", name+".exp"); longForms[name] == nil {
		schema, err := expressc.Load(path)
		require.NoError(t, err)
		longForms[name] = schema
	}
	return longForms[name]
}

// published reads a file with the long form that is nearest to its header.
func published(t *testing.T, path string) *express.Model {
	t.Helper()
	model, err := part21.ReadFile(path, longForm(t, "ap214e3"))
	require.NoError(t, err)
	for start, name := range map[string]string{"AP242": "ap242_mim_lf", "CONFIG": "ap203e2_mim_lf", "AP203": "ap203e2_mim_lf"} {
		if strings.HasPrefix(strings.ToUpper(part21.HeaderOf(model).Schemas[0]), start) {
			model, err = part21.ReadFile(path, longForm(t, name))
			require.NoError(t, err)
		}
	}
	return model
}

func TestRealFilesBecomeValidARMData(t *testing.T) {
	exporters, err := filepath.Glob(filepath.Join(corpus.Path(t, "exporters"), "*.st*p"))
	require.NoError(t, err)
	require.Len(t, exporters, 41)
	others, err := filepath.Glob(filepath.Join(corpus.Path(t, "data", "step"), "*2[01][34].stp"))
	require.NoError(t, err)
	require.Len(t, others, 6)
	for _, path := range slices.Concat(others, exporters) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			file := published(t, path)
			data, report, err := mapping.ToARM(t.Context(), file, arm.Schema)
			require.NoError(t, err)
			require.NoError(t, report.Err())
			for entity, want := range map[string]string{"product": "Product", "product_definition_formation": "Product_version", "product_definition": "Product_view_definition"} {
				instances, err := file.InstancesOf(entity)
				require.NoError(t, err)
				require.NotEmpty(t, instances)
				for _, x := range instances {
					require.True(t, arm.Schema.Is(report.Counterpart(x), want), "%v", x)
					id, _ := file.Get(x, "id")
					again, _ := data.Get(report.Counterpart(x), "id")
					assert.Equal(t, id.Text(), again.Text())
				}
			}
			assert.NotZero(t, report.Outside["cartesian_point"])
			read, err := part21.Read(bytes.NewReader(written(t, data)), arm.Schema)
			require.NoError(t, err)
			requireValid(t, read)
			if checked, _ := file.Validate(t.Context()); !slices.ContainsFunc(checked.Findings, func(f express.Finding) bool { return f.Kind == express.KindUnique }) {
				roundTrip(t, read, mim.Schema)
			}
		})
	}
}

func TestTheDocumentPropertiesOfARealFile(t *testing.T) {
	path := corpus.Path(t, "data", "step", "s1-c5-214.stp")
	withFewEntities, err := part21.ReadFile(path, mim.Schema)
	require.NoError(t, err)
	for _, file := range []*express.Model{published(t, path), withFewEntities} {
		data, _, err := mapping.ToARM(t.Context(), file, arm.Schema)
		require.NoError(t, err)
		const format = ".stp: data format = STEP AP214 CC06"
		assert.Equal(t, []string{"TAIL" + format, "HEAD" + format, "MAINBODY" + format, "FOOT" + format}, documentProperties(data))
		views, err := data.InstancesOf("Product_view_definition")
		require.NoError(t, err)
		assert.Len(t, views, 5)
	}
}

func documentProperties(data *express.Model) []string {
	var found []string
	for link := range express.All[*arm.PropertyRepresentation](data) {
		file := link.Property.(*arm.AssignedDocumentProperty).DescribedElement.(*arm.DigitalFile)
		for _, item := range link.Rep.(*arm.DocumentPropertyRepresentation).Items {
			property := item.(*arm.DescriptiveDocumentProperty)
			found = append(found, file.ID+": "+*property.Name+" = "+property.StringValue)
		}
	}
	return found
}

const documentedPump = `#1=PRODUCT('P-1','pump',$);
#2=PRODUCT_VERSION('A',$,#1);
#3=VIEW_DEFINITION_CONTEXT('mechanical design','design',$);
#4=PRODUCT_VIEW_DEFINITION('v',$,$,#3,(),#2);
#5=DOCUMENT('D-1','manual',$);
#6=DOCUMENT_VERSION('1',$,#5);
#7=DIGITAL_FILE('m.pdf','2','manual');
#8=DIGITAL_DOCUMENT_DEFINITION('d',$,$,#3,(),#6,(#7));
#9=ASSIGNED_PROPERTY($,'length',$,#4);
#10=LENGTH_UNIT('millimetre',.T.);
#11=VALUE_WITH_UNIT(#10,LENGTH_MEASURE(25.4));
#12=(CONVERSION_BASED_UNIT(#11)LENGTH_UNIT()UNIT('inch',.F.));
#13=NUMERICAL_ITEM_WITH_UNIT('length',#12,LENGTH_MEASURE(12.5));
#14=REPRESENTATION_CONTEXT('c','values');
#15=REPRESENTATION($,'length',$,#14,(#13));
#16=PROPERTY_REPRESENTATION($,#9,#15,$);
#17=DOCUMENT_ASSIGNMENT(#6,#9,'mandatory');
#18=ASSIGNED_DOCUMENT_PROPERTY($,*,$,#7);
#19=REPRESENTATION_CONTEXT('','document parameters');
#20=DESCRIPTIVE_DOCUMENT_PROPERTY('data format','PDF');
#21=DOCUMENT_PROPERTY_REPRESENTATION($,'document format',$,#19,(#20));
#22=PROPERTY_REPRESENTATION($,#18,#21,$);
`

func TestLongFormsGetFilesThatKeepTheirRules(t *testing.T) {
	roundTrip(t, parse(t, arm.Schema, documentedPump), longForm(t, "ap203e2_mim_lf"))
	roundTrip(t, parse(t, arm.Schema, documentedPump), longForm(t, "ap242_mim_lf"))

	file, report, err := mapping.ToMIM(t.Context(), parse(t, arm.Schema, documentedPump+
		"#23=PHYSICAL_QUANTITY_SPACE('q','mass',$,'c','masses',$);#24=APPLIED_INDEPENDENT_PROPERTY($,*,$,#4,#23);"), longForm(t, "ap214e3"))
	require.NoError(t, err)
	assert.Equal(t, `warning #1 rule product_requires_id_owner.wr1: it is written as #1 (product), which breaks the global rule product_requires_id_owner.wr1
error #23 lost: not converted: the schema has no physical_quantity_space (Property_space 5.1.3)
error #24 lost: base_independent_property: not converted: it needs #23 (physical_quantity_space), but that was not converted
`, reported(report))
	assert.Contains(t, records(t, file), "=APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',")
}

func TestWhatALongFormCannotHoldIsAllReported(t *testing.T) {
	for _, name := range []string{"ap214e3", "ap203e2_mim_lf", "ap242_mim_lf"} {
		for seed := range uint64(4) {
			data, err := population(arm.Schema, seed, 1)
			require.NoError(t, err)
			file, report, err := mapping.ToMIM(t.Context(), data, longForm(t, name))
			require.NoError(t, err)
			for x := range express.All[express.Instance](data) {
				assert.True(t, report.Counterpart(x) != nil || slices.ContainsFunc(report.Findings, func(f express.Finding) bool {
					return f.ID == express.ID(x) && f.Kind == mapping.KindLost
				}), "%s: %v", name, x)
			}
			checked, err := file.Validate(t.Context())
			require.NoError(t, err)
			assert.Empty(t, lines(slices.DeleteFunc(checked.Findings, func(f express.Finding) bool {
				return f.Kind != express.KindStructure && f.Kind != express.KindSubtype
			})), name)
		}
	}
}

func TestAPropertyIsAddedToARealFile(t *testing.T) {
	file := published(t, corpus.Path(t, "data", "step", "io1-cm-214.stp"))
	before := records(t, file)
	data, links, err := mapping.ToARM(t.Context(), file, arm.Schema)
	require.NoError(t, err)
	require.NoError(t, data.Add(&arm.PropertyRepresentation{
		Property: &arm.AssignedProperty{Name: "document property", DescribedElement: only[*arm.ProductViewDefinition](t, data)},
		Rep: &arm.DocumentPropertyRepresentation{
			Name: new("document format"), ContextOfItems: &arm.RepresentationContext{Kind: "document parameters"},
			Items: []arm.DescriptiveOrNumerical{&arm.DescriptiveDocumentProperty{Name: new("data format"), StringValue: "STEP"}},
		},
	}))
	_, report, err := mapping.ToMIM(t.Context(), data, file.Schema(), mapping.Into(file, links))
	require.NoError(t, err)
	assert.Empty(t, reported(report))
	added, kept := strings.CutPrefix(records(t, file), before)
	require.True(t, kept)
	assert.Equal(t, 5, strings.Count(added, "\n"), added)
}
