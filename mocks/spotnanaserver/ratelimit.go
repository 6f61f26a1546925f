package spotnanaserver

import (
	"maps"
	"sync"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// maxWindows bounds the limiter's memory. Past it, client ids that do not exist share one window.
const maxWindows = 10_000

// A limiter counts requests in a sliding window for each route and client.
type limiter struct {
	mu      sync.Mutex
	resets  int
	windows map[windowKey][]time.Time // oldest first
}

// A windowKey has the digest of a client id, since callers choose its length.
type windowKey struct{ path, client string }

// rateLimit counts a token request, whether it then succeeds or not. One that it
// refuses does not count, so a client that waits always gets through again.
func (s *server) rateLimit(c *pipeline.Call) error {
	limit, client := c.Scenario.SpotnanaServer.RateLimit, c.Entry.Client
	if limit.Off {
		return nil
	}
	var known bool
	if err := c.DB.Run(func(tx *store.Tx) { _, known = tx.APIUsers().Get(client) }); err != nil {
		return err
	}
	key := windowKey{path: c.Request.URL.Path, client: store.Digest(client)}
	if wait := s.limiter.count(c, key, known); wait > 0 {
		return refusal.RateLimited.Hint("The client %q has made %d requests to this route within %s, "+
			"which is the limit. The next is allowed in %s. "+
			"Keep a token until it runs out, rather than fetching one for each call.",
			client, limit.Requests, limit.Per, clock.Span(wait))
	}
	return nil
}

// count notes a request, or returns how long it is until one is allowed. known says that the client exists.
func (l *limiter) count(c *pipeline.Call, key windowKey, known bool) time.Duration {
	limit := c.Scenario.SpotnanaServer.RateLimit
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.windows == nil || c.Resets() > l.resets {
		l.windows, l.resets = map[windowKey][]time.Time{}, c.Resets()
	}
	if _, has := l.windows[key]; !has && !known && len(l.windows) >= maxWindows {
		key.client = ""
	}
	now := c.Now()
	window := trimWindow(l.windows[key], now, limit)
	l.windows[key] = window
	if len(window) >= limit.Requests {
		return window[len(window)-limit.Requests].Add(limit.Per.D()).Sub(now)
	}
	l.windows[key] = append(window, now)
	return 0
}

// trimWindow cuts a window to the requests that count now. After the clock is put back, some lie ahead.
func trimWindow(window []time.Time, now time.Time, limit scenario.RateLimit) []time.Time {
	for len(window) > 0 && now.Sub(window[0]) >= limit.Per.D() {
		window = window[1:]
	}
	for len(window) > 0 && window[len(window)-1].Sub(now) > time.Second {
		window = window[:len(window)-1]
	}
	return window
}

func (l *limiter) sweep(s *scenario.Scenario, now time.Time) {
	limit := s.SpotnanaServer.RateLimit
	l.mu.Lock()
	defer l.mu.Unlock()
	maps.DeleteFunc(l.windows, func(_ windowKey, window []time.Time) bool {
		return len(trimWindow(window, now, limit)) == 0
	})
}
