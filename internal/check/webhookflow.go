package check

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/webhook"
)

// webhookFlow books a flight, and wants each of its events to be taken.
func (p *player) webhookFlow() error {
	var caused []store.Delivery
	err := p.DB.Do(func(tx *store.Tx) (err error) {
		caused, err = p.causeForAnySubscription(tx)
		return err
	})
	if err != nil {
		return err
	}
	if len(caused) == 0 {
		return skip("No event could be queued. Reset the sandbox, and check again.")
	}
	p.JoinFlow(webhook.FlowKey(caused[0]))
	if err := p.awaitDeliveries(caused); err != nil {
		return err
	}
	if p.Hold > 0 {
		p.hold()
		if err := p.awaitDeliveries(caused); err != nil {
			return err
		}
	}
	for _, d := range caused {
		if err := p.judgeDelivery(d); err != nil {
			return err
		}
	}
	return nil
}

// causeForAnySubscription causes an event for the first subscription that can get one. The user's own go first.
func (p *player) causeForAnySubscription(tx *store.Tx) ([]store.Delivery, error) {
	const maxReasons = 5
	all := tx.Subscriptions().All()
	own := sliceutil.Filter(all, func(s store.Subscription) bool { return !s.StandIn })
	standIns := sliceutil.Filter(all, func(s store.Subscription) bool { return s.StandIn })
	var reasons []string
	for _, s := range append(own, standIns...) {
		user, err := p.userFor(tx, s)
		if err == nil {
			return p.causeEvent(tx, user, causableEvents(s)[0])
		}
		reasons = append(reasons, err.Error())
	}
	why := strings.Join(sliceutil.Take(reasons, maxReasons), " ")
	return nil, skip(cmp.Or(why, "There is no subscription. Add one under world.webhooks."))
}

// causableEvents returns the types of event that a subscription wants and that a check can cause, a booking's first.
func causableEvents(s store.Subscription) []string {
	kinds := []string{webhook.PNR, webhook.TripDetails, webhook.Traveler, webhook.ServiceCharge}
	return sliceutil.Filter(kinds, func(kind string) bool { return slices.Contains(s.Events, kind) })
}

// causeEvent makes a change that has an event of a type, and returns all its deliveries, oldest first.
func (p *player) causeEvent(tx *store.Tx, user store.User, kind string) (caused []store.Delivery, err error) {
	var after int64
	if newest, _ := tx.FindDeliveries(store.DeliveryQuery{Page: store.Page{Limit: 1}}); len(newest) > 0 {
		after = newest[0].Seq
	}
	change := account.Change(p.Call, tx)
	switch kind {
	case webhook.Traveler:
		_, err = change.SaveUser(user)
	case webhook.ServiceCharge:
		_, err = change.Book(user, "", booking.Air, booking.Options{ServiceFee: "10"})
	default:
		_, err = change.Book(user, "", booking.Air, booking.Options{})
	}
	caused, _ = tx.FindDeliveries(store.DeliveryQuery{After: after, Page: store.Page{Limit: store.Everything}})
	slices.Reverse(caused)
	return caused, err
}

// userFor returns the first user who suits the check and of whom a subscription hears.
// The error is a skip that says why the subscription can get no event.
func (p *player) userFor(tx *store.Tx, s store.Subscription) (store.User, error) {
	name := "The subscription " + cmp.Or(s.Key, s.Name)
	if !s.Active {
		return store.User{}, skip(name + " is inactive.")
	}
	if len(causableEvents(s)) == 0 {
		return store.User{}, skip(name + " wants only " + suggest.List(s.Events) + ", which nothing here causes. " +
			"Add a type such as PNR_V3.")
	}
	user, found := p.firstUser(tx, func(user store.User) bool { return getsEventsOf(tx, s, user.Org, user.TMC) })
	if found {
		return user, nil
	}
	if p.User != "" {
		return store.User{}, skip(name + " does not hear of " + p.User + ", or that is no active user of the scenario.")
	}
	return store.User{}, skip(name + " hears of no active user of " + cmp.Or(p.Org, p.TMC, "the scenario") + ".")
}

// getsEventsOf reports whether a subscription gets the events of an org.
func getsEventsOf(tx *store.Tx, s store.Subscription, org, tmc string) bool {
	isIt := func(other store.Subscription) bool { return other.ID == s.ID }
	return slices.ContainsFunc(travel.SubscriptionsFor(tx, org, tmc), isIt)
}

// awaitDeliveries waits until none of the deliveries is due, and keeps the slice up to date. A receiver that hangs
// is given up after two tries.
func (p *player) awaitDeliveries(deliveries []store.Delivery) error {
	const pollInterval = 10 * time.Millisecond
	timeout := p.Scenario.SpotnanaServer.Webhooks.Timeout.D()
	hung := func(try store.Try) bool { return try.Millis >= float64(timeout.Milliseconds()) }
	deadline := time.Now().Add(2*timeout + time.Minute)
	for time.Now().Before(deadline) && instance.Sleep(p.Ctx, pollInterval) {
		busy, stuck := false, false
		err := p.DB.Run(func(tx *store.Tx) {
			for i := range deliveries {
				d, kept := tx.DeliveryAt(deliveries[i].Seq)
				if kept {
					deliveries[i] = d
				}
				busy = busy || (d.State == store.Pending || d.State == store.Retrying) && !d.Due.After(p.Now())
				stuck = stuck || d.State != store.Delivered && len(d.Tries) > 1 && hung(d.Tries[0]) && hung(d.Tries[1])
			}
		})
		if err != nil || !busy || stuck {
			return err
		}
	}
	return nil
}

func (p *player) judgeDelivery(d store.Delivery) error {
	var last *refusal.Refusal
	for _, try := range d.Tries {
		last = refusal.Reason(try.Reason).Hint("%s", try.Hint)
		if last.Reason == refusal.PartnerUnsafe && try.Forgery != scenario.StaleTimestamp {
			return last
		}
		if last.Reason == refusal.PartnerUnsafe {
			p.Warn(last)
		}
	}
	switch {
	case d.State == store.Delivered:
		return nil
	case last != nil && last.Reason != "":
		return last
	case d.Rule != "":
		return refusal.Scripted.Hint("The rule %q has kept %s from being delivered.", d.Rule, d.Operation)
	}
	return refusal.PartnerUnreachable.Hint("%s has not been tried, since earlier deliveries hold it up. "+
		"GET /control/webhooks shows them.", d.Operation)
}
