package api

import (
	"bytes"
	"net/http"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api/contract"
)

func organisationTripResources() []resource {
	return []resource{{
		on:       "POST /v2/list-organisation-trips",
		summary:  "List a company's trips and their PNRs' ids (deprecated)",
		status:   http.StatusOK,
		needs:    companyAdmin,
		body:     contract.OrganisationTrips(schema.Only),
		contract: deprecated(contract.OrganisationTrips(schema.Object)),
		strict:   true,
		do:       listOrganisationTrips,
	}}
}

func listOrganisationTrips(r *request) (any, error) {
	company, err := find(r.tx.Companies().Get, "company", r.In.Text("organizationId.id"))
	if err != nil {
		return nil, err
	}
	if err := r.allow(companyAdmin, companyScope(company)); err != nil {
		return nil, err
	}
	if len(r.In.Docs("customFieldIds")) > 0 {
		r.Warn(refusal.Unsupported.Hint("customFieldIds filters nothing, here or at Spotnana. Leave it out.").
			On("customFieldIds"))
	}
	var filter store.TripFilter
	pnrType := r.In.Text("pnrType")
	if pnrType != "ALL" {
		filter.Types = []string{pnrType}
	}
	if r.In.Has("updatedAt") {
		filter.Updated.From = instantAt(r.In, "updatedAt").Add(time.Microsecond) // after it, and not at it
	}
	trips, _ := r.tx.FindTrips(store.TripQuery{
		Reach:   r.reachOver(company),
		Filters: []store.TripFilter{filter},
		Page:    store.Page{Limit: store.Everything},
	})
	return schema.Doc{"trips": each(trips, func(trip store.Trip) schema.Doc {
		pnrs := keep(r.tx.OutlinesOf(trip.ID), func(pnr store.PNR) bool {
			return pnrType == "ALL" || pnr.Facts.Type == pnrType
		})
		doc := schema.Parse(trip.Doc)
		info := schema.Doc{"tripId": trip.ID, "pnrInfos": each(pnrs, r.pnrInfo)}
		info.Set("tripName", doc["tripName"])
		info.Set("tripDescription", doc["tripDescription"])
		return info
	})}, nil
}

func (r *request) pnrInfo(outline store.PNR) schema.Doc {
	info := schema.Doc{"pnrId": outline.ID}
	// Few PNRs have these, and a large one is slow to decode.
	if pnr, _ := r.tx.PNRs().Get(outline.ID); bytes.Contains(pnr.Doc, []byte(`"customFields"`)) {
		info.Set("customFields", schema.Parse(pnr.Doc)["customFields"])
	}
	return info
}
