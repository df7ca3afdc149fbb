package exchange

import (
	"slices"

	"github.com/expressc/expressc/internal/runtime/impl"
)

// A Part is one keyword with its list of parameters.
type Part struct {
	Keyword string // in upper case
	Known   bool
	Slots   []*impl.Slot
}

// Meanings returns what a keyword can mean, the most likely first.
func Meanings(schema *impl.Schema, governing, keyword string) []*impl.Type {
	all := schema.Named(keyword)
	if governing != "" && len(all) != 1 {
		return slices.Concat(schema.Named(governing+"."+keyword), all)
	}
	return all
}

// EntityNamed returns the entity that a keyword most likely means, or nil.
func EntityNamed(schema *impl.Schema, governing, keyword string) *impl.Entity {
	for _, t := range Meanings(schema, governing, keyword) {
		if t.Entity != nil {
			return t.Entity
		}
	}
	return nil
}

// SlotsOf returns the parameters that one entity declares, or all for nil.
func SlotsOf(shape *impl.Shape, e *impl.Entity) []*impl.Slot {
	var slots []*impl.Slot
	for i := range shape.Parameters {
		if slot := &shape.Parameters[i]; e == nil || slot.Original.Entity == e {
			slots = append(slots, slot)
		}
	}
	return slots
}
