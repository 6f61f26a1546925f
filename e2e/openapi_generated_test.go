package e2e

import (
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
	"spotnana-sandbox/scenarios"
)

func withPets(o *sandbox.Options) { o.OpenAPI = "testdata/pets.yaml" }

func (b *box) petsOf(user string) string { return "POST /v2/users/" + b.id("users."+user) + "/pets" }

func TestAnOperationWithoutAHandlerGetsAGeneratedReply(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	auth, user, pet := b.asAPIUser("backend"), b.id("users.acme-traveler"), obj{"name": "Tom", "tripId": "77"}
	made := b.call(server, b.petsOf("acme-traveler"), auth, pet).is(201)
	made.warns("generated", "Nothing was stored", "POST /v2/users/{userId}/pets", "respond: {status: 201")
	made.has("name", "Rex", "userId.id", user, "tripId", "77", "toys.0.kind", "BALL")
	equal(t, made.header.Get("Sandbox-Generated"), "true")
	b.control("GET journal").has("entries.0.generated", "true")

	other := start(t, "", withPets)
	equal(t, other.call(server, b.petsOf("acme-traveler"), other.asAPIUser("backend"), pet).body, made.body)

	at := " /v2/companies/" + b.id("orgs.acme") + "/pets/" + nobody
	equal(t, b.call(server, "DELETE"+at, auth).is(204).body, "")
	b.call(server, "GET"+at, auth).is(200).has("id", nobody)
	b.call(server, "PUT"+at, auth).refused(405, "wrong_method", "GET", "DELETE")
	b.call(server, "GET /v2/pets/latest", auth).refused(405, "wrong_method", "takes POST, not GET")
	b.call(server, "POST /v2/pets/latest", auth).is(204).warns("invalid_request", "empty", "name is required")
	equal(t, b.profile(auth).is(200).header.Get("Sandbox-Generated"), "")
}

func TestAGeneratedOperationChecksItsRequest(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	auth, pets := b.asAPIUser("backend"), b.petsOf("acme-traveler")
	r := b.call(server, pets+"?limit=11", auth, obj{"toys": []obj{{"kind": "ball"}}}).refused(400, "invalid_request")
	equal(t, r.each("errorMessages", "errorParameters.0.value"), "limit name toys[0].kind")
	contains(t, r.body, "API_VALIDATION_FAILED", `Did you mean \"BALL\"?`)
	b.call(server, pets, auth).refused(400, "invalid_request", "empty")
	b.call(server, pets, auth, form("name", "Tom")).refused(400, "invalid_request", "application/json")
	b.call(server, pets, auth, obj{"name": "Tom", "tripID": "7"}).is(201).warns("unknown_field", `"tripId"`)
	b.call(server, "GET /v2/companies/"+b.id("orgs.acme")+"/pets/7", auth).
		refused(400, "invalid_request", "petId", "UUID")

	b.call(server, "POST /v2/users/"+nobody+"/pets?limit=11", auth, obj{}).refused(404, "not_found")
	b.call(server, "GET /v2/trips/1/pets", auth).refused(404, "not_found")
}

func TestAGeneratedOperationKeepsTenantsApart(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	org, trip := b.id("orgs.acme"), b.id("trips.acme-new-york")
	for _, line := range []string{
		b.petsOf("acme-traveler"),
		"GET /v2/companies/" + org + "/pets/" + nobody,
		"GET /v2/trips/" + trip + "/pets",
		"GET /v2/pets/" + trip,
		"GET /v2/pets/" + org,
		"GET /v2/pets/7?companyIds=" + nobody + "," + org,
	} {
		b.call(server, line).is(401)
		b.call(server, line, b.asAPIUser("northwind-backend")).refused(403, "wrong_tenant")
		b.call(server, line, b.asUser("globex-traveler")).refused(403, "wrong_tenant")
		b.call(server, line, b.asUser("acme-traveler"), obj{"name": "Tom"}).succeeds()
	}
	theirs := obj{"name": "Tom", "tripId": trip}
	b.call(server, b.petsOf("globex-traveler"), b.asUser("globex-traveler"), theirs).
		refused(403, "wrong_tenant", "tripId")
	b.call(server, b.petsOf("acme-admin"), b.asUser("acme-traveler")).refused(403, "role_forbidden")
	b.call(server, "DELETE /v2/companies/"+org+"/pets/"+nobody, b.asUser("acme-traveler")).
		refused(403, "role_forbidden")
}

