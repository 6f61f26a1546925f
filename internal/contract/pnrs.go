package contract

import (
	"maps"
	"regexp"

	"spotnana-sandbox/internal/schema"
)

// This file has what Spotnana asks of a PNR's outline, times, money and statuses.
// The rest of PnrData takes its own files, by --openapi.

const (
	pnrDay    = `\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])`
	pnrMinute = pnrDay + `T([01]\d|2[0-4]):[0-5]\d(:[0-5]\d)?`
)

// pnrParts are the shapes that recur within a PNR.
type pnrParts struct {
	day, local, instant *schema.Shape
	money, fare, rate   *schema.Shape
	shown, supplied     *schema.Shape // the status that a traveller sees, and the supplier's
}

func newPNRParts() pnrParts {
	iso := func(what, expression string) *schema.Shape {
		return schema.Object(fields{"iso8601!": schema.Pattern(what, "^"+expression+"$").EssentialAs(text())})
	}
	money := schema.Object(fields{
		"amount!":           schema.Number().Essential(),
		"currencyCode!":     text().Essential(),
		"convertedAmount":   schema.Number(),
		"convertedCurrency": text(),
		"otherCoinage":      schema.List(schema.Object(nil)),
	})
	return pnrParts{
		day:   iso("a date like 2027-03-15", pnrDay),
		local: iso("a local time like 2027-03-15T09:30, with no milliseconds and no zone", pnrMinute),
		instant: iso("a time with its zone and no milliseconds, like 2027-03-15T09:30:00Z",
			pnrMinute+`(Z|[+-](0\d|1[0-4]):[0-5]\d)`),
		money: money,
		fare:  schema.Object(fields{"base!": money, "tax!": money, "taxBreakdown": schema.Object(nil)}),
		rate:  partly(fields{"base!": money, "tax!": money}),
		shown: oneOf(`ACTIVE_STATUS AIRLINE_CONTROL_STATUS APPROVAL_DENIED_STATUS APPROVAL_REQUESTED_STATUS
			CANCELLATION_IN_PROGRESS_STATUS CANCELLED_STATUS COMPLETED_STATUS CONFIRMED_STATUS
			FLIGHT_UNCONFIRMED_STATUS HOLD_STATUS INOPERATIVE_STATUS PAYMENT_DECLINED_STATUS PENDING_STATUS
			PROCESSING_STATUS REFUNDED_STATUS SCHEDULE_CHANGE_STATUS UNCONFIRMED_STATUS UNKNOWN_STATUS VOIDED_STATUS`),
		supplied: oneOf(`AIRLINE_CONTROL AIRLINE_UPGRADE BOOKING_DENIED_CONTACT_SUPPORT BOOKING_ON_HOLD
			CANCELLATION_IN_PROGRESS CANCELLED CANCELLED_BY_VENDOR CONFIRMED CONTACT_SUPPORT GROUP_BOOKING_ON_REQUEST
			INITIATED INOPERATIVE MIS_CONNECTION MODIFIED NO_SHOW PAYMENT_DECLINED PENDING REINSTATED REQUESTED
			REQUEST_PENDING SCHEDULE_CHANGE SCHEDULE_CHANGE_NOT_CONFIRMED SCHEDULE_CHANGE_PENDING_STATUS
			SCHEDULE_CHANGE_WAITLISTED_BOOKING SEGMENT_REQUEST STATUS_CHANGED_CONTACT_SUPPORT TICKETED UNCONFIRMED
			UNKNOWN VOIDED WAITLISTED WAITLISTED_NOT_CONFIRMED WAITLIST_CONFIRMED`),
	}
}

func suspendReason() *schema.Shape {
	return oneOf("AIR_PRICE_OPTIMIZATION EXCHANGE GDS_EXCHANGE")
}

// PNR is the body that creates or replaces a PNR.
func PNR() *schema.Shape {
	return schema.Lazy(func() *schema.Shape { return newPNRParts().pnr() }).Essential()
}

