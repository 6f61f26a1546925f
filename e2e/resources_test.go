package e2e

import (
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
)

// stories are each run twice: for their own assertions, and to hold their requests to Spotnana's OpenAPI files.
func stories() map[string]func(*admin) {
	return map[string]func(*admin){
		"API users": apiUsersStory, "users": usersStory, "user lists": userListsStory, "companies": companiesStory,
		"partner keys": partnerKeysStory, "trips": tripsStory, "trip lists": tripListsStory, "validation": validationStory,
		"PNRs": pnrsStory,
	}
}

func TestResources(t *testing.T) {
	t.Parallel()
	for name, story := range stories() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			story(newAdmin(start(t, "")))
		})
	}
}

func apiUsersStory(a *admin) {
	signIn := func(made reply) reply {
		return a.call(server, tokenRoute, credentialsOf(made))
	}
	made := a.do("POST /v2/api-users", obj{"role": "COMPANY_ADMIN", "orgId": a.acme}).is(200)
	first, named := bearer(signIn(made).text("access_token")), obj{"clientId": made.text("clientId")}
	a.profile(first).is(200)
	a.call(server, "GET /v2/users/"+a.id("users.globex-traveler"), first).refused(403, "wrong_tenant")
	lacks(a.t, a.do("GET /v2/api-users?offset=2&limit=1").has("totalCount", "3", "apiUsers.0.clientId", made.text("clientId")).body, "ecret")

	rotated := a.do("POST /v2/api-users/rotate", named).is(200)
	a.profile(first).refused(401, "token_revoked")
	signIn(made).refused(403, "bad_credentials")
	second := bearer(signIn(rotated).text("access_token"))
	a.profile(second).is(200)
	a.do("POST /v2/api-users/revoke", named).is(204)
	a.profile(second).refused(401, "token_revoked")
	a.do("POST /v2/api-users/revoke", named).refused(404, "not_found")

	a.do("POST /v2/api-users", obj{"credentialType": "SCIM_TOKEN"}).refused(400, "unsupported", "no SCIM")
	counts := race(10, func(int) int { return a.call(server, "POST /v2/api-users", a.token, obj{}).status })
	equal(a.t, counts[200], 3)
	equal(a.t, counts[409], 7)
}

func usersStory(a *admin) {
	const email = "ada@acme.example"
	body := with(with(userBody(email, a.acme, a.acmeEntity), "externalId", "e-1"), "ourOwn",
		obj{"big": uint64(12345678901234567890), "text": "<é>"})
	id := a.do("POST /v2/users", body).is(201).text("id")
	user := " /v2/users/" + id
	a.do("GET"+user).has("id", id, "isActive", "true", "externalId", "e-1", "ourOwn.big", "12345678901234567890",
		"ourOwn.text", "<é>", "businessInfo.legalEntityRef.name", "Acme Inc.")
	a.do("POST /v2/users", userBody("ADA@acme.example", a.acme, a.acmeEntity)).refused(409, "conflict", id)

	signedIn := bearer(a.exchange(a.subjectToken(email)).is(200).text("access_token"))
	a.call(server, "POST /v2/auth/config", obj{"email": email}).has("isNewUser", "true")
	a.do("PUT"+user, with(userBody("lovelace@acme.example", a.acme, a.acmeEntity), "tier", "SEAT1A")).is(200)
	a.call(server, "GET"+user, signedIn).has("tier", "SEAT1A", "externalId", "e-1", "ourOwn", "")
	a.exchange(a.subjectToken(email)).refused(403, "unknown_user")

	a.do("PUT"+user+"/external-id", obj{"externalId": "acme-1"}).refused(409, "conflict")
	a.do("PUT"+user+"/external-id", obj{"externalId": "e-2"}).is(200)
	a.do("GET"+user+"/external-id").has("externalId", "e-2")

	a.profile(signedIn).refused(403, "role_forbidden")
	a.do("PUT"+user+"/roles", obj{"roles": []obj{{"roleType": "COMPANY_ADMIN", "metadata": obj{"roleType": "COMPANY_ADMIN", "companyRef": ref(a.acme)}}}}).is(204)
	a.do("GET"+user+"/roles").has("roles.0.metadata.companyRef.id", a.acme)
	a.do("GET /v2/users/"+a.id("users.acme-admin")+"/roles").has("roles.0.roleType", "COMPANY_ADMIN")
	a.profile(signedIn).is(200)

	a.do("DELETE" + user).is(204)
	a.profile(signedIn).refused(401, "token_revoked")
	a.do("GET"+user).refused(404, "not_found", "includeInactive")
	a.do("GET"+user+"?includeInactive=true").has("isActive", "false")
	a.do("POST" + user + "/activate").is(200)
	a.profile(signedIn).refused(401, "token_revoked")
	a.exchange(a.subjectToken("lovelace@acme.example")).is(200)
}

