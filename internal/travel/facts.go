package travel

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// derivationVersion numbers the rules by which facts, rows and terms are derived. If they change
// after a release, raise it: a data folder's records are then derived once more.
const derivationVersion = 2

// The values of Spotnana's OverallStatus, which a trip has.
const (
	Draft           = "DRAFT_STATUS"
	Cancelled       = "CANCELLED_STATUS"
	Confirmed       = "CONFIRMED_STATUS"
	Pending         = "PENDING_STATUS"
	Disrupted       = "DISRUPTED_STATUS"
	AirlineControl  = "AIRLINE_CONTROL_STATUS"
	PaymentDeclined = "PAYMENT_DECLINED_STATUS"
)

// bookedStatuses returns the statuses of a trip that is booked. Where its bookings differ, the last
// in this list wins.
func bookedStatuses() []string {
	return []string{Confirmed, Pending, Disrupted, AirlineControl, PaymentDeclined}
}

// overallStatus returns the status of a trip whose only booking has this status.
func overallStatus(status string) string {
	if booking.IsCancelled(status) {
		return Cancelled
	}
	switch status {
	case Pending, "PROCESSING_STATUS", "UNCONFIRMED_STATUS", "HOLD_STATUS", booking.AwaitingApproval:
		return Pending
	case "SCHEDULE_CHANGE_STATUS", "INOPERATIVE_STATUS", "FLIGHT_UNCONFIRMED_STATUS":
		return Disrupted
	case AirlineControl, PaymentDeclined:
		return status
	}
	return Confirmed
}

// TripStateOf returns the trips that are of one of Spotnana's TripTypes at a time.
func TripStateOf(tripType string, now time.Time) store.TripState {
	today := now.Format(time.DateOnly)
	return map[string]store.TripState{
		"DRAFT":             {Statuses: []string{Draft}},
		"CANCELLED":         {Statuses: []string{Cancelled}},
		"UPCOMING":          {Statuses: bookedStatuses(), NotEndedBy: today},
		"DISRUPTED":         {Statuses: []string{Disrupted}, NotEndedBy: today},
		"PAST_OR_COMPLETED": {Statuses: bookedStatuses(), EndedBy: today},
	}[tripType]
}

// TripStatus returns a trip's tripStatus at a time.
func TripStatus(trip store.Trip, now time.Time) string {
	switch facts := trip.Facts; {
	case facts.Status == Draft:
		return "PENDING"
	case facts.Status == PaymentDeclined:
		return "PAYMENT_DECLINED"
	case facts.Status == Cancelled:
		return "CANCELLED"
	case facts.End != "" && facts.End < now.Format(time.DateOnly):
		return "COMPLETED"
	case facts.Status == Pending:
		return "PENDING"
	}
	return "CONFIRMED"
}

// tripFacts takes a date that the trip was not given from its bookings: those not cancelled, if any.
func tripFacts(doc schema.Doc, pnrs []store.PNR) store.TripFacts {
	facts := store.TripFacts{Status: Draft, Bookings: len(pnrs)}
	counted := sliceutil.Filter(pnrs, func(pnr store.PNR) bool { return !booking.IsCancelled(pnr.Facts.Status) })
	if len(counted) == 0 {
		counted = pnrs
	}
	var dates []string
	for _, pnr := range counted {
		status := overallStatus(pnr.Facts.Status)
		if slices.Index(bookedStatuses(), status) >= slices.Index(bookedStatuses(), facts.Status) {
			facts.Status = status
		}
		facts.OutOfPolicy = facts.OutOfPolicy || pnr.Facts.OutOfPolicy
		dates = append(dates, pnr.Facts.Start, pnr.Facts.End)
	}
	for _, pnr := range pnrs {
		if pnr.Facts.Type != "" {
			facts.Types = sliceutil.AppendNew(facts.Types, pnr.Facts.Type)
		}
	}
	facts.Start, facts.End = doc.Text("startDate.iso8601"), doc.Text("endDate.iso8601")
	if first, _ := dateRange(dates); first != "" {
		first, last := dateRange(append(dates, facts.Start, facts.End)) // so that it never ends before it starts
		facts.Start, facts.End = cmp.Or(facts.Start, first), cmp.Or(facts.End, last)
	}
	return facts
}

func pnrFacts(doc schema.Doc) store.PNRFacts {
	facts := store.PNRFacts{
		Status:      doc.Text("bookingStatus"),
		Source:      doc.Text("sourceInfo.sourcePnrId"),
		External:    doc.Text("externalInfo.externalPnrId"),
		OutOfPolicy: doc.Bool("policyInfo.outOfPolicy"),
	}
	if kind := booking.KindOf(doc); kind != "other" {
		facts.Type = strings.ToUpper(kind)
	}
	facts.Start, facts.End = dateRange(datesOf(doc))
	vendors := []schema.Doc{doc.Doc(booking.KindOf(doc) + "Pnr")}
	for _, leg := range doc.Docs("airPnr.legs") {
		vendors = append(vendors, leg.Docs("flights")...)
	}
	facts.Confirmations = distinct(vendors, "vendorConfirmationNumber")
	for _, traveler := range doc.Docs("airPnr.travelerInfos") {
		facts.Tickets = append(facts.Tickets, distinct(traveler.Docs("tickets"), "ticketNumber")...)
	}
	return facts
}

// distinct returns the texts that some objects have in a field, in order and each once.
func distinct(objects []schema.Doc, field string) (texts []string) {
	for _, object := range objects {
		if text := object.Text(field); text != "" {
			texts = append(texts, text)
		}
	}
	return sliceutil.SortedSet(texts)
}

// datesOf returns the local dates on which the parts of a booking begin and end.
func datesOf(pnr schema.Doc) (dates []string) {
	add := func(part schema.Doc, fields ...string) {
		for _, field := range fields {
			date, _, _ := strings.Cut(part.Text(field+".iso8601"), "T")
			if _, err := time.Parse(time.DateOnly, date); err == nil {
				dates = append(dates, date)
			}
		}
	}
	for _, leg := range pnr.Docs("airPnr.legs") {
		for _, flight := range leg.Docs("flights") {
			add(flight, "departureDateTime", "arrivalDateTime")
		}
	}
	for _, leg := range pnr.Docs("railPnr.legInfos") {
		add(leg, "departAtLocal", "arriveAtLocal", "departAt", "arriveAt")
	}
	for _, leg := range pnr.Docs("limoPnr.legs") {
		add(leg, "pickupDateTime", "dropOffDateTime")
	}
	add(pnr.Doc("hotelPnr"), "checkInDateTime", "checkOutDateTime")
	add(pnr.Doc("carPnr"), "pickupDateTime", "dropOffDateTime")
	add(pnr.Doc("miscPnr"), "startDateTime", "endDateTime")
	return dates
}

// dateRange returns the first and the last of the dates that are not empty.
func dateRange(dates []string) (first, last string) {
	for _, date := range dates {
		if date != "" {
			first, last = min(cmp.Or(first, date), date), max(last, date)
		}
	}
	return first, last
}
