package express_test

import (
	"fmt"
	"log"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/testutil/sample/ifc"
)

// Each wall with its storey and properties. The same code runs on a package
// generated from IFC4.
func Example_walls() {
	model, err := part21.ReadFile("testdata/house.ifc", ifc.Schema)
	if err != nil {
		log.Fatal(err)
	}
	for wall := range express.All[ifc.AnyIfcWall](model) {
		for _, place := range wall.GetContainedInStructure() {
			fmt.Println(*wall.GetName(), "in", *place.RelatingStructure.GetName())
		}
		for _, definition := range wall.GetIsDefinedBy() {
			if set, ok := definition.RelatingPropertyDefinition.(*ifc.IfcPropertySet); ok {
				for _, property := range set.HasProperties {
					if single, ok := property.(*ifc.IfcPropertySingleValue); ok {
						fmt.Println(" ", single.Name, "=", single.NominalValue)
					}
				}
			}
		}
	}
	// Output:
	// South in Ground floor
	//   IsExternal = true
	//   FireRating = F90
	// West in Ground floor
	//   IsExternal = true
}
