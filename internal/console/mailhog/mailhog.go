// Package mailhog serves the mailbox by the HTTP API of MailHog.
package mailhog

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/mailhog/data"

	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// The library logs each message whole, unless its global handler is set.
var silenceLibrary = sync.OnceFunc(func() { data.LogHandler = func(string, ...any) {} })

func toMailHog(m store.Mail, raw []byte) *data.Message {
	const maxParts = 1000 // the library's splitting is quadratic
	silenceLibrary()
	withLF := strings.ReplaceAll(string(raw), "\r\n", "\n")
	source := strings.TrimSuffix(strings.ReplaceAll(withLF, "\n", "\r\n"), "\r\n")
	message := &data.Message{
		ID: data.MessageID(m.ID), From: data.PathFromString(m.From), Content: parseContent(source), Created: m.Received,
		To:  sliceutil.Map(m.To, data.PathFromString),
		Raw: &data.SMTPMessage{From: m.From, To: m.To, Data: source, Helo: m.Helo},
	}
	if message.Content.IsMIME() && bytes.Count(raw, []byte("--")) <= 10*maxParts {
		message.MIME = message.Content.ParseMIMEBody()
	}
	for _, header := range addedHeaders(m) {
		if headerOf(message.Content, header.Name) == "" {
			message.Content.Headers[header.Name] = []string{header.Raw}
		}
	}
	return message
}

// addedHeaders returns the headers that MailHog adds, as a receiving server does.
func addedHeaders(m store.Mail) []mail.Header {
	received := fmt.Sprintf("from %s by spotnana-sandbox id %s; %s", m.Helo, m.ID, m.Received.Format(time.RFC1123Z))
	return []mail.Header{
		{Name: "Message-ID", Raw: m.ID},
		{Name: "Return-Path", Raw: "<" + m.From + ">"},
		{Name: "Received", Raw: received},
	}
}

// parseContent takes a message whose headers are too long to decode as all body.
func parseContent(source string) *data.Content {
	if strings.Index(source, "\r\n\r\n") > mail.MaxHeader {
		return &data.Content{Headers: map[string][]string{}, Body: source, Size: len(source)}
	}
	return data.ContentFromString(source)
}

// viewOf returns a function that gives a listed mail in MailHog's form, or nil if it has gone.
func viewOf(c *pipeline.Call) func(store.Mail) any {
	return mailapi.ViewOf(c, func(m store.Mail, raw []byte) any { return toMailHog(m, raw) })
}

func headerOf(content *data.Content, name string) string {
	for key, values := range content.Headers {
		if strings.EqualFold(key, name) {
			return values[0]
		}
	}
	return ""
}

func listAll(c *pipeline.Call) error {
	page, _, err := mailapi.Find(c, store.MailQuery{Limit: 1000})
	if err != nil {
		return err
	}
	return pipeline.StreamList(c, "", "", page, viewOf(c))
}

func getMessage(c *pipeline.Call, m store.Mail, raw []byte) error {
	return c.JSON(http.StatusOK, toMailHog(m, raw))
}

func downloadSource(c *pipeline.Call, m store.Mail, raw []byte) error {
	return mailapi.Download(c, m.ID+".eml", "message/rfc822", raw)
}

func downloadPart(c *pipeline.Call, m store.Mail, raw []byte) error {
	part, err := mailapi.PartAt(cmp.Or(toMailHog(m, raw).MIME, &data.MIMEBody{}).Parts, c.Var("part"))
	if err != nil {
		return err
	}
	content := []byte(part.Body)
	isBase64 := strings.EqualFold(strings.TrimSpace(headerOf(part, "Content-Transfer-Encoding")), "base64")
	if plain, err := base64.StdEncoding.DecodeString(part.Body); err == nil && isBase64 {
		content = plain
	}
	contentType := headerOf(part, "Content-Type")
	name := cmp.Or(mail.FileName(contentType, headerOf(part, "Content-Disposition")), m.ID+"-part-"+c.Var("part"))
	return mailapi.Download(c, name, contentType, content)
}
