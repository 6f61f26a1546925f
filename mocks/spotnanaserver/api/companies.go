package api

import (
	"cmp"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func companyResources() []Resource {
	return []Resource{
		{
			On:            "POST /v2/companies",
			TrailingSlash: true,
			Summary:       "Create a company",
			Status:        http.StatusCreated,
			Access:        TMCAdmin,
			Body:          schema.Lazy(contract.NewCompany),
			Lenient:       true,
			Handle:        WithBody(createCompany),
		},
		{
			On:            "GET /v2/companies",
			TrailingSlash: true,
			Summary:       "List companies",
			Access:        CompanyAdmin,
			Query:         companyQueryShape(),
			Lenient:       true,
			Handle:        WithQuery(listCompanies),
		},
		{
			On:      "GET /v2/companies/{companyId}",
			Summary: "Get a company",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Header:  contract.CompanyHeaders(),
			Lenient: true,
			Handle:  getCompany,
		},
		{
			On:      "PUT /v2/companies/{companyId}",
			Summary: "Update a company",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Body:    schema.Lazy(contract.CompanyUpdate),
			Lenient: true,
			Handle:  WithBody(updateCompany),
		},
		{
			On:      "DELETE /v2/companies/{companyId}",
			Summary: "Delete a company",
			Status:  http.StatusNoContent,
			Access:  TMCAdmin,
			Target:  CompanyInPath,
			Lenient: true,
			Handle:  deleteCompany,
		},
	}
}

func companyQueryShape() *schema.Shape {
	ids := schema.List(schema.UUID())
	return schema.Only(schema.Fields{
		"externalId":        schema.Text(),
		"companyRole":       schema.List(contract.CompanyRole()),
		"companyIds":        ids,
		"contractingTmcIds": ids,
		"bookingTmcIds":     ids,
		"offset":            schema.Count(0),
		"limit":             schema.Int(0, 100),
	})
}

// CompanyInPath takes a company's id, or X and its external id.
func CompanyInPath(r *Request) (_ Scope, err error) {
	id := r.Var("companyId")
	if externalID, prefixed := strings.CutPrefix(id, "X"); prefixed && externalID != "" {
		r.Company, err = r.companyKnownAs(externalID)
		return CompanyScope(r.Company), err
	}
	if !schema.IsUUID(id) {
		return Scope{}, refusal.Invalid("companyId", "companyId must be a UUID, but it is %q. "+
			"Use the id that Spotnana gave, or X and the external id, as in Xabc for abc.", id)
	}
	r.Company, err = find(r.Tx.Companies().Get, "company", id)
	return CompanyScope(r.Company), err
}

// companyKnownAs looks only where the caller may, since an external id is a partner's own.
func (r *Request) companyKnownAs(externalID string) (store.Company, error) {
	found, _ := r.Tx.FindCompanies(store.CompanyQuery{
		CompanySet: store.CompanySet{TMC: r.Caller.TMC},
		ExternalID: externalID,
		Page:       store.Page{Limit: store.Everything},
	})
	found = sliceutil.Filter(found, func(company store.Company) bool { return Reaches(r.Caller, company) })
	switch len(found) {
	case 0:
		return store.Company{}, refusal.NotFound.Hint("No company that this caller reaches has the externalId %q.",
			externalID)
	case 1:
		return found[0], nil
	}
	return store.Company{}, refusal.Conflict.Hint("%d companies have the externalId %q, such as %s and %s. Use an id.",
		len(found), externalID, found[0].ID, found[1].ID).On("companyId")
}

// companyFields are those of a company's document that the sandbox acts on.
type companyFields struct {
	Name       string    `json:"name"`
	ExternalID string    `json:"externalId"`
	Roles      []string  `json:"companyRoles"`
	Domains    []string  `json:"emailDomains"`
	SelfSignUp bool      `json:"isSelfSignUpEnabled"`
	Active     *bool     `json:"isActive"`
	TMC        Reference `json:"contractedBy"`
}

func createCompany(r *Request, in companyFields) (any, error) {
	// Spotnana takes these as a list, and gives them back wrapped.
	if configs := r.In.Docs("supportConfigs"); r.In.Has("supportConfigs") {
		r.In["supportConfigs"] = schema.Doc{"length": len(configs), "elements": r.In["supportConfigs"]}
	}
	company, err := r.saveCompany(store.Company{TMC: r.Caller.TMC, Active: true}, in)
	return Reference{ID: company.ID}, err
}

func updateCompany(r *Request, in companyFields) (any, error) {
	if differs := r.checkSameID("id.id", r.Company.ID); differs != nil {
		return nil, differs
	}
	if valueOr(in.Active, r.Company.Active) != r.Company.Active {
		if err := r.Allow(TMCAdmin, CompanyScope(r.Company)); err != nil {
			return nil, err
		}
	}
	_, err := r.saveCompany(r.Company, in)
	return nil, err
}

// saveCompany stores the company with the request's body.
func (r *Request) saveCompany(company store.Company, in companyFields) (store.Company, error) {
	if tmc := cmp.Or(in.TMC.ID, company.TMC); tmc != company.TMC {
		return company, refusal.WrongTenant.Hint("contractedBy is %s, but this caller's companies are all "+
			"contracted by its TMC, %s.", tmc, company.TMC).On("contractedBy.id")
	}
	for _, role := range in.Roles {
		if role == "GLOBAL" || strings.HasSuffix(role, "TMC") && !company.IsTMC() {
			return company, refusal.RoleForbidden.Hint("No caller may give a company the role %s. "+
				"Use ORG; add a TMC in the scenario, under world.tmcs.", role).On("companyRoles")
		}
	}
	if err := r.checkCompanyReferences(); err != nil {
		return company, err
	}
	r.warnOfSharedExternalID(company, in.ExternalID)
	company.Name, company.ExternalID, company.Doc = in.Name, in.ExternalID, r.In.JSON()
	company.Domains, company.SelfSignUp = sliceutil.Map(in.Domains, scenario.FoldEmail), in.SelfSignUp
	company.Active = valueOr(in.Active, company.Active)
	company, err := r.Travel.SaveCompany(company)
	if err == nil {
		partner.WarnOfConfig(r.Call, r.Tx, company)
	}
	return company, err
}

// warnOfSharedExternalID warns if a company is about to take an external id that another of its TMC has.
func (r *Request) warnOfSharedExternalID(company store.Company, externalID string) {
	if externalID == "" || externalID == company.ExternalID {
		return
	}
	others, _ := r.Tx.FindCompanies(store.CompanyQuery{
		CompanySet: store.CompanySet{TMC: company.TMC},
		ExternalID: externalID,
		Page:       store.Page{Limit: 1},
	})
	if len(others) > 0 {
		r.Warn(refusal.Conflict.Hint("Another company of this TMC has the externalId %q, so X and that id in a "+
			"path names neither. Give each its own.", externalID).On("externalId"))
	}
}

func getCompany(r *Request) (any, error) {
	company, doc := r.Company, storedCompany.Prune(schema.Parse(r.Company.Doc))
	doc["id"] = Reference{ID: company.ID}
	doc["name"] = company.Name
	doc["isActive"] = company.Active
	doc["isSelfSignUpEnabled"] = company.SelfSignUp
	doc.Set("externalId", company.ExternalID)
	if !doc.Has("emailDomains") {
		doc["emailDomains"] = append([]string{}, company.Domains...)
	}
	if !company.IsTMC() {
		doc["contractedBy"] = Reference{ID: company.TMC}
	}
	return doc, nil
}

type companyQuery struct {
	Paging
	IDs         []string `json:"companyIds"`
	TMCs        []string `json:"contractingTmcIds"`
	BookingTMCs []string `json:"bookingTmcIds"`
	Roles       []string `json:"companyRole"`
	ExternalID  string   `json:"externalId"`
}

func listCompanies(r *Request, in companyQuery) (any, error) {
	companies, total := r.Tx.FindCompanies(store.CompanyQuery{
		CompanySet:  r.administeredCompanies(),
		IDs:         in.IDs,
		TMCs:        in.TMCs,
		BookingTMCs: in.BookingTMCs,
		Roles:       in.Roles,
		ExternalID:  in.ExternalID,
		Page:        in.Page(),
	})
	shown := sliceutil.Map(companies, func(company store.Company) Reference {
		return Reference{company.ID, company.Name}
	})
	return Elements(shown, total), nil
}

func deleteCompany(r *Request) (any, error) { return nil, r.Travel.DeleteCompany(r.Company) }
