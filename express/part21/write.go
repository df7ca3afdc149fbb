package part21

import (
	"archive/zip"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/expressc/expressc/express"
	"github.com/expressc/expressc/internal/runtime/impl"
	"github.com/expressc/expressc/internal/support/atomicfile"
)

// Write writes a model as an exchange file, on all cores. It first adds the
// instances that have come to be referred to. It does not validate: what does
// not fit the schema is written as it is.
//
// If the model holds what Part 21 cannot, such as NaN, an infinity or a string
// that is not UTF-8, the error names the instance and nothing is written.
func Write(w io.Writer, model *express.Model) error {
	content, err := encode(model)
	if err != nil {
		return err
	}
	return content.writeTo(w)
}

// WriteFile is [Write] for the file at path, which is replaced only once the
// new one is whole. A name that ends in .gz gives gzip; .zip, .stpz and .ifczip
// give a zip archive.
func WriteFile(path string, model *express.Model) error {
	content, err := encode(model)
	if err != nil {
		return err
	}
	return atomicfile.Write(context.Background(), path, func(w io.Writer) error {
		extension := filepath.Ext(path)
		name := strings.TrimSuffix(filepath.Base(path), extension)
		switch strings.ToLower(extension) {
		case ".gz":
			packer := gzip.NewWriter(w)
			return errors.Join(content.writeTo(packer), packer.Close())
		case ".ifczip":
			return content.zipTo(w, name+".ifc")
		case ".stpz":
			return content.zipTo(w, name+".stp")
		case ".zip":
			if filepath.Ext(name) == "" {
				name = "ISO-10303.p21"
			}
			return content.zipTo(w, name)
		}
		return content.writeTo(w)
	})
}

// blocks are the text of a file, in order.
type blocks [][]byte

func (b blocks) writeTo(w io.Writer) error {
	for _, block := range b {
		if _, err := w.Write(block); err != nil {
			return err
		}
	}
	return nil
}

func (b blocks) zipTo(w io.Writer, name string) error {
	archive := zip.NewWriter(w)
	earliest := time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC) // that zip has; the clock would change the bytes
	member, err := archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Deflate, Modified: earliest})
	if err != nil {
		return err
	}
	return errors.Join(b.writeTo(member), archive.Close())
}

// A writing is the state of turning one model into a file.
type writing struct {
	encoder
	source
	done blocks
}

func encode(model *express.Model) (blocks, error) {
	if model == nil {
		return nil, errors.New("the model is nil")
	}
	m := (*impl.Model)(model)
	if err := m.Sync(); err != nil {
		return nil, err
	}
	w := &writing{source: sourceOf(m)}
	w.complete(m.Schema())
	w.text(opening + ";\n")
	w.writeHeader()
	w.writeAnchors()
	w.writeReferences()
	if w.err != nil {
		return nil, fmt.Errorf("the header cannot be written: %w", w.err)
	}
	if err := w.writeData(m); err != nil {
		return nil, err
	}
	w.text(closing + ";\n")
	for _, signature := range w.signatures {
		w.text("SIGNATURE;\n")
		for line := range slices.Chunk([]byte(signature), 64) {
			w.out = append(append(w.out, line...), '\n')
		}
		w.text("ENDSEC;\n")
	}
	return append(w.done, w.out), w.err
}

// complete fills in what a strict file must have and the source lacks.
func (w *writing) complete(schema *impl.Schema) {
	h := w.header.clone()
	h.Schemas = slices.DeleteFunc(h.Schemas, func(identifier string) bool { return schemaName(identifier) == "" })
	if len(h.Schemas) == 0 {
		for _, module := range schema.Spec().Modules {
			if module.Root {
				h.Schemas = append(h.Schemas, module.Name)
			}
		}
	}
	for i, identifier := range h.Schemas {
		name := schemaName(identifier)
		h.Schemas[i] = strings.Replace(strings.TrimSpace(identifier), name, strings.ToUpper(name), 1)
	}

	if w.sections = slices.Clone(w.sections); len(w.sections) == 0 {
		w.sections = []section{{}}
	}
	if first := &w.sections[0]; len(w.sections) > 1 && !first.named && len(h.Schemas) > 0 {
		first.named, first.identifier = true, h.Schemas[0]
	}
	if needed := w.neededLevel(); !knownLevel.MatchString(h.ImplementationLevel) || h.ImplementationLevel < needed {
		h.ImplementationLevel = needed
	}
	w.header = h
}

