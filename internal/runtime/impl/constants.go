package impl

import "strings"

// A ConstantSpec is a constant of a schema, which an exchange file may name.
type ConstantSpec[C any] struct {
	Name   string
	Module int
	Value  Formula[C] // which ignores self
}

// Constant returns the code of the constant with that name, in any letter case,
// or nil. That of a root schema comes first.
func (s *Schema) Constant(name string) (value Formula[Opaque]) {
	for _, constant := range s.spec.Constants {
		if strings.EqualFold(constant.Name, name) && (value == nil || s.spec.Modules[constant.Module].Root) {
			value = constant.Value
		}
	}
	return value
}

// ListsConstants is false for a package that was generated before tables had them.
func (s *Schema) ListsConstants() bool { return s.spec.Constants != nil }
