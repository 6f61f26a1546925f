package e2e

import (
	"maps"
	"regexp"
	"strings"
	"testing"
)

var anyUUID = regexp.MustCompile(`[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}`)

func inCapitals(text string) string { return anyUUID.ReplaceAllStringFunc(text, strings.ToUpper) }

func TestAUUIDInCapitalsIsTheSameRecord(t *testing.T) {
	t.Parallel()
	c := provision(t)
	boss := c.create(" /v2/users", c.employee("boss"))
	company := "/v2/companies/" + c.id
	trip := c.create(" /v2/trips", obj{"tripName": "Oslo", "userId": ref(strings.ToUpper(boss))})

	for _, read := range []struct{ role, line, body string }{
		{server, "GET /v2/users/" + boss, ""},
		{server, "GET /v2/users?companyId=" + c.id, ""},
		{server, "GET /v2/companies?companyIds=" + c.id, ""},
		{server, "GET " + company + "/legal-entities/" + c.entity + "/offices/" + c.office, ""},
		{server, "POST " + company + "/grades/list",
			`{"paginationParams": {}, "filters": [{"gradeIds": ["` + c.grade + `"]}]}`},
		{server, "POST /v3/users/list", `{"pagination": {}, "companyId": {"id": "` + c.id + `"}, "filters": [{"userIds": [{"id": "` + boss + `"}]}]}`},
		{server, "POST /v2/list-organisation-trips", `{"pnrType": "ALL", "organizationId": {"id": "` + c.id + `"}}`},
		{server, "POST /v2/auth/config", `{"email": "boss@nordlys.example", "orgId": "` + c.id + `"}`},
		{console, "GET /control/data/users/" + boss, ""},
		{console, "GET /control/data/trips?user=" + boss + "&org=" + c.id, ""},
	} {
		t.Run(anyUUID.ReplaceAllString(read.line, "ID"), func(t *testing.T) {
			want := c.in(t).call(read.role, read.line, c.token, read.body, sentAsJSON).is(200)
			got := c.in(t).call(read.role, inCapitals(read.line), c.token, inCapitals(read.body), sentAsJSON).is(200)
			sameText(t, got.clean().body, want.body)
		})
	}
	for _, path := range []string{
		"/v2/users/" + boss, "/v2/trips/" + trip, company, company + "/legal-entities/" + c.entity,
		company + "/cost-centers/" + c.cost, company + "/grades/" + c.grade,
	} {
		t.Run("PUT "+anyUUID.ReplaceAllString(path, "ID"), func(t *testing.T) {
			b := c.in(t)
			before := b.call(server, "GET "+path, c.token).is(200).body
			b.call(server, "PUT "+inCapitals(path), c.token, inCapitals(before), sentAsJSON).clean().succeeds()
			sameText(t, b.call(server, "GET "+path, c.token).body, before)
		})
	}

	made := c.control("POST tokens", obj{"user": strings.ToUpper(boss)}).has("userId", boss)
	tenant := header{"orgId": strings.ToUpper(c.id), "tmcId": strings.ToUpper(made.text("tmcId"))}
	c.call(server, "GET /v2/users/"+boss, bearer(made.text("accessToken")), tenant).is(200)

	t.Log("An external id is the partner's own, and keeps its case.")
	const external = "ABCDEF00-0000-4000-8000-000000000000"
	c.do("PUT /v2/users/"+boss+"/external-id", obj{"externalId": external}).is(200)
	c.do("GET /v2/users/"+boss).has("externalId", external)

	c.rule("{role: spotnana-server, when: {path: /v2/users/" + boss + "}, respond: {status: 503}}")
	c.do("GET /v2/users/"+strings.ToUpper(boss)).refused(503, "scripted")
}

func TestAUUIDInCapitalsCrossesNoTenant(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	outsider := b.asUser("globex-traveler")
	for _, line := range []string{"GET /v2/users/" + b.id("users.acme-traveler"), "GET /v2/pets/7?companyIds=" + b.id("orgs.acme")} {
		b.call(server, inCapitals(line), outsider).refused(403, "wrong_tenant")
	}
}

