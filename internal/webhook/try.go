package webhook

import (
	"cmp"
	"net/http"
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/store"
)

// try posts a delivery once, and records how that went. forging is the action of a rule that forges it, or nil.
func (w *worker) try(c *outbound.Client, j job, forging *rules.Action) {
	began := time.Now()
	try := store.Try{Time: c.Instance.Clock.Now(), Rule: j.Rule}
	if forging != nil {
		try.Rule, try.Forgery = cmp.Or(forging.Label, j.Rule), forging.Delivery
	}
	w.setTrying(j.ID, try.Time)
	defer w.setTrying("", time.Time{})
	reply, err := w.post(Receiver(c, j.subscription), j, try)
	if w.ctx.Err() != nil {
		return // it was cut off by us, which says nothing of the receiver
	}
	if reply != nil {
		try.Status = reply.Status
		try.Request = reply.Entry
		try.Rule = cmp.Or(reply.Rule, try.Rule)
	}
	if try.Status == http.StatusUnauthorized && try.Forgery == "" {
		w.token = cachedToken{}
	}
	taken := err == nil
	if err != nil {
		why := refusal.From(err)
		try.Reason, try.Hint = string(why.Reason), why.Hint
		taken = why.Reason == refusal.PartnerUnsafe // the receiver took a forgery
	}
	try.Millis = float64(time.Since(began).Microseconds()) / 1000
	w.recordTry(j.Delivery, try, taken)
}

func (w *worker) setTrying(delivery string, since time.Time) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.trying, w.tryingSince = delivery, since
	w.version.Add(1)
}

// TryingSince reports whether a try of the delivery is under way, and when it began by the sandbox's clock.
func (o *Outbox) TryingSince(d store.Delivery) (since time.Time, trying bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if w := o.workers[d.Subscription]; w != nil && w.trying == d.ID {
		return w.tryingSince, true
	}
	return time.Time{}, false
}

func (w *worker) post(to Target, j job, try store.Try) (*outbound.Reply, error) {
	if err := w.renewToken(to); err != nil {
		return nil, err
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
