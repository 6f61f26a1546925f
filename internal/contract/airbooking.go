package contract

import "spotnana-sandbox/internal/schema"

// AirSeatMap is the body that asks for the seats of a search's result, or of a booking.
func AirSeatMap() *schema.Shape {
	return schema.Object(fields{
		"itinerary!": schema.Object(fields{
			"airItineraryId": AirItineraryID(),
			"pnr":            schema.Object(fields{"pnrId!": text()}),
		}),
		"travelerInfos!": objects(fields{
			"travelerType": passengerType(),
			"travelerAge":  passengerAge(),
			"travelerInfo": airTravelerInfo(),
			"loyaltyInfos": objects(fields{"flightId": text(), "loyaltyInfos": schema.List(loyaltyInfo())}),
		}),
		"indexes": objects(fields{"legIndex!": airIndex(), "flightIndex": schema.List(airIndex())}),
	})
}

func serviceRequests() *schema.Shape {
	return objects(fields{
		"code!":       text(),
		"info":        text(),
		"indexes":     schema.Object(fields{"legIndex!": airIndex(), "flightIndex!": airIndex()}),
		"flightIndex": airIndex(),
	})
}

func airTravelers() *schema.Shape {
	return objects(fields{
		"travelerDetails!": schema.Object(fields{
			"travelerInfo":         airTravelerInfo(),
			"travelerId":           id().Deprecated(Sunset),
			"travelerType":         passengerType(),
			"title":                title(),
			"name":                 personName(),
			"gender":               gender(),
			"dob":                  Date(),
			"phoneNumber":          phone(),
			"email":                email(),
			"identityDocs":         schema.List(identityDocument()),
			"address":              address(),
			"loyaltyInfos":         schema.List(loyaltyInfo()),
			"emergencyContact":     emergencyContact(),
			"emergencyContactInfo": emergencyContactInfo().Deprecated(Sunset),
		}),
		"seats!":                 objects(fields{"flightId!": text(), "seatNumbers!": texts()}),
		"baggages!":              objects(fields{"legId!": text(), "baggageIds!": texts()}),
		"ancillaries":            objects(fields{"ancillaryId!": text()}),
		"specialServiceRequests": serviceRequests(),
		"shareContactInfo":       schema.Bool(),
	})
}

func fareAmount() *schema.Shape {
	taxes := objects(fields{"amount!": money(), "taxCode": text(), "percentage": schema.Number()})
	return schema.Object(fields{"base!": money(), "tax!": money(), "taxBreakdown": taxes})
}

func feeWaivers() *schema.Shape {
	return schema.Object(fields{"waiveOffInfoPerModules": objects(fields{
		"moduleId":          oneOf("BOOKING AGENT"),
		"waiveOffFeeReason": schema.Object(fields{"reasonCode": text(), "reason": text()}),
	})})
}

func seatRemark() *schema.Shape {
	return schema.Tagged("remarkType", map[string]*schema.Shape{"SEAT_SELECTION_REMARK": schema.Object(fields{
		"remark!": schema.Object(fields{"text!": text()}),
		"remarkIdentifier!": schema.Object(fields{
			"legIndex!":       schema.Integer(),
			"flightIndex!":    schema.Integer(),
			"seatIdentifier!": text(),
			"travelerInfo":    userInOrg(),
		}),
	})})
}

func bookingCharges() *schema.Shape {
	return objects(fields{
		"amount":        fareAmount(),
		"paymentMethod": schema.Object(fields{"selectedPaymentSource": selectedPaymentSource()}),
	})
}

// AirInitiateBooking is the body that starts the booking of a checked-out itinerary.
func AirInitiateBooking() *schema.Shape {
	return schema.Object(fields{
		"initiateBookingWorkflowIds": schema.Object(fields{"checkoutResponseId": text(), "seatMapResponseId": text()}),
		"travelers":                  airTravelers(),
		"bookingCharges":             bookingCharges(),
		"bookingContact":             bookingContact(),
		"useExistingBooking":         schema.Bool(),
	})
}