// hire creates a user of acme whose businessInfo has some more fields.
func (a *admin) hire(name string, businessInfo obj) reply {
	a.t.Helper()
	body := userBody(name+"@acme.example", a.acme, a.acmeEntity)
	maps.Copy(body["businessInfo"].(obj), businessInfo)
	return a.do("POST /v2/users", body)
}

func TestAFaultThatOnlyWarnsIsNeverServed(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	boss := a.hire("boss", nil).text("id")
	made := a.hire("ada", obj{
		"gradeRef": "oops", "workerType": "BOSS", "accountingCode": nil, "designation": "Engineer", "ours": 1,
		"designatedApproverRefs": []any{5, ref(boss), obj{"name": "Nobody"}},
	}).is(201).warns("invalid_request", "businessInfo.gradeRef must be an object", "workerType")
	info := a.do("GET /v2/users/" + made.text("id")).at("businessInfo")
	info.has("designation", "Engineer", "ours", "1", "designatedApproverRefs.#", "1",
		"designatedApproverRefs.0.id", boss)
	lacks(t, info.body, "gradeRef", "workerType", "accountingCode")

	company := a.do("POST /v2/companies", with(companyBody("Hooli"), "companyLogo", "logo.png")).
		warns("invalid_request")
	lacks(t, a.do("GET /v2/companies/"+company.text("id")).is(200).body, "companyLogo")
	entities := "/v2/companies/" + a.acme + "/legal-entities"
	entity := a.do("POST "+entities, with(entityBody(), "ccEmailAddresses", "a@acme.example")).warns("invalid_request")
	lacks(t, a.do("GET "+entities+"/"+entity.text("id")).is(200).body, "ccEmailAddresses")

	trip := a.do("POST /v2/trips", obj{"tripName": "Oslo", "userId": ref(boss), "tripLocations": 5}).text("id")
	a.do("POST /v3/trips/"+trip, obj{"tripContacts": []obj{{"label": "a", "name": "b", "phoneNumber": "1"}}}).is(200)
	lacks(t, a.do("GET /v2/trips/"+trip).has("tripMetadata.tripContacts.0.name", "b").body, "phoneNumber",
		"tripLocations")

	newAdmin(start(t, "", strict)).hire("ada", obj{"gradeRef": "oops"}).refused(400, "invalid_request", "gradeRef")
}

func TestATravellerKeepsTheContactsThatAreHiddenFromThem(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	trip, own := a.id("trips.acme-new-york"), a.asUser("acme-traveler")
	open, hidden := obj{"label": "Home", "name": "Open"}, obj{"label": "Guard", "name": "Hidden", "restrictVisibility": true}
	const contacts = "tripMetadata.tripContacts"
	post := func(auth header, sent any) string {
		t.Helper()
		a.call(server, "POST /v3/trips/"+trip, auth, obj{"tripContacts": sent}).is(200)
		return a.do("GET /v2/trips/"+trip).each(contacts, "name")
	}
	post(a.token, []obj{open, hidden})
	seen := a.call(server, "GET /v2/trips/"+trip, own).has(contacts+".#", "1")
	equal(t, post(own, seen.value(contacts)), "Open Hidden")
	equal(t, post(own, []obj{}), "Hidden")
	equal(t, post(own, []obj{hidden}), "Hidden")
	equal(t, post(a.token, []obj{open}), "Open")
}

func TestHiringNamesAnInactiveUserWhoIsInTheWay(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	body := func(email string) obj { return with(userBody(email, a.acme, a.acmeEntity), "externalId", "e-77") }
	former := a.do("POST /v2/users", body("ada@acme.example")).is(201).text("id")
	lacks(t, a.hire("ada", nil).refused(409, "conflict", former).body, "inactive", "activate")
	a.do("DELETE /v2/users/" + former).is(204).clean()
	cure := "POST /v2/users/" + former + "/activate"
	a.hire("ADA", nil).refused(409, "conflict", "inactive user "+former, cure)
	a.do("POST /v2/users", body("new@acme.example")).
		refused(409, "conflict", "inactive user "+former, "externalId", cure)
	a.do(cure).is(200)
}

