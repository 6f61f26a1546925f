package air

import (
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type seatMapRequest struct {
	Itinerary struct {
		Result *resultRequest `json:"airItineraryId"`
		PNR    *struct {
			ID string `json:"pnrId"`
		} `json:"pnr"`
	} `json:"itinerary"`
	Travelers []searchTraveler `json:"travelerInfos"`
	Indexes   []struct {
		Leg     int   `json:"legIndex"`
		Flights []int `json:"flightIndex"`
	} `json:"indexes"`
}

// shownSeats is what a seatMapResponseId carries: the itinerary or the PNR that the seats are of.
type shownSeats struct {
	Of string `json:"o"`
}

type seatMapReply struct {
	ID        string          `json:"seatMapResponseId"`
	Travelers []travelerSeats `json:"travelerSeatMaps"`
	Maps      []flightSeats   `json:"seatMaps"`
}

type travelerSeats struct {
	ID   apivalue.Ref `json:"travelerId,omitzero"`
	Info travelerInfo `json:"travelerInfo,omitzero"`
	Maps []string     `json:"flightSeatMapIds"`
}

type flightSeats struct {
	ID     string         `json:"seatMapId"` // the flight's
	Cabins []cabinSection `json:"cabinSections"`
}

type cabinSection struct {
	Cabin       string          `json:"cabin"`
	BookingCode string          `json:"bookingCode"`
	Columns     []columnSection `json:"columnSections"`
	Rows        []rowSection    `json:"rowSections"`
}

type columnSection struct {
	Columns []column `json:"columns"`
}

type column struct {
	Letter   string `json:"columnNumber"`
	Position string `json:"position"`
}

type rowSection struct {
	Numbers struct {
		Min int `json:"min"`
		Max int `json:"max"`
	} `json:"rowNumbers"`
	Free  []freeSeats   `json:"availableSeats"`
	Types []string      `json:"rowTypes"`
	Seats []seatSection `json:"seatSections"`
}

type freeSeats struct {
	Letters []string `json:"columnNumber"`
}

type seatSection struct {
	Letters []string `json:"columnNumbers"`
	Type    string   `json:"type"`
	Price   struct {
		Total booking.Money `json:"totalAmount"`
		Base  booking.Money `json:"base"`
		Tax   booking.Money `json:"tax"`
	} `json:"price"`
}

// A seating is the flights whose seats a request asks for.
type seating struct {
	searchQuery
	of      string // the id of the itinerary or of the PNR
	session shopping.Session
	flights placedFlights
	taken   []booking.Seat // by the booking's own passengers
}

func (in seatMapRequest) seating(r *api.Request) (seating, error) {
	const path = "itinerary.airItineraryId."
	result, pnr := in.Itinerary.Result, in.Itinerary.PNR
	if (result == nil) == (pnr == nil) {
		return seating{}, refusal.InvalidField("itinerary",
			"must have either airItineraryId, with searchId and itineraryId in the "+
				"reply of POST /v2/air/search-flights, or pnr, with the pnrId of a booking.")
	}
	if result != nil {
		o, session, err := result.read(r, path+"searchId", path+"itineraryId")
		if err != nil {
			return seating{}, err
		}
		return seating{searchQuery: o.searchQuery, of: o.id(), session: session, flights: o.flights()}, nil
	}
	booked, err := findBooking(r, "itinerary.pnr.pnrId", pnr.ID)
	if err == nil {
		err = booked.checkNotCancelled("has no seats to choose")
	}
	if err != nil {
		return seating{}, err
	}
	owner, err := workflow.Traveller(r, "The booking's traveller", booked.trip.User)
	if err != nil {
		return seating{}, err
	}
	s := seating{of: pnr.ID, session: workflow.BeginSession(r, owner), flights: booked.flights()}
	s.Currency = booked.Currency
	for _, passenger := range booked.Passengers {
		s.Travelers = append(s.Travelers, asTraveler(passenger))
		s.taken = append(s.taken, passenger.Seats...)
	}
	return s, nil
}

func showSeats(r *api.Request, in seatMapRequest) (any, error) {
	s, err := in.seating(r)
	if err != nil {
		return nil, err
	}
	flights, err := in.wantedOf(s.flights)
	if err != nil {
		return nil, err
	}
	reply := seatMapReply{Travelers: []travelerSeats{}}
	reply.ID = workflow.IssueID(r, shopping.AirSeatMap, s.session, shownSeats{s.of})
	var ids []string
	for _, flight := range flights {
		reply.Maps = append(reply.Maps, s.describe(flight))
		ids = append(ids, flight.id())
	}
	for i, t := range in.Travelers {
		if user := t.Info.UserID.ID; user != "" && s.indexOfUser(user) < 0 {
			return nil, refusal.InvalidField(itemPath("travelerInfos", i)+".travelerInfo.userId.id",
				"is %s, who is no traveller of this itinerary. Send those that it was searched or booked for.", user)
		}
		reply.Travelers = append(reply.Travelers, travelerSeats{t.Info.UserID, t.Info, ids})
	}
	return reply, nil
}

// wantedOf returns the flights that the request's indexes name, or all if it has none.
func (in seatMapRequest) wantedOf(all placedFlights) (placedFlights, error) {
	wanted := map[string]bool{}
	for i, index := range in.Indexes {
		if _, err := all.at(itemPath("indexes", i), index.Leg, slices.Max(append(index.Flights, 0))); err != nil {
			return nil, err
		}
		for _, flight := range all {
			if flight.leg == index.Leg && (len(index.Flights) == 0 || slices.Contains(index.Flights, flight.index)) {
				wanted[flight.id()] = true
			}
		}
	}
	return slices.DeleteFunc(all, func(f placedFlight) bool { return len(wanted) > 0 && !wanted[f.id()] }), nil
}

func (s seating) describe(flight placedFlight) flightSeats {
	seats := flight.SeatMap(flight.brand)
	cabin := cabinSection{Cabin: flight.brand.Cabin.Name, BookingCode: flight.brand.BookingCode}
	var letters []string
	for _, group := range seats.Columns {
		var section columnSection
		for letter := range strings.SplitSeq(group, "") {
			section.Columns = append(section.Columns, column{letter, seats.Position(letter)})
			letters = append(letters, letter)
		}
		cabin.Columns = append(cabin.Columns, section)
	}
	for _, row := range seats.Rows {
		free := slices.DeleteFunc(row.Free, func(letter string) bool {
			return holdsSeat(s.taken, flight, strconv.Itoa(row.Number)+letter)
		})
		priced, price := seatSection{Letters: letters, Type: "SEAT"}, s.Currency.Money(s.price(row.Cents))
		priced.Price.Total = price
		priced.Price.Base = price
		priced.Price.Tax = s.Currency.Money(0)
		section := rowSection{Free: []freeSeats{{free}}, Types: []string{"ROW"}, Seats: []seatSection{priced}}
		section.Numbers.Min, section.Numbers.Max = row.Number, row.Number
		if row.Legroom {
			section.Types = append(section.Types, "EXTRA_LEG_ROOM")
		}
		if row.Exit {
			section.Types = append(section.Types, "EXIT")
		}
		cabin.Rows = append(cabin.Rows, section)
	}
	return flightSeats{flight.id(), []cabinSection{cabin}}
}

// holdsSeat reports whether one of some seats is on a flight, and has a number. Any will do if that is empty.
func holdsSeat(seats []booking.Seat, flight placedFlight, number string) bool {
	return slices.ContainsFunc(seats, func(seat booking.Seat) bool {
		return flight.has(seat) && (number == "" || seat.Number == number)
	})
}

// chooseSeat returns the seat whose number a field holds, if it is free and none of the taken ones.
func chooseSeat(
	field, number string, flight placedFlight, currency booking.Currency, taken []booking.Seat,
) (booking.Seat, error) {
	const cure = "Send a row's number and one of its availableSeats in the reply of POST /v2/air/seat-map"
	seats := flight.SeatMap(flight.brand)
	row, exists, free := seats.Find(number)
	switch {
	case !exists:
		return booking.Seat{}, refusal.InvalidField(field,
			"is %.20q, which is no seat in the cabin %s of %s. %s, like %d%s.",
			number, flight.brand.Cabin.Name, flight.id(), cure, seats.Rows[0].Number, seats.Rows[0].Free[0])
	case !free || holdsSeat(taken, flight, number):
		return booking.Seat{}, refusal.SoldOut.AboutField(field, "is %s, which somebody else has on %s. %s.",
			number, flight.id(), cure)
	}
	price := inventory.FromDollars(row.Cents, string(currency))
	return booking.Seat{Leg: flight.leg, Flight: flight.index, Number: number, Price: price}, nil
}

// checkSeatMap refuses a seatMapResponseId that is not of an itinerary or a PNR, or that is missing though needed.
func checkSeatMap(r *api.Request, field, id, of string, needed bool) error {
	if id == "" && !needed {
		return nil
	}
	shown, err := workflow.ReadID[shownSeats](r, shopping.AirSeatMap, field, id)
	if err == nil && shown.Payload.Of != of {
		return otherItinerary(field, shopping.AirSeatMap)
	}
	return err
}

func otherItinerary(field string, kind shopping.Kind) error {
	return refusal.IDInvalid.AboutField(field,
		"is of another itinerary than the rest of this request. Send %s, for the same one.", kind.Source())
}
