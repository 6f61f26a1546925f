// Package partner calls a partner's endpoints as Spotnana does, and says exactly
// what is wrong with their replies.
package partner

import (
	"sync"
	"time"

	"spotnana-sandbox/internal/pipeline"
)

// A Cache keeps fetched documents for a while. Its zero value is empty.
// Everything in it is stale after a reset, a reload or a key rotation.
type Cache[T any] struct {
	mu      sync.Mutex
	epoch   int
	entries map[string]cached[T]
}

type cached[T any] struct {
	value   T
	fetched time.Time
	stale   bool
	// pacedUntil limits the rate of Forget: each call that is granted moves it on by one interval of real time.
	pacedUntil time.Time
}

// Get returns the document under key. It fetches one if none is fresh, or if usable, which may be nil, rejects it.
func (cache *Cache[T]) Get(c *pipeline.Call, key string, usable func(T) bool, fetch func() (T, error)) (T, error) {
	const lifetime = 5 * time.Minute
	const maxEntries = 256 // keys hold host names, which callers choose
	cache.mu.Lock()
	entry, found := cache.entries[key]
	fresh := found && !entry.stale && cache.epoch == c.Epoch() && c.Now().Sub(entry.fetched).Abs() < lifetime
	cache.mu.Unlock()
	if fresh && (usable == nil || usable(entry.value)) {
		return entry.value, nil
	}
	value, err := fetch()
	if err != nil {
		return value, err
	}
	cache.mu.Lock()
	defer cache.mu.Unlock()
	if cache.entries == nil || cache.epoch != c.Epoch() || len(cache.entries) >= maxEntries {
		cache.entries, cache.epoch = map[string]cached[T]{}, c.Epoch()
	}
	cache.entries[key] = cached[T]{value: value, fetched: c.Now(), pacedUntil: cache.entries[key].pacedUntil}
	return value, nil
}

// Forget makes the next Get fetch the document again, and reports whether it will.
// It grants a few calls at once and then one a second, so that a run of forged tokens is no run of fetches.
func (cache *Cache[T]) Forget(key string) bool {
	const burst, interval = 4, time.Second
	cache.mu.Lock()
	defer cache.mu.Unlock()
	entry, found := cache.entries[key]
	if !found {
		return true
	}
	backlog := max(0, time.Until(entry.pacedUntil))
	if backlog > (burst-1)*interval {
		return false
	}
	entry.stale, entry.pacedUntil = true, time.Now().Add(backlog+interval)
	cache.entries[key] = entry
	return true
}