// AirRevalidate is the body that asks for an itinerary's final price.
func AirRevalidate() *schema.Shape {
	return schema.Object(fields{
		"workflowIds": schema.Object(fields{
			"checkoutResponseId":     text(),
			"seatMapResponseId":      text(),
			"initiateBookingId":      text(),
			"paymentSetupResponseId": text(),
		}),
		"tripId":         textID(),
		"travelers":      airTravelers(),
		"bookingCharges": bookingCharges(),
		"promotionCode":  schema.Object(fields{"code!": text()}),
	})
}

// AirCreatePNR is the body that books a revalidated itinerary.
func AirCreatePNR() *schema.Shape {
	return schema.Object(fields{
		"bookingId":                   text(),
		"initiateBookingId":           text(),
		"customFieldV3Responses":      customFieldResponses(),
		"preBookAnswers":              preBookAnswers().Deprecated(Sunset),
		"preSearchAnswers":            preSearchAnswers(),
		"postPaymentVerificationInfo": paymentVerification(),
		"isPreAuthApprovalRequired":   schema.Bool(),
		"manualRemarks":               supplierRemarks(),
	})
}

// AirModifyBook is the body that carries out an exchange.
func AirModifyBook() *schema.Shape {
	return schema.Object(fields{
		"bookingId!":                  text(),
		"tripData!":                   tripData(),
		"customFieldV3Responses":      customFieldResponses(),
		"skipTicketing":               schema.Bool(),
		"postPaymentVerificationInfo": paymentVerification(),
		"waiveOffInfo":                feeWaivers(),
		"callbackUrlVerificationInfo": schema.Object(fields{"sourceCallbackUrl": text()}),
	})
}

// AirCancelPNR is the body that cancels flights by one of their cancellation options.
func AirCancelPNR() *schema.Shape {
	override := schema.Object(fields{"waiverCode": text(), "tourCode": text(), "newCancellationPenalty": money()})
	return schema.Object(fields{
		"pnrId!":                      text(),
		"optionId!":                   text(),
		"cancellationOverride":        override,
		"customFieldV3Responses":      customFieldResponses(),
		"postPaymentVerificationInfo": paymentVerification(),
		"bookingPaymentDetails":       paymentDetails(),
		"manualRemarks":               supplierRemarks(),
	})
}

// AirUpdatePNR is the body that changes the seats and other services of booked travellers.
func AirUpdatePNR() *schema.Shape {
	return schema.Object(fields{
		"pnrId!": text(),
		"travelerInfo!": objects(fields{
			"traveler!": schema.Object(fields{
				"travelerId":        text(),
				"travelerInfo":      travelerProfile(),
				"adhocTravelerInfo": airTravelerInfo(),
			}),
			"updateTypes!": someOf(`SEAT SEAT_PREFERENCE OTHER_ANCILLARY SPECIAL_SERVICE_REQUEST LOYALTY_INFO PASSPORT
				NATIONAL_DOC REDRESS_NUMBER KNOWN_TRAVELER_NUMBER CHECK_IN UNDO_CHECK_IN`),
			"seats":          objects(fields{"flightIndex!": airIndex(), "seatNumber!": text()}),
			"seatPreference": oneOf("AISLE WINDOW"),
			"otherAncillaries": objects(fields{
				"ancillaryType!": oneOf("EARLY_BIRD WIFI CARBON_OFFSET"),
				"legIndex!":      airIndex(),
				"flightIndex!":   airIndex(),
			}),
			"specialServiceRequests": serviceRequests(),
		}),
		"seatMapResponseId":            text(),
		"pnrUpdateTypes":               someOf("OTHER_SERVICE_INFO"),
		"otherServiceInformationItems": objects(fields{"info!": text(), "flightIndex": airIndex()}),
		"bookingPaymentDetails":        paymentDetails(),
		"pnrRemarks":                   objects(fields{"remark!": seatRemark()}),
		"preSearchAnswers":             preSearchAnswers(),
		"postPaymentVerificationInfo":  paymentVerification(),
		"waiveOffInfo":                 feeWaivers(),
	})
}
