package e2e

import (
	"fmt"
	"strings"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

const richWorld = `
extends: none
world:
  tmcs: {fernweh: {}}
  apiUsers: {sync: {tmc: fernweh}}
  webhooks: {all: {tmc: fernweh, events: [PNR_V3, TRAVELER_V2]}}
  orgs:
    kestrel:
      tmc: fernweh
      domains: kestrel.example
      selfSignUp: true
      profile: {billingCurrency: EUR}
      legalEntities:
        gmbh: {name: Kestrel GmbH, profile: {address: {addressLines: [Ring 1], regionCode: DE, postalCode: "10115"}}}
        ltd: {externalId: UK-1}
      offices: {leeds: {legalEntity: ltd, profile: {taxId: GB1}}}
      departments: {sales: {name: Sales}, legal: }
      costCenters: {c100: {externalId: "100"}}
      grades: {senior: {}}
  users:
    boss: {org: kestrel, email: boss@kestrel.example, roles: COMPANY_ADMIN, password: Own-secret9}
    staff-{n}:
      count: 3
      org: kestrel
      email: staff{n}@kestrel.example
      employeeId: E{n}
      office: leeds
      department: sales
      costCenter: c100
      grade: senior
      manager: boss
      approvers: boss
      profile: {tier: SEAT1A, personalInfo: {nationality: DE, dob: {iso8601: -10000d}}}
    staff-3: {department: legal}
  trips:
    fair:
      count: 2
      user: staff-{n}
      startDate: +14d
      endDate: +16d
      bookings:
        - {kind: air, amount: 500, then: [refund]}
        - {kind: hotel, destination: Porto, then: [{action: modify, endDate: +17d}]}
`

func onDay(day string) func(*sandbox.Options) {
	return func(o *sandbox.Options) { o.Now = func() time.Time { return must(time.Parse(time.DateOnly, day)) } }
}

func (b *box) trip(key string) reply {
	b.t.Helper()
	return b.call(server, "GET /v3/trips/"+b.id("trips."+key)+"/detail", b.asAPIUser("sync")).is(200)
}

func TestAScenarioSeedsUnitsProfilesAndBookings(t *testing.T) {
	t.Parallel()
	b := start(t, richWorld, strict, onDay("2030-01-01"))
	admin, unit := b.asAPIUser("sync"), func(path string) string { return b.id("orgs.kestrel." + path) }
	b.call(server, "GET /v2/users/"+b.id("users.staff-2"), admin).is(200).has(
		"businessInfo.email", "staff2@kestrel.example", "businessInfo.employeeId", "E2",
		"businessInfo.departmentRef.name", "Sales", "businessInfo.officeRef.id", unit("offices.leeds"),
		"businessInfo.legalEntityRef.id", unit("legalEntities.ltd"), "businessInfo.gradeRef.name", "senior",
		"businessInfo.costCenterRef.id", unit("costCenters.c100"), "businessInfo.managerRef.id", b.id("users.boss"),
		"businessInfo.designatedApproverRefs.0.id", b.id("users.boss"),
		"tier", "SEAT1A", "personalInfo.dob.iso8601", "2002-08-16", "personalInfo.name.given", "Staff2")
	b.call(server, "GET /v2/users/"+b.id("users.staff-3"), admin).has("businessInfo.departmentRef.name", "legal")
	b.call(server, "GET /v2/users/"+b.id("users.boss"), admin).has("businessInfo.legalEntityRef.name", "Kestrel GmbH")
	b.call(server, "GET /v2/companies/"+b.id("orgs.kestrel")+"/legal-entities", admin).has("length", "2")

	trip := b.trip("fair-2").has("basicTripInfo.startDate.iso8601", "2030-01-15", "pnrs.#", "2",
		"pnrs.0.data.airPnr.travelerInfos.0.tickets.0.status", "REFUNDED")
	contains(t, trip.text("pnrs.1.data.hotelPnr.checkOutDateTime.iso8601"), "2030-01-18")
	contains(t, trip.body, "INVOICE")
	b.control("GET webhooks").has("total", "0")

	b.control("PUT scenario", "extends: none")
	b.control("PUT scenario", richWorld)
	sameText(t, b.trip("fair-2").body, trip.body)
}

func TestEditingABookingBooksItAnewAndLeavesTheOthers(t *testing.T) {
	t.Parallel()
	b := start(t, richWorld)
	before := b.trip("fair-1")
	b.control("POST bookings/" + before.text("pnrs.1.pnrId") + "/cancel")
	write(b.file, strings.Replace(richWorld, "amount: 500, then: [refund]", "amount: 700", 1))
	eventually(t, "the reload", func() bool { return !strings.Contains(b.trip("fair-1").body, "REFUNDED") })
	b.trip("fair-1").has("pnrs.#", "2", "pnrs.0.data.bookingStatus", "CANCELLED_STATUS",
		"pnrs.1.pnrId", before.text("pnrs.0.pnrId"))
}

func TestAFaultInAWorldHasItsPlaceAndChangesNothing(t *testing.T) {
	t.Parallel()
	b := start(t, richWorld)
	before := b.trip("fair-1").body
	const records = "  records: {%s}\n  trips:"
	for name, c := range map[string]struct{ from, to, message string }{
		"an unknown department":   {"department: sales", "department: slaes", `Did you mean "sales"?`},
		"an unknown manager":      {"manager: boss", "manager: bos", `there is no user "bos"`},
		"an unknown entity":       {"legalEntity: ltd", "legalEntity: plc", `no legal entity of kestrel "plc"`},
		"an unknown action":       {"then: [refund]", "then: [refnud]", `Did you mean "refund"?`},
		"an action out of turn":   {"then: [refund]", "then: [refund, void]", "cannot take the action void"},
		"an unknown kind":         {"kind: air", "kind: boat", `unknown value "boat"`},
		"an unknown field":        {"nationality: DE", "nationalty: DE", "personalInfo.nationalty"},
		"a value of another type": {"tier: SEAT1A", "tier: GOLD", "GOLD"},
		"a field that has a key":  {"tier: SEAT1A", "externalId: x", "Give the entry the key externalId"},
		"too high a count":        {"count: 3", "count: 100001", "100000 at most"},
		"a count that is no":      {"count: 3", "count: many", "a whole number"},
		"one address for many":    {"staff{n}@", "staff@", "have the same email"},
		"a date with no unit":     {"endDate: +16d", "endDate: +16", "like +14d"},
		"an end before the start": {"endDate: +16d", "endDate: 2001-01-01", "ends before it starts"},
		"a pnrId of letters":      {"      bookings:", "      pnrs: [{pnrId: ABC}]\n      bookings:", "digits"},
		"one pnrId for two":       {"      bookings:", "      pnrs: [{pnrId: 12}]\n      bookings:", "pnrId 12 too"},
		"an unknown record kind":  {"  trips:", fmt.Sprintf(records, "invoce: [{id: a}]"), `Did you mean "invoice"?`},
		"an unknown stored field": {"  trips:", fmt.Sprintf(records, "invoice: [{id: a, record: {b: 1}}]"),
			`field "b"`},
		"a record with no owner": {"  trips:", fmt.Sprintf(records, "invoice: [{id: a, record: {id: a}}]"),
			"world lacks"},
	} {
		t.Run(name, func(t *testing.T) {
			above, _, _ := strings.Cut(richWorld, c.from)
			b, line := b.in(t), 1+strings.Count(above, "\n")
			r := b.call(console, "PUT /control/scenario", strings.Replace(richWorld, c.from, c.to, 1)).is(422)
			contains(t, r.has("faults.#", "1", "faults.0.line", fmt.Sprint(line)).text("faults.0.message"), c.message)
			sameText(t, b.trip("fair-1").body, before)
		})
	}
}

func TestAScenariosPNRKeepsItsOwnID(t *testing.T) {
	t.Parallel()
	b := start(t, `world: {trips: {old: {user: acme-traveler, pnrs: [{pnrId: 1234567890, version: 3}]}}}`)
	b.call(server, "GET /v3/trips/"+b.id("trips.old")+"/detail", b.asAPIUser("backend")).
		has("pnrs.0.pnrId", "1234567890")
}

// everyRead gives what the API answers about each record, without this sandbox's own address.
func (b *box) everyRead() string {
	b.t.Helper()
	admin, out := b.asAPIUser("sync"), strings.Builder{}
	read := func(line string, parts ...any) {
		r := b.call(server, line, append(parts, admin)...).is(200)
		fmt.Fprintf(&out, "%s\n%s\n", line, strings.ReplaceAll(r.body, b.urls[server], ""))
	}
	ids := func(kind string) []string { return strings.Fields(b.control("GET data/"+kind).each("items", "id")) }
	for _, id := range ids("companies") {
		read("GET /v2/companies/" + id)
		read("GET /v2/companies/" + id + "/legal-entities")
		read("POST /v3/companies/"+id+"/departments/list", obj{"paginationParams": obj{"offset": 0, "limit": 50}})
	}
	for _, id := range ids("users") {
		read("GET /v2/users/" + id + "?includeInactive=true")
	}
	for _, id := range ids("trips") {
		read("GET /v3/trips/" + id + "/detail")
	}
	return out.String()
}

func TestAnExportGivesTheSameWorldElsewhere(t *testing.T) {
	t.Parallel()
	b := start(t, richWorld+`
spotnana-idp: {accessTokenTTL: 7m}
spotnana-server: {rules: [{when: {path: /v2/mine}, respond: {body: "$${kept}"}}]}`)
	admin, org := b.asAPIUser("sync"), b.id("orgs.kestrel")
	const awkward = "a: b # ${HOME} {n}\n\t'\"😀\u0085 "
	place := obj{"organizationRef": obj{"id": org}, "legalEntityRef": obj{"id": b.id("orgs.kestrel.legalEntities.ltd")}}
	guest := b.call(server, "POST /v2/users", admin, obj{"persona": "GUEST", "businessInfo": place,
		"personalInfo": obj{"name": obj{"given": "No", "family1": "Address"}}}).is(201).text("id")
	place["email"] = "api@kestrel.example"
	b.call(server, "POST /v2/users", admin, obj{"persona": "EMPLOYEE", "businessInfo": place, "externalId": "007",
		"personalInfo": obj{"name": obj{"given": awkward, "family1": "van der Berg"}}}).is(201)
	b.call(server, "POST /v2/companies", admin, obj{"name": "true", "billingCurrency": "JPY", "companyRoles": []string{"ORG"}}).is(201)
	b.call(server, "POST /v2/companies/"+org+"/departments", admin, obj{"name": "Accounts"}).is(201)
	b.call(server, "DELETE /v2/companies/"+org+"/departments/"+b.id("orgs.kestrel.departments.legal"), admin).is(204)
	b.call(server, "DELETE /v2/users/"+b.id("users.staff-2"), admin).is(204)
	made := b.call(server, "POST /v2/api-users", admin, obj{"tmcId": b.id("tmcs.fernweh"), "role": "TMC_ADMIN"})
	b.signUp("new@kestrel.example", "Typed-pass7").is(202)
	b.confirm("new@kestrel.example", b.otp("new@kestrel.example")).is(200)
	b.control("POST bookings", obj{"user": guest, "kind": "car", "destination": awkward})
	pnr := b.control("POST bookings", obj{"user": "new@kestrel.example", "kind": "air"}).text("pnrId")

	file, want := b.control("GET export").body, b.everyRead()
	contains(t, file, "HOLDS SECRETS", "extends: none", "email: new@kestrel.example", "manager: boss")
	lacks(t, file, "Typed-pass7", "keyFile")
	other := start(t, file, onDay(time.Now().UTC().Format(time.DateOnly)))
	sameText(t, strings.Join(other.Warnings, "\n"), "")
	sameText(t, other.everyRead(), want)
	other.passes("{flow: password, user: new@kestrel.example, password: Typed-pass7}")
	other.passes("{flow: password, user: boss}")
	other.call(server, tokenRoute, credentialsOf(made)).is(200).has("expires_in", "420")
	sameText(t, other.call(server, "GET /v2/mine", other.asAPIUser("sync")).body, "${kept}")

	t.Run("a reset returns to it", func(t *testing.T) {
		other := other.in(t)
		other.control("POST bookings/" + pnr + "/refund")
		differs(t, other.everyRead(), want)
		other.control("POST reset")
		sameText(t, other.everyRead(), want)
	})
	t.Run("it can be exported and uploaded in turn", func(t *testing.T) {
		other := other.in(t)
		other.control("PUT scenario", other.control("GET export").body)
		sameText(t, other.everyRead(), want)
	})
	t.Run("a person can edit it, and lay a file over it", func(t *testing.T) {
		layer := scenarioFile(t, "world: {users: {staff-1: null, staff-3: {profile: {tier: BASIC}}}}")
		edited := start(t, strings.Replace(file, "name: Boss", "name: Big Chief", 1),
			func(o *sandbox.Options) { o.Scenarios = append(o.Scenarios, layer) })
		reads := edited.everyRead()
		contains(t, reads, `"family1":"Chief"`, `"tier":"BASIC"`)
		lacks(t, reads, "staff1@")
	})
}

func TestTheDefaultWorldsExportPassesItsChecks(t *testing.T) {
	t.Parallel()
	b := start(t, "name: mine")
	b.call(server, "DELETE /v2/companies/"+b.id("orgs.initech"), b.asAPIUser("backend")).is(204)
	other := start(t, b.control("GET export").body)
	sameText(t, strings.Join(other.Warnings, "\n"), "")
	sameText(t, other.control("POST checks").each("results", "outcome"),
		strings.TrimSpace(strings.Repeat("passed ", 9)))
}

// An export's own limit of 256 MiB takes too long to reach. But a record that has ${NAME} in it is written as plain
// YAML, for which the far lower limits of any scenario file hold.
func TestAnExportThatCouldNotBeLoadedIsRefused(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	trip := a.addTrip(a.id("users.acme-traveler"))
	tooDeep := nested(strings.Repeat("a.", 70)+"a", "${NAME}")
	a.do("POST /v3/trips/"+trip+"/pnrs", obj{"bookingStatus": "CONFIRMED_STATUS", "ours": tooDeep}).is(201)
	a.call(console, "GET /control/export").refused(409, "conflict", "too large to be a scenario", "64 levels", "--data")

	a.do("DELETE /v3/trips/" + trip).is(204)
	contains(t, a.control("GET export").body, traveler)
}
