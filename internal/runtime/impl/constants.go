package impl

// A ConstantSpec is a constant of a schema, which an exchange file may name.
type ConstantSpec[C any] struct {
	Name   string
	Module int
	Value  Formula[C] // which ignores self
}
