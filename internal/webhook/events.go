package webhook

import (
	"encoding/json"
	"reflect"
	"slices"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
)

// The types of event that something here causes.
const (
	Traveler      = "TRAVELER_V2"
	PNR           = "PNR_V3"
	TripDetails   = "TRIP_DETAILS_V3"
	ServiceCharge = "SERVICE_CHARGE"
	Approval      = "PNR_APPROVAL"
)

// Types lists all the types of event that can be subscribed to.
func Types() []string {
	return []string{Traveler, PNR, TripDetails, ServiceCharge, Approval, "AGENT_TASK_DETAILS"}
}

// Operations lists the operations of all types of event.
func Operations() []string {
	return append(booking.Operations(), "CREATE", "UPDATE", "DELETE", "PURGE", policy.Hard, policy.Soft, policy.Passive)
}

// Timestamp writes an event's time: to the millisecond, unless it has more.
func Timestamp(at time.Time) string {
	if at.Nanosecond()%int(time.Millisecond) != 0 {
		return at.Format("2006-01-02T15:04:05.000000Z07:00")
	}
	return at.Format("2006-01-02T15:04:05.000Z07:00")
}

// A View returns a store.User, Trip or PNR as the API gives it.
type View func(tx *store.Tx, at site.Site, now time.Time, record any) (any, error)

// An event is what happened, before it is known who hears of it.
type event struct {
	kind, operation string
	subject         any // the record that the payload shows, or the payload itself
	pnr             string
	tickets         booking.Tickets
}

// eventsOf returns the events of an edit, and the traveller whom they concern.
func eventsOf(tx *store.Tx, edit travel.Edit) (events []event, user store.User) {
	switch record := edit.After.(type) {
	case nil:
		if erased, ok := edit.Before.(store.User); ok {
			events, user = []event{{kind: Traveler, operation: "PURGE", subject: erased}}, erased
		}
	case store.User:
		if operation := userOperation(edit.Before, record); operation != "" {
			events, user = []event{{kind: Traveler, operation: operation, subject: record}}, record
		}
	case store.Trip:
		if before, ok := edit.Before.(store.Trip); ok && !slices.Equal(before.Doc, record.Doc) {
			user, _ = tx.Users().Get(record.User)
			events = []event{{kind: TripDetails, operation: booking.TripUpdated, subject: record}}
		}
	case store.Approval:
		events, user = approvalEvent(tx, record)
	case store.PNR:
		trip, traveler := travel.OwnerOf(tx, record)
		events, user = pnrEvents(trip, record, edit.Step), traveler
	}
	return events, user
}

// userOperation is empty for a save that shows in no profile: a new password, or deactivating the inactive.
func userOperation(previous any, after store.User) string {
	before, existed := previous.(store.User)
	newPassword := before.Password != after.Password
	before.Password, before.Updated = after.Password, after.Updated
	switch {
	case !existed:
		return "CREATE"
	case before.Active && !after.Active:
		return "DELETE"
	case (newPassword || !after.Active) && reflect.DeepEqual(before, after):
		return ""
	}
	return "UPDATE"
}

func pnrEvents(trip store.Trip, pnr store.PNR, step booking.Step) []event {
	about := func(kind string, subject any) event {
		return event{kind: kind, operation: step.Operation, subject: subject, pnr: pnr.ID, tickets: step.Tickets}
	}
	switch step.Operation {
	case booking.ServiceFee:
		return []event{about(ServiceCharge, step.Charge)}
	case booking.TripUpdated:
		return []event{about(PNR, pnr)} // the trip's own edit follows
	}
	return []event{about(PNR, pnr), about(TripDetails, trip)}
}

// Raise queues the events of an edit for those who hear of them, within the edit's transaction.
func (o *Outbox) Raise(tx *store.Tx, from site.Site, edit travel.Edit) error {
	events, user := eventsOf(tx, edit)
	if len(events) == 0 {
		return nil
	}
	listeners := travel.Listeners(tx, user.Org, user.TMC)
	for _, e := range events {
		wanting := slices.DeleteFunc(slices.Clone(listeners), func(s store.Subscription) bool {
			return !slices.Contains(s.Events, e.kind)
		})
		if len(wanting) == 0 {
			continue
		}
		if err := o.queue(tx, from, e, user, wanting); err != nil {
			return err
		}
	}
	return nil
}

func (o *Outbox) queue(tx *store.Tx, from site.Site, e event, user store.User, to []store.Subscription) (err error) {
	at, bodies := o.timestamps.next(o.instance.Clock.Now()), map[site.Site][]byte{}
	for _, s := range to {
		// A payload's URLs are for the partner's server, so they have the name by which that one called.
		known := o.siteOf(s, from)
		if bodies[known] == nil {
			if bodies[known], err = o.encode(tx, known, e, at); err != nil {
				return err
			}
		}
		tx.AddDelivery(store.Delivery{
			ID:           uuid.NewString(),
			Subscription: s.ID,
			Event:        e.kind,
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

// siteOf returns the sandbox as the maker of a subscription knows it, or for one of the scenario's, the fallback.
func (o *Outbox) siteOf(s store.Subscription, fallback site.Site) site.Site {
	if s.ByAPI == nil {
		return fallback
	}
	at := o.instance.Sites.At(s.ByAPI.Host, s.ByAPI.Offset)
	at.Portless = s.ByAPI.Portless
	return at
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
		Type:      e.kind,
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

// timestamps gives each event a millisecond of its own, also while the clock stands still.
// Where the clock is set back over the same milliseconds, the microseconds tell them apart.
type timestamps struct {
	clock, last time.Time
	setbacks    time.Duration
}

func (s *timestamps) next(now time.Time) time.Time {
	switch now = now.Truncate(time.Millisecond); {
	case now.Before(s.clock):
		s.last, s.setbacks = now, (s.setbacks+time.Microsecond)%time.Millisecond
	case now.After(s.last):
		s.last = now
	default:
		s.last = s.last.Add(time.Millisecond)
	}
	s.clock = now
	return s.last.Add(s.setbacks)
}