func userListsStory(a *admin) {
	a.do("POST /v2/users", with(userBody("zed@acme.example", a.acme, a.acmeEntity), "persona", "GUEST")).is(201)
	for query, count := range map[string]string{
		"": "5", "companyId=" + a.acme: "3", "companyId=" + a.acme + "&includeInactive=true": "4", "tmcId=" + a.wayfare: "5",
		"email=ZED@acme.example": "1", "externalId=acme-2": "1", "employeeId=n-zed": "1", "email=traveler@umbrella.example": "0",
	} {
		a.do("GET /v2/users?"+query).has("length", count, "elements.#", count)
	}
	list := func(name string, value any) string {
		body := with(obj{"companyId": ref(a.acme), "pagination": obj{}}, name, value)
		return strings.ReplaceAll(a.do("POST /v3/users/list", body).is(200).each("users", "businessDetail.businessEmail"), "@acme.example", "")
	}
	equal(a.t, list("pagination", obj{"offset": 1, "limit": 1}), "traveler")
	equal(a.t, list("userStatusFilter", "INACTIVE"), "former")
	equal(a.t, list("searchText", "ACME trav"), "traveler")
	equal(a.t, list("sort", obj{"sortBy": "NAME", "sortOrder": "DESCENDING"}), "zed traveler admin")
	equal(a.t, list("filters", []obj{{"roles": []string{"COMPANY_ADMIN"}}, {"personas": []string{"GUEST"}}}), "admin zed")
	equal(a.t, list("filters", []obj{{"legalEntityIds": []obj{ref(a.acmeEntity)}, "emails": []string{"Zed@acme.example"}}}), "zed")
	a.do("POST /v3/users/list", obj{"tmcId": ref(a.wayfare), "pagination": obj{"limit": 2}}).
		has("pagination.totalNumResults", "5", "users.#", "2")
}

func companiesStory(a *admin) {
	body := withFields(companyBody("Hooli"), obj{
		"emailDomains":        []string{"Hooli.example"},
		"isSelfSignUpEnabled": true,
		"externalId":          "h-1",
		"redirectUrl":         "https://x.example",
		"supportConfigs":      []obj{},
	})
	id := a.do("POST /v2/companies", body).is(201).text("id")
	company := " /v2/companies/" + id
	a.do("GET"+company).has("id.id", id, "redirectUrl", "https://x.example", "contractedBy.id", a.wayfare)
	a.do("GET /v2/companies/"+a.acme).has("emailDomains.0", "acme.example")
	a.do("POST /v2/companies", with(companyBody("X"), "emailDomains", []string{"umbrella.example"})).
		refused(409, "conflict", "another TMC")
	a.do("GET /v2/companies?externalId=h-1").has("elements.0.id", id, "totalNumResults", "1")
	a.do("GET /v2/companies?companyRole=ORG&offset=3&limit=5").has("elements.0.name", "Hooli", "totalNumResults", "4")

	entityID := a.do("POST"+company+"/legal-entities", with(entityBody(), "dba", "Hooli")).is(201).text("id")
	spareID := a.do("POST"+company+"/legal-entities", entityBody()).text("id")
	entity := company + "/legal-entities/" + entityID
	a.do("PUT"+entity, obj{"name": "Hooli AG"}).is(204)
	a.do("GET"+entity).has("name", "Hooli AG", "dba", "Hooli")
	a.do("GET"+company+"/legal-entities?pageSize=1&pageNumber=2").has("elements.0.id", spareID, "length", "1")
	a.do("DELETE" + company + "/legal-entities/" + spareID).is(204)
	a.do("GET /v2/companies/"+a.acme+"/legal-entities/"+entityID).refused(404, "not_found")
	a.do("GET /v2/companies/" + a.acme + "/legal-entities/" + a.acmeEntity).is(200)

	a.signUp("new@hooli.example", password).is(202)
	tokens := a.confirm("new@hooli.example", a.otp("new@hooli.example"))
	tokens.claims("access_token").has("orgId", id)
	a.do("DELETE"+entity).refused(400, "invalid_request", "new@hooli.example")

	a.do("PUT"+company, with(with(companyBody("Hooli XYZ"), "id", ref(id)), "isActive", false)).is(204)
	a.do("GET"+company).has("name", "Hooli XYZ", "isActive", "false")
	a.login("new@hooli.example", password).refused(400, "inactive_user")
	a.do("DELETE" + company).is(204)
	a.do("GET"+company).refused(404, "not_found")
	a.profile(tokens.asUI("access_token")).refused(401, "token_revoked")
}

