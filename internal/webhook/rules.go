package webhook

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/store"
)

// overtakeWithin is how long, in real time, a delivery that is to go out of order waits for another to pass it.
const overtakeWithin = 2 * time.Second

// deliver tries a delivery, unless a rule first makes it late, dropped, double or out of order. Such a rule only
// marks the delivery, and the worker finds it again in the queue if it is still to be sent.
func (w *worker) deliver(j job) {
	c := w.client(j)
	action := w.matchRule(c, j)
	if action == nil {
		w.try(c, j, nil)
		return
	}
	mark := func(change func(d *store.Delivery)) {
		w.update(j.Delivery, func(d *store.Delivery) {
			d.Rule = action.Label
			change(d)
		})
	}
	switch action.Delivery {
	case scenario.Late:
		mark(func(d *store.Delivery) { d.Due = d.Time.Add(action.Wait).Truncate(time.Millisecond) })
	case scenario.Dropped:
		journalDropped(c, j, action.Label)
		mark(func(d *store.Delivery) { d.State = store.Dropped })
	case scenario.Twice:
		mark(func(d *store.Delivery) { d.Again = true })
	case scenario.OutOfOrder:
		mark(func(*store.Delivery) {})
		w.deliverNextFirst(j)
	default:
		w.try(c, j, action)
	}
}

// matchRule finds the rule that acts. A rule that forges can act on any try, and the others only before the first.
func (w *worker) matchRule(c *outbound.Client, j job) *rules.Action {
	if !w.instance.Rules.Has(role.PartnerServer) {
		return nil
	}
	fresh := j.Rule == "" && j.TryCount == 0
	request := Receiver(c, j.subscription).request(Message{ID: j.ID, Body: j.body})
	return c.MatchDelivery(request, func(delivery string) bool {
		forges := delivery == scenario.BadSignature || delivery == scenario.StaleTimestamp
		return forges || fresh && (delivery != scenario.OutOfOrder || !j.overtaking)
	})
}

// deliverNextFirst delivers the subscription's next event, if one comes soon.
func (w *worker) deliverNextFirst(j job) {
	ctx, cancel := context.WithTimeout(w.ctx, overtakeWithin)
	defer cancel()
	next, state := w.nextJob(j.Seq)
	for state != due && ctx.Err() == nil {
		var until time.Time
		if state == waiting {
			until = next.Due
		}
		w.instance.Clock.SleepUntil(ctx, until, w.wake)
		next, state = w.nextJob(j.Seq)
	}
	if ctx.Err() != nil {
		return
	}
	// The event may be due again at once, as after a try that failed.
	for seq := next.Seq; state == due && next.Seq == seq && w.ctx.Err() == nil; {
		next.overtaking = true
		w.deliver(next)
		next, state = w.nextJob(j.Seq)
	}
}

func journalDropped(c *outbound.Client, j job, rule string) {
	e := c.Instance.Journal.Begin(c.Instance.Clock.Now())
	e.Continue(c.Entry.Share(), 0)
	e.From, e.Role, e.Endpoint = role.SpotnanaServer, role.PartnerServer, role.Webhook
	e.Own, e.Fake, e.User, e.UserID = j.subscription.URL != "", true, j.User, j.UserID
	target := Receiver(c, j.subscription).parsedURL()
	e.Method, e.Path, e.URL = http.MethodPost, target.Path, target.Redacted()
	e.Operation, e.Rule, e.Reason = j.Operation, rule, string(refusal.Scripted)
	e.Hint = fmt.Sprintf("The rule %q dropped this %s, so it was never sent. "+
		"POST /control/webhooks/%s/resend sends it.", rule, j.Operation, j.ID)
	c.Instance.Journal.Add(e)
}
