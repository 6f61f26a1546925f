package e2e

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"strings"
	"sync"
	"testing"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

const (
	hookSecret      = "whsec_c2FuZGJveC10ZXN0LXNlY3JldC0wMTIzNDU2Nzg5"
	signatureHeader = "x-spotnana-webhook-signature"
)

// A receiver is a partner's webhook endpoint. It keeps each request as a reply, so that tests can assert on it.
type receiver struct {
	t   testing.TB
	url string

	mu     sync.Mutex
	got    []reply
	answer func(w http.ResponseWriter, r *http.Request, event reply)
}

func newReceiver(t testing.TB) *receiver {
	rc := &receiver{t: t}
	rc.url = serve(t, func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		event := reply{t: t, line: r.URL.Path, header: r.Header, body: string(body)}
		rc.mu.Lock()
		rc.got = append(rc.got, event)
		answer := rc.answer
		rc.mu.Unlock()
		if answer != nil {
			answer(w, r, event)
		}
	}) + "/hook"
	return rc
}

// closedReceiver refuses connections. Its port is the near end of a connection of ours, so nothing else can take it.
func closedReceiver(t testing.TB) *receiver {
	conn := must(net.Dial("tcp", strings.TrimPrefix(serve(t, answer(200, "")), "http://")))
	t.Cleanup(func() { _ = conn.Close() })
	return &receiver{t: t, url: "http://" + conn.LocalAddr().String() + "/hook"}
}

func (rc *receiver) answers(answer func(w http.ResponseWriter, r *http.Request, event reply)) *receiver {
	rc.mu.Lock()
	defer rc.mu.Unlock()
	rc.answer = answer
	return rc
}

func (rc *receiver) answersWith(status int) *receiver {
	return rc.answers(func(w http.ResponseWriter, _ *http.Request, _ reply) {
		w.Header().Set("Location", "/login")
		w.WriteHeader(status)
	})
}

func (rc *receiver) hangs() *receiver {
	return rc.answers(func(_ http.ResponseWriter, r *http.Request, _ reply) { <-r.Context().Done() })
}

// verifies makes the receiver refuse a delivery that the Standard Webhooks library refuses.
func (rc *receiver) verifies() *receiver {
	return rc.answers(func(w http.ResponseWriter, _ *http.Request, event reply) {
		if verifyByLibrary(event, hookSecret, true) != nil {
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
}

// take waits for the next n requests.
func (rc *receiver) take(n int) (events []reply) {
	rc.t.Helper()
	eventually(rc.t, fmt.Sprint(n, " deliveries"), func() bool {
		rc.mu.Lock()
		defer rc.mu.Unlock()
		if len(rc.got) >= n {
			events, rc.got = rc.got[:n], rc.got[n:]
		}
		return events != nil
	})
	return events
}

// expects waits for requests with these operations, in this order.
func (rc *receiver) expects(operations string) []reply {
	rc.t.Helper()
	events := rc.take(len(strings.Fields(operations)))
	var got []string
	for _, event := range events {
		got = append(got, event.text("operation"))
	}
	equal(rc.t, strings.Join(got, " "), operations)
	return events
}

// subscription returns the key of a world that subscribes the receiver, with more keys if any are given.
func (rc *receiver) subscription(more string) string {
	return `webhooks: {ours: {tmc: wayfare, url: "` + rc.url + `", secret: "` + hookSecret + `", ` + more + "}}"
}

// world returns a scenario that has only the subscription.
func (rc *receiver) world(more string) string { return "world: {" + rc.subscription(more) + "}\n" }

// verifyByLibrary has the library judge a delivery under its own header names. It wants "v1," before each signature.
func verifyByLibrary(event reply, secret string, takeBare bool) error {
	var signatures []string
	for signature := range strings.FieldsSeq(event.header.Get(signatureHeader)) {
		if takeBare {
			signature = "v1," + strings.TrimPrefix(signature, "v1,")
		}
		signatures = append(signatures, signature)
	}
	headers := http.Header{}
	headers.Set("webhook-id", event.header.Get("x-spotnana-webhook-id"))
	headers.Set("webhook-timestamp", event.header.Get("x-spotnana-webhook-timestamp"))
	headers.Set("webhook-signature", strings.Join(signatures, " "))
	return must(standardwebhooks.NewWebhook(secret)).Verify([]byte(event.body), headers)
}

// delivery waits for the newest delivery that matches a query.
func (b *box) delivery(query string) reply {
	b.t.Helper()
	return b.control("GET webhooks?wait=1m&" + query).at("deliveries.0")
}

func (b *box) deliveriesAre(query, total string) {
	b.t.Helper()
	becomes(b.t, "the deliveries with "+query, total, func() string {
		return b.control("GET webhooks?" + query).text("total")
	})
}

const flightEvents = "BOOKING_CREATED BOOKING_TICKETED INVOICE_GENERATED"