func TestALikelyMistakeInAProfileGetsAWarningEvenWhenStrict(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "", strict))
	ada, gone := a.hire("ada", nil).text("id"), a.hire("gone", nil).text("id")
	report := a.hire("report", obj{"managerRef": ref(ada)}).clean().text("id")
	a.do("DELETE /v2/users/" + gone).clean()
	for _, c := range []struct {
		name, field string
		value       any
		warning     string
	}{
		{"their own approver", "designatedApproverRefs", []obj{ref(ada)},
			"designatedApproverRefs[0].id is the user's own id"},
		{"their own manager", "managerRef", ref(ada), "managerRef.id is the user's own id"},
		{"their own authorizer", "authorizerEmail", "Ada@acme.example", "own address"},
		{"a deactivated manager", "managerRef", ref(gone), "deactivated user"},
		{"a deactivated approver", "designatedApproverRefs", []obj{ref(gone)}, "/v2/users/" + gone + "/activate"},
		{"managers in a circle", "managerRef", ref(report), "runs in a circle"},
		{"UK", "countryCode", "UK", `Did you mean "GB"?`},
		{"small letters", "countryCode", "de", `Did you mean "DE"?`},
		{"a name", "countryCode", "Norway", "no ISO 3166 country code"},
		{"no country", "countryCode", "EU", "no ISO 3166 country code"},
		{"two letters", "countryCode", "GB", ""},
		{"three letters", "countryCode", "USA", ""},
	} {
		t.Run(c.name, func(t *testing.T) {
			info := with(userBody("ada@acme.example", a.acme, a.acmeEntity)["businessInfo"].(obj), c.field, c.value)
			r := a.in(t).call(server, "PUT /v2/users/"+ada+"/business-info", a.token, info).is(204)
			if c.warning == "" {
				r.clean()
			} else {
				r.warns("invalid_request", c.warning)
			}
		})
	}
	entity := with(with(entityBody(), "address", addressIn("UK")), "billingCurrency", "EURO")
	a.do("POST /v2/companies/"+a.acme+"/legal-entities", entity).is(201).
		warns("invalid_request", "regionCode", "ISO 4217")
	a.do("DELETE /v2/users/"+ada).is(204).warns("conflict", "still the manager", "report@acme.example")
}

func TestADayThatDoesNotExistIsCalledSo(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	for day, hint := range map[string]string{
		"2085-02-30": "no such day", "2027-02-29": "no such day", "2027-13-01": "no such day",
		"30.02.2085": "written like", "2085-02-30T10:00": "written like",
	} {
		info := obj{"dob": date(day)}
		a.do("PUT /v2/users/"+a.id("users.acme-traveler")+"/personal-info", info).
			refused(400, "invalid_request", day, hint)
	}
	search := obj{"organizationId": ref(a.acme), "pnrType": "ALL", "updatedAt": date("2027-04-31T10:00Z")}
	a.do("POST /v2/list-organisation-trips", search).refused(400, "invalid_request", "no such day")
}

func TestAQueryKeepsItsSemicolons(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	for _, value := range []string{"a;b", "100%", "a;b=c"} {
		id := a.rule(`{role: spotnana-server, when: {path: /v2/companies, query: {f: "` + value + `"}}, respond: {status: 503}}`)
		a.do("GET /v2/companies?x=1&f="+value).refused(503, "scripted")
		a.control("DELETE rules/" + id)
	}
	a.rule(`{role: spotnana-server, when: {path: /v2/auth/oauth2-token, body: {scope: "a;b"}}, respond: {status: 503}}`)
	a.call(server, tokenRoute, "scope=a;b", header{"Content-Type": "application/x-www-form-urlencoded"}).is(503)

	made := a.do("POST /v2/companies", with(companyBody("Hooli"), "externalId", "a;b")).text("id")
	a.do("GET /v2/companies?externalId=a;b").has("elements.0.id", made)
	a.do("GET /v2/companies?externalId=100%").refused(400, "invalid_request", "Percent-encode")
}
