package webhook

import (
	"encoding/json"
	"slices"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

// Raise queues the events of an edit for those who hear of them, within the edit's transaction.
func (o *Outbox) Raise(tx *store.Tx, from site.Site, edit travel.Edit) error {
	events, user := eventsOf(tx, edit)
	if len(events) == 0 {
		return nil
	}
	listeners := travel.SubscriptionsFor(tx, user.Org, user.TMC)
	for _, e := range events {
		wanting := sliceutil.Filter(listeners, func(s store.Subscription) bool {
			return slices.Contains(s.Events, e.eventType)
		})
		if len(wanting) == 0 {
			continue // so that the event uses up no timestamp
		}
		if err := o.queue(tx, from, e, user, wanting); err != nil {
			return err
		}
	}
	return nil
}

func (o *Outbox) queue(tx *store.Tx, from site.Site, e event, user store.User, to []store.Subscription) error {
	at := o.timestamps.next(o.instance.Clock.Now())
	bodies := map[site.Site][]byte{}
	for _, s := range to {
		// A payload's URLs are for the partner's server, so they use the host name by which it called the sandbox.
		known := o.siteOf(s, from)
		if bodies[known] == nil {
			body, err := o.encode(tx, known, e, at)
			if err != nil {
				return err
			}
			bodies[known] = body
		}
		tx.AddDelivery(store.Delivery{
			ID:           uuid.NewString(),
			Subscription: s.ID,
			Event:        e.eventType,
			Operation:    e.operation,
			Time:         at,
			UserID:       user.ID,
			User:         user.Email,
			PNR:          e.pnr,
			State:        store.Pending,
		}, bodies[known])
		tx.AfterCommit(func() { o.Wake(s.ID) })
	}
	return nil
}

// siteOf returns the sandbox as the maker of a subscription knows it. A scenario's subscription gets the fallback.
func (o *Outbox) siteOf(s store.Subscription, fallback site.Site) site.Site {
	if s.ByAPI == nil {
		return fallback
	}
	return o.instance.Sites.From(*s.ByAPI)
}

func (o *Outbox) encode(tx *store.Tx, known site.Site, e event, at time.Time) (_ []byte, err error) {
	payload := e.subject
	if _, isPayload := payload.(json.RawMessage); !isPayload {
		if payload, err = o.view(tx, known, o.instance.Clock.Now(), e.subject); err != nil {
			return nil, err
		}
	}
	return json.Marshal(struct {
		Type      string          `json:"event_type"`
		Operation string          `json:"operation"`
		Payload   any             `json:"payload"`
		Timestamp string          `json:"timestamp"`
		Summary   booking.Tickets `json:"operationSummary"`
	}{
		Type:      e.eventType,
		Operation: e.operation,
		Payload:   payload,
		Timestamp: Timestamp(at),
		Summary: booking.Tickets{
			Issued:   append([]string{}, e.tickets.Issued...),
			Voided:   append([]string{}, e.tickets.Voided...),
			Refunded: append([]string{}, e.tickets.Refunded...),
		},
	})
}
