package main

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"strconv"
	"sync"

	"spotnana-sandbox/internal/scenario"
)

// firstTokenWithFiles measures what Spotnana's files add to a start.
func (b *bench) firstTokenWithFiles() error {
	const what = "spawn to first token with --openapi, ms"
	if b.openAPI == "" {
		return notMeasured(what)
	}
	with, without := b.sandbox("--openapi", b.openAPI), b.sandbox()
	without.name = "the sandbox without it"
	return compare(what, "%.0f", b.starts(), contenders(b.timeToToken, with, without)...)
}

func notMeasured(what string) error {
	fmt.Printf("| %s | needs -openapi | | | |\n", what)
	return nil
}

// A firstReply is the time from a server's start to its first reply, and its memory by then.
type firstReply struct{ millis, mebibytes float64 }

// firstTripDetail gives the sandbox all the files, and Prism only that of the trips.
func (b *bench) firstTripDetail() error {
	const what = "spawn to first trip detail with --openapi, ms"
	if b.openAPI == "" {
		return notMeasured(what)
	}
	path := "/v3/trips/" + scenario.DeriveNumber("trip", "acme-new-york") + "/detail"
	ours, prism := b.sandbox("--openapi", b.openAPI), b.prism("trip.json")
	ourReply := func() (firstReply, error) {
		return b.untilReply(ours, func() error { return getWithToken(ours, path) })
	}
	// Prism is started once, since that takes it a quarter of a minute.
	prismsReply := sync.OnceValues(func() (firstReply, error) {
		return b.untilReply(prism, func() error { return answersAtAll(prism.url(path)) })
	})
	row := func(what string, rounds int, pick func(firstReply) float64) error {
		by := func(get func() (firstReply, error)) func(server) (float64, error) {
			return func(server) (float64, error) {
				reply, err := get()
				return pick(reply), err
			}
		}
		return compare(what, "%.0f", rounds, ours.contender(by(ourReply)), prism.contender(by(prismsReply)))
	}
	if err := row(what, b.starts(), func(r firstReply) float64 { return r.millis }); err != nil {
		return err
	}
	return row("memory then, MiB", b.rounds, func(r firstReply) float64 { return r.mebibytes })
}

func (b *bench) prism(name string) server {
	s := server{name: "Prism, on " + name, port: b.port + 19}
	script := filepath.Join(b.peers, "node_modules/.bin/prism")
	file := filepath.Join(b.openAPI, name)
	s.command = b.peer(script, "node", script, "mock", "-h", "127.0.0.1", "-p", strconv.Itoa(s.port),
		"-v", "silent", file)
	return s
}

func (b *bench) untilReply(s server, ask func() error) (firstReply, error) {
	p, err := b.start(s, ask)
	if err != nil {
		return firstReply{}, err
	}
	defer p.stop()
	memory, err := p.mebibytes()
	return firstReply{millis: millis(p.took), mebibytes: memory}, err
}

func getWithToken(sandbox server, path string) error {
	bearer, err := sandbox.bearer()
	if err != nil {
		return err
	}
	_, err = fetch(http.MethodGet, sandbox.api().url(path), http.Header{"Authorization": {bearer}}, "")
	return err
}

// answersAtAll takes any status: Prism finds the schema of a trip's detail too complex, and answers 500.
func answersAtAll(at string) error {
	_, err := fetch(http.MethodGet, at, http.Header{"Authorization": {"Bearer any"}}, "")
	if _, unanswered := errors.AsType[*url.Error](err); unanswered {
		return err
	}
	return nil
}
