package pipeline

import (
	"encoding/json"
	"io"
	"net/http"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/schema"
)

// A Stream writes a reply piece by piece, and gives up on a client that stops reading.
type Stream struct {
	w   http.ResponseWriter
	err error
}

func newStream(c *Call, contentType string) *Stream {
	c.Header().Set("Content-Type", contentType)
	c.Header().Set("Cache-Control", "no-store")
	return &Stream{w: c.Stream()}
}

func (s *Stream) Write(piece []byte) (n int, _ error) {
	if s.err == nil {
		// The write reports a lost client.
		_ = http.NewResponseController(s.w).SetWriteDeadline(time.Now().Add(WriteTimeout))
		n, s.err = s.w.Write(piece)
	}
	return n, s.err
}

// Text writes text as it is.
func (s *Stream) Text(text string) { _, _ = io.WriteString(s, text) } // the error sticks

// JSON writes a value and a line break.
func (s *Stream) JSON(value any) {
	encoder := json.NewEncoder(s)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		s.err = err
	}
}

// StreamList writes a JSON array between before and after, holding one item in
// memory at a time. An item that view turns into nil is left out.
func StreamList[T any](c *Call, before, after string, items []T, view func(T) any) error {
	s, separator := newStream(c, schema.JSONType), ""
	s.Text(before + "[")
	for _, item := range items {
		if value := view(item); value != nil && s.err == nil {
			s.Text(separator)
			s.JSON(value)
			separator = ","
		}
	}
	s.Text("]" + after + "\n")
	return nil
}

// SendEvents calls poll every few moments until the client or the sandbox goes.
// Polling costs requests nothing, and folds a burst of changes into one event.
func SendEvents(c *Call, interval time.Duration, poll func(s *Stream)) error {
	const keepAlive = 20 * time.Second
	s, quietSince := newStream(c, "text/event-stream"), time.Time{}
	for s.err == nil {
		if time.Since(quietSince) > keepAlive {
			s.Text(": open\n\n")
			quietSince = time.Now()
		}
		poll(s)
		if http.NewResponseController(s.w).Flush() != nil || !instance.Sleep(c.Ctx, interval) {
			break
		}
	}
	return nil
}
