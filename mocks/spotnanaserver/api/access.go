package api

import (
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// This file is the whole access policy. A traveller reaches what they own, a
// company admin their org, and a TMC admin the orgs of their TMC. An approver
// reaches the approvals that they were asked for.

// A Level is how much a caller may do within a scope.
type Level int

// The levels, from the least to the most.
const (
	Outsider  Level = iota
	Member          // of the org, but not the owner
	Traveller       // the owner
	Approver        // of a booking
	CompanyAdmin
	TMCAdmin
)

// who names those who have at least this level.
func (l Level) who() string {
	return map[Level]string{
		Traveller:    "the user themselves or an admin",
		Approver:     "the booking's approver or an admin",
		CompanyAdmin: "a company admin or a TMC admin",
		TMCAdmin:     "a TMC admin",
	}[l]
}

// A Scope says whose something is.
type Scope struct {
	tmc, org, owner string
	approvers       []string
	minLevel        Level // what it takes, if that is more than the route does
}

// CompanyScope is the scope of a company, and of its parts and settings.
func CompanyScope(company store.Company) Scope { return Scope{tmc: company.TMC, org: company.ID} }

// UserScope is the scope of a user, and of what they own.
func UserScope(user store.User) Scope { return Scope{tmc: user.TMC, org: user.Org, owner: user.ID} }

// WithApprovers returns the scope of an approval that these users were asked for.
func (s Scope) WithApprovers(ids []string) Scope {
	s.approvers = ids
	return s
}

func hasRole(roles []store.Role, roleType, company string) bool {
	return slices.ContainsFunc(roles, func(role store.Role) bool {
		return role.Type == roleType && (company == "" || role.Company == company)
	})
}

func levelOf(caller pipeline.Caller, s Scope) Level {
	switch {
	case s.tmc != caller.TMC:
		return Outsider
	case hasRole(caller.Roles, store.TMCAdmin, s.tmc):
		return TMCAdmin
	case hasRole(caller.Roles, store.CompanyAdmin, s.org):
		return CompanyAdmin
	case slices.Contains(s.approvers, caller.ID):
		return Approver
	case s.owner == caller.ID:
		return Traveller
	case s.org == caller.Org:
		return Member
	}
	return Outsider
}

// Reaches reports whether a caller is a member or an admin of a company.
func Reaches(caller pipeline.Caller, company store.Company) bool {
	return levelOf(caller, CompanyScope(company)) != Outsider
}

// Allow refuses a caller who is below a level within a scope.
func (r *Request) Allow(needs Level, s Scope) error {
	switch has := levelOf(r.Caller, s); {
	case has == Outsider:
		return refusal.WrongTenant.Hint("That belongs to %s, which this caller, of %s, may not reach. "+
			"Use a token of that tenant's.",
			account.CompanyLabel(r.Tx, s.org), account.CompanyLabel(r.Tx, r.Caller.Org))
	case has < max(needs, s.minLevel):
		return refusal.RoleForbidden.Hint("Only %s may do this. Use their token, or an API user's.",
			max(needs, s.minLevel).who())
	}
	return nil
}

// allowAnywhere refuses a caller who has a level nowhere. It is for routes whose input says where.
func (r *Request) allowAnywhere(needs Level) error {
	own := Scope{tmc: r.Caller.TMC, org: r.Caller.Org, owner: r.Caller.ID}
	if needs == CompanyAdmin && hasRole(r.Caller.Roles, store.CompanyAdmin, "") {
		return nil
	}
	return r.Allow(needs, own)
}

func (r *Request) administers(company store.Company) bool {
	return levelOf(r.Caller, CompanyScope(company)) >= CompanyAdmin
}

// administeredCompanies returns the companies of which the caller is an admin, for a query.
func (r *Request) administeredCompanies() store.CompanySet {
	reach := store.CompanySet{TMC: r.Caller.TMC}
	if hasRole(r.Caller.Roles, store.TMCAdmin, r.Caller.TMC) {
		return reach
	}
	reach.Orgs = []string{}
	for _, role := range r.Caller.Roles {
		if role.Type == store.CompanyAdmin {
			reach.Orgs = append(reach.Orgs, role.Company)
		}
	}
	return reach
}

// companyToAdminister returns the company that a field names, if the caller is its admin.
func (r *Request) companyToAdminister(field, id string) (store.Company, error) {
	company, ok := r.Tx.Companies().Get(id)
	if !ok {
		return company, refusal.InvalidField(field,
			"is %q, but there is no such company. GET /v2/companies lists them.", id)
	}
	return company, r.Allow(CompanyAdmin, CompanyScope(company))
}

// allowGrant refuses to give a role, or take one away, that is above the caller's own.
func (r *Request) allowGrant(role store.Role) error {
	company, _ := r.Tx.Companies().Get(role.Company)
	switch role.Type {
	case "GLOBAL_ADMIN", "GLOBAL_AGENT":
		return refusal.RoleForbidden.Hint("%s reaches every TMC, so no caller here may grant it.", role.Type)
	case store.TMCAdmin, "TMC_AGENT":
		if company.TMC == r.Caller.TMC && levelOf(r.Caller, CompanyScope(company)) < TMCAdmin {
			return refusal.RoleForbidden.Hint("%s is above the caller's own role, "+
				"so only a TMC admin may grant it.", role.Type)
		}
	}
	return r.Allow(CompanyAdmin, CompanyScope(company))
}

// levelToChange keeps an admin from taking over a user who reaches further than they do.
func (r *Request) levelToChange(user store.User) Level {
	if user.ID == r.Caller.ID && !r.Caller.Confined {
		return Outsider
	}
	isAbove := func(role store.Role) bool { return r.allowGrant(role) != nil }
	if slices.ContainsFunc(travel.RolesOf(r.Tx, user), isAbove) {
		return TMCAdmin
	}
	return Outsider
}
