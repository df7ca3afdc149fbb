package mim_test

import (
	"fmt"
	"log"
	"os"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/corpus"
)

const manualFile = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('manual.stp','2024-05-01T12:00:00',(''),(''),'','','');
FILE_SCHEMA(('DOCUMENT_PROPERTIES_MIM'));
ENDSEC;
DATA;
#1=DOCUMENT_TYPE('');
#2=DOCUMENT_FILE('manual.pdf','',$,#1,'',$);
#3=DOCUMENT_REPRESENTATION_TYPE('digital',#2);
#4=PROPERTY_DEFINITION('document property',$,#2);
#5=DESCRIPTIVE_REPRESENTATION_ITEM('data format','PDF');
#6=REPRESENTATION_CONTEXT('','document parameters');
#7=REPRESENTATION('document format',(#5),#6);
#8=PROPERTY_DEFINITION_REPRESENTATION(#4,#7);
ENDSEC;
END-ISO-10303-21;
`

func ExampleMapDocumentProperties() {
	model, err := part21.Read(strings.NewReader(manualFile), mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	documents, err := mim.MapDocumentProperties(model)
	if err != nil {
		log.Fatal(err)
	}
	for _, representation := range documents.AllDocumentPropertyRepresentation() {
		for _, item := range documents.DocumentPropertyRepresentationItemsToDescriptiveDocumentProperty(representation) {
			fmt.Println(representation.Name, "/", item.Name, "/", item.Description)
		}
	}
	// Output: document format / data format / PDF
}

func TestMappingOfARealFile(t *testing.T) {
	content, err := os.ReadFile(corpus.Path(t, "data", "step", "s1-c5-214.stp"))
	require.NoError(t, err)
	model, err := part21.Read(strings.NewReader(string(content)), mim.Schema)
	require.NoError(t, err)
	documents, err := mim.MapDocumentProperties(model)
	require.NoError(t, err)

	var files, formats []string
	for _, property := range documents.AllAssignedDocumentProperty() {
		for _, file := range documents.AssignedDocumentPropertyDescribedElementToFile(property) {
			files = append(files, string(file.ID))
		}
	}
	for _, representation := range documents.AllDocumentPropertyRepresentation() {
		for _, item := range documents.DocumentPropertyRepresentationItems(representation) {
			formats = append(formats, fmt.Sprint(express.ID(representation), " ", item.GetName()))
		}
	}
	assert.Equal(t, []string{"TAIL.stp", "HEAD.stp", "MAINBODY.stp", "FOOT.stp"}, files)
	assert.Equal(t, []string{"45 data format", "85 data format", "125 data format", "165 data format"}, formats)
}

func TestMappingSortsTargetsByTheirARMType(t *testing.T) {
	contract, certification := &mim.Contract{Name: "c"}, &mim.Certification{Name: "ce"}
	ours := &mim.AppliedApprovalAssignment{Items: []mim.ApprovalItem{contract, &mim.GeneralProperty{}, certification}}
	foreign := &mim.AppliedApprovalAssignment{Items: []mim.ApprovalItem{&mim.GeneralProperty{}}}
	model := express.NewModel(mim.Schema)
	require.NoError(t, model.Add(foreign, ours))
	resources, err := mim.MapManagementResourceInformation(model)
	require.NoError(t, err)

	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			assert.Equal(t, []*mim.AppliedApprovalAssignment{ours}, resources.AllApprovalAssignment())
			assert.Equal(t, []mim.ApprovalItem{certification, contract}, resources.ApprovalAssignmentItems(ours))
			assert.Equal(t, []*mim.Contract{contract}, resources.ApprovalAssignmentItemsToContract(ours))
			assert.True(t, resources.IsApprovalAssignment(ours))
		})
	}
	readers.Wait()

	copied := *ours
	for _, x := range []express.Instance{foreign, contract, nil, (*mim.Contract)(nil), &mim.Contract{}, &copied, &arm.Contract{}} {
		assert.False(t, resources.IsApprovalAssignment(x))
		assert.Nil(t, resources.ApprovalAssignmentItems(x))
	}
}

func TestMappingGivesValuesTheirGoTypes(t *testing.T) {
	tensor := &mim.StandardTensorOrderAndSymmetry{ItemID: mim.Identifier("TO001"), Source: &mim.ExternalSource{SourceID: mim.Message("ours")}}
	model := express.NewModel(mim.Schema)
	require.NoError(t, model.Add(tensor))
	spaces, err := mim.MapPropertySpace(model)
	require.NoError(t, err)
	assert.Equal(t, []mim.AnyTensorOrderAndSymmetry{tensor}, spaces.AllTensorOrderAndSymmetry())
	assert.Equal(t, []mim.SourceItem{mim.Identifier("TO001")}, spaces.StandardTensorOrderAndSymmetryItemID(tensor))
	assert.Equal(t, []mim.SourceItem{mim.Message("ours")}, spaces.TensorOrderAndSymmetryByLibraryReferenceSourceID(tensor))
}

func TestMappingFindsThePartsOfAComplexInstance(t *testing.T) {
	text, proxy := &mim.DescriptiveRepresentationItem{Name: "note"}, &mim.RepresentationProxyItem{Name: "note"}
	require.NoError(t, mim.Schema.Join(text, proxy))
	model := express.NewModel(mim.Schema)
	require.NoError(t, model.Add(text))
	definitions, err := mim.MapPropertyAsDefinition(model)
	require.NoError(t, err)
	require.Len(t, definitions.AllRepresentationProxyItem(), 1)
	assert.Same(t, proxy, definitions.AllRepresentationProxyItem()[0])
	assert.True(t, definitions.IsRepresentationProxyItem(text))
}

func TestMappingRefusesAnotherSchema(t *testing.T) {
	for _, model := range []*express.Model{nil, express.NewModel(arm.Schema)} {
		_, err := mim.MapAp239Properties(model)
		assert.EqualError(t, err, "the model is not of this package's schema")
	}
}
