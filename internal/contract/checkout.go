package contract

import "spotnana-sandbox/internal/schema"

// This file has the parts that the requests of air and hotel bookings share.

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

// travelerProfile is Spotnana's older form of a user. Of its three large parts, it describes what the sandbox reads.
func travelerProfile() *schema.Shape {
	return schema.Object(fields{
		"userOrgId":            userInOrg(),
		"persona":              Persona(),
		"tier":                 tier(),
		"isActive":             schema.Bool(),
		"externalId":           text(),
		"adhocUserInfo":        adhocUser(),
		"user":                 partly(fields{"identityDocs": schema.List(identityDocument())}),
		"travelerPersonalInfo": partly(fields{"loyaltyInfos": schema.List(loyaltyInfo())}),
		"userBusinessInfo":     partly(nil),
	})
}

func selectedPaymentSource() *schema.Shape {
	return schema.Object(fields{
		"paymentSourceId":           uuid(),
		"rawPaymentSource":          rawPaymentSource(),
		"postPaymentRedirectionUrl": text(),
		"cvv":                       text(),
		"amount":                    money(),
	}).WithRule(hasValidCVV)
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
