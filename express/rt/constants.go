package rt

import "github.com/expressc/expressc/internal/runtime/eval"

// ConstantSpec is a constant of a schema. It came with version 2.
type ConstantSpec = eval.ConstantSpec
