package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// tuneCollector sets the garbage collector's pace and limit, unless the environment does.
func tuneCollector() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(200) // the heap is usually small, so memory is cheaper than collecting
	}
	if os.Getenv("GOMEMLIMIT") == "" {
		limitMemory(struct{}{})
	}
}

// limitMemory sets a soft limit, now and after each collection. With a full mailbox, which is outside the heap,
// the usual limit fits a 1 GB container. A large world gets twice its size, or the collector would never rest.
// The empty argument is what runtime.AddCleanup asks for.
func limitMemory(struct{}) {
	const usual = 256 << 20
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetMemoryLimit(max(usual, 2*int64(live[0].Value.Uint64())))
	runtime.AddCleanup(new([32]byte), limitMemory, struct{}{}) // runs when the next collection frees that array
}
