package mailhog

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/console/mailapi"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/store"
)

// listPage serves a page of all messages, or of a search. As MailHog does, it ignores a start or limit that makes
// no sense.
func listPage(c *pipeline.Call) error {
	const usual, most = 50, 250
	start, _ := strconv.Atoi(c.Request.URL.Query().Get("start"))
	limit, _ := strconv.Atoi(c.Request.URL.Query().Get("limit"))
	q := store.MailQuery{Start: max(0, start), Limit: min(cmp.Or(max(0, limit), usual), most)}
	switch text := c.Query.Text("query"); c.Query.Text("kind") {
	case "from":
		q.From = text
	case "to":
		q.To = text
	case "containing":
		q.Words, q.OrSource = text, sourceHas(text)
	}
	page, total, err := mailapi.Find(c, q)
	if err != nil {
		return err
	}
	opening := fmt.Sprintf(`{"total":%d,"count":%d,"start":%d,"items":`, total, len(page), q.Start)
	return pipeline.StreamList(c, opening, "}", page, viewOf(c))
}

// sourceHas returns MailHog's own test: the text is in the undecoded body or in a header's value, in any case.
func sourceHas(text string) func(m store.Mail, raw []byte) bool {
	text = strings.ToLower(text)
	return func(m store.Mail, raw []byte) bool {
		head, body := mail.Split(raw)
		if bytes.Contains(bytes.ToLower(body), []byte(text)) {
			return true
		}
		return slices.ContainsFunc(append(mail.Headers(head), addedHeaders(m)...), func(header mail.Header) bool {
			return strings.Contains(strings.ToLower(header.Raw), text)
		})
	}
}
