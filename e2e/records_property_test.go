package e2e

import (
	"flag"
	"fmt"
	"math/rand/v2"
	"net/url"
	"slices"
	"strings"
	"testing"
)

var plays = flag.Int("plays", 4, "how many seeds TestTheRecordsKeepTheirInvariants plays")

// TestTheRecordsKeepTheirInvariants plays random calls, sign-ups, edits, restarts and resets.
// Names are drawn from small pools, so that they often clash.
func TestTheRecordsKeepTheirInvariants(t *testing.T) {
	t.Parallel()
	for seed := range *plays {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			t.Parallel()
			p := &randomRun{random: rand.New(rand.NewPCG(uint64(seed), 0))}
			p.plan = newPlan(p.random)
			p.restartable = startRestartable(t, p.plan.text())
			p.check()
			moves := p.moves()
			for step := range 100 {
				move := pick(p.random, moves...)
				t.Logf("step %d: %s", step, move.name)
				move.do()
				p.check()
			}
		})
	}
}

// pick draws one of some items, or returns the zero value if there are none.
func pick[T any](random *rand.Rand, among ...T) (item T) {
	if len(among) == 0 {
		return item
	}
	return among[random.IntN(len(among))]
}

func pickDomain(random *rand.Rand) string { return fmt.Sprintf("d%d.example", random.IntN(4)) }

func pickAddress(random *rand.Rand) string {
	return pick(random, "ann@", "ANN@", "bob@") + pickDomain(random)
}

// A plan is a scenario: three TMCs, four orgs and six users, each user with a trip.
type plan [3 + 4 + 6]planned

type planned struct {
	present  bool
	owner    int    // an org's TMC, or a user's org
	name     string // an org's domain, or a user's address
	flag     bool   // a TMC shares addresses, an org has no sign-up, a user is inactive
	tripName int
}

const firstOrg, firstUser = 3, 7

func newPlan(random *rand.Rand) (p plan) {
	for i := range p {
		p.redraw(random, i)
	}
	return p
}

func (p *plan) redraw(random *rand.Rand, i int) {
	entry := planned{present: i == 0 || random.IntN(5) > 0, flag: random.IntN(4) == 0, tripName: random.IntN(2)}
	if i >= firstUser {
		entry.owner, entry.name = firstOrg+random.IntN(firstUser-firstOrg), pickAddress(random)
	} else if i >= firstOrg {
		entry.owner, entry.name = random.IntN(firstOrg), pickDomain(random)
	}
	p[i] = entry
}

// text leaves out what would make the scenario faulty.
func (p plan) text() string {
	tmcs, orgs, users, apiUsers, trips := obj{}, obj{}, obj{}, obj{}, obj{}
	taken := map[string]bool{}
	for i, entry := range p {
		key, owner, name := fmt.Sprint("e", i), fmt.Sprint("e", entry.owner), strings.ToLower(entry.name)
		switch {
		case !entry.present, i >= firstOrg && !taken[owner], i >= firstUser && taken[name]:
			continue
		case i < firstOrg:
			tmcs[key] = obj{"allowSharedEmails": entry.flag}
			apiUsers[key] = obj{"tmc": key}
		case i < firstUser:
			orgs[key] = obj{"tmc": owner, "domains": []string{name}, "selfSignUp": !entry.flag}
		default:
			users[key] = obj{"org": owner, "email": entry.name, "active": !entry.flag}
			trips[key] = obj{"user": key, "name": fmt.Sprint(entry.tripName), "pnrs": []obj{{"version": 1}}}
		}
		taken[key], taken[name] = true, true
	}
	world := obj{"tmcs": tmcs, "orgs": orgs, "users": users, "apiUsers": apiUsers, "trips": trips}
	return jsonText(obj{"extends": "none", "world": world, "spotnana-server": obj{"rateLimit": "off"}})
}

// A randomRun is one run of random moves.
type randomRun struct {
	*restartable
	random *rand.Rand
	plan   plan

	tenants []tenant     // as the latest check found them
	paths   []string     // of every record that was ever listed
	made    []url.Values // the credentials of every API user that was ever made
}

type move struct {
	name string
	do   func()
}

