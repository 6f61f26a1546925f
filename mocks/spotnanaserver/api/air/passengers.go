package air

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A bookingTraveler is one of a request's travelers, with what they have chosen.
type bookingTraveler struct {
	Details schema.Doc `json:"travelerDetails"`
	Seats   []struct {
		Flight  string   `json:"flightId"`
		Numbers []string `json:"seatNumbers"`
	} `json:"seats"`
	Bags []struct {
		Leg string   `json:"legId"`
		IDs []string `json:"baggageIds"`
	} `json:"baggages"`
	Ancillaries []struct {
		ID string `json:"ancillaryId"`
	} `json:"ancillaries"`
	Requests []serviceRequest `json:"specialServiceRequests"`
}

func (t bookingTraveler) userID() string {
	return cmp.Or(t.Details.Text("travelerInfo.userId.id"), t.Details.Text("travelerId.id"))
}

func choosesSeats(travelers []bookingTraveler) bool {
	for _, t := range travelers {
		for _, seat := range t.Seats {
			if len(seat.Numbers) > 0 {
				return true
			}
		}
	}
	return false
}

// passengers returns who flies the offer, in the order of its search. With no travellers given, they are as the
// search named them, and have chosen nothing.
func (o offer) passengers(r *api.Request, given []bookingTraveler) ([]booking.Passenger, error) {
	places, err := o.requestIndexes(given)
	if err != nil {
		return nil, err
	}
	passengers := make([]booking.Passenger, len(o.Travelers))
	var taken []booking.Seat
	for i := range passengers {
		var in bookingTraveler
		if len(given) > 0 {
			in = given[places[i]]
		}
		field := itemPath("travelers", places[i])
		if passengers[i], err = o.passenger(r, i, in, field+".travelerDetails"); err != nil {
			return nil, err
		}
		if err := o.addServices(&passengers[i].Services, i, in, field, taken); err != nil {
			return nil, err
		}
		taken = append(taken, passengers[i].Seats...)
	}
	return passengers, nil
}

// requestIndexes returns where each traveller of the search is in a request's list. Users are found by their ids, and
// the rest by their order.
func (o offer) requestIndexes(given []bookingTraveler) ([]int, error) {
	if len(given) > 0 && len(given) != len(o.Travelers) {
		return nil, refusal.InvalidField("travelers",
			"has %d travellers, but the search was for %d. List them all, or search again.",
			len(given), len(o.Travelers))
	}
	places := slices.Repeat([]int{-1}, len(o.Travelers))
	for place, in := range given {
		if id := in.userID(); id != "" {
			i := o.indexOfUser(id)
			if i < 0 || places[i] >= 0 {
				return nil, refusal.InvalidField(itemPath("travelers", place)+".travelerDetails.travelerInfo.userId.id",
					"is %s, who is listed twice, or is no traveller of the search. Send those that it was for.", id)
			}
			places[i] = place
		}
	}
	for place := range places {
		if !slices.Contains(places, place) {
			places[slices.Index(places, -1)] = place
		}
	}
	return places, nil
}

// passenger returns the traveller at an index of the search, with the details that a field gives.
func (o offer) passenger(r *api.Request, i int, in bookingTraveler, field string) (booking.Passenger, error) {
	t, details := o.Travelers[i], in.Details
	if given := details.Text("travelerType"); given != "" && given != t.Type {
		return booking.Passenger{}, refusal.InvalidField(field+".travelerType",
			"is %s, but the fare was found for the type %s. Send that, or search again.", given, t.Type)
	}
	passenger := booking.Passenger{Type: t.Type}
	user, isUser := r.Tx.Users().Get(t.User)
	switch {
	case o.booked != nil:
		passenger = o.booked.Passengers[o.booked.open[i].Passenger]
		passenger.Services = o.keptServices(passenger.Services)
	case isUser:
		passenger.Traveler = travel.TravelerOf(r.Tx, user)
	case t.User != "":
		return passenger, refusal.InvalidField(field,
			"is for the user %s, who has been deleted since the search. Search again.", t.User)
	case !details.Has("name"):
		return passenger, refusal.InvalidField(field+".name",
			"is missing. A guest has no profile, so their ticket needs it.")
	}
	passenger.Given = cmp.Or(details.Text("name.given"), passenger.Given)
	passenger.Family = cmp.Or(details.Text("name.family1"), passenger.Family)
	passenger.Email = cmp.Or(details.Text("email"), passenger.Email)
	passenger.Fare, passenger.Profile = o.fareOfTraveler(i), profileOf(details)
	r.WarnIfBornLater(field+".dob", details.Text("dob.iso8601"))
	if t.Age != nil {
		passenger.Age = *t.Age
	}
	if o.needsBirthDate() {
		for _, name := range []string{"dob", "gender"} {
			if !details.Has(name) && !schema.Parse(user.Doc).Has("personalInfo."+name) {
				return passenger, refusal.InvalidField(field+"."+name,
					"is missing, here and in the profile, and this airline requires it. "+
						"Send all of mandatoryCheckoutParams in the reply of POST /v2/air/flight-checkout.")
			}
		}
	}
	return passenger, nil
}

// profileOf returns a traveller's details as a PNR keeps them.
func profileOf(details schema.Doc) schema.Doc {
	profile := schema.Doc{}
	for _, name := range []string{"title", "name", "gender", "dob", "email", "identityDocs", "emergencyContact"} {
		if details.Has(name) {
			profile.Set("personalInfo."+name, details[name])
		}
	}
	for name, list := range map[string]string{"phoneNumber": "phoneNumbers", "address": "addresses"} {
		if details.Has(name) {
			profile.Set("personalInfo."+list, []any{details[name]})
		}
	}
	if details.Has("loyaltyInfos") {
		profile["loyalties"] = details["loyaltyInfos"]
	}
	return profile
}

