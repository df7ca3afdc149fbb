package reader

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// A worker reads batches of records on one goroutine.
type worker struct {
	*parser
	file string
	key  []byte // the keywords of a complex instance
	ends []int  // in values, of each part's parameters
}

func (w *worker) createFrom(ready <-chan *batch) {
	for b := range ready {
		w.createAll(b)
	}
}

// createAll gives each record an empty instance of its entities.
func (w *worker) createAll(b *batch) {
	w.names.enter(b.governing)
	b.lowest = math.MaxUint64
	for i := range b.records {
		rec := &b.records[i]
		var id uint64
		w.parse(rec.text(w.file), func() {
			if id = w.instanceName(); !w.stopped {
				rec.form = w.keywords()
			}
		})
		if w.stopped || rec.form == nil {
			b.reject(rec, w.file, id, w.fault)
			if id != 0 {
				b.lost = append(b.lost, id)
			}
			continue
		}
		rec.object = rec.form.shape.New(&w.arena)
		rec.object.SetSource(id, int(rec.line))
		b.count, b.lowest, b.highest = b.count+1, min(b.lowest, id), max(b.highest, id)
	}
}

// instanceName reads "#12=".
func (w *worker) instanceName() uint64 {
	id, numbered := w.instanceNumber()
	if !numbered {
		w.expected("an instance name such as #12")
	}
	w.expect('=')
	return id
}

// keywords finds a record's form. It passes over parameters without reading them.
func (w *worker) keywords() *form {
	if !w.takeByte('(') {
		keyword := w.keyword()
		switch {
		case keyword == "" && match(w.text, w.at, "&SCOPE") >= 0:
			w.stop("&SCOPE, which edition 2 withdrew, is not supported")
		case keyword == "":
			w.expected("the name of an entity")
		case w.expect('('):
			return w.names.simple(keyword)
		}
		return nil
	}
	w.key = w.key[:0]
	for count := 1; !w.takeByte(')'); count++ {
		keyword := w.keyword()
		if keyword == "" || w.next() != '(' {
			w.fail("expected the name of an entity and its parameters, but found " + excerpt(keyword+w.text[w.at:]))
			break
		}
		if count > maxParts {
			w.stop(fmt.Sprintf("a complex instance has more entities than the limit of %d", maxParts))
			return nil
		}
		w.key = append(append(w.key, ' '), keyword...)
		w.skipList()
	}
	switch {
	case len(w.key) == 0:
		w.stop("a complex instance has no entities")
		return nil
	case w.fault != "" && strings.ContainsAny(w.text, "\r\n"):
		return nil // it is tried again without them
	}
	return w.names.complex(w.key)
}

// skipList passes the list at the cursor, or else all the record.
func (w *worker) skipList() {
	for depth := 0; ; {
		switch w.next() {
		case 0:
			return
		case '\'':
			end := stringEnd(w.text, w.at)
			if w.at = end - 1; end < 0 {
				w.at = len(w.text) - 1
			}
		case '(':
			depth++
		case ')':
			depth--
		}
		if w.at++; depth == 0 {
			return
		}
	}
}

// fillAll gives each instance its attributes.
func (w *worker) fillAll(b *batch) {
	w.names.enter(b.governing)
	for i := range b.records {
		if rec := &b.records[i]; rec.object != nil {
			w.parse(rec.text(w.file), func() { w.readRecord(rec.form) })
			w.store(b, rec)
		}
	}
	b.records = nil
}

func (w *worker) readRecord(f *form) {
	w.ends = w.ends[:0]
	w.instanceName()
	if f.external {
		w.expect('(')
	}
	for i := range f.parts {
		w.keyword()
		w.parameters(f.parts[i].Slots)
		w.ends = append(w.ends, len(w.values))
	}
	if f.external {
		w.expect(')')
	}
	w.end()
	if f.fault != "" {
		w.fail(f.fault)
	}
}

func (w *worker) store(b *batch, rec *record) {
	o, f, damaged := rec.object, rec.form, w.fault != ""
	var surplus []impl.Surplus
	start := 0
	for i := range f.parts {
		part, values := &f.parts[i], w.values[start:w.ends[i]]
		absent := impl.Value{}
		if damaged && part.Known && (len(values) != len(part.Slots) || w.stopped) {
			// A lost or stray comma has moved the parameters after it.
			if absent = impl.Unread(); w.sound >= start && w.sound < w.ends[i] {
				values = w.values[start:w.sound]
			}
		} else if !part.Known && !slices.Contains(f.repeats, i) || part.Known && len(values) != len(part.Slots) {
			surplus = append(surplus, impl.Surplus{
				Keyword: part.Keyword, Known: part.Known, Partial: f.external,
				Given: len(values), Wanted: len(part.Slots), Values: keep(values[min(len(part.Slots), len(values)):]),
			})
		}
		for j, slot := range part.Slots {
			if j < len(values) {
				w.fill(b, o, slot, w.omitDerived(slot, values[j]))
			} else {
				w.fill(b, o, slot, absent)
			}
		}
		start = w.ends[i]
	}
	for _, slot := range f.omitted {
		if damaged {
			w.fill(b, o, slot, impl.Unread())
		} else {
			w.fill(b, o, slot, impl.Value{})
		}
	}

	if departed := w.departed | f.departed; damaged {
		b.log.fail(rec.place(o.ID()), w.fault)
		b.remnants = append(b.remnants, exchange.NewRemnant(o, rec.text(w.file)))
	} else if departed != 0 {
		b.log.depart(rec.place(o.ID()), departed)
	}
	if damaged || surplus != nil {
		b.extras = append(b.extras, extra{o, slices.Clip(surplus), damaged})
	}
}

// omitDerived drops the mark that stands for an attribute redeclared as derived.
func (w *worker) omitDerived(slot *impl.Slot, v impl.Value) impl.Value {
	switch {
	case slot.Kind == impl.Explicit:
	case v.IsUnset():
		w.departed |= unsetForDerived
	case v.Kind() == impl.KindStar:
		return impl.Value{}
	}
	return v
}

func (w *worker) fill(b *batch, o *impl.Object, slot *impl.Slot, v impl.Value) {
	if !o.Fill(slot, v, &w.arena) {
		b.misfits = append(b.misfits, misfit{o, slot, v.Clone()})
	}
}
