package api

import "spotnana-sandbox/internal/schema"

// These shapes are what the handlers need, and refuse with or without --strict. pnrcontract.go has the rest.

// pnrShape checks the outline of a PNR. The rest is kept as given.
func pnrShape() *schema.Shape {
	text, object := schema.Text(), schema.Object(nil)
	when := schema.Object(schema.Fields{"iso8601!": text})
	carrier := schema.Object(schema.Fields{"num!": text, "airlineCode!": text})
	flight := schema.Object(schema.Fields{
		"departureDateTime!": when,
		"arrivalDateTime!":   when,
		"origin!":            text,
		"destination!":       text,
		"marketing!":         carrier,
		"operating!":         carrier,
	})
	return schema.Object(schema.Fields{
		"version":       schema.Count(0),
		"bookingStatus": schema.Pattern("a status like CONFIRMED_STATUS", `^[A-Z_]+_STATUS$`),
		"travelers":     schema.List(object),
		"pnrTravelers":  schema.List(object),
		"sourceInfo":    schema.Object(schema.Fields{"bookingSource!": text, "sourcePnrId": text}),
		"totalFare":     schema.Object(schema.Fields{"amount!": schema.Number(), "currencyCode!": text}),
		"airPnr": schema.Object(schema.Fields{
			"legs!": schema.List(schema.Object(schema.Fields{"flights!": schema.List(flight)})),
			"travelerInfos!": schema.List(
				schema.Object(schema.Fields{"travelerIdx!": schema.Count(0), "booking!": object}),
			),
		}),
		"hotelPnr": schema.Object(schema.Fields{
			"checkInDateTime!":          when,
			"checkOutDateTime!":         when,
			"hotelInfo!":                object,
			"numberOfRooms!":            schema.Count(0),
			"payment!":                  object,
			"room!":                     object,
			"vendorConfirmationNumber!": text,
		}),
		"carPnr": schema.Object(schema.Fields{
			"carInfo!":                  object,
			"pickupDateTime!":           when,
			"dropOffDateTime!":          when,
			"rate!":                     object,
			"vendorConfirmationNumber!": text,
		}),
		"miscPnr": schema.Object(schema.Fields{
			"description!":              text,
			"startDateTime!":            when,
			"endDateTime!":              when,
			"rate!":                     object,
			"vendorConfirmationNumber!": text,
		}),
		"railPnr": object, "limoPnr": object,
	})
}

func cancelShape() *schema.Shape {
	return schema.Object(schema.Fields{
		"cancellationType":    schema.OneOf("NO_REFUND", "FULL_REFUND", "PARTIAL_REFUND", "FULL_CREDIT"),
		"cancellationDetails": schema.List(schema.Object(nil)),
		"bookingEmailInfo":    schema.Object(nil),
	})
}
