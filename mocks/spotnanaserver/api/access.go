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
// company admin their org, and a TMC admin the orgs of their TMC.

// A level is how much a caller may do within a scope.
type level int

const (
	outsider  level = iota
	member          // of the org, but not the owner
	traveller       // the owner
	companyAdmin
	tmcAdmin
)

// who names those who have at least this level.
func (l level) who() string {
	return map[level]string{
		traveller:    "the user themselves, or an admin",
		companyAdmin: "a company admin or a TMC admin",
		tmcAdmin:     "a TMC admin",
	}[l]
}

// A scope says whose something is.
type scope struct {
	tmc, org, owner string
	least           level // what it takes, if that is more than the route does
}

func companyScope(company store.Company) scope { return scope{tmc: company.TMC, org: company.ID} }

func userScope(user store.User) scope { return scope{tmc: user.TMC, org: user.Org, owner: user.ID} }

func holds(roles []store.Role, roleType, company string) bool {
	return slices.ContainsFunc(roles, func(role store.Role) bool {
		return role.Type == roleType && (company == "" || role.Company == company)
	})
}

func levelOf(caller pipeline.Caller, s scope) level {
	switch {
	case s.tmc != caller.TMC:
		return outsider
	case holds(caller.Roles, store.TMCAdmin, s.tmc):
		return tmcAdmin
	case holds(caller.Roles, store.CompanyAdmin, s.org):
		return companyAdmin
	case s.owner == caller.ID:
		return traveller
	case s.org == caller.Org:
		return member
	}
	return outsider
}

// Reaches reports whether a caller is a member or an admin of a company.
func Reaches(caller pipeline.Caller, company store.Company) bool {
	return levelOf(caller, companyScope(company)) != outsider
}

// allow refuses a caller who is below a level within a scope.
func (r *request) allow(needs level, s scope) error {
	switch has := levelOf(r.Caller, s); {
	case has == outsider:
		return refusal.WrongTenant.Hint("That belongs to %s, which this caller, of %s, may not reach. "+
			"Use a token of that tenant's.",
			account.Name(r.tx, s.org), account.Name(r.tx, r.Caller.Org))
	case has < max(needs, s.least):
		return refusal.RoleForbidden.Hint("Only %s may do this, and the caller is not. "+
			"Use such a token, or an API user's.",
			max(needs, s.least).who())
	}
	return nil
}

// atLeast refuses a caller who has a level nowhere. It is for routes whose input says where.
func (r *request) atLeast(needs level) error {
	own := scope{tmc: r.Caller.TMC, org: r.Caller.Org, owner: r.Caller.ID}
	if needs == companyAdmin && holds(r.Caller.Roles, store.CompanyAdmin, "") {
		return nil
	}
	return r.allow(needs, own)
}

func (r *request) administers(company store.Company) bool {
	return levelOf(r.Caller, companyScope(company)) >= companyAdmin
}

// reach returns the companies of which the caller is an admin, for a query.
func (r *request) reach() store.Reach {
	reach := store.Reach{TMC: r.Caller.TMC}
	if holds(r.Caller.Roles, store.TMCAdmin, r.Caller.TMC) {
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

// administer returns the company that a field names, if the caller is its admin.
func (r *request) administer(field, id string) (store.Company, error) {
	company, ok := r.tx.Companies().Get(id)
	if !ok {
		return company, invalid(field, "%s is %q, but there is no such company. GET /v2/companies lists them.",
			field, id)
	}
	return company, r.allow(companyAdmin, companyScope(company))
}

// allowGrant refuses to give a role, or take one away, that is above the caller's own.
func (r *request) allowGrant(role store.Role) error {
	company, _ := r.tx.Companies().Get(role.Company)
	switch role.Type {
	case "GLOBAL_ADMIN", "GLOBAL_AGENT":
		return refusal.RoleForbidden.Hint("%s reaches every TMC, so no caller here may grant it.", role.Type)
	case store.TMCAdmin, "TMC_AGENT":
		if company.TMC == r.Caller.TMC && levelOf(r.Caller, companyScope(company)) < tmcAdmin {
			return refusal.RoleForbidden.Hint("%s is above the caller's own role, "+
				"so only a TMC admin may grant it.", role.Type)
		}
	}
	return r.allow(companyAdmin, companyScope(company))
}

// leastToChange keeps an admin from taking over a user who reaches further than they do.
func (r *request) leastToChange(user store.User) level {
	if user.ID == r.Caller.ID && !r.Caller.Confined {
		return outsider
	}
	isAbove := func(role store.Role) bool { return r.allowGrant(role) != nil }
	if slices.ContainsFunc(travel.RolesOf(r.tx, user), isAbove) {
		return tmcAdmin
	}
	return outsider
}
