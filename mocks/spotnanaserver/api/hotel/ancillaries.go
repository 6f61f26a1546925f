package hotel

import (
	"fmt"
	"reflect"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type ancillariesRequest struct {
	Key string `json:"priceValidateKey"`
}

// An ancillary is Spotnana's HotelAncillary, on offer or in a PNR.
type ancillary struct {
	Key           string             `json:"ancillaryKey"`
	Category      string             `json:"category"`
	Name          string             `json:"displayName"`
	Daily         booking.Money      `json:"dailyPrice"`
	Total         booking.Money      `json:"totalPrice"`
	Rate          booking.FareAmount `json:"totalRate"`
	Refundability string             `json:"refundability"`
	Purchase      string             `json:"purchaseStatus"`
	Payment       string             `json:"paymentType"`
}

func (o offer) ancillary(key string, extra inventory.Extra, purchase string) ancillary {
	a := ancillary{
		Key:           key,
		Category:      extra.Category,
		Name:          extra.Name,
		Daily:         o.currency().Money(extra.Daily.Total()),
		Total:         o.currency().Money(extra.Total.Total()),
		Rate:          o.amount(extra.Total),
		Refundability: "NON_REFUNDABLE",
		Purchase:      purchase,
		Payment:       "POSTPAID",
	}
	if extra.Included {
		a.Purchase = "INCLUDED_IN_RATE"
	}
	if o.rate.Plan.Flexible() {
		a.Refundability = "FULLY_REFUNDABLE"
	}
	if o.rate.Plan.Prepaid {
		a.Payment = "PREPAID"
	}
	return a
}

func ancillaries(r *api.Request, in ancillariesRequest) (any, error) {
	key, o, err := readKey(r, shopping.HotelRate, "priceValidateKey", in.Key)
	if err != nil {
		return nil, err
	}
	var offered []ancillary
	for _, extra := range o.rate.Extras(o.Stay) {
		o.Extra = extra.Category
		extraKey := workflow.IssueID(r, shopping.HotelExtra, key.Session, o.choice)
		offered = append(offered, o.ancillary(extraKey, extra, "AVAILABLE"))
	}
	return map[string][]ancillary{"ancillaries": offered}, nil
}

// chosenExtras returns the extras that a booking's ancillaryKeys stand for, and their price.
func (o offer) chosenExtras(r *api.Request, keys []string) (chosen []ancillary, price booking.Fare, err error) {
	traveller, extras := r.User.ID, o.rate.Extras(o.Stay)
	for i, text := range keys {
		field := fmt.Sprintf("ancillaryKeys[%d]", i)
		key, err := workflow.ReadID[choice](r, shopping.HotelExtra, field, text)
		if err != nil {
			return nil, price, err
		}
		o.Extra, o.Raised = key.Payload.Extra, false
		if key.User != traveller || !reflect.DeepEqual(key.Payload, o.choice) {
			return nil, price, refusal.IDInvalid.AboutField(field, "is an extra of another rate than the one that is "+
				"booked. Send %s, for the same priceValidateKey.", shopping.HotelExtra.Source())
		}
		if slices.ContainsFunc(chosen, func(a ancillary) bool { return a.Category == o.Extra }) {
			return nil, price, refusal.InvalidField(field, "asks for %s again, but one is for all the rooms.", o.Extra)
		}
		extra, _ := sliceutil.Find(extras, func(e inventory.Extra) bool { return e.Category == o.Extra })
		chosen = append(chosen, o.ancillary(text, extra, "ALREADY_PURCHASED"))
		price = price.Plus(extra.Total)
	}
	return chosen, price, nil
}
