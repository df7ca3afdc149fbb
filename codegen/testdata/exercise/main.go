// This program shows that generated structs and methods agree with their tables,
// since the runtime panics where they do not. It makes an instance of every
// entity, calls all its methods and validates. A test adds the file that sets schemas.
package main

import (
	"context"
	"fmt"
	"log"
	"reflect"
	"strings"

	"github.com/expressc/expressc/express"
)

func main() {
	for _, schema := range schemas {
		model := express.NewModel(schema)
		for _, entity := range schema.Entities() {
			instance, err := model.New(entity.Schema + "." + entity.Name)
			if err != nil {
				log.Fatal(err)
			}
			for _, method := range reflect.ValueOf(instance).Methods() {
				if method.Type().NumIn() == 0 {
					method.Call(nil)
				}
			}
			// That leaves Format, and fmt would print its panic.
			if text := fmt.Sprint(instance); strings.Contains(text, "PANIC=") {
				log.Fatal(text)
			}
		}
		if _, err := model.Validate(context.Background()); err != nil {
			log.Fatal(err)
		}
		fmt.Println(model.Len())
	}
}
