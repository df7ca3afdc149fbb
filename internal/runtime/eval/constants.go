package eval

import (
	"context"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// ConstantSpec is [impl.ConstantSpec].
type ConstantSpec = impl.ConstantSpec[Context]

// Constants returns a function that evaluates what [impl.Schema.Constant] gives.
// Constants that name each other share their instances, as they do in rules.
func Constants(schema *impl.Schema) func(impl.Formula[impl.Opaque]) (impl.Value, error) {
	c := &Context{schema: schema, types: schema.Types(), ctx: context.Background()}
	return func(constant impl.Formula[impl.Opaque]) (impl.Value, error) { return Compute(c, constant, Value{}) }
}
