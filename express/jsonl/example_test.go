package jsonl_test

import (
	"fmt"
	"log"
	"os"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/jsonl"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/generated/mim"
)

func ExampleRead() {
	const lines = `
{"id":1,"type":"application_context","attributes":{"application":"plant"}}
{"id":2,"type":"product_context","attributes":{"name":"pumps","frame_of_reference":{"ref":1},"discipline_type":"mechanical"}}`
	model, err := jsonl.Read(strings.NewReader(lines), mim.Schema)
	if err != nil {
		log.Fatal(err)
	}
	for context := range express.All[*mim.ProductContext](model) {
		fmt.Println(context.Name, "of a", context.FrameOfReference.Application)
	}
	// Output: pumps of a plant
}

func ExampleWrite() {
	model := express.NewModel(mim.Schema)
	if err := model.Add(&mim.ApplicationContext{Application: "plant"}); err != nil {
		log.Fatal(err)
	}
	part21.SetHeader(model, part21.Header{Name: "plant.stp", Schemas: []string{"PLANT"}})
	if err := jsonl.Write(os.Stdout, model); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"version":2,"header":{"description":[],"implementation_level":"","name":"plant.stp","time_stamp":"","author":[],"organization":[],"preprocessor_version":"","originating_system":"","authorization":"","schemas":["PLANT"]}}
	// {"id":1,"type":"application_context","attributes":{"application":"plant"}}
}

func ExampleMarshal() {
	size := &mim.MeasureWithUnit{ValueComponent: mim.LengthMeasure(2.5), UnitComponent: &mim.SIUnit{Name: mim.SIUnitNameMetre}}
	data, err := jsonl.Marshal(mim.Schema, size)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(string(data))

	again, err := jsonl.Unmarshal[*mim.MeasureWithUnit](mim.Schema, data)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%T\n", again.ValueComponent)
	// Output:
	// [{"version":2,"root":1},
	// {"id":1,"type":"measure_with_unit","attributes":{"value_component":{"type":"length_measure","value":2.5},"unit_component":{"ref":2}}},
	// {"id":2,"type":"si_unit","attributes":{"prefix":null,"name":"metre"}}]
	// mim.LengthMeasure
}