func (p pnrParts) pnr() *schema.Shape {
	anyStatus := schema.Pattern("a status like CONFIRMED_STATUS", `^[A-Z_]+_STATUS$`)
	object, via := schema.Object(nil), oneOf("API OBT OFFLINE PASSIVE SHELL")
	all := fields{
		"version":                     schema.Integer().EssentialAs(schema.Count(0)),
		"createdVia":                  via,
		"initialVersionCreatedVia":    via,
		"createdAt":                   p.instant,
		"updatedAt":                   p.instant,
		"bookingStatus":               p.shown.EssentialAs(anyStatus),
		"state":                       oneOf("ITINERARY PNR"),
		"travelerPnrVisibilityStatus": oneOf("HIDDEN VISIBLE"),
		"cancellationRequestStatus":   oneOf("CANCELLATION_BY_AGENT_REQUESTED CANCELLATION_IN_PROGRESS"),
		"suspendReason":               suspendReason(),
		"totalFare":                   p.money.Essential(),
		"totalFareAmount":             p.fare,
		"sourceInfo": partly(fields{
			"bookingSource!":  text().Essential(),
			"sourcePnrId":     text().Essential(),
			"bookingDateTime": p.instant,
		}).Essential(),
		"externalInfo": schema.Object(fields{
			"externalPnrId":       text(),
			"externalPnrVersion":  schema.Integer(),
			"externalUrlMetadata": text(),
		}),
		"pnrTravelers": schema.List(partly(fields{"userId!": partly(fields{"id!": schema.UUID()})})).Essential(),
		"travelers":    schema.List(object).Essential(),
		"airPnr":       p.air().Essential(),
	}
	maps.Copy(all, p.others())
	maps.Copy(all, alike(text(), "dkNumber pnrId tripId"))
	maps.Copy(all, alike(schema.Bool(), "contactSupport invoiceDelayedBooking isFinalized"))
	maps.Copy(all, alike(object, `additionalMetadata basicTripInfo bookingEmailInfo costOfGoodsSold costToCustomer
		freshnessInfo llfPnrInfo owningPccInfo pnrCreationDetails policyInfo preBookAnswers savingsFare shellPnrInfo
		splitPayment tripUsageMetadata`))
	maps.Copy(all, alike(schema.List(object), `additionalFareAmounts approvalInfo bookingHistory customFields
		customFieldsV3Responses documents invoiceData invoiceInfos paymentInfo serviceFees transactions`))
	return schema.Object(all).WithRule(realTimes())
}

func (p pnrParts) air() *schema.Shape {
	airport := text().Matching(regexp.MustCompile(`^[A-Z]{3}$`), "SFO")
	carrier := partly(fields{"num!": text().Essential(), "airlineCode!": text().Essential()}).Essential()
	flight := partly(fields{
		"origin!":            airport.EssentialAs(text()),
		"destination!":       airport.EssentialAs(text()),
		"departureDateTime!": p.local.Essential(),
		"arrivalDateTime!":   p.local.Essential(),
		"marketing!":         carrier,
		"operating!":         carrier,
		"cabin":              oneOf("BUSINESS ECONOMY FIRST PREMIUM_ECONOMY UNKNOWN_CABIN"),
		"flightStatus":       p.supplied,
		"hiddenStops": schema.List(partly(fields{
			"airport!":           airport,
			"arrivalDateTime!":   p.local,
			"departureDateTime!": p.local,
		})),
	})
	ticket := partly(fields{
		"ticketNumber!":  text(),
		"status":         oneOf("EXCHANGED ISSUED REFUNDED UNKNOWN VOIDED"),
		"issuedDateTime": p.local,
		"updateDateTime": p.local,
		"amount":         p.fare,
		"publishedFare":  p.fare,
		"merchantFee":    p.money,
		"airlineFee":     p.money,
		"refundInfo":     partly(fields{"refundAmount!": p.fare, "refundDate": p.day, "penalty": p.fare}),
	})
	leg := partly(fields{"flights!": schema.List(flight).Essential(), "legStatus": p.shown})
	traveler := partly(fields{
		"travelerIdx!": schema.Count(0).Essential(),
		"booking!":     schema.Object(nil).Essential(),
		"userId":       partly(fields{"id": schema.ID()}),
		"tickets":      schema.List(ticket),
	})
	return partly(fields{"legs!": schema.List(leg).Essential(), "travelerInfos!": schema.List(traveler).Essential()})
}