func (p *randomRun) moves() []move {
	calls := []move{
		{name: "create a company", do: p.createCompany},
		{name: "update a company", do: p.updateCompany},
		{name: "create a user", do: func() { p.act("POST /v2/users", p.someProfile) }},
		{name: "update a user", do: func() { p.act("PUT /v2/users/{user}", p.someProfile) }},
		{name: "deactivate a user", do: func() { p.act("DELETE /v2/users/{user}", nil) }},
		{name: "activate a user", do: func() { p.act("POST /v2/users/{user}/activate", nil) }},
		{name: "create a trip", do: p.createTrip},
		{name: "create an API user", do: p.createAPIUser},
		{name: "sign up", do: p.signSomebodyUp},
		{name: "edit between two runs", do: func() { p.restart(p.edit()) }},
	}
	return slices.Concat(calls, calls, []move{
		{name: "delete a trip", do: func() { p.act("DELETE /v3/trips/{trip}", nil) }},
		{name: "delete a company", do: func() { p.act("DELETE /v2/companies/{company}", nil) }},
		{name: "edit and reload", do: func() { p.reload(p.edit() + fmt.Sprint("\n# ", p.random.Int())) }},
		{name: "lay a layer", do: func() { p.control("POST layers", obj{"name": "shared-emails"}) }},
		{name: "restart", do: p.restartUnchanged},
		{name: "reset", do: p.resetToFresh},
	})
}

func (p *randomRun) edit() string {
	for range 1 + p.random.IntN(3) {
		p.plan.redraw(p.random, p.random.IntN(len(p.plan)))
	}
	return p.plan.text()
}

// act calls a route as some TMC's admin, on some records of that TMC's. It may well be refused.
func (p *randomRun) act(line string, body func(tenant) obj) (tenant, reply) {
	of := pick(p.random, p.tenants...)
	some := func(ids []string) string {
		return pick(p.random, append([]string{nobody}, slices.Repeat(ids, 4)...)...)
	}
	line = strings.NewReplacer("{user}", some(of.users), "{trip}", some(of.trips), "{company}", some(of.companies)).
		Replace(line)
	parts := []any{of.token}
	if body != nil {
		parts = append(parts, body(of))
	}
	r := p.call(server, line, parts...)
	p.t.Logf("    %s: %d", line, r.status)
	atMost(p.t, "the status", r.status, 499)
	return of, r
}

func (p *randomRun) someCompany(tenant) obj {
	body := with(companyBody("Made"), "emailDomains", []string{pickDomain(p.random)})
	return with(body, "isSelfSignUpEnabled", true)
}

func (p *randomRun) createCompany() {
	if of, made := p.act("POST /v2/companies", p.someCompany); made.status == 201 {
		p.call(server, "POST /v2/companies/"+made.text("id")+"/legal-entities", of.token, entityBody()).is(201)
	}
}

func (p *randomRun) updateCompany() {
	of := pick(p.random, p.tenants...)
	if id := pick(p.random, of.companies...); id != of.id {
		body := with(with(p.someCompany(of), "id", ref(id)), "isActive", p.random.IntN(3) > 0)
		atMost(p.t, "the status", p.call(server, "PUT /v2/companies/"+id, of.token, body).status, 499)
	}
}

func (p *randomRun) someProfile(of tenant) obj {
	org := pick(p.random, of.companies...)
	entities := p.call(server, "GET /v2/companies/"+org+"/legal-entities", of.token).is(200)
	return userBody(pickAddress(p.random), org, entities.text("elements.0.id"))
}

func (p *randomRun) createTrip() {
	of, made := p.act("POST /v2/trips", func(of tenant) obj {
		return obj{"tripName": "Made", "userId": ref(pick(p.random, of.users...))}
	})
	if made.status == 201 {
		booking := obj{"bookingStatus": "CONFIRMED_STATUS"}
		p.call(server, "POST /v3/trips/"+made.text("id")+"/pnrs", of.token, booking).is(201)
	}
}

func (p *randomRun) createAPIUser() {
	_, made := p.act("POST /v2/api-users", func(of tenant) obj {
		role := pick(p.random, "TMC_ADMIN", "COMPANY_ADMIN")
		return obj{"role": role, "orgId": pick(p.random, of.companies...)}
	})
	if made.status == 200 {
		p.made = append(p.made, credentialsOf(made))
	}
}

func (p *randomRun) signSomebodyUp() {
	email := pickAddress(p.random)
	p.control("DELETE mail")
	if p.signUp(email, "typed-password").status == 202 {
		p.confirm(email, p.otp(email)).is(200)
	}
}

func (p *randomRun) everything(b *box) (all string) {
	for _, of := range p.tenants {
		all += b.allLists(of.key)
	}
	return all
}

func (p *randomRun) restartUnchanged() {
	p.control("DELETE layers")
	before := p.everything(p.box)
	p.restart(p.plan.text())
	sameText(p.t, p.everything(p.box), before)
}

func (p *randomRun) resetToFresh() {
	p.control("POST reset")
	fresh := start(p.t, p.plan.text())
	sameText(p.t, p.everything(p.box), p.everything(fresh))
	equal(p.t, fresh.Close(), nil)
}
