package api

import (
	"fmt"
	"net/http"
	"slices"
	"time"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func tripListResources() []Resource {
	return []Resource{
		{
			On:      "POST /v3/trips/users/{userId}/list",
			Summary: "List a user's trips",
			Status:  http.StatusOK,
			Access:  Traveller,
			Target:  UserInPath,
			Body:    schema.Lazy(contract.TripList),
			Handle:  listTrips,
		},
		{
			On:      "POST /v3/trips/companies/{companyId}/list",
			Summary: "List a company's trips",
			Status:  http.StatusOK,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Body:    schema.Lazy(contract.TripList),
			Handle:  listTrips,
		},
	}
}

// tripFilter reads one filter of a request.
func (r *Request) tripFilter(field string, in schema.Doc) (filter store.TripFilter, _ error) {
	name := in.Text("filterType")
	var lacking error
	values := func(list string) []string {
		if !in.Has(list) {
			lacking = invalid(field+"."+list, "%s.%s is required in a %s.", field, list, name)
		}
		return in.Texts(list)
	}
	dates := &store.Range[string]{From: in.Text("startDate.iso8601"), To: in.Text("endDate.iso8601")}
	times := store.Range[time.Time]{From: instantAt(in, "startDateTime"), To: instantAt(in, "endDateTime")}
	if !times.To.IsZero() {
		times.To = times.To.Add(time.Second - time.Microsecond) // a bound has no fraction, and is included
	}
	switch name {
	case "TRIP_ID_FILTER":
		filter.IDs = values("tripIds")
	case "TRIP_USER_ID_FILTER":
		filter.Users = values("userIds")
	case "COMPANY_ID_FILTER":
		filter.Orgs = values("companyIds")
	case "TRIP_TYPE_FILTER":
		for _, tripType := range slices.Compact(slices.Sorted(slices.Values(values("tripTypes")))) {
			filter.States = append(filter.States, travel.StateOf(tripType, r.Now()))
		}
	case "OVERALL_STATUS_FILTER":
		filter.States = []store.TripState{{Statuses: values("overallStatuses")}}
	case "TRIP_TRAVEL_TYPE_FILTER":
		if types := values("travelTypes"); !slices.Contains(types, "ALL") {
			filter.Types = types
		}
	case "POLICY_STATUS_FILTER":
		statuses := values("policyStatuses")
		out := slices.Contains(statuses, policyStatus(true))
		if out != slices.Contains(statuses, policyStatus(false)) {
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
			"Use one that Spotnana publishes, such as TRIP_TYPE_FILTER.", name).On(field + ".filterType")
	}
	return filter, lacking
}

// instantAt returns the time in a field that has been checked, or zero if there is none.
func instantAt(in schema.Doc, field string) time.Time {
	instant, _ := contract.ParseInstant(in.Text(field + ".iso8601"))
	return instant
}

func policyStatus(outOfPolicy bool) string {
	if outOfPolicy {
		return "OUT_OF_POLICY"
	}
	return "IN_POLICY"
}

// reachOver returns the orgs whose trips are a company's. A TMC's are those of its orgs.
func (r *Request) reachOver(company store.Company) store.Reach {
	if company.IsTMC() {
		return r.reach()
	}
	return store.Reach{Orgs: []string{company.ID}}
}

func tripOrder(in schema.Doc) store.TripOrder {
	return store.TripOrder{ByEnd: in.Text("sortField") == "END_DATE", Descending: in.Text("sortOrder") == "DESC"}
}

// listTrips lists those of the user or the company in the path.
func listTrips(r *Request) (any, error) {
	query := store.TripQuery{
		Order: each(r.In.Docs("sortOptions"), tripOrder),
		Page:  pageAt(r.In.Doc("paginationRequestParams")),
	}
	if query.User = r.User.ID; query.User == "" {
		query.Reach = r.reachOver(r.Company)
	}
	filters := r.In.Docs("tripFilters")
	if err := checkFilterCount("tripFilters", len(filters)); err != nil {
		return nil, err
	}
	for i, in := range filters {
		filter, err := r.tripFilter(fmt.Sprintf("tripFilters[%d]", i), in)
		if err != nil {
			return nil, err
		}
		query.Filters = append(query.Filters, filter)
	}
	trips, total := r.Tx.FindTrips(query)
	return schema.Doc{
		"tripSummaries":            each(trips, r.tripSummary),
		"paginationResponseParams": schema.Doc{"totalNumResults": total},
	}, nil
}

func userBasicInfo(user store.User) schema.Doc {
	profile := schema.Parse(user.Doc)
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

func (r *Request) tripSummary(trip store.Trip) schema.Doc {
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
	if r.In.Bool("includePnrSummaries") {
		summary["pnrSummaries"] = each(r.Tx.OutlinesOf(trip.ID), pnrSummary)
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
