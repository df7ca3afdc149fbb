package arm_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

func TestRules(t *testing.T) {
	moduletest.Trials{
		// 1080
		"class_of_possession_of_property.base_independent_property":      possessionNamesASpace,
		"standard_tensor_order_and_symmetry.valid_standard_class":        tensorCodeIsStandard,
		"tensor_order_and_symmetry_for_physical_quantity_space.relating": tensorRelates,
		"tensor_order_and_symmetry_for_physical_quantity_space.related":  spaceIsRelated,
		// 1126
		"assigned_document_property.described_element":        documentPropertyIsNarrowed,
		"assigned_document_property.name":                     documentPropertyNameIsDerived,
		"assigned_document_property.wr1":                      documentPropertyDescribesADocument,
		"descriptive_document_property.valued_characteristic": textIsInOneRepresentation,
		"document_property_representation.items":              itemsAreDocumentProperties,
		"document_property_representation.wr1":                representationIsUsed,
		"document_property_representation.wr2":                contextIsForDocuments,
		"document_property_representation.wr3":                itemNamesDiffer,
		"numerical_document_property.valued_characteristic":   numberIsInOneRepresentation,
		// 1399
		"single_property_is_definition.described_element": definitionIsOfAView,
		"single_property_is_definition.ur1":               viewHasOneDefinition,
	}.Run(t, arm.Schema, "arm")
}

func possessionNamesASpace(t *moduletest.Trial) {
	pumps := &arm.ClassOfProduct{OfProduct: &arm.Product{ID: "p", Name: "pump"}}
	possession := &arm.ClassOfPossessionOfProperty{
		DescribedElement:        pumps,
		BaseIndependentProperty: &arm.PhysicalQuantitySpace{PropertyType: "mass"},
	}
	t.Holds(possession)
	assert.Equal(t, "mass", possession.Name())

	possession.BaseIndependentProperty = &arm.PhysicalQuantityRange{PropertyType: "empty mass"}
	t.Holds(possession)
	assert.Equal(t, "empty mass", possession.Name())

	t.Set(possession, "base_independent_property", &arm.IndependentProperty{PropertyType: "mass"})
	t.Broken(possession)
	t.DoesNotCompile("ClassOfPossessionOfProperty{BaseIndependentProperty: &%s{}}",
		"PhysicalQuantitySpace", "IndependentProperty")
}

func tensorCodeIsStandard(t *moduletest.Trial) {
	const published = "ISO-TS-10303-1099"
	tensor := &arm.StandardTensorOrderAndSymmetry{SourceID: published}
	for digit := '1'; digit <= '9'; digit++ {
		tensor.ItemID = "TO00" + string(digit)
		t.Holds(tensor)
	}
	for _, tensor.ItemID = range []string{"TO000", "TO010", "to001", ""} {
		t.Broken(tensor)
	}

	// The supplier that the prose names, which the published rule does not.
	tensor.ItemID, tensor.SourceID = "TO001", "ISO-TS-10303-1080"
	t.Broken(tensor)
}

func newTensorOfSpace() *arm.TensorOrderAndSymmetryForPhysicalQuantitySpace {
	return &arm.TensorOrderAndSymmetryForPhysicalQuantitySpace{
		Relating: &arm.TensorOrderAndSymmetry{Name: "scalar"},
		Related:  &arm.PhysicalQuantitySpace{Name: "mass"},
	}
}

func tensorRelates(t *moduletest.Trial) {
	link := newTensorOfSpace()
	t.Holds(link)
	t.Set(link, "relating", link.Related)
	t.Broken(link)
	t.DoesNotCompile("TensorOrderAndSymmetryForPhysicalQuantitySpace{Relating: &%s{}}",
		"TensorOrderAndSymmetryByLibraryReference", "PhysicalQuantitySpace")
}

func spaceIsRelated(t *moduletest.Trial) {
	link := newTensorOfSpace()
	t.Holds(link)
	t.Set(link, "related", link.Relating)
	t.Broken(link)
	t.DoesNotCompile("TensorOrderAndSymmetryForPhysicalQuantitySpace{Related: &%s{}}",
		"PhysicalQuantityRange", "TensorOrderAndSymmetry")
}

