package e2e

import (
	"strings"
	"testing"
)

// allLists returns all that the admin of a TMC can list, in its order, less what depends on the time.
func (b *box) allLists(apiUser string) string {
	b.t.Helper()
	issued := b.control("POST tokens", obj{"apiUser": apiUser})
	token, tmc := bearer(issued.text("accessToken")), issued.text("tmcId")
	trips := obj{"paginationRequestParams": obj{"limit": 1000}, "includePnrSummaries": true}
	return strings.Join([]string{
		b.call(server, "GET /v2/companies", token).is(200).body,
		b.call(server, "GET /v2/users?includeInactive=true", token).is(200).body,
		b.call(server, "GET /v2/api-users", token).is(200).body,
		b.call(server, "POST /v3/trips/companies/"+tmc+"/list", token, trips).is(200).body,
	}, "")
}

func TestAResetGivesTheWorldOfAFirstStart(t *testing.T) {
	t.Parallel()
	const other = "world: {orgs: {globex: null}, users: {aaron: {org: acme, email: aaron@acme.example}}}"
	e := startRestartable(t, "")
	first, second := e.allLists("backend"), start(t, other).allLists("backend")
	useIt := func() {
		a := newAdmin(e.box)
		a.addTrip(a.addUser("ada@acme.example"))
		a.do("DELETE /v2/users/" + e.id("users.acme-admin")).is(204)
		a.do("DELETE /v3/trips/" + e.id("trips.acme-new-york")).is(204)
		a.do("DELETE /v2/companies/" + e.id("orgs.initech")).is(204)
	}
	addLayer := func() { e.control("POST layers", obj{"name": "shared-emails"}) }
	for _, step := range []struct {
		name       string
		before     func()
		line, body string
		want       string
	}{
		{name: "a reset", line: "POST reset", want: first},
		{name: "a layer", before: addLayer, line: "POST reset", want: first},
		{name: "the layer again", before: addLayer, line: "POST reset", want: first},
		{name: "an upload of the same world", line: "PUT scenario", body: "extends: jwt-subject", want: first},
		{name: "an upload of another world", line: "PUT scenario", body: other, want: second},
		{name: "a reset to the upload", line: "POST reset", want: second},
		{name: "the upload's removal", line: "DELETE scenario", want: first},
		{name: "an edit that is undone", before: func() { e.reload(other); e.reload("") }, line: "POST reset",
			want: first},
		{name: "an edit", before: func() { e.reload(other) }, line: "POST reset", want: second},
		{name: "a restart", before: func() { e.restart("") }, line: "POST reset", want: first},
	} {
		t.Log("The step:", step.name) // each builds on the one before, so they are no subtests
		useIt()
		if step.before != nil {
			step.before()
		}
		e.control(step.line, step.body)
		sameText(t, e.allLists("backend"), step.want)
	}
	e.restart("")
	sameText(t, e.allLists("backend"), first)
}

func TestLayersOverALargeWorldLeaveNoTrace(t *testing.T) {
	t.Parallel()
	b := start(t, manyUsers(1500))
	before := b.control("GET info").body + b.allLists("backend")
	for _, name := range []string{"shared-emails", "jwt-subject", "shared-emails"} {
		b.control("POST layers", obj{"name": name})
		b.control("GET info").has("world.users.u1499.email", "u1499@acme.example")
		if contractor := b.id("users.hooli-contractor"); (contractor != "") != (name == "shared-emails") {
			t.Fatalf("under %s, the user that only shared-emails adds has the id %q", name, contractor)
		}
		b.control("POST reset")
		sameText(t, b.control("GET info").body+b.allLists("backend"), before)
	}
}
