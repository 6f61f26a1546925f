package e2e

import (
	"fmt"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/go-jose/go-jose/v4"
)

// Each of these was taken in silence by the first release, and Spotnana's documents rule it out.
func TestSchemaViolationsAreWarningsUnlessStrict(t *testing.T) {
	t.Parallel()
	lenient, demanding := newAdmin(start(t, "")), newAdmin(start(t, "", strict))
	a, made := lenient, 0
	user := func(name string, value any) obj {
		made++
		return with(userBody(fmt.Sprintf("u%d@acme.example", made), a.acme, a.acmeEntity), name, value)
	}
	self, company := a.id("users.acme-traveler"), " /v2/companies/"+a.acme
	noPostalCode := obj{"addressLines": []string{"Weg 1"}, "regionCode": "DE"}
	arranger := obj{"roleType": "TRAVEL_ARRANGER", "arrangerFor": []obj{{"userId": self}, {"userId": nobody}}}
	twoKeys := jose.JSONWebKeySet{Keys: []jose.JSONWebKey{ownJWK("a"), ownJWK("b")}}
	for _, c := range []struct {
		line, field string
		body        obj
	}{
		{line: "POST /v2/users", field: "personalInfo.gender", body: user("personalInfo", obj{"gender": "female"})},
		{line: "POST /v2/users", field: "tier", body: user("tier", nil)},
		{
			line:  "POST /v2/users",
			field: "personalInfo.identityDocs[0].ktn.issueCountry",
			body:  user("personalInfo", obj{"identityDocs": []obj{{"ktn": obj{"number": "1"}}}}),
		},
		{line: "POST /v2/users", field: "roles[0].metadata", body: user("roles", []obj{{"roleType": "COMPANY_ADMIN"}})},
		{line: "POST /v2/users", field: "relativeOf.userRef.id", body: user("relativeOf", obj{"userRef": ref(nobody)})},
		{
			line:  "PUT /v2/users/" + self + "/roles",
			field: "roles[0].metadata.arrangerFor[1].userId",
			body:  obj{"roles": []obj{{"roleType": "TRAVEL_ARRANGER", "metadata": arranger}}},
		},
		{line: "GET /v2/users?email=" + traveler, field: "companyId"},
		{
			line:  "POST /v2/companies",
			field: "bookingTmcId.id",
			body:  with(companyBody("X"), "bookingTmcId", ref(a.acme)),
		},
		{
			line:  "POST" + company + "/legal-entities",
			field: "address.postalCode",
			body:  with(entityBody(), "address", noPostalCode),
		},
		{
			line:  "PUT" + company + "/legal-entities/" + a.acmeEntity,
			field: "address",
			body:  obj{"name": "Acme AG", "billingCurrency": "CHF"},
		},
		{
			line:  "POST" + company + "/partner-public-keys",
			field: "jwks.keys",
			body:  with(keysBody(""), "jwks", twoKeys),
		},
		{
			line:  "POST /v2/trips",
			field: "registrarId.id",
			body:  obj{"tripName": "X", "userId": ref(self), "registrarId": ref(nobody)},
		},
		{
			line:  "POST /v3/trips/users/" + self + "/list",
			field: "paginationRequestParams.limit",
			body:  obj{"paginationRequestParams": obj{"limit": 0}},
		},
	} {
		t.Run(c.field, func(t *testing.T) {
			lenient, demanding := lenient.inSubtest(t), demanding.inSubtest(t)
			lenient.do(c.line, c.body).succeeds().warns("invalid_request", c.field)
			demanding.do(c.line, c.body).refused(400, "invalid_request").
				has("errorMessages.0.errorParameters.0.value", c.field)
		})
	}
	lenient.do("POST"+company+"/departments", obj{"name": "X", "externalId": 7}).refused(400, "invalid_request")
	for _, query := range []string{"companyId=nope", "tmcId=" + nobody, "email=" + traveler} {
		demanding.do("GET /v2/users?"+query).is(400).has("errorMessages.0.errorCode", "INVALID_USER_IDS_QUERY_PARAMS")
	}
}

