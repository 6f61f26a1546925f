package mailapi

import (
	"cmp"
	"fmt"
	"mime"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/textsearch"
)

// Find returns a page of the matching mail, and how many match.
func Find(c *pipeline.Call, q store.MailQuery) (page []store.Mail, total int, err error) {
	err = c.DB.ReadMail(func(tx *store.Tx) error {
		page, total = tx.FindMail(q)
		return nil
	})
	return page, total, err
}

func readMail(c *pipeline.Call, id string) (m store.Mail, raw []byte, err error) {
	err = c.DB.ReadMail(func(tx *store.Tx) error {
		var found bool
		if m, raw, found = tx.GetMail(id); !found {
			return noMail(id)
		}
		return nil
	})
	return m, raw, err
}

func noMail(id string) error {
	return refusal.NotFound.Hint(
		"There is no mail %q. It may have been deleted, dropped from a full mailbox, or cleared by a reset.", id)
}

// ViewOf returns a function that reads a listed mail whole and passes it to view, for pipeline.StreamList.
// That function returns nil for a mail that has gone since it was listed.
func ViewOf(c *pipeline.Call, view func(store.Mail, []byte) any) func(store.Mail) any {
	return func(listed store.Mail) any {
		m, raw, err := readMail(c, listed.ID)
		if err != nil {
			return nil
		}
		return view(m, raw)
	}
}

func listMail(c *pipeline.Call) error {
	terms, err := textsearch.Parse(c.Query.Text("search"))
	if err != nil {
		return err
	}
	q := store.MailQuery{
		To:    c.Query.Text("to"),
		Words: c.Query.Text("q"),
		Start: c.Query.Int("start", 0),
		Limit: c.Query.Int("limit", 100),
	}
	if len(terms) > 0 {
		q.Matches = func(texts ...string) bool { return terms.Matches(textsearch.In(texts...)) }
	}
	if address := restorePluses(q.To); schema.IsEmail(address) {
		q.Address, q.To = address, ""
	}
	page, total, err := Find(c, q)
	if err != nil {
		return err
	}
	view := ViewOf(c, decodeMail)
	if c.Query.Bool("brief") {
		view = func(m store.Mail) any { return m }
	}
	opening := fmt.Sprintf(`{"total":%d,"dropped":%d,"messages":`, total, c.DB.MailStats().Dropped)
	return pipeline.StreamList(c, opening, "}", page, view)
}

type decodedMail struct {
	store.Mail
	*mailContent // which a brief list leaves out
}

type mailContent struct {
	Bcc      []string      `json:"bcc"`
	Text     string        `json:"text"`
	HTML     string        `json:"html"`
	Links    []string      `json:"links"`
	Headers  []mail.Header `json:"headers"`
	Files    []attachment  `json:"attachments"`
	Problems []string      `json:"problems,omitempty"`
}

type attachment struct {
	Index int    `json:"index"`
	Name  string `json:"name"`
	Type  string `json:"type"`
	Size  int    `json:"size"`
}

// A mailList only describes its reply, which is streamed.
type mailList struct {
	Total    int           `json:"total"`
	Dropped  int           `json:"dropped"`
	Messages []decodedMail `json:"messages"`
}

func decodeMail(m store.Mail, raw []byte) any {
	message := mail.Decode(raw)
	attachments := []attachment{}
	for i, part := range message.Attachments() {
		file := attachment{Index: i, Name: part.Name, Type: part.Type, Size: len(part.Content)}
		attachments = append(attachments, file)
	}
	bcc := sliceutil.Filter(m.To, func(to string) bool {
		return !slices.ContainsFunc(message.To, func(named mail.Address) bool {
			return strings.EqualFold(named.Email, to)
		})
	})
	return decodedMail{
		m, &mailContent{
			Bcc: bcc, Text: message.Text, HTML: message.HTML,
			Links: message.Links(), Headers: message.Headers,
			Files: attachments, Problems: message.Problems,
		},
	}
}

// WithMail returns a handler that is handed the mail which the path names, and its source.
func WithMail(handle func(c *pipeline.Call, m store.Mail, raw []byte) error) pipeline.Handler {
	return func(c *pipeline.Call) error {
		m, raw, err := readMail(c, c.Var("id"))
		if err != nil {
			return err
		}
		return handle(c, m, raw)
	}
}

func getMail(c *pipeline.Call, m store.Mail, raw []byte) error {
	return c.JSON(http.StatusOK, decodeMail(m, raw))
}

func mailSource(c *pipeline.Call, _ store.Mail, raw []byte) error {
	return c.Bytes(http.StatusOK, "text/plain; charset=utf-8", raw)
}

// mailHTML puts the mail's own images into its HTML. The policy lets nothing else load or run.
func mailHTML(c *pipeline.Call, _ store.Mail, raw []byte) error {
	const policy = "sandbox allow-popups allow-popups-to-escape-sandbox; default-src 'none'; img-src data:; " +
		"style-src 'unsafe-inline'; form-action 'none'; frame-ancestors 'self'"
	page := mail.Decode(raw).HTMLWithImages()
	c.Header().Set("Content-Security-Policy", policy)
	c.Header().Set("X-DNS-Prefetch-Control", "off")
	return c.Bytes(http.StatusOK, "text/html; charset=utf-8", []byte(`<!doctype html><base target="_blank">`+page))
}

func mailPart(c *pipeline.Call, _ store.Mail, raw []byte) error {
	part, err := PartAt(mail.Decode(raw).Parts, c.Var("index"))
	if err != nil {
		return err
	}
	params := map[string]string{}
	if part.Charset != "" {
		params["charset"] = part.Charset
	}
	return Download(c, cmp.Or(part.Name, "attachment"), mime.FormatMediaType(part.Type, params), part.Content)
}

// PartAt returns the part that an index from a path names.
func PartAt[T any](parts []T, index string) (part T, err error) {
	i, err := strconv.Atoi(index)
	if err != nil || i < 0 || i >= len(parts) {
		return part, refusal.NotFound.Hint("The mail has no part %q. It has %d, counted from 0.", index, len(parts))
	}
	return parts[i], nil
}

// Download replies with a file that a browser saves and never runs.
func Download(c *pipeline.Call, name, contentType string, content []byte) error {
	c.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": name}))
	c.Header().Set("Content-Security-Policy", "sandbox; default-src 'none'")
	return c.Bytes(http.StatusOK, cmp.Or(contentType, "application/octet-stream"), content)
}

// Delete returns a handler that deletes the mail which the path names.
func Delete(status int) pipeline.Handler {
	return func(c *pipeline.Call) error {
		return c.DB.Do(func(tx *store.Tx) error {
			if !tx.DeleteMail(c.Var("id")) {
				return noMail(c.Var("id"))
			}
			return c.Empty(status)
		})
	}
}

// DeleteAll returns a handler that empties the mailbox.
func DeleteAll(status int) pipeline.Handler {
	return func(c *pipeline.Call) error {
		if err := c.DB.Run((*store.Tx).DeleteAllMail); err != nil {
			return err
		}
		return c.Empty(status)
	}
}
