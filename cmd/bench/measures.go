package main

import (
	"fmt"
	"net/http"
	"time"

	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

func millis(d time.Duration) float64 { return d.Seconds() * 1000 }

// starts is how often a start is timed: the search for a key's primes makes it vary widely.
func (b *bench) starts() int { return 5 * b.rounds }

func (b *bench) timeStart(s server, ready func() error) (float64, error) {
	p, err := b.start(s, ready)
	if err != nil {
		return 0, err
	}
	p.stop()
	return millis(p.took), nil
}

func (b *bench) timeToToken(s server) (float64, error) { return b.timeStart(s, s.givesToken) }

func (b *bench) timeToServing(s server) (float64, error) { return b.timeStart(s, s.serving) }

func (b *bench) firstToken() error {
	return compare("spawn to first token, ms", "%.0f",
		b.starts(), contenders(b.timeToToken, b.sandbox(), b.oauthMock(), b.otherBuild())...)
}

func (b *bench) allPorts() error {
	return compare("spawn to all ports serving, ms", "%.0f",
		b.starts(), contenders(b.timeToServing, b.sandbox(), b.mailpit(), b.otherBuild())...)
}

func (b *bench) idleMemory() error {
	measure := func(s server) (float64, error) {
		p, err := b.start(s, s.givesToken)
		if err != nil {
			return 0, err
		}
		defer p.stop()
		time.Sleep(2 * time.Second)
		return p.mebibytes()
	}
	return compare("idle memory, MiB", "%.1f",
		b.rounds, contenders(measure, b.sandbox(), b.oauthMock(), b.otherBuild())...)
}

func (b *bench) tokens() error {
	unlimited, err := b.scenario("unlimited", "spotnana-server: {rateLimit: off}")
	if err != nil {
		return err
	}
	setUp := fmt.Sprintf(`wrk.method = "POST"; wrk.headers["Content-Type"] = %q; wrk.body = %q`,
		schema.FormType, tokenForm)
	measure := func(s server) (float64, error) { return b.wrk(b.load, s.token, setUp) }
	ours, peer, other := b.sandbox(unlimited...), b.oauthMock(), b.otherBuild(unlimited...)
	raw := contender{name: "raw RSA signing", measure: b.signRaw}
	return b.whileServing(func() error {
		return compare("tokens/s", "%.0f",
			b.rounds, ours.contender(measure), peer.contender(measure), raw, other.contender(measure))
	}, ours, peer, other)
}

// gatedGets measures reads of one profile. WireMock answers the same request with the sandbox's own reply.
func (b *bench) gatedGets() error {
	ours := b.sandbox()
	return b.whileServing(func() error {
		bearer, err := ours.bearer()
		if err != nil {
			return err
		}
		path := "/v2/users/" + scenario.DeriveID("user", "acme-traveler")
		profile, err := fetch(http.MethodGet, ours.api().url(path), http.Header{"Authorization": {bearer}}, "")
		if err != nil {
			return err
		}
		setUp := fmt.Sprintf(`wrk.headers["Authorization"] = %q`, bearer)
		measure := func(s server) (float64, error) { return b.wrk(b.load, s.url(path), setUp) }
		wireMock := b.wireMock()
		return b.whileServing(func() error {
			if _, err := measure(ours.api()); err != nil { // which fills the journal
				return err
			}
			if err := b.warm(wireMock, path, string(profile), setUp); err != nil {
				return err
			}
			return compare("gated GET/s", "%.0f", b.rounds, contenders(measure, ours.api(), wireMock)...)
		}, wireMock)
	}, ours)
}

// warm gives WireMock its stub, and its compiler time to work.
func (b *bench) warm(wireMock server, path, reply, setUp string) error {
	if wireMock.command == nil {
		return nil
	}
	stub := schema.Doc{
		"request":  schema.Doc{"method": http.MethodGet, "url": path},
		"response": schema.Doc{"headers": schema.Doc{"Content-Type": "application/json"}, "body": reply},
	}
	if _, err := fetch(http.MethodPost, wireMock.url("/__admin/mappings"), nil, string(stub.JSON())); err != nil {
		return err
	}
	_, err := b.wrk(40*time.Second, wireMock.url(path), setUp)
	return err
}

func (b *bench) mail() error {
	ours, peer := b.sandbox(), b.mailpit()
	return b.whileServing(func() error {
		// A mail with nothing like a code is spared the search for one, so both kinds are measured.
		plain := func(s server) (float64, error) { return b.sendMail(s, "") }
		withCode := func(s server) (float64, error) { return b.sendMail(s, "Your verification code is 482913.\r\n") }
		if err := compare("mail/s", "%.0f", b.rounds, ours.contender(plain), peer.contender(plain)); err != nil {
			return err
		}
		return compare("mail/s, with a code", "%.0f", b.rounds, ours.contender(withCode), peer.contender(withCode))
	}, ours, peer)
}

// reset times both ways to a fresh sandbox up to the same point: it has given a token.
func (b *bench) reset() error {
	running, second := b.sandbox(), b.second()
	second.name = "a restart"
	reset := func(s server) (float64, error) {
		began := time.Now()
		_, err := s.control("reset", "")
		if err == nil {
			err = s.givesToken()
		}
		return millis(time.Since(began)), err
	}
	return b.whileServing(func() error {
		return compare("reset to first token, ms", "%.1f",
			b.starts(), running.contender(reset), second.contender(b.timeToToken))
	}, running)
}
