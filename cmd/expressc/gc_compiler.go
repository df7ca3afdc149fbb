package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// checkPercent suits a run that keeps about half of what it allocates: AP242 is collected twice, while that is cheap.
	checkPercent = 250
	// AP242 fills this much of the heap, so huge pages there waste nothing.
	checkHeap, generateHeap = 24 << 20, 64 << 20
	// generateMemory leaves room for AP242 and a few collections: generating keeps little of what it allocates.
	generateMemory = 91 << 20
	// generatePercent has the first collection well before that, since the first one overshoots.
	generatePercent = 1200
)

// tuneCollector suits garbage collection to a command. The user's own settings are left alone.
func tuneCollector(command string) {
	switch {
	case os.Getenv("GOGC") != "":
	case command == "check":
		preferHugePages(checkHeap)
		debug.SetGCPercent(checkPercent)
	case command == "generate" && os.Getenv("GOMEMLIMIT") == "":
		preferHugePages(generateHeap)
		debug.SetGCPercent(generatePercent)
		liftLimitWhenCramped(debug.SetMemoryLimit(generateMemory))
	default:
		delayFirstCollection()
	}
}

// liftLimitWhenCramped goes back to the usual pace once a collection finds little to free.
func liftLimitWhenCramped(unlimited int64) {
	// The object holds a pointer because the runtime batches small ones that do not.
	runtime.AddCleanup(new(*byte), func(unlimited int64) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		if metrics.Read(live); live[0].Value.Uint64() < generateMemory*5/8 {
			liftLimitWhenCramped(unlimited)
			return
		}
		debug.SetGCPercent(usualPercent)
		debug.SetMemoryLimit(unlimited)
	}, unlimited)
}
