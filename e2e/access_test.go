package e2e

import (
	"slices"
	"strings"
	"testing"
)

const accessWorld = `
world:
  users:
    colleague: {org: acme, email: colleague@acme.example}
    globex-admin: {org: globex, email: admin@globex.example, roles: [COMPANY_ADMIN]}
    agent: {org: acme, email: agent@acme.example, roles: [TMC_ADMIN]}
    umbrella-agent: {org: umbrella, email: agent@umbrella.example, roles: [TMC_ADMIN]}
  apiUsers:
    acme-backend: {role: COMPANY_ADMIN, org: acme}
`

// Every route is aimed at acme, its traveller, or that traveller's trip.
func TestEveryProtectedRouteWithEveryKindOfCaller(t *testing.T) {
	t.Parallel()
	const outsider, anyUser, owner, companyAdmin, tmcAdmin = 0, 1, 2, 3, 4
	b := start(t, accessWorld)
	a := newAdmin(b)
	trip, userID := b.id("trips.acme-new-york"), b.id("users.acme-traveler")
	pnr := a.do("GET /v3/trips/" + trip + "/detail").text("pnrs.0.pnrId")
	portalID, paging := obj{"clientId": "sandbox-portal"}, obj{"paginationRequestParams": obj{}}
	type row struct {
		needs int
		body  obj
		query string
	}
	table := map[string]row{
		"GET /v2/users/{userId}":             {needs: owner},
		"PUT /v2/users/{userId}":             {needs: owner, body: userBody(traveler, a.acme, a.acmeEntity)},
		"DELETE /v2/users/{userId}":          {needs: companyAdmin},
		"POST /v2/users/{userId}/activate":   {needs: companyAdmin},
		"GET /v2/users/{userId}/roles":       {needs: owner},
		"PUT /v2/users/{userId}/roles":       {needs: companyAdmin, body: obj{"roles": []obj{}}},
		"GET /v2/users/{userId}/external-id": {needs: owner},
		"PUT /v2/users/{userId}/external-id": {needs: companyAdmin, body: obj{"externalId": "x"}},
		"POST /v2/users": {needs: companyAdmin,
			body: userBody("new@acme.example", a.acme, a.acmeEntity)},
		"GET /v2/users": {needs: companyAdmin, query: "?companyId=" + a.acme},
		"POST /v3/users/list": {needs: companyAdmin,
			body: obj{"companyId": ref(a.acme), "pagination": obj{}}},

		"POST /v2/api-users":        {needs: tmcAdmin, body: obj{"tmcId": a.wayfare}},
		"GET /v2/api-users":         {needs: tmcAdmin},
		"POST /v2/api-users/rotate": {needs: tmcAdmin, body: portalID},
		"POST /v2/api-users/revoke": {needs: tmcAdmin, body: portalID},

		"POST /v2/companies": {needs: tmcAdmin,
			body: with(companyBody("X"), "contractedBy", ref(a.wayfare))},
		"GET /v2/companies":             {needs: companyAdmin},
		"GET /v2/companies/{companyId}": {needs: companyAdmin},
		"PUT /v2/companies/{companyId}": {needs: companyAdmin,
			body: with(companyBody("X"), "id", ref(a.acme))},
		"DELETE /v2/companies/{companyId}":                                {needs: tmcAdmin},
		"POST /v2/companies/{companyId}/legal-entities":                   {needs: companyAdmin, body: entityBody()},
		"GET /v2/companies/{companyId}/legal-entities":                    {needs: companyAdmin},
		"GET /v2/companies/{companyId}/legal-entities/{legalEntityId}":    {needs: companyAdmin},
		"PUT /v2/companies/{companyId}/legal-entities/{legalEntityId}":    {needs: companyAdmin, body: entityBody()},
		"DELETE /v2/companies/{companyId}/legal-entities/{legalEntityId}": {needs: companyAdmin},
		"POST /v2/companies/{companyId}/partner-public-keys":              {needs: companyAdmin, body: keysBody("k2")},
		"GET /v2/companies/{companyId}/partner-public-keys":               {needs: companyAdmin},
		"DELETE /v2/companies/{companyId}/partner-public-keys/{kid}":      {needs: companyAdmin},

		"POST /v2/trips": {needs: owner,
			body: obj{"tripName": "X", "userId": ref(userID)}},
		"GET /v2/trips/{tripId}":                      {needs: owner},
		"PUT /v2/trips/{tripId}":                      {needs: owner, body: obj{"tripId": trip, "tripName": "X"}},
		"POST /v3/trips/{tripId}":                     {needs: owner},
		"DELETE /v3/trips/{tripId}":                   {needs: owner},
		"GET /v3/trips/{tripId}/detail":               {needs: owner},
		"POST /v3/trips/users/{userId}/list":          {needs: owner, body: paging},
		"POST /v3/trips/companies/{companyId}/list":   {needs: companyAdmin, body: paging},
		"POST /v3/trips/{tripId}/pnrs":                {needs: owner},
		"GET /v3/trips/{tripId}/pnrs/{pnrId}":         {needs: owner},
		"PUT /v3/trips/{tripId}/pnrs/{pnrId}":         {needs: owner},
		"POST /v3/trips/{tripId}/pnrs/{pnrId}/cancel": {needs: owner},

		"POST /v3/trips/{tripId}/pnrs/{pnrId}/remarks":             {needs: owner, body: obj{"remarks": []obj{}}},
		"POST /v3/trips/{tripId}/pnrs/{pnrId}/finalize":            {needs: owner},
		"POST /v3/trips/{tripId}/pnrs/{pnrId}/suspend":             {needs: owner, body: obj{"reason": "EXCHANGE"}},
		"GET /v2/trips/{tripId}/pnrs/{pnrId}/cancellation-details": {needs: owner},
		"POST /v2/trips/{tripId}/pnrs/{pnrId}/download-invoice":    {needs: owner},
		"GET /sandbox/trips/{tripId}/bookings":                     {needs: owner},

		"POST /v2/auth/logout": {needs: anyUser},
	}
	const company = " /v2/companies/{companyId}"
	const offices = company + "/legal-entities/{legalEntityId}/offices"
	for _, part := range profileParts() {
		table["GET /v2/users/{userId}/"+part] = row{needs: owner}
		table["PUT /v2/users/{userId}/"+part] = row{needs: owner}
	}
	businessInfo := userBody(traveler, a.acme, a.acmeEntity)["businessInfo"].(obj)
	table["PUT /v2/users/{userId}/business-info"] = row{needs: owner, body: businessInfo}
	table["POST /v2/list-organisation-trips"] = row{
		needs: companyAdmin,
		body:  obj{"organizationId": ref(a.acme), "pnrType": "ALL"},
	}
	units := map[string]string{
		"{officeId}":     offices,
		"{departmentId}": company + "/departments",
		"{costCenterId}": company + "/cost-centers",
		"{gradeId}":      company + "/grades",
	}
	unit := obj{"name": "X"} // restore gives it its id
	for id, collection := range units {
		table["POST"+collection] = row{needs: companyAdmin, body: obj{"name": "X"}}
		table["GET"+collection+"/"+id] = row{needs: companyAdmin}
		table["PUT"+collection+"/"+id] = row{needs: companyAdmin, body: unit}
		table["DELETE"+collection+"/"+id] = row{needs: companyAdmin}
		if id != "{gradeId}" {
			table["GET"+collection] = row{needs: companyAdmin}
		}
	}
	for _, list := range []string{
		company + "/office-list",
		company + "/grades/list",
		" /v3/companies/{companyId}/departments/list",
		" /v3/companies/{companyId}/cost-centers/list",
	} {
		table["POST"+list] = row{needs: companyAdmin, body: obj{"paginationParams": obj{}}}
	}
	// These name no tenant, so an admin from elsewhere gets their own list.
	ownLists := map[string][]string{
		"GET /v2/api-users": {"umbrella-agent", "northwind-backend"},
		"GET /v2/companies": {"umbrella-agent", "northwind-backend", "globex-admin"},
	}
	users := map[string]int{
		"acme-traveler": owner, "colleague": anyUser, "acme-admin": companyAdmin, "agent": tmcAdmin,
		"globex-traveler": outsider, "globex-admin": outsider, "umbrella-agent": outsider,
	}
	apiUsers := map[string]int{"backend": tmcAdmin, "acme-backend": companyAdmin, "northwind-backend": outsider}

	routes := slices.DeleteFunc(b.gatedRoutes(), hasOwnAccessTest)
	for route := range table {
		if !slices.Contains(routes, route) {
			t.Errorf("this test's table has %s, which is no route behind a token", route)
		}
	}
	app := bearer(b.call(idp, "POST /oauth2/token", credentials("m2m")).text("access_token"))
	for _, route := range routes {
		row, listed := table[route]
		if !listed {
			t.Fatalf("%s is not in this test's table. Add it, or name it in hasOwnAccessTest", route)
		}
		var line string
		restore := func() {
			b.control("POST reset")
			a.do("POST /v2/companies/"+a.acme+"/partner-public-keys", keysBody("k1")).is(201)
			entity := a.do("POST /v2/companies/"+a.acme+"/legal-entities", entityBody()).text("id")
			line = strings.NewReplacer("{userId}", userID, "{companyId}", a.acme, "{legalEntityId}", entity,
				"{kid}", "k1", "{tripId}", trip, "{pnrId}", pnr).Replace(route) + row.query
			for id := range units {
				if item, isItem := strings.CutSuffix(line, "/"+id); isItem {
					_, collection, _ := strings.Cut(item, " ")
					made := a.do("POST "+collection, obj{"name": "X"}).text("id")
					line = item + "/" + made
					unit["id"] = a.do("GET " + collection + "/" + made).value("id")
				}
			}
		}
		try := func(caller string, token header, allowed bool) {
			r := b.call(server, line, token, orEmpty(row.body))
			if slices.Contains(ownLists[route], caller) {
				lacks(t, r.is(200).body, a.acme, "sandbox-backend")
			} else if allowed && r.status > 299 || !allowed && r.status != 403 {
				want := map[bool]string{true: "a success", false: "403"}[allowed]
				t.Errorf("%s by %s: got %d, want %s: %.300s", route, caller, r.status, want, r.body)
			}
			if r.status <= 299 && !strings.HasPrefix(route, "GET") {
				restore()
			}
		}
		restore()
		b.call(server, line).refused(401, "token_missing")
		b.call(server, line, app).refused(401, "token_invalid")
		for user, level := range users {
			try(user, b.asUser(user), level >= row.needs || row.needs == anyUser)
		}
		for user, level := range apiUsers {
			try(user, b.asAPIUser(user), level >= row.needs && row.needs != anyUser)
		}
	}
}

