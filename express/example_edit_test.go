package express_test

import (
	"context"
	"fmt"
	"log"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/arm"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/sample/ifc"
	"github.com/expressc/expressc/internal/testutil/sample/pump"
)

// An assembly's bill of materials. In AP203, AP214 and AP242 the usage is a
// NextAssemblyUsageOccurrence.
func Example_billOfMaterials() {
	model, err := part21.ReadFile("testdata/bicycle.stp", mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	var list func(part mim.AnyProductDefinition, indent string)
	list = func(part mim.AnyProductDefinition, indent string) {
		fmt.Print(indent, part.GetFormation().GetOfProduct().Name, "\n")
		for _, usage := range express.UsedIn[*mim.ProductDefinitionUsage](part) {
			if express.Same(usage.RelatingProductDefinition, part) {
				list(usage.RelatedProductDefinition, indent+"  ")
			}
		}
	}
	list(model.Instance(12).(mim.AnyProductDefinition), "")
	// Output:
	// bicycle
	//   wheel
	//     tyre
	//   wheel
	//     tyre
}

// One part and its properties go into a model of their own, which
// part21.WriteFile makes a file of.
func ExampleImport_onePart() {
	model, err := part21.ReadFile("testdata/bicycle.stp", mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	wheel, alone := model.Instance(22), express.NewModel(mim.Schema)
	for _, property := range express.UsedIn[mim.AnyPropertyDefinition](wheel) {
		if _, err := express.Import[express.Instance](alone, property); err != nil {
			log.Fatal(err)
		}
	}
	for x := range express.All[express.Instance](alone) {
		fmt.Println(x)
	}
	// Output:
	// #1=PROPERTY_DEFINITION('mass',$,#2)
	// #2=PRODUCT_DEFINITION('design',$,#3,#4)
	// #3=PRODUCT_DEFINITION_FORMATION('A',$,#5)
	// #4=PRODUCT_DEFINITION_CONTEXT('part definition',#6,'design')
	// #5=PRODUCT('W1','wheel',$,(#7))
	// #6=APPLICATION_CONTEXT('design')
	// #7=PRODUCT_CONTEXT('',#6,'mechanical')
}

// The package pump comes from a schema that extends a bundled module. It has a
// Contract of its own, so a value of the package arm crosses by Import.
func ExampleImport_extension() {
	model := express.NewModel(pump.Schema)
	lease, err := express.Import[*pump.Contract](model, &arm.Contract{ID: "C-7", Kind: "lease"})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(lease)
	fmt.Println(&pump.ContractAssignment{AssignedContract: lease, Items: []pump.ContractItem{&pump.Pump{Tag: "P-101"}}})
	// Output:
	// #1=CONTRACT('C-7','','lease')
	// CONTRACT_ASSIGNMENT(#1,(PUMP('P-101')))
}

func ExampleModel_Delete() {
	model, err := part21.ReadFile("testdata/house.ifc", ifc.Schema)
	if err != nil {
		log.Fatal(err)
	}
	removed, err := model.Delete(model.Instance(11))
	if err != nil {
		log.Fatal(err)
	}
	for _, x := range removed {
		fmt.Printf("%T\n", x)
	}
	fmt.Println(model.Instance(12))

	_, err = model.Delete(model.Instance(2))
	fmt.Println(err)
	// Output:
	// *ifc.IfcCartesianPoint
	// *ifc.IfcPolyline
	// *ifc.IfcWall
	// *ifc.IfcRelConnectsElements
	// #12=IFCRELCONTAINEDINSPATIALSTRUCTURE((#10),#1)
	// nothing was deleted: #5 (ifcpolyline) on line 12 needs #2 as its points
}

func ExampleCheck() {
	item := &arm.DescriptiveDocumentProperty{Name: new("data format"), StringValue: "DXF"}
	representation := &arm.DocumentPropertyRepresentation{
		ContextOfItems: &arm.RepresentationContext{ID: "c", Kind: "geometry"},
		Items:          []arm.DescriptiveOrNumerical{item},
	}
	report, err := express.Check(context.Background(), arm.Schema, representation)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(report.Findings)
	for _, left := range report.NotRun {
		fmt.Println("not run:", left.Rule)
	}
	// Output:
	// [where document_property_representation.wr2: the rule is FALSE]
	// not run: descriptive_document_property.valued_characteristic
	// not run: document_property_representation.wr1
	// not run: representation_context.representations_in_context
}

func ExampleEqual() {
	fmt.Println(express.Equal(&arm.Contract{ID: "C-7"}, &pump.Contract{ID: "C-7"}))
	fmt.Println(express.Equal(&arm.Contract{ID: "C-7"}, &arm.Contract{ID: "C-8"}))
	// Output:
	// true
	// false
}

func ExampleReferences() {
	origin := &ifc.IfcCartesianPoint{Coordinates: []float64{0, 0}}
	loop := &ifc.IfcPolyline{Points: []*ifc.IfcCartesianPoint{origin, {Coordinates: []float64{1, 2.5}}, origin}}
	fmt.Println(express.References(loop))
	// Output: [IFCCARTESIANPOINT((0.,0.)) IFCCARTESIANPOINT((1.,2.5))]
}