// keptServices returns those of a booked passenger's services that are on the legs which an exchange keeps.
func (o offer) keptServices(booked booking.Services) booking.Services {
	return booking.Services{
		Seats:    onKeptLegs(o.Legs, booked.Seats, func(s *booking.Seat) *int { return &s.Leg }),
		Bags:     onKeptLegs(o.Legs, booked.Bags, func(b *booking.Bag) *int { return &b.Leg }),
		Extras:   onKeptLegs(o.Legs, booked.Extras, func(e *booking.Extra) *int { return &e.Leg }),
		Requests: onKeptLegs(o.Legs, booked.Requests, func(r *booking.ServiceRequest) *int { return &r.Leg }),
	}
}

// onKeptLegs returns the services whose legs are kept, with the indexes that those legs now have.
func onKeptLegs[T any](legs []legRequest, services []T, legOf func(*T) *int) (kept []T) {
	for _, service := range services {
		leg := legOf(&service)
		if i := slices.IndexFunc(legs, func(l legRequest) bool { return l.Kept != nil && *l.Kept == *leg }); i >= 0 {
			*leg = i
			kept = append(kept, service)
		}
	}
	return kept
}

// addServices adds what the traveller at an index has chosen. Others have the taken seats.
func (o offer) addServices(
	s *booking.Services, traveler int, in bookingTraveler, field string, taken []booking.Seat,
) error {
	err := cmp.Or(o.addSeats(s, in, field, taken), o.addBags(s, in, field), o.addAncillaries(s, traveler, in, field))
	if err != nil {
		return err
	}
	if o.Travelers[traveler].Type == lapInfant && len(s.Seats)+len(s.Bags) > 0 {
		return refusal.InvalidField(field,
			"is an INFANT_ON_LAP, who has no seat or bags of their own. Send empty lists.")
	}
	requests, err := readServiceRequests(field+".specialServiceRequests", in.Requests, o.flights())
	for _, request := range requests {
		s.Requests = sliceutil.AppendNew(s.Requests, request)
	}
	return err
}

func (o offer) addSeats(s *booking.Services, in bookingTraveler, field string, taken []booking.Seat) error {
	for i, chosen := range in.Seats {
		field := itemPath(field+".seats", i)
		flight, err := o.flights().byID(field+".flightId", chosen.Flight)
		if err != nil {
			return err
		}
		if o.Legs[flight.leg].Kept != nil && len(chosen.Numbers) > 0 { // it takes the place of their old one
			s.Seats = slices.DeleteFunc(s.Seats, flight.has)
		}
		for j, number := range chosen.Numbers {
			if holdsSeat(s.Seats, flight, "") {
				return refusal.InvalidField(itemPath(field+".seatNumbers", j),
					"is a second seat on %s. A traveller has one.", flight.id())
			}
			seat, err := chooseSeat(itemPath(field+".seatNumbers", j), number, flight, o.Currency, taken)
			if err != nil {
				return err
			}
			s.Seats = append(s.Seats, seat)
		}
	}
	return nil
}

const fromCheckout = "in the reply of POST /v2/air/flight-checkout"

func (o offer) addBags(s *booking.Services, in bookingTraveler, field string) error {
	offers, flights := inventory.BagOffers(), o.newFlights()
	for i, chosen := range in.Bags {
		field := itemPath(field+".baggages", i)
		first, isOnSale := sliceutil.Find(flights, func(f placedFlight) bool { return legID(f.leg) == chosen.Leg })
		for j, id := range chosen.IDs {
			bags, isOffered := sliceutil.Find(offers, func(bags inventory.BagOffer) bool { return bagID(bags) == id })
			switch {
			case !isOnSale:
				return refusal.InvalidField(field+".legId",
					"is %.60q, which is no leg with bags on sale. Send legApplicability.legId %s.",
					chosen.Leg, fromCheckout)
			case !isOffered:
				return refusal.InvalidField(itemPath(field+".baggageIds", j),
					"is %.60q, which is not on sale. Send a baggageOptionId %s.",
					id, fromCheckout)
			case slices.ContainsFunc(s.Bags, func(bag booking.Bag) bool { return bag.Leg == first.leg }):
				return refusal.InvalidField(itemPath(field+".baggageIds", j),
					"is a second choice for %s. Of singleSelectOptions, take one.",
					chosen.Leg)
			}
			s.Bags = append(s.Bags, booking.Bag{
				Leg: first.leg, Count: bags.Count, WeightKg: bags.WeightKg, Price: o.price(bags.Cents),
			})
		}
	}
	return nil
}

func (o offer) addAncillaries(s *booking.Services, traveler int, in bookingTraveler, field string) error {
	onSale := map[string]booking.Extra{}
	for _, sold := range inventory.Ancillaries() {
		for _, f := range o.newFlights() {
			extra := booking.Extra{Type: sold.Type, Leg: f.leg, Flight: f.index, Price: o.price(sold.Cents)}
			onSale[ancillaryID(sold, traveler, f.leg, f.index)] = extra
		}
	}
	for i, chosen := range in.Ancillaries {
		extra, offered := onSale[chosen.ID]
		if !offered {
			return refusal.InvalidField(itemPath(field+".ancillaries", i)+".ancillaryId",
				"is %.60q, which is listed twice, or is not on sale to this traveller. "+
					"Send one of their ancillaryOptions %s.", chosen.ID, fromCheckout)
		}
		delete(onSale, chosen.ID)
		s.Extras = append(s.Extras, extra)
	}
	return nil
}
