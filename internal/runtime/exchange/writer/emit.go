package writer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A run is a batch of instances of one section, and then their text.
type run struct {
	section int
	objects []*impl.Object
	text    []byte
	err     error
}

// An emitter writes the records of instances on one goroutine.
type emitter struct {
	encoder
	remnants  map[*impl.Object]string
	sections  []exchange.Section
	symbols   exchange.Symbols
	governing string
	layouts   []*layout // by shape number
}

// A layout is how the instances of one shape are written.
type layout struct {
	whole exchange.Part   // the internal mapping, where there is one leaf
	parts []exchange.Part // the external mapping, in order
	err   error
}

func (e *emitter) emitAll(r *run) {
	e.govern(e.sections[r.section].Schema)
	e.out, e.err = e.out[:0], nil
	for _, o := range r.objects {
		if e.symbols.IsMade(o) {
			continue
		}
		if r.err = e.instance(o); r.err != nil {
			return
		}
	}
	r.text = slices.Clone(e.out)
}

// govern prepares for the records of a section that names the given schema.
func (e *emitter) govern(schema string) {
	if schema != e.governing {
		e.governing, e.layouts = schema, nil
	}
}

func (e *emitter) instance(o *impl.Object) error {
	if text, damaged := e.remnants[o]; damaged {
		e.comment(text)
	}
	if e.record(o); e.err != nil {
		return fmt.Errorf("%v (%v) cannot be written: %w", o, o.Shape(), e.err)
	}
	return nil
}

func (e *emitter) layoutOf(shape *impl.Shape) *layout {
	if shape.Number >= len(e.layouts) {
		e.layouts = append(e.layouts, make([]*layout, shape.Number+1-len(e.layouts))...)
	}
	if e.layouts[shape.Number] == nil {
		e.layouts[shape.Number] = newLayout(shape, e.governing)
	}
	return e.layouts[shape.Number]
}

func newLayout(shape *impl.Shape, governing string) *layout {
	l := &layout{}
	for _, leaf := range shape.Leaves {
		l.whole = exchange.Part{Keyword: leaf.Type.Keyword(), Known: true, Slots: exchange.SlotsOf(shape, nil)}
		if other := exchange.EntityNamed(shape.Schema(), governing, l.whole.Keyword); other != leaf {
			l.err = fmt.Errorf("in an exchange file, %s means the entity of %s, not that of %s",
				l.whole.Keyword, other.Type.Module.Name, leaf.Type.Module.Name)
		}
	}
	for _, entity := range shape.Entities {
		l.parts = append(l.parts, exchange.Part{Keyword: entity.Type.Keyword(), Known: true, Slots: exchange.SlotsOf(shape, entity)})
	}
	slices.SortStableFunc(l.parts, byKeyword)
	return l
}

func byKeyword(a, b exchange.Part) int { return strings.Compare(a.Keyword, b.Keyword) }

func (e *emitter) record(o *impl.Object) {
	l, surplus := e.layoutOf(o.Shape()), o.Surplus()
	if l.err != nil {
		e.fail(l.err)
	}
	whole, parts, external := l.whole, l.parts, len(o.Shape().Leaves) > 1
	for _, each := range surplus {
		if external = external || each.Partial; !each.Known {
			whole = exchange.Part{Keyword: each.Keyword}
			parts = append(slices.Clip(parts), whole)
			slices.SortStableFunc(parts, byKeyword)
		}
	}
	e.instanceName(o.ID())
	e.byte('=')
	if external {
		e.byte('(')
		for i := range parts {
			e.part(o, &parts[i], surplus)
		}
		e.byte(')')
	} else {
		e.part(o, &whole, surplus)
	}
	e.text(";\n")
}

func (e *emitter) part(o *impl.Object, p *exchange.Part, surplus []impl.Surplus) {
	slots := p.Slots
	var more []impl.Value
	for _, each := range surplus {
		if each.Keyword == p.Keyword {
			// A record that was short stays so, unless a program has filled it in.
			for more = each.Values; len(slots) > each.Given && e.symbols.Get(o, slots[len(slots)-1]).IsUnset(); {
				slots = slots[:len(slots)-1]
			}
		}
	}
	e.text(p.Keyword)
	e.byte('(')
	for i, slot := range slots {
		if i > 0 {
			e.byte(',')
		}
		if v := e.symbols.Get(o, slot); slot.Kind != impl.Explicit && (v.IsUnset() || v.IsUnread()) {
			e.byte('*')
		} else if e.value(v, slot.Original.Type, 0); e.err != nil {
			e.err = fmt.Errorf("%s: %w", slot.Current.Key, e.err)
			return
		}
	}
	if len(more) > 0 && len(slots) > 0 {
		e.byte(',')
	}
	e.untyped(more)
	e.byte(')')
}
