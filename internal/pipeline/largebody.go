package pipeline

import (
	"bytes"
	"io"
	"net/http"
	"time"

	"golang.org/x/sync/semaphore"

	"spotnana-sandbox/internal/instance"
)

// A body takes several times its size while it is handled, so the large bodies of a role take turns.
// One that is still being sent, or that a rule delays, needs no turn but only room for its bytes.
const (
	largeBodyBytes  = 1 << 20
	maxLargeHandled = 2
	maxLargeBytes   = 128 << 20
)

// largeBodies bounds the memory that a role's large bodies take.
type largeBodies struct{ room, turns *semaphore.Weighted }

func newLargeBodies() *largeBodies {
	return &largeBodies{room: semaphore.NewWeighted(maxLargeBytes), turns: semaphore.NewWeighted(maxLargeHandled)}
}

// A largeBody is the share of the room, and perhaps the turn, that one call holds.
type largeBody struct {
	*largeBodies
	bytes   int64
	hasTurn bool
}

// read reads a call's body. A large one waits for room and then for a turn, and has both until releaseBody.
func (l *largeBodies) read(c *Call, body io.Reader) (err error) {
	size := c.Request.ContentLength
	if size <= largeBodyBytes {
		c.Body, err = io.ReadAll(io.LimitReader(body, largeBodyBytes+1))
		if err != nil || len(c.Body) <= largeBodyBytes {
			return err
		}
		size = c.bodyLimit() // it comes in chunks
	}
	if err := l.room.Acquire(c.Ctx, size); err != nil {
		return err
	}
	c.large = &largeBody{largeBodies: l, bytes: size}
	// The wait was not the client's fault. This fails only if it has gone.
	_ = http.NewResponseController(c.writer).SetReadDeadline(time.Now().Add(ReadTimeout))
	whole := bytes.NewBuffer(c.Body)
	whole.Grow(int(c.Request.ContentLength) + bytes.MinRead)
	_, err = whole.ReadFrom(body)
	c.Body = whole.Bytes()
	if err == nil && !c.takeTurn() {
		err = c.Ctx.Err()
	}
	return err
}

// takeTurn reports false if the client went away first.
func (c *Call) takeTurn() bool {
	c.large.hasTurn = c.large.turns.Acquire(c.Ctx, 1) == nil
	return c.large.hasTurn
}

func (c *Call) endTurn() {
	if c.large.hasTurn {
		c.large.turns.Release(1)
		c.large.hasTurn = false
	}
}

// sleep waits as a rule says, and lets other large bodies pass meanwhile. It reports false if the client went away.
func (c *Call) sleep(d time.Duration) bool {
	if c.large == nil || d <= 0 {
		return instance.Sleep(c.Ctx, d)
	}
	c.endTurn()
	return instance.Sleep(c.Ctx, d) && c.takeTurn()
}

// releaseBody lets go of a large body, so that the next can be read.
func (c *Call) releaseBody() {
	if c.large != nil {
		c.endTurn()
		c.large.room.Release(c.large.bytes)
		c.Body, c.In, c.rules.request, c.large = nil, nil, nil, nil
	}
}
