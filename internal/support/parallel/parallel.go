// Package parallel spreads numbered tasks over the cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// WorkersFor returns how many goroutines are worth starting for some tasks.
func WorkersFor(tasks int) int { return max(min(runtime.GOMAXPROCS(0), tasks), 1) }

// Each runs the tasks from 0 up on so many workers, and waits for them all.
// Worker 0 is the calling goroutine.
func Each(workers, tasks int, run func(worker, task int)) {
	var next atomic.Int64
	work := func(worker int) {
		for task := next.Add(1) - 1; task < int64(tasks); task = next.Add(1) - 1 {
			run(worker, int(task))
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// ShareOut is Each for workers and tasks that are given as lists.
func ShareOut[Worker, Task comparable](workers []Worker, tasks []Task, run func(Worker, Task)) {
	Each(len(workers), len(tasks), func(worker, task int) { run(workers[worker], tasks[task]) })
}
