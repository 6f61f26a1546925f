package e2e

import (
	"fmt"
	"slices"
	"strings"
)

// A tenant is what one TMC's admin can list.
type tenant struct {
	key, id                 string
	token                   header
	companies, users, trips []string
}

func (p *randomRun) require(holds bool, format string, args ...any) {
	p.t.Helper()
	if !holds {
		p.t.Fatalf(format+"\nThe scenario: %s\nThe log: %s", append(args, p.plan.text(), p.log)...)
	}
}

// check holds the invariants, by what the API shows.
func (p *randomRun) check() {
	tmcs := p.control("GET info").at("world.tmcs")
	p.tenants = nil
	for i := range firstOrg {
		if key := fmt.Sprint("e", i); tmcs.value(key) != nil {
			p.tenants = append(p.tenants, p.survey(key, tmcs.at(key)))
		}
	}
	p.checkReach()
	p.checkCredentials()
}

// survey lists a TMC's records. Each must have its owner, and no address be ambiguous unless the TMC allows it.
func (p *randomRun) survey(key string, tmc reply) tenant {
	of := tenant{key: key, id: tmc.text("id"), token: p.asAPIUser(key)}
	list := func(line string, body any, path, total string) []reply {
		r := p.call(server, line, of.token, body).is(200)
		return r.has(total, r.text(path+".#")).items(path)
	}
	for _, company := range list("GET /v2/companies", nil, "elements", "totalNumResults") {
		of.companies = append(of.companies, company.text("id"))
	}

	orgOf, taken := map[string]string{}, map[string]bool{}
	query := obj{"tmcId": ref(of.id), "userStatusFilter": "ALL", "pagination": obj{}}
	for _, user := range list("POST /v3/users/list", query, "users", "pagination.totalNumResults") {
		id, email := user.text("userId.id"), strings.ToLower(user.text("businessDetail.businessEmail"))
		of.users, orgOf[id] = append(of.users, id), user.text("organization.id")
		p.require(slices.Contains(of.companies, orgOf[id]), "the user %s is listed without their org", id)
		if user.text("isActive") == "true" && tmc.text("allowSharedEmails") != "true" {
			p.require(!taken[email], "two active users of %s have the address %s", key, email)
			taken[email] = true
		}
	}

	line, query := "POST /v3/trips/companies/"+of.id+"/list", obj{"paginationRequestParams": obj{}}
	for _, trip := range list(line, query, "tripSummaries", "paginationResponseParams.totalNumResults") {
		id, owner := trip.text("tripId"), trip.at("userBasicInfo.userOrgId")
		of.trips = append(of.trips, id)
		org, known := orgOf[owner.text("userId.id")]
		p.require(known && org == owner.text("organizationId.id"), "the trip %s is not where its user is", id)
		p.require(trip.text("overallStatus") != "DRAFT_STATUS", "the trip %s has lost its booking", id)
	}
	return of
}

func (of tenant) paths() (paths []string) {
	for _, id := range of.companies {
		paths = append(paths, "/v2/companies/"+id)
	}
	for _, id := range of.users {
		paths = append(paths, "/v2/users/"+id+"/roles")
	}
	for _, id := range of.trips {
		paths = append(paths, "/v2/trips/"+id)
	}
	return paths
}

// checkReach wants a record to be read by the one TMC that lists it, and by nobody if none does.
func (p *randomRun) checkReach() {
	listedBy := map[string]string{}
	for _, of := range p.tenants {
		for _, path := range of.paths() {
			p.require(listedBy[path] == "", "%s is listed by %s and by %s", path, listedBy[path], of.key)
			listedBy[path] = of.key
			if !slices.Contains(p.paths, path) {
				p.paths = append(p.paths, path)
			}
		}
	}
	for range 6 {
		path, caller := pick(p.random, p.paths...), pick(p.random, p.tenants...)
		switch r := p.call(server, "GET "+path, caller.token); listedBy[path] {
		case "":
			r.refused(404, "not_found")
		case caller.key:
			r.is(200)
		default:
			r.refused(403, "wrong_tenant")
		}
	}
}

// checkCredentials wants an API user that gets a token to be of an org that its TMC has, and to see no other TMC's.
func (p *randomRun) checkCredentials() {
	if len(p.made) == 0 {
		return
	}
	issued := p.call(server, tokenRoute, pick(p.random, p.made...))
	if issued.status != 200 {
		issued.refused(403, "bad_credentials")
		return
	}
	claims := issued.claims("access_token")
	i := slices.IndexFunc(p.tenants, func(of tenant) bool { return of.id == claims.text("tmcId") })
	p.require(i >= 0 && slices.Contains(p.tenants[i].companies, claims.text("orgId")), "no owner has %s", claims.body)
	for _, user := range p.call(server, "GET /v2/users", bearer(issued.text("access_token"))).is(200).items("elements") {
		p.require(slices.Contains(p.tenants[i].users, user.text("id")), "%s lists the user %s", claims.body, user.body)
	}
}
