package booking

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// BookFlights makes an air PNR.
func BookFlights(env Env, order FlightOrder) ([]Step, error) {
	return bookFlights(order, &order.Terms, env)
}

// bookFlights takes nil for terms that the tickets are not to state.
func bookFlights(order FlightOrder, terms *Terms, env Env) ([]Step, error) {
	if len(order.Legs) == 0 || len(order.Passengers) == 0 {
		return nil, refusal.Invalid("legs", "A flight needs a leg and a traveller.")
	}
	p := newPNR(env, order.Order)
	p.Air = &airData{}
	p.Air.VoidPolicy.Voidable = new(true)
	p.Air.VoidPolicy.Period = apivalue.Duration(voidWindow)
	bought, profiles := purchase{Terms: terms}, []schema.Doc{}
	for i, passenger := range order.Passengers {
		data := passengerData{Index: i, UserID: p.addTraveler(passenger.Traveler)}
		data.Type, data.Age.Years = cmp.Or(passenger.Type, "ADULT"), passenger.Age
		p.addServices(&data, passenger.Services)
		p.Air.Passengers = append(p.Air.Passengers, data)
		bought.Fares = append(bought.Fares, passenger.Price())
		profiles = append(profiles, passenger.Profile)
	}
	for _, leg := range order.Legs {
		p.addLeg(p.newLeg(leg, order.Terms))
	}
	p.mergeProfiles(profiles)
	return p.placeOrder(order.Order, bought)
}

// addTraveler adds an item to pnrTravelers. A guest gets an id that no user has.
func (p *pnr) addTraveler(t Traveler) apivalue.Ref {
	switch {
	case t == Traveler{}:
		t = p.Traveler
	case t.ID == "":
		t.ID = p.derivedUUID("guest " + strconv.Itoa(len(p.Travelers)))
	}
	p.Travelers = append(p.Travelers, t.item())
	return apivalue.Ref{ID: t.ID}
}

// mergeProfiles lays each profile over the item of pnrTravelers at its index.
func (p *pnr) mergeProfiles(profiles []schema.Doc) {
	if sliceutil.All(profiles, func(profile schema.Doc) bool { return len(profile) == 0 }) {
		return
	}
	p.editJSON(func(doc schema.Doc) {
		travelers := doc.Docs("pnrTravelers")
		for i := range min(len(travelers), len(profiles)) {
			overlay(travelers[i], schema.Parse(profiles[i].JSON()))
		}
	})
}

func (p *pnr) addLeg(leg legData) {
	leg.Index = len(p.Air.Legs)
	p.Air.Legs = append(p.Air.Legs, leg)
}

func (p *pnr) newLeg(leg Leg, terms Terms) legData {
	name := "leg " + strconv.Itoa(len(p.Air.Legs))
	data := legData{ID: p.derivedUUID(name), Status: confirmed, Brand: leg.Brand}
	for i, f := range leg.Flights {
		number := flightNumber{Airline: f.Airline.Code, Number: f.Number}
		flight := flightData{
			ID:           p.derivedUUID(name + " flight " + strconv.Itoa(i)),
			Index:        i,
			Origin:       f.From.Code,
			Destination:  f.To.Code,
			Departure:    apivalue.LocalTime(f.Departure),
			Arrival:      apivalue.LocalTime(f.Arrival),
			Duration:     apivalue.Duration(f.Arrival.Sub(f.Departure)),
			Marketing:    number,
			Operating:    number,
			AirlineName:  f.Airline.Name,
			Cabin:        f.Cabin,
			BookingCode:  f.BookingCode,
			Status:       "CONFIRMED",
			Confirmation: p.SourceInfo.Locator,
		}
		flight.Equipment.Name = f.Aircraft
		data.Flights = append(data.Flights, flight)
		data.Airline = cmp.Or(data.Airline, f.Airline.Code)
		p.Metadata.Airports = sliceutil.AppendNew(p.Metadata.Airports, f.From)
		p.Metadata.Airports = sliceutil.AppendNew(p.Metadata.Airports, f.To)
		p.Metadata.Airlines = sliceutil.AppendNew(p.Metadata.Airlines, f.Airline)
	}
	offer := fareOffer{
		Cancellation: p.fareRule("Refundable", "Non-refundable", terms.Refundable, terms.Penalty),
		Exchange:     p.fareRule("Changes allowed", "No changes", terms.Changeable, terms.ChangeFee),
	}
	offer.Baggage.Checked = []bagAllowance{{fmt.Sprintf("Checked bags: %d", leg.CheckedBags), leg.CheckedBags}}
	offer.Baggage.CarryOn = []bagAllowance{{fmt.Sprintf("Carry-on bags: %d", leg.CarryOnBags), leg.CarryOnBags}}
	for _, passenger := range p.Air.Passengers {
		offer.UserID.ID = cmp.Or(passenger.UserID.ID, p.Traveler.ID)
		data.Offers = append(data.Offers, offer)
	}
	return data
}

func (p *pnr) fareRule(yes, no string, allowed bool, fee int64) fareRule {
	switch c := p.ledger.Currency; {
	case !allowed:
		return fareRule{Description: no, Assessment: "RESTRICTION"}
	case fee > 0:
		return fareRule{Description: yes + " for " + c.Text(fee), Assessment: "FEE", Fee: c.Money(fee)}
	}
	return fareRule{Description: yes, Assessment: "BENEFIT"}
}