// others has the kinds of booking that are not by air.
func (p pnrParts) others() fields {
	object, when, number := schema.Object(nil), p.local.Essential(), text().Essential()
	payment := partly(fields{"paymentType!": oneOf("OTHER PAY_AT_HOTEL PREPAID UNKNOWN")})
	ride := partly(fields{"pickupDateTime!": p.local, "dropOffDateTime": p.local})
	return fields{
		"hotelPnr": partly(fields{
			"checkInDateTime!":          when,
			"checkOutDateTime!":         when,
			"hotelInfo!":                object.Essential(),
			"numberOfRooms!":            schema.Count(0).Essential(),
			"vendorConfirmationNumber!": number,
			"pnrStatus":                 p.supplied,
			"payment!":                  payment.Essential(),
			"room!": partly(fields{
				"rateInfo": partly(fields{"nightlyRate": p.money, "totalRate": p.rate}),
			}).Essential(),
		}).Essential(),
		"carPnr": partly(fields{
			"carInfo!":                  object.Essential(),
			"pickupDateTime!":           when,
			"dropOffDateTime!":          when,
			"vendorConfirmationNumber!": number,
			"pnrStatus":                 p.supplied,
			"rate!":                     p.rate.Essential(),
		}).Essential(),
		"miscPnr": partly(fields{
			"description!":              text().Essential(),
			"startDateTime!":            when,
			"endDateTime!":              when,
			"vendorConfirmationNumber!": number,
			"pnrStatus":                 p.supplied,
			"rate!":                     p.rate.Essential(),
		}).Essential(),
		"railPnr": partly(fields{
			"type!":                     oneOf("ONE_WAY OPEN_RETURN RETURN"),
			"legInfos!":                 schema.List(object),
			"outwardJourney!":           object,
			"ticketDetails!":            schema.List(object),
			"rate!":                     p.rate,
			"vendorConfirmationNumber!": text(),
		}).Essential(),
		"limoPnr": partly(fields{
			"legs!":                     schema.List(ride),
			"limoDetails!":              object,
			"pnrStatus":                 p.supplied,
			"rate!":                     p.rate,
			"vendorConfirmationNumber!": text(),
		}).Essential(),
	}
}

// PNRCancellation is the body that cancels a PNR, or parts of it.
func PNRCancellation() *schema.Shape {
	return schema.Lazy(func() *schema.Shape {
		p := newPNRParts()
		part := schema.Object(fields{
			"cancelObjectType":     oneOf("JOURNEY PNR TICKET"),
			"cancelObjectId":       text(),
			"vendorCancellationId": text(),
		})
		refund := schema.Object(fields{
			"refundType": oneOf("CREDIT REFUND"),
			"amount":     p.fare,
			"fop":        schema.Object(nil),
			"expiryDate": p.day,
		})
		detail := schema.Object(fields{"cancelObjectDetail": part, "refundInfo": schema.List(refund)})
		return schema.Object(fields{
			"cancellationType":    oneOf("FULL_CREDIT FULL_REFUND NO_REFUND PARTIAL_REFUND").Essential(),
			"cancellationDetails": schema.List(detail).Essential(),
			"bookingEmailInfo":    schema.Object(fields{"disableEmail": schema.Bool()}).Essential(),
		}).WithRule(realTimes())
	}).Essential()
}

// PNRRemarks is the body that adds remarks to a PNR.
func PNRRemarks() *schema.Shape { return schema.Object(fields{"remarks!": supplierRemarks()}) }

func supplierRemarks() *schema.Shape {
	remark := schema.Object(fields{
		"type": oneOf(`ALPHA_CODED CLIENT_ADDRESS CORPORATE DELIVERY_ADDRESS GENERAL GROUP_NAME HIDDEN HISTORICAL
			INVOICE ITINERARY OSI`),
		"text":        text(),
		"legIndex":    schema.Integer(),
		"flightIndex": schema.Integer(),
	})
	return objects(fields{"sabre": remark})
}

// PNRSuspension is the body that suspends a PNR.
func PNRSuspension() *schema.Shape { return schema.Object(fields{"reason!": suspendReason()}) }

// PNRFinalization is the body that finalizes a PNR.
func PNRFinalization() *schema.Shape {
	object := schema.Object(nil)
	response := partly(fields{
		"fieldId!":         schema.UUID(),
		"armId!":           schema.UUID(),
		"selectedOptions!": schema.List(partly(fields{"name!": text()})),
	})
	return schema.Object(fields{
		"preBookAnswers":             object,
		"finalizeIntent":             object,
		"customFieldV3UserResponses": schema.List(response),
		"finalizeMetadata": schema.Object(fields{
			"isMandatoryTicketing":   schema.Bool(),
			"mandatorySkipTicketing": schema.Bool(),
			"suspendReason":          suspendReason(),
			"taskId":                 text(),
		}),
	})
}
