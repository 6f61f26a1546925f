package api

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/mocks/spotnanaserver/api/contract"
)

func tripResources() []resource {
	return []resource{
		{
			on:       "POST /v2/trips",
			summary:  "Create a trip",
			status:   http.StatusCreated,
			needs:    traveller,
			body:     tripShape("tripName!"),
			contract: takes(contract.NewTrip),
			do:       createTrip,
		},
		{
			on:       "GET /v2/trips/{tripId}",
			summary:  "Get a trip",
			status:   http.StatusOK,
			needs:    traveller,
			over:     tripAt,
			contract: deprecated(nil),
			do:       getTrip,
		},
		{
			on:       "PUT /v2/trips/{tripId}",
			summary:  "Rename a trip",
			status:   http.StatusNoContent,
			needs:    traveller,
			over:     tripAt,
			body:     tripShape("tripName!", "tripId!"),
			contract: takes(contract.TripUpdate),
			read:     getTrip,
			do:       updateTrip,
		},
		{
			on:       "POST /v3/trips/{tripId}",
			summary:  "Set a trip's contacts and preferences",
			status:   http.StatusOK,
			needs:    traveller,
			over:     tripAt,
			body:     tripContactsShape(),
			contract: mayTake(contract.TripContacts),
			do:       setTripMetadata,
		},
		{
			on:       "DELETE /v3/trips/{tripId}",
			summary:  "Delete a trip",
			status:   http.StatusNoContent,
			needs:    traveller,
			over:     tripAt,
			body:     schema.Only(schema.Fields{"allowEmptyTripDeletionOnly": schema.Bool()}),
			contract: mayTake(contract.TripDeletion),
			do:       deleteTrip,
		},
		{
			on:      "GET /v3/trips/{tripId}/detail",
			summary: "Get a trip with its PNRs",
			status:  http.StatusOK,
			needs:   traveller,
			over:    tripAt,
			query:   tripDetailQueryShape(),
			do:      tripDetail,
		},
	}
}

// tripDetailQueryShape has options for how fresh the bookings are. Here they always are, whatever is asked.
func tripDetailQueryShape() *schema.Shape {
	return schema.Only(schema.Fields{
		"refreshType":     schema.OneOf("REFRESH_TYPE_BLOCKING", "REFRESH_TYPE_ASYNC", "REFRESH_TYPE_DISABLED"),
		"fetchMappedData": schema.Bool(),
	})
}

func tripShape(requiredTexts ...string) *schema.Shape {
	fields := schema.Fields{
		"tripDescription": schema.Text(),
		"userId":          referenceShape(),
		"registrarId":     referenceShape(),
		"startDate":       contract.Date(),
		"endDate":         contract.Date(),
	}
	for _, name := range requiredTexts {
		fields[name] = schema.Text()
	}
	return schema.Object(fields)
}

func tripContactsShape() *schema.Shape {
	contact := schema.Object(schema.Fields{
		"label!":    schema.Text(),
		"name!":     schema.Text(),
		"email":     schema.Text(),
		"isPrimary": schema.Bool(),
	})
	return schema.Only(schema.Fields{
		"tripContacts":                 schema.List(contact),
		"tripCommunicationPreferences": schema.Object(nil),
	})
}

func tripAt(r *request) (_ scope, err error) {
	if r.trip, err = find(r.tx.Trips().Get, "trip", r.Var("tripId")); err != nil {
		return scope{}, err
	}
	return tripScope(r.trip), nil
}

func tripScope(trip store.Trip) scope { return scope{tmc: trip.TMC, org: trip.Org, owner: trip.User} }

// travellerOf returns whom a new trip is for: userId, or else the caller, or for an API user the registrar.
func (r *request) travellerOf(trip schema.Doc) (store.User, error) {
	field := "userId"
	if !trip.Has(field) {
		if caller, isUser := r.tx.Users().Get(r.Caller.ID); isUser {
			return caller, nil
		}
		if trip.Has("registrarId") {
			field = "registrarId"
		}
	}
	user, ok := r.tx.Users().Get(trip.Text(field + ".id"))
	if !ok {
		return user, invalid(field, "%s must name the traveller, but it is missing or there is no such user.", field)
	}
	return user, nil
}

func createTrip(r *request) (any, error) {
	user, err := r.travellerOf(r.In)
	if err != nil {
		return nil, err
	}
	if err := r.allow(traveller, userScope(user)); err != nil {
		return nil, err
	}
	trip, err := r.saveTrip(store.Trip{User: user.ID})
	return reference{ID: trip.ID}, err
}