func partnerKeysStory(a *admin) {
	a.control("PUT scenario", "extends: jwt-subject")
	keys := " /v2/companies/" + a.acme + "/partner-public-keys"
	app := bearer(a.call(idp, "POST /oauth2/token", credentials("m2m")).text("access_token"))
	both := func(email string) []reply {
		signed := sign("k1", obj{"email": email, "aud": "spotnana", "claim_id": "wayfare-partner"})
		return []reply{a.exchange(signed), a.call(server, "POST /v2/auth/m2m/token", app, obj{"accessToken": signed})}
	}
	for _, r := range both(traveler) {
		r.refused(403, "unknown_key")
	}
	a.do("POST"+keys, keysBody("k1")).is(201).has("keys.0.kid", "k1", "keys.0.status", "ACTIVE")
	a.do("POST"+keys, keysBody("k1")).refused(409, "conflict")
	for _, r := range both(traveler) {
		r.is(200)
	}
	for _, r := range both("traveler@globex.example") {
		r.refused(403, "wrong_tenant")
	}
	a.do("DELETE" + keys + "/k1").is(204)
	for _, r := range both(traveler) {
		r.refused(403, "unknown_key", "revoked")
	}
	a.do("GET"+keys).has("keys.#", "0")
	a.do("GET"+keys+"?status=REVOKED").has("keys.0.status", "REVOKED")
	a.do("GET"+keys+"?status=ACTIVE").has("keys.#", "0")
	private := obj{"keyType": "JWKS", "jwks": obj{"keys": []any{jose.JSONWebKey{Key: ownKey, KeyID: "k2", Algorithm: "RS256", Use: "sig"}}}}
	a.do("POST"+keys, private).refused(400, "invalid_request", "private")
}

func tripsStory(a *admin) {
	seeded := a.do("GET /v3/trips/"+a.id("trips.acme-new-york")+"/detail").has("tripStatus", "CONFIRMED",
		"pnrs.0.data.airPnr.legs.0.flights.0.origin", "SFO", "pnrs.1.data.hotelPnr.numberOfRooms", "1")
	id := a.do("POST /v2/trips", obj{"tripName": "Oslo", "userId": ref(a.id("users.acme-traveler")), "startDate": date("2140-01-02"), "endDate": date("2140-01-05")}).is(201).text("id")
	trip := " /v3/trips/" + id
	a.do("PUT /v2/trips/"+id, obj{"tripId": id, "tripName": "Bergen", "tripDescription": "Rain"}).is(204)
	a.do("POST"+trip, obj{"tripContacts": []obj{{"label": "Host", "name": "Front desk"}}}).is(200)
	a.do("GET /v2/trips/"+id).has("tripName", "Bergen", "startDate.iso8601", "2140-01-02",
		"tripMetadata.tripContacts.0.label", "Host")

	booking := obj{"bookingStatus": "CONFIRMED_STATUS", "airPnr": seeded.value("pnrs.0.data.airPnr"), "dkNumber": "kept"}
	pnr := trip + "/pnrs/" + a.do("POST"+trip+"/pnrs", booking).is(201).text("id")
	a.do("PUT"+pnr, with(booking, "version", 2)).is(204)
	a.do("GET"+pnr).has("dkNumber", "kept", "version", "2", "tripId", id)
	a.do("GET"+trip+"/pnrs/"+seeded.text("pnrs.0.pnrId")).refused(404, "not_found")
	a.do("GET"+trip+"/detail").has("tripStatus", "CONFIRMED")
	// Spotnana's file requires two names that are none of the body's fields. Both kinds are taken.
	a.do("POST"+pnr+"/cancel", obj{"cancellationType": "FULL_REFUND", "cancelType": "FULL_REFUND", "cancelDetails": []obj{}}).is(200)
	a.do("GET"+trip+"/detail").has("tripStatus", "CANCELLED", "pnrs.0.data.bookingStatus", "CANCELLED_STATUS")

	a.do("DELETE"+trip, obj{"allowEmptyTripDeletionOnly": true}).refused(400, "invalid_request")
	a.do("DELETE" + trip).is(204)
	a.do("GET"+pnr).refused(404, "not_found")
}

