package api

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// A request that only got a warning is stored as it came. These shapes keep its faults out of the replies.
var (
	storedUser    = schema.Lazy(contract.UserUpdate)
	storedRoles   = schema.Lazy(contract.Roles)
	storedCompany = schema.Lazy(contract.CompanyUpdate)
	storedEntity  = schema.Lazy(contract.LegalEntityUpdate)
	storedTrip    = schema.Lazy(contract.TripContacts)
)

// A view renders records as the API gives them. It needs no request, so webhook payloads use it too.
type view struct {
	tx        *store.Tx
	serverURL string // for links to invoices and documents
	now       time.Time
	caller    pipeline.Caller // zero for a webhook, from which nothing is hidden
}

func (r *Request) view() view {
	return view{tx: r.Tx, serverURL: r.Site.URL(role.SpotnanaServer), now: r.Now(), caller: r.Caller}
}

func (v view) companyRef(id string) Reference {
	company, _ := v.tx.Companies().Get(id)
	return Reference{id, company.Name}
}

func (v view) entityRef(id string) Reference {
	entity, _ := v.tx.LegalEntities().Get(id)
	return Reference{id, entity.Name}
}

// Payload returns a user, trip or PNR as its GET does, for a webhook.
func Payload(tx *store.Tx, at site.Site, now time.Time, record any) (any, error) {
	v := view{tx: tx, serverURL: at.URL(role.SpotnanaServer), now: now}
	switch record := record.(type) {
	case store.User:
		return v.profile(record).JSON(), nil
	case store.Trip:
		return v.tripDetail(record)
	case store.PNR:
		trip, _ := tx.Trips().Get(record.Trip)
		return v.pnr(trip, record), nil
	}
	return nil, fmt.Errorf("no event shows a %T", record)
}