func updateTrip(r *request) (any, error) {
	current := schema.Parse(r.view().tripInfo(r.trip).JSON())
	r.dropEchoes(current, contract.TripEchoes(), "userId", "startDate", "endDate")
	r.keepUnlessStrict(current, "tripDescription")
	stored := schema.Parse(r.trip.Doc)
	delete(stored, "tripDescription")
	r.trip.Doc = stored.JSON()
	_, err := r.saveTrip(r.trip)
	return nil, err
}

func tripMetadataNames() []string { return []string{"tripContacts", "tripCommunicationPreferences"} }

func setTripMetadata(r *request) (any, error) {
	maps.DeleteFunc(r.In, func(name string, _ any) bool { return !slices.Contains(tripMetadataNames(), name) })
	_, err := r.saveTrip(r.trip)
	return nil, err
}

// saveTrip stores the trip with the request's body laid over it.
func (r *request) saveTrip(trip store.Trip) (store.Trip, error) {
	if id := cmp.Or(r.In.Text("tripId"), trip.ID); id != trip.ID {
		return trip, invalid("tripId", "The body's tripId is %s, but the trip's is %s. They must be the same.",
			id, cmp.Or(trip.ID, "for Spotnana to choose"))
	}
	if id := cmp.Or(r.In.Text("userId.id"), trip.User); id != trip.User {
		return trip, invalid("userId", "A trip cannot change its traveller, who is %s.", trip.User)
	}
	if registrar, ok := r.tx.Users().Get(r.In.Text("registrarId.id")); ok && registrar.TMC != r.Caller.TMC {
		return trip, refusal.WrongTenant.Hint("registrarId is a user of another TMC. Name one of your own.").
			On("registrarId")
	}
	if err := r.flagAll(r.missingUsers(r.Caller.TMC, idsAt(r.In, "registrarId.id"))); err != nil {
		return trip, err
	}
	trip.Doc = merged(trip.Doc, r.In)
	return r.travel.SaveTrip(trip)
}

func basicTripInfo(trip store.Trip) schema.Doc {
	doc := schema.Parse(trip.Doc)
	doc["tripId"], doc["userId"] = trip.ID, reference{ID: trip.User}
	doc.Set("startDate.iso8601", trip.Facts.Start)
	doc.Set("endDate.iso8601", trip.Facts.End)
	doc.Set("registrarUserId", doc["registrarId"])
	delete(doc, "registrarId")
	for _, name := range tripMetadataNames() {
		if doc.Has(name) {
			doc.Set("tripMetadata."+name, doc[name])
			delete(doc, name)
		}
	}
	return doc
}

// tripInfo is basicTripInfo less the contacts that are for admins only. An event has no caller, and gets them all.
func (v view) tripInfo(trip store.Trip) schema.Doc {
	const contacts = "tripMetadata.tripContacts"
	info := basicTripInfo(trip)
	if info.Has(contacts) && levelOf(v.caller, tripScope(trip)) == traveller {
		info.Set(contacts, each(keep(info.Docs(contacts), isOpenContact), schema.Doc.JSON))
	}
	return info
}

func isOpenContact(contact schema.Doc) bool { return !contact.Bool("restrictVisibility") }

func getTrip(r *request) (any, error) { return r.view().tripInfo(r.trip), nil }

func tripDetail(r *request) (any, error) { return r.view().tripDetail(r.trip), nil }

func (v view) tripDetail(trip store.Trip) schema.Doc {
	// Each PNR is encoded before the next is read: decoded, it takes many times its size.
	pnrs := each(v.tx.PNRs().IDs("trip", trip.ID), func(id string) schema.Doc {
		pnr, _ := v.tx.PNRs().Get(id)
		return schema.Doc{"pnrId": id, "data": v.pnr(trip, pnr).JSON()}
	})
	detail := schema.Doc{
		"basicTripInfo": v.tripInfo(trip),
		"tripStatus":    travel.TripStatus(trip, v.now),
		"pnrs":          pnrs,
	}
	// This is a UserFacingStatus, which lacks two of the overall ones.
	switch status := trip.Facts.Status; status {
	case travel.Draft:
	case travel.Disrupted:
		detail["tripBookingStatus"] = "SCHEDULE_CHANGE_STATUS"
	default:
		detail["tripBookingStatus"] = status
	}
	return detail
}

func deleteTrip(r *request) (any, error) {
	if n := r.trip.Facts.Bookings; n > 0 && r.In.Bool("allowEmptyTripDeletionOnly") {
		return nil, invalid("allowEmptyTripDeletionOnly",
			"The trip has %d PNRs, and allowEmptyTripDeletionOnly is set.", n)
	}
	return nil, r.travel.DeleteTrip(r.trip)
}
