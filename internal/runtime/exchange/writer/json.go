package writer

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// JSONLines writes a line for each instance, after one for the preamble if
// that is asked for. What does not fit the schema is written too.
func JSONLines(w io.Writer, m *impl.Model, withPreamble bool) error {
	if m == nil {
		return errors.New("the model is nil")
	}
	if err := m.Sync(); err != nil {
		return err
	}
	source := exchange.SourceOf(m)
	e := newJSONEncoder(m.Schema())
	e.symbols = source.Symbols.Valid(m)
	if withPreamble {
		preamble, err := preambleOf(source, m.Schema())
		if err != nil {
			return fmt.Errorf("the header cannot be written: %w", err)
		}
		e.preamble(preamble)
		e.sectionOf, e.remnants = source.SectionOf, damagedIn(source)
	}
	const flushAt = 64 << 10
	for _, o := range m.Objects() {
		if e.symbols.IsMade(o) {
			continue
		}
		if err := e.instance(o); err != nil {
			return err
		}
		if len(e.out) >= flushAt {
			if _, err := w.Write(e.out); err != nil {
				return err
			}
			e.out = e.out[:0]
		}
	}
	_, err := w.Write(e.out)
	return errors.Join(e.err, err)
}

// JSONArray returns the same objects as one document.
func JSONArray(m *impl.Model) ([]byte, error) {
	var lines bytes.Buffer
	if err := JSONLines(&lines, m, true); err != nil {
		return nil, err
	}
	return asArray(lines.Bytes()), nil
}

func asArray(lines []byte) []byte {
	joined := bytes.ReplaceAll(bytes.TrimSuffix(lines, []byte("\n")), []byte("\n"), []byte(",\n"))
	return slices.Concat([]byte("["), joined, []byte("]"))
}

// JSONGraph returns an array of root and all that it refers to. Instances keep
// their numbers if they are all in one model, and else count from 1.
func JSONGraph(root *impl.Object) ([]byte, error) {
	reached, numbers := []*impl.Object{root}, map[*impl.Object]uint64{root: 1}
	numbered := root.Model() != nil
	for i := 0; i < len(reached); i++ {
		reached[i].EachTarget(func(_ *impl.Slot, target *impl.Object) {
			if numbers[target] == 0 {
				reached = append(reached, target)
				numbers[target] = uint64(len(reached))
				numbered = numbered && target.Model() == root.Model()
			}
		})
	}
	e := newJSONEncoder(root.Shape().Schema())
	if !numbered {
		e.numbers = numbers
	}
	e.preamble(exchange.Preamble{Root: e.number(root)})
	for _, o := range reached {
		if err := e.instance(o); err != nil {
			return nil, err
		}
	}
	return asArray(e.out), e.err
}

type jsonEncoder struct {
	out     []byte
	err     error
	schema  *impl.Schema
	layouts map[*impl.Shape]*jsonLayout
	lowered map[string]string

	versioned bool // there is a preamble, so an instance may have the fields that came with it
	symbols   exchange.Symbols
	sectionOf map[*impl.Object]int
	remnants  map[*impl.Object]string
	numbers   map[*impl.Object]uint64 // or nil, where instances keep their own
}

func newJSONEncoder(schema *impl.Schema) *jsonEncoder {
	return &jsonEncoder{schema: schema, layouts: map[*impl.Shape]*jsonLayout{}, lowered: map[string]string{}}
}

func (e *jsonEncoder) number(o *impl.Object) uint64 {
	if e.numbers != nil {
		return e.numbers[o]
	}
	return o.ID()
}

func preambleOf(source exchange.Source, schema *impl.Schema) (exchange.Preamble, error) {
	w := &writing{Source: source}
	w.complete(schema)
	w.writeHeader() // for its errors
	header := source.Header.Clone()
	if len(source.SchemaNames()) == 0 {
		header.Schemas = w.Header.Schemas
	}
	for _, list := range []*[]string{&header.Description, &header.Author, &header.Organization} {
		*list = append([]string{}, *list...) // not null
	}
	p := exchange.Preamble{Header: &header, Signatures: source.Signatures}
	for _, s := range w.HeaderExtra {
		p.HeaderEntities = append(p.HeaderEntities, w.line(func() { w.statement(s) }))
	}
	for _, a := range w.Anchors {
		p.Anchors = append(p.Anchors, w.line(func() { w.anchor(a) }))
	}
	for _, r := range w.References {
		p.References = append(p.References, w.line(func() { w.reference(r) }))
	}
	for _, s := range w.Sections {
		if s.Named {
			p.Sections = append(p.Sections, exchange.JSONSection{Name: s.Name, Schema: s.Identifier})
		}
	}
	for _, each := range w.Remnants {
		if each.Object == nil {
			p.Unreadable = append(p.Unreadable, commentText(each.Text))
		}
	}
	return p, w.err
}

