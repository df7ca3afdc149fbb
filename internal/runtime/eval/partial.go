package eval

import "github.com/expressc/expressc/internal/runtime/impl"

// NeedsPopulation is the reason of a [Failure] in a model that [MarkPartial] was given.
const NeedsPopulation = "it asks what refers to an instance, which only a whole population can tell"

// MarkPartial makes each evaluation in the model fail that reads an inverse
// attribute, USEDIN or ROLESOF.
func MarkPartial(model *impl.Model) { model.MarkPartial(func() { fail(NeedsPopulation) }) }
