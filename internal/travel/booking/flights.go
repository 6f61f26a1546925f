package booking

import (
	"cmp"
	"slices"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

func stands(leg schema.Doc) bool { return !Over(leg.Text("legStatus")) }

func (p *pnr) standingLegs() []schema.Doc {
	return slices.DeleteFunc(p.Docs("airPnr.legs"), func(leg schema.Doc) bool { return !stands(leg) })
}

func flightsOf(legs []schema.Doc) (flights []schema.Doc) {
	for _, leg := range legs {
		flights = append(flights, leg.Docs("flights")...)
	}
	return flights
}

func departureOf(leg schema.Doc) time.Time {
	for _, flight := range leg.Docs("flights") {
		return timeAt(flight, "departureDateTime")
	}
	return time.Time{}
}

func (p *pnr) cancelLegs(legs []schema.Doc, flightStatus string) {
	for _, leg := range legs {
		leg.Set("legStatus", cancelled)
	}
	for _, flight := range flightsOf(legs) {
		flight.Set("flightStatus", flightStatus)
	}
}

func shiftLeg(leg schema.Doc, by time.Duration) {
	for _, flight := range leg.Docs("flights") {
		shift(flight, "departureDateTime", by)
		shift(flight, "arrivalDateTime", by)
	}
}

// moveFlights puts the first leg on the start date and the last on the end date. With no dates, all go a day later.
func (p *pnr) moveFlights(o Options) error {
	legs := p.standingLegs()
	if len(legs) == 0 {
		return nil
	}
	last := len(legs) - 1
	oldStart, oldEnd := departureOf(legs[0]).Truncate(day), departureOf(legs[last]).Truncate(day)
	if last == 0 && o.EndDate != "" {
		return invalid("endDate", "The PNR %s has one journey, so it has no return to move. "+
			"Give startDate alone.", p.PNR)
	}
	start, end, err := o.dates(oldStart, oldEnd)
	if err != nil {
		return err
	}
	if o.StartDate == "" && o.EndDate == "" {
		start, end = start.Add(day), end.Add(day)
	}
	for _, leg := range legs[:last] {
		shiftLeg(leg, start.Sub(oldStart))
	}
	shiftLeg(legs[last], end.Sub(oldEnd))
	return nil
}

func (p *pnr) modifyFlights(o Options) error {
	if o.Amount != "" && len(ticketsOf(p.Doc)) > 0 {
		return refusal.Conflict.Hint("The PNR %s is ticketed, and a ticket's price is fixed. "+
			"Use exchange to change it.",
			p.PNR).On("amount")
	}
	fare, err := p.fareOr(o, p.fare())
	if err = cmp.Or(err, p.moveFlights(o)); err != nil {
		return err
	}
	p.setFare(fare)
	p.emit(FlightChanged, "UPDATED")
	return nil
}

// reschedule has the airline move the first journey, and the traveller accept that.
func (p *pnr) reschedule(o Options) error {
	by, err := time.ParseDuration(cmp.Or(o.By, "90m"))
	if err != nil || by.Abs() < time.Minute || by.Abs() > 3*day {
		return invalid("by", "by is %q, but must be a duration from 1m to 72h, like 90m, or -30m for earlier.", o.By)
	}
	leg, before := p.standingLegs()[0], p.status()
	mark := func(bookingStatus, legStatus, flightStatus string) {
		p.Set("bookingStatus", bookingStatus)
		leg.Set("legStatus", legStatus)
		for _, flight := range leg.Docs("flights") {
			flight.Set("flightStatus", flightStatus)
		}
	}
	for _, flight := range leg.Docs("flights") {
		flight.Set("flightUpdates.previousDepartureDateTime", flight.Get("departureDateTime"))
		flight.Set("flightUpdates.previousArrivalDateTime", flight.Get("arrivalDateTime"))
	}
	shiftLeg(leg, by)
	mark(scheduleChanged, scheduleChanged, "SCHEDULE_CHANGE")
	p.emit(ChangePending, "UPDATED")
	mark(before, confirmed, "CONFIRMED")
	p.emit(ChangeClosed, "AIR_SCHEDULE_CHANGE_ACCEPTED")
	return nil
}

// cancelFlights is the airline's doing. The tickets stay open, to be refunded.
func (p *pnr) cancelFlights() {
	p.cancelLegs(p.standingLegs(), "CANCELLED_BY_VENDOR")
	p.Set("bookingStatus", cancelled)
	if len(ticketsOf(p.Doc)) == 0 {
		p.setFare(Fare{})
	}
	p.emit(FlightCancelled, "CANCELLED")
}