func (e *jsonEncoder) preamble(p exchange.Preamble) {
	p.Version, e.versioned = exchange.JSONVersion, true
	var line bytes.Buffer
	encoder := json.NewEncoder(&line)
	encoder.SetEscapeHTML(false)
	e.err = encoder.Encode(p)
	e.out = append(e.out, bytes.ReplaceAll(line.Bytes(), []byte("\u0085"), []byte(`\u0085`))...)
}

// A jsonLayout has the names that the instances of one shape are written with.
type jsonLayout struct {
	entities []string
	keys     []string // for each parameter
}

func (e *jsonEncoder) layoutOf(shape *impl.Shape) *jsonLayout {
	l := e.layouts[shape]
	if l == nil {
		l = &jsonLayout{keys: exchange.KeysOf(shape)}
		for _, leaf := range shape.Leaves {
			name := leaf.Name
			if e.versioned && exchange.EntityNamed(e.schema, "", name) != leaf {
				name = leaf.Type.Module.Name + "." + name
			}
			l.entities = append(l.entities, strings.ToLower(name))
		}
		e.layouts[shape] = l
	}
	return l
}

func (e *jsonEncoder) instance(o *impl.Object) error {
	shape, surplus := o.Shape(), o.Surplus()
	l := e.layoutOf(shape)
	entities := l.entities
	for _, each := range surplus {
		if !each.Known {
			entities = append(slices.Clip(entities), e.lower(each.Keyword))
			slices.Sort(entities)
		}
	}
	e.text(`{"id":`)
	e.out = strconv.AppendUint(e.out, e.number(o), 10)
	e.text(`,"type":`)
	e.string(strings.Join(entities, "+"))
	e.text(`,"attributes":{`)
	for i, key := range l.keys {
		slot := &shape.Parameters[i]
		if v := e.symbols.Get(o, slot); slot.Kind == impl.Explicit || !v.IsUnset() {
			e.key(key)
			e.value(v, slot.Type, 0)
		}
	}
	e.text("}")
	if len(surplus) > 0 {
		e.surplus(surplus)
		if e.versioned && len(entities) == 1 && surplus[0].Partial {
			e.text(`,"in_parts":true`) // which says whose parameters the surplus follows
		}
	}
	if section, listed := e.sectionOf[o]; listed {
		e.key("section")
		e.text(strconv.Itoa(section + 1))
	}
	if text, damaged := e.remnants[o]; damaged {
		e.key("unreadable")
		e.string(commentText(text))
	}
	e.text("}\n")
	if e.err != nil {
		return fmt.Errorf("%v (%v) cannot be written as JSON: %w", o, shape, e.err)
	}
	return nil
}

// surplus writes the parameters that belong to no attribute, and the counts of those that fall short.
func (e *jsonEncoder) surplus(all []impl.Surplus) {
	group := func(name string, has func(impl.Surplus) bool, value func(impl.Surplus) impl.Value) {
		if !slices.ContainsFunc(all, has) {
			return
		}
		e.key(name)
		e.text("{")
		for _, each := range all {
			if has(each) {
				e.key(e.lower(each.Keyword))
				e.value(value(each), nil, 0)
			}
		}
		e.text("}")
	}
	group("surplus", func(s impl.Surplus) bool { return !s.Known || len(s.Values) > 0 },
		func(s impl.Surplus) impl.Value { return impl.Aggregate(s.Values) })
	group("given", func(s impl.Surplus) bool { return e.versioned && s.Given < s.Wanted },
		func(s impl.Surplus) impl.Value { return impl.Int(int64(s.Given)) })
}

func (e *jsonEncoder) text(s string) { e.out = append(e.out, s...) }

func (e *jsonEncoder) key(name string) {
	e.separate()
	e.string(name)
	e.text(":")
}

// separate writes a comma, unless an object or an array has just been opened.
func (e *jsonEncoder) separate() {
	if last := e.out[len(e.out)-1]; last != '{' && last != '[' {
		e.out = append(e.out, ',')
	}
}

func (e *jsonEncoder) lower(name string) string {
	lowered, known := e.lowered[name]
	if !known {
		lowered = strings.ToLower(name)
		e.lowered[name] = lowered
	}
	return lowered
}
