// Package clock holds the one clock that every expiry and rate window reads.
package clock

import (
	"fmt"
	"strings"
	"sync"
	"time"
)

// A Clock follows a base clock at an offset, or stands still.
type Clock struct {
	base func() time.Time

	mu     sync.Mutex
	offset time.Duration
	frozen time.Time     // zero while the clock runs
	moved  chan struct{} // closed at the next move; nil until somebody asks for it
}

// New returns a clock that follows base.
func New(base func() time.Time) *Clock { return &Clock{base: base} }

// Now returns the sandbox's time, in UTC.
func (c *Clock) Now() time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now()
}

// Base returns the time that the clock would show if it had never been moved.
func (c *Clock) Base() time.Time { return c.base().UTC() }

func (c *Clock) now() time.Time {
	if !c.frozen.IsZero() {
		return c.frozen
	}
	return c.base().Add(c.offset).UTC()
}

func (c *Clock) set(t time.Time, frozen bool) {
	c.offset, c.frozen = t.Sub(c.base()), time.Time{}
	if frozen {
		c.frozen = t.UTC()
	}
	c.announceMove()
}

// Advance moves the clock by d. A frozen clock stays frozen.
func (c *Clock) Advance(d time.Duration) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.set(c.now().Add(d), !c.frozen.IsZero())
}

// Set moves the clock to t. A frozen clock stays frozen.
func (c *Clock) Set(t time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.set(t, !c.frozen.IsZero())
}

// Freeze stops the clock, or lets it run on from where it stands.
func (c *Clock) Freeze(frozen bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.set(c.now(), frozen)
}

// Skewed returns the clock of a machine that is ahead by skew, as it stands now.
func (c *Clock) Skewed(skew time.Duration) *Clock {
	return &Clock{base: func() time.Time { return c.base().Add(skew) }, frozen: c.Now().Add(skew)}
}

// Reset makes the clock follow its base again.
func (c *Clock) Reset() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.offset, c.frozen = 0, time.Time{}
	c.announceMove()
}

// State returns how far the clock is ahead of its base, and whether it stands still.
func (c *Clock) State() (ahead time.Duration, frozen bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.now().Sub(c.base()).Round(time.Second), !c.frozen.IsZero()
}

// Note returns a sentence, with a leading space, for hints about time. It is
// empty unless the clock was moved, which is the first thing to rule out.
func (c *Clock) Note() string {
	ahead, _ := c.State()
	if ahead.Abs() < 5*time.Second {
		return ""
	}
	direction := "ahead of"
	if ahead < 0 {
		direction = "behind"
	}
	return fmt.Sprintf(" Note that the sandbox clock is %s %s real time.", Span(ahead.Abs()), direction)
}

// Span writes d as people do: 2h, not 2h0m0s.
func Span(d time.Duration) string {
	if d.Abs() >= time.Second {
		d = d.Round(time.Second)
	}
	return Exact(d)
}

// Exact is Span without rounding.
func Exact(d time.Duration) string {
	text := d.String()
	if strings.HasSuffix(text, "m0s") {
		text = strings.TrimSuffix(text, "0s")
	}
	if strings.HasSuffix(text, "h0m") {
		text = strings.TrimSuffix(text, "0m")
	}
	return text
}