func orEmpty(body obj) obj {
	if body == nil {
		return obj{}
	}
	return body
}

func TestNobodyGrantsARoleAboveTheirOwn(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, accessWorld))
	self, companyAdmin := a.asUser("acme-traveler"), a.asUser("acme-admin")
	user, agent := " /v2/users/"+a.id("users.acme-traveler"), " /v2/users/"+a.id("users.agent")
	roles := func(kind, field, company string) []obj {
		return []obj{{"roleType": kind, "metadata": obj{"roleType": kind, field: ref(company)}}}
	}
	a.call(server, "PUT"+user+"/roles", companyAdmin, obj{"roles": []obj{{"roleType": "COMPANY_ADMIN"}}}).is(204)
	a.call(server, "PUT"+user+"/roles", companyAdmin, obj{"roles": []obj{}}).is(204)
	for _, above := range [][]obj{{{"roleType": "TMC_ADMIN"}}, roles("TMC_AGENT", "tmcRef", a.wayfare), roles("COMPANY_ADMIN", "companyRef", a.id("orgs.globex"))} {
		a.call(server, "PUT"+user+"/roles", companyAdmin, obj{"roles": above}).is(403)
		a.call(server, "POST /v2/users", companyAdmin,
			with(userBody("x@acme.example", a.acme, a.acmeEntity), "roles", above)).is(403)
	}
	a.do("PUT"+user+"/roles", obj{"roles": []obj{{"roleType": "GLOBAL_ADMIN"}}}).refused(403, "role_forbidden")
	a.do("PUT"+user+"/roles", obj{"roles": roles("TMC_ADMIN", "tmcRef", a.id("tmcs.northwind"))}).
		refused(403, "wrong_tenant")
	a.do("POST /v2/companies", with(companyBody("X"), "companyRoles", []string{"TMC"})).refused(403, "role_forbidden")
	a.do("POST /v2/api-users", obj{"orgId": a.id("orgs.umbrella"), "role": "COMPANY_ADMIN"}).
		refused(403, "wrong_tenant")

	a.call(server, "PUT"+agent, companyAdmin, userBody("mine-now@acme.example", a.acme, a.acmeEntity)).
		refused(403, "role_forbidden")
	a.call(server, "DELETE"+agent, companyAdmin).refused(403, "role_forbidden")
	a.call(server, "PUT"+user, self, userBody("ceo@acme.example", a.acme, a.acmeEntity)).refused(403, "role_forbidden")
	a.call(server, "PUT"+user, self, with(userBody(traveler, a.acme, a.acmeEntity), "roles", []obj{{"roleType": "TMC_ADMIN"}})).is(400)
	a.call(server, "GET /v2/users", companyAdmin).has("length", "4")
}

