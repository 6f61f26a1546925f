package api

import (
	"bytes"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func organisationTripResources() []Resource {
	return []Resource{{
		On:      "POST /v2/list-organisation-trips",
		Summary: "List a company's trips and their PNRs' ids (deprecated)",
		Access:  CompanyAdmin,
		Body:    schema.Lazy(contract.OrganisationTrips),
		Sunset:  contract.Sunset,
		Handle:  WithBody(listOrganisationTrips),
	}}
}

type organisationTripSearch struct {
	Company      Reference         `json:"organizationId"`
	PNRType      string            `json:"pnrType"`
	UpdatedAfter *apivalue.ISO8601 `json:"updatedAt"`
	CustomFields []schema.Doc      `json:"customFieldIds"`
}

func listOrganisationTrips(r *Request, in organisationTripSearch) (any, error) {
	company, err := find(r.Tx.Companies().Get, "company", in.Company.ID)
	if err != nil {
		return nil, err
	}
	if err := r.Allow(CompanyAdmin, CompanyScope(company)); err != nil {
		return nil, err
	}
	if len(in.CustomFields) > 0 {
		r.Warn(refusal.Unsupported.Hint("customFieldIds filters nothing, here or at Spotnana. Leave it out.").
			On("customFieldIds"))
	}
	var filter store.TripFilter
	if in.PNRType != "ALL" {
		filter.Types = []string{in.PNRType}
	}
	if in.UpdatedAfter != nil {
		filter.Updated.From = instantOf(*in.UpdatedAfter).Add(time.Microsecond) // after it, and not at it
	}
	trips, _ := r.Tx.FindTrips(store.TripQuery{
		CompanySet: r.companiesWithTripsOf(company),
		Filters:    []store.TripFilter{filter},
		Page:       store.Page{Limit: store.Everything},
	})
	return schema.Doc{"trips": sliceutil.Map(trips, func(trip store.Trip) schema.Doc {
		pnrs := sliceutil.Filter(r.Tx.OutlinesOf(trip.ID), func(pnr store.PNR) bool {
			return in.PNRType == "ALL" || pnr.Facts.Type == in.PNRType
		})
		doc := schema.Parse(trip.Doc)
		info := schema.Doc{"tripId": trip.ID, "pnrInfos": sliceutil.Map(pnrs, r.pnrInfo)}
		info.Set("tripName", doc["tripName"])
		info.Set("tripDescription", doc["tripDescription"])
		return info
	})}, nil
}

func (r *Request) pnrInfo(outline store.PNR) schema.Doc {
	info := schema.Doc{"pnrId": outline.ID}
	// Few PNRs have these, and a large one is slow to decode.
	if pnr, _ := r.Tx.PNRs().Get(outline.ID); bytes.Contains(pnr.Doc, []byte(`"customFields"`)) {
		info.Set("customFields", schema.Parse(pnr.Doc)["customFields"])
	}
	return info
}
