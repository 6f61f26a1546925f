package hotel

import (
	"cmp"
	"reflect"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// stayInPath reads the PNR that the path names, which must be a stay that is not cancelled.
func stayInPath(r *api.Request) (booking.View, error) {
	r.Trip, _ = r.Tx.Trips().Get(r.PNR.Trip)
	r.User, _ = r.Tx.Users().Get(r.Trip.User)
	r.SetUser(r.User)
	r.JoinFlow(flowOf(r.PNR))
	view := travel.ViewOf(r.Tx, r.PNR)
	switch {
	case view.Kind != booking.Hotel:
		return view, refusal.IDInvalid.Hint("The PNR %s is of the kind %s, and no hotel stay. "+
			"Send pnrId in the reply of POST /v2/hotel/create-pnr.", r.PNR.ID, view.Kind).On("pnrId")
	case booking.IsCancelled(view.Status):
		return view, refusal.Conflict.Hint("The PNR %s is already %s. If it was modified or rebooked, "+
			"use the new pnrId that was in that reply.", r.PNR.ID, view.Status).On("pnrId")
	}
	return view, nil
}

// changeableInPath is stayInPath for a change.
func changeableInPath(r *api.Request) (booking.View, error) {
	view, err := stayInPath(r)
	if err == nil && !view.Terms.Changeable {
		err = refusal.Conflict.Hint("The PNR %s is at a rate that cannot be changed. Cancel it and book anew. "+
			"isModifiable in the reply of POST /v2/hotel/details says which rates can.", r.PNR.ID).On("pnrId")
	}
	return view, err
}

// hotelOf returns the hotel of a booked stay, also of one that no search has found.
func hotelOf(r *api.Request, stay booking.Stay) inventory.Hotel {
	p := stay.Hotel
	if hotel, found := r.Scenario.World.AllAirports().HotelByID(p.ID); found {
		return hotel
	}
	hotel := inventory.PlainHotel()
	hotel.ID, hotel.Name, hotel.Street, hotel.PostalCode = p.ID, p.Name, p.Street, p.PostalCode
	hotel.Latitude, hotel.Longitude = p.Latitude, p.Longitude
	hotel.Brand.Stars, hotel.Brand.Chain = p.Stars, inventory.Chain{Code: p.ChainCode, Name: p.ChainName}
	hotel.Near = inventory.Airport{City: p.City, Country: p.Country, Zone: stay.CheckIn.Location().String()}
	return hotel
}

type modifyDetailsRequest struct {
	Dates occupancyDates `json:"occupancyDates"`
}

func modifyDetails(r *api.Request, in modifyDetailsRequest) (any, error) {
	view, err := changeableInPath(r)
	if err != nil {
		return nil, err
	}
	o := offer{hotel: hotelOf(r, view.Stay), choice: choice{PNR: r.PNR.ID}}
	if o.Stay, err = in.Dates.stay(r, "occupancyDates", o.hotel.Near, view.Currency); err != nil {
		return nil, err
	}
	reply := detailsOf(r, workflow.BeginSession(r, r.User), o, nil)
	for i := range reply.Rooms {
		reply.Rooms[i].Penalty = view.Currency.Money(view.Terms.PenaltyAt(r.Now(), view.Fare.Total()))
	}
	booked := bookedOffer(o.hotel, view)
	option := booked.rateOption(view.Terms, policyCheckFor(r)(booked), r.Now())
	reply.Booked = []room{{Name: booked.rate.Room.Name, Code: booked.rate.Room.Code, Rates: []rateOption{option}}}
	return reply, nil
}

// bookedOffer returns a booked stay as an offer, at the price that it has by now.
func bookedOffer(hotel inventory.Hotel, view booking.View) offer {
	arrival := dateOf(apivalue.LocalTime(view.Stay.CheckIn))
	departure := dateOf(apivalue.LocalTime(view.Stay.CheckOut))
	stay := inventory.Stay{Arrival: arrival, Currency: string(view.Currency)}
	stay.Nights = max(1, min(int(departure.Sub(arrival)/(24*time.Hour)), 366))
	for _, room := range view.Stay.Occupancy {
		stay.Rooms = append(stay.Rooms, inventory.Guests{Adults: room.Adults, Children: room.Children})
	}
	if stay.Rooms == nil {
		stay.Rooms = []inventory.Guests{{Adults: 1}}
	}
	o := offer{hotel: hotel, choice: choice{Stay: stay, Rate: view.Stay.Room.RateCode}}
	if !o.findRate() {
		room := view.Stay.Room
		o.rate.Room = inventory.RoomType{
			Name:    room.Name,
			Class:   "UNKNOWN",
			BedType: cmp.Or(room.BedType, "UNKNOWN_BED_TYPE"),
			Beds:    room.Beds,
			Sleeps:  inventory.Guests{Adults: 2},
		}
		o.rate.Plan = inventory.RatePlan{Name: "As booked", Type: "PUBLISHED", Prepaid: !view.Terms.PayAtHotel}
	}
	o.rate = o.rate.PricedAt(view.Fare, stay.Nights)
	return o
}

func modifyBook(r *api.Request, in bookingRequest) (any, error) {
	key, o, err := readKey(r, shopping.HotelBooking, "bookingKey", in.Key)
	if err != nil {
		return nil, err
	}
	view, err := changeableInPath(r)
	if err != nil {
		return nil, err
	}
	if o.PNR != r.PNR.ID {
		return nil, refusal.IDInvalid.Hint("bookingKey is not for a change of the PNR %s. Check the price of a rate "+
			"from POST /v2/hotel/pnrs/%[1]s/modify-details, and send %s.",
			r.PNR.ID, shopping.HotelBooking.Source()).On("bookingKey")
	}
	if in.Trip.ID.ID != r.Trip.ID {
		return nil, refusal.InvalidField("tripData.tripId.id", "is %q, but the PNR is in the trip %s, and stays there.",
			in.Trip.ID.ID, r.Trip.ID)
	}
	order, err := in.order(r, o, cmp.Or(view.PaymentSourceID, shopping.CompanyCard(r.Tx, r.User.Org).ID))
	if err != nil {
		return nil, err
	}
	// Spotnana does not say when a change keeps its PNR. Its guide calls the pnrId new, so here most changes make one.
	var changed travel.PNRResult
	booked := bookedOffer(o.hotel, view)
	if booked.Rate == o.Rate && reflect.DeepEqual(booked.Stay, o.Stay) && order.Outcome == booking.Confirmed {
		order.ChangePenalty = view.Terms.PenaltyAt(r.Now(), view.Fare.Total())
		changed, err = r.Travel.ModifyStay(r.PNR, order)
	} else {
		changed, err = r.Travel.RebookStay(r.PNR, order, "MODIFY")
	}
	if err != nil {
		return nil, err
	}
	reply := finish(r, key, order, changed.PNR)
	if reply.Status == "SUCCESS" { // this route has other words than create-pnr
		reply.Status = "CONFIRMED"
	} else {
		reply.Status = "PENDING"
	}
	return reply, nil
}
