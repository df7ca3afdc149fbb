package validate

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
)

// A task is a global rule, a UNIQUE rule or a chunk of instances.
type task struct {
	run      func(*worker)
	weight   int
	findings []Finding
	err      error
	// repeats are the findings of UNIQUE rules on a chunk's instances.
	repeats  []*Finding
	received bool
}

func (t *task) runOn(w *worker) {
	// A panic on a worker's goroutine is one that the caller could not recover.
	defer func() {
		if cause := recover(); cause != nil {
			t.err = fmt.Errorf("internal error in validation: %v\n%s", cause, debug.Stack())
		}
	}()
	w.context.Reset()
	w.findings, w.object, w.curbs = t.findings, nil, map[subject]curb{}
	t.run(w)
	t.findings = w.findings
}

// A schedule hands tasks to the workers, and passes their findings on in order.
type schedule struct {
	Options
	globals, keys, chunks []*task

	mutex   sync.Mutex
	room    *sync.Cond
	waiting []*task
	held    int // findings of tasks that have ended, not yet passed on
	// spare holds emptied lists of findings. Without them, garbage would double the heap of a file with millions.
	spare [][]Finding

	passed int // keys and then chunks whose findings have been dealt with
}

// mostHeld keeps the workers from piling up findings faster than they are taken.
const mostHeld = 16 * chunkSize

// next returns a task, or nil if there are no more. Tasks start in the order in
// which their findings are wanted, so no worker waits for one that has not started.
func (s *schedule) next() *task {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for s.held > mostHeld && len(s.waiting) > 0 {
		s.room.Wait()
	}
	if len(s.waiting) == 0 {
		return nil
	}
	next := s.waiting[0]
	s.waiting = s.waiting[1:]
	if last := len(s.spare) - 1; last >= 0 {
		next.findings, s.spare = s.spare[last], s.spare[:last]
	}
	return next
}

func (s *schedule) change(apply func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	apply()
	s.room.Broadcast()
}

// run returns the first internal error. The workers' context may have ended it early.
func (s *schedule) run(workers []*worker) error {
	// A global rule may be the longest task, so those start first.
	tasks := slices.Concat(s.globals, s.keys, s.chunks)
	s.waiting, s.room = tasks, sync.NewCond(&s.mutex)
	ended := make(chan *task, len(tasks))
	var group sync.WaitGroup
	// No worker outlives the call, even if a function of the caller's panics.
	defer group.Wait()
	defer s.change(func() { s.waiting = nil })
	for _, w := range workers {
		group.Go(func() {
			for next := s.next(); next != nil; next = s.next() {
				if w.ctx.Err() == nil {
					next.runOn(w)
				}
				s.change(func() { s.held += len(next.findings) })
				ended <- next
			}
		})
	}
	done, total := 0, 0
	for _, each := range tasks {
		total += each.weight
	}
	for range tasks {
		each := <-ended
		if each.err != nil || workers[0].ctx.Err() != nil {
			return each.err
		}
		s.receive(each)
		if done += each.weight; s.Progress != nil {
			s.Progress(done, total)
		}
	}
	for _, each := range s.globals {
		s.pass(each.findings)
	}
	return nil
}

// receive passes on all the findings that waited for a task to end.
func (s *schedule) receive(ended *task) {
	ended.received = true
	if len(ended.findings) > 0 && ended.findings[0].Object == nil {
		// Those of a global rule come last, and must not hold up the others.
		s.change(func() { s.held -= len(ended.findings) })
	}
	for ; s.passed < len(s.keys)+len(s.chunks); s.passed++ {
		isKey := s.passed < len(s.keys)
		var each *task
		if isKey {
			each = s.keys[s.passed]
		} else {
			each = s.chunks[s.passed-len(s.keys)]
		}
		if !each.received {
			return
		}
		if isKey {
			for i := range each.findings {
				chunk := s.chunks[each.findings[i].Object.Position()/chunkSize]
				chunk.repeats = append(chunk.repeats, &each.findings[i])
			}
		} else {
			s.passWithRepeats(each)
		}
		s.change(func() {
			if s.held -= len(each.findings); !isKey && cap(each.findings) > 0 {
				s.spare = append(s.spare, each.findings[:0])
			}
		})
		each.findings, each.repeats = nil, nil
	}
}

// passWithRepeats puts the findings of UNIQUE rules after their instances' others.
func (s *schedule) passWithRepeats(chunk *task) {
	slices.SortStableFunc(chunk.repeats, func(a, b *Finding) int { return cmp.Compare(a.Object.Position(), b.Object.Position()) })
	own := chunk.findings
	for _, repeat := range chunk.repeats {
		for ; len(own) > 0 && own[0].Object.Position() <= repeat.Object.Position(); own = own[1:] {
			s.Found(&own[0])
		}
		s.Found(repeat)
	}
	s.pass(own)
}

func (s *schedule) pass(findings []Finding) {
	for i := range findings {
		s.Found(&findings[i])
	}
}
