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

func paymentFilter() *schema.Shape {
	return schema.Tagged("type", map[string]*schema.Shape{
		"TMC": outline(),
		"PERSONAL": schema.Object(fields{
			"travelTypes!": schema.List(TravelType()).Items(1, 6),
			"managedTravelerAccess": schema.Object(fields{
				"enabled!":   schema.Bool(),
				"visibility": schema.Object(fields{"showToTravelers": schema.Bool()}),
			}),
		}),
	})
}

// NewPaymentSource is the body that saves a user's card.
func NewPaymentSource() *schema.Shape {
	expiry := schema.Object(fields{"expiryMonth!": schema.Int(1, 12), "expiryYear!": schema.Int(2000, 9999)})
	card := schema.Object(fields{
		"company!": oneOf(`NONE VISA MASTERCARD AMEX DISCOVER AIR_TRAVEL_UATP CARTE_BLANCHE DINERS_CLUB JCB BREX
			UNION_PAY EURO_CARD ACCESS_CARD ELO_CARD`),
		"name!":          text(),
		"address!":       address(),
		"number!":        text(),
		"cvv":            text(),
		"label!":         text(),
		"expiry!":        expiry,
		"ownershipLabel": ownershipLabel(),
	}).Also(hasValidNumber).Also(hasValidCVV)
	return schema.Object(fields{"paymentSourceInfo!": schema.Object(fields{
		"paymentSource!": schema.Tagged("type", map[string]*schema.Shape{"CARD": schema.Object(fields{"card!": card})}),
		"filter!":        paymentFilter(),
		"externalId":     text(),
		"id":             uuid().ReadOnly(),
		"status":         text().ReadOnly(),
	})})
}

// PaymentSourceUpdate is the body that changes a user's card.
func PaymentSourceUpdate() *schema.Shape {
	card := schema.Object(fields{"address": address(), "label": text(), "ownershipLabel": ownershipLabel()})
	kinds := map[string]*schema.Shape{"CARD": schema.Object(fields{"card!": card.Also(keepsNumber)})}
	return schema.Object(fields{"paymentSourceInfo!": schema.Tagged("paymentType", kinds), "filter": paymentFilter()})
}
