package check

import (
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// air follows Spotnana's guide from a search to a booking, reads that, and cancels it.
func (p *player) air() error {
	s, err := p.shopper()
	if err != nil {
		return err
	}
	found := s.post("/v2/air/search-flights", s.airSearch())
	itineraries := found.Docs("itineraryDetails.itineraries")
	s.stopIf(len(itineraries) == 0, "The search found no flight, so there was nothing to book.")
	result := schema.Doc{"searchId": found["searchId"], "itineraryId": firstInPolicy(itineraries)["itineraryId"]}
	shown := s.post("/v2/air/selected-itinerary", result).Doc("itinerary.fareInfo.totalFare")
	trip := s.newTrip()
	priced := s.revalidate(result, trip)
	total := priced.Doc("fareBreakDown.totalFare")
	s.stopIf(total.Get("base.amount") != shown.Get("base.amount"), "The price has changed, to %v %s before tax, "+
		"so the traveller must be asked again.", total.Get("base.amount"), total.Text("base.currencyCode"))
	p.hold()
	booked := s.post("/v2/air/create-pnr", schema.Doc{"bookingId": priced["bookingId"]})
	pnr := "/trips/" + trip + "/pnrs/" + booked.Text("pnrId")
	s.get("/v3" + pnr)
	options := s.get("/v2" + pnr + "/cancellation-details").Docs("cancellationDetails.air.cancellationOptions")
	option, _ := sliceutil.First(options)
	s.post("/v2/air/cancel-pnr", schema.Doc{"pnrId": booked["pnrId"], "optionId": option["optionId"]})
	s.stopIf(booked.Text("pnrStatus") == "CONFIRMATION_PENDING", "The airline did not confirm the booking: "+
		"its pnrStatus was CONFIRMATION_PENDING.")
	return s.err
}

func (s *shopper) airTraveler() schema.Doc {
	return schema.Doc{"travelerType": "ADULT", "travelerInfo": schema.Doc{"userId": schema.Doc{"id": s.user.ID}}}
}

func (s *shopper) airSearch() schema.Doc {
	return schema.Doc{
		"travelers": []schema.Doc{s.airTraveler()},
		"legs": []schema.Doc{{
			"origin":      schema.Doc{"airport": "BER"},
			"destination": schema.Doc{"airport": "LIS"},
			"date":        schema.Doc{"iso8601": s.day(0)},
		}},
		"sortOptions":     []schema.Doc{{"sortBy": "PRICE", "sortOrder": "ASCENDING"}},
		"legSearchParams": schema.Doc{"pageNumber": 1, "pageSize": 20},
	}
}

// revalidate takes a search's result through checkout, and returns the reply with its final price.
func (s *shopper) revalidate(result schema.Doc, trip string) schema.Doc {
	checkout := s.post("/v2/air/flight-checkout", result)
	seats := s.post("/v2/air/seat-map", schema.Doc{
		"itinerary":     schema.Doc{"airItineraryId": result},
		"travelerInfos": []schema.Doc{s.airTraveler()},
	})
	details := s.airTraveler()
	details["gender"], details["dob"] = "UNSPECIFIED", schema.Doc{"iso8601": "1990-01-01"}
	travelers := []schema.Doc{{"travelerDetails": details, "seats": []any{}, "baggages": []any{}}}
	source := schema.Doc{"paymentSourceId": s.card}
	charges := []schema.Doc{{"paymentMethod": schema.Doc{"selectedPaymentSource": source}}}
	ids := schema.Doc{
		"checkoutResponseId": checkout["checkoutResponseId"],
		"seatMapResponseId":  seats["seatMapResponseId"],
	}
	ids["initiateBookingId"] = s.post("/v2/air/initiate-booking", schema.Doc{
		"initiateBookingWorkflowIds": ids, "travelers": travelers, "bookingCharges": charges,
	})["initiateBookingResponseId"]
	return s.post("/v2/air/revalidate-itinerary", schema.Doc{
		"workflowIds": ids, "tripId": schema.Doc{"id": trip}, "travelers": travelers, "bookingCharges": charges,
	})
}
