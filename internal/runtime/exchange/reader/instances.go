package reader

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/expressc/expressc/internal/runtime/exchange"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// Reading goes over the records twice, each time on all cores: first to create
// an instance for each, then to fill it. So a reference is a look-up, whichever
// way it points, and no chain of them is ever followed.

// A batch is a run of records of one section.
type batch struct {
	section   int
	governing string // the section's schema, or ""
	records   []record

	count           int // of instances
	lowest, highest uint64
	lost            []uint64 // the numbers of records that gave no instance

	// What follows is rare, and is applied once the goroutines are done.
	log      log
	misfits  []misfit
	symbolic []misfit // values with names of edition 3 in them
	placed   []placement
	extras   []extra
	remnants []exchange.Remnant
}

// A record is a stretch of the file that should be one instance.
type record struct {
	start  int
	length uint32
	line   uint32
	form   *form
	object *impl.Object // or nil
}

type misfit struct {
	object *impl.Object
	slot   *impl.Slot
	value  impl.Value
}

// A placement puts an instance into another section than that of its batch.
type placement struct {
	object  *impl.Object
	section int
}

type extra struct {
	object  *impl.Object
	surplus []impl.Surplus
	damaged bool
}

func (r *record) text(file string) string { return file[r.start : r.start+int(r.length)] }

func (r *record) place(id uint64) place { return place{r.start, int(r.line), id} }

// A reading is the state of turning one file into a model.
type reading struct {
	*outline
	schema  *impl.Schema
	index   index
	workers []*worker
	highest uint64 // of all numbers that the file uses
	fresh   uint64 // how far above that the next new number lies
	zero    uint64 // the number that #0 got, or 0

	shortNames     *shortNames
	referenceLines []int // of source.References
}

// readInstances reads all that follows the header.
func readInstances(o *outline, schema *impl.Schema) (*reading, error) {
	r := &reading{outline: o, schema: schema, index: index{elsewhere: map[exchange.Occurrence]bool{}}}
	r.shortNames = newShortNames(o.shortNameTables)
	if err := r.createInstances(); err != nil {
		return nil, err
	}
	r.checkSchemaNames(schema)
	r.checkSectionNames()
	r.readReferences()
	if err := r.indexInstances(); err != nil {
		return nil, err
	}
	exchange.ShareOut(r.workers, o.batches, (*worker).fillAll)
	r.readAnchors()
	r.settle()
	r.resolveSymbols()
	r.noteShortNames()
	return r, r.shortNames.err
}

// model returns what has been read. It does not refer to the file's text, unless that is to be kept.
func (r *reading) model() *impl.Model {
	model := impl.NewModel(r.schema)
	model.Adopt(r.index.objects)
	model.Reserve(r.highest)
	kept := r.source
	if r.preserve && r.json == nil {
		kept.Original = r.original()
	}
	model.SetSource(&kept, r.problems())
	return model
}

func (r *reading) problems() []impl.Problem {
	switch {
	case r.json != nil:
		return r.log.finish(^jsonDepartures)
	case r.source.IsThirdEdition():
		return r.log.finish(rawUTF8)
	}
	return r.log.finish(0)
}

// createInstances splits the file on this goroutine, while the others create the
// instances of the batches that it has finished.
func (r *reading) createInstances() error {
	const bytesPerTask = 256 << 10
	shared := &combinations{seen: map[string]bool{}}
	for range exchange.WorkersFor(len(r.text) / bytesPerTask) {
		w := &worker{parser: r.newParser(&r.index), file: r.text, json: r.json, keepsRecords: r.preserve}
		w.names, w.constants = &names{schema: r.schema, combinations: shared, short: r.shortNames}, r.source.IsThirdEdition() || r.json != nil
		r.workers = append(r.workers, w)
	}
	ready := make(chan *batch, len(r.workers))
	var group sync.WaitGroup
	for _, w := range r.workers[1:] {
		group.Go(func() { w.createFrom(ready) })
	}
	r.finished = func(b *batch) {
		select {
		case ready <- b:
		default: // the others are busy, and this goroutine has the text in its cache
			r.workers[0].createAll(b)
		}
	}
	split := r.split
	if r.json != nil {
		split = r.splitJSON
	}
	err := split()
	if len(r.batches) > 0 {
		r.finished(r.batches[len(r.batches)-1])
	}
	close(ready)
	r.workers[0].createFrom(ready)
	group.Wait()
	if err == nil && shared.exceeded() {
		err = limitError(fmt.Sprintf("the file has more kinds of complex instance than the limit of %d", maxCombinations))
	}
	return err
}

