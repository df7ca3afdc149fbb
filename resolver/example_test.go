package resolver_test

import (
	"fmt"
	"log"

	"github.com/expressc/expressc/resolver"
)

func ExampleConfig_Resolve() {
	config := resolver.Config{Overlay: map[string][]byte{"plant.exp": []byte(`
SCHEMA plant;
ENTITY machine; id : STRING; power : OPTIONAL NUMBER; END_ENTITY;
ENTITY pump SUBTYPE OF (machine); SELF\machine.power : REAL; flow : REAL; END_ENTITY;
END_SCHEMA;`)}}
	model, diagnostics, err := config.Resolve("plant.exp")
	if err != nil || diagnostics.HasErrors() {
		log.Fatal(err, diagnostics)
	}
	pump := model.LookupType("plant.pump").(*resolver.Entity)
	for _, slot := range pump.Layout() {
		fmt.Println(slot.Name, slot.Type, "from", slot.Original.Entity)
	}
	// Output:
	// id STRING from machine
	// power REAL from machine
	// flow REAL from pump
}

func ExampleConfig_Resolve_diagnostics() {
	config := resolver.Config{Overlay: map[string][]byte{"plant.exp": []byte(`SCHEMA plant;
ENTITY pump; flow : REAL; WHERE flwo > 0; END_ENTITY;
END_SCHEMA;`)}}
	_, diagnostics, err := config.Resolve("plant.exp")
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range diagnostics {
		fmt.Println(d.Span.Position(), d.Code, d.Suggestion)
	}
	// Output:
	// plant.exp:2:33 unknown-name flow
}

func ExampleSelect_Members() {
	config := resolver.Config{SearchPath: []string{"modules.exp"}, Overlay: map[string][]byte{"modules.exp": []byte(`
SCHEMA approvals;
TYPE approved_item = EXTENSIBLE SELECT (drawing); END_TYPE;
ENTITY drawing; END_ENTITY;
END_SCHEMA;

SCHEMA plant;
USE FROM approvals;
TYPE plant_item = SELECT BASED_ON approved_item WITH (pump); END_TYPE;
ENTITY pump; END_ENTITY;
END_SCHEMA;`)}}
	model, diagnostics, err := config.ResolveSchemas("plant")
	if err != nil || diagnostics.HasErrors() {
		log.Fatal(err, diagnostics)
	}
	approved := resolver.Base(model.LookupType("approvals.approved_item")).(*resolver.Select)
	for _, member := range approved.Members() {
		fmt.Println(member.Type, "is added by", member.AddedBy.Schema.Name)
	}
	// Output:
	// drawing is added by approvals
	// pump is added by plant
}

func ExampleConfig_lenient() {
	config := resolver.Config{Lenient: true, Overlay: map[string][]byte{
		"plant.exp": []byte("SCHEMA plant; ENTITY pump; WHERE rated : rating(SELF) > 0; END_ENTITY; END_SCHEMA;"),
	}}
	model, _, err := config.Resolve("plant.exp")
	if err != nil {
		panic(err)
	}
	fmt.Println(model.Tolerated[0].Severity, model.Tolerated[0].Code)
	_, faulty := model.FaultIn(model.Entities[0].Where[0].Expr)
	fmt.Println(faulty)
	// Output:
	// warning unknown-name
	// true
}
