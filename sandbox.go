// Package sandbox runs a stand-in for the Spotnana travel platform within a Go
// program: sign-in, provisioning, search, booking, approvals and webhooks. It is
// not affiliated with Spotnana.
//
// It plays several roles: Spotnana's server, IdP and UI, a partner's server and
// IdP, and a mailbox. A scenario says who exists, and what fails on purpose.
//
// Start gives every role a port of its own. Tests then call the roles over HTTP
// and SMTP, and steer the sandbox through its control API, under the console's URL.
// Instances share nothing, so any number may run at once.
package sandbox

import (
	"context"
	"crypto/tls"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"slices"
	"strings"
	"sync"
	"time"

	"spotnana-sandbox/internal/approvals"
	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/console"
	"spotnana-sandbox/internal/console/control"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signing/certs"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/webhook"
	"spotnana-sandbox/mocks"
	"spotnana-sandbox/mocks/mailbox"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A Sandbox is one running instance.
type Sandbox struct {
	// URLs has each role's URL under its name: console, spotnana-server,
	// spotnana-idp, spotnana-ui, partner-server, partner-idp and mailbox.
	URLs map[string]string
	// CA is the certificate, as PEM, of the authority that Options.TLS made.
	CA []byte
	// Warnings is what was odd about the scenario files, but did not keep them from loading.
	Warnings []string

	instance *instance.Instance
	closers  []io.Closer
	stop     func() error
}

// Start returns a sandbox once all its ports serve. It runs until Close is called or ctx ends.
func Start(ctx context.Context, options Options) (_ *Sandbox, err error) {
	options = options.withDefaults()
	load := func() (*scenario.Scenario, error) { return scenario.Load(options.Scenarios, options.LookupEnv) }
	first, err := load()
	if err != nil {
		return nil, invalid{err}
	}
	files, err := openapi.Load(options.OpenAPI)
	if err != nil {
		return nil, invalid{err}
	}
	watch := scenario.NewWatch(first.Files)

	lifetime, cancel := context.WithCancel(ctx)
	roles := mocks.Roles(files)
	inst := &instance.Instance{
		Ctx: lifetime, Clock: clock.New(options.Now), Journal: journal.New(options.RequestLog),
		Log: options.Log, InContainer: options.InContainer, Strict: options.Strict,
		Routes: pipeline.RoutesForRules(roles), OpenAPI: files,
	}
	if options.SumUp {
		inst.Journal.Tally = journal.NewTally()
	}
	outbox := webhook.New(inst, api.Payload)
	worker := approvals.New(inst)
	inst.Outbox, inst.Approvals = outbox, worker
	s := &Sandbox{instance: inst}
	s.stop = sync.OnceValue(func() error {
		cancel()
		return s.shutDown()
	})
	defer func() {
		if err != nil {
			_ = s.stop() // the first error is the one that matters
		}
	}()

	// The folder goes first: for a second sandbox on it, that is the real trouble, not the ports.
	if inst.DB, err = store.Open(options.DataDir); err != nil {
		return nil, err
	}
	listeners, err := s.bind(options)
	if err != nil {
		return nil, err
	}
	tlsConfig, err := s.setUpTLS(options)
	if err != nil {
		return nil, err
	}
	if err := inst.Open(first); err != nil {
		if _, isFault := errors.AsType[*scenario.Faults](err); isFault {
			err = invalid{err}
		}
		return nil, err
	}
	s.serve(options, roles, listeners, tlsConfig)
	outbox.Start()
	worker.Start()
	go func() {
		// Making keys takes every core of a small machine, so the first health checks go ahead.
		if instance.Sleep(lifetime, 50*time.Millisecond) {
			inst.Keys.Warm()
		}
	}()
	inst.Every(5*time.Second, inst.Sweep)
	if len(first.Files) > 0 {
		inst.Watch(watch, load)
	}

	s.URLs = inst.Sites.Home().URLs()
	for _, warning := range slices.Concat(files.Warnings(), inst.State().Warnings) {
		s.Warnings = append(s.Warnings, warning.String())
	}
	context.AfterFunc(lifetime, func() { _ = s.stop() }) // Close reports the error
	return s, nil
}

// Info returns the JSON of GET /control/info: the version, the URLs, and the world with its ids.
func (s *Sandbox) Info() ([]byte, error) {
	info, err := control.Describe(s.instance, s.instance.Sites.Home())
	if err != nil {
		return nil, err
	}
	return json.Marshal(info)
}

// Summary returns the warnings and advice since the start as text, and how many warnings there were.
// Without Options.SumUp, it has only the warnings of the start itself.
func (s *Sandbox) Summary() (text string, warnings int) {
	var lines strings.Builder
	advice := 0
	for _, warning := range s.Warnings {
		fmt.Fprintf(&lines, "  warning, at the start: %s\n", journal.Printable(warning))
		warnings++
	}
	for _, each := range s.instance.Journal.Tally.Advice() {
		if each.Warning {
			fmt.Fprintf(&lines, "  warning %s (%d×): %s\n", each.Code, each.Count, journal.Printable(each.Message))
			warnings += each.Count
		} else {
			fmt.Fprintf(&lines, "  advice %s: %s\n    %s\n", each.Code, journal.Printable(each.Message), each.Cure)
			advice++
		}
	}
	return fmt.Sprintf("sandbox: warnings: %d, advice: %d\n%s", warnings, advice, &lines), warnings
}

// Close stops the sandbox, cutting off the requests under way, and waits until
// its ports and data folder are free. It may be called more than once.
func (s *Sandbox) Close() error { return s.stop() }

func (s *Sandbox) shutDown() error {
	for _, closer := range s.closers {
		_ = closer.Close() // a listener is closed twice, by its server and by itself
	}
	s.instance.Background.Wait()
	if s.instance.RoleTransport != nil {
		s.instance.RoleTransport.CloseIdleConnections()
	}
	if s.instance.DB == nil {
		return nil
	}
	return s.instance.DB.Close()
}

// bind opens every role's port, and tells the instance the URLs that follow from them.
func (s *Sandbox) bind(options Options) (map[string]net.Listener, error) {
	addresses, err := options.addresses()
	if err != nil {
		return nil, err
	}
	listeners, bound := map[string]net.Listener{}, map[string]*net.TCPAddr{}
	for _, name := range role.All() {
		listener, err := net.Listen("tcp", addresses[name])
		if err != nil {
			return nil, cannotListen(name, addresses[name], err)
		}
		s.closers = append(s.closers, listener)
		listeners[name], bound[name] = listener, listener.Addr().(*net.TCPAddr)
	}
	s.instance.Sites = site.NewMap(bound, options.TLS, options.BrowserHost)
	if err := s.instance.Sites.SetPublic(options.PublicURLs); err != nil {
		return nil, invalidf("--public-url: %w", err)
	}
	return listeners, nil
}

func (s *Sandbox) setUpTLS(options Options) (*tls.Config, error) {
	switch {
	case !options.TLS:
		return nil, nil
	case options.TLSCertFile == "" && options.TLSKeyFile == "":
		authority, err := certs.Open(s.instance.DB)
		if err != nil {
			return nil, err
		}
		s.CA = authority.PEM()
		return &tls.Config{GetCertificate: authority.Certificate}, nil
	case options.TLSCertFile == "" || options.TLSKeyFile == "":
		return nil, invalidf("--tls-cert and --tls-key go together")
	}
	certificate, err := tls.LoadX509KeyPair(options.TLSCertFile, options.TLSKeyFile)
	if err != nil {
		return nil, invalidf("cannot use --tls-cert %s with --tls-key %s: %w",
			options.TLSCertFile, options.TLSKeyFile, err)
	}
	return &tls.Config{Certificates: []tls.Certificate{certificate}}, nil
}

func (s *Sandbox) serve(
	options Options, roles []pipeline.Role, listeners map[string]net.Listener, tlsConfig *tls.Config,
) {
	inst := s.instance
	roles = append(roles, console.New(console.Options{
		AllowHosts: options.AllowHosts,
		Token:      options.ControlToken,
		CA:         s.CA,
		Roles:      roles,
	}))
	for _, r := range roles {
		server := &http.Server{
			Handler:           pipeline.Serve(inst, r, roles),
			BaseContext:       func(net.Listener) context.Context { return inst.Ctx },
			ReadHeaderTimeout: 10 * time.Second,
			ReadTimeout:       pipeline.ReadTimeout,
			IdleTimeout:       time.Minute,
			MaxHeaderBytes:    64 << 10,
			ErrorLog:          log.New(io.Discard, "", 0), // failed handshakes and the like are the client's to report
		}
		if r.Sweep != nil {
			inst.Every(10*time.Second, func() { r.Sweep(inst.State().Scenario, inst.Clock.Now()) })
		}
		listener := listeners[r.Name]
		if tlsConfig != nil {
			// Without HTTP/2, since a scripted fault must break one request's connection alone.
			listener = tls.NewListener(listener, tlsConfig)
		}
		s.closers = append(s.closers, server)
		inst.Background.Go(func() { _ = server.Serve(listener) }) // it returns when it is closed
	}
	smtp := mailbox.New(inst, tlsConfig)
	s.closers = append(s.closers, smtp)
	inst.Background.Go(func() { _ = smtp.Serve(listeners[role.Mailbox]) })
}
