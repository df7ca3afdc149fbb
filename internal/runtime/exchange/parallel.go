package exchange

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// BatchSize is how many records are read or written as one task.
const BatchSize = 4096

// WorkersFor returns how many goroutines are worth starting for some tasks.
func WorkersFor(tasks int) int { return max(min(runtime.GOMAXPROCS(0), tasks), 1) }

// ShareOut runs each task on one of the workers, and waits for them all.
func ShareOut[Worker, Task comparable](workers []Worker, tasks []Task, run func(Worker, Task)) {
	var next atomic.Int64
	work := func(worker Worker) {
		for i := next.Add(1) - 1; i < int64(len(tasks)); i = next.Add(1) - 1 {
			run(worker, tasks[i])
		}
	}
	var group sync.WaitGroup
	for _, worker := range workers[1:] {
		group.Go(func() { work(worker) })
	}
	work(workers[0])
	group.Wait()
}
