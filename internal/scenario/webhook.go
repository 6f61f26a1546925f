package scenario

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"golang.org/x/net/http/httpguts"

	"spotnana-sandbox/internal/signing/signature"
)

// A Webhook is a subscription to events.
type Webhook struct {
	Entry
	TMC     string            `json:"tmc,omitempty" doc:"The key of the TMC whose companies' events it gets. Give this or org."`
	Org     string            `json:"org,omitempty" doc:"The key of the one org whose events it gets."`
	Name    string            `json:"name" doc:"The key, unless given."`
	URL     string            `json:"url,omitempty" is:"url" doc:"Where events are posted. Omitted, it is the fake partner."`
	Events  []string          `json:"events" enum:"TRAVELER_V2,PNR_V3,TRIP_DETAILS_V3,SERVICE_CHARGE,PNR_APPROVAL,AGENT_TASK_DETAILS" doc:"The types of event. PNR_V3 unless given."`
	Secret  string            `json:"secret,omitempty" doc:"What deliveries are signed with: whsec_ and then base64. Derived from the key unless given."`
	Headers map[string]string `json:"headers,omitempty" doc:"Further headers to send."`
	OAuth   *WebhookOAuth     `json:"oauth,omitempty" doc:"Deliver with a token of the partner's. Deliveries are then signed only if secret is given."`
	Active  bool              `json:"active" default:"true" doc:"An inactive one collects nothing."`

	StandIn bool `json:"-"` // a built-in scenario added it, and the user's own subscriptions go first
}

// WebhookOAuth is how Spotnana gets a token to deliver with.
type WebhookOAuth struct {
	TokenURL string `json:"tokenUrl,omitempty" is:"url" doc:"The partner's token endpoint. Omitted, it is the fake partner's."`
	Credentials
}

// Delivering is how the Spotnana server delivers webhooks.
type Delivering struct {
	Timeout         Duration `json:"timeout" default:"40s" is:"positive" doc:"How long Spotnana waits for a receiver's answer."`
	SignaturePrefix string   `json:"signaturePrefix,omitempty" doc:"With v1, signatures begin as those of Standard Webhooks do. They are bare unless given."`
}

// ReservedHeader reports whether a header of a delivery is Spotnana's or HTTP's, so that a subscription cannot set it.
func ReservedHeader(name string) bool {
	name = http.CanonicalHeaderKey(name)
	return strings.HasPrefix(name, "X-Spotnana-Webhook-") || slices.Contains([]string{
		"Authorization", "Content-Type", "X-B3-Traceid", "X-B3-Spanid",
		"Connection", "Content-Length", "Host", "Transfer-Encoding", "Upgrade",
	}, name)
}

// CanSendHeader reports whether HTTP can carry a header.
func CanSendHeader(name, value string) bool {
	return httpguts.ValidHeaderFieldName(name) && httpguts.ValidHeaderFieldValue(value)
}

func (v *validator) checkWebhooks(at place) {
	taken := uniqueValues{}
	eachEntry(v.s.World.Webhooks, at, func(key string, hook *Webhook, at place) {
		v.identify(&hook.Entry, "webhook", key, at, taken)
		hook.Name = cmp.Or(hook.Name, key)
		hook.StandIn = at.source.builtIn && hook.URL == ""
		v.checkSubscriber(hook, at)
		v.checkReceiver(hook, at)
	})
}

// checkSpotnanaServer checks the settings for delivering webhooks, and brings them into one form.
func (v *validator) checkSpotnanaServer(at place) {
	server := &v.s.SpotnanaServer
	switch prefix := &server.Webhooks.SignaturePrefix; strings.TrimSuffix(*prefix, ",") {
	case "":
		*prefix = ""
	case "v1":
		*prefix = signature.Prefix
	default:
		v.fault(at.in("webhooks", "signaturePrefix"), "%q is no prefix that a signature can have. "+
			"Write v1, or leave it out", *prefix)
	}
	for i, host := range server.AllowedHosts {
		server.AllowedHosts[i] = strings.Trim(FoldEmail(host), "[]")
		if strings.ContainsAny(host, "/*@ ") || strings.Count(host, ":") == 1 {
			v.fault(at.in("allowedHosts").item(i), "%q must be a bare name or address, "+
				"with no scheme, port or wildcard", host)
		}
	}
}

func (v *validator) checkSubscriber(hook *Webhook, at place) {
	if hook.Org == "" {
		lookUp(v, at.in("tmc"), "TMC", hook.TMC, v.s.World.TMCs)
		return
	}
	org := lookUp(v, at.in("org"), "org", hook.Org, v.s.World.Orgs)
	if org != nil && hook.TMC != "" && hook.TMC != org.TMC {
		v.fault(at.in("org"), "the org %s belongs to %s, not to %s. Give tmc or org alone", hook.Org, org.TMC, hook.TMC)
	}
}

// checkReceiver checks where and how a subscription's events are sent.
func (v *validator) checkReceiver(hook *Webhook, at place) {
	v.refuseEmptyURL(hook.URL, at.in("url"))
	if len(hook.Events) == 0 && at.in("events").given() && !at.faulty {
		v.fault(at.in("events"), "events is empty, so nothing would be delivered. Name one, such as PNR_V3")
	}
	if len(hook.Events) == 0 {
		hook.Events = []string{"PNR_V3"}
	}
	if at.in("secret").given() {
		hook.Secret = strings.TrimSpace(hook.Secret)
		if err := signature.Secret(hook.Secret).Check(); err != nil && !at.in("secret").faulty {
			v.fault(at.in("secret"), "%v", err)
		} else if weakness := signature.Secret(hook.Secret).Weakness(); weakness != "" {
			v.warn(at.in("secret").position, "%s", weakness)
		}
	} else if hook.OAuth == nil {
		hook.Secret = string(signature.Derive(hook.Key))
	}
	for name, value := range hook.Headers {
		if !CanSendHeader(name, value) {
			v.fault(at.in("headers", name), unsendableHeader, name)
		} else if ReservedHeader(name) {
			v.warn(at.in("headers", name).position, "Spotnana sets the header %s itself, "+
				"so this value is not sent.", name)
		}
	}
	if oauth := hook.OAuth; oauth != nil {
		v.refuseEmptyURL(oauth.TokenURL, at.in("oauth", "tokenUrl"))
		oauth.complete(hook.Key)
	}
}

// refuseEmptyURL keeps a variable that is not set from sending events to the fake partner unnoticed.
func (v *validator) refuseEmptyURL(url string, at place) {
	if at.given() && url == "" && !at.faulty {
		v.fault(at, "the URL is empty. Give your server's, or leave the key out for the fake partner")
	}
}
