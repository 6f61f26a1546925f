package pipeline

import (
	"net/http"
	"net/url"
	"strconv"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
)

// A hop to a fake is journalled by the fake. With aboutHeader, a caller that judges the hop itself
// names its user and the rule that shaped it, and gets the entry's id back in entryHeader.
const (
	aboutHeader = "Sandbox-Hop-About"
	entryHeader = "Sandbox-Hop-Entry"
)

func (c *Call) announce(out Out, request *http.Request) {
	if out.Judge != nil {
		about := url.Values{"rule": {out.Rule}, "user": {c.Entry.User}, "userId": {c.Entry.UserID}}
		request.Header.Set(aboutHeader, about.Encode())
	}
}

func (c *Call) hearAnnouncement() {
	if encoded := c.Request.Header.Get(aboutHeader); encoded != "" {
		about, _ := url.ParseQuery(encoded) // announce encoded it
		c.Entry.Rule, c.Entry.User, c.Entry.UserID = about.Get("rule"), about.Get("user"), about.Get("userId")
		c.Request.Header.Del(aboutHeader)
		c.Header().Set(entryHeader, strconv.Itoa(c.Entry.ID))
	}
}

// MatchDelivery returns the action of the first rule whose delivery is wanted, and that matches a webhook's request.
func (c *Call) MatchDelivery(out Out, wanted func(trouble string) bool) *rules.Action {
	request, body, err := out.build(c.Ctx, out.URL)
	if err != nil {
		return nil // sending it will say why
	}
	return c.Instance.Rules.MatchDelivery(c.subjectOut(out, request, body), wanted)
}

func (o Out) timeoutKey() string {
	if o.Endpoint == role.Webhook || o.Endpoint == role.WebhookToken {
		return "webhooks.timeout, though Spotnana waits 40s at most"
	}
	return "partnerTimeout"
}

func (o Out) urlSource() string {
	if o.Endpoint == role.Webhook {
		return "the subscription's URL"
	}
	return "the URL in the scenario"
}
