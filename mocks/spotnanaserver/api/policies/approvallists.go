package policies

import (
	"cmp"
	"slices"
	"time"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

func approvalQueryShape() *schema.Shape {
	filter := func(of fields) *schema.Shape {
		of["filterType!"] = schema.Text()
		return schema.Only(of)
	}
	date := contract.Date()
	someOf := func(words string) *schema.Shape { return schema.List(oneOf(words)) }
	return schema.Only(fields{
		"paginationRequestParams": schema.Only(fields{"offset": schema.Count(0), "limit": schema.Count(1)}),
		"includePnrSummaries":     schema.Bool(),
		"approvalFilters": schema.List(schema.Tagged("filterType", map[string]*schema.Shape{
			"APPROVAL_STATUS_FILTER": filter(fields{
				"approvalStatuses!": someOf("APPROVAL_PENDING APPROVED DENIED AUTO_APPROVED AUTO_DENIED"),
			}),
			"APPROVAL_TYPE_FILTER": filter(fields{
				"approvalTypes!": someOf("HARD_APPROVAL SOFT_APPROVAL PASSIVE_APPROVAL PRE_APPROVAL"),
			}),
			"APPROVAL_DEADLINE_DATE_RANGE_FILTER": filter(fields{"startDate": date, "endDate": date}),
			"APPROVER_USER_ID_FILTER":             filter(fields{"userIds!": ids()}),
			"PRIMARY_TRAVELER_ID_FILTER":          filter(fields{"primaryTravelerIds!": ids()}),
			"PNR_TYPE_FILTER":                     filter(fields{"pnrTypes!": someOf("AIR CAR RAIL HOTEL LIMO MISC")}),
			"OUT_OF_POLICY_FILTER":                filter(fields{"outOfPolicy!": schema.Bool()}),
			"TRIP_ID_FILTER":                      filter(fields{"tripIds!": texts()}),
		})).Items(0, store.MaxFilters),
	})
}

type approvalQuery struct {
	Page struct {
		Offset int `json:"offset"`
		Limit  int `json:"limit"`
	} `json:"paginationRequestParams"`
	Summaries bool         `json:"includePnrSummaries"`
	Filters   []schema.Doc `json:"approvalFilters"`
}

// An approvalRecords is an approval with the records around it.
type approvalRecords struct {
	store.Approval
	pnr      store.PNR
	trip     store.Trip
	traveler store.User
}

func recordsOf(tx *store.Tx, a store.Approval) approvalRecords {
	it := approvalRecords{Approval: a}
	it.pnr, _ = tx.PNRs().Get(a.PNR)
	it.trip, it.traveler = travel.OwnerOf(tx, it.pnr)
	return it
}

func listCompanyApprovals(r *api.Request, query approvalQuery) (any, error) {
	return list(r, query, r.Tx.ApprovalsOfOrg(r.Company.ID))
}

// listApproverApprovals leaves out the approvals of a tenant that the caller does not reach, since an approver
// may be asked by other orgs than the one whose admin calls.
func listApproverApprovals(r *api.Request, query approvalQuery) (any, error) {
	allowed := func(a store.Approval) bool { return r.Allow(api.Approver, scopeOf(r.Tx, a)) == nil }
	return list(r, query, sliceutil.Filter(r.Tx.Approvals().Find("approver", r.User.ID), allowed))
}

// list returns a page of the approvals that pass every filter. It is given them oldest first.
func list(r *api.Request, query approvalQuery, all []store.Approval) (any, error) {
	all = slices.DeleteFunc(all, func(a store.Approval) bool { return a.Status == store.Replaced })
	for _, filter := range query.Filters {
		if from, to := filter.Text("startDate.iso8601"), filter.Text("endDate.iso8601"); to != "" && to < from {
			return nil, refusal.InvalidRequest.Hint("A filter's endDate is %s, which is before its startDate, %s. "+
				"Swap them.", to, from).On("approvalFilters")
		}
		all = sliceutil.Filter(all, func(a store.Approval) bool { return passes(r.Tx, a, filter) })
	}
	slices.Reverse(all)
	page := store.Page{Offset: query.Page.Offset, Limit: cmp.Or(query.Page.Limit, 100)}
	data := sliceutil.Map(api.OnPage(all, page), func(a store.Approval) approvalData {
		return recordsOf(r.Tx, a).data(r.Tx, query.Summaries)
	})
	paging := schema.Doc{"totalNumResults": len(all)}
	return schema.Doc{"approvalDataList": data, "paginationResponseParams": paging}, nil
}

// passes reports whether a filter takes an approval. An empty list of values takes all.
func passes(tx *store.Tx, a store.Approval, filter schema.Doc) bool {
	among := func(field string, own ...string) bool {
		wanted := filter.Texts(field)
		return len(wanted) == 0 || slices.ContainsFunc(own, func(v string) bool { return slices.Contains(wanted, v) })
	}
	switch filter.Text("filterType") {
	case "APPROVAL_STATUS_FILTER":
		return among("approvalStatuses", a.Status)
	case "APPROVAL_TYPE_FILTER":
		return among("approvalTypes", a.Type)
	case "APPROVER_USER_ID_FILTER":
		return among("userIds", a.Approvers...)
	case "PRIMARY_TRAVELER_ID_FILTER":
		return among("primaryTravelerIds", recordsOf(tx, a).traveler.ID)
	case "PNR_TYPE_FILTER":
		return among("pnrTypes", recordsOf(tx, a).pnr.Facts.Type)
	case "TRIP_ID_FILTER":
		return among("tripIds", recordsOf(tx, a).trip.ID)
	case "OUT_OF_POLICY_FILTER":
		return filter.Bool("outOfPolicy") == (len(a.Violations) > 0)
	}
	day := a.Deadline.Format(time.DateOnly)
	return filter.Text("startDate.iso8601") <= day && day <= cmp.Or(filter.Text("endDate.iso8601"), day)
}
