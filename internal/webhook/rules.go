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

// handle lets a rule make Spotnana misbehave with a delivery, and tries it unless that rules it out.
func (w *worker) handle(j job, overtaking bool) {
	c := w.client(j)
	action := w.match(c, j, overtaking)
	if action == nil {
		w.try(c, j, "", "")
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
		w.try(c, j, action.Label, action.Delivery)
	}
}

// match finds the rule that acts. Those that forge can act on any try, and the others once, before the first.
func (w *worker) match(c *outbound.Client, j job, overtaking bool) *rules.Action {
	if !w.instance.Rules.Has(role.PartnerServer) {
		return nil
	}
	fresh := j.Rule == "" && j.TryCount == 0
	request := Receiver(c, j.to).request(Message{ID: j.ID, Body: j.body})
	return c.MatchDelivery(request, func(delivery string) bool {
		forges := delivery == scenario.BadSignature || delivery == scenario.StaleTimestamp
		return forges || fresh && (delivery != scenario.OutOfOrder || !overtaking)
	})
}

// deliverNextFirst delivers the subscription's next event, if one comes soon.
func (w *worker) deliverNextFirst(j job) {
	var passing int64
	for deadline := time.Now().Add(overtakeWithin); w.ctx.Err() == nil; {
		next, found := w.next(j.Seq)
		switch {
		case passing != 0 && (found != due || next.Seq != passing), passing == 0 && time.Now().After(deadline):
			return
		case found == due:
			passing = next.Seq
			w.handle(next, true)
		default:
			if found != waiting {
				next.Due = time.Time{}
			}
			waitUntil, cancel := context.WithDeadline(w.ctx, deadline)
			w.instance.Clock.SleepUntil(waitUntil, next.Due, w.wake)
			cancel()
		}
	}
}

func journalDropped(c *outbound.Client, j job, rule string) {
	e := c.Instance.Journal.Begin(c.Instance.Clock.Now())
	e.Continue(c.Entry.Share(), 0)
	e.From, e.Role, e.Endpoint = role.SpotnanaServer, role.PartnerServer, role.Webhook
	e.Own, e.Fake, e.User, e.UserID = j.to.URL != "", true, j.User, j.UserID
	target := Receiver(c, j.to).parsedURL()
	e.Method, e.Path, e.URL = http.MethodPost, target.Path, target.Redacted()
	e.Operation, e.Rule, e.Reason = j.Operation, rule, string(refusal.Scripted)
	e.Hint = fmt.Sprintf("The rule %q dropped this %s, so it was never sent. "+
		"POST /control/webhooks/%s/resend sends it.", rule, j.Operation, j.ID)
	c.Instance.Journal.Add(e)
}
