package impl

import (
	"slices"
	"strings"
)

// A ConstantSpec is a constant of a schema, which an exchange file may name.
type ConstantSpec[C any] struct {
	Name   string
	Module int
	Value  Formula[C] // which ignores self; nil if the package leaves the constant out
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

// LacksConstant reports whether the schema surely has no constant of that name.
// A package that was generated before tables had constants cannot tell.
func (s *Schema) LacksConstant(name string) bool {
	return s.spec.Constants != nil &&
		!slices.ContainsFunc(s.spec.Constants, func(c ConstantSpec[Opaque]) bool { return strings.EqualFold(c.Name, name) })
}
