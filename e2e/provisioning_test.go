package e2e

import (
	"maps"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

const provisioningWorld = `
extends: none
world:
  tmcs: {fjord: {name: Fjord}, dune: {name: Dune}}
  orgs: {oasis: {tmc: dune, externalId: nordlys}}
  users: {stranger: {org: oasis, email: stranger@oasis.example}}
  apiUsers:
    hr: {tmc: fjord}
    rival: {tmc: dune}
`

func profileParts() []string {
	return strings.Fields("business-info personal-info travel-preferences membership-info notification-preferences")
}

// A customer is a company that a partner has provisioned by API, on a strict sandbox.
type customer struct {
	*box
	token header

	id, path                        string // the path has a space before it, to follow a method
	entity                          string
	office, department, cost, grade string
}

func (c *customer) do(line string, body ...any) reply {
	c.t.Helper()
	return c.call(server, line, append([]any{c.token}, body...)...)
}

func (c *customer) create(path string, body obj) string {
	c.t.Helper()
	return c.do("POST"+path, body).succeeds().clean().text("id")
}

func addressIn(country string) obj {
	return obj{"addressLines": []string{"Kai 1"}, "postalCode": "0150", "regionCode": country}
}

func (c *customer) addEntity(name, country string) string {
	entity := obj{"name": name, "billingCurrency": "EUR", "address": addressIn(country)}
	return c.create(c.path+"/legal-entities", entity)
}

func (c *customer) offices(entity string) string {
	return c.path + "/legal-entities/" + entity + "/offices"
}

func provision(t *testing.T, edits ...func(*sandbox.Options)) *customer {
	b := start(t, provisioningWorld, append(edits, strict)...)
	c := &customer{box: b, token: b.asAPIUser("hr"), path: " /v2/companies/Xnordlys"}
	c.id = c.create(" /v2/companies/", with(companyBody("Nordlys"), "externalId", "nordlys"))
	c.entity = c.addEntity("Nordlys AS", "NO")
	c.office = c.create(c.offices(c.entity), obj{"name": "Oslo", "address": addressIn("NO"), "taxId": "2"})
	c.department = c.create(c.path+"/departments", obj{"name": "Økonomi", "externalId": "d-1"})
	c.cost = c.create(c.path+"/cost-centers", obj{"name": "Travel", "externalId": "c-1", "numberOfEmployees": 3})
	c.grade = c.create(c.path+"/grades", obj{"name": "Senior"})
	return c
}

// employee returns the body of a user who is in all the units.
func (c *customer) employee(name string) obj {
	body := userBody(name+"@nordlys.example", c.id, c.entity)
	maps.Copy(body["businessInfo"].(obj), obj{
		"officeRef":     ref(c.office),
		"departmentRef": ref(c.department),
		"costCenterRef": ref(c.cost),
		"gradeRef":      ref(c.grade),
	})
	return body
}

// putBack sends a GET's reply back as it is, which must change nothing.
func (c *customer) putBack(path string) {
	c.t.Helper()
	before := c.do("GET" + path).is(200).clean()
	c.do("PUT"+path, before.body, sentAsJSON).succeeds().clean()
	sameText(c.t, c.do("GET"+path).body, before.body)
}

func TestAPartnerProvisionsACompany(t *testing.T) {
	t.Parallel()
	c := provision(t)
	boss := c.create(" /v2/users/", with(c.employee("boss"), "billingCurrency", "NOK"))
	body := with(c.employee("clerk"), "externalId", "e-2")
	body["businessInfo"].(obj)["managerRef"] = ref(boss)
	id := c.create(" /v2/users", body)
	user := " /v2/users/" + id

	passport := obj{"docId": "P1", "issueCountry": "NO", "nationalityCountry": "NO", "expiryDate": date("2140-01-01")}
	c.do("PUT"+user+"/personal-info", obj{
		"name":             obj{"given": "Kari", "family1": "Clerk"},
		"gender":           "FEMALE",
		"preferredPronoun": "SHE_HER_HERS",
		"identityDocs":     []obj{{"passport": passport}},
	}).is(200).clean()
	c.do("GET"+user+"/travel-preferences").is(200).has("preferences", "")
	c.do("PUT"+user+"/travel-preferences", obj{"preferences": obj{"airPref": obj{"homeAirport": "OSL"}}}).is(204)
	card := obj{"id": "7", "type": "AIR", "issuedBy": "SK"}
	c.do("PUT"+user+"/membership-info", obj{"membershipInfos": []obj{card}}).is(204)
	quiet := obj{"notificationType": "FLIGHT_NOTIFICATION", "emailPreference": obj{"enabled": false}}
	c.do("PUT"+user+"/notification-preferences", obj{"preferences": []obj{quiet}}).is(200)
	c.do("PUT"+user+"/business-info", with(body["businessInfo"].(obj), "designation", "Clerk")).is(204).clean()
	c.do("PUT"+c.path+"/departments/"+c.department, obj{"id": c.department, "name": "Finance"}).is(204)

	c.do("GET"+user).has(
		"externalId", "e-2",
		"personalInfo.identityDocs.0.passport.docId", "P1",
		"travelPreferences.preferences.airPref.homeAirport", "OSL",
		"membershipInfo.membershipInfos.0.issuedBy", "SK",
		"notificationPreferences.preferences.0.emailPreference.enabled", "false",
		"businessInfo.designation", "Clerk",
		"businessInfo.departmentRef.name", "Finance",
	)
	c.do("GET"+user+"/business-info").has("gradeRef.name", "Senior", "managerRef.id", boss)
	filter := obj{"officeIds": []obj{ref(c.office)}, "designations": []string{"Clerk"}}
	c.do("POST /v3/users/list", obj{"companyId": ref(c.id), "pagination": obj{}, "filters": []obj{filter}}).has(
		"users.#", "1",
		"users.0.personalDetail.pronoun", "SHE_HER_HERS",
		"users.0.businessDetail.office.name", "Oslo",
		"users.0.businessDetail.department.name", "Finance",
		"users.0.businessDetail.costCenter.name", "Travel",
	)
	c.do("GET /v2/users/?companyId="+c.id).has("length", "2")

	trip := c.create(" /v2/trips", obj{"tripName": "Tromsø", "registrarId": ref(id), "startDate": date("2140-01-02")})
	c.do("POST /v3/trips/"+trip, obj{"tripContacts": []obj{{"label": "Host", "name": "Desk"}}}).is(200)
	c.do("GET /v2/trips/"+trip).has("userId.id", id, "registrarUserId.id", id)
	role := obj{"roleType": "COMPANY_ADMIN", "metadata": obj{"roleType": "COMPANY_ADMIN", "companyRef": ref(c.id)}}
	c.do("PUT"+user+"/roles", obj{"roles": []obj{role}}).is(204)

	for _, part := range append(profileParts(), "roles", "external-id") {
		c.putBack(user + "/" + part)
	}
	for _, path := range []string{
		user,
		" /v2/users/" + boss,
		" /v2/trips/" + trip,
		c.path,
		c.path + "/legal-entities/" + c.entity,
		c.offices(c.entity) + "/" + c.office,
		c.path + "/departments/" + c.department,
		c.path + "/cost-centers/" + c.cost,
		c.path + "/grades/" + c.grade,
	} {
		c.putBack(path)
	}

	c.do("DELETE" + user).is(204)
	c.do("GET"+user+"/business-info").refused(404, "not_found", "includeInactive")
	c.do("PUT"+user+"/personal-info", obj{}).refused(404, "not_found")
	c.do("GET"+user+"/personal-info?includeInactive=true").has("gender", "FEMALE")
}

func TestSeededRecordsCanBePutBackUnchanged(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	c, world := &customer{box: b, token: b.asAPIUser("backend")}, b.control("GET info").at("world")
	for _, path := range []string{
		"companies/" + world.text("tmcs.wayfare.id"),
		"companies/" + world.text("orgs.acme.id"),
		"companies/" + world.text("orgs.acme.id") + "/legal-entities/" + world.text("orgs.acme.legalEntityId"),
		"users/" + world.text("users.acme-traveler.id"),
		"users/" + world.text("users.acme-traveler.id") + "/business-info",
		"users/" + world.text("users.acme-admin.id") + "/roles",
		"trips/" + world.text("trips.acme-new-york.id"),
	} {
		c.putBack(" /v2/" + path)
	}
}

func TestUnitsAreSearchedSortedAndPaged(t *testing.T) {
	t.Parallel()
	c := provision(t)
	german := c.addEntity("Anker GmbH", "DE")
	berlin := c.create(c.offices(german),
		obj{"name": "berlin", "address": addressIn("DE"), "taxId": "3", "externalId": "b"})
	c.create(c.offices(german), obj{"name": "Wien", "address": addressIn("AT"), "taxId": "1"})
	offices := func(name string, value any) string {
		body := with(obj{"paginationParams": obj{}}, name, value)
		return c.do("POST"+c.path+"/office-list", body).is(200).clean().each("offices", "office.name")
	}
	sorted := func(by, order string) string { return offices("sortParams", obj{"sortBy": by, "sortOrder": order}) }
	equal(t, sorted("NAME", "ASC"), "berlin Oslo Wien")
	equal(t, sorted("NAME", "DESC"), "Wien Oslo berlin")
	equal(t, sorted("LEGAL_ENTITY_NAME", "ASC"), "berlin Wien Oslo")
	equal(t, sorted("COUNTRY_CODE", "ASC"), "Wien berlin Oslo")
	equal(t, sorted("TAX_ID", "DESC"), "berlin Oslo Wien")
	equal(t, offices("paginationParams", obj{"offset": 1, "limit": 1}), "berlin")
	equal(t, offices("searchText", "WIE"), "Wien")
	equal(t, offices("searchText", "%"), "")
	equal(t, offices("filters", []obj{{"countries": []string{"NO"}}, {"officeIds": []string{berlin}}}), "Oslo berlin")
	equal(t, offices("filters", []obj{{"legalEntityIds": []string{german}, "countries": []string{"AT", "NO"}}}), "Wien")
	equal(t, offices("filters", []obj{{"externalIds": []string{"b"}}}), "berlin")
	equal(t, c.do("GET"+c.offices(german)).each("elements", "name"), "berlin Wien")
	c.do("GET"+c.offices(german)+"?externalId=b").has("length", "1", "elements.0.id", berlin)
	c.do("GET"+c.offices(c.entity)+"/"+berlin).refused(404, "not_found", "legal entity")

	c.create(c.path+"/departments", obj{"name": "Legal"})
	c.create(c.path+"/cost-centers", obj{"name": "Rent"})
	c.create(c.path+"/grades", obj{"name": "Junior"})
	const v3 = "POST /v3/companies/Xnordlys"
	search := func(name string, value any) obj { return with(obj{"paginationParams": obj{"limit": 1}}, name, value) }
	c.do(v3+"/departments/list", search("searchText", "")).
		has("departments.#", "1", "paginationParams.totalNumResults", "2")
	c.do(v3+"/departments/list", search("searchText", "øko")).has("departments.0.id", c.department)
	c.do(v3+"/cost-centers/list", search("filters", []obj{{"externalIds": []string{"c-1"}}})).
		has("costCenters.0.name", "Travel", "paginationParams.totalNumResults", "1")
	c.do("POST"+c.path+"/grades/list", search("filters", []obj{{"gradeIds": []string{c.grade, c.cost}}})).
		has("grades.0.name", "Senior", "paginationParams.totalNumResults", "1")
	c.do("GET"+c.path+"/departments?externalId=d-1").has("length", "1")
	c.do("GET"+c.path+"/cost-centers").has("length", "2")
	c.do("POST"+c.path+"/departments", obj{"name": "Twin", "externalId": "d-1"}).is(201).warns("conflict", c.department)

	c.create(" /v2/users", c.employee("north"))
	c.create(" /v2/users", userBody("south@nordlys.example", c.id, german))
	c.do("POST /v3/users/list", obj{"companyId": ref(c.id), "pagination": obj{}, "region": "DE"}).
		has("pagination.totalNumResults", "1", "users.0.businessDetail.businessEmail", "south@nordlys.example")
}

func TestDeletingAUnit(t *testing.T) {
	t.Parallel()
	c := provision(t)
	user := " /v2/users/" + c.create(" /v2/users", c.employee("clerk"))
	c.do("DELETE" + c.path + "/departments/" + c.department + "?detachUsers=true").is(204).clean()
	c.do("DELETE" + c.path + "/grades/" + c.grade).is(200).clean()
	c.do("DELETE"+c.path+"/cost-centers/"+c.cost).is(204).warns("conflict", "detachUsers")
	c.do("GET"+c.path+"/cost-centers/"+c.cost).refused(404, "not_found", "cost centre")
	info := c.do("GET"+user+"/business-info").has("departmentRef", "", "gradeRef", "", "costCenterRef.id", c.cost)
	c.do("PUT"+user+"/personal-info", obj{}).is(200).warns("invalid_request", "costCenterRef")
	c.do("POST /v2/users", c.employee("late")).
		refused(400, "invalid_request", "departmentRef", "costCenterRef", "gradeRef")

	swedish := c.addEntity("New", "SE")
	moved := obj{"organizationRef": ref(c.id), "legalEntityRef": ref(swedish), "officeRef": ref(c.office)}
	c.do("PUT"+user+"/business-info", with(moved, "email", info.text("email"))).is(204)
	c.do("DELETE" + c.path + "/legal-entities/" + c.entity).is(204)
	c.do("GET"+user+"/business-info").has("officeRef", "")
	c.do("POST"+c.path+"/office-list", obj{"paginationParams": obj{}}).has("offices.#", "0")
}

func TestUnitsStayWithinTheirCompany(t *testing.T) {
	t.Parallel()
	c := provision(t)
	rival := &customer{box: c.box, token: c.asAPIUser("rival"), path: c.path}
	rival.do("GET"+c.path).has("id.id", c.box.id("orgs.oasis"))
	rival.do("GET"+c.path+"/departments/"+c.department).refused(404, "not_found")
	rival.do("GET /v2/companies/"+c.id+"/departments/"+c.department).refused(403, "wrong_tenant")
	c.do("GET"+c.path+"/departments/"+c.grade).refused(404, "not_found")
	c.do("PUT"+c.path+"/cost-centers/"+c.cost, obj{"id": ref(c.grade), "name": "X"}).
		refused(400, "invalid_request", "path")

	user := " /v2/users/" + c.create(" /v2/users", c.employee("clerk"))
	for field, id := range map[string]string{
		"departmentRef": rival.create(c.path+"/departments", obj{"name": "Secret"}),
		"gradeRef":      c.cost,
		"managerRef":    c.box.id("users.stranger"),
	} {
		r := c.do("PUT"+user+"/business-info", with(c.employee("clerk")["businessInfo"].(obj), field, ref(id)))
		r.refused(400, "invalid_request", "names no").has("errorMessages.0.errorParameters.0.value", field+".id")
		lacks(t, r.body, "Secret", "oasis")
	}

	c.do("GET /v2/companies/Xnobody").refused(404, "not_found", `"nobody"`)
	c.do("GET /v2/companies/nordlys").refused(400, "invalid_request", "Xabc")
	twin := with(companyBody("Twin"), "externalId", "nordlys")
	c.do("POST /v2/companies", twin).is(201).warns("conflict", `"nordlys"`)
	c.do("GET"+c.path).refused(409, "conflict", c.id)
}

func TestUnitsLastAsLongAsTheirCompany(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	onDisk := inFolder(dir)
	c := provision(t, onDisk)
	restart := func(scenario, caller string) {
		equal(t, c.Close(), nil)
		c.box = start(t, scenario, onDisk)
		c.token = c.asAPIUser(caller)
	}
	departments := func() string { return c.do("GET"+c.path+"/departments").is(200).each("elements", "name") }
	c.token = c.asAPIUser("rival")
	c.create(c.path+"/departments", obj{"name": "Dormant"})

	restart("extends: none\nworld: {tmcs: {fjord: {}, dune: {}}, apiUsers: {rival: {tmc: dune}}}", "rival")
	c.do("GET"+c.path+"/departments").refused(404, "not_found")
	restart(provisioningWorld, "rival")
	equal(t, departments(), "Dormant")
	c.token = c.asAPIUser("hr")
	equal(t, departments(), "Økonomi")

	c.control("POST reset")
	c.do("GET"+c.path).refused(404, "not_found")
	c.token = c.asAPIUser("rival")
	equal(t, departments(), "")
}
