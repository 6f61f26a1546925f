package control

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A dataRow is a record as /control/data gives it. It names its owners, so that a list needs no further request.
type dataRow struct {
	fields schema.Doc
	record json.RawMessage
	// labels returns what a search finds besides the texts among the fields. Call it within the row's transaction.
	labels func() []string
}

// A rowMaker turns stored records into rows.
type rowMaker struct {
	tx           *store.Tx
	now          time.Time
	companyNames map[string]string // a cache, by id
}

func newRowMaker(c *pipeline.Call, tx *store.Tx) rowMaker {
	return rowMaker{tx: tx, now: c.Now(), companyNames: map[string]string{}}
}

func (r rowMaker) companyName(id string) string {
	if _, known := r.companyNames[id]; !known {
		company, _ := r.tx.Companies().Get(id)
		r.companyNames[id] = company.Name
	}
	return r.companyNames[id]
}

func findCompanies(tx *store.Tx, f dataFilter) ([]store.Company, int) {
	return tx.FindCompanies(store.CompanyQuery{Search: f.text, Page: f.page})
}

func (r rowMaker) companyRow(company store.Company) dataRow {
	fields := schema.Doc{
		"id": company.ID, "key": company.Key, "name": company.Name, "externalId": company.ExternalID,
		"active": company.Active, "domains": orEmpty(company.Domains),
		"tmcId": company.TMC, "tmc": r.companyName(company.TMC),
	}
	return dataRow{fields, company.Doc, func() []string {
		tmc := r.companyName(company.TMC)
		if company.IsTMC() {
			tmc = "TMC"
		}
		return slices.Concat(company.Domains, stateLabels(company.Active, company.Key), []string{tmc})
	}}
}

func stateLabels(active bool, key string) []string {
	origin := "scenario"
	if key == "" {
		origin = "added"
	}
	if !active {
		return []string{origin, "inactive"}
	}
	return []string{origin}
}

func findUsers(tx *store.Tx, f dataFilter) ([]store.User, int) {
	return tx.FindUsers(store.UserQuery{CompanySet: f.reach, Search: f.text, OrID: true, Page: f.page})
}

func (r rowMaker) userRow(user store.User) dataRow {
	roles := sliceutil.Map(user.Roles, func(role store.Role) string { return role.Type })
	fields := schema.Doc{
		"id":         user.ID,
		"key":        user.Key,
		"email":      user.Email,
		"pid":        user.PID,
		"externalId": user.ExternalID,
		"name":       travel.NameOf(user),
		"active":     user.Active,
		"roles":      roles,
		"created":    user.Created,
		"updated":    user.Updated,
		"orgId":      user.Org,
		"org":        r.companyName(user.Org),
		"tmcId":      user.TMC,
		"tmc":        r.companyName(user.TMC),
	}
	return dataRow{fields, user.Doc, func() []string { return append(stateLabels(user.Active, user.Key), roles...) }}
}

func findTrips(tx *store.Tx, f dataFilter) ([]store.Trip, int) {
	query := store.TripQuery{CompanySet: f.reach, User: f.user, Search: f.text, Page: f.page}
	if f.user != "" && f.reach.Orgs != nil {
		query.Filters = []store.TripFilter{{Orgs: f.reach.Orgs}} // since the query ignores the reach if it has a user
	}
	return tx.FindTrips(query)
}

func (r rowMaker) tripRow(trip store.Trip) dataRow {
	user, _ := r.tx.Users().Get(trip.User)
	status := travel.TripStatus(trip, r.now)
	fields := schema.Doc{
		"id": trip.ID, "name": schema.Parse(trip.Doc).Text("tripName"), "status": status,
		"start": trip.Facts.Start, "end": trip.Facts.End, "bookings": trip.Facts.Bookings,
		"created": trip.Created, "updated": trip.Updated,
		"userId": trip.User, "user": user.Email, "orgId": trip.Org, "org": r.companyName(trip.Org),
	}
	return dataRow{fields, trip.Doc, func() []string {
		return []string{statusLabel(status), trip.Facts.Start + " to " + trip.Facts.End, travel.NameOf(user)}
	}}
}

func findBookings(tx *store.Tx, f dataFilter) ([]store.PNR, int) {
	return tx.FindPNRs(store.PNRQuery{CompanySet: f.reach, User: f.user, Trip: f.trip, Search: f.text, Page: f.page})
}

func (r rowMaker) bookingRow(pnr store.PNR) dataRow {
	trip, _ := r.tx.Trips().Get(pnr.Trip)
	user, _ := r.tx.Users().Get(trip.User)
	facts := pnr.Facts
	fields := schema.Doc{
		"id": pnr.ID, "type": facts.Type, "status": facts.Status, "start": facts.Start, "end": facts.End,
		"tripId": trip.ID, "trip": schema.Parse(trip.Doc).Text("tripName"), "userId": user.ID, "user": user.Email,
	}
	return dataRow{fields, pnr.Doc, func() []string {
		outline := travel.BookingOf(r.tx, travel.PNRResult{PNR: pnr}, "")
		labels := []string{
			facts.Type + " " + pnr.ID, statusLabel(facts.Status), facts.Start + " to " + facts.End,
			facts.Source, facts.External, outline.Title, travel.NameOf(user),
		}
		for _, ticket := range outline.Tickets {
			labels = append(labels, ticket.Number, statusLabel(ticket.Status))
		}
		for _, invoice := range outline.Invoices {
			labels = append(labels, invoice.Number)
		}
		return labels
	}}
}

// statusLabel returns a status as the console writes it.
func statusLabel(status string) string {
	return strings.ReplaceAll(strings.TrimSuffix(status, "_STATUS"), "_", " ")
}
