package expressc_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express/part21"
)

const shopSchema = `SCHEMA shop;
ENTITY shelf;
  width, depth : REAL;
DERIVE
  area : REAL := width * depth;
WHERE
  flat : depth <= width;
END_ENTITY;
END_SCHEMA;`

const shopFile = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('two shelves'),'2;1');
FILE_NAME('shop.stp','2026-01-31T12:00:00',(''),(''),'','','');
FILE_SCHEMA(('SHOP'));
ENDSEC;
DATA;
#1=SHELF(2.,0.5);
#2=SHELF(0.5,3.);
ENDSEC;
END-ISO-10303-21;`

// Validate a file against the schema that its header names.
func Example() {
	file, err := part21.Open(strings.NewReader(shopFile))
	if err != nil {
		log.Fatal(err)
	}
	loader := expressc.Loader{
		SearchPath: []string{"shop.exp"},
		Overlay:    map[string][]byte{"shop.exp": []byte(shopSchema)},
	}
	schema, err := loader.LoadSchemas(file.SchemaNames()...)
	if err != nil {
		log.Fatal(err)
	}
	model, err := file.Read(schema)
	if err != nil {
		log.Fatal(err)
	}
	report, err := model.Validate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range report.Findings {
		fmt.Println(finding)
		fmt.Println("line", finding.Line, finding.RuleText, finding.Values)
	}

	shelves, err := model.InstancesOf("shelf")
	if err != nil {
		log.Fatal(err)
	}
	for _, shelf := range shelves {
		area, err := model.Get(shelf, "area")
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(shelf, area.Real())
	}
	// Output:
	// #2 where shelf.flat: the rule is FALSE
	// line 9 depth <= width [#2.depth = 3.0 #2.width = 0.5]
	// #1=SHELF(2.,0.5) 1
	// #2=SHELF(0.5,3.) 1.5
}

func ExampleLoad() {
	schema, err := expressc.Load("Document_properties_arm")
	if err != nil {
		log.Fatal(err)
	}
	entity, _ := schema.Entity("digital_file")
	for _, attribute := range entity.Attributes {
		fmt.Println(attribute.Name, attribute.Type, attribute.Optional)
	}
	// Output:
	// id STRING false
	// version STRING true
	// contained_data_type STRING true
}
