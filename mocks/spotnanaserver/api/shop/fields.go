package shop

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// This file has the fields that the requests and replies of several steps have.

// A Ref is how a request names a user or a trip.
type Ref struct {
	ID string `json:"id"`
}

// LocalTime writes a time as the clocks of its place show it, with no zone.
func LocalTime(t time.Time) api.ISO8601 { return api.ISO8601{Text: t.Format("2006-01-02T15:04")} }

// WarnIfSet warns of fields that have no effect, unless they are false or empty and so ask for none.
func WarnIfSet(r *api.Request, why string, fields ...string) {
	WarnIfSetIn(r, r.In, "", why, fields...)
}

// WarnIfSetIn is WarnIfSet for an object within the request, whose path is empty or ends in a dot.
func WarnIfSetIn(r *api.Request, object schema.Doc, path, why string, fields ...string) {
	for _, field := range fields {
		if isSet(object.Get(field)) {
			r.Warn(refusal.Unsupported.Hint("%s has no effect here: %s", path+field, why).On(path + field))
		}
	}
}

// isSet reports whether a JSON value says more than leaving it out would.
func isSet(value any) bool {
	switch value := value.(type) {
	case nil:
		return false
	case []any:
		return slices.ContainsFunc(value, isSet)
	case map[string]any:
		return slices.ContainsFunc(slices.Collect(maps.Values(value)), isSet)
	case json.Number:
		return value != "0"
	}
	return !slices.Contains([]string{"", "false", "NO_PREFERENCE"}, fmt.Sprint(value))
}

// Traveller returns the user that a request's field names, if the caller may book for them.
func Traveller(r *api.Request, field, id string) (store.User, error) {
	user, exists := r.Tx.Users().Get(id)
	if !exists {
		return user, refusal.InvalidRequest.Hint("%s is %q, but there is no such user. "+
			"Send the id that GET /v2/users gives for the traveller.", field, id).On(field)
	}
	if err := r.Allow(api.Traveller, api.UserScope(user)); err != nil {
		return user, refusal.From(err).On(field)
	}
	if !user.Active {
		return user, refusal.InactiveUser.Hint("%s names %s, who is inactive and cannot travel. "+
			"POST /v2/users/%s/activate activates them.", field, user.Email, user.ID).On(field)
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
		return trip, refusal.NotFound.Hint("%s is %q, but there is no such trip. %s", field, id, cure).On(field)
	}
	if err := r.Allow(api.Traveller, api.TripScope(trip)); err != nil {
		refused := refusal.From(err)
		return trip, refused.Reason.Hint("%s names someone else's trip. %s %s", field, refused.Hint, cure).On(field)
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
		return airport, refusal.InvalidField(field, "is %q, but must be an airport's IATA code. Send %s.", code, meant[0].Code)
	}
	return airport, refusal.InvalidField(field, "is %q, which is no airport that the sandbox knows. Send an IATA code such as LHR, "+
		"or add this one under world.airports.", code)
}
