package main

import (
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"sync"
	"sync/atomic"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// A receiver takes webhooks on loopback, and hangs while its gate is locked.
type receiver struct {
	*httptest.Server
	gate  sync.RWMutex
	taken atomic.Int64
}

// subscribed returns a sandbox whose TRAVELER_V2 events go to a new receiver, which the caller closes.
func (b *bench) subscribed() (server, *receiver, error) {
	rc := &receiver{}
	rc.Server = httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		_, _ = io.Copy(io.Discard, r.Body) // only the count matters
		rc.gate.RLock()
		defer rc.gate.RUnlock()
		rc.taken.Add(1)
	}))
	const world = `{spotnana-server: {webhooks: {timeout: 1h}},
  world: {webhooks: {ours: {tmc: wayfare, url: %q, events: [TRAVELER_V2]}}}}`
	flags, err := b.scenario("subscribed", fmt.Sprintf(world, rc.URL))
	return b.sandbox(flags...), rc, err
}

// deliverEvents returns the milliseconds until the receiver has n more events, each a change of the
// same user, so that the records do not grow. With backlog, the time runs from when all of them wait.
func (b *bench) deliverEvents(s server, rc *receiver, n int, backlog bool) (float64, error) {
	began, wanted := time.Now(), rc.taken.Load()+int64(n)
	if backlog {
		rc.gate.Lock()
	}
	activate := "/v2/users/" + scenario.DeriveID("user", "acme-traveler") + "/activate"
	_, err := timeCalls(s, activate, n, func(int) string { return "" })
	if backlog {
		began = time.Now()
		rc.gate.Unlock()
	}
	for err == nil && rc.taken.Load() < wanted {
		time.Sleep(time.Millisecond)
		if time.Since(began) > 5*time.Minute {
			return 0, errors.New("the events did not all come within five minutes")
		}
		err = b.ctx.Err()
	}
	return millis(time.Since(began)), err
}

// webhooks compares ten times as many events, and the memory after twice as many.
func (b *bench) webhooks() error {
	const many, few = 10_000, 1000
	s, rc, err := b.subscribed()
	defer rc.Close()
	if err != nil {
		return err
	}
	p, err := b.start(s, s.serving)
	if err != nil {
		return err
	}
	defer p.stop()
	memory := func() (float64, error) {
		if _, err := b.deliverEvents(s, rc, many, false); err != nil {
			return 0, err
		}
		return p.mebibytes()
	}
	first, err := memory()
	if err != nil {
		return err
	}
	err = compare("memory after each further 10000 events, MiB", "%.0f", b.rounds, contender{measure: memory},
		contender{name: "after the first 10000", measure: func() (float64, error) { return first, nil }})
	if err != nil {
		return err
	}
	row := func(what string, backlog bool) error {
		events := func(n int) contender {
			measure := func() (float64, error) { return b.deliverEvents(s, rc, n, backlog) }
			return contender{name: fmt.Sprint(n, " events"), measure: measure}
		}
		return compare(what, "%.0f", b.rounds, events(many), events(few))
	}
	if err := row("causing and delivering 10000 events, ms", false); err != nil {
		return err
	}
	return row("delivering 10000 that wait, ms", true)
}

// hangingReceiver times the creation of users, whose events pile up behind a receiver that never answers.
func (b *bench) hangingReceiver() error {
	const users = 2000
	const body = `{"persona": "EMPLOYEE", "personalInfo": {"name": {"given": "U%d", "family1": "Example"}},
		"businessInfo": {"email": "u%[1]d@acme.example", "organizationRef": {"id": %q}, "legalEntityRef": {"id": %q}}}`
	hanging, rc, err := b.subscribed()
	defer rc.Close()
	if err != nil {
		return err
	}
	rc.gate.Lock()
	defer rc.gate.Unlock()
	creating := func(s server) (float64, error) {
		info, err := fetch(http.MethodGet, s.url("/control/info"), nil, "")
		if err == nil {
			_, err = s.control("reset", "")
		}
		if err != nil {
			return 0, err
		}
		acme := schema.Parse(info).Doc("world.orgs.acme")
		return timeCalls(s, "/v2/users", users, func(i int) string {
			return fmt.Sprintf(body, i, acme.Text("id"), acme.Text("legalEntityId"))
		})
	}
	alone := b.second()
	alone.name = "with no subscription"
	return b.whileServing(func() error {
		return compare("creating 2000 users with a hanging receiver, ms", "%.0f",
			b.rounds, hanging.contender(creating), alone.contender(creating))
	}, hanging, alone)
}
