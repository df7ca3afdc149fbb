package codegen_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/expressc/expressc/codegen"
	"github.com/expressc/expressc/resolver"
)

func ExampleConfig_Generate() {
	const schema = `
		SCHEMA plant;
		ENTITY pump;
		  serial_id : STRING;
		  flow : OPTIONAL REAL;
		END_ENTITY;
		END_SCHEMA;`
	model, diagnostics, err := resolver.Config{Overlay: map[string][]byte{"plant.exp": []byte(schema)}}.Resolve("plant.exp")
	if model == nil {
		log.Fatal(diagnostics, err)
	}
	files, err := codegen.Config{Package: "plant"}.Generate(model)
	if err != nil {
		log.Fatal(err)
	}
	source := string(files["entities.gen.go"])
	fmt.Print(source[strings.Index(source, "// Pump is"):strings.Index(source, "// Format")])
	// Output:
	// // Pump is the entity pump of the schema plant.
	// type Pump struct {
	// 	identity
	//
	// 	// pump.serial_id : STRING
	// 	SerialID string
	//
	// 	// pump.flow : OPTIONAL REAL
	// 	Flow *float64
	// }
}
