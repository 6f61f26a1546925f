package e2e

import (
	"math"
	"net/url"
	"strconv"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"

	sandbox "spotnana-sandbox"
)

// This file has the helpers that call Spotnana's API as an admin, and that book.

// An admin calls the API of the default world as the API user backend, who is a TMC admin.
type admin struct {
	*box
	token   header
	observe func(request any, r reply) // sees each call of do

	acme, acmeEntity, wayfare string // the ids of an org, its legal entity and its TMC
}

func newAdmin(b *box) *admin {
	b.t.Helper()
	world := b.control("GET info").at("world")
	return &admin{
		box:        b,
		token:      b.asAPIUser("backend"),
		observe:    func(any, reply) {},
		acme:       world.text("orgs.acme.id"),
		acmeEntity: world.text("orgs.acme.legalEntityId"),
		wayfare:    world.text("tmcs.wayfare.id"),
	}
}

// inSubtest returns the admin for use within a subtest.
func (a *admin) inSubtest(t testing.TB) *admin {
	inner := *a
	inner.box = a.in(t)
	return &inner
}

func (a *admin) do(line string, body ...any) reply {
	a.t.Helper()
	r := a.call(server, line, append([]any{a.token}, body...)...)
	a.observe(append(body, nil)[0], r)
	return r
}

func userBody(email, org, entity string) obj {
	given, _, _ := strings.Cut(email, "@")
	return obj{
		"persona": "EMPLOYEE", "personalInfo": obj{"name": obj{"given": given, "family1": "Example"}},
		"businessInfo": obj{"email": email, "employeeId": "n-" + given, "organizationRef": ref(org), "legalEntityRef": ref(entity)},
	}
}

func companyBody(name string) obj {
	return obj{"name": name, "billingCurrency": "EUR", "companyRoles": []string{"ORG"}}
}

func entityBody() obj {
	return obj{"name": "Hooli GmbH", "billingCurrency": "EUR", "address": obj{"addressLines": []string{"Weg 1"}, "regionCode": "DE", "postalCode": "10115"}}
}

func keysBody(kid string) obj {
	return obj{"keyType": "JWKS", "jwks": jose.JSONWebKeySet{Keys: []jose.JSONWebKey{ownJWK(kid)}}}
}

func (a *admin) addUser(email string) string {
	a.t.Helper()
	return a.do("POST /v2/users", userBody(email, a.acme, a.acmeEntity)).is(201).text("id")
}

func (a *admin) addTrip(user string) string {
	a.t.Helper()
	return a.do("POST /v2/trips", obj{"tripName": "Oslo", "userId": ref(user)}).is(201).text("id")
}

// credentialsOf returns the token request of an API user that POST /v2/api-users made.
func credentialsOf(made reply) url.Values {
	made.t.Helper()
	return form("grant_type", "client_credentials",
		"client_id", made.text("clientId"), "client_secret", made.text("clientSecret"))
}

// book makes a booking for the acme traveller, by the control API. The options are pairs of a name and a value.
func (b *box) book(kind string, options ...any) reply {
	b.t.Helper()
	order := obj{"user": "acme-traveler", "kind": kind}
	for i := 0; i < len(options); i += 2 {
		order[options[i].(string)] = options[i+1]
	}
	return b.control("POST bookings", order).is(201)
}

// act takes an action, such as refund, on a booking.
func (b *box) act(booked reply, action string, options ...any) reply {
	b.t.Helper()
	return b.call(console, "POST /control/bookings/"+booked.text("pnrId")+"/"+action, options...)
}

func pnrPath(booked reply) string {
	return "/v3/trips/" + booked.text("tripId") + "/pnrs/" + booked.text("pnrId")
}

func cents(amount string) int { return int(math.Round(100 * must(strconv.ParseFloat(amount, 64)))) }

// wantTotalAddsUp wants a PNR's total to be what was charged, less what was given back.
func wantTotalAddsUp(pnr reply) {
	pnr.t.Helper()
	sum := 0
	transactions, _ := pnr.value("transactions").([]any)
	for i := range transactions {
		diff := pnr.at("transactions." + strconv.Itoa(i) + ".itemGroups.0.totalAmountDiff")
		sum += cents(diff.text("base.amount")) + cents(diff.text("tax.amount"))
	}
	if ticketless := pnr.value("airPnr") != nil && pnr.value("airPnr.travelerInfos.0.tickets") == nil; !ticketless {
		equal(pnr.t, sum, cents(pnr.text("totalFare.amount")))
	}
}

// routes lists the routes in a role's OpenAPI file, like "GET /v2/users/{userId}".
func (b *box) routes(role string) (routes []string) {
	for path, operations := range b.control("GET openapi/" + role).value("paths").(obj) {
		for method := range operations.(obj) {
			routes = append(routes, strings.ToUpper(method)+" "+path)
		}
	}
	return routes
}

// gatedRoutes lists the routes of the Spotnana server that need a token.
func (b *box) gatedRoutes() (routes []string) {
	for path, operations := range b.control("GET openapi/" + server).value("paths").(obj) {
		for method, operation := range operations.(obj) {
			if operation.(obj)["security"] != nil {
				routes = append(routes, strings.ToUpper(method)+" "+path)
			}
		}
	}
	return routes
}

// inBothModes runs a story by default and with --strict. The story calls flagged for a reply that must have a warning
// by default, and be a refusal with --strict.
func inBothModes(t *testing.T, story func(a *admin, flagged func(r reply, reason string, hint ...string))) {
	t.Run("by default", func(t *testing.T) {
		story(newAdmin(start(t, "")), func(r reply, reason string, hint ...string) {
			t.Helper()
			r.succeeds().warns(reason, hint...)
		})
	})
	t.Run("strict", func(t *testing.T) {
		story(newAdmin(start(t, "", strict)), func(r reply, reason string, hint ...string) {
			t.Helper()
			r.refused(map[string]int{"invalid_request": 400, "conflict": 409}[reason], reason, hint...)
		})
	})
}

// withAndWithoutFiles runs a test with --openapi and without it, both in parallel with other tests.
func withAndWithoutFiles(t *testing.T, test func(t *testing.T, mode func(*sandbox.Options))) {
	t.Parallel()
	t.Run("without the files", func(t *testing.T) {
		t.Parallel()
		test(t, byDefault)
	})
	t.Run("with the files", func(t *testing.T) {
		t.Parallel()
		needFiles(t)
		test(t, withFiles)
	})
}
