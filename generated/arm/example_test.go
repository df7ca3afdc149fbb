package arm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/mapping"
)

// show prints the rules that objects break, or else the STEP instance of the first.
func show(objects ...express.Instance) {
	data := express.NewModel(arm.Schema)
	if err := data.Add(objects...); err != nil {
		log.Fatal(err)
	}
	checked, err := data.Validate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range checked.Findings {
		fmt.Println("breaks", finding.Rule)
	}
	if checked.Valid() {
		_, report, err := mapping.ToMIM(context.Background(), data, mim.Schema)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(report.Counterpart(objects[0]))
	}
}

// Module 1126 gives a file its properties, such as its size.
func Example_documentProperties() {
	pages := &arm.NumericalDocumentProperty{
		Name: new("page count"), Unit: &arm.ContextDependentUnit{Name: "page"}, ValueComponent: arm.AnyNumberValue(12),
	}
	size := &arm.DocumentPropertyRepresentation{
		Name: new("document size"), ContextOfItems: &arm.RepresentationContext{Kind: "document parameters"},
		Items: []arm.DescriptiveOrNumerical{pages},
	}
	property := &arm.AssignedDocumentProperty{DescribedElement: &arm.DigitalFile{ID: "manual.pdf"}}
	show(pages, &arm.PropertyRepresentation{Property: property, Rep: size})
	// Output: #1=MEASURE_REPRESENTATION_ITEM('page count',COUNT_MEASURE(12.),#3)
}

// Module 1080 says what kind of quantity a property is. Here mass is a scalar.
func Example_propertySpace() {
	mass := &arm.PhysicalQuantitySpace{IndependentProperty_ID: "m", PropertyType: "mass", Class_ID: "masses", Name: "all masses"}
	scalar := &arm.StandardTensorOrderAndSymmetry{
		IndependentProperty_ID: "s", PropertyType: "scalar", Class_ID: "scalars", Name: "all scalars",
		ItemID: "TO001", SourceID: "ISO-TS-10303-1099",
	}
	show(mass, &arm.TensorOrderAndSymmetryForPhysicalQuantitySpace{RelationType: "order", Relating: scalar, Related: mass})
	// Output: #1=PHYSICAL_QUANTITY_SPACE('m','mass',$,'all masses',$)
}

// Module 1288 lets management data, such as a contract, be approved.
func Example_managementResourceInformation() {
	contract := &arm.Contract{ID: "K-17", Purpose: "supply of pumps", Kind: "fixed price"}
	approval := &arm.Approval{Status: &arm.ApprovalStatus{StatusName: "approved"}, Purpose: "for signing"}
	show(&arm.ApprovalAssignment{AssignedApproval: approval, Items: []arm.ApprovalItem{contract}})
	// Output: #1=APPLIED_APPROVAL_ASSIGNMENT(#2,(#3))
}

// Module 1295 does the same for properties. Here one gets the date from which it is in use.
func Example_ap239Properties() {
	flow := &arm.IndependentProperty{ID: "Q", PropertyType: "rated flow"}
	date := &arm.CalendarDate{YearComponent: 2024, MonthComponent: 5, DayComponent: 1}
	show(&arm.DateOrDateTimeAssignment{AssignedDate: date, Role: "in use from", Items: []arm.DateOrDateTimeItem{flow}})
	// Output: #1=APPLIED_DATE_ASSIGNMENT(#2,#4,(#3))
}

// Module 1399 lets one property define a view of a product. A second breaks its rule.
func Example_propertyAsDefinition() {
	view := &arm.ProductViewDefinition{
		ID: new("weight"), DefinedVersion: &arm.ProductVersion{ID: "A", OfProduct: &arm.Product{ID: "P-100", Name: "pump"}},
		InitialContext:     &arm.ViewDefinitionContext{ApplicationDomain: "mechanical design", LifeCycleStage: "design"},
		AdditionalContexts: []*arm.ViewDefinitionContext{}, // a nil slice would be unset, and not empty
	}
	show(&arm.SinglePropertyIsDefinition{Name: "mass", DescribedElement: view},
		&arm.SinglePropertyIsDefinition{Name: "volume", DescribedElement: view})
	// Output: breaks single_property_is_definition.ur1
}