// A documentFormat is a file's property with a text and a number as its values.
type documentFormat struct {
	property       *arm.AssignedDocumentProperty
	text           *arm.DescriptiveDocumentProperty
	number         *arm.NumericalDocumentProperty
	context        *arm.RepresentationContext
	representation *arm.DocumentPropertyRepresentation
	link           *arm.PropertyRepresentation // refers to all the others
}

func newDocumentFormat() documentFormat {
	d := documentFormat{
		property: &arm.AssignedDocumentProperty{DescribedElement: &arm.DigitalFile{ID: "f1"}},
		text:     &arm.DescriptiveDocumentProperty{Name: new("data format"), StringValue: "DXF"},
		number: &arm.NumericalDocumentProperty{
			Name: new("page count"), Unit: &arm.Unit{Name: "page"}, ValueComponent: arm.AnyNumberValue(12),
		},
		context: &arm.RepresentationContext{ID: "c", Kind: "document parameters"},
	}
	d.representation, d.link = d.represent(d.text, d.number)
	return d
}

// represent gives the property a further representation.
func (d documentFormat) represent(items ...arm.DescriptiveOrNumerical) (*arm.DocumentPropertyRepresentation, *arm.PropertyRepresentation) {
	representation := &arm.DocumentPropertyRepresentation{Name: new("document format"), ContextOfItems: d.context, Items: items}
	return representation, &arm.PropertyRepresentation{Property: d.property, Rep: representation}
}

func newView() *arm.ProductViewDefinition {
	return &arm.ProductViewDefinition{
		ID:                 new("v"),
		InitialContext:     &arm.ViewDefinitionContext{ApplicationDomain: "mechanical", LifeCycleStage: "design"},
		AdditionalContexts: []*arm.ViewDefinitionContext{},
		DefinedVersion:     &arm.ProductVersion{ID: "A", OfProduct: &arm.Product{ID: "v", Name: "pump"}},
	}
}

func newDocumentDefinition() *arm.DocumentDefinition {
	return &arm.DocumentDefinition{
		InitialContext:            &arm.ViewDefinitionContext{ApplicationDomain: "documentation", LifeCycleStage: "support"},
		AdditionalContexts:        []*arm.ViewDefinitionContext{},
		AssociatedDocumentVersion: &arm.DocumentVersion{ID: "A", OfProduct: &arm.Document{ID: "d", Name: "manual"}},
	}
}

func documentPropertyIsNarrowed(t *moduletest.Trial) {
	view := newView()
	property := &arm.AssignedDocumentProperty{DescribedElement: newDocumentDefinition()}
	t.Holds(property, &arm.AssignedProperty{Name: "mass", DescribedElement: view})
	t.Set(property, "described_element", view)
	t.Broken(property, "where assigned_document_property.wr1")
	t.DoesNotCompile("AssignedDocumentProperty{DescribedElement: &%s{}}", "Hardcopy", "ProductViewDefinition")
	t.DoesNotCompile("AssignedDocumentProperty{DescribedElement: &%s{}}", "DigitalFile", "Person")
}

func documentPropertyNameIsDerived(t *moduletest.Trial) {
	property := newDocumentFormat().property
	t.Holds(property)
	assert.Equal(t, "document property", property.Name())
	assert.Equal(t, "document property", arm.AnyAssignedProperty(property).GetName())
	require.Error(t, t.Model.Set(property, "name", express.StringValue("size")))

	t.Read("#1=DIGITAL_FILE('f1',$,$); #2=ASSIGNED_DOCUMENT_PROPERTY($,'size',$,#1);")
	t.Broken(t.Model.Instance(2))
	t.DoesNotCompile(`%s{Name: "size"}`, "AssignedProperty", "AssignedDocumentProperty")
}

// The narrowed attribute admits nothing that breaks the rule, so it is broken with it.
func documentPropertyDescribesADocument(t *moduletest.Trial) {
	property := &arm.AssignedDocumentProperty{}
	for _, property.DescribedElement = range []arm.DocumentPropertyItem{
		&arm.DigitalFile{ID: "f"}, &arm.Hardcopy{ID: "h"}, newDocumentDefinition(),
	} {
		t.Holds(property)
	}
	property.DescribedElement = nil
	t.Broken(property, "structure described_element")
	t.Set(property, "described_element", &arm.Product{ID: "p", Name: "pump"})
	t.Broken(property, "structure described_element")
}

