package pipeline

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"os"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// Limits on a request's body.
const (
	authLimit  = 1 << 20
	usualLimit = 10 << 20
	// A body is held several times over while it is handled, so the large ones of a role take turns.
	largeBody   = 1 << 20
	largeAtOnce = 2
)

// ReadTimeout is how long a client may take to send a request.
const ReadTimeout = 30 * time.Second

func (c *Call) bodyLimit() int64 {
	switch {
	case c.route != nil && c.route.Limit != 0:
		return c.route.Limit
	case c.route != nil && !c.route.Gated:
		return authLimit
	}
	return usualLimit
}

func (s *server) readBody(c *Call) (err error) {
	r, limit := c.Request, c.bodyLimit()
	if r.ContentLength == 0 {
		return nil
	}
	if r.ContentLength <= limit {
		err = s.readInTurn(c, http.MaxBytesReader(c.writer, r.Body, limit))
	}
	_, tooLarge := errors.AsType[*http.MaxBytesError](err)
	switch {
	case tooLarge || r.ContentLength > limit:
		c.Header().Set("Connection", "close")
		return refusal.TooLarge.Hint("The body is larger than the %d MiB that this route takes. Send less.", limit>>20)
	case errors.Is(err, os.ErrDeadlineExceeded):
		return refusal.InvalidRequest.Hint("The body stopped coming after %d bytes. "+
			"Check that Content-Length is right.", len(c.Body))
	case err != nil:
		return refusal.InvalidRequest.Hint("The body could not be read: %v.", err)
	case limit <= usualLimit && schema.HasMoreTokens(c.Body, schema.MostTokens):
		return refusal.TooLarge.Hint("The body has more than %d keys, values and brackets. Send less.",
			schema.MostTokens)
	}
	return nil
}

// readInTurn reads a body. A large one waits for its turn, and has it until endTurn.
func (s *server) readInTurn(c *Call, body io.Reader) (err error) {
	if c.Request.ContentLength <= largeBody {
		if c.Body, err = io.ReadAll(io.LimitReader(body, largeBody+1)); err != nil || len(c.Body) <= largeBody {
			return err
		}
	}
	select {
	case s.large <- struct{}{}:
		c.turn = s.large
	case <-c.Ctx.Done():
		return c.Ctx.Err()
	}
	// The wait was not the client's fault. This fails only if it has gone.
	_ = http.NewResponseController(c.writer).SetReadDeadline(time.Now().Add(ReadTimeout))
	whole := bytes.NewBuffer(c.Body)
	whole.Grow(int(c.Request.ContentLength) + bytes.MinRead)
	_, err = whole.ReadFrom(body)
	c.Body = whole.Bytes()
	return err
}

// endTurn lets go of a large body, so that the next can be read.
func (c *Call) endTurn() {
	if c.turn != nil {
		<-c.turn
		c.Body, c.In, c.rules.request, c.turn = nil, nil, nil, nil
	}
}
