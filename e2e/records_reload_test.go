package e2e

import (
	"testing"
)

// byEachEdit runs a test with edits that are reloaded, and with edits between two runs on one folder.
func byEachEdit(t *testing.T, scenario string, run func(e *restartable, save func(scenario string))) {
	t.Parallel()
	t.Run("reload", func(t *testing.T) {
		t.Parallel()
		e := startRestartable(t, scenario)
		run(e, e.reload)
	})
	t.Run("restart", func(t *testing.T) {
		t.Parallel()
		e := startRestartable(t, scenario)
		run(e, e.restart)
	})
}

func TestWhatDependsOnAnOrgMovesWithIt(t *testing.T) {
	byEachEdit(t, "", func(e *restartable, save func(string)) {
		const email = "ada@acme.example"
		a := newAdmin(e.box)
		ada := a.addUser(email)
		trip := a.addTrip(ada)
		a.do("PUT /v2/users/"+ada+"/roles", obj{"roles": []obj{{"roleType": "TMC_ADMIN"}}}).is(204)
		a.do("POST /v2/companies/"+a.acme+"/partner-public-keys", keysBody("k1")).is(201)
		ofOrg := credentialsOf(a.do("POST /v2/api-users", obj{"role": "COMPANY_ADMIN", "orgId": a.acme}).is(200))
		ofTMC := credentialsOf(a.do("POST /v2/api-users", obj{"orgId": a.acme}).is(200))
		signedIn := e.asUser(ada)

		save("world: {orgs: {acme: {tmc: northwind}}}")
		northwind := e.asAPIUser("northwind-backend")
		keys := "/v2/companies/" + a.acme + "/partner-public-keys"
		for _, path := range []string{"/v2/users/" + ada, "/v2/trips/" + trip, keys} {
			a.do("GET "+path).refused(403, "wrong_tenant")
			e.call(server, "GET "+path, northwind).is(200)
		}
		a.do("DELETE /v2/users/"+ada).refused(403, "wrong_tenant")
		a.do("GET /v2/users?email="+email).has("length", "0")
		e.exchange(e.subjectToken(email)).refused(403, "wrong_tenant")
		e.call(server, "GET /v2/users/"+ada, signedIn).refused(401, "token_revoked")
		e.call(server, "GET /v2/users/"+ada+"/roles", northwind).has("roles.#", "0")
		e.call(server, tokenRoute, ofOrg).claims("access_token").has("tmcId", e.id("tmcs.northwind"))
		e.call(server, tokenRoute, ofTMC).claims("access_token").has("tmcId", a.wayfare, "orgId", a.wayfare)
	})
}

func TestWhatDependsOnAMissingTMCIsDormant(t *testing.T) {
	byEachEdit(t, "", func(e *restartable, save func(string)) {
		made := credentialsOf(e.call(server, "POST /v2/api-users", e.asAPIUser("northwind-backend"), obj{}).is(200))
		token := bearer(e.call(server, tokenRoute, made).text("access_token"))
		body := with(companyBody("Hooli"), "emailDomains", []string{"hooli.example"})
		hooli := e.call(server, "POST /v2/companies", token, body).is(201).text("id")
		lookUp := func() reply { return e.call(server, "POST /v2/auth/config", obj{"email": "x@hooli.example"}) }

		save("world: {tmcs: {northwind: null}}")
		e.call(server, tokenRoute, made).refused(403, "bad_credentials", "dormant")
		e.call(server, "POST /v2/companies", token, companyBody("X")).refused(401, "token_revoked", "dormant")
		equal(e.t, lookUp().reason(), "unknown_domain")
		contains(e.t, e.log.String(), "dormant until it is back")

		save("")
		e.call(server, tokenRoute, made).is(200)
		e.call(server, "GET /v2/companies/"+hooli, token).has("name", "Hooli")
		lookUp().has("orgId", hooli)
	})
}

func TestWhatDependsOnAnInactiveCompanyCannotAct(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	setActive := func(id, role string, active bool) {
		body := obj{"id": ref(id), "name": "X", "billingCurrency": "EUR", "companyRoles": []string{role}}
		a.do("PUT /v2/companies/"+id, with(body, "isActive", active)).is(204)
	}
	made := credentialsOf(a.do("POST /v2/api-users", obj{"role": "COMPANY_ADMIN", "orgId": a.acme}).is(200))
	token := bearer(a.call(server, tokenRoute, made).text("access_token"))

	setActive(a.acme, "ORG", false)
	a.call(server, tokenRoute, made).refused(403, "bad_credentials", "inactive")
	a.profile(token).refused(401, "token_revoked", "inactive")
	setActive(a.acme, "ORG", true)
	a.profile(token).is(200)

	setActive(a.wayfare, "TMC", false)
	a.profile(token).refused(401, "token_revoked", "inactive")
	a.box.token("backend").refused(403, "bad_credentials", "inactive")
	a.call(idp, "POST /oauth2/token", credentials("m2m")).refused(401, "bad_credentials", "inactive")
	a.login(traveler, password).refused(400, "inactive_user")
	a.control("POST reset")
	a.box.token("backend").is(200)
}