func TestAnUnknownNameIsOnlyAWarning(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	suggests := func(r reply, status int) { r.is(status).warns("unknown_field", "externalID", `"externalId"`) }
	suggests(a.do("POST /v2/users", with(userBody("x@acme.example", a.acme, a.acmeEntity), "externalID", "1")), 201)
	suggests(a.do("POST /v2/companies/"+a.acme+"/departments", obj{"name": "X", "externalID": "1"}), 201)
	suggests(a.do("GET /v2/companies?externalID=1"), 200)
	list := obj{"companyId": ref(a.acme), "pagination": obj{}, "filters": []obj{{"email": []string{traveler}}}}
	a.do("POST /v3/users/list", list).is(200).warns("unknown_field", "filters[0].email", `"emails"`)
}

func TestAnUpdateIsTheWholeObject(t *testing.T) {
	t.Parallel()
	lenient, demanding := newAdmin(start(t, "")), newAdmin(start(t, "", strict))
	for _, a := range []*admin{lenient, demanding} {
		leftOut := func(path, field string, update obj) {
			t.Helper()
			before := a.do("GET" + path).text(field)
			differs(t, before, "")
			if r := a.do("PUT"+path, update); a == lenient {
				r.warns("invalid_request", field, "whole object")
			} else {
				r.clean()
				before = ""
			}
			a.do("GET"+path).has(field, before)
		}
		entities := " /v2/companies/" + a.acme + "/legal-entities"
		entity := entities + "/" + a.do("POST"+entities, with(entityBody(), "dba", "Hooli")).text("id")
		leftOut(entity, "dba", entityBody())
		user := " /v2/users/" + a.id("users.acme-traveler")
		leftOut(user, "externalId", userBody(traveler, a.acme, a.acmeEntity))
		a.do("PUT"+user, with(userBody(traveler, a.acme, a.acmeEntity), "isActive", false)).
			warns("read_only_field", "isActive")
		a.do("GET"+user).has("isActive", "true")

		trip := obj{"tripName": "X", "tripDescription": "Rain", "userId": ref(a.id("users.acme-traveler"))}
		id := a.do("POST /v2/trips", trip).text("id")
		leftOut(" /v2/trips/"+id, "tripDescription", obj{"tripId": id, "tripName": "Y"})
		a.do("PUT /v2/trips/"+id, obj{"tripId": id, "tripName": "Y", "startDate": date("2140-01-02")}).
			is(204).warns("read_only_field", "startDate")
		a.do("GET /v2/trips/"+id).has("startDate.iso8601", map[*admin]string{lenient: "2140-01-02", demanding: ""}[a])
	}
}

