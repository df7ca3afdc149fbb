package mim_test

import (
	"fmt"
	"log"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/generated/mim"
)

// modelOf returns a model of instances and all that they refer to. A program would more often read one from a file.
func modelOf(instances ...express.Instance) *express.Model {
	model := express.NewModel(mim.Schema)
	if err := model.Add(instances...); err != nil {
		log.Fatal(err)
	}
	return model
}

// This finds the tensor order of each physical quantity, by module 1080.
func ExampleMapPropertySpace() {
	spaces, err := mim.MapPropertySpace(modelOf(&mim.TensorOrderAndSymmetryForPhysicalQuantitySpace{
		RelatingProperty: &mim.TensorOrderAndSymmetry{ID: "scalar"},
		RelatedProperty:  &mim.PhysicalQuantitySpace{ID: "mass"},
	}))
	if err != nil {
		log.Fatal(err)
	}
	for _, link := range spaces.AllTensorOrderAndSymmetryForPhysicalQuantitySpace() {
		fmt.Println(link.RelatedProperty.GetID(), "is a", link.RelatingProperty.GetID())
	}
	// Output: mass is a scalar
}

// This finds the contracts that an approval is for, by module 1288.
func ExampleMapManagementResourceInformation() {
	management, err := mim.MapManagementResourceInformation(modelOf(&mim.AppliedApprovalAssignment{
		AssignedApproval: &mim.Approval{Status: &mim.ApprovalStatus{Name: "approved"}},
		Items:            []mim.ApprovalItem{&mim.Contract{Name: "K-17", Kind: &mim.ContractType{Description: "fixed price"}}},
	}))
	if err != nil {
		log.Fatal(err)
	}
	for _, assignment := range management.AllApprovalAssignment() {
		for _, contract := range management.ApprovalAssignmentItemsToContract(assignment) {
			fmt.Println(contract.Name, "is", assignment.AssignedApproval.Status.Name)
		}
	}
	// Output: K-17 is approved
}

// This finds the properties that an approval is for, by module 1295.
func ExampleMapAp239Properties() {
	properties, err := mim.MapAp239Properties(modelOf(&mim.AppliedApprovalAssignment{
		AssignedApproval: &mim.Approval{Status: &mim.ApprovalStatus{Name: "withdrawn"}},
		Items:            []mim.ApprovalItem{&mim.GeneralProperty{ID: "Q", Name: "rated flow"}},
	}))
	if err != nil {
		log.Fatal(err)
	}
	for _, assignment := range properties.AllApprovalAssignment() {
		for _, property := range properties.ApprovalAssignmentItemsToIndependentProperty(assignment) {
			fmt.Println(property.GetID(), "is", assignment.AssignedApproval.Status.Name)
		}
	}
	// Output: Q is withdrawn
}

// This finds the view of a product that a property defines, by module 1399.
func ExampleMapPropertyAsDefinition() {
	view := &mim.ProductDefinition{ID: "weight", Formation: &mim.ProductDefinitionFormation{ID: "A", OfProduct: &mim.Product{Name: "pump"}}}
	definitions, err := mim.MapPropertyAsDefinition(modelOf(&mim.SinglePropertyIsDefinition{Name: "mass", Definition: view}))
	if err != nil {
		log.Fatal(err)
	}
	for _, property := range definitions.AllSinglePropertyIsDefinition() {
		for _, defined := range definitions.SinglePropertyIsDefinitionDescribedElement(property) {
			fmt.Println(property.Name, "defines a view of the", defined.GetFormation().GetOfProduct().Name)
		}
	}
	// Output: mass defines a view of the pump
}
