package contract

import "spotnana-sandbox/internal/schema"

// This file has the parts that the requests of air and hotel bookings share.

// outline takes any object. It stands for one that the sandbox does not read.
func outline() *schema.Shape { return schema.Object(nil) }

func tripData() *schema.Shape {
	return schema.Object(fields{
		"tripId!":              textID(),
		"approverEmail":        text(),
		"approverName":         text(),
		"hardApprovalRequired": schema.Bool(),
		"outOfPolicy":          schema.Bool(),
		"policyId":             text(),
		"policyVersion":        whole32(),
	})
}

func bookingContact() *schema.Shape {
	return schema.Object(fields{"emailAddress": text(), "phoneNumber": phone()})
}

func loyaltyInfo() *schema.Shape {
	return schema.Object(fields{
		"id!":       text(),
		"type!":     oneOf("UNKNOWN_TYPE AIR HOTEL CAR RAIL"),
		"issuedBy!": text(),
		"appliedTo": texts(),
		"tier":      text(),
		"linked":    schema.Bool(),
	})
}

func answers() *schema.Shape {
	return objects(fields{
		"entityId":            text(),
		"userInput":           text(),
		"itemIds":             schema.List(whole32()),
		"answers":             objects(fields{"item": text(), "value": text(), "description": text()}),
		"customFieldType":     customFieldType(),
		"questionDisplayText": text(),
		"question": schema.Object(fields{
			"id!": uuid(), "name!": text(), "isRequired!": schema.Bool(), "isDisabled!": schema.Bool(),
		}).Open(),
	})
}

func corporateInfo() *schema.Shape {
	return schema.Object(fields{
		"preSearchAnswers!": schema.Object(fields{"answers": answers(), "userEntitiesResponseId": text()}),
	})
}

func preBookAnswers() *schema.Shape {
	return schema.Object(fields{"answers": answers(), "preBookQuestionResponseId": text().Deprecated(Sunset)})
}

func customFieldResponses() *schema.Shape {
	return objects(fields{
		"fieldId!":  uuid(),
		"armId!":    uuid(),
		"fieldName": text(),
		"includeLocations": someOf(`BOOKING_CONFIRMATION_EMAILS APPROVAL_EMAILS COMPANY_REPORTS
			CONSOLIDATED_ITINERARY_EMAILS`),
		"selectedOptions!": objects(fields{
			"name!":                 text(),
			"translatedName":        text(),
			"description":           text(),
			"translatedDescription": text(),
			"additionalUserInput":   text(),
			"additionalInfos":       texts(),
			"additionalInfoConfigs": schema.List(outline()),
		}),
	})
}

func selectedPaymentSource() *schema.Shape {
	return schema.Object(fields{
		"paymentSourceId":           uuid(),
		"rawPaymentSource":          outline(),
		"postPaymentRedirectionUrl": text(),
		"cvv":                       text(),
		"amount":                    money(),
	}).Also(hasValidCVV)
}

func paymentDetails() *schema.Shape {
	payments := objects(fields{
		"paymentItems!": objects(fields{
			"itemType":      oneOf("SERVICE_FEE TRAVEL_TICKET SEAT BAGGAGE EARLY_BIRD"),
			"fareComponent": someOf("BASE TAX"),
		}),
		"selectedPaymentSources!": schema.List(selectedPaymentSource()),
	})
	return schema.Object(fields{"bookingTravelerPaymentDetails!": objects(fields{"selectedFormOfPayments!": payments})})
}
