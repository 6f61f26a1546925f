package partner

import (
	"bytes"
	"cmp"
	"net/url"
	"strings"

	"golang.org/x/net/html"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/schema"
)

// Quote returns a partner's words for a hint: on one line, in quotes, with secrets masked, and not too long.
func Quote(text string) string {
	const longest = 400
	text = mask.Text(strings.Join(strings.Fields(text), " "))
	if runes := []rune(text); len(runes) > longest {
		text = string(runes[:longest]) + "…"
	}
	return `"` + journal.Printable(text) + `"`
}

// A Page is what a person would read of an HTML reply.
type Page struct {
	Title, Text string
	Root        *html.Node
}

// ReadPage parses a reply's body as a browser would.
func ReadPage(body []byte) Page {
	root, err := html.Parse(bytes.NewReader(body))
	if err != nil {
		return Page{Root: &html.Node{}} // it is nested too deep to read
	}
	var title string
	var text strings.Builder
	for node := range root.Descendants() {
		if node.Type != html.TextNode {
			continue
		}
		switch node.Parent.Data {
		case "title":
			title = cmp.Or(title, strings.TrimSpace(node.Data))
		case "script", "style", "noscript", "template", "textarea":
		default:
			text.WriteString(node.Data + " ")
		}
	}
	return Page{Title: title, Text: strings.TrimSpace(text.String()), Root: root}
}

// String quotes the page, as a sentence.
func (p Page) String() string {
	titled := "has no title"
	if p.Title != "" {
		titled = "is titled " + Quote(p.Title)
	}
	if p.Text == "" {
		return "The page " + titled + ", and has no text."
	}
	return "The page " + titled + ", and reads " + Quote(p.Text) + "."
}

// QuoteReply quotes what a reply says for itself, as a sentence: its OAuth error, its page, or else how it begins.
func QuoteReply(reply *outbound.Reply) string {
	if oauthErr := ErrorIn(schema.Parse(reply.Body)); oauthErr.Code != "" {
		return "It gives " + oauthErr.String() + "."
	}
	if page := ReadPage(reply.Body); page.Title != "" {
		return page.String()
	}
	return reply.Excerpt()
}

// readPublicDocument returns the JSON object of a document that needs no sign-in.
func readPublicDocument(reply *outbound.Reply) (schema.Doc, error) {
	if err := checkServed(reply); err != nil {
		return nil, err
	}
	return reply.Object()
}

// checkServed explains a failure to serve a document that anybody must be able to read.
func checkServed(reply *outbound.Reply) error {
	switch {
	case reply.OK():
		return nil
	case reply.Refusal().Reason == refusal.PartnerRefused:
		return reply.Unusable("this document must be served with 200, and with no sign-in. " +
			"Check the URL, and that it is open to all. " + QuoteReply(reply))
	}
	return reply.Refusal()
}

func isWebURL(text string) bool {
	u, err := url.Parse(text)
	return err == nil && (u.Scheme == "http" || u.Scheme == "https") && u.Host != ""
}

// RefuseEachIfStrict warns of each violation. When strict, it returns the first as a refusal.
func RefuseEachIfStrict(c *pipeline.Call, violations []*refusal.Refusal) error {
	for _, violation := range violations {
		if err := c.RefuseIfStrict(violation); err != nil {
			return err
		}
	}
	return nil
}
