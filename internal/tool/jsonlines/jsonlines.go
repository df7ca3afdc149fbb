// Package jsonlines writes a population for tools that know no EXPRESS. A model
// goes in; a line of JSON for each instance comes out, in the model's order.
package jsonlines

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Write writes each instance as {"id": 1, "type": "cell", "attributes": {...}}.
// What does not fit the schema is written too.
func Write(w io.Writer, model *express.Model) error {
	m := (*impl.Model)(model)
	if err := m.Sync(); err != nil {
		return err
	}
	const flushAt = 64 << 10
	e := encoder{layouts: map[*impl.Shape]*layout{}, lowered: map[string]string{}}
	for i, o := range m.Objects() {
		if e.instance(o); e.err != nil {
			return fmt.Errorf("%v (%v) cannot be written as JSON: %w", o, o.Shape(), e.err)
		}
		if len(e.out) >= flushAt || i == m.Len()-1 {
			if _, err := w.Write(e.out); err != nil {
				return err
			}
			e.out = e.out[:0]
		}
	}
	return nil
}

type encoder struct {
	out     []byte
	err     error
	layouts map[*impl.Shape]*layout
	lowered map[string]string
}

// A layout has the names that the instances of one shape are written with.
type layout struct {
	entities []string
	keys     []string // for each parameter
}

func newLayout(shape *impl.Shape) *layout {
	l := &layout{}
	for _, leaf := range shape.Leaves {
		l.entities = append(l.entities, strings.ToLower(leaf.Name))
	}
	uses := map[string]int{}
	for i := range shape.Parameters {
		uses[shape.Parameters[i].Current.Key]++
	}
	for i := range shape.Parameters {
		slot := &shape.Parameters[i]
		key := slot.Current.Key
		if uses[key] > 1 {
			key = strings.ToLower(slot.Original.Entity.Name) + "." + slot.Original.Key
		}
		l.keys = append(l.keys, key)
	}
	return l
}

func (e *encoder) instance(o *impl.Object) {
	shape := o.Shape()
	l := e.layouts[shape]
	if l == nil {
		l = newLayout(shape)
		e.layouts[shape] = l
	}
	entities := l.entities
	for _, surplus := range o.Surplus() {
		if !surplus.Known {
			entities = append(slices.Clip(entities), e.lower(surplus.Keyword))
			slices.Sort(entities)
		}
	}
	e.text(`{"id":`)
	e.out = strconv.AppendUint(e.out, o.ID(), 10)
	e.text(`,"type":`)
	e.string(strings.Join(entities, "+"))
	e.text(`,"attributes":{`)
	for i, key := range l.keys {
		slot := &shape.Parameters[i]
		if v := o.Get(slot); slot.Kind == impl.Explicit || !v.IsUnset() {
			e.separate()
			e.string(key)
			e.text(":")
			e.value(v, slot.Type, 0)
		}
	}
	e.text("}")
	e.surplus(o.Surplus())
	e.text("}\n")
}

// surplus writes the parameters that belong to no attribute.
func (e *encoder) surplus(all []impl.Surplus) {
	opened := false
	for _, each := range all {
		if each.Known && len(each.Values) == 0 {
			continue
		}
		if !opened {
			e.text(`,"surplus":{`)
			opened = true
		}
		e.separate()
		e.string(e.lower(each.Keyword))
		e.text(":")
		e.value(impl.Aggregate(each.Values), nil, 0)
	}
	if opened {
		e.text("}")
	}
}

func (e *encoder) text(s string) { e.out = append(e.out, s...) }

// separate writes a comma, unless an object or an array has just been opened.
func (e *encoder) separate() {
	if last := e.out[len(e.out)-1]; last != '{' && last != '[' {
		e.out = append(e.out, ',')
	}
}

func (e *encoder) lower(name string) string {
	lowered, known := e.lowered[name]
	if !known {
		lowered = strings.ToLower(name)
		e.lowered[name] = lowered
	}
	return lowered
}
