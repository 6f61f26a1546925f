package sandbox

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"net"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// Options configure a sandbox. The zero value runs the default scenario in
// memory, on free loopback ports, and prints nothing.
type Options struct {
	// Scenarios are built-in names or files, layered in order. Files reload when saved.
	Scenarios []string
	// LookupEnv gives the value of ${NAME} in scenario files. The default is os.LookupEnv.
	LookupEnv func(name string) (string, bool)
	// Strict refuses what breaks Spotnana's documents or an RFC, rather than warning of it.
	Strict bool
	// OpenAPI is one of Spotnana's OpenAPI files or their folder, or several joined as in PATH. Every request is
	// checked against them, and every operation answered. It implies Strict, unless the scenario says strict: false.
	OpenAPI string
	// DataDir keeps the state across restarts.
	DataDir string

	// Host is the address to listen on. The default is 127.0.0.1.
	Host string
	// Port is the first of seven in a row. With 0, each role takes a free one.
	Port int
	// Listen moves single roles: {"mailbox": ":1025"}.
	Listen map[string]string
	// BrowserHost is the name by which browsers reach the sandbox, if back ends use another.
	BrowserHost string
	// PublicURLs fixes the URLs of roles that are behind a proxy or a random port mapping.
	PublicURLs map[string]string
	// AllowHosts are further names under which the console's port answers.
	AllowHosts []string
	// ControlToken locks the console's port, but for its health route.
	ControlToken string

	// TLS serves HTTPS and STARTTLS, with a made authority unless the two files are given.
	TLS                     bool
	TLSCertFile, TLSKeyFile string

	// Log gets reloads and failures, and RequestLog a line for each request. Each
	// may be nil, and must take writes from several goroutines.
	Log, RequestLog io.Writer
	// SumUp keeps count of the warnings and advice, across resets, for Sandbox.Summary.
	SumUp bool
	// Now is the clock that the sandbox's own clock follows. The default is time.Now.
	Now func() time.Time
	// InContainer adds a word about containers to hints on an unreachable localhost.
	InContainer bool
}

// ErrInvalid is what errors.Is finds in an error of Start's that is the fault
// of the options or the scenario files, rather than of the machine.
var ErrInvalid = errors.New("invalid options or scenario")

// invalid wraps an error so that errors.Is finds ErrInvalid in it, with its message unchanged.
type invalid struct{ error }

func (invalid) Is(target error) bool { return target == ErrInvalid }
func (e invalid) Unwrap() error      { return e.error }

func invalidf(format string, args ...any) error { return invalid{fmt.Errorf(format, args...)} }

func (o Options) withDefaults() Options {
	if o.LookupEnv == nil {
		o.LookupEnv = os.LookupEnv
	}
	if o.Now == nil {
		o.Now = time.Now
	}
	o.Host = cmp.Or(strings.Trim(o.Host, "[]"), "127.0.0.1")
	o.BrowserHost = strings.ToLower(strings.Trim(o.BrowserHost, "[]"))
	o.TLS = o.TLS || o.TLSCertFile != "" || o.TLSKeyFile != ""
	return o
}

// addresses returns where each role is to listen.
func (o Options) addresses() (map[string]string, error) {
	names := role.All()
	if highest := 65536 - len(names); o.Port < 0 || o.Port > highest {
		return nil, invalidf("--port is %d, but must be 0, or the first of %d ports and so at most %d",
			o.Port, len(names), highest)
	}
	for flag, host := range map[string]string{"--host": o.Host, "--browser-host": o.BrowserHost} {
		if strings.ContainsAny(host, ":/ ") && net.ParseIP(host) == nil {
			return nil, invalidf("%s is %q, but must be a bare name or address, with no scheme or port", flag, host)
		}
	}
	addresses := map[string]string{}
	for i, name := range names {
		port := 0
		if o.Port != 0 {
			port = o.Port + i
		}
		addresses[name] = net.JoinHostPort(o.Host, strconv.Itoa(port))
	}
	for name, address := range o.Listen {
		if !slices.Contains(names, name) {
			return nil, invalidf("--listen: there is no role %q. %s", name, suggest.Choice(name, names))
		}
		host, port, err := net.SplitHostPort(address)
		if err != nil {
			host, port = "", address
		}
		if _, err := strconv.ParseUint(port, 10, 16); err != nil {
			return nil, invalidf("--listen %s=%s has no port from 0 to 65535. Write it like %[1]s=:1025", name, address)
		}
		addresses[name] = net.JoinHostPort(cmp.Or(host, o.Host), port)
	}
	return addresses, nil
}

func cannotListen(name, address string, err error) error {
	if failed, ok := errors.AsType[*net.OpError](err); ok {
		err = failed.Err
	}
	return fmt.Errorf("%s cannot listen on %s: %w. "+
		"If the port is taken, stop what has it, move all ports with --port, or this one with --listen %[1]s=:PORT",
		name, address, err)
}
