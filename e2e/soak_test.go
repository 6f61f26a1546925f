package e2e

import (
	"flag"
	"fmt"
	"net"
	"net/url"
	"runtime"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

var soak = flag.Duration("soak", 0, "run TestSoak for this long")

// TestSoak runs every flow, fat requests and mail, and compares the heap and the
// goroutines before and after a middle third that has resets and reloads.
func TestSoak(t *testing.T) {
	if *soak == 0 {
		t.Skip("it takes minutes: go test ./e2e -run Soak -v -timeout 0 -soak 10m")
	}
	b := start(t, noRateLimit)
	fat, line := strings.Repeat("Your trip is booked.\r\n", 500), "GET /v2/users/"+b.id("users.umbrella-traveler")
	var steady sync.RWMutex // a reset would fail the sign-ins under way
	var rounds atomic.Int64
	var workers sync.WaitGroup
	began := time.Now()
	for _, job := range []func(n int64){
		func(int64) { lacks(t, b.control("POST checks").each("results", "outcome"), "failed") },
		func(int64) { b.call(server, line, b.asUser("umbrella-traveler")).is(200) },
		func(n int64) { b.token(fmt.Sprint("stranger-", n)).is(403) },
		func(int64) { b.call(server, "POST /nowhere", fat).is(404) },
		func(int64) { equal(t, b.sendNote(fat), nil) },
		func(int64) { b.control("GET flows"); time.Sleep(time.Second) },
	} {
		workers.Go(func() {
			for time.Since(began) < *soak && !t.Failed() {
				func() {
					steady.RLock()
					defer steady.RUnlock()
					job(rounds.Add(1))
				}()
			}
		})
	}

	const samples = 30
	var heaps, goroutines []int
	for i := range samples {
		time.Sleep(time.Until(began.Add(*soak * time.Duration(i+1) / samples)))
		steady.Lock()
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		heaps, goroutines = append(heaps, int(memory.HeapAlloc>>20)), append(goroutines, runtime.NumGoroutine())
		if i/(samples/3) == 1 {
			write(b.file, fmt.Sprintf("%sseed: %d\n", noRateLimit, i))
			b.control("POST reset")
		}
		steady.Unlock()
		// A client that connects and then says nothing must be hung up on.
		idle := must(net.Dial("tcp", must(url.Parse(b.urls[server])).Host))
		t.Cleanup(func() { _ = idle.Close() })
	}
	workers.Wait()

	t.Logf("%d jobs\nheap, MiB: %v\ngoroutines: %v", rounds.Load(), heaps, goroutines)
	for what, figures := range map[string][]int{"the heap": heaps, "the goroutines": goroutines} {
		if before, after := slices.Max(figures[:samples/3]), slices.Max(figures[2*samples/3:]); after > before*5/4 {
			t.Errorf("%s grew from %d to %d", what, before, after)
		}
	}
}