func TestRulesActOnGeneratedOperations(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	auth, pets := b.asAPIUser("backend"), b.petsOf("acme-traveler")
	const when = "role: spotnana-server, when: {path: /v2/users/*/pets}"
	b.control("POST rules", "{"+when+", respond: {status: 201, body: {name: Felix}}}").clean()
	b.control("POST rules", "{"+when+", respond: {status: 503}, times: 1}").clean()
	b.call(server, pets, auth, obj{"name": "Tom"}).refused(503, "scripted")
	scripted := b.call(server, pets, auth, obj{"name": "Tom"}).is(201).has("name", "Felix")
	equal(t, scripted.header.Get("Sandbox-Generated"), "")
	b.call(server, pets, auth, obj{"name": 5}).refused(400, "invalid_request", "name")
	b.call(server, pets, obj{"name": "Tom"}).is(401)
}

func TestAScriptedReplyThatSpotnanaCouldNeverSendGetsAWarning(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	for respond, want := range map[string]string{
		"{status: 201, body: {name: 5}}":              "name must be a string",
		"{status: 201, body: {name: Tom, userID: 1}}": `Did you mean "userId"?`,
		"{status: 201, body: not JSON}":               "not JSON",
		"{status: 201}":                               "has a body",
		"{status: 200, body: {name: Tom}}":            "succeeds with 201",
	} {
		t.Run(respond, func(t *testing.T) {
			b := b.in(t)
			rule := "when: {method: POST, path: /v2/users/*/pets}, respond: " + respond
			b.control("POST rules", "{role: spotnana-server, "+rule+"}").is(201).warns("invalid_scenario", want)
			scenario := "\nspotnana-server: {rules: [{" + rule + "}]}"
			contains(t, b.control("PUT scenario", scenario).text("warnings.0.message"), "could never send", want)
			contains(t, strings.Join(start(t, scenario, withPets).Warnings, "\n"), "scenario.yaml:2:", want)
			contains(t, b.control("POST layers", obj{"name": "late-otp"}).text("warnings.0.message"), want)
			b.control("DELETE scenario")
		})
	}
}

func TestWhatIsDeprecatedGivesAdviceWithItsSunset(t *testing.T) {
	t.Parallel()
	b := start(t, "", withPets)
	auth := b.asAPIUser("backend")
	b.call(server, b.petsOf("acme-traveler"), auth, obj{"name": "Tom"}).is(201)
	lacks(t, b.control("GET advice").body, "deprecated")
	b.call(server, b.petsOf("acme-traveler"), auth, obj{"name": "Tom", "tag": "7"}).is(201)
	b.call(server, "DELETE /v2/companies/"+b.id("orgs.acme")+"/pets/"+nobody, auth).is(204)
	contains(t, b.control("GET advice").each("advice", "message"),
		"The field tag of POST /v2/users/{userId}/pets is deprecated, with a sunset on 2030-04-05.",
		"DELETE /v2/companies/{companyId}/pets/{petId} is deprecated, with a sunset on 2031-02-03.")
}

func TestAnUnknownPathMentionsTheFiles(t *testing.T) {
	t.Parallel()
	without := start(t, "")
	without.call(server, "POST /v2/events/list").refused(404, "unknown_route", "start with --openapi")
	without.call(server, "GET /v3/nothing").refused(404, "unknown_route", "start with --openapi")
	lacks(t, without.call(server, "GET /nothing").body, "--openapi")
	start(t, "", withPets).call(server, "POST /v2/events/list").refused(404, "unknown_route", "none of the files")
}

