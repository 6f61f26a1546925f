package booking

import (
	"cmp"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// nights counts the nights between two local times. A car that is back on the same day costs one.
func nights(start, end time.Time) int64 {
	days := func(t time.Time) int64 { return apivalue.Date(t).WallClock().Unix() / int64(day/time.Second) }
	return max(1, days(end)-days(start))
}

// BookStay makes a hotel PNR.
func BookStay(env Env, order StayOrder) ([]Step, error) {
	return RebookStay(env, order, Rebooking{})
}

// A Rebooking ties a cancelled stay to the one that replaces it.
type Rebooking struct {
	Other string // the id of the other PNR
	Type  string // Spotnana's rebookType
}

// RebookStay makes a hotel PNR in the place of another, which CancelForRebooking cancels.
func RebookStay(env Env, order StayOrder, replaced Rebooking) ([]Step, error) {
	p := newPNR(env, order.Order)
	p.Hotel = &hotelData{supplierData: supplierData{
		Confirmation: p.derivedDigits(8, "confirmation"), Status: "PENDING",
	}}
	if replaced.Other != "" {
		p.Hotel.Rebooking.Cancelled, p.Hotel.Rebooking.Type = []string{replaced.Other}, replaced.Type
	}
	p.ledger.PaidOnSite = order.Terms.PayAtHotel
	p.Hotel.Payment.Type = "PREPAID"
	if order.Terms.PayAtHotel {
		p.Hotel.Payment.Type = "PAY_AT_HOTEL"
	}
	if len(order.Guests) == 0 {
		order.Guests = []Traveler{{}}
	}
	p.setStay(order)
	return p.placeOrder(order.Order, purchase{Fares: []Fare{order.Fare}})
}

// CancelForRebooking cancels a hotel PNR by its terms, and names the one that replaces it.
func CancelForRebooking(stored Record, env Env, replacement Rebooking) ([]Step, error) {
	p, err := loadHotelPNR("cancel", stored, env, Order{})
	if err != nil {
		return nil, err
	}
	p.Hotel.Rebooking.Rebooked, p.Hotel.Rebooking.Type = replacement.Other, replacement.Type
	p.cancelStay(p.stayPenalty(), false)
	return p.finish(0, nil)
}

func loadHotelPNR(action string, stored Record, env Env, order Order) (*pnr, error) {
	p, err := actionNamed(action).loadPNRForOrder(stored, env, order)
	if err == nil && p.kind() != Hotel {
		err = refusal.Conflict.Hint("The PNR %s is no hotel booking: its kind is %s.", p.PNR, p.kind())
	}
	return p, err
}

// ModifyStay gives a hotel PNR the order's dates, room and price, and posts the difference.
func ModifyStay(stored Record, env Env, order StayOrder) ([]Step, error) {
	p, err := loadHotelPNR("modify", stored, env, order.Order)
	if err != nil {
		return nil, err
	}
	if order.Terms.PayAtHotel != p.ledger.PaidOnSite {
		return nil, refusal.Conflict.Hint("The PNR %s cannot change between a prepaid rate and one that is paid at "+
			"the hotel. Cancel it, and book that rate anew.", p.PNR)
	}
	p.setStay(order)
	p.mergeOrderFields(order.Order)
	bought := purchase{Fares: []Fare{order.Fare}, ChangeFee: order.ChangePenalty, ServiceFee: order.ServiceFee}
	return p.purchaseChange(bought, Updated, "UPDATED")
}

// setStay writes all of an order but its price. With no guests, those that the PNR has stay.
func (p *pnr) setStay(order StayOrder) {
	h, hotel := p.Hotel, order.Hotel
	h.CheckIn = apivalue.LocalTime(order.CheckIn)
	h.CheckOut = apivalue.LocalTime(order.CheckOut)
	p.datesChanged = true
	h.Info.ID, h.Info.Name, h.Info.Stars = hotel.ID, hotel.Name, hotel.Stars
	h.Info.ChainCode, h.Info.ChainName = hotel.ChainCode, hotel.ChainName
	h.Info.Address = hotel.address(order.CheckIn.Location())
	h.Info.Coordinates.Latitude, h.Info.Coordinates.Longitude = hotel.Latitude, hotel.Longitude
	h.Room.Name, h.Room.Beds = order.Room.Name, max(1, order.Room.Beds)
	h.Room.BedType = cmp.Or(order.Room.BedType, "KING")
	h.Room.RateInfo.Code, h.Room.RateInfo.Modifiable = order.Room.RateCode, new(order.Terms.Changeable)
	h.Room.Policy = p.cancellationPolicy(order.Terms)
	h.Rooms, h.Occupancy = max(1, len(order.Occupancy)), []occupancyData{{Adults: 1}}
	for i, room := range order.Occupancy {
		room.Children = max(room.Children, len(room.ChildAges))
		h.Occupancy = append(h.Occupancy[:i], occupancyData(room))
	}
	if len(order.Guests) > 0 {
		p.setGuests(order)
	}
}

func (p *pnr) setGuests(order StayOrder) {
	// The old guests go as JSON, so that no new guest inherits a field that pnrData lacks.
	p.editJSON(func(doc schema.Doc) { delete(doc, "pnrTravelers") })
	p.Hotel.Guests = nil
	for i, guest := range order.Guests {
		p.Hotel.Guests = append(p.Hotel.Guests, guestData{Index: i, UserID: p.addTraveler(guest)})
	}
	p.mergeProfiles(order.Profiles)
}

func (h Property) address(zone *time.Location) address {
	return address{
		Lines: []string{h.Street}, City: h.City, PostalCode: h.PostalCode, Country: h.Country, Zone: zone.String(),
	}
}

func (p *pnr) cancellationPolicy(terms Terms) cancellationPolicy {
	if !terms.Refundable {
		return cancellationPolicy{Policy: "NON_REFUNDABLE"}
	}
	policy := cancellationPolicy{Policy: "FREE_CANCELLATION_UNTIL"}
	if terms.Penalty > 0 {
		policy.Penalty = p.ledger.Currency.Money(terms.Penalty)
	}
	if !terms.FreeUntil.IsZero() {
		policy.Deadline = apivalue.LocalTime(terms.FreeUntil)
		policy.DeadlineUTC = apivalue.Instant(terms.FreeUntil)
	} else if terms.Penalty > 0 {
		policy.Policy = "PARTIALLY_REFUNDABLE"
	}
	return policy
}

// stayTerms reads a stay's terms from the PNR. A stay that states none can be cancelled at no cost, and one that is
// partly refundable, but does not say how far, keeps a night.
func (p *pnr) stayTerms() Terms {
	s, zone := p.stay(), ZoneNamed(p.stay().place.Zone)
	terms := Terms{
		Refundable: s.policy.Policy != "NON_REFUNDABLE",
		Penalty:    max(0, p.ledger.Currency.read(s.policy.Penalty)),
		Changeable: p.Hotel == nil || p.Hotel.Room.RateInfo.Modifiable == nil || *p.Hotel.Room.RateInfo.Modifiable,
		FreeUntil:  s.policy.Deadline.In(zone),
		PayAtHotel: p.ledger.PaidOnSite,
	}
	if deadline := s.policy.DeadlineUTC.Time(); !deadline.IsZero() {
		terms.FreeUntil = deadline.In(zone)
	}
	switch {
	case s.policy.Policy == "PARTIALLY_REFUNDABLE" && s.policy.Penalty.Amount == "":
		terms.Penalty = scaled(p.remainingValue().Total(), 1, nights(s.start.WallClock(), s.end.WallClock()))
	case s.policy.Policy == "FREE_CANCELLATION_UNTIL" && terms.FreeUntil.IsZero():
		terms.Penalty = 0
	}
	return terms
}

// PenaltyAt returns how much of a stay's price is kept if it is cancelled at a time.
func (t Terms) PenaltyAt(now time.Time, price int64) int64 {
	switch {
	case !t.Refundable:
		return price
	case now.Before(t.FreeUntil):
		return 0
	case t.Penalty == 0 && !t.FreeUntil.IsZero():
		return price
	}
	return min(price, t.Penalty)
}

func (p *pnr) stayPenalty() int64 { return p.stayTerms().PenaltyAt(p.Now, p.remainingValue().Total()) }

// cancelRest cancels all that is on no ticket: the flights, or a stay, of which all but a penalty comes back.
func (p *pnr) cancelRest(penalty int64, supplierStatus string) {
	cancelLegs(p.activeLegs(), supplierStatus)
	if p.kind() != "rail" { // which has no pnrStatus
		p.stay().Status = supplierStatus
	}
	if _, charged := p.ledger.balances[bookingAccount]; charged && p.kind() != Air {
		p.post(p.bookingEntry("CANCELLED", cancelling(p.worth(bookingAccount), penalty)))
	}
}

// cancelStay cancels a booking that has no open ticket: a stay, or flights that were never ticketed.
func (p *pnr) cancelStay(penalty int64, byVendor bool) {
	operation, status := CancelledByUser, "CANCELLED"
	if byVendor {
		operation, status = CancelledByVendor, "CANCELLED_BY_VENDOR"
	}
	p.cancelRest(penalty, status)
	p.markCancelled(cancelled)
	p.emit(operation, "CANCELLED")
}
