package clock

import (
	"context"
	"time"
)

// longestSleep is how soon a sleeper notices a jump of the base clock, which nobody announces:
// the machine may have been suspended, or the base may be a test's own.
const longestSleep = time.Second

// Moved returns a channel that is closed when the clock is next set, advanced, frozen or reset.
func (c *Clock) Moved() <-chan struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.moved == nil {
		c.moved = make(chan struct{})
	}
	return c.moved
}

func (c *Clock) announceMove() {
	if c.moved != nil {
		close(c.moved)
		c.moved = nil
	}
}

// SleepUntil returns when the clock has reached t, whether by running or by being moved, when wake
// delivers a value, or when ctx ends. A zero t is never reached, and wake may be nil.
func (c *Clock) SleepUntil(ctx context.Context, t time.Time, wake <-chan struct{}) {
	for {
		moved := c.Moved()
		var elapsed <-chan time.Time
		if !t.IsZero() {
			left := t.Sub(c.Now())
			if left <= 0 {
				return
			}
			if _, frozen := c.State(); !frozen {
				elapsed = time.After(min(left, longestSleep))
			}
		}
		select {
		case <-elapsed:
		case <-moved:
		case <-wake:
			return
		case <-ctx.Done():
			return
		}
	}
}
