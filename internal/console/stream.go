package console

import (
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"time"

	"spotnana-sandbox/internal/stage"
	"spotnana-sandbox/internal/wire"
)

// A stream writes a reply piece by piece, and gives up on a client that stops reading.
type stream struct {
	w   http.ResponseWriter
	err error
}

func newStream(c *wire.Call, contentType string) *stream {
	c.Header().Set("Content-Type", contentType)
	c.Header().Set("Cache-Control", "no-store")
	return &stream{w: c.Stream()}
}

func (s *stream) Write(piece []byte) (n int, _ error) {
	if s.err == nil {
		_ = http.NewResponseController(s.w).SetWriteDeadline(time.Now().Add(wire.WriteTimeout)) // the write reports a lost client
		n, s.err = s.w.Write(piece)
	}
	return n, s.err
}

func (s *stream) text(text string) { _, _ = io.WriteString(s, text) } // the error sticks

// json writes a value and a line break.
func (s *stream) json(value any) {
	encoder := json.NewEncoder(s)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(value); err != nil {
		s.err = err
	}
}

// streamList writes a JSON array between before and after, holding one item in
// memory at a time. An item that view turns into nil is left out.
func streamList[T any](c *wire.Call, before, after string, items []T, view func(T) any) error {
	s, separator := newStream(c, wire.JSONType), ""
	s.text(before + "[")
	for _, item := range items {
		if value := view(item); value != nil && s.err == nil {
			s.text(separator)
			s.json(value)
			separator = ","
		}
	}
	s.text("]" + after + "\n")
	return nil
}

// sendEvents calls poll every few moments until the client or the sandbox goes.
// Polling costs requests nothing, and folds a burst of changes into one event.
func sendEvents(c *wire.Call, interval time.Duration, poll func(s *stream)) error {
	const keepAlive = 20 * time.Second
	s, quietSince := newStream(c, "text/event-stream"), time.Time{}
	for s.err == nil {
		if time.Since(quietSince) > keepAlive {
			s.text(": open\n\n")
			quietSince = time.Now()
		}
		poll(s)
		if http.NewResponseController(s.w).Flush() != nil || !stage.Sleep(c.Ctx, interval) {
			break
		}
	}
	return nil
}

// events names each topic that has changed. The client then asks for what it shows.
func events(c *wire.Call) error {
	look := func() map[string]any {
		ahead, frozen := c.Clock.State()
		if frozen {
			ahead = time.Duration(c.Now().UnixNano())
		}
		return map[string]any{"journal": c.Journal.Version(), "mail": c.DB.MailStats(), "scenario": c.Stage.State(), "rules": c.Rules.Version(), "clock": ahead}
	}
	seen := look()
	return sendEvents(c, 100*time.Millisecond, func(s *stream) {
		for topic, now := range look() {
			if seen[topic] != now {
				seen[topic] = now
				s.text(fmt.Sprintf("event: %s\ndata: {\"changed\":%[1]q}\n\n", topic))
			}
		}
	})
}
