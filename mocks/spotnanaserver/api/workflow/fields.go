package workflow

import (
	"cmp"
	"math"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// This file has the fields that the requests and replies of several steps have.

// An Amount is money that a client sends.
type Amount struct {
	Amount   float64          `json:"amount"`
	Currency booking.Currency `json:"currencyCode"`
}

// In returns the amount in the smallest unit of a currency, converted if that is not its own.
func (a Amount) In(currency booking.Currency) int64 {
	const limit = 1e12 // above every price, and within what the conversion can hold
	units := math.Round(max(-limit, min(a.Amount*a.Currency.MinorUnits(), limit)))
	return inventory.Convert(int64(units), string(a.Currency), string(currency))
}

// CanConvertTo reports whether the amount is in a currency, or in one that the sandbox has an exchange rate for.
func (a Amount) CanConvertTo(currency booking.Currency) bool {
	return a.Currency == currency || inventory.HasRate(string(a.Currency))
}

// Traveller returns the user that a request's field names, if the caller may book for them.
func Traveller(r *api.Request, field, id string) (store.User, error) {
	user, exists := r.Tx.Users().Get(id)
	if !exists {
		return user, refusal.InvalidRequest.AboutField(field,
			"is %q, but there is no such user. Send the id that GET /v2/users gives for the traveller.", id)
	}
	if err := r.Allow(api.Traveller, api.UserScope(user)); err != nil {
		return user, refusal.From(err).On(field)
	}
	if !user.Active {
		return user, refusal.InactiveUser.AboutField(field, "names %s, who is inactive and cannot travel. "+
			"POST /v2/users/%s/activate activates them.", user.Email, user.ID)
	}
	return user, nil
}

// Currency returns the currency that a traveller's org is billed in, and so that of all their prices.
func Currency(r *api.Request, traveller store.User) booking.Currency {
	org, _ := r.Tx.Companies().Get(traveller.Org)
	code := strings.ToUpper(cmp.Or(schema.Parse(org.Doc).Text("billingCurrency"), "USD"))
	if !inventory.HasRate(code) {
		r.Warn(refusal.Unsupported.Hint("The billingCurrency of %s is %q, for which the sandbox has no exchange "+
			"rate. Its prices count one of that as one US dollar.", org.Name, code))
	}
	return booking.Currency(code)
}

// Trip returns the trip that a request's field names, if it is one of r.User's.
func Trip(r *api.Request, field, id string) (store.Trip, error) {
	const cure = "Send id in the reply of POST /v2/trips, for the traveller of the search."
	trip, exists := r.Tx.Trips().Get(id)
	if !exists {
		return trip, refusal.NotFound.AboutField(field, "is %q, but there is no such trip. %s", id, cure)
	}
	if err := r.Allow(api.Traveller, api.TripScope(trip)); err != nil {
		refused := refusal.From(err)
		return trip, refused.Reason.AboutField(field, "names someone else's trip. %s %s", refused.Hint, cure)
	}
	if trip.User != r.User.ID {
		return trip, refusal.InvalidField(field, "is %q, which is no trip of %s. %s", id, r.User.Email, cure)
	}
	return trip, nil
}

// Airport returns the airport whose code a request's field holds.
func Airport(r *api.Request, field, code string) (inventory.Airport, error) {
	airports := r.Scenario.World.AllAirports()
	airport, known := airports.ByCode(code)
	if known {
		return airport, nil
	}
	meant := airports.InCity(code)
	if capitals, known := airports.ByCode(strings.ToUpper(code)); known {
		meant = []inventory.Airport{capitals}
	}
	if len(meant) > 0 {
		return airport, refusal.InvalidField(field, "is %q, but must be an airport's IATA code. Send %s.",
			code, meant[0].Code)
	}
	return airport, refusal.InvalidField(field, "is %q, which is no airport that the sandbox knows. "+
		"Send an IATA code such as LHR, or add this one under world.airports.", code)
}