func tripListsStory(a *admin) {
	a.control("POST clock", obj{"set": "2027-01-01T00:00:00Z"})
	a.token = a.asAPIUser("backend")
	list := func(name string, value any) string {
		body := with(obj{"paginationRequestParams": obj{}}, name, value)
		return a.do("POST /v3/trips/users/"+a.id("users.acme-traveler")+"/list", body).is(200).
			each("tripSummaries", "startDate.iso8601")
	}
	const newYork, zurich = "2027-09-14", "2027-11-08"
	equal(a.t, list("paginationRequestParams", obj{"offset": 1, "limit": 5}), zurich)
	equal(a.t, list("sortOptions", []obj{{"sortField": "END_DATE", "sortOrder": "DESC"}}), zurich+" "+newYork)
	equal(a.t, list("tripFilters", []obj{{"filterType": "TRIP_TYPE_FILTER", "tripTypes": []string{"UPCOMING"}}}), newYork)
	equal(a.t, list("tripFilters", []obj{{"filterType": "OVERALL_STATUS_FILTER", "overallStatuses": []string{"DRAFT_STATUS"}}}), zurich)
	equal(a.t, list("tripFilters", []obj{{"filterType": "TRIP_START_DATE_RANGE_FILTER", "startDate": date("2027-10-01")}}), zurich)
	equal(a.t, list("tripFilters", []obj{{"filterType": "TRIP_ID_FILTER", "tripIds": []string{a.id("trips.acme-new-york")}}}), newYork)
	all := obj{"paginationRequestParams": obj{"limit": 1}, "includePnrSummaries": true}
	a.do("POST /v3/trips/companies/"+a.acme+"/list", all).
		has("paginationResponseParams.totalNumResults", "2", "tripSummaries.0.pnrSummaries.1.pnrType", "HOTEL")
	a.do("POST /v3/trips/companies/"+a.wayfare+"/list", all).has("paginationResponseParams.totalNumResults", "6")
}

func validationStory(a *admin) {
	user := func() obj { return userBody("x@acme.example", a.acme, a.acmeEntity) }
	before := a.do("GET /v2/users").body + a.do("GET /v2/companies").body
	for _, c := range []struct {
		line, reason, field string
		body                obj
	}{
		{"POST /v2/users", "invalid_request", "persona", with(user(), "persona", nil)},
		{"POST /v2/users", "invalid_request", "persona", with(user(), "persona", "employee")},
		{"POST /v2/users", "invalid_request", "externalId", with(user(), "externalId", 17)},
		{"POST /v2/users", "invalid_request", "personalInfo.name.family1",
			with(user(), "personalInfo", obj{"name": obj{"given": "X"}})},
		{"POST /v2/users", "invalid_request", "businessInfo.legalEntityRef.id",
			userBody("x@acme.example", a.acme, a.wayfare)},
		{"POST /v2/users", "invalid_request", "roles[0].roleType", with(user(), "roles", []obj{{"roleType": "KING"}})},
		{"POST /v2/companies", "invalid_request", "companyRoles", with(companyBody("X"), "companyRoles", "ORG")},
		{"POST /v2/trips", "invalid_request", "startDate.iso8601",
			obj{"tripName": "X", "startDate": date("14.9.2027")}},
		{"POST /v3/users/list", "invalid_request", "region",
			obj{"companyId": ref(a.acme), "pagination": obj{}, "region": 1}},
		{"POST /v3/trips/companies/" + a.acme + "/list", "unsupported", "tripFilters[0].filterType",
			obj{"paginationRequestParams": obj{}, "tripFilters": []obj{{"filterType": "WEATHER_FILTER"}}}},
		{"GET /v2/companies?bookingTmcIds=wayfare", "invalid_request", "bookingTmcIds[0]", nil},
		{"GET /v2/companies?limit=101", "invalid_request", "limit", nil},
		{"GET /v3/trips/" + a.id("trips.acme-zurich") + "/detail?refreshType=FULL", "invalid_request",
			"refreshType", nil},
	} {
		a.do(c.line, c.body).refused(400, c.reason).has("errorMessages.0.errorCode", "API_VALIDATION_FAILED",
			"errorMessages.0.errorParameters.0.value", c.field)
	}
	sameText(a.t, a.do("GET /v2/users").body+a.do("GET /v2/companies").body, before)
}