func TestEveryDeclaredOptionWorks(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	b.control("POST clock", obj{"set": "2140-01-01T10:00:00Z"})
	a, self := newAdmin(b), b.id("users.acme-traveler")
	create := func(name string) string {
		return a.do("POST /v2/trips", obj{"tripName": name, "userId": ref(self)}).is(201).text("id")
	}
	old := create("old")
	b.advance("20m")
	create("new")
	b.advance("20m")
	const options = "?refreshType=REFRESH_TYPE_ASYNC&fetchMappedData=true"
	seeded := a.do("GET /v3/trips/" + b.id("trips.acme-new-york") + "/detail" + options)
	pnr := a.do("POST /v3/trips/"+old+"/pnrs", obj{
		"hotelPnr":     seeded.is(200).clean().value("pnrs.1.data.hotelPnr"),
		"policyInfo":   obj{"outOfPolicy": true},
		"customFields": []obj{{"id": "m-1", "type": "MEETING", "description": "Offsite"}},
	}).is(201).text("id")

	since := obj{"filterType": "CREATE_DATE_TIME_RANGE_FILTER", "startDateTime": date("2139-12-31T24:00Z")}
	names := func(filterType, field string, value any) string {
		filters := []obj{since, {"filterType": filterType + "_FILTER", field: value}}
		r := a.do("POST /v3/trips/users/"+self+"/list", obj{"paginationRequestParams": obj{}, "tripFilters": filters})
		return r.is(200).clean().each("tripSummaries", "tripName")
	}
	equal(t, names("CREATE_DATE_TIME_RANGE", "startDateTime", date("2140-01-01T11:10+01:00")), "new")
	equal(t, names("CREATE_DATE_TIME_RANGE", "endDateTime", date("2140-01-01T10:10:00Z")), "old")
	equal(t, names("UPDATE_DATE_TIME_RANGE", "startDateTime", date("2140-01-01T10:35:00Z")), "old")
	equal(t, names("TRIP_TRAVEL_TYPE", "travelTypes", []string{"HOTEL", "CAR"}), "old")
	equal(t, names("TRIP_TRAVEL_TYPE", "travelTypes", []string{"AIR"}), "")
	equal(t, names("TRIP_TRAVEL_TYPE", "travelTypes", []string{"ALL"}), "old new")
	equal(t, names("POLICY_STATUS", "policyStatuses", []string{"OUT_OF_POLICY"}), "old")
	equal(t, names("POLICY_STATUS", "policyStatuses", []string{"IN_POLICY"}), "new")
	equal(t, names("POLICY_STATUS", "policyStatuses", []string{"IN_POLICY", "OUT_OF_POLICY"}), "old new")
	noInstants := []string{"2140-01-01T10:00:00.000Z", "2140-01-01T10:00", "2140-01-01T1:00Z", "2140-02-30T10:00Z"}
	for _, text := range noInstants {
		filters := []obj{{"filterType": "UPDATE_DATE_TIME_RANGE_FILTER", "endDateTime": date(text)}}
		a.do("POST /v3/trips/users/"+self+"/list", obj{"paginationRequestParams": obj{}, "tripFilters": filters}).
			refused(400, "invalid_request", "tripFilters[0].endDateTime.iso8601")
	}

	ofOrg := func(pnrType, after string) reply {
		body := obj{"organizationId": ref(a.acme), "pnrType": pnrType, "updatedAt": date(after)}
		return a.do("POST /v2/list-organisation-trips", body).is(200).clean()
	}
	equal(t, ofOrg("ALL", "2140-01-01T09:00Z").each("trips", "tripName"), "old new")
	ofOrg("ALL", "2140-01-01T10:35Z").has("trips.#", "1", "trips.0.pnrInfos.0.pnrId", pnr,
		"trips.0.pnrInfos.0.customFields.0.id", "m-1")
	ofOrg("AIR", "2000-01-01T00:00Z").has("trips.#", "1", "trips.0.pnrInfos.#", "1")

	northwind := b.id("tmcs.northwind")
	a.do("POST /v2/companies", with(companyBody("Hooli"), "bookingTmcId", ref(northwind))).is(201)
	equal(t, a.do("GET /v2/companies?bookingTmcIds="+northwind).each("elements", "name"), "Hooli")
	lacks(t, a.do("GET /v2/companies?bookingTmcIds="+a.wayfare).has("totalNumResults", "4").body, "Hooli")

	contacts := []obj{
		{"label": "Agent", "name": "Hidden", "restrictVisibility": true},
		{"label": "Host", "name": "Desk"},
	}
	a.do("POST /v3/trips/"+old, obj{"tripContacts": contacts}).is(200)
	a.do("GET /v3/trips/"+old+"/detail").has("basicTripInfo.tripMetadata.tripContacts.#", "2")
	own := b.call(server, "GET /v3/trips/"+old+"/detail", b.asUser("acme-traveler"))
	lacks(t, own.has("basicTripInfo.tripMetadata.tripContacts.0.name", "Desk").body, "Hidden")
}

func TestRulesKnowAPathWithItsLastSlash(t *testing.T) {
	t.Parallel()
	const rule = "{when: {method: GET, path: /v2/companies}, respond: {status: 503}}"
	a := newAdmin(start(t, "spotnana-server: {rules: ["+rule+"]}"))
	a.do("GET /v2/companies/").is(503)
	a.do("GET /v2/api-users/").refused(404, "unknown_route")
}

// setEndpoint gives a company a userDetailEndpoint, by GET and PUT.
func (a *admin) setEndpoint(company string, endpoint obj) reply {
	a.t.Helper()
	path := " /v2/companies/" + company
	body := a.do("GET" + path).editable()
	body["oauthPartnerConfig"] = obj{
		"name":               "Ours",
		"doPersistToken":     false,
		"tokenVerifier":      obj{"doVerifyToken": false},
		"userDetailEndpoint": endpoint,
	}
	return a.do("PUT"+path, body).is(204)
}

