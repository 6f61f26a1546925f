package e2e

import (
	"strings"
	"testing"
)

// listed returns all that the admin of a TMC can list, in its order, less what depends on the time.
func (b *box) listed(apiUser string) string {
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
	e := startEditable(t, "")
	first, second := e.listed("backend"), start(t, other).listed("backend")
	useIt := func() {
		a := newAdmin(e.box)
		a.addTrip(a.addUser("ada@acme.example"))
		a.do("DELETE /v2/users/" + e.id("users.acme-admin")).is(204)
		a.do("DELETE /v3/trips/" + e.id("trips.acme-new-york")).is(204)
		a.do("DELETE /v2/companies/" + e.id("orgs.initech")).is(204)
	}
	for _, step := range []struct {
		before     func()
		line, body string
		want       string
	}{
		{line: "POST reset", want: first},
		{before: func() { e.control("POST layers", obj{"name": "shared-emails"}) }, line: "POST reset", want: first},
		{before: func() { e.control("POST layers", obj{"name": "shared-emails"}) }, line: "POST reset", want: first},
		{line: "PUT scenario", body: "extends: jwt-subject", want: first},
		{line: "PUT scenario", body: other, want: second},
		{line: "POST reset", want: second},
		{line: "DELETE scenario", want: first},
		{before: func() { e.reload(other); e.reload("") }, line: "POST reset", want: first},
		{before: func() { e.reload(other) }, line: "POST reset", want: second},
		{before: func() { e.restart("") }, line: "POST reset", want: first},
	} {
		useIt()
		if step.before != nil {
			step.before()
		}
		e.control(step.line, step.body)
		equal(t, e.listed("backend"), step.want)
	}
	e.restart("")
	equal(t, e.listed("backend"), first)
}

func TestLayersOverALargeWorldLeaveNoTrace(t *testing.T) {
	t.Parallel()
	b := start(t, manyUsers(1500))
	before := b.control("GET info").body + b.listed("backend")
	for _, name := range []string{"shared-emails", "jwt-subject", "shared-emails"} {
		b.control("POST layers", obj{"name": name})
		b.control("GET info").has("world.users.u1499.email", "u1499@acme.example")
		equal(t, b.id("users.hooli-contractor") != "", name == "shared-emails")
		b.control("POST reset")
		sameText(t, b.control("GET info").body+b.listed("backend"), before)
	}
}
