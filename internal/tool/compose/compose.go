// Package compose is the commands extract and merge. Models go in, and a new
// model comes out with the header of the first.
package compose

import (
	"errors"
	"fmt"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/express/part21"
	"github.com/expressc/expressc/internal/runtime/edit"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// ErrNoInstance is wrapped by the error for a number that the model lacks.
var ErrNoInstance = errors.New("there is no instance")

// Extract returns the instances with the given numbers and all that they need,
// under the same numbers. With related, it also brings what refers to them.
func Extract(model *express.Model, ids []uint64, related bool) (*express.Model, error) {
	roots := make([]*impl.Object, len(ids))
	for i, id := range ids {
		if roots[i] = (*impl.Model)(model).Find(id); roots[i] == nil {
			return nil, fmt.Errorf("%w #%d", ErrNoInstance, id)
		}
	}
	part, err := edit.Extract((*impl.Model)(model), roots, related)
	if err != nil {
		return nil, err
	}
	part21.SetHeader((*express.Model)(part), part21.HeaderOf(model))
	return (*express.Model)(part), nil
}

// Merge copies all of model into merged, under new numbers, and returns merged.
// If that is nil, it is a new model with the schema and header of model.
func Merge(merged, model *express.Model) (*express.Model, error) {
	if source, ok := (*impl.Model)(model).Source().(impl.AnchoredSource); ok && len(source.Anchored()) > 0 {
		return nil, errors.New("it has anchors, by which other files refer to it, and a merged file would lose them")
	}
	if merged == nil {
		merged = express.NewModel(model.Schema())
		part21.SetHeader(merged, part21.HeaderOf(model))
	}
	into := (*impl.Model)(merged)
	defer clear(into.Imported()) // so that each input can be collected
	_, err := edit.Import(into, (*impl.Model)(model).Objects()...)
	return merged, err
}
