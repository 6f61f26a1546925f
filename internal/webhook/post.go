package webhook

import (
	"cmp"
	"crypto/rand"
	"encoding/hex"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"regexp"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/store"
)

// The fake partner's paths.
const (
	FakePath      = "/v1/webhooks"
	FakeTokenPath = "/v1/webhook-token"
)

// A Target is a subscription's receiver, as one call reaches it.
type Target struct {
	*outbound.Client
	subscription store.Subscription
	base         outbound.Request
}

// Receiver returns the target of a subscription.
func Receiver(c *outbound.Client, s store.Subscription) Target {
	base := c.ToPartner(s.URL, role.PartnerServer, FakePath).At(role.Webhook)
	return Target{Client: c, subscription: s, base: base}
}

func (t Target) parsedURL() *url.URL {
	parsed, _ := url.Parse(t.base.URL) // it was checked when it was taken in
	return cmp.Or(parsed, &url.URL{})
}

// URL returns where the receiver is, without a password or secret.
func (t Target) URL() string { return mask.URL(t.parsedURL().Redacted()) }

// IsFake reports whether the receiver is the fake partner.
func (t Target) IsFake() bool {
	_, fake := t.FakePath(role.PartnerServer, t.base.URL)
	return fake
}

// A Message is one request to a receiver.
type Message struct {
	ID      string
	Body    []byte
	Signed  []byte // the bytes that are signed, if they are not Body
	At      time.Time
	Secrets []signature.Secret
	Prefix  string // of each signature
	Token   string // the value of Authorization: a token, after its type
	Rule    string // the rule that has shaped the message, for the journal
	// Garble, if set, rewrites the header of signatures.
	Garble func(header string) string
}

// Message returns a message as Spotnana would send it now. Its timestamp is real time,
// so that moving the sandbox's clock does not make a receiver refuse it.
func (t Target) Message(id string, body []byte, token string) Message {
	m := Message{ID: id, Body: body, At: time.Now(), Prefix: t.State.Scenario.SpotnanaServer.Webhooks.SignaturePrefix}
	for _, secret := range t.subscription.Secrets {
		m.Secrets = append(m.Secrets, signature.Secret(secret))
	}
	if t.subscription.OAuth != nil {
		m.Token = token
	}
	return m
}

// Forged returns the message as somebody would send it who has neither the secret nor a token.
func (m Message) Forged() Message {
	if len(m.Secrets) > 0 {
		m.Secrets = []signature.Secret{signature.NewSecret()}
	}
	if m.Token != "" {
		scheme, _, _ := strings.Cut(m.Token, " ")
		m.Token = scheme + " forged-" + rand.Text()
	}
	return m
}

func (t Target) request(m Message) outbound.Request {
	out := t.base
	out.Body, out.Rule, out.Header = m.Body, m.Rule, http.Header{}
	for name, value := range t.subscription.Headers {
		if !scenario.ReservedHeader(name) {
			out.Header.Set(name, value)
		}
	}
	if m.Signed == nil {
		m.Signed = m.Body
	}
	maps.Copy(out.Header, signature.Sign(m.ID, m.At, m.Signed, m.Prefix, m.Secrets...))
	if m.Garble != nil {
		out.Header.Set(signature.Header, m.Garble(out.Header.Get(signature.Header)))
	}
	out.Header.Set("Content-Type", schema.JSONType)
	out.Header.Set("X-B3-TraceId", randomHex(16))
	out.Header.Set("X-B3-SpanId", randomHex(8))
	if m.Token != "" {
		out.Header.Set("Authorization", m.Token)
	}
	return out
}

func randomHex(size int) string {
	random := make([]byte, size)
	_, _ = rand.Read(random) // it never fails
	return hex.EncodeToString(random)
}

// Post sends a message. judge says what is wrong with a reply, which is also what the journal says of it.
func (t Target) Post(m Message, judge func(*outbound.Reply) error) (*outbound.Reply, error) {
	if t.subscription.ByAPI != nil {
		if err := t.MayCall("The subscription's url", t.subscription.URL); err != nil {
			return nil, err
		}
	}
	return t.send(t.request(m), judge)
}

func (t Target) send(out outbound.Request, judge func(*outbound.Reply) error) (*outbound.Reply, error) {
	out.Judge = judge
	reply, err := t.SendWithin(t.State.Scenario.SpotnanaServer.Webhooks.Timeout.D(), out)
	if err == nil {
		err = judge(reply)
	}
	return reply, err
}

// wantsHTTPS matches what Go, nginx, Apache and Tomcat answer to plain HTTP on a port for HTTPS.
var wantsHTTPS = regexp.MustCompile(`(?i)HTTP request.{1,20}HTTPS|plain HTTP to an SSL|port requires TLS`)

// WantOK judges the reply to a delivery that was not forged, for which only 200 is success.
func (t Target) WantOK(reply *outbound.Reply) error {
	reason, advice := refusal.PartnerBadReply, "Spotnana takes only 200, and will send the event again."
	switch status := reply.Status; {
	case status == http.StatusOK:
		return nil
	case reply.Rule != "" || reply.Header.Get(refusal.ReasonHeader) == string(refusal.Scripted):
		reason = refusal.Scripted
	case reply.MayBeFromProxy():
		advice = reply.ProxyAdvice()
	case reply.OK():
		advice = fmt.Sprintf("For Spotnana only 200 is success, so it will send the event again. "+
			"Answer 200, not %d.", status)
	case status/100 == 3:
		advice = fmt.Sprintf("Its redirect to %s is not followed. Subscribe with the final URL, "+
			"and keep this route out of any sign-in or trailing-slash redirect.",
			mask.URL(reply.Header.Get("Location")))
	case status == http.StatusNotFound || status == http.StatusMethodNotAllowed:
		advice = "Check the subscription's URL, and that it takes POST."
	case status == http.StatusRequestEntityTooLarge:
		advice = fmt.Sprintf("The body has %d bytes, since a payload is always whole. Raise the receiver's limit.",
			len(reply.To.Body))
	case status == http.StatusBadRequest && wantsHTTPS.Match(reply.Body):
		advice = "It says that this port is for HTTPS. Write https:// in the subscription's URL."
	case status == http.StatusBadRequest || status == http.StatusUnauthorized || status == http.StatusForbidden:
		reason, advice = refusal.PartnerRefused, "It refused a good delivery. "+t.adviceOnRefusal()
	}
	return reason.Hint("%s answered %d. %s %s", reply, reply.Status, advice, reply.Excerpt())
}

func (t Target) adviceOnRefusal() string {
	if len(t.subscription.Secrets) == 0 {
		return "Its token is the one that the subscription's token URL gave."
	}
	return "Its log should say why. If that is the signature, check that it has this subscription's secret; " +
		"that its key is what follows whsec_, base64-decoded; that it signs ID.TIMESTAMP.BODY with the bytes as " +
		"they came; and that it takes any of several signatures, with or without \"v1,\". " +
		"If it logs nothing, look for a sign-in or CSRF check before it."
}
