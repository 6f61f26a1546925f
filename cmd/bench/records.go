package main

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// world writes a scenario with many users in one org, the first of whom have a trip each, and returns the flags that
// load it. The users' names are not in the order of their keys.
func (b *bench) world(users, trips int) ([]string, error) {
	var text strings.Builder
	text.WriteString("world:\n  users:\n")
	for i := range users {
		fmt.Fprintf(&text, "    u%d: {org: acme, email: u%[1]d@acme.example, name: User %d}\n", i, i*7919%users)
	}
	if trips > 0 {
		text.WriteString("  trips:\n")
		for i := range trips {
			fmt.Fprintf(&text, "    t%d: {user: u%[1]d, startDate: 2027-%02d-%02d}\n", i, 1+i%12, 1+i%28)
		}
	}
	return b.scenario(fmt.Sprint("world-", users), text.String())
}

// timeCalls returns the milliseconds that n calls to a sandbox's API take, one after another on one connection.
func timeCalls(s server, path string, n int, body func(i int) string) (float64, error) {
	bearer, err := s.bearer()
	header := http.Header{"Authorization": {bearer}, "Content-Type": {schema.JSONType}}
	transport := &http.Transport{}
	defer transport.CloseIdleConnections()
	began := time.Now()
	for i := 0; i < n && err == nil; i++ {
		_, err = send(transport, http.MethodPost, s.api().url(path), header, body(i))
	}
	return millis(time.Since(began)), err
}

// pages compares pages of 100 among ten times as many records: the first page, and the one in the middle.
func (b *bench) pages() error {
	const many, few, calls = 20_000, 2_000, 50
	largeWorld, err := b.world(many, many)
	if err != nil {
		return err
	}
	smallWorld, err := b.world(few, few)
	if err != nil {
		return err
	}
	acme := scenario.DeriveID("org", "acme")
	users := `{"companyId": {"id": "` + acme + `"}, "sort": {"sortBy": "NAME"}, "pagination": {"offset": %d}}`
	trips := `{"paginationRequestParams": {"offset": %d}}`
	tripsPath := "/v3/trips/companies/" + acme + "/list"
	rows := []struct {
		what, path, body string
		percent          int // how much of the list comes before the page
	}{
		{what: "first sorted page of users", path: "/v3/users/list", body: users},
		{what: "middle sorted page of users", path: "/v3/users/list", body: users, percent: 50},
		{what: "first page of trips", path: tripsPath, body: trips},
		{what: "middle page of trips", path: tripsPath, body: trips, percent: 50},
	}
	large, small := b.sandbox(largeWorld...), b.second(smallWorld...)
	return b.whileServing(func() error {
		for _, row := range rows {
			among := func(s server, size int) contender {
				body := fmt.Sprintf(row.body, size*row.percent/100)
				return contender{name: fmt.Sprint("among ", size), measure: func() (float64, error) {
					took, err := timeCalls(s, row.path, calls, func(int) string { return body })
					return took / calls, err
				}}
			}
			what := fmt.Sprintf("%s among %d, ms", row.what, many)
			if err := compare(what, "%.2f", b.rounds, among(large, many), among(small, few)); err != nil {
				return err
			}
		}
		return nil
	}, large, small)
}

// companies times the creation of companies in a fresh world, each with a domain of its own.
func (b *bench) companies() error {
	const body = `{"name": "C%d", "billingCurrency": "EUR", "companyRoles": ["ORG"],
		"emailDomains": ["c%[1]d.example"]}`
	s := b.sandbox()
	creating := func(n int) contender {
		return contender{name: fmt.Sprint("creating ", n), measure: func() (float64, error) {
			if _, err := s.control("reset", ""); err != nil {
				return 0, err
			}
			return timeCalls(s, "/v2/companies", n, func(i int) string { return fmt.Sprintf(body, i) })
		}}
	}
	return b.whileServing(func() error {
		return compare("creating 3000 companies, ms", "%.0f", b.rounds, creating(3000), creating(300))
	}, s)
}

// largeReset compares what a suite does between two tests with a start, until all ports serve.
func (b *bench) largeReset() error {
	world, err := b.world(10_000, 0)
	if err != nil {
		return err
	}
	running, second := b.sandbox(world...), b.second(world...)
	second.name = "a start"
	start := second.contender(b.timeToServing)
	addLayer := func() (float64, error) { return running.timeControl("layers", `{"name": "jwt-subject"}`) }
	resetAfter := func(test func() (float64, error)) func() (float64, error) {
		return func() (float64, error) {
			if _, err := test(); err != nil {
				return 0, err
			}
			return running.timeControl("reset", "")
		}
	}
	addTrips := func() (float64, error) {
		return timeCalls(running, "/v2/trips", 20, func(i int) string {
			user := scenario.DeriveID("user", fmt.Sprint("u", i))
			return fmt.Sprintf(`{"tripName": "Oslo", "userId": {"id": %q}}`, user)
		})
	}
	addAnOrg := func() (float64, error) { return running.timeControl("layers", `{"name": "shared-emails"}`) }
	return b.whileServing(func() error {
		for _, row := range []contender{
			{name: "reset with 10000 users, after 20 new trips", measure: resetAfter(addTrips)},
			{name: "reset with 10000 users, under a layer that adds an org", measure: resetAfter(addAnOrg)},
			{name: "adding a layer to 10000 users", measure: addLayer},
		} {
			if err := compare(row.name+", ms", "%.1f", b.rounds, row, start); err != nil {
				return err
			}
		}
		return nil
	}, running)
}
