package check

import (
	"cmp"

	"spotnana-sandbox/internal/schema"
)

// hotel follows Spotnana's guide from a search to a booking, reads that, and cancels it.
func (p *player) hotel() error {
	s, err := p.shopper()
	if err != nil {
		return err
	}
	found := s.post("/v2/hotel/search", s.hotelSearch()).Docs("hotels")
	s.stopIf(len(found) == 0, "The search found no hotel, so there was nothing to book.")
	var rates []schema.Doc
	details := s.post("/v2/hotel/details", schema.Doc{"hotelDetailsKey": firstInPolicy(found)["hotelDetailsKey"]})
	for _, room := range details.Docs("rooms") {
		rates = append(rates, room.Docs("rateOptions")...)
	}
	checked := s.post("/v2/hotel/price-check", schema.Doc{"priceValidateKey": firstInPolicy(rates)["priceValidateKey"]})
	s.stopIf(checked.Bool("priceChange"), "The price has changed, to %v %s before tax.",
		checked.Get("price.base.amount"), checked.Text("price.base.currencyCode"))
	p.hold()
	trip := s.newTrip()
	booked := s.post("/v2/hotel/create-pnr", s.hotelBooking(checked.Text("bookingKey"), trip))
	s.get("/v3/trips/" + trip + "/pnrs/" + booked.Text("pnrId"))
	s.post("/v2/hotel/pnrs/"+booked.Text("pnrId")+"/cancel-pnr", schema.Doc{})
	s.stopIf(booked.Text("pnrStatus") == "CONFIRMATION_PENDING", "The hotel did not confirm the booking: "+
		"its pnrStatus was CONFIRMATION_PENDING.")
	return s.err
}

func (s *shopper) hotelSearch() schema.Doc {
	return schema.Doc{
		"userId": schema.Doc{"userIdType": "USER_ID", "userId": schema.Doc{"id": s.user.ID}},
		"searchParams": schema.Doc{
			"searchBy": schema.Doc{"searchType": "AIRPORT", "airport": "LIS"},
			"occupancyDates": schema.Doc{
				"occupancy":    []schema.Doc{{"numAdults": 1}},
				"checkInDate":  schema.Doc{"iso8601": s.day(0) + "T15:00"},
				"checkOutDate": schema.Doc{"iso8601": s.day(2) + "T11:00"},
			},
		},
		"filters":          schema.Doc{"refundableOnly": true},
		"sortOptions":      []schema.Doc{{"sortBy": "PRICE", "sortOrder": "ASCENDING"}},
		"paginationParams": schema.Doc{"requestType": "PAGE_SIZE", "pageSize": 20},
	}
}

func (s *shopper) hotelBooking(key, trip string) schema.Doc {
	name := schema.Parse(s.user.Doc).Doc("personalInfo.name")
	given, family := cmp.Or(name.Text("given"), "A"), cmp.Or(name.Text("family1"), "Guest")
	payment := schema.Doc{
		"paymentItems":           []schema.Doc{{"itemType": "TRAVEL_TICKET"}},
		"selectedPaymentSources": []schema.Doc{{"paymentSourceId": s.card}},
	}
	return schema.Doc{
		"bookingKey":     key,
		"tripData":       schema.Doc{"tripId": schema.Doc{"id": trip}},
		"bookingContact": schema.Doc{"emailAddress": s.user.Email},
		"travelers": []schema.Doc{{
			"travelerId":  schema.Doc{"id": s.user.ID},
			"name":        schema.Doc{"given": given, "family1": family},
			"email":       s.user.Email,
			"phoneNumber": schema.Doc{"rawInput": "+1 202 555 0100"},
		}},
		"bookingPaymentDetails": schema.Doc{
			"bookingTravelerPaymentDetails": []schema.Doc{{"selectedFormOfPayments": []schema.Doc{payment}}},
		},
	}
}
