package mim_test

import (
	"bytes"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
	"github.com/expressc/expressc/internal/testutil/cases"
	"github.com/expressc/expressc/internal/testutil/moduletest"
)

// The identifiers are those of annex B of each standard.
func TestObjectIdentifiers(t *testing.T) {
	identifiers := map[string]string{}
	for _, module := range mim.Schema.Modules() {
		if module.Root {
			identifiers[module.Name] = module.ObjectID
		}
	}
	assert.Equal(t, map[string]string{
		"Property_space_mim":                  "{ iso standard 10303 part(1080) version(1) schema(1) property-space-mim(2) }",
		"Document_properties_mim":             "{ iso standard 10303 part(1126) version(2) schema(1) document-properties-mim(2) }",
		"Management_resource_information_mim": "{ iso standard 10303 part(1288) version(4) schema(1) management-resource-information-mim(2) }",
		"Ap239_properties_mim":                "{ iso standard 10303 part(1295) version(1) schema(1) ap239-properties-mim(2) }",
		"Property_as_definition_mim":          "{ iso standard 10303 part(1399) version(1) schema(1) property-as-definition-mim(2) }",
	}, identifiers)
}

// The short names are those of annex A, which has one for every entity that the five declare.
func TestShortNames(t *testing.T) {
	shortNames := map[string]string{}
	for _, entity := range mim.Schema.Entities() {
		if slices.Contains(moduletest.Roots("mim"), strings.ToLower(entity.Schema)) {
			shortNames[entity.Name] = entity.ShortName
			found, _ := mim.Schema.Entity(entity.ShortName)
			assert.Equal(t, entity, found)
		}
	}
	assert.Equal(t, map[string]string{
		"class_of_possession_of_property_by_activity":           "COPOPB",
		"class_of_possession_of_property_by_product":            "COPO",
		"physical_quantity_range":                               "PHQNRN",
		"physical_quantity_space":                               "PHQNSP",
		"possessed_physical_quantity_space":                     "PPQS",
		"standard_tensor_order_and_symmetry":                    "STOAS",
		"tensor_order_and_symmetry":                             "TOAS",
		"tensor_order_and_symmetry_by_library_reference":        "TOASBL",
		"tensor_order_and_symmetry_for_physical_quantity_space": "TOASFP",
		"single_property_is_definition":                         "SPID",
	}, shortNames)
}

func TestShortNameInAFileGivesTheGeneratedType(t *testing.T) {
	file := cases.Wrap(moduletest.Roots("mim"), "#1=PHQNRN('r','mass',$,'9.9 to 10.1 kg',$);")
	model, err := part21.Read(bytes.NewReader(file), mim.Schema)
	require.NoError(t, err)
	masses, ok := model.Instance(1).(*mim.PhysicalQuantityRange)
	require.True(t, ok)
	assert.Equal(t, mim.Label("mass"), masses.GeneralProperty_Name)
	assert.Equal(t, mim.Label("9.9 to 10.1 kg"), masses.Group_Name)
}
