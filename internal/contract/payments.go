package contract

import (
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/schema"
)

// A card's number and CVV are held to rules, and not to limits, whose faults would quote them.

func hasValidNumber(card schema.Doc) (field, problem string) {
	if number := card.Text("number"); number != "" && !mask.IsCardNumber(number) {
		return "number", "is no card's number: it must have 12 to 19 digits, of which the last is Luhn's check " +
			"digit. Use a test number, such as a 4 and then fifteen 1s."
	}
	return "", ""
}

func hasValidCVV(card schema.Doc) (field, problem string) {
	if cvv := card.Text("cvv"); cvv != "" && (len(cvv) < 3 || len(cvv) > 4 || mask.Digits(cvv) != cvv) {
		return "cvv", "must be three or four digits."
	}
	return "", ""
}

func keepsNumber(card schema.Doc) (field, problem string) {
	for _, name := range []string{"number", "cvv"} {
		if card.Has(name) {
			return name, "cannot be changed. Leave it out, or delete this payment source and create another."
		}
	}
	return "", ""
}

func ownershipLabel() *schema.Shape { return oneOf("CORPORATE PERSONAL CENTRAL") }

func cardCompany() *schema.Shape {
	return oneOf(`NONE VISA MASTERCARD AMEX DISCOVER AIR_TRAVEL_UATP CARTE_BLANCHE DINERS_CLUB JCB BREX UNION_PAY
		EURO_CARD ACCESS_CARD ELO_CARD`)
}

func cardExpiry() *schema.Shape {
	return schema.Object(fields{"expiryMonth!": schema.Int(1, 12), "expiryYear!": schema.Int(2000, 9999)})
}

// rawPaymentSource is a wallet's token or an airline's credit, given in place of a saved card.
func rawPaymentSource() *schema.Shape {
	tokenizedExpiry := schema.Object(fields{"expiryMonth!": text(), "expiryYear!": text()})
	return schema.Tagged("type", map[string]*schema.Shape{
		"DPAN": schema.Object(fields{"cardDetails!": schema.Object(fields{
			"company!": cardCompany(),
			"token!":   text(),
			"expiry!":  schema.Object(fields{"expiry": cardExpiry(), "tokenizedExpiry": tokenizedExpiry}),
		})}),
		"CREDIT": schema.Object(fields{
			"ticketNumber!":      text(),
			"ticketType!":        oneOf("TICKET_TYPE_UNKNOWN ETICKET MCO"),
			"totalFare!":         money(),
			"segmentsAvailable!": oneOf("UNKNOWN ALL_OPEN PARTIAL OTHER"),
			"traveler!":          airTravelerInfo(),
			"passengerName!":     personName(),
			"airlineInfo!":       schema.Object(fields{"airlineCode!": text(), "airlineName!": text()}),
			"source!":            oneOf(suppliers + " CONNEXUS GIATA OFFLINE ROUTEHAPPY UNKNOWN_SOURCE"),
			"sourcePnr!":         text(),
			"pnrOwningPcc!":      text(),
			"unusedCreditPcc!":   text(),
			"flightIds":          texts().Items(1, schema.Unbounded),
			"departureCountry":   text(),
			"arrivalCountry":     text(),
			"departureDate":      Instant(),
			"issueDate":          Instant(),
			"expiryDate":         Instant(),
		}),
	})
}

// paymentVerification is what a payment's provider returned after 3-D Secure or the like.
func paymentVerification() *schema.Shape {
	return schema.Object(fields{
		"paymentKey":                   text(),
		"postStripeVerificationInfo":   schema.Object(fields{"paymentMethodId": text()}),
		"postUrlBasedVerificationInfo": schema.Object(fields{"pnrId": text()}),
		"postRazorpayVerificationInfo": schema.Object(fields{
			"paymentId!": text(), "orderId": text(), "signature": text(),
		}),
		"threeDSecure2PostVerificationInfo": schema.Object(fields{
			"results!": objects(fields{"cardId!": text(), "sessionId!": text(), "success!": schema.Bool()}),
		}),
		"amadeusCheckoutVerificationInfo": schema.Object(fields{
			"paymentActionTokens!": objects(fields{"paymentRequestId!": text(), "actionToken!": text()}),
			"paymentRequestId":     text().Deprecated(Sunset),
			"actionToken":          text().Deprecated(Sunset),
			"confirmPayment":       schema.Bool().Deprecated(Sunset),
		}),
	})
}

func paymentFilter() *schema.Shape {
	return schema.Tagged("type", map[string]*schema.Shape{
		"TMC": schema.Object(nil),
		"PERSONAL": schema.Object(fields{
			"travelTypes!": schema.List(travelType()).Items(1, 6),
			"managedTravelerAccess": schema.Object(fields{
				"enabled!":   schema.Bool(),
				"visibility": schema.Object(fields{"showToTravelers": schema.Bool()}),
			}),
		}),
	})
}

// NewPaymentSource is the body that saves a user's card.
func NewPaymentSource() *schema.Shape {
	card := schema.Object(fields{
		"company!":       cardCompany(),
		"name!":          text(),
		"address!":       address(),
		"number!":        text(),
		"cvv":            text(),
		"label!":         text(),
		"expiry!":        cardExpiry(),
		"ownershipLabel": ownershipLabel(),
	}).WithRule(hasValidNumber).WithRule(hasValidCVV)
	status := oneOf("ACTIVE INCOMPLETE TEMPORARY_READY TEMPORARY_USED TEMPORARY_EXPIRED TEMPORARY_INCOMPLETE")
	return schema.Object(fields{"paymentSourceInfo!": schema.Object(fields{
		"paymentSource!": schema.Tagged("type", map[string]*schema.Shape{"CARD": schema.Object(fields{"card!": card})}),
		"filter!":        paymentFilter(),
		"externalId":     text(),
		"id":             uuid().ReadOnly(),
		"status":         status.ReadOnly(),
	})})
}

// PaymentSourceUpdate is the body that changes a user's card.
func PaymentSourceUpdate() *schema.Shape {
	card := schema.Object(fields{"address": address(), "label": text(), "ownershipLabel": ownershipLabel()})
	kinds := map[string]*schema.Shape{"CARD": schema.Object(fields{"card!": card.WithRule(keepsNumber)})}
	return schema.Object(fields{"paymentSourceInfo!": schema.Tagged("paymentType", kinds), "filter": paymentFilter()})
}
