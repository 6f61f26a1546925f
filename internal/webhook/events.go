package webhook

import (
	"reflect"
	"slices"
	"time"

	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
)

// These are the types of event that the sandbox can cause.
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

// A View returns a store.User, Trip or PNR as the API gives it.
type View func(tx *store.Tx, at site.Site, now time.Time, record any) (any, error)

// An event is what happened, before it is known who hears of it.
type event struct {
	eventType, operation string
	subject              any // the record that the payload shows, or the payload itself
	pnr                  string
	tickets              booking.Tickets
}

// eventsOf returns the events of an edit, and the traveller whom they concern.
func eventsOf(tx *store.Tx, edit travel.Edit) (events []event, user store.User) {
	switch record := edit.After.(type) {
	case nil:
		if erased, ok := edit.Before.(store.User); ok {
			events, user = []event{{eventType: Traveler, operation: "PURGE", subject: erased}}, erased
		}
	case store.User:
		if operation := userOperation(edit.Before, record); operation != "" {
			events, user = []event{{eventType: Traveler, operation: operation, subject: record}}, record
		}
	case store.Trip:
		if before, ok := edit.Before.(store.Trip); ok && !slices.Equal(before.Doc, record.Doc) {
			user, _ = tx.Users().Get(record.User)
			events = []event{{eventType: TripDetails, operation: booking.TripUpdated, subject: record}}
		}
	case store.Approval:
		events, user = approvalEvent(tx, record)
	case store.PNR:
		trip, traveler := travel.OwnerOf(tx, record)
		events, user = pnrEvents(trip, record, edit.Step), traveler
	}
	return events, user
}

// userOperation returns the operation of a save of a user. It is empty if the save shows in no profile, as with a new
// password, or when an inactive user is deactivated again.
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
	about := func(eventType string, subject any) event {
		return event{
			eventType: eventType, operation: step.Operation, subject: subject, pnr: pnr.ID, tickets: step.Tickets,
		}
	}
	switch step.Operation {
	case booking.ServiceFee:
		return []event{about(ServiceCharge, step.Charge)}
	case booking.TripUpdated:
		return []event{about(PNR, pnr)} // the trip's own edit follows
	}
	return []event{about(PNR, pnr), about(TripDetails, trip)}
}