func TestTokenExchangeAsksTheCompanysEndpoint(t *testing.T) {
	t.Parallel()
	var orgAsked atomic.Int32
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		switch {
		case r.URL.Path == "/org":
			orgAsked.Add(1)
			fmt.Fprint(w, `{"user": {"email": "admin@acme.example"}}`)
		case r.URL.Path == "/scenario":
			fmt.Fprint(w, `{"user": {"email": "traveler@globex.example"}}`)
		case r.Header.Get("X-Session") == "opaque":
			fmt.Fprint(w, `{"person": {"number": "n-17"}}`)
		default:
			w.WriteHeader(http.StatusUnauthorized)
		}
	})
	const world = "world:\n  users: {acme-traveler: {externalId: n-17}}\n" +
		"  apiUsers: {own: {role: COMPANY_ADMIN, org: acme, clientId: own, clientSecret: own-secret}}\n"
	a := newAdmin(start(t, world, strict))
	byNumber := func(path string) obj {
		attributes := []obj{{"name": "EMAIL", "jsonXpath": "$.mail"}, {"name": "EXTERNAL_ID", "jsonXpath": path}}
		return obj{
			"url":                url + "/tmc",
			"authHeaderName":     "X-Session",
			"userIdentifierType": "EXTERNAL_ID",
			"responseAttributes": attributes,
		}
	}
	a.setEndpoint(a.wayfare, byNumber("$.number")).clean()
	a.exchange("opaque").refused(502, "partner_bad_reply", "$.person.number", "responseAttributes")
	a.setEndpoint(a.wayfare, byNumber("$.person.number")).clean()
	a.exchange("opaque").is(200).clean().claims("access_token").has("email", traveler)
	a.exchange("other").refused(403, "partner_refused")

	ofOrg := obj{"url": url + "/org", "authHeaderName": "Authorization"}
	a.setEndpoint(a.id("orgs.globex"), ofOrg).warns("unsupported", "COMPANY_ADMIN")
	a.setEndpoint(a.acme, ofOrg).clean()
	a.exchange("opaque").is(200).claims("access_token").has("email", traveler)
	equal(t, orgAsked.Load(), 0)
	asOrg := exchangeForm("opaque")
	asOrg.Set("client_id", "own")
	asOrg.Set("client_secret", "own-secret")
	a.call(server, tokenRoute, asOrg).is(200).claims("access_token").has("email", "admin@acme.example")

	a.control("PUT scenario", world+`  tmcs: {wayfare: {partner: {userDetail: {url: "`+url+`/scenario"}}}}`)
	a.setEndpoint(a.wayfare, ofOrg).warns("unsupported", "wins")
	a.exchange("opaque").is(200).claims("access_token").has("email", "traveler@globex.example")
}

func TestAnEndpointThatMayNotBeCalledIsNot(t *testing.T) {
	t.Parallel()
	lenient, demanding := newAdmin(start(t, "")), newAdmin(start(t, "", strict))
	var asked atomic.Int32
	url := serve(t, func(http.ResponseWriter, *http.Request) { asked.Add(1) })
	for _, a := range []*admin{lenient, demanding} {
		for _, c := range []struct{ url, header, reason, hint string }{
			{url: a.urls[console] + "/control/info", header: "X", reason: "host_not_allowed", hint: "console"},
			{url: strings.Replace(url, "http", "ftp", 1), header: "X", reason: "invalid_request", hint: "https://"},
			{url: url, header: "X Y", reason: "invalid_request", hint: "header"},
		} {
			a.setEndpoint(a.wayfare, obj{"url": c.url, "authHeaderName": c.header}).warns(c.reason, c.hint)
			if r := a.exchange(a.subjectToken(traveler)); a == lenient {
				r.is(200).warns(c.reason, c.hint)
			} else {
				r.refused(400, c.reason, c.hint)
			}
		}
	}
	equal(t, asked.Load(), 0)
}
