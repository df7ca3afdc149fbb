package impl

import (
	"slices"
	"unsafe"
)

// A Surplus is what a record of an exchange file has besides its attributes.
// An entity that the schema lacks has all its parameters here. A known one is
// listed only if it came with the wrong number of parameters.
type Surplus struct {
	Keyword string
	Known   bool
	Partial bool    // a part of a record in the external mapping
	Given   int     // the parameters in the file
	Wanted  int     // the parameters in the schema
	Values  []Value // those past Wanted
}

// An unknownRecord is an instance of no known entity. A file read with the wrong
// schema has millions, so one with a single keyword needs no extra.
type unknownRecord struct {
	Record
	keyword string
	values  []Value
}

// unknown returns o as an unknownRecord, or nil if it has an entity.
func (o *Object) unknown() *unknownRecord {
	if len(o.shape.Leaves) > 0 {
		return nil
	}
	return (*unknownRecord)(unsafe.Pointer(o))
}

// Surplus returns what the instance's record had besides its attributes.
func (o *Object) Surplus() []Surplus {
	if r := o.unknown(); r != nil && r.keyword != "" {
		return []Surplus{{Keyword: r.keyword, Given: len(r.values), Values: r.values}}
	}
	if o.extra == nil {
		return nil
	}
	if slices.ContainsFunc(o.extra.surplus, o.filledIn) {
		return slices.DeleteFunc(slices.Clone(o.extra.surplus), o.filledIn)
	}
	return o.extra.surplus
}

// SetSurplus replaces the surplus. The instance takes ownership of it. For a simple
// record of an unknown entity, it leaves the head alone, as [Object.Fill] does.
func (o *Object) SetSurplus(surplus []Surplus) {
	if r := o.unknown(); r != nil {
		if r.keyword, r.values = "", nil; len(surplus) == 1 && !surplus[0].Partial && surplus[0].Given == len(surplus[0].Values) {
			r.keyword, r.values = surplus[0].Keyword, surplus[0].Values
			return
		}
	}
	o.ensureExtra().surplus = surplus
}
