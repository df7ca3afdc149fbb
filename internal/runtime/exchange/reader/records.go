package reader

import (
	"fmt"
	"math"
	"strings"
)

// A worker reads batches of records on one goroutine.
type worker struct {
	*parser
	file string
	json *jsonOutline // or nil, for Part 21
	jsonState
	keepsRecords bool
	key          []byte // the keywords of a complex instance
	ends         []int  // in values, of each part's parameters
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
		if w.json != nil {
			id, rec.form = w.identifyJSON(rec.text(w.file))
		} else {
			id, rec.form = w.identify(rec.text(w.file))
		}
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

// identify returns a record's number and form.
func (w *worker) identify(record string) (id uint64, f *form) {
	w.parse(record, func() {
		if id, f = w.instanceName(), nil; !w.stopped {
			f = w.keywords()
		}
	})
	return id, f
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