func TestEveryProtectedRouteRefusesNoTokenAndAnotherTenantsPath(t *testing.T) {
	t.Parallel()
	b := start(t, accessWorld)
	trip := b.id("trips.acme-new-york")
	pnr := b.call(server, "GET /v3/trips/"+trip+"/detail", b.asAPIUser("backend")).text("pnrs.0.pnrId")
	ofAcme := strings.NewReplacer(
		"{userId}", b.id("users.acme-traveler"), "{companyId}", b.id("orgs.acme"), "{tripId}", trip, "{pnrId}", pnr)
	strangers := []header{b.asUser("globex-admin"), b.asAPIUser("northwind-backend")}
	for _, route := range b.gatedRoutes() {
		t.Run(route, func(t *testing.T) {
			b, line := b.in(t), pathVariable.ReplaceAllString(ofAcme.Replace(route), nobody)
			b.call(server, line).refused(401, "token_missing")
			// Where the path names something more, that is looked for first, and is not found.
			if named := ofAcme.Replace(route); named != route && named == line {
				for _, stranger := range strangers {
					b.call(server, line, stranger, obj{}).refused(403, "wrong_tenant")
				}
			}
		})
	}
}

// hasOwnAccessTest reports whether a route needs records that the default world lacks, and so is tested elsewhere.
func hasOwnAccessTest(route string) bool {
	parts := []string{
		" /v2/pnrs", " /v2/invoicing/", " /sandbox/bookings", " /v3/webhooks/", " /v2/documents", " /v2/air", " /v3/air/",
		" /v2/hotel", " /v2/payment/", "/approvals/", "policies",
	}
	return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(route, part) })
}