// neededLevel returns the lowest implementation level that has the file's sections.
func (w *writing) neededLevel() string {
	switch {
	case w.hasConstants || slices.ContainsFunc(w.references, func(r reference) bool { return r.name.sigil == '@' }):
		return "4;3"
	case len(w.references) > 0:
		return "4;2"
	case len(w.anchors)+len(w.signatures) > 0 || w.isThirdEdition():
		return "4;1"
	case w.sections[0].named:
		return "3;1"
	}
	return "2;1"
}

func (w *writing) writeHeader() {
	w.text("HEADER;\n")
	for _, entity := range w.header.entities() {
		s := statement{keyword: entity.keyword}
		for _, field := range entity.fields {
			s.values = append(s.values, field.value())
		}
		w.statement(s)
	}
	for _, s := range w.headerExtra {
		w.statement(s)
	}
	w.text("ENDSEC;\n")
}

func (f headerField) value() impl.Value {
	if f.list == nil {
		return impl.String(*f.text)
	}
	if len(*f.list) == 0 {
		return stringList("") // a list in the header is never empty
	}
	return stringList(*f.list...)
}

func stringList(texts ...string) impl.Value {
	items := make([]impl.Value, len(texts))
	for i, text := range texts {
		items[i] = impl.String(text)
	}
	return impl.Aggregate(items)
}

func (w *writing) statement(s statement) {
	w.text(s.keyword + "(")
	w.untyped(s.values)
	w.text(");\n")
}

func (w *writing) writeAnchors() {
	if len(w.anchors) == 0 {
		return
	}
	w.text("ANCHOR;\n")
	for _, a := range w.anchors {
		w.text(a.name + "=")
		w.value(a.items[0], nil, 0)
		for i, tag := range a.tags {
			w.text("{" + tag + ":")
			w.value(a.items[i+1], nil, 0)
			w.byte('}')
		}
		w.text(";\n")
	}
	w.text("ENDSEC;\n")
}

func (w *writing) writeReferences() {
	if len(w.references) == 0 {
		return
	}
	w.text("REFERENCE;\n")
	for _, r := range w.references {
		w.text(r.name.String() + "=" + r.address + ";\n")
	}
	w.text("ENDSEC;\n")
}

func (w *writing) writeData(m *impl.Model) error {
	damaged := map[*impl.Object]string{}
	for _, each := range w.remnants {
		if each.object != nil {
			damaged[each.object] = each.text
		}
	}
	runs := w.divide(m.Objects())
	emitters := make([]*emitter, workersFor(len(runs)))
	for i := range emitters {
		emitters[i] = &emitter{remnants: damaged, sections: w.sections}
	}
	shareOut(emitters, runs, (*emitter).emitAll)

	for i, s := range w.sections {
		if s.named {
			w.statement(statement{"DATA", []impl.Value{impl.String(s.name), stringList(s.identifier)}})
		} else {
			w.text("DATA;\n")
		}
		for ; len(runs) > 0 && runs[0].section == i; runs = runs[1:] {
			if runs[0].err != nil {
				return runs[0].err
			}
			if len(w.out) > 0 {
				w.done, w.out = append(w.done, w.out), nil
			}
			w.done = append(w.done, runs[0].text)
		}
		if i == len(w.sections)-1 {
			w.writeRemnants()
		}
		w.text("ENDSEC;\n")
	}
	return nil
}

// writeRemnants writes the unreadable text that gave no instance.
func (w *writing) writeRemnants() {
	for _, each := range w.remnants {
		if each.object == nil {
			w.comment(each.text)
		}
	}
}

// divide sorts instances into their sections, and those into runs.
func (w *writing) divide(objects []*impl.Object) []*run {
	members := [][]*impl.Object{objects}
	if len(w.sections) > 1 {
		members = make([][]*impl.Object, len(w.sections))
		for _, o := range objects {
			i, listed := w.sectionOf[o]
			if !listed {
				i = len(members) - 1
			}
			members[i] = append(members[i], o)
		}
	}
	var runs []*run
	for i, all := range members {
		for some := range slices.Chunk(all, batchSize) {
			runs = append(runs, &run{section: i, objects: some})
		}
	}
	return runs
}
