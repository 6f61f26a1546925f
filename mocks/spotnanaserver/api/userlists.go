package api

import (
	"cmp"
	"net/http"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

func userListResources() []Resource {
	return []Resource{
		{
			On:            "GET /v2/users",
			TrailingSlash: true,
			Summary:       "Query users",
			Status:        http.StatusOK,
			Access:        CompanyAdmin,
			Query:         schema.Lazy(contract.UserQuery),
			QueryCode:     invalidUserQuery,
			Handle:        queryUsers,
		},
		{
			On:      "POST /v3/users/list",
			Summary: "List users",
			Status:  http.StatusOK,
			Access:  CompanyAdmin,
			Body:    schema.Lazy(contract.UserList),
			Handle:  listUsers,
		},
	}
}

const invalidUserQuery = "INVALID_USER_IDS_QUERY_PARAMS"

// reachFor returns the orgs that a query may and does ask about.
func (r *Request) reachFor(companyField, companyID, tmcField, tmcID string) (store.Reach, error) {
	if tmcID != "" {
		tmc, err := r.administer(tmcField, tmcID)
		if err != nil {
			return store.Reach{}, err
		}
		if !tmc.IsTMC() {
			return store.Reach{}, invalid(tmcField, "%s is that of the org %s. Its TMC's is %s.",
				tmcField, tmc.Name, tmc.TMC)
		}
	}
	if companyID != "" {
		_, err := r.administer(companyField, companyID)
		return store.Reach{Orgs: []string{companyID}}, err
	}
	return r.reach(), nil
}

func queryUsers(r *Request) (any, error) {
	reach, err := r.reachFor("companyId", r.Query.Text("companyId"), "tmcId", r.Query.Text("tmcId"))
	if err != nil {
		if refused := refusal.From(err); refused.Reason == refusal.InvalidRequest {
			refused.Code = invalidUserQuery
		}
		return nil, err
	}
	given := func(name string) []string {
		if !r.Query.Has(name) {
			return nil
		}
		return []string{r.Query.Text(name)}
	}
	filter := store.UserFilter{
		Emails:      given("email"),
		ExternalIDs: given("externalId"),
		EmployeeIDs: given("employeeId"),
	}
	query := store.UserQuery{
		Reach:   reach,
		Status:  store.OnlyActive,
		Filters: []store.UserFilter{filter},
		Page:    store.Page{Limit: store.Everything},
	}
	if r.Query.Bool("includeInactive") {
		query.Status = store.AnyStatus
	}
	users, _ := r.Tx.FindUsers(query)
	elements := each(users, func(user store.User) schema.Doc {
		element := schema.Doc{"id": user.ID, "persona": schema.Parse(user.Doc)["persona"], "isActive": user.Active}
		element.Set("email", user.Email)
		element.Set("externalId", user.ExternalID)
		return element
	})
	return schema.Doc{"length": len(elements), "elements": elements}, nil
}

func userFilter(in schema.Doc) store.UserFilter {
	return store.UserFilter{
		IDs:           in.Texts("userIds"),
		Emails:        in.Texts("emails"),
		ExternalIDs:   in.Texts("externalIds"),
		LegalEntities: in.Texts("legalEntityIds"),
		Offices:       in.Texts("officeIds"),
		Departments:   in.Texts("departmentIds"),
		CostCenters:   in.Texts("costCenterIds"),
		Designations:  in.Texts("designations"),
		Personas:      in.Texts("personas"),
		Tiers:         in.Texts("tiers"),
		Roles:         in.Texts("roles"),
	}
}

func listUsers(r *Request) (any, error) {
	in := r.In
	if in.Has("tmcId") == in.Has("companyId") {
		return nil, invalid("companyId", "Either companyId or tmcId is required. Send exactly one of them.")
	}
	reach, err := r.reachFor("companyId.id", in.Text("companyId.id"), "tmcId.id", in.Text("tmcId.id"))
	if err != nil {
		return nil, err
	}
	statuses := map[string]store.Status{
		"ACTIVE":   store.OnlyActive,
		"INACTIVE": store.OnlyInactive,
		"ALL":      store.AnyStatus,
	}
	query := store.UserQuery{
		Reach:   reach,
		Status:  statuses[cmp.Or(in.Text("userStatusFilter"), "ACTIVE")],
		Filters: each(in.Docs("filters"), userFilter),
		Region:  in.Text("region"),
		Search:  in.Text("searchText"),
		ByName:  in.Has("sort"),
		Page:    pageAt(in.Doc("pagination")),
	}
	query.Backward = in.Text("sort.sortOrder") == "DESCENDING"
	if err := checkFilterCount("filters", len(query.Filters)); err != nil {
		return nil, err
	}
	users, total := r.Tx.FindUsers(query)
	return schema.Doc{"users": each(users, r.userSummary), "pagination": schema.Doc{"totalNumResults": total}}, nil
}

func (r *Request) userSummary(user store.User) schema.Doc {
	const local = "2006-01-02T15:04:05"
	doc := r.view().profile(user)
	summary := schema.Doc{
		"userId":         Reference{ID: user.ID},
		"organization":   r.view().companyRef(user.Org),
		"persona":        doc["persona"],
		"isActive":       user.Active,
		"createdAt":      schema.Doc{"iso8601": user.Created.Format(local)},
		"lastUpdatedAt":  schema.Doc{"iso8601": user.Updated.Format(local)},
		"personalDetail": schema.Doc{"name": schema.Doc{"given": "", "family1": ""}},
		"businessDetail": schema.Doc{"legalEntity": r.view().entityRef(user.LegalEntity)},
	}
	summary.Set("externalId", user.ExternalID)
	summary.Set("businessDetail.businessEmail", user.Email)
	for field, inProfile := range map[string]string{
		"personalDetail.name":              "personalInfo.name",
		"personalDetail.title":             "personalInfo.title",
		"personalDetail.gender":            "personalInfo.gender",
		"personalDetail.pronoun":           "personalInfo.preferredPronoun",
		"personalDetail.preferredLanguage": "personalInfo.preferredLanguage",
		"personalDetail.nationality":       "personalInfo.nationality",
		"personalDetail.profilePicture":    "personalInfo.profilePicture",
		"businessDetail.office":            "businessInfo.officeRef",
		"businessDetail.department":        "businessInfo.departmentRef",
		"businessDetail.costCenter":        "businessInfo.costCenterRef",
		"businessDetail.designation":       "businessInfo.designation",
		"businessDetail.employeeId":        "businessInfo.employeeId",
	} {
		if doc.Has(inProfile) {
			summary.Set(field, doc.Get(inProfile))
		}
	}
	return summary
}
