package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"
)

// An outcome is the cost of a job, or why it has none.
type outcome struct {
	time   time.Duration
	cpu    time.Duration // of all threads and children, in the kernel too
	memory int64         // peak resident bytes of the largest process, or 0 where the system does not tell
	err    error
}

// measure returns the medians of several runs of each job. The jobs take turns,
// so that a machine that slows down for a while does so for all.
func (w *workspace) measure(jobs ...job) []outcome {
	runs := make([][]outcome, len(jobs))
	for range w.Runs {
		for i, j := range jobs {
			if w.wantsMore(runs[i]) {
				runs[i] = append(runs[i], w.measureOnce(j))
			}
		}
	}
	results := make([]outcome, len(jobs))
	for i, j := range jobs {
		results[i] = w.summarize(j, runs[i])
	}
	return results
}

func (w *workspace) wantsMore(runs []outcome) bool {
	var spent time.Duration
	for _, once := range runs {
		if spent += once.time; once.err != nil {
			return false
		}
	}
	return len(runs) == 0 || spent < w.Budget
}

func (w *workspace) summarize(j job, runs []outcome) outcome {
	if last := runs[len(runs)-1]; last.err != nil {
		_, _ = fmt.Fprintf(w.log, "%s: %v\n", j.name, last)
		return last
	}
	var (
		times, cpus []time.Duration
		memories    []int64
	)
	for _, once := range runs {
		times, cpus, memories = append(times, once.time), append(cpus, once.cpu), append(memories, once.memory)
	}
	result := outcome{time: median(times), cpu: median(cpus), memory: median(memories)}
	_, _ = fmt.Fprintf(w.log, "%s: %v; runs: %d, from %s to %s\n", j.name, result, len(times), duration(slices.Min(times)), duration(slices.Max(times)))
	return result
}

func median[T ~int64](values []T) T {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

func (w *workspace) measureOnce(j job) outcome {
	if j.known != nil {
		return j.known()
	}
	processes, err := j.prepare()
	if err != nil {
		return outcome{err: err}
	}
	var output tail
	result := w.run(processes, &output)
	if result.err == nil && j.prints != "" && !regexp.MustCompile(`\b`+j.prints+`\b`).Match(output) {
		result.err = fmt.Errorf("it did not print %s:\n%s", j.prints, output)
	}
	return result
}

// do runs processes whose cost does not matter.
func (w *workspace) do(processes ...process) error { return w.run(processes, new(tail)).err }

func (w *workspace) run(processes []process, output *tail) (result outcome) {
	empty, err := os.MkdirTemp(w.dir, "run-")
	if err != nil {
		return outcome{err: err}
	}
	defer func() { result.err = errors.Join(result.err, os.RemoveAll(empty)) }()
	ctx, cancel := context.WithTimeout(w.ctx, w.Timeout)
	defer cancel()

	for _, p := range processes {
		command := exec.CommandContext(ctx, p.words[0], p.words[1:]...)
		command.Dir, command.Stdout, command.Stderr = cmp.Or(p.dir, empty), output, output
		command.WaitDelay = time.Second // a stopped script's children may hold its output open
		// No run sees the schemas that the user has stored.
		command.Env = slices.Concat(command.Environ(), p.env, []string{"EXPRESSC_HOME=" + filepath.Join(w.dir, "store")})
		start := time.Now()
		err := command.Run()
		result.time += time.Since(start)
		if status := command.ProcessState.ExitCode(); err != nil && (status < 1 || status > p.worstStatus) {
			return outcome{err: fmt.Errorf("%s: %w\n%s", strings.Join(p.words, " "), cmp.Or(ctx.Err(), err), *output)}
		}
		result.cpu += command.ProcessState.UserTime() + command.ProcessState.SystemTime()
		result.memory = max(result.memory, peakMemory(command.ProcessState))
	}
	return result
}

// A tail keeps the end of an output. This program must stay small, because
// Linux counts its memory towards the peak of each process that it starts.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const size = 2048
	*t = append(*t, p[max(len(p)-size, 0):]...)
	*t = slices.Delete(*t, 0, max(len(*t)-size, 0))
	return len(p), nil
}
