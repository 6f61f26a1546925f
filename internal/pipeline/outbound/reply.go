package outbound

import (
	"bytes"
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"

	"spotnana-sandbox/internal/refusal/mask"
)

// A Reply is what came back for a Request.
type Reply struct {
	To     Request
	Method string
	Status int
	Header http.Header
	Body   []byte
	Rule   string // that answered in place of the user's own system
	Entry  int    // the hop's id in the journal, if that is known

	proxy *url.URL // that the request went through
}

// MayBeFromProxy reports whether the reply could have come from a proxy, and not from the server that was called.
// A proxy cannot answer within the tunnel of an HTTPS call.
func (r *Reply) MayBeFromProxy() bool {
	return r.proxy != nil && !r.OK() && !strings.HasPrefix(strings.ToLower(r.To.URL), "https:")
}

// ProxyAdvice is what to say of a reply that MayBeFromProxy, in place of any advice about the server.
func (r *Reply) ProxyAdvice() string { return "That may be a proxy's answer." + r.proxyNote() }

func (r *Reply) ruleNote() string {
	return fmt.Sprintf("The rule %q made this reply in that server's place.", r.Rule)
}

// String names the request, for hints.
func (r *Reply) String() string { return r.Method + " " + maskedURL(r.To.URL) }

// OK reports whether the status is a success.
func (r *Reply) OK() bool { return r.Status/100 == 2 }

func (r *Reply) isHTML() bool { return bytes.HasPrefix(bytes.TrimSpace(r.Body), []byte("<")) }

// hint returns the hint of a role's refusal, also of one that a partner has passed on.
func (r *Reply) hint() string {
	if message, found := sliceutil.First(schema.Parse(r.Body).Docs("errorMessages")); found {
		return message.Text("errorDetail") // the header has it too, but only in ASCII
	}
	return r.Header.Get(refusal.HintHeader)
}

// Excerpt quotes what the reply says for itself.
func (r *Reply) Excerpt() string {
	if r.Rule != "" {
		return r.ruleNote()
	}
	if hint := r.hint(); hint != "" {
		return "It says: " + hint
	}
	if len(r.Body) == 0 {
		return "Its body is empty."
	}
	start := mask.URL(string(r.Body[:min(len(r.Body), 200)]))
	return "Its body begins: " + journal.Printable(strings.Join(strings.Fields(start), " "))
}

// Refusal says what a reply that is no success means for the caller.
func (r *Reply) Refusal() *refusal.Refusal {
	reason, advice := refusal.PartnerBadReply, "It should answer 200, or 401 to refuse."
	switch status := r.Status; {
	case r.To.toSpotnana():
		reason, advice = refusal.UpstreamFailed, "It should answer 200."
	case r.MayBeFromProxy():
		advice = r.ProxyAdvice()
	case status/100 == 3:
		advice = fmt.Sprintf("Its redirect to %s is not followed. "+
			"Give the final URL in the scenario, and answer 401 rather than sending callers to a sign-in page.",
			maskedURL(r.Header.Get("Location")))
	case status == http.StatusNotFound && r.isHTML(), status == http.StatusMethodNotAllowed:
		advice = "Check the URL in the scenario, and that it takes " + r.Method + "."
	case status == http.StatusNotFound:
		reason = refusal.PartnerRefused
		advice = "It does not know the credential, or else the URL in the scenario is wrong."
	case status/100 == 4 && status != http.StatusTooManyRequests && status != http.StatusRequestTimeout:
		reason, advice = refusal.PartnerRefused, "That is a refusal."
	}
	return reason.Hint("%s answered %d. %s %s", r, r.Status, advice, r.Excerpt())
}

// Relayed returns the refusal that a role gave, for a fake to pass on as it is.
func (r *Reply) Relayed() *refusal.Refusal {
	reason := refusal.Reason(r.Header.Get(refusal.ReasonHeader))
	if reason == "" {
		return r.Refusal()
	}
	relayed := reason.Hint("%s", cmp.Or(r.hint(), r.Header.Get(refusal.HintHeader)))
	relayed.Status = r.Status
	if relayed.OAuthStatus() != r.Status {
		relayed.OAuth = "access_denied"
	}
	return relayed
}

// Value returns the JSON of a reply that must be a success.
func (r *Reply) Value() (any, error) {
	if !r.OK() {
		return nil, r.Refusal()
	}
	value, err := schema.Decode(r.Body)
	switch {
	case err == nil:
		return value, nil
	case r.isHTML():
		return nil, r.Unusable("it is HTML, not JSON. The URL may lead to a web page or a sign-in form. " + r.Excerpt())
	}
	return nil, r.Unusable("it is not JSON. " + r.Excerpt())
}

// Object returns the JSON object of a reply that must be a success.
func (r *Reply) Object() (schema.Doc, error) {
	value, err := r.Value()
	object, ok := value.(map[string]any)
	if err == nil && !ok {
		err = r.Unusable("it is not a JSON object. " + r.Excerpt())
	}
	return object, err
}

// Unusable returns the refusal for a reply that is a success, but not what was asked for.
func (r *Reply) Unusable(why string) *refusal.Refusal {
	reason := refusal.PartnerBadReply
	if r.To.toSpotnana() {
		reason = refusal.UpstreamFailed
	}
	if r.Rule != "" && !strings.Contains(why, r.ruleNote()) {
		why += " " + r.ruleNote()
	}
	return reason.Hint("%s answered %d: %s", r, r.Status, why)
}
