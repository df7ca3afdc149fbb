package mim_test

import (
	"testing"

	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

func TestRules(t *testing.T) {
	moduletest.Trials{
		// 1080
		"class_of_possession_of_property_by_activity.definition":                  possessorIsAClassOfActivity,
		"class_of_possession_of_property_by_product.link_to_class":                possessorIsAClassOfProduct,
		"possessed_physical_quantity_space.base_definition":                       possessedIsASpace,
		"possessed_physical_quantity_space.link_to_possession":                    spaceIsTiedToAPossession,
		"standard_tensor_order_and_symmetry.valid_standard_class":                 tensorCodeIsStandard,
		"tensor_order_and_symmetry_for_physical_quantity_space.relating_property": tensorRelates,
		"tensor_order_and_symmetry_for_physical_quantity_space.related_property":  spaceIsRelated,
		// 1399
		"single_property_is_definition.definition": definitionIsOfAView,
		"single_property_is_definition.ur1":        viewHasOneDefinition,
	}.Run(t, mim.Schema, "mim")
}

func newProduct() *mim.Product {
	context := &mim.ProductContext{FrameOfReference: &mim.ApplicationContext{Application: "design"}, DisciplineType: "mechanical"}
	return &mim.Product{ID: "p", Name: "pump", FrameOfReference: []*mim.ProductContext{context}}
}

func newView(version mim.AnyProductDefinitionFormation) *mim.ProductDefinition {
	context := &mim.ProductDefinitionContext{FrameOfReference: &mim.ApplicationContext{Application: "design"}, LifeCycleStage: "design"}
	return &mim.ProductDefinition{ID: "v", Formation: version, FrameOfReference: context}
}

func newVersion() *mim.ProductDefinitionFormation {
	return &mim.ProductDefinitionFormation{ID: "A", OfProduct: newProduct()}
}

func newPossessionByActivity() *mim.ClassOfPossessionOfPropertyByActivity {
	return &mim.ClassOfPossessionOfPropertyByActivity{
		Name: "mass", Definition: &mim.ClassOfActivity{ChosenMethod: &mim.ActionMethod{Name: "lifting"}},
	}
}

func newPossessionByProduct() *mim.ClassOfPossessionOfPropertyByProduct {
	return &mim.ClassOfPossessionOfPropertyByProduct{
		Name: "mass", Definition: newView(&mim.ClassOfProduct{OfProduct: newProduct()}),
	}
}

func newMass() *mim.PhysicalQuantitySpace {
	return &mim.PhysicalQuantitySpace{GeneralProperty_Name: "mass", Group_Name: "all masses"}
}

func possessorIsAClassOfActivity(t *moduletest.Trial) {
	possession := newPossessionByActivity()
	t.Holds(possession)
	t.Set(possession, "definition", &mim.ExecutedAction{Name: "one lift", ChosenMethod: possession.Definition.ChosenMethod})
	t.Broken(possession)
	t.DoesNotCompile("ClassOfPossessionOfPropertyByActivity{Definition: &%s{}}", "ClassOfActivity", "ExecutedAction")
}

func possessorIsAClassOfProduct(t *moduletest.Trial) {
	possession := newPossessionByProduct()
	t.Holds(possession)
	possession.Definition = newView(newVersion())
	t.Broken(possession)

	// This member of the select has no formation at all.
	possession.Definition = &mim.CharacterizedObject{Name: "tank"}
	t.Broken(possession)
}

func possessedIsASpace(t *moduletest.Trial) {
	link := &mim.PossessedPhysicalQuantitySpace{BaseDefinition: newMass(), DerivedDefinition: newPossessionByProduct()}
	t.Holds(link)
	t.Set(link, "base_definition", &mim.GeneralProperty{ID: "m", Name: "mass"})
	t.Broken(link)
	t.DoesNotCompile("PossessedPhysicalQuantitySpace{BaseDefinition: &%s{}}", "PhysicalQuantityRange", "GeneralProperty")
}

func spaceIsTiedToAPossession(t *moduletest.Trial) {
	link := &mim.PossessedPhysicalQuantitySpace{BaseDefinition: newMass()}
	for _, link.DerivedDefinition = range []mim.DerivedPropertySelect{newPossessionByActivity(), newPossessionByProduct()} {
		t.Holds(link)
	}
	for _, link.DerivedDefinition = range []mim.DerivedPropertySelect{
		&mim.ActionProperty{Name: "mass", Definition: newPossessionByActivity().Definition},
		&mim.PropertyDefinition{Name: "mass", Definition: newPossessionByProduct().Definition},
	} {
		t.Broken(link)
	}
}

func tensorCodeIsStandard(t *moduletest.Trial) {
	source := &mim.ExternalSource{SourceID: mim.Identifier("ISO-TS-10303-1080")}
	tensor := &mim.StandardTensorOrderAndSymmetry{Source: source}
	for digit := '1'; digit <= '9'; digit++ {
		tensor.ItemID = mim.Identifier("TO00" + string(digit))
		t.Holds(tensor)
	}
	for _, code := range []mim.Identifier{"TO000", "TO010", "to001", ""} {
		tensor.ItemID = code
		t.Broken(tensor)
	}

	// The supplier that the ARM's rule names.
	tensor.ItemID, source.SourceID = mim.Identifier("TO001"), mim.Identifier("ISO-TS-10303-1099")
	t.Broken(tensor)
}

func newTensorOfSpace() *mim.TensorOrderAndSymmetryForPhysicalQuantitySpace {
	return &mim.TensorOrderAndSymmetryForPhysicalQuantitySpace{
		RelatingProperty: &mim.TensorOrderAndSymmetry{Group_Name: "scalar"},
		RelatedProperty:  newMass(),
	}
}

func tensorRelates(t *moduletest.Trial) {
	link := newTensorOfSpace()
	t.Holds(link)
	t.Set(link, "relating_property", link.RelatedProperty)
	t.Broken(link)
	t.DoesNotCompile("TensorOrderAndSymmetryForPhysicalQuantitySpace{RelatingProperty: &%s{}}",
		"TensorOrderAndSymmetryByLibraryReference", "PhysicalQuantitySpace")
}

func spaceIsRelated(t *moduletest.Trial) {
	link := newTensorOfSpace()
	t.Holds(link)
	t.Set(link, "related_property", link.RelatingProperty)
	t.Broken(link)
	t.DoesNotCompile("TensorOrderAndSymmetryForPhysicalQuantitySpace{RelatedProperty: &%s{}}",
		"PhysicalQuantityRange", "TensorOrderAndSymmetry")
}

func definitionIsOfAView(t *moduletest.Trial) {
	tank := &mim.CharacterizedObject{Name: "tank"}
	definition := &mim.SinglePropertyIsDefinition{Name: "mass", Definition: newView(newVersion())}
	t.Holds(definition, &mim.PropertyDefinition{Name: "volume", Definition: tank})
	t.Set(definition, "definition", tank)
	t.Broken(definition)
	t.DoesNotCompile("SinglePropertyIsDefinition{Definition: &%s{}}", "ProductDefinition", "CharacterizedObject")
}

func viewHasOneDefinition(t *moduletest.Trial) {
	// The views are equal in value: it is their identity that counts.
	version := newVersion()
	view, twin := newView(version), newView(version)
	first := &mim.SinglePropertyIsDefinition{Name: "mass", Definition: view}
	second := &mim.SinglePropertyIsDefinition{Name: "volume", Definition: twin}
	t.Holds(second, first, &mim.PropertyDefinition{Name: "colour", Definition: view})
	second.Definition = view
	t.Broken(second)
}