func TestAnUnknownPathJoinsTheFlowOfItsToken(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.call(server, "GET /v3/nothing", bearer(b.token("backend").text("access_token"))).is(404)
	journal := b.control("GET journal?from=client&role=spotnana-server")
	journal.has("entries.1.client", "sandbox-backend", "entries.1.user", "")
	journal.has("entries.1.flowId", journal.text("entries.0.flowId"))
}

func TestBadFilesAreAnInvalidOption(t *testing.T) {
	t.Parallel()
	_, err := sandbox.Start(t.Context(), sandbox.Options{OpenAPI: t.TempDir()})
	isError(t, err, sandbox.ErrInvalid)
}

func TestTheFilesImplyStrictUnlessTheScenarioSaysOtherwise(t *testing.T) {
	t.Parallel()
	needFiles(t)
	create := func(scenario string, edits ...func(*sandbox.Options)) reply {
		b := start(t, scenario, append(edits, withFiles)...)
		trip := obj{"tripName": "Rome", "userId": obj{"id": b.id("users.acme-traveler")}, "tripDescription": nil}
		return b.call(server, "POST /v2/trips", b.asAPIUser("backend"), trip)
	}
	create("").refused(400, "invalid_request", "tripDescription")
	create("strict: false").is(201).warns("invalid_request", "tripDescription")
	create("strict: false", strict).refused(400, "invalid_request", "tripDescription")
}

func TestEveryFlowWorksWithSpotnanasFiles(t *testing.T) {
	t.Parallel()
	needFiles(t)
	b := start(t, "", withFiles)
	b.passesAll()
	equal(t, strings.Join(b.Warnings, "\n"), "")
	auth := b.asAPIUser("backend")
	b.call(server, "PUT /v2/trips/1", auth, obj{"tripName": 5}).refused(404, "not_found")
	b.call(server, "POST /v2/events/7/travelers/"+nobody+"/rsvp", auth, obj{}).refused(404, "not_found")
	b.call(server, "GET /v2/trips/"+b.id("trips.acme-new-york"), auth).is(200)
	contains(t, b.control("GET advice").body, "GET /v2/trips/{tripId} is deprecated, with a sunset on 2026-07-01")
	for _, name := range scenarios.Names() {
		lacks(t, b.call(console, "POST /control/layers", obj{"name": name}).body, "could never send")
		b.control("DELETE layers")
	}
}

func TestValidateHoldsAScenariosPNRsToSpotnanasFiles(t *testing.T) {
	t.Parallel()
	needFiles(t)
	validate := func(file string) string {
		return string(must(exec.Command(binary(), "validate", "--openapi", openAPIDir(), file).CombinedOutput()))
	}
	// Start-up leaves the built-in ones out, so they are checked here, as a file.
	lacks(t, validate("../fixtures/world.yaml"), "warning")
	const scenario = "world: {trips: {rome: {user: acme-traveler, pnrs: [\n  {},\n  {totalFare: {amount: a lot}}]}}}"
	got := validate(write(filepath.Join(t.TempDir(), "rome.yaml"), scenario))
	contains(t, got, "rome.yaml:3:3: Spotnana could never send this PNR of the trip rome",
		"totalFare.amount must be a number")
}

func TestWhatIsReadCanBePutBackWithSpotnanasFiles(t *testing.T) {
	t.Parallel()
	needFiles(t)
	b := start(t, "", withFiles)
	auth, trip := b.asAPIUser("backend"), "/v3/trips/"+b.id("trips.acme-new-york")
	paths := []string{"/v2/users/" + b.id("users.acme-traveler")}
	for pnr := range strings.FieldsSeq(b.call(server, "GET "+trip+"/detail", auth).each("pnrs", "pnrId")) {
		paths = append(paths, trip+"/pnrs/"+pnr)
	}
	atLeast(t, "paths", len(paths), 3)
	for _, path := range paths {
		read := b.call(server, "GET "+path, auth).is(200)
		b.call(server, "PUT "+path, auth, read.body, sentAsJSON).succeeds()
	}
}
