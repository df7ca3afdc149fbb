package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

const (
	// firstCollectionPercent scales the runtime's least heap goal, 4 MB, to 128 MB.
	firstCollectionPercent = 3200
	// The heap may grow by what is alive, as usual, until that is more than
	// usualRoom. From there its share falls, down to leastPercent.
	usualPercent, leastPercent = 100, 30
	usualRoom                  = 384 << 20
)

// delayFirstCollection spares a short run all garbage collection, and keeps a
// large model from taking twice its size. A GOGC that the user has set is left alone.
func delayFirstCollection() {
	if os.Getenv("GOGC") != "" {
		return
	}
	preferHugePages()
	debug.SetGCPercent(firstCollectionPercent)
	paceAfterCollection(firstCollectionPercent)
}

func paceAfterCollection(percent int) {
	// The object holds a pointer because the runtime batches small ones that do not.
	runtime.AddCleanup(new(*byte), func(before int) {
		live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
		metrics.Read(live)
		percent := percentFor(live[0].Value.Uint64())
		if percent != before {
			debug.SetGCPercent(percent)
		}
		paceAfterCollection(percent)
	}, percent)
}

func percentFor(live uint64) int {
	return max(int(usualPercent*usualRoom/max(live, usualRoom)), leastPercent)
}
