// Package evaluate shows derived attributes alike for generated and interpreted schemas.
package evaluate

import (
	"context"
	"fmt"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Subject returns a line for each derived attribute of the file's instance of the entity subject.
func Subject(schema *express.Schema, path string) (string, error) {
	read, err := part21.ReadFile(path, schema)
	if err != nil {
		return "", err
	}
	model := (*impl.Model)(read)
	index, err := model.Index()
	if err != nil {
		return "", err
	}
	c := eval.NewContext(context.Background(), index)
	subject := model.Extent(model.Schema().Entity("subject").Type)[0]
	var lines strings.Builder
	for i := len(subject.Shape().Parameters); i < len(subject.Shape().Slots); i++ {
		if v, err := c.Read(subject, &subject.Shape().Slots[i]); err != nil {
			fmt.Fprintln(&lines, "fails:", err)
		} else {
			fmt.Fprintln(&lines, v)
		}
	}
	return lines.String(), nil
}
