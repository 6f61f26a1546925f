// Package mailhog serves the mailbox by the HTTP API of MailHog.
package mailhog

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"fmt"
	"io"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/mailhog/data"
	"golang.org/x/net/websocket"

	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// The library logs each message whole, unless its global handler is set.
var silenceHog = sync.OnceFunc(func() { data.LogHandler = func(string, ...any) {} })

func hogMessage(m store.Mail, raw []byte) *data.Message {
	const mostParts = 1000 // the library's splitting is quadratic
	silenceHog()
	withLF := strings.ReplaceAll(string(raw), "\r\n", "\n")
	source := strings.TrimSuffix(strings.ReplaceAll(withLF, "\n", "\r\n"), "\r\n")
	message := &data.Message{
		ID: data.MessageID(m.ID), From: data.PathFromString(m.From), Content: hogContent(source), Created: m.Received,
		Raw: &data.SMTPMessage{From: m.From, To: m.To, Data: source, Helo: m.Helo},
	}
	for _, to := range m.To {
		message.To = append(message.To, data.PathFromString(to))
	}
	if message.Content.IsMIME() && bytes.Count(raw, []byte("--")) <= 10*mostParts {
		message.MIME = message.Content.ParseMIMEBody()
	}
	for _, header := range addedHeaders(m) {
		if hogHeader(message.Content, header.Name) == "" {
			message.Content.Headers[header.Name] = []string{header.Raw}
		}
	}
	return message
}

// addedHeaders are those that MailHog adds, as a receiving server does.
func addedHeaders(m store.Mail) []mail.Header {
	received := fmt.Sprintf("from %s by spotnana-sandbox id %s; %s", m.Helo, m.ID, m.Received.Format(time.RFC1123Z))
	return []mail.Header{
		{Name: "Message-ID", Raw: m.ID},
		{Name: "Return-Path", Raw: "<" + m.From + ">"},
		{Name: "Received", Raw: received},
	}
}

// hogContent takes a message whose headers are too long to decode as all body.
func hogContent(source string) *data.Content {
	if strings.Index(source, "\r\n\r\n") > mail.MostHeader {
		return &data.Content{Headers: map[string][]string{}, Body: source, Size: len(source)}
	}
	return data.ContentFromString(source)
}

func hogView(m store.Mail, raw []byte) any { return hogMessage(m, raw) }

func hogHeader(content *data.Content, name string) string {
	for key, values := range content.Headers {
		if strings.EqualFold(key, name) {
			return values[0]
		}
	}
	return ""
}

func hogList(c *pipeline.Call) error {
	page, _, err := mailapi.Find(c, store.MailQuery{Limit: 1000})
	if err != nil {
		return err
	}
	return pipeline.StreamList(c, "", "", page, mailapi.ViewOf(c, hogView))
}

func hogGet(c *pipeline.Call) error {
	return mailapi.With(c, func(m store.Mail, raw []byte) error { return c.JSON(http.StatusOK, hogMessage(m, raw)) })
}

func hogDownload(c *pipeline.Call) error {
	return mailapi.With(c, func(m store.Mail, raw []byte) error {
		return mailapi.Download(c, m.ID+".eml", "message/rfc822", raw)
	})
}

func hogPart(c *pipeline.Call) error {
	return mailapi.With(c, func(m store.Mail, raw []byte) error {
		part, err := mailapi.Indexed(cmp.Or(hogMessage(m, raw).MIME, &data.MIMEBody{}).Parts, c.Var("part"))
		if err != nil {
			return err
		}
		content := []byte(part.Body)
		isBase64 := strings.EqualFold(strings.TrimSpace(hogHeader(part, "Content-Transfer-Encoding")), "base64")
		if plain, err := base64.StdEncoding.DecodeString(part.Body); err == nil && isBase64 {
			content = plain
		}
		kind := hogHeader(part, "Content-Type")
		name := cmp.Or(mail.FileName(kind, hogHeader(part, "Content-Disposition")), m.ID+"-part-"+c.Var("part"))
		return mailapi.Download(c, name, kind, content)
	})
}

// arrivals returns a function that passes on the messages that came since it was last called.
func arrivals(c *pipeline.Call) func(send func(message any)) {
	seen, view := c.DB.MailStats().Newest, mailapi.ViewOf(c, hogView)
	return func(send func(message any)) {
		if c.DB.MailStats().Newest == seen {
			return
		}
		// On an error, the next call tries again.
		page, _, _ := mailapi.Find(c, store.MailQuery{After: seen, Limit: store.MostMail})
		for _, m := range slices.Backward(page) {
			if seen = m.Seq; c.Ctx.Err() == nil {
				if message := view(m); message != nil {
					send(message)
				}
			}
		}
	}
}

const hogInterval = 25 * time.Millisecond

func hogEvents(c *pipeline.Call) error {
	next := arrivals(c)
	return pipeline.SendEvents(c, hogInterval, func(s *pipeline.Stream) {
		next(func(message any) {
			s.Text("data: ")
			s.JSON(message)
			s.Text("\n")
		})
	})
}

func hogSocket(c *pipeline.Call) error {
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
		for instance.Sleep(ctx, hogInterval) {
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