func TestADeletedEntryComesBackWhole(t *testing.T) {
	byEachEdit(t, "", func(e *restartable, save func(string)) {
		a := newAdmin(e.box)
		detail := func(key string) reply { return a.do("GET /v3/trips/" + e.id("trips."+key) + "/detail") }
		a.do("DELETE /v3/trips/" + e.id("trips.acme-new-york")).is(204)
		a.do("DELETE /v3/trips/" + e.id("trips.acme-zurich")).is(204)
		a.do("DELETE /v2/companies/" + e.id("orgs.globex")).is(204)

		save("world: {trips: {acme-new-york: {name: Renamed}}, orgs: {globex: {name: Renamed}}}")
		detail("acme-new-york").has("basicTripInfo.tripName", "Renamed", "pnrs.#", "2")
		detail("globex-new-york").has("pnrs.#", "2")
		detail("acme-zurich").is(404)
	})
}

func TestAScenarioTakesAnAddressFromWhoSignedUp(t *testing.T) {
	const email = "ada@acme.example"
	const world = `
extends: none
world:
  tmcs: {wayfare: {}}
  orgs: {acme: {tmc: wayfare, domains: [acme.example], selfSignUp: true}}
  apiUsers: {backend: {tmc: wayfare}}
`
	byEachEdit(t, world, func(e *restartable, save func(string)) {
		e.signUp(email, "typed-password").is(202)
		displaced := e.confirm(email, e.otp(email)).is(200).claims("access_token").text("sub")

		save(world + "  users: {ada: {org: acme, email: ADA@acme.example}}")
		contains(e.t, e.log.String(), displaced+", who was made at run time with it, is deactivated")
		e.login(email, password).is(200)
		a := newAdmin(e.box)
		a.do("POST /v2/users/"+displaced+"/activate").refused(409, "conflict", e.id("users.ada"))
		a.do("PUT /v2/users/"+displaced, userBody("other@acme.example", a.acme, a.acmeEntity)).is(200)
		a.do("POST /v2/users/" + displaced + "/activate").is(200)
		e.login("other@acme.example", "typed-password").is(200)
	})
}

func TestATripThatChangesHandsWarnsOfItsBookings(t *testing.T) {
	byEachEdit(t, "world: {trips: {ours: {user: acme-traveler}}}", func(e *restartable, save func(string)) {
		booked := e.control("POST bookings", obj{"user": "acme-traveler", "kind": "air", "tripId": e.id("trips.ours")})
		save("world: {trips: {ours: {user: umbrella-traveler}}}")
		contains(e.t, e.log.String(), "its booking "+booked.is(201).text("pnrId")+", which still names the user")
	})
}

func TestATMCStopsSharingAddresses(t *testing.T) {
	byEachEdit(t, "world: {tmcs: {wayfare: {allowSharedEmails: true}}}", func(e *restartable, save func(string)) {
		twin := newAdmin(e.box).addUser(traveler)
		save("")
		contains(e.t, e.log.String(), twin+", who was made at run time with it, is deactivated")
		e.login(traveler, password).is(200)
	})
}

func TestAnOTPMakesNoUserWhereSignUpIsOff(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "world: {orgs: {acme: {selfSignUp: false}}}"))
	a.signUp(traveler, "typed-password").is(202)
	a.do("PUT /v2/users/"+a.id("users.acme-traveler"), userBody("moved@acme.example", a.acme, a.acmeEntity)).is(200)
	equal(t, a.confirm(traveler, a.otp(traveler)).reason(), "signup_disabled")
	a.do("GET /v2/users?includeInactive=true&email="+traveler).has("length", "0")
}

func TestAScenariosTripReplacesNoneMadeAtRunTime(t *testing.T) {
	byEachEdit(t, "", func(e *restartable, save func(string)) {
		a := newAdmin(e.box)
		ada := a.addUser("ada@acme.example")
		taken := a.addTrip(ada)
		save("world: {trips: {clash: {user: umbrella-traveler, id: '" + taken + "'}}}")
		a.do("GET /v2/trips/"+taken).refused(403, "wrong_tenant")
		kept := a.do("POST /v3/trips/users/"+ada+"/list", obj{"paginationRequestParams": obj{}})
		contains(e.t, e.log.String(), "has the id "+kept.has("tripSummaries.0.tripName", "Oslo").text("tripSummaries.0.tripId"))
	})
}
