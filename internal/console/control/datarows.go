package control

import (
	"encoding/json"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A reading turns stored records into the rows of /control/data. A row names its owners, so that a list needs
// no further request.
type reading struct {
	tx  *store.Tx
	now time.Time
}

func rowsOf[T any](records []T, row func(T) schema.Doc) []schema.Doc {
	rows := make([]schema.Doc, len(records))
	for i, record := range records {
		rows[i] = row(record)
	}
	return rows
}

func (r reading) companies(s dataSearch) ([]schema.Doc, int) {
	found, total := r.tx.FindCompanies(store.CompanyQuery{Search: s.words, Page: s.page})
	return rowsOf(found, r.companyRow), total
}

func (r reading) company(id string) (schema.Doc, json.RawMessage) {
	if company, ok := r.tx.Companies().Get(id); ok {
		return r.companyRow(company), company.Doc
	}
	return nil, nil
}

func (r reading) companyRow(company store.Company) schema.Doc {
	return schema.Doc{
		"id": company.ID, "key": company.Key, "name": company.Name, "externalId": company.ExternalID,
		"active": company.Active, "domains": append([]string{}, company.Domains...),
		"tmcId": company.TMC, "tmc": r.companyName(company.TMC),
	}
}

func (r reading) companyName(id string) string {
	company, _ := r.tx.Companies().Get(id)
	return company.Name
}

func (r reading) users(s dataSearch) ([]schema.Doc, int) {
	found, total := r.tx.FindUsers(store.UserQuery{Reach: s.reach, Search: s.words, OrID: true, Page: s.page})
	return rowsOf(found, r.userRow), total
}

func (r reading) user(id string) (schema.Doc, json.RawMessage) {
	if user, ok := r.tx.Users().Get(id); ok {
		return r.userRow(user), user.Doc
	}
	return nil, nil
}

func (r reading) userRow(user store.User) schema.Doc {
	name := schema.Parse(user.Doc).Doc("personalInfo.name")
	roles := []string{}
	for _, role := range user.Roles {
		roles = append(roles, role.Type)
	}
	return schema.Doc{
		"id": user.ID, "key": user.Key, "email": user.Email, "pid": user.PID, "externalId": user.ExternalID,
		"name":   strings.TrimSpace(name.Text("given") + " " + name.Text("family1")),
		"active": user.Active, "roles": roles, "created": user.Created, "updated": user.Updated,
		"orgId": user.Org, "org": r.companyName(user.Org), "tmcId": user.TMC, "tmc": r.companyName(user.TMC),
	}
}

func (r reading) trips(s dataSearch) ([]schema.Doc, int) {
	query := store.TripQuery{Reach: s.reach, User: s.user, Search: s.words, Page: s.page}
	if s.user != "" && s.reach.Orgs != nil {
		query.Filters = []store.TripFilter{{Orgs: s.reach.Orgs}} // since a user stands in for the reach
	}
	found, total := r.tx.FindTrips(query)
	return rowsOf(found, r.tripRow), total
}

func (r reading) trip(id string) (schema.Doc, json.RawMessage) {
	if trip, ok := r.tx.Trips().Get(id); ok {
		return r.tripRow(trip), trip.Doc
	}
	return nil, nil
}

func (r reading) tripRow(trip store.Trip) schema.Doc {
	user, _ := r.tx.Users().Get(trip.User)
	return schema.Doc{
		"id": trip.ID, "name": schema.Parse(trip.Doc).Text("tripName"), "status": travel.TripStatus(trip, r.now),
		"start": trip.Facts.Start, "end": trip.Facts.End, "bookings": trip.Facts.Bookings,
		"created": trip.Created, "updated": trip.Updated,
		"userId": trip.User, "user": user.Email, "orgId": trip.Org, "org": r.companyName(trip.Org),
	}
}

func (r reading) bookings(s dataSearch) ([]schema.Doc, int) {
	query := store.PNRQuery{Reach: s.reach, User: s.user, Trip: s.trip, Search: s.words, Page: s.page}
	found, total := r.tx.FindPNRs(query)
	return rowsOf(found, r.bookingRow), total
}

func (r reading) booking(id string) (schema.Doc, json.RawMessage) {
	if pnr, ok := r.tx.PNRs().Get(id); ok {
		return r.bookingRow(pnr), pnr.Doc
	}
	return nil, nil
}

func (r reading) bookingRow(pnr store.PNR) schema.Doc {
	trip, _ := r.tx.Trips().Get(pnr.Trip)
	user, _ := r.tx.Users().Get(trip.User)
	return schema.Doc{
		"id": pnr.ID, "type": pnr.Facts.Type, "status": pnr.Facts.Status,
		"start": pnr.Facts.Start, "end": pnr.Facts.End,
		"tripId": trip.ID, "trip": schema.Parse(trip.Doc).Text("tripName"), "userId": user.ID, "user": user.Email,
	}
}
