package api

import (
	"maps"
	"regexp"
	"strings"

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

func namedIn(names string) *schema.Shape { return schema.OneOf(strings.Fields(names)...) }

func outline(fields schema.Fields) *schema.Shape { return schema.Object(fields).Open() }

func newPNRParts() pnrParts {
	iso := func(what, expression string) *schema.Shape {
		return schema.Object(schema.Fields{"iso8601!": schema.Pattern(what, "^"+expression+"$")})
	}
	money := schema.Object(schema.Fields{
		"amount!":           schema.Number(),
		"currencyCode!":     schema.Text(),
		"convertedAmount":   schema.Number(),
		"convertedCurrency": schema.Text(),
		"otherCoinage":      schema.List(schema.Object(nil)),
	})
	return pnrParts{
		day:   iso("a date like 2027-03-15", pnrDay),
		local: iso("a local time like 2027-03-15T09:30, with no milliseconds and no zone", pnrMinute),
		instant: iso("a time with its zone and no milliseconds, like 2027-03-15T09:30:00Z",
			pnrMinute+`(Z|[+-](0\d|1[0-4]):[0-5]\d)`),
		money: money,
		fare:  schema.Object(schema.Fields{"base!": money, "tax!": money, "taxBreakdown": schema.Object(nil)}),
		rate:  outline(schema.Fields{"base!": money, "tax!": money}),
		shown: namedIn(`ACTIVE_STATUS AIRLINE_CONTROL_STATUS APPROVAL_DENIED_STATUS APPROVAL_REQUESTED_STATUS
			CANCELLATION_IN_PROGRESS_STATUS CANCELLED_STATUS COMPLETED_STATUS CONFIRMED_STATUS
			FLIGHT_UNCONFIRMED_STATUS HOLD_STATUS INOPERATIVE_STATUS PAYMENT_DECLINED_STATUS PENDING_STATUS
			PROCESSING_STATUS REFUNDED_STATUS SCHEDULE_CHANGE_STATUS UNCONFIRMED_STATUS UNKNOWN_STATUS VOIDED_STATUS`),
		supplied: namedIn(`AIRLINE_CONTROL AIRLINE_UPGRADE BOOKING_DENIED_CONTACT_SUPPORT BOOKING_ON_HOLD
			CANCELLATION_IN_PROGRESS CANCELLED CANCELLED_BY_VENDOR CONFIRMED CONTACT_SUPPORT GROUP_BOOKING_ON_REQUEST
			INITIATED INOPERATIVE MIS_CONNECTION MODIFIED NO_SHOW PAYMENT_DECLINED PENDING REINSTATED REQUESTED
			REQUEST_PENDING SCHEDULE_CHANGE SCHEDULE_CHANGE_NOT_CONFIRMED SCHEDULE_CHANGE_PENDING_STATUS
			SCHEDULE_CHANGE_WAITLISTED_BOOKING SEGMENT_REQUEST STATUS_CHANGED_CONTACT_SUPPORT TICKETED UNCONFIRMED
			UNKNOWN VOIDED WAITLISTED WAITLISTED_NOT_CONFIRMED WAITLIST_CONFIRMED`),
	}
}

func suspendReasonShape() *schema.Shape {
	return namedIn("AIR_PRICE_OPTIMIZATION EXCHANGE GDS_EXCHANGE")
}

func pnrContract() *schema.Shape {
	return schema.Lazy(func() *schema.Shape { return newPNRParts().pnr() })
}

// alike gives one shape to several names.
func alike(s *schema.Shape, names string) schema.Fields {
	fields := schema.Fields{}
	for name := range strings.FieldsSeq(names) {
		fields[name] = s
	}
	return fields
}

func (p pnrParts) pnr() *schema.Shape {
	text, object, via := schema.Text(), schema.Object(nil), namedIn("API OBT OFFLINE PASSIVE SHELL")
	fields := schema.Fields{
		"version":                     schema.Whole(),
		"createdVia":                  via,
		"initialVersionCreatedVia":    via,
		"createdAt":                   p.instant,
		"updatedAt":                   p.instant,
		"bookingStatus":               p.shown,
		"state":                       namedIn("ITINERARY PNR"),
		"travelerPnrVisibilityStatus": namedIn("HIDDEN VISIBLE"),
		"cancellationRequestStatus":   namedIn("CANCELLATION_BY_AGENT_REQUESTED CANCELLATION_IN_PROGRESS"),
		"suspendReason":               suspendReasonShape(),
		"totalFare":                   p.money,
		"totalFareAmount":             p.fare,
		"sourceInfo":                  outline(schema.Fields{"bookingSource!": text, "bookingDateTime": p.instant}),
		"externalInfo": schema.Object(schema.Fields{
			"externalPnrId":       text,
			"externalPnrVersion":  schema.Whole(),
			"externalUrlMetadata": text,
		}),
		"pnrTravelers": schema.List(outline(schema.Fields{"userId!": outline(schema.Fields{"id!": schema.UUID()})})),
		"airPnr":       p.air(),
	}
	maps.Copy(fields, p.others())
	maps.Copy(fields, alike(text, "dkNumber pnrId tripId"))
	maps.Copy(fields, alike(schema.Bool(), "contactSupport invoiceDelayedBooking isFinalized"))
	maps.Copy(fields, alike(object, `additionalMetadata basicTripInfo bookingEmailInfo costOfGoodsSold costToCustomer
		freshnessInfo llfPnrInfo owningPccInfo pnrCreationDetails policyInfo preBookAnswers savingsFare shellPnrInfo
		splitPayment tripUsageMetadata`))
	maps.Copy(fields, alike(schema.List(object), `additionalFareAmounts approvalInfo bookingHistory customFields
		customFieldsV3Responses documents invoiceData invoiceInfos paymentInfo serviceFees transactions travelers`))
	return schema.Object(fields).Also(realTimes())
}

func (p pnrParts) air() *schema.Shape {
	airport := schema.Text().Matching(regexp.MustCompile(`^[A-Z]{3}$`), "SFO")
	flight := outline(schema.Fields{
		"origin!":            airport,
		"destination!":       airport,
		"departureDateTime!": p.local,
		"arrivalDateTime!":   p.local,
		"cabin":              namedIn("BUSINESS ECONOMY FIRST PREMIUM_ECONOMY UNKNOWN_CABIN"),
		"flightStatus":       p.supplied,
		"hiddenStops": schema.List(outline(schema.Fields{
			"airport!":           airport,
			"arrivalDateTime!":   p.local,
			"departureDateTime!": p.local,
		})),
	})
	ticket := outline(schema.Fields{
		"ticketNumber!":  schema.Text(),
		"status":         namedIn("EXCHANGED ISSUED REFUNDED UNKNOWN VOIDED"),
		"issuedDateTime": p.local,
		"updateDateTime": p.local,
		"amount":         p.fare,
		"publishedFare":  p.fare,
		"merchantFee":    p.money,
		"airlineFee":     p.money,
		"refundInfo":     outline(schema.Fields{"refundAmount!": p.fare, "refundDate": p.day, "penalty": p.fare}),
	})
	return outline(schema.Fields{
		"legs!":          schema.List(outline(schema.Fields{"flights!": schema.List(flight), "legStatus": p.shown})),
		"travelerInfos!": schema.List(outline(schema.Fields{"tickets": schema.List(ticket)})),
	})
}

// others has the kinds of booking that are not by air.
func (p pnrParts) others() schema.Fields {
	text, object := schema.Text(), schema.Object(nil)
	ride := outline(schema.Fields{"pickupDateTime!": p.local, "dropOffDateTime": p.local})
	return schema.Fields{
		"hotelPnr": outline(schema.Fields{
			"checkInDateTime!":  p.local,
			"checkOutDateTime!": p.local,
			"pnrStatus":         p.supplied,
			"payment!":          outline(schema.Fields{"paymentType!": namedIn("OTHER PAY_AT_HOTEL PREPAID UNKNOWN")}),
			"room!": outline(schema.Fields{
				"rateInfo": outline(schema.Fields{"nightlyRate": p.money, "totalRate": p.rate}),
			}),
		}),
		"carPnr": outline(schema.Fields{
			"pickupDateTime!":  p.local,
			"dropOffDateTime!": p.local,
			"pnrStatus":        p.supplied,
			"rate!":            p.rate,
		}),
		"miscPnr": outline(schema.Fields{
			"startDateTime!": p.local,
			"endDateTime!":   p.local,
			"pnrStatus":      p.supplied,
			"rate!":          p.rate,
		}),
		"railPnr": outline(schema.Fields{
			"type!":                     namedIn("ONE_WAY OPEN_RETURN RETURN"),
			"legInfos!":                 schema.List(object),
			"outwardJourney!":           object,
			"ticketDetails!":            schema.List(object),
			"rate!":                     p.rate,
			"vendorConfirmationNumber!": text,
		}),
		"limoPnr": outline(schema.Fields{
			"legs!":                     schema.List(ride),
			"limoDetails!":              object,
			"pnrStatus":                 p.supplied,
			"rate!":                     p.rate,
			"vendorConfirmationNumber!": text,
		}),
	}
}

func cancelContract() *schema.Shape {
	return schema.Lazy(func() *schema.Shape {
		p := newPNRParts()
		part := schema.Object(schema.Fields{
			"cancelObjectType":     namedIn("JOURNEY PNR TICKET"),
			"cancelObjectId":       schema.Text(),
			"vendorCancellationId": schema.Text(),
		})
		refund := schema.Object(schema.Fields{
			"refundType": namedIn("CREDIT REFUND"),
			"amount":     p.fare,
			"fop":        schema.Object(nil),
			"expiryDate": p.day,
		})
		detail := schema.Object(schema.Fields{"cancelObjectDetail": part, "refundInfo": schema.List(refund)})
		return schema.Object(schema.Fields{
			"cancellationType":    namedIn("FULL_CREDIT FULL_REFUND NO_REFUND PARTIAL_REFUND"),
			"cancellationDetails": schema.List(detail),
			"bookingEmailInfo":    schema.Object(schema.Fields{"disableEmail": schema.Bool()}),
		}).Also(realTimes())
	})
}

func remarksShape() *schema.Shape {
	remark := schema.Object(schema.Fields{
		"type": namedIn(`ALPHA_CODED CLIENT_ADDRESS CORPORATE DELIVERY_ADDRESS GENERAL GROUP_NAME HIDDEN HISTORICAL
			INVOICE ITINERARY OSI`),
		"text":        schema.Text(),
		"legIndex":    schema.Whole(),
		"flightIndex": schema.Whole(),
	})
	return schema.Object(schema.Fields{"remarks!": schema.List(schema.Object(schema.Fields{"sabre": remark}))})
}

func finalizeShape() *schema.Shape {
	object := schema.Object(nil)
	response := outline(schema.Fields{
		"fieldId!":         schema.UUID(),
		"armId!":           schema.UUID(),
		"selectedOptions!": schema.List(outline(schema.Fields{"name!": schema.Text()})),
	})
	return schema.Object(schema.Fields{
		"preBookAnswers":             object,
		"finalizeIntent":             object,
		"customFieldV3UserResponses": schema.List(response),
		"finalizeMetadata": schema.Object(schema.Fields{
			"isMandatoryTicketing":   schema.Bool(),
			"mandatorySkipTicketing": schema.Bool(),
			"suspendReason":          suspendReasonShape(),
			"taskId":                 schema.Text(),
		}),
	})
}
