package main

import (
	"errors"
	"fmt"
	"net/http"
	"sync"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

const searchPath = "/v2/air/search-flights"

// flightSearch returns the body of a user's search for a page of 50 itineraries, so many days from now.
func flightSearch(days int) string {
	user := schema.Doc{"userId": schema.Doc{"id": scenario.DeriveID("user", "acme-traveler")}}
	return flightSearchFor(schema.Doc{"travelerType": "ADULT", "travelerInfo": user}, days)
}

func flightSearchFor(traveler schema.Doc, days int) string {
	return string(schema.Doc{
		"travelers": []schema.Doc{traveler},
		"legs": []schema.Doc{{
			"origin":      schema.Doc{"airport": "BER"},
			"destination": schema.Doc{"airport": "LIS"},
			"date":        schema.Doc{"iso8601": time.Now().AddDate(0, 0, days).Format(time.DateOnly)},
		}},
		"legSearchParams": schema.Doc{"pageNumber": 1, "pageSize": 50},
	}.JSON())
}

// searchHeader returns the headers of a search, after checking that a search gives 50 itineraries.
func searchHeader(sandbox server) (http.Header, error) {
	bearer, err := sandbox.bearer()
	if err != nil {
		return nil, err
	}
	header := http.Header{"Authorization": {bearer}, "Content-Type": {schema.JSONType}}
	reply, err := fetch(http.MethodPost, sandbox.api().url(searchPath), header, flightSearch(30))
	if err != nil {
		return nil, err
	}
	if found := len(schema.Parse(reply).Docs("itineraryDetails.itineraries")); found != 50 {
		return nil, fmt.Errorf("the search gave %d itineraries, and not 50", found)
	}
	return header, nil
}

// searches measures flight searches. Prism gets the same request less travelerInfo, which it refuses, and answers with
// one canned itinerary.
func (b *bench) searches() error {
	const what = "flight searches/s, of 50 itineraries"
	if b.openAPI == "" {
		return notMeasured(what)
	}
	ours, prism := b.sandbox("--openapi", b.openAPI), b.prism("air.json")
	return b.whileServing(func() error {
		header, err := searchHeader(ours)
		if err != nil {
			return err
		}
		if prism.command != nil {
			p, err := b.start(prism, func() error { return answersAtAll(prism.url(searchPath)) })
			if err != nil {
				return err
			}
			defer p.stop()
		}
		posting := func(body string) func(server) (float64, error) {
			setUp := fmt.Sprintf(`wrk.method = "POST"; wrk.body = %q
				wrk.headers["Content-Type"] = %q; wrk.headers["Authorization"] = %q`,
				body, schema.JSONType, header.Get("Authorization"))
			return func(s server) (float64, error) { return b.wrk(b.load, s.url(searchPath), setUp) }
		}
		forPrism := flightSearchFor(schema.Doc{"travelerType": "ADULT"}, 30)
		return compare(what, "%.0f", b.rounds,
			ours.api().contender(posting(flightSearch(30))), prism.contender(posting(forPrism)))
	}, ours)
}

// searchMemory shows whether searches leave anything behind. It runs once, since that takes a minute.
func (b *bench) searchMemory() error {
	ours := b.sandbox()
	p, err := b.start(ours, ours.serving)
	if err != nil {
		return err
	}
	defer p.stop()
	header, err := searchHeader(ours)
	if err != nil {
		return err
	}
	memoryAfter := func(searches int) (float64, error) {
		if err := b.searchOften(ours.api(), header, searches); err != nil {
			return 0, err
		}
		return p.mebibytes()
	}
	early, err := memoryAfter(10_000)
	if err != nil {
		return err
	}
	return compare("memory after 100,000 searches, MiB", "%.1f", 1,
		contender{name: ours.name, measure: func() (float64, error) { return memoryAfter(90_000) }},
		contender{name: "after 10,000", measure: func() (float64, error) { return early, nil }})
}

// searchOften makes so many searches, for the days of ten years in turn.
func (b *bench) searchOften(s server, header http.Header, searches int) error {
	transport := &http.Transport{MaxIdleConnsPerHost: connections}
	defer transport.CloseIdleConnections()
	var running sync.WaitGroup
	errs := make([]error, connections)
	for worker := range connections {
		running.Go(func() {
			for i := worker; i < searches && errs[worker] == nil && b.ctx.Err() == nil; i += connections {
				_, errs[worker] = send(transport, http.MethodPost, s.url(searchPath), header, flightSearch(2+i%3650))
			}
		})
	}
	running.Wait()
	return errors.Join(append(errs, b.ctx.Err())...)
}
