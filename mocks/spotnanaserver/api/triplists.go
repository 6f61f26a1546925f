package api

import (
	"fmt"
	"slices"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func tripListResources() []Resource {
	return []Resource{
		{
			On:      "POST /v3/trips/users/{userId}/list",
			Summary: "List a user's trips",
			Access:  Traveller,
			Target:  UserInPath,
			Body:    schema.Lazy(contract.TripList),
			Lenient: true,
			Handle:  WithBody(listTrips),
		},
		{
			On:      "POST /v3/trips/companies/{companyId}/list",
			Summary: "List a company's trips",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Body:    schema.Lazy(contract.TripList),
			Lenient: true,
			Handle:  WithBody(listTrips),
		},
	}
}

type tripSearch struct {
	Paging      Paging       `json:"paginationRequestParams"`
	Filters     []tripFilter `json:"tripFilters"`
	Order       []tripOrder  `json:"sortOptions"`
	IncludePNRs bool         `json:"includePnrSummaries"`
}

// A tripFilter has the fields of all the types of filter.
type tripFilter struct {
	Type            string           `json:"filterType"`
	Trips           []string         `json:"tripIds"`
	Users           []apivalue.Ref   `json:"userIds"`
	Companies       []apivalue.Ref   `json:"companyIds"`
	TripTypes       []string         `json:"tripTypes"`
	TravelTypes     []string         `json:"travelTypes"`
	OverallStatuses []string         `json:"overallStatuses"`
	PolicyStatuses  []string         `json:"policyStatuses"`
	StartDate       apivalue.ISO8601 `json:"startDate"`
	EndDate         apivalue.ISO8601 `json:"endDate"`
	StartTime       apivalue.ISO8601 `json:"startDateTime"`
	EndTime         apivalue.ISO8601 `json:"endDateTime"`
}

func (in tripFilter) forStore(field string, now time.Time) (filter store.TripFilter, _ error) {
	dates := &store.Range[string]{From: in.StartDate.Text, To: in.EndDate.Text}
	times := store.Range[time.Time]{From: instantOf(in.StartTime), To: instantOf(in.EndTime)}
	if !times.To.IsZero() {
		times.To = times.To.Add(time.Second - time.Microsecond) // a bound has no fraction, and is included
	}
	switch in.Type {
	case "TRIP_ID_FILTER":
		filter.IDs = in.Trips
	case "TRIP_USER_ID_FILTER":
		filter.Users = apivalue.IDs(in.Users)
	case "COMPANY_ID_FILTER":
		filter.Orgs = apivalue.IDs(in.Companies)
	case "TRIP_TYPE_FILTER":
		for _, tripType := range sliceutil.SortedSet(in.TripTypes) {
			filter.States = append(filter.States, travel.TripStateOf(tripType, now))
		}
	case "OVERALL_STATUS_FILTER":
		filter.States = []store.TripState{{Statuses: in.OverallStatuses}}
	case "TRIP_TRAVEL_TYPE_FILTER":
		if !slices.Contains(in.TravelTypes, "ALL") {
			filter.Types = in.TravelTypes
		}
	case "POLICY_STATUS_FILTER":
		out := slices.Contains(in.PolicyStatuses, policyStatus(true))
		if out != slices.Contains(in.PolicyStatuses, policyStatus(false)) {
			filter.OutOfPolicy = &out
		}
	case "TRIP_START_DATE_RANGE_FILTER":
		filter.Start = dates
	case "TRIP_END_DATE_RANGE_FILTER":
		filter.End = dates
	case "CREATE_DATE_TIME_RANGE_FILTER":
		filter.Created = times
	case "UPDATE_DATE_TIME_RANGE_FILTER":
		filter.Updated = times
	default:
		return filter, refusal.Unsupported.Hint("The sandbox does not have the filter %s, and will not ignore it. "+
			"Use one that Spotnana publishes, such as TRIP_TYPE_FILTER.", in.Type).On(field + ".filterType")
	}
	return filter, nil
}

func policyStatus(outOfPolicy bool) string {
	if outOfPolicy {
		return "OUT_OF_POLICY"
	}
	return "IN_POLICY"
}

// companiesWithTripsOf returns the orgs whose trips are a company's. A TMC's are those of its orgs.
func (r *Request) companiesWithTripsOf(company store.Company) store.CompanySet {
	if company.IsTMC() {
		return r.administeredCompanies()
	}
	return store.CompanySet{Orgs: []string{company.ID}}
}

type tripOrder struct {
	Field string `json:"sortField"`
	Order string `json:"sortOrder"`
}

func (in tripOrder) forStore() store.TripOrder {
	return store.TripOrder{ByEnd: in.Field == "END_DATE", Descending: in.Order == "DESC"}
}

// listTrips lists the trips of the user or the company in the path.
func listTrips(r *Request, in tripSearch) (any, error) {
	query := store.TripQuery{Order: sliceutil.Map(in.Order, tripOrder.forStore), Page: in.Paging.Page()}
	query.User = r.User.ID
	if query.User == "" {
		query.CompanySet = r.companiesWithTripsOf(r.Company)
	}
	if err := checkFilterCount("tripFilters", len(in.Filters)); err != nil {
		return nil, err
	}
	for i, given := range in.Filters {
		filter, err := given.forStore(fmt.Sprintf("tripFilters[%d]", i), r.Now())
		if err != nil {
			return nil, err
		}
		query.Filters = append(query.Filters, filter)
	}
	trips, total := r.Tx.FindTrips(query)
	summary := func(trip store.Trip) schema.Doc { return r.tripSummary(trip, in.IncludePNRs) }
	return schema.Doc{
		"tripSummaries":            sliceutil.Map(trips, summary),
		"paginationResponseParams": schema.Doc{"totalNumResults": total},
	}, nil
}

func userBasicInfo(user store.User) schema.Doc {
	profile := profileOf(user)
	info := schema.Doc{
		"userOrgId": schema.Doc{"userId": Reference{ID: user.ID}, "organizationId": Reference{ID: user.Org}},
		"isActive":  user.Active,
	}
	info.Set("email", user.Email)
	info.Set("name", profile.Get("personalInfo.name"))
	info.Set("persona", profile["persona"])
	info.Set("tier", profile["tier"])
	info.Set("employeeId", profile.Get("businessInfo.employeeId"))
	return info
}

func (r *Request) tripSummary(trip store.Trip, includePNRs bool) schema.Doc {
	user, _ := r.Tx.Users().Get(trip.User)
	info := basicTripInfo(trip)
	summary := schema.Doc{
		"tripId":        trip.ID,
		"tripName":      info["tripName"],
		"tripStatus":    travel.TripStatus(trip, r.Now()),
		"overallStatus": trip.Facts.Status,
		"policyStatus":  policyStatus(trip.Facts.OutOfPolicy),
		"userBasicInfo": userBasicInfo(user),
	}
	summary.Set("description", info["tripDescription"])
	summary.Set("startDate", info["startDate"])
	summary.Set("endDate", info["endDate"])
	if includePNRs {
		summary["pnrSummaries"] = sliceutil.Map(r.Tx.OutlinesOf(trip.ID), pnrSummary)
	}
	return summary
}

// pnrSummary needs no Doc, so that a list costs the same however large its bookings are.
func pnrSummary(pnr store.PNR) schema.Doc {
	summary := schema.Doc{"pnrId": pnr.ID}
	summary.Set("sourcePnrId", pnr.Facts.Source)
	summary.Set("userFacingStatus", pnr.Facts.Status)
	summary.Set("pnrType", pnr.Facts.Type)
	return summary
}
