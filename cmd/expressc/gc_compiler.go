package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// checkPercent suits a run that keeps about half of what it allocates.
	checkPercent = 300
	// generateMemory leaves room for AP242 and a few collections: generating keeps little of what it allocates.
	generateMemory = 88 << 20
)

// tuneCollector suits garbage collection to a command. The user's own settings are left alone.
func tuneCollector(command string) {
	switch {
	case os.Getenv("GOGC") != "":
	case command == "check":
		debug.SetGCPercent(checkPercent)
	case command == "generate" && os.Getenv("GOMEMLIMIT") == "":
		debug.SetGCPercent(firstCollectionPercent)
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
