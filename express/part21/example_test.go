package part21_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/expressc/expressc"
	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
)

const exchangeFile = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION(('example'),'2;1');
FILE_NAME('format.stp','2026-01-31T12:00:00',(''),(''),'','','');
FILE_SCHEMA(('DOCUMENT_PROPERTIES_MIM'));
ENDSEC;
DATA;
#1=REPRESENTATION_CONTEXT('','document parameters');
#2=DESCRIPTIVE_REPRESENTATION_ITEM('data format','caf\X\E9 menu');
#3=REPRESENTATION('document format',(#2,#9),#1);
ENDSEC;
END-ISO-10303-21;
`

func ExampleRead() {
	model, err := part21.Read(strings.NewReader(exchangeFile), mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	for item := range express.All[*mim.DescriptiveRepresentationItem](model) {
		fmt.Println(item.Name, "is", item.Description)
	}

	report, err := model.Validate(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range report.Findings {
		fmt.Println("line", finding.Line, finding.Message)
	}
	// Output:
	// data format is café menu
	// line 10 items[2] refers to #9, which does not exist
}

// The schema can be chosen by what the file names.
func ExampleOpen() {
	file, err := part21.Open(strings.NewReader(exchangeFile))
	if err != nil {
		log.Fatal(err)
	}
	schema, err := expressc.Loader{}.LoadSchemas(file.SchemaNames()...)
	if err != nil {
		log.Fatal(err)
	}
	model, err := file.Read(schema)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(file.Header().Name, "has", model.Len(), "instances of", file.SchemaNames())
	// Output: format.stp has 3 instances of [DOCUMENT_PROPERTIES_MIM]
}

func ExampleWrite() {
	model := express.NewModel(mim.Schema)
	err := model.Add(&mim.Representation{
		Name:           "document format",
		Items:          []mim.AnyRepresentationItem{&mim.DescriptiveRepresentationItem{Name: "data format", Description: "café menu"}},
		ContextOfItems: &mim.RepresentationContext{ContextType: "document parameters"},
	})
	if err != nil {
		log.Fatal(err)
	}
	part21.SetHeader(model, part21.Header{Name: "format.stp", Schemas: []string{"Document_properties_mim"}})
	if err := part21.Write(os.Stdout, model); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ISO-10303-21;
	// HEADER;
	// FILE_DESCRIPTION((''),'2;1');
	// FILE_NAME('format.stp','',(''),(''),'','','');
	// FILE_SCHEMA(('DOCUMENT_PROPERTIES_MIM'));
	// ENDSEC;
	// DATA;
	// #1=REPRESENTATION('document format',(#2),#3);
	// #2=DESCRIPTIVE_REPRESENTATION_ITEM('data format','caf\X2\00E9\X0\ menu');
	// #3=REPRESENTATION_CONTEXT('','document parameters');
	// ENDSEC;
	// END-ISO-10303-21;
}

func ExampleFindings() {
	model, err := part21.Read(strings.NewReader(strings.Replace(exchangeFile, "#2,#9", "#2 #9", 1)), mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	for _, finding := range part21.Findings(model) {
		fmt.Printf("line %d, #%d: %s\n", finding.Line, finding.ID, finding.Message)
	}
	// Output: line 10, #3: "#2 #9" is not a parameter
}

func ExampleWithLimits() {
	_, err := part21.Read(strings.NewReader(exchangeFile), mim.Schema, part21.WithLimits(part21.Limits{Size: 100}))
	fmt.Println(errors.Is(err, part21.ErrLimit), err)
	// Output: true the file is larger than the limit of 100 bytes
}

func ExamplePreserve() {
	const file = `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('DOCUMENT_PROPERTIES_MIM'));
ENDSEC;
DATA;
/* exported on Monday */
#1 = REPRESENTATION_CONTEXT( 'draft',
       'document parameters' );
ENDSEC;
END-ISO-10303-21;
`
	model, err := part21.Read(strings.NewReader(file), mim.Schema, part21.Preserve())
	if err != nil {
		log.Fatal(err)
	}
	for context := range express.All[*mim.RepresentationContext](model) {
		context.ContextIdentifier = "final"
	}
	var out strings.Builder
	if err := part21.Write(&out, model); err != nil {
		log.Fatal(err)
	}
	fmt.Println(out.String() == strings.Replace(file, "draft", "final", 1))
	// Output: true
}
