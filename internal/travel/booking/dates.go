package booking

import (
	"cmp"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
)

// This file has the actions that move a booking in time.

// exchange replaces each ticket: with no options, by one that flies a day later and is a tenth dearer.
func (p *pnr) exchange(o Options, fee int64) ([]Step, error) {
	fare, err := o.fareOr(p.ledger.Currency, p.remainingValue().times(11, 10))
	if err = cmp.Or(err, p.moveFlights(o)); err != nil {
		return nil, err
	}
	bought := purchase{Fares: fare.split(p.worths(p.openTickets())), Exchange: true, ServiceFee: fee}
	return p.purchaseChange(bought, FlightChanged, "UPDATED")
}

func (p *pnr) modify(o Options, fee int64) ([]Step, error) {
	if p.kind() != Air {
		return p.modifyStay(o, fee)
	}
	if o.Amount != "" && p.ledger.charged() {
		return nil, refusal.Conflict.Hint("The PNR %s is ticketed, and a ticket's price is fixed. "+
			"Use exchange to change it.", p.PNR).On("amount")
	}
	fare, err := o.fareOr(p.ledger.Currency, p.remainingValue())
	if err = cmp.Or(err, p.moveFlights(o)); err != nil {
		return nil, err
	}
	return p.purchaseChange(p.repricing(fare, fee), FlightChanged, "UPDATED")
}

// repricing returns the purchase that gives the uncancelled part of a booking another price.
// Tickets that are not issued yet share the new price as they shared the old one.
func (p *pnr) repricing(fare Fare, fee int64) purchase {
	bought := purchase{Fares: []Fare{fare}, ServiceFee: fee, Unticketed: p.kind() == Air && !p.ledger.charged()}
	if earlier := p.ledger.Pending; bought.Unticketed && earlier != nil && len(earlier.Fares) > 0 {
		bought.Fares = fare.split(earlier.Fares)
	}
	return bought
}

func (l *legData) departureDate() time.Time {
	if len(l.Flights) == 0 {
		return time.Time{}
	}
	return l.Flights[0].Departure.WallClock().Truncate(day)
}

// shiftLeg moves a leg's local times. A flight's duration follows them, since the clocks may change in between.
func (p *pnr) shiftLeg(leg *legData, by time.Duration) {
	airports := p.airports()
	for i := range leg.Flights {
		f := &leg.Flights[i]
		f.Departure.Shift(by)
		f.Arrival.Shift(by)
		if from, to := airports[f.Origin].Zone, airports[f.Destination].Zone; from != "" && to != "" {
			if flying := f.Arrival.In(ZoneNamed(to)).Sub(f.Departure.In(ZoneNamed(from))); flying > 0 {
				f.Duration = apivalue.Duration(flying)
			}
		}
	}
}

// moveFlights puts the first leg on the start date and the last on the end date. With no dates, all go a day later.
func (p *pnr) moveFlights(o Options) error {
	legs := p.activeLegs()
	if len(legs) == 0 {
		return nil
	}
	last := len(legs) - 1
	oldStart, oldEnd := legs[0].departureDate(), legs[last].departureDate()
	if last == 0 && o.EndDate != "" {
		return refusal.Invalid("endDate", "The PNR %s has one journey, so it has no return to move. "+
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
		p.shiftLeg(leg, start.Sub(oldStart))
	}
	p.shiftLeg(legs[last], end.Sub(oldEnd))
	return nil
}

// reschedule has the airline move the first journey, and the traveller accept that.
func (p *pnr) reschedule(o Options, fee int64) ([]Step, error) {
	by, err := time.ParseDuration(cmp.Or(o.By, "90m"))
	if err != nil || by.Abs() < time.Minute || by.Abs() > 3*day {
		return nil, refusal.Invalid("by",
			"by is %q, but must be a duration from 1m to 72h, like 90m, or -30m for earlier.", o.By)
	}
	leg, before := p.activeLegs()[0], p.Status
	for i := range leg.Flights {
		f := &leg.Flights[i]
		f.Updates.Departure, f.Updates.Arrival = f.Departure, f.Arrival
	}
	p.shiftLeg(leg, by)
	p.Status = scheduleChanged
	leg.setStatus(scheduleChanged, "SCHEDULE_CHANGE")
	p.emit(ChangePending, "UPDATED")
	p.Status = before
	leg.setStatus(confirmed, "CONFIRMED")
	p.emit(ChangeClosed, "AIR_SCHEDULE_CHANGE_ACCEPTED")
	return p.finish(fee, nil)
}

// modifyStay moves the dates, or with no options adds a day. The price follows the days unless it is given,
// and the deadline for cancelling follows the start.
func (p *pnr) modifyStay(o Options, fee int64) ([]Step, error) {
	s := p.stay()
	oldStart, oldEnd := s.start.WallClock(), s.end.WallClock()
	if oldStart.IsZero() || oldEnd.Before(oldStart) {
		return nil, refusal.Conflict.Hint("The PNR %s cannot be modified: its %sPnr needs a start and a later end.",
			p.PNR, p.kind())
	}
	start, end, err := o.dates(oldStart, oldEnd)
	if o.StartDate == "" && o.EndDate == "" && o.Amount == "" {
		end = end.Add(day)
	}
	if err = cmp.Or(err, checkNights(p.kind(), start, end)); err != nil {
		return nil, err
	}
	fare, err := o.fareOr(p.ledger.Currency, p.remainingValue().times(nights(start, end), nights(oldStart, oldEnd)))
	if err != nil {
		return nil, err
	}
	later := start.Sub(oldStart.Truncate(day))
	if deadline := p.stayTerms().FreeUntil; !deadline.IsZero() && later != 0 {
		deadline = deadline.AddDate(0, 0, int(later/day))
		s.policy.Deadline.Shift(later)
		s.policy.DeadlineUTC = apivalue.Instant(deadline)
	}
	s.start.Shift(later)
	s.end.Shift(end.Sub(oldEnd.Truncate(day)))
	p.datesChanged = true
	return p.purchaseChange(p.repricing(fare, fee), Updated, "UPDATED")
}
