package api

import (
	"cmp"
	"maps"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func tripResources() []Resource {
	return []Resource{
		{
			On:      "POST /v2/trips",
			Summary: "Create a trip",
			Status:  http.StatusCreated,
			Access:  Traveller,
			Body:    schema.Lazy(contract.NewTrip),
			Lenient: true,
			Handle:  WithBody(createTrip),
		},
		{
			On:      "GET /v2/trips/{tripId}",
			Summary: "Get a trip",
			Access:  Traveller,
			Target:  TripInPath,
			Sunset:  contract.Sunset,
			Lenient: true,
			Handle:  getTrip,
		},
		{
			On:      "PUT /v2/trips/{tripId}",
			Summary: "Rename a trip",
			Status:  http.StatusNoContent,
			Access:  Traveller,
			Target:  TripInPath,
			Body:    schema.Lazy(contract.TripUpdate),
			Current: getTrip,
			Lenient: true,
			Handle:  updateTrip,
		},
		{
			On:           "POST /v3/trips/{tripId}",
			Summary:      "Set a trip's contacts and preferences",
			Access:       Traveller,
			Target:       TripInPath,
			Body:         schema.Lazy(contract.TripContacts),
			OptionalBody: true,
			Lenient:      true,
			Handle:       setTripMetadata,
		},
		{
			On:           "DELETE /v3/trips/{tripId}",
			Summary:      "Delete a trip",
			Status:       http.StatusNoContent,
			Access:       Traveller,
			Target:       TripInPath,
			Body:         schema.Lazy(contract.TripDeletion),
			OptionalBody: true,
			Lenient:      true,
			Handle:       WithBody(deleteTrip),
		},
		{
			On:      "GET /v3/trips/{tripId}/detail",
			Summary: "Get a trip with its PNRs",
			Access:  Traveller,
			Target:  TripInPath,
			Query:   tripDetailQueryShape(),
			Lenient: true,
			Handle:  tripDetail,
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

// TripInPath finds the trip that a path names.
func TripInPath(r *Request) (_ Scope, err error) {
	if r.Trip, err = find(r.Tx.Trips().Get, "trip", r.Var("tripId")); err != nil {
		return Scope{}, err
	}
	return TripScope(r.Trip), nil
}

// TripScope is the scope of a trip and its bookings, which are their traveller's.
func TripScope(trip store.Trip) Scope { return Scope{tmc: trip.TMC, org: trip.Org, owner: trip.User} }

// tripFields are those of a trip's document that name records.
type tripFields struct {
	ID        string    `json:"tripId"`
	User      Reference `json:"userId"`
	Registrar Reference `json:"registrarId"`
}

// travellerOf returns whom a new trip is for: userId, or else the caller, or for an API user the registrar.
func (r *Request) travellerOf(in tripFields) (store.User, error) {
	field, id := "userId", in.User.ID
	if caller, isUser := r.Tx.Users().Get(r.Caller.ID); id == "" && isUser {
		return caller, nil
	} else if id == "" && in.Registrar.ID != "" {
		field, id = "registrarId", in.Registrar.ID
	}
	user, ok := r.Tx.Users().Get(id)
	if !ok {
		return user, refusal.InvalidField(field, "must name the traveller, but it is missing or there is no such user.")
	}
	return user, nil
}

func createTrip(r *Request, in tripFields) (any, error) {
	user, err := r.travellerOf(in)
	if err != nil {
		return nil, err
	}
	if err := r.Allow(Traveller, UserScope(user)); err != nil {
		return nil, err
	}
	r.dropUnsettable(contract.TripEchoes(), "userId", "startDate", "endDate")
	trip, err := r.saveTrip(store.Trip{User: user.ID})
	return Reference{ID: trip.ID}, err
}

func updateTrip(r *Request) (any, error) {
	current := schema.Parse(r.view().tripInfo(r.Trip).JSON())
	r.dropEchoes(current, contract.TripEchoes(), "userId", "startDate", "endDate")
	r.keepUnlessStrict(current, "tripDescription")
	stored := schema.Parse(r.Trip.Doc)
	delete(stored, "tripDescription")
	r.Trip.Doc = stored.JSON()
	_, err := r.saveTrip(r.Trip)
	return nil, err
}

func tripMetadataNames() []string { return []string{"tripContacts", "tripCommunicationPreferences"} }

func setTripMetadata(r *Request) (any, error) {
	maps.DeleteFunc(r.In, func(name string, _ any) bool { return !slices.Contains(tripMetadataNames(), name) })
	if sent, ok := r.In["tripContacts"].([]any); ok && !r.view().seesAllContacts(r.Trip) {
		r.In["tripContacts"] = withRestrictedContacts(sent, r.Trip)
	}
	_, err := r.saveTrip(r.Trip)
	return nil, err
}

// withRestrictedContacts adds to a traveller's contacts the trip's hidden contacts, which they cannot send back.
func withRestrictedContacts(sent []any, trip store.Trip) []any {
	isSent := map[string]bool{}
	for _, contact := range (schema.Doc{"sent": sent}).Docs("sent") {
		isSent[string(contact.JSON())] = true
	}
	for _, contact := range schema.Parse(trip.Doc).Docs("tripContacts") {
		if !isOpenContact(contact) && !isSent[string(contact.JSON())] {
			sent = append(sent, contact)
		}
	}
	return sent
}

// saveTrip stores the trip with the request's body laid over it.
func (r *Request) saveTrip(trip store.Trip) (store.Trip, error) {
	in, err := schema.Read[tripFields](r.In)
	if err != nil {
		return trip, err
	}
	if id := cmp.Or(in.ID, trip.ID); id != trip.ID {
		return trip, refusal.Invalid("tripId", "The body's tripId is %s, but the trip's is %s. They must be the same.",
			id, cmp.Or(trip.ID, "for Spotnana to choose"))
	}
	if id := cmp.Or(in.User.ID, trip.User); id != trip.User {
		return trip, refusal.Invalid("userId", "A trip cannot change its traveller, who is %s.", trip.User)
	}
	if registrar, ok := r.Tx.Users().Get(schema.FoldID(in.Registrar.ID)); ok && registrar.TMC != r.Caller.TMC {
		return trip, refusal.WrongTenant.Hint("registrarId is a user of another TMC. Name one of your own.").
			On("registrarId")
	}
	if err := r.refuseFaultsIfStrict(r.missingUsers(r.Caller.TMC, idsAt(r.In, "registrarId.id"))); err != nil {
		return trip, err
	}
	trip.Doc = merged(trip.Doc, r.In)
	return r.Travel.SaveTrip(trip)
}

func basicTripInfo(trip store.Trip) schema.Doc {
	doc := storedTrip.Prune(schema.Parse(trip.Doc))
	doc["tripId"], doc["userId"] = trip.ID, Reference{ID: trip.User}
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
	if info.Has(contacts) && !v.seesAllContacts(trip) {
		info.Set(contacts, sliceutil.Map(sliceutil.Filter(info.Docs(contacts), isOpenContact), schema.Doc.JSON))
	}
	return info
}

func (v view) seesAllContacts(trip store.Trip) bool {
	return levelOf(v.caller, TripScope(trip)) != Traveller
}

func isOpenContact(contact schema.Doc) bool { return !contact.Bool("restrictVisibility") }

func getTrip(r *Request) (any, error) { return r.view().tripInfo(r.Trip), nil }

func tripDetail(r *Request) (any, error) { return r.view().tripDetail(r.Trip) }

func (v view) tripDetail(trip store.Trip) (schema.Doc, error) {
	// Each PNR is encoded before the next is read: decoded, it takes many times its size.
	pnrs, size := []schema.Doc{}, 0
	for _, id := range v.tx.PNRs().IDs("trip", trip.ID) {
		pnr, _ := v.tx.PNRs().Get(id)
		data := v.pnr(trip, pnr).JSON()
		size += len(data)
		if size > store.MaxBytesRead {
			return nil, refusal.TooLarge.Hint("The detail of the trip %s would be larger than %d MiB, since each PNR "+
				"repeats the trip. Shorten the trip's description, or move PNRs to another trip.",
				trip.ID, store.MaxBytesRead>>20)
		}
		pnrs = append(pnrs, schema.Doc{"pnrId": id, "data": data})
	}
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
	return detail, nil
}

type tripDeletion struct {
	OnlyIfEmpty bool `json:"allowEmptyTripDeletionOnly"`
}

func deleteTrip(r *Request, in tripDeletion) (any, error) {
	if n := r.Trip.Facts.Bookings; n > 0 && in.OnlyIfEmpty {
		return nil, refusal.Invalid("allowEmptyTripDeletionOnly",
			"The trip has %d PNRs, and allowEmptyTripDeletionOnly is set.", n)
	}
	return nil, r.Travel.DeleteTrip(r.Trip)
}