// addServices gives a passenger services, and returns what they cost, less the seats that they replace.
func (p *pnr) addServices(to *passengerData, services Services) (cost int64) {
	c, booked := p.ledger.Currency, &to.Booking
	cost = services.Cost()
	for _, seat := range services.Seats {
		data := seatData{seat.Leg, seat.Flight, seat.Number, c.Money(seat.Price), "CONFIRMED"}
		sameFlight := func(s seatData) bool { return s.Leg == seat.Leg && s.Flight == seat.Flight }
		i := slices.IndexFunc(booked.Seats, sameFlight)
		if i < 0 {
			booked.Seats = append(booked.Seats, data)
			continue
		}
		paid := max(0, c.read(booked.Seats[i].Amount))
		cost, data.Amount = cost-min(paid, seat.Price), c.Money(max(paid, seat.Price))
		booked.Seats[i] = data
	}
	for _, bag := range services.Bags {
		booked.Bags = append(booked.Bags, bagData{bag.Leg, bag.Count, bag.WeightKg, c.Money(bag.Price), "CONFIRMED"})
	}
	for _, extra := range services.Extras {
		fare, on := c.FareAmount(Fare{Base: extra.Price}), []flightPlace{{extra.Leg, extra.Flight}}
		booked.Extras = append(booked.Extras, extraData{extra.Type, fare, "CONFIRMED", on})
	}
	if services.Requests != nil {
		to.Requests = nil
	}
	for _, r := range services.Requests {
		to.Requests = append(to.Requests, requestData{flightPlace{r.Leg, r.Flight}, r.Code, r.Text, "REQUESTED"})
	}
	return cost
}

// ExchangeFlights gives a PNR the order's legs, and for each open ticket a new one with the services of the order's
// passenger in its place. The old tickets' worth comes back, and their change fees are charged.
func ExchangeFlights(stored Record, env Env, order FlightOrder) ([]Step, error) {
	p, err := actionNamed("exchange").loadPNRForOrder(stored, env, order.Order)
	if err != nil {
		return nil, err
	}
	tickets, old := p.openTickets(), p.Air.Legs
	if len(order.Passengers) != len(tickets) || len(order.Legs) == 0 {
		return nil, refusal.Conflict.Hint("The PNR %s has %d open tickets, but the exchange is for %d travellers "+
			"and %d legs. Search for it again.", p.PNR, len(tickets), len(order.Passengers), len(order.Legs))
	}
	p.Air.Legs = nil
	for _, leg := range order.Legs {
		if leg.ID == "" {
			p.addLeg(p.newLeg(leg, order.Terms))
		} else if i := slices.Index(legIDs(old), leg.ID); i >= 0 && old[i].isActive() {
			p.addLeg(old[i])
		} else {
			return nil, refusal.Conflict.Hint("The PNR %s no longer has the leg %s. Search again.", p.PNR, leg.ID)
		}
	}
	bought := purchase{Terms: &order.Terms, Exchange: true, ServiceFee: order.ServiceFee}
	for i, passenger := range order.Passengers {
		holder := &p.Air.Passengers[tickets[i].passenger]
		holder.Booking, holder.Requests = passengerData{}.Booking, nil
		p.addServices(holder, passenger.Services)
		bought.Fares = append(bought.Fares, passenger.Price())
	}
	p.mergeOrderFields(order.Order)
	return p.purchaseChange(bought, FlightChanged, "UPDATED")
}

// legIDs names each leg by its legId, or else by its index.
func legIDs(legs []legData) (ids []string) {
	for i, leg := range legs {
		ids = append(ids, cmp.Or(leg.ID, strconv.Itoa(i)))
	}
	return ids
}

// AmendFlights adds services to a PNR. They are charged on each passenger's open ticket, or with the one to come.
func AmendFlights(stored Record, env Env, amendment Amendment) ([]Step, error) {
	amend := action{name: "update", check: requires(isAir, isNotCancelled, isNotHeld, hasFlight, travelerIsActive)}
	p, err := amend.loadPNRForOrder(stored, env, Order{Payment: amendment.Payment})
	if err != nil {
		return nil, err
	}
	tickets, profiles := p.openTickets(), []schema.Doc{}
	for i, services := range amendment.Services {
		held := slices.IndexFunc(tickets, func(t ticket) bool { return t.passenger == i })
		if i >= len(p.Air.Passengers) || held < 0 && p.ledger.charged() && services.Cost() > 0 {
			return nil, refusal.Conflict.Hint("The PNR %s has no traveller %d with an open ticket.", p.PNR, i)
		}
		cost := Fare{Base: p.addServices(&p.Air.Passengers[i], services)}
		profiles = append(profiles, services.Profile)
		if cost.Base == 0 {
			continue
		}
		if held >= 0 {
			p.post(p.ticketEntry(tickets[held], "EMD_TICKET", movement{Price: cost}))
			continue
		}
		bought := cmp.Or(p.ledger.Pending, &purchase{Unticketed: true})
		bought.Fares, p.ledger.Pending = bought.pricesFor(len(p.Air.Passengers)), bought
		bought.Fares[i] = bought.Fares[i].Plus(cost)
	}
	p.mergeProfiles(profiles)
	p.mergeFields(amendment.Extra)
	p.emit(OtherUpdate, "UPDATED")
	return p.finish(0, nil)
}

func cancelLegs(legs []*legData, flightStatus string) {
	for _, leg := range legs {
		leg.setStatus(cancelled, flightStatus)
	}
}

func (l *legData) setStatus(legStatus, flightStatus string) {
	l.Status = legStatus
	for i := range l.Flights {
		l.Flights[i].Status = flightStatus
	}
}
