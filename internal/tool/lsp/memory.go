package lsp

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync/atomic"
)

// makeRoom is called between dropping the model of a large schema and building
// the next. A collection costs next to nothing then, with so little alive, and
// the heap is given room for the new model so that none is needed while it grows.
// Left alone, the collector would mark each model several times as it is built.
// A GOGC that the user has set is respected.
func makeRoom(sourceBytes int) {
	const (
		large         = 256 << 10
		heapPerSource = 48      // bytes that the resolver allocates for a byte of a schema, with some to spare
		leastLive     = 4 << 20 // the collector scales this where less is alive
		usualPercent  = 100
	)
	if sourceBytes < large || os.Getenv("GOGC") != "" {
		return
	}
	turn := turns.Add(1)
	runtime.GC()
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(max(usualPercent, int(100*heapPerSource*uint64(sourceBytes)/max(live[0].Value.Uint64(), leastLive))))
	// If the room is used up after all, the collector goes back to its usual pace.
	runtime.AddCleanup(new(*byte), func(turn int64) {
		if turns.Load() == turn {
			debug.SetGCPercent(usualPercent)
		}
	}, turn)
}

// turns counts the calls of makeRoom that have set the collector's pace.
var turns atomic.Int64
