package api

import (
	"cmp"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func userListResources() []Resource {
	return []Resource{
		{
			On:            "GET /v2/users",
			TrailingSlash: true,
			Summary:       "Query users",
			Access:        CompanyAdmin,
			Query:         schema.Lazy(contract.UserQuery),
			QueryCode:     invalidUserQuery,
			Lenient:       true,
			Handle:        WithQuery(queryUsers),
		},
		{
			On:      "POST /v3/users/list",
			Summary: "List users",
			Access:  CompanyAdmin,
			Body:    schema.Lazy(contract.UserList),
			Lenient: true,
			Handle:  WithBody(listUsers),
		},
	}
}

const invalidUserQuery = "INVALID_USER_IDS_QUERY_PARAMS"

// companiesToQuery returns the orgs that a query may and does ask about.
func (r *Request) companiesToQuery(companyField, companyID, tmcField, tmcID string) (store.CompanySet, error) {
	if tmcID != "" {
		tmc, err := r.companyToAdminister(tmcField, tmcID)
		if err != nil {
			return store.CompanySet{}, err
		}
		if !tmc.IsTMC() {
			return store.CompanySet{}, refusal.InvalidField(tmcField, "is that of the org %s. Its TMC's is %s.",
				tmc.Name, tmc.TMC)
		}
	}
	if companyID != "" {
		_, err := r.companyToAdminister(companyField, companyID)
		return store.CompanySet{Orgs: []string{companyID}}, err
	}
	return r.administeredCompanies(), nil
}

type userQuery struct {
	Company         string `json:"companyId"`
	TMC             string `json:"tmcId"`
	Email           string `json:"email"`
	ExternalID      string `json:"externalId"`
	EmployeeID      string `json:"employeeId"`
	IncludeInactive bool   `json:"includeInactive"`
}

func queryUsers(r *Request, in userQuery) (any, error) {
	reach, err := r.companiesToQuery("companyId", in.Company, "tmcId", in.TMC)
	if err != nil {
		if refused := refusal.From(err); refused.Reason == refusal.InvalidRequest {
			refused.Code = invalidUserQuery
		}
		return nil, err
	}
	filter := store.UserFilter{
		Emails:      listOf(in.Email),
		ExternalIDs: listOf(in.ExternalID),
		EmployeeIDs: listOf(in.EmployeeID),
	}
	query := store.UserQuery{
		CompanySet: reach,
		Status:     store.OnlyActive,
		Filters:    []store.UserFilter{filter},
		Page:       store.Page{Limit: store.Everything},
	}
	if in.IncludeInactive {
		query.Status = store.AnyStatus
	}
	users, _ := r.Tx.FindUsers(query)
	elements := sliceutil.Map(users, func(user store.User) schema.Doc {
		element := schema.Doc{"id": user.ID, "persona": schema.Parse(user.Doc)["persona"], "isActive": user.Active}
		element.Set("email", user.Email)
		element.Set("externalId", user.ExternalID)
		return element
	})
	return schema.Doc{"length": len(elements), "elements": elements}, nil
}

type userSearch struct {
	Company Reference    `json:"companyId"`
	TMC     Reference    `json:"tmcId"`
	Region  string       `json:"region"`
	Search  string       `json:"searchText"`
	Status  string       `json:"userStatusFilter"`
	Filters []userFilter `json:"filters"`
	Paging  Paging       `json:"pagination"`
	Sort    *struct {
		Order string `json:"sortOrder"`
	} `json:"sort"`
}

type userFilter struct {
	IDs           []apivalue.Ref `json:"userIds"`
	LegalEntities []apivalue.Ref `json:"legalEntityIds"`
	Offices       []apivalue.Ref `json:"officeIds"`
	Departments   []apivalue.Ref `json:"departmentIds"`
	CostCenters   []apivalue.Ref `json:"costCenterIds"`
	Emails        []string       `json:"emails"`
	ExternalIDs   []string       `json:"externalIds"`
	Designations  []string       `json:"designations"`
	Personas      []string       `json:"personas"`
	Tiers         []string       `json:"tiers"`
	Roles         []string       `json:"roles"`
}

func (f userFilter) forStore() store.UserFilter {
	return store.UserFilter{
		IDs:           apivalue.IDs(f.IDs),
		LegalEntities: apivalue.IDs(f.LegalEntities),
		Offices:       apivalue.IDs(f.Offices),
		Departments:   apivalue.IDs(f.Departments),
		CostCenters:   apivalue.IDs(f.CostCenters),
		Emails:        f.Emails,
		ExternalIDs:   f.ExternalIDs,
		Designations:  f.Designations,
		Personas:      f.Personas,
		Tiers:         f.Tiers,
		Roles:         f.Roles,
	}
}

func listUsers(r *Request, in userSearch) (any, error) {
	if (in.TMC.ID == "") == (in.Company.ID == "") {
		return nil, refusal.Invalid("companyId", "Either companyId or tmcId is required. Send exactly one of them.")
	}
	reach, err := r.companiesToQuery("companyId.id", in.Company.ID, "tmcId.id", in.TMC.ID)
	if err != nil {
		return nil, err
	}
	statuses := map[string]store.Status{
		"ACTIVE":   store.OnlyActive,
		"INACTIVE": store.OnlyInactive,
		"ALL":      store.AnyStatus,
	}
	query := store.UserQuery{
		CompanySet: reach,
		Status:     statuses[cmp.Or(in.Status, "ACTIVE")],
		Filters:    sliceutil.Map(in.Filters, userFilter.forStore),
		Region:     in.Region,
		Search:     in.Search,
		ByName:     in.Sort != nil,
		Page:       in.Paging.Page(),
	}
	query.Backward = in.Sort != nil && in.Sort.Order == "DESCENDING"
	if err := checkFilterCount("filters", len(query.Filters)); err != nil {
		return nil, err
	}
	users, total := r.Tx.FindUsers(query)
	return schema.Doc{
		"users": sliceutil.Map(users, r.userSummary), "pagination": schema.Doc{"totalNumResults": total},
	}, nil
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
