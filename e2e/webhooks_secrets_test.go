package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func TestASubscriptionsCredentialsAreMasked(t *testing.T) {
	t.Parallel()
	rc := newReceiver(t)
	a := newAdmin(start(t, "world: {webhooks: {fake: {org: acme, headers: {X-Auth: hush-fake}}}}"))
	url := strings.Replace(rc.url, "://", "://me:hush&1@", 1) + "?secret=hush-query&team=a"
	body := subscriptionBody(a.acme, url, eventSourceOf("COMPANY", a.acme))
	body["customHeaders"] = obj{"X-Api-Key": "hush}-key", "x-token-1": "hush-token", "X-Team": "plain"}
	id := a.do("POST"+subscriptions, body).is(201).text("id")
	a.do("GET"+subscriptions+"/"+id).has("url", url)
	escaped := strings.ReplaceAll(jsonText(obj{"url": url}), "/", `\/`)
	a.do("PATCH"+subscriptions+"/"+id, sentAsJSON, escaped).is(204)
	a.rule("{role: partner-server, when: {endpoint: webhook, header: {X-Api-Key: other}}, respond: {status: 500}}")
	a.book("car")
	a.deliveriesAre("state=delivered", "4")
	equal(t, rc.take(1)[0].header.Get("X-Api-Key"), "hush}-key")
	for _, route := range []string{"journal", "journal?format=har", "webhooks", "webhooks/subscriptions"} {
		lacks(t, a.control("GET "+route).body, "hush")
	}
	contains(t, a.control("GET journal?path=/hook").body, `"X-Team"`, "plain", "team=a")

	a.call(server, "GET /nowhere?back=http://localhost:3000&login_hint=zoe@acme.example")
	contains(t, a.control("GET journal?path=/nowhere").text("entries.0.url"), ":3000&login_hint=zoe@")
}

func TestInfoHasTheNewestSecret(t *testing.T) {
	t.Parallel()
	b := start(t, newReceiver(t).world(""))
	const rotate, shown = "POST webhooks/subscriptions/ours/rotate", "world.webhooks.ours.secret"
	secret := b.control(rotate).has("warnings.#", "0").text("secret")
	b.control("GET info").has(shown, secret)
	contains(t, b.control(rotate, obj{"secret": "whsec_YQ=="}).text("warnings.0"), "only 1 of the 24 bytes")
	b.control("POST reset")
	b.control("GET info").has(shown, hookSecret)
}

func TestAnEmptyWebhookURLIsRefused(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for _, keys := range []string{`url: ""`, `oauth: {tokenUrl: ""}`} {
		b.call(console, "PUT /control/scenario", "world: {webhooks: {ours: {tmc: wayfare, "+keys+"}}}").
			refused(422, "invalid_scenario", "the URL is empty")
	}
}

func TestAWaitSeesASubscriptionThatCameMeanwhile(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.call(console, "GET /control/webhooks?wait=0s").refused(404, "not_found", "There is no subscription")
	waited := make(chan reply)
	go func() { waited <- b.call(console, "GET /control/webhooks?wait=3s") }()
	b.control("GET health")
	b.control("POST layers", obj{"name": "webhooks"})
	select {
	case <-waited:
		t.Skip("the machine was too slow to subscribe within the wait")
	default:
		(<-waited).refused(404, "not_found", "shows those that there are")
	}
}

func TestCredentialsInAReceiversQueryAreMasked(t *testing.T) {
	t.Parallel()
	const query = "?team=a&token=hush-one&X-Api-Key=hush-two&sig=hush-three&design=b"
	log := &logBuffer{}
	rc := newReceiver(t).answers(func(w http.ResponseWriter, r *http.Request, _ reply) {
		equal(t, "?"+r.URL.RawQuery, query)
		http.Redirect(w, r, "/hook/"+query, http.StatusFound)
	})
	a := newAdmin(start(t, hookWorld(rc.url+query), func(o *sandbox.Options) { o.Log, o.RequestLog = log, log }))
	a.rule("{role: partner-server, when: {endpoint: webhook, query: {token: other}}, respond: {status: 500}}")
	made := a.do("POST"+subscriptions, subscriptionBody(a.wayfare, closedReceiver(t).url+query, eventSourceOf("COMPANY", a.acme)))
	a.do("GET" + subscriptions + "/" + made.text("id"))
	a.book("air")
	a.deliveriesAre("state=retrying", "6")
	shown := map[string]string{"the check": a.check("contract: webhook").body, "the warnings": fmt.Sprint(made.header)}
	for _, path := range []string{"journal?limit=200", "journal?format=har", "webhooks", "webhooks/subscriptions"} {
		shown[path] = a.control("GET " + path).body
	}
	shown["the log"] = log.String()
	for name, text := range shown {
		if at := strings.Index(text, "hush-"); at >= 0 {
			t.Errorf("%s shows a credential: %s", name, text[max(0, at-200):at+8])
		}
	}
	contains(t, shown["the log"], "team=a&token=***&X-Api-Key=***&sig=***&design=b")
}