func textIsInOneRepresentation(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Holds(d.text, d.link)
	assert.Equal(t, []*arm.DocumentPropertyRepresentation{d.representation}, d.text.ValuedCharacteristic())

	// A plain representation does not count.
	d.representation.Items = []arm.DescriptiveOrNumerical{d.number}
	require.NoError(t, t.Model.Add(&arm.Representation{
		Name: new("plain"), ContextOfItems: d.context, Items: []arm.AnyRepresentationItem{d.text},
	}))
	t.Broken(d.text)
	assert.Empty(t, d.text.ValuedCharacteristic())

	_, second := d.represent(d.text)
	t.Holds(d.text, second)
	d.representation.Items = append(d.representation.Items, d.text)
	t.Broken(d.text)
	assert.Len(t, d.text.ValuedCharacteristic(), 2)
}

func numberIsInOneRepresentation(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Holds(d.number, d.link)
	assert.Equal(t, []*arm.DocumentPropertyRepresentation{d.representation}, d.number.ValuedCharacteristic())

	d.representation.Items = []arm.DescriptiveOrNumerical{d.text}
	t.Broken(d.number, "where measure_item.wr1")

	_, second := d.represent(d.number)
	t.Holds(d.number, second)
	d.representation.Items = append(d.representation.Items, d.number)
	t.Broken(d.number)
}

func itemsAreDocumentProperties(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Holds(d.representation, d.link)
	assert.Equal(t, []arm.AnyRepresentationItem{d.text, d.number}, d.link.Rep.GetItems())

	plain := &arm.StringRepresentationItem{Name: new("colour"), StringValue: "red"}
	require.NoError(t, t.Model.Set(d.representation, "items", express.AggregateValue(
		express.InstanceValue(d.text), express.InstanceValue(d.number), express.InstanceValue(plain))))
	t.Broken(d.representation)
	t.DoesNotCompile("DocumentPropertyRepresentation{Items: []%s{}}", "DescriptiveOrNumerical", "AnyRepresentationItem")

	empty := newDocumentFormat()
	empty.representation.Items = []arm.DescriptiveOrNumerical{}
	t.Model = express.NewModel(arm.Schema)
	require.NoError(t, t.Model.Add(empty.link))
	t.Broken(empty.representation)
}

func representationIsUsed(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Broken(d.representation)

	// A property in general is not enough.
	require.NoError(t, t.Model.Add(&arm.IndependentPropertyRepresentation{
		Property: &arm.IndependentProperty{ID: "f", PropertyType: "format"}, Rep: d.representation,
	}))
	t.Broken(d.representation)

	t.Holds(d.representation, d.link)
	d.link.Property = &arm.AssignedProperty{Name: "format", DescribedElement: newView()}
	t.Holds(d.representation)
}

func contextIsForDocuments(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Holds(d.representation, d.link)
	for _, d.context.Kind = range []string{"geometry", "Document parameters", ""} {
		t.Broken(d.representation)
	}
}

func itemNamesDiffer(t *moduletest.Trial) {
	d := newDocumentFormat()
	t.Holds(d.representation, d.link)
	d.number.Name = new("data format")
	t.Broken(d.representation)

	// Two unset names are not known to be equal.
	d.text.Name, d.number.Name = nil, nil
	t.Holds(d.representation)
}

func definitionIsOfAView(t *moduletest.Trial) {
	file := &arm.DigitalFile{ID: "f1"}
	definition := &arm.SinglePropertyIsDefinition{Name: "mass", DescribedElement: newView()}
	t.Holds(definition, &arm.AssignedProperty{Name: "size", DescribedElement: file})
	t.Set(definition, "described_element", file)
	t.Broken(definition)
	t.DoesNotCompile("SinglePropertyIsDefinition{DescribedElement: &%s{}}", "DocumentDefinition", "DigitalFile")
}

func viewHasOneDefinition(t *moduletest.Trial) {
	// The views are equal in value: it is their identity that counts.
	view, twin := newView(), newView()
	first := &arm.SinglePropertyIsDefinition{Name: "mass", DescribedElement: view}
	second := &arm.SinglePropertyIsDefinition{Name: "volume", DescribedElement: twin}
	t.Holds(second, first, &arm.AssignedProperty{Name: "colour", DescribedElement: view})
	second.DescribedElement = view
	t.Broken(second)
}
