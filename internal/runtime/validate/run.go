package validate

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/expressc/expressc/internal/runtime/eval"
	"github.com/expressc/expressc/internal/runtime/impl"
)

// chunkSize is how many instances make a task. It is fixed because what a task
// remembers decides how many steps its rules take, and so can decide a finding.
const chunkSize = 2048

// Options adjust a run.
type Options struct {
	Ignore []string
	Strict bool
	Budget int64 // steps for each evaluation, or 0 for the usual number
	// Progress is called on the goroutine of Run, after each task.
	Progress func(done, total int)
}

// A task is a global rule, a UNIQUE rule or a chunk of instances.
type task struct {
	run      func(*worker)
	weight   int
	findings []Finding
	err      error
}

func (t *task) runOn(w *worker) {
	// A panic on a worker's goroutine is one that the caller could not recover.
	defer func() {
		if cause := recover(); cause != nil {
			t.err = fmt.Errorf("internal error in validation: %v\n%s", cause, debug.Stack())
		}
	}()
	w.context.Reset()
	w.findings, w.object, w.curbs = nil, nil, map[subject]curb{}
	t.run(w)
	t.findings = w.findings
}

// Run checks a model. An error means that the run failed, not that the data is wrong.
func Run(ctx context.Context, model *impl.Model, options Options) (*Report, error) {
	waived, err := waivers(model.Schema(), options.Ignore)
	if err != nil {
		return nil, err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	index, err := model.Index()
	if err != nil {
		return nil, err
	}
	p := newPlanner(model, waived)
	problems := readingProblems(model, options.Strict)
	p.explained = explainedBy(problems)
	globals, keys, chunks := p.tasks(model.Objects())
	// A global rule may be the longest task, so those start first.
	tasks := slices.Concat(globals, keys, chunks)

	workers := make([]*worker, min(runtime.GOMAXPROCS(0), 1+model.Len()/(chunkSize/8)))
	for i := range workers {
		workers[i] = &worker{
			planner: p, ctx: ctx, model: model, context: eval.NewContext(ctx, index),
			counts: make([]int, len(p.rules)), budget: options.Budget,
		}
		workers[i].context.SetBudget(options.Budget)
	}
	runTasks(workers, tasks, options.Progress)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	for _, each := range tasks {
		if each.err != nil {
			return nil, each.err
		}
	}

	report := &Report{Instances: model.Len(), Findings: [][]Finding{problems}}
	mergeRepeats(keys, chunks)
	for _, each := range slices.Concat(chunks, globals) {
		report.Findings = append(report.Findings, each.findings)
	}
	p.count(report, workers)
	return report, nil
}

func (p *planner) tasks(objects []*impl.Object) (globals, keys, chunks []*task) {
	// A rule over the model counts as a small share of the instances' work.
	weight := 1 + len(objects)/500
	spec := p.schema.Spec()
	for _, global := range spec.Rules {
		for _, r := range p.whereRules(global.Name, &spec.Modules[global.Module], global.Where) {
			globals = append(globals, &task{weight: weight, run: func(w *worker) { w.checkGlobal(r) }})
		}
	}
	for _, k := range p.keys {
		keys = append(keys, &task{weight: weight, run: func(w *worker) { w.checkKey(k) }})
	}
	for chunk := range slices.Chunk(objects, chunkSize) {
		chunks = append(chunks, &task{weight: len(chunk), run: func(w *worker) { w.checkInstances(chunk) }})
	}
	return globals, keys, chunks
}

func runTasks(workers []*worker, tasks []*task, progress func(done, total int)) {
	finished := make(chan int, len(tasks))
	var next atomic.Int64
	var group sync.WaitGroup
	// No worker outlives the call, even if progress panics.
	defer group.Wait()
	for _, w := range workers {
		group.Go(func() {
			for i := int(next.Add(1)) - 1; i < len(tasks); i = int(next.Add(1)) - 1 {
				if w.ctx.Err() == nil {
					tasks[i].runOn(w)
				}
				finished <- tasks[i].weight
			}
		})
	}
	if progress == nil {
		return
	}
	done, total := 0, 0
	for _, each := range tasks {
		total += each.weight
	}
	for range tasks {
		if done += <-finished; workers[0].ctx.Err() == nil {
			progress(done, total)
		}
	}
}

// mergeRepeats puts the findings of UNIQUE rules with their instances' others.
func mergeRepeats(keys, chunks []*task) {
	mixed := map[*task]bool{}
	for _, each := range keys {
		for _, finding := range each.findings {
			chunk := chunks[finding.Object.Position()/chunkSize]
			chunk.findings, mixed[chunk] = append(chunk.findings, finding), true
		}
	}
	for chunk := range mixed {
		slices.SortStableFunc(chunk.findings, func(a, b Finding) int {
			return cmp.Compare(a.Object.Position(), b.Object.Position())
		})
	}
}

func (p *planner) count(report *Report, workers []*worker) {
	for _, r := range p.rules {
		evaluations := 0
		for _, w := range workers {
			evaluations += w.counts[r.number]
		}
		if r.waived {
			p.waived[r.Rule] += evaluations
		} else if evaluations > 0 {
			report.Rules++
			report.Evaluations += evaluations
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.waived)) {
		report.Waived = append(report.Waived, Waiver{name, p.waived[name]})
	}
}
