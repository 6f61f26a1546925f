package mailhog

import (
	"context"
	"io"
	"slices"
	"strings"
	"time"

	"golang.org/x/net/websocket"

	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

const pollInterval = 25 * time.Millisecond

// arrivals returns a function that passes on the messages that came since it was last called.
func arrivals(c *pipeline.Call) func(send func(message any)) {
	seen, view := c.DB.MailStats().Newest, viewOf(c)
	return func(send func(message any)) {
		if c.DB.MailStats().Newest == seen {
			return
		}
		// On an error, the next call tries again.
		page, _, _ := mailapi.Find(c, store.MailQuery{After: seen, Limit: store.MaxMail})
		for _, m := range slices.Backward(page) {
			seen = m.Seq
			if c.Ctx.Err() != nil {
				continue
			}
			if message := view(m); message != nil {
				send(message)
			}
		}
	}
}

func streamEvents(c *pipeline.Call) error {
	next := arrivals(c)
	return pipeline.SendEvents(c, pollInterval, func(s *pipeline.Stream) {
		next(func(message any) {
			s.Text("data: ")
			s.JSON(message)
			s.Text("\n")
		})
	})
}

func streamWebSocket(c *pipeline.Call) error {
	if !strings.EqualFold(c.Request.Header.Get("Upgrade"), "websocket") {
		return refusal.InvalidRequest.Hint("This route is a WebSocket. For server-sent events, use /api/v1/events.")
	}
	next := arrivals(c)
	// The console's guard has checked the origin, so the library need not.
	websocket.Server{Handler: func(socket *websocket.Conn) {
		ctx, gone := context.WithCancel(c.Instance.Ctx)
		defer gone()
		_ = socket.SetDeadline(time.Time{})
		go func() {
			_, _ = io.Copy(io.Discard, socket) // ends when the client goes, or the socket is closed
			gone()
		}()
		for instance.Sleep(ctx, pollInterval) {
			next(func(message any) {
				err := socket.SetWriteDeadline(time.Now().Add(pipeline.WriteTimeout))
				if err != nil || websocket.JSON.Send(socket, message) != nil {
					gone()
				}
			})
		}
	}}.ServeHTTP(c.Stream(), c.Request)
	return nil
}
