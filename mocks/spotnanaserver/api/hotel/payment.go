package hotel

import (
	"fmt"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// paymentDetails is Spotnana's BookingPaymentDetails.
type paymentDetails struct {
	Travelers []struct {
		Payments []struct {
			Sources []paymentSource `json:"selectedPaymentSources"`
		} `json:"selectedFormOfPayments"`
	} `json:"bookingTravelerPaymentDetails"`
}

type paymentSource struct {
	ID     string           `json:"paymentSourceId"`
	Raw    *struct{}        `json:"rawPaymentSource"`
	Amount *workflow.Amount `json:"amount"`

	field string // where it stands in the request
}

const sourceField = "bookingPaymentDetails.bookingTravelerPaymentDetails[%d].selectedFormOfPayments[%d]." +
	"selectedPaymentSources[%d]"

// sources returns the selected sources, and at least one. With no details at all, that is the usual card.
func (d *paymentDetails) sources(usualCard string) (sources []paymentSource) {
	if d == nil {
		return []paymentSource{{ID: usualCard, field: "The booking's own payment"}}
	}
	for i, traveler := range d.Travelers {
		for j, payment := range traveler.Payments {
			for k, source := range payment.Sources {
				source.field = fmt.Sprintf(sourceField, i, j, k)
				sources = append(sources, source)
			}
		}
	}
	if sources == nil {
		return []paymentSource{{field: fmt.Sprintf(sourceField, 0, 0, 0)}}
	}
	return sources
}

// card returns the card that pays a total. Amounts may be left out, but those that are given must add up to it.
func (d *paymentDetails) card(r *api.Request, o offer, total int64, usualCard string) (card store.Card, err error) {
	var stated int64
	var amountField string
	sources := d.sources(usualCard)
	for _, source := range sources {
		if source.Raw != nil || source.ID != sources[0].ID {
			return card, refusal.Unsupported.AboutField(source.field,
				"is a raw payment source or a second card, but here one saved card pays for a whole stay. "+
					"Give each item the same paymentSourceId.")
		}
		if source.Amount == nil {
			continue
		}
		amountField = source.field + ".amount"
		if source.Amount.Currency != o.currency() {
			return card, refusal.InvalidField(amountField+".currencyCode", "is %q, but the stay is priced in %s.",
				source.Amount.Currency, o.Stay.Currency)
		}
		if source.Amount.Amount < 0 {
			return card, refusal.InvalidField(amountField+".amount", "is %v, but a payment cannot be negative.",
				source.Amount.Amount)
		}
		stated += source.Amount.In(o.currency())
	}
	r.Entry.UnseenPriceChange = o.Raised && stated != total
	nothingDueNow := stated == 0 && !o.rate.Plan.Prepaid
	if amountField != "" && stated != total && !nothingDueNow {
		return card, refusal.InvalidField(amountField, "comes to %s, but the stay costs %s. Send the sum of base and "+
			"tax of price in the reply of POST /v2/hotel/price-check, and of any extras. "+
			"That may differ from the search's.", o.currency().Text(stated), o.currency().Text(total))
	}
	return shopping.ChooseCard(r.Tx, r.User, policy.Hotel, r.Now(), sources[0].field+".paymentSourceId", sources[0].ID)
}