func (r *reading) checkSchemaNames(schema *impl.Schema) {
	var roots []string
	named, sections := r.source.SchemaNames(), slices.Clone(r.source.Sections)
	for _, module := range schema.Spec().Modules {
		if module.Root {
			roots = append(roots, strings.ToUpper(module.Name))
		}
		named = slices.DeleteFunc(named, func(name string) bool { return strings.EqualFold(name, module.Name) })
		sections = slices.DeleteFunc(sections, func(s exchange.Section) bool { return strings.EqualFold(s.Schema, module.Name) })
	}
	if len(named) > 0 {
		r.log.warn(place{line: r.source.SchemaAt}, fmt.Sprintf("the file names the schema %s, but is read with %s",
			printable(strings.Join(named, ", ")), strings.Join(roots, ", ")))
	}
	for _, s := range sections {
		if s.Schema != "" && !slices.ContainsFunc(named, func(name string) bool { return strings.EqualFold(name, s.Schema) }) {
			r.log.warn(place{line: s.Line}, fmt.Sprintf("the DATA section names the schema %s, but is read with %s",
				printable(s.Schema), strings.Join(roots, ", ")))
		}
	}
}

func (r *reading) indexInstances() error {
	count, lowest := 0, uint64(math.MaxUint64)
	var highest uint64
	for _, b := range r.batches {
		count, lowest, highest = count+b.count, min(lowest, b.lowest), max(highest, b.highest)
		for _, id := range b.lost {
			r.index.elsewhere[exchange.Occurrence{Sigil: '#', ID: id}] = true
			r.highest = max(r.highest, id)
		}
	}
	if count > math.MaxInt32 {
		return limitError(fmt.Sprintf("the file has more instances than the limit of %d", math.MaxInt32))
	}
	r.highest = max(r.highest, highest)
	r.index.reserve(count, lowest, highest)
	r.source.SectionOf = map[*impl.Object]int{}
	for _, b := range r.batches {
		for i := range b.records {
			r.enter(b, &b.records[i])
		}
	}
	return nil
}

func (r *reading) enter(b *batch, rec *record) {
	o := rec.object
	if o == nil {
		return
	}
	if first := r.index.find(o.ID()); first != nil {
		b.reject(rec, r.text, o.ID(), fmt.Sprintf("#%d is already the number of the instance on line %d", o.ID(), first.Line()))
		return
	}
	r.index.add(o)
	if b.section != len(r.source.Sections)-1 {
		r.source.SectionOf[o] = b.section
	}
}

// reject reports a record that gives no instance, and keeps its text.
func (b *batch) reject(rec *record, file string, id uint64, message string) {
	rec.object = nil
	b.log.fail(rec.place(id), message)
	b.remnants = append(b.remnants, exchange.NewRemnant(nil, rec.text(file)))
}

// settle applies what the goroutines left for later.
func (r *reading) settle() {
	var arena impl.Arena
	for _, b := range r.batches {
		for _, each := range b.misfits {
			each.object.Set(each.slot, each.value, &arena)
		}
		for _, each := range b.extras {
			r.source.HasUnknown = r.source.HasUnknown || slices.ContainsFunc(each.surplus, func(s impl.Surplus) bool { return !s.Known })
			if each.object.SetSurplus(each.surplus); each.damaged {
				each.object.MarkDamaged()
			}
		}
		for _, each := range b.placed {
			r.source.SectionOf[each.object] = each.section
		}
		r.log.merge(&b.log)
		r.source.Remnants = append(r.source.Remnants, b.remnants...)
	}
	for _, w := range r.workers {
		r.gather(w.parser)
	}
	for _, each := range r.source.References {
		if o := r.index.find(each.Name.ID); o != nil && each.Name.Sigil == '#' {
			r.log.fail(place{line: o.Line(), id: o.ID()}, each.Name.String()+" is also defined in the REFERENCE section")
		}
	}
	r.renumberZero()
}

// gather takes what a parser has seen over all its records.
func (r *reading) gather(p *parser) {
	r.highest = max(r.highest, p.highest)
	r.source.HasConstants = r.source.HasConstants || p.sawConstant
}

// renumberZero deals with exporters that count from #0, which is no instance name.
func (r *reading) renumberZero() {
	o := r.index.find(0)
	if o == nil {
		return
	}
	id := r.freshNumber()
	o.SetSource(id, o.Line())
	r.zero = id
	r.log.warn(place{line: o.Line(), id: id}, fmt.Sprintf("#0 is not an instance number, so the instance is now #%d", id))
}

// freshNumber returns an instance number that nothing in the file uses.
func (r *reading) freshNumber() uint64 {
	for r.fresh = max(r.fresh, 1); ; r.fresh++ {
		id := r.highest + r.fresh // which may wrap round
		if id != 0 && r.index.find(id) == nil && !r.index.elsewhere[exchange.Occurrence{Sigil: '#', ID: id}] {
			r.fresh++
			return id
		}
	}
}
