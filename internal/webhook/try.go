package webhook

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/store"
)

// A cachedToken is a partner's, kept until it runs out or gets a 401.
type cachedToken struct {
	client  store.DeliveryClient
	value   string
	expires time.Time
}

// try posts a delivery once, and records how that went. forgery is how a rule wants it forged, if one does.
func (w *worker) try(c *outbound.Client, j job, rule, forgery string) {
	began := time.Now()
	try := store.Try{Time: c.Instance.Clock.Now(), Rule: cmp.Or(rule, j.Rule), Forgery: forgery}
	w.setTrying(j.ID, try.Time)
	defer w.setTrying("", time.Time{})
	reply, err := w.post(Receiver(c, j.to), j, try)
	if w.ctx.Err() != nil {
		return // it was cut off by us, which says nothing of the receiver
	}
	if reply != nil {
		try.Status, try.Request, try.Rule = reply.Status, reply.Entry, cmp.Or(reply.Rule, try.Rule)
	}
	if try.Status == http.StatusUnauthorized && forgery == "" {
		w.token = cachedToken{}
	}
	taken := err == nil
	if err != nil {
		why := refusal.From(err)
		try.Reason, try.Hint, taken = string(why.Reason), why.Hint, why.Reason == refusal.PartnerUnsafe
	}
	try.Millis = float64(time.Since(began).Microseconds()) / 1000
	w.record(j.Delivery, try, taken)
}

func (w *worker) setTrying(delivery string, since time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.trying, w.tryingSince = delivery, since
	w.version.Add(1)
}

// TryingSince returns when, by the sandbox's clock, the try of a delivery began that is under way, if one is.
func (o *Outbox) TryingSince(d store.Delivery) (since time.Time, trying bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if w := o.workers[d.Subscription]; w != nil && w.trying == d.ID {
		return w.tryingSince, true
	}
	return time.Time{}, false
}

func (w *worker) post(to Target, j job, try store.Try) (*outbound.Reply, error) {
	clock := to.Instance.Clock
	if client := j.to.OAuth; client != nil && (w.token.client != *client || !clock.Now().Before(w.token.expires)) {
		value, lasts, err := to.FetchToken()
		if err != nil {
			return nil, err
		}
		w.token = cachedToken{client: *client, value: value, expires: clock.Now().Add(lasts)}
	}
	m := to.Message(j.ID, j.body, w.token.value)
	m.Rule = try.Rule
	switch try.Forgery {
	case scenario.BadSignature:
		m = m.Forged()
	case scenario.StaleTimestamp:
		m.At = m.At.Add(-time.Hour)
	}
	return to.Post(m, func(reply *outbound.Reply) error {
		// With a token alone, nothing vouches for the timestamp.
		if try.Forgery == "" || try.Forgery == scenario.StaleTimestamp && len(m.Secrets) == 0 {
			return to.WantOK(reply)
		}
		return judgeForged(reply, try)
	})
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

func judgeForged(reply *outbound.Reply, try store.Try) error {
	what, cure := "with a wrong signature or token", "Anybody could send it events: verify each before you use it."
	if try.Forgery == scenario.StaleTimestamp {
		what = "with a timestamp of an hour ago"
		cure = "It could be replayed: refuse one that is over five minutes old."
	}
	if reply.OK() && reply.Rule == "" {
		return refusal.PartnerUnsafe.Hint("The rule %q sent this %s, and %s answered %d. %s",
			try.Rule, what, reply, reply.Status, cure)
	}
	return refusal.Scripted.Hint("The rule %q sent this %s. The receiver should refuse it, and %s answered %d.",
		try.Rule, what, reply, reply.Status)
}
