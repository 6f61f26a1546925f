package main

import (
	"bytes"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A server is a program to measure.
type server struct {
	name    string
	command []string // nil if it is not installed
	port    int
	health  string // a path that answers 200
	token   string // the URL that gives a token
	smtp    string
	others  []string // its further addresses
}

// tokenForm gets a token from the sandbox and from oauth2-mock-server alike.
const tokenForm = "grant_type=client_credentials&client_id=sandbox-backend&client_secret=sandbox-backend-secret"

func address(port int) string { return "127.0.0.1:" + strconv.Itoa(port) }

func (s server) url(path string) string { return "http://" + address(s.port) + path }

// sandbox returns the build under test. Its journal is on, as always, but like its peers it prints no line a request.
func (b *bench) sandbox(flags ...string) server { return sandboxAt(b.binary(), b.port, flags) }

// second returns a sandbox that can run beside the first.
func (b *bench) second(flags ...string) server { return sandboxAt(b.binary(), b.port+20, flags) }

// otherBuild is the binary that -against names, if any. It has the ports of second.
func (b *bench) otherBuild(flags ...string) server {
	if b.against == "" {
		return server{}
	}
	s := sandboxAt(b.against, b.port+20, flags)
	s.name = "the other build"
	return s
}

func sandboxAt(binary string, port int, flags []string) server {
	s := server{
		name:    "the sandbox",
		command: append([]string{binary, "--quiet", "--port", strconv.Itoa(port)}, flags...),
		port:    port,
		health:  "/control/health",
		token:   "http://" + address(port+1) + "/v2/auth/oauth2-token",
		smtp:    address(port + 6),
	}
	for i := range 5 {
		s.others = append(s.others, address(port+1+i))
	}
	return s
}

// control posts JSON to a sandbox's control API.
func (s server) control(route, body string) ([]byte, error) {
	return fetch(http.MethodPost, s.url("/control/"+route), http.Header{"Content-Type": {schema.JSONType}}, body)
}

// timeControl returns the milliseconds that control takes.
func (s server) timeControl(route, body string) (float64, error) {
	began := time.Now()
	_, err := s.control(route, body)
	return millis(time.Since(began)), err
}

// api returns a sandbox's Spotnana server.
func (s server) api() server {
	s.port++
	return s
}

// peer returns the command, if its program is on the path and file is in the peers' folder.
func (b *bench) peer(file string, command ...string) []string {
	if _, err := exec.LookPath(command[0]); err != nil {
		return nil
	}
	if _, err := os.Stat(file); file != "" && (b.peers == "" || err != nil) {
		return nil
	}
	return command
}

func (b *bench) oauthMock() server {
	s := server{name: "oauth2-mock-server", port: b.port + 10, health: "/jwks"}
	script := filepath.Join(b.peers, "node_modules/.bin/oauth2-mock-server")
	s.command = b.peer(script, "node", script, "-a", "127.0.0.1", "-p", strconv.Itoa(s.port))
	s.token = s.url("/token")
	return s
}

func (b *bench) mailpit() server {
	s := server{name: "Mailpit", port: b.port + 11, health: "/readyz", smtp: address(b.port + 12)}
	s.command = b.peer("", "mailpit", "--listen", address(s.port), "--smtp", s.smtp,
		"--disable-version-check", "--smtp-disable-rdns", "--quiet")
	return s
}

func (b *bench) wireMock() server {
	s, jar := server{name: "WireMock, warm", port: b.port + 13, health: "/__admin/health"}, "no jar"
	if jars, _ := filepath.Glob(filepath.Join(b.peers, "node_modules/wiremock/build/*.jar")); len(jars) > 0 {
		jar = jars[0]
	}
	s.command = b.peer(jar, "java", "-jar", jar, "--bind-address", "127.0.0.1", "--port", strconv.Itoa(s.port),
		"--root-dir", b.dir, "--no-request-journal", "--disable-request-logging")
	return s
}

// contender returns the server as a contender, which is not measured unless it is installed.
func (s server) contender(measure func(server) (float64, error)) contender {
	if s.command == nil {
		return contender{name: s.name}
	}
	return contender{name: s.name, measure: func() (float64, error) { return measure(s) }}
}

// contenders returns servers that are all measured in one way.
func contenders(measure func(server) (float64, error), servers ...server) []contender {
	return sliceutil.Map(servers, func(s server) contender { return s.contender(measure) })
}

// serving returns nil once the server answers, and all its ports take connections.
func (s server) serving() error {
	if _, err := fetch(http.MethodGet, s.url(s.health), nil, ""); err != nil {
		return err
	}
	for _, other := range s.others {
		conn, err := net.Dial("tcp", other)
		if err != nil {
			return err
		}
		_ = conn.Close() // nothing was sent
	}
	if s.smtp == "" {
		return nil
	}
	return greets(s.smtp)
}

func (s server) givesToken() error {
	_, err := s.bearer()
	return err
}

// bearer returns an Authorization header's value.
func (s server) bearer() (string, error) {
	tokens, err := fetch(http.MethodPost, s.token, http.Header{"Content-Type": {schema.FormType}}, tokenForm)
	return "Bearer " + schema.Parse(tokens).Text("access_token"), err
}

// A process is a running server.
type process struct {
	cmd   *exec.Cmd
	ended chan struct{}
	took  time.Duration // from spawn to ready
}

// start spawns a server, and polls until ready returns nil.
func (b *bench) start(s server, ready func() error) (*process, error) {
	// Load must never reach a server that is somebody else's.
	listener, err := net.Listen("tcp", address(s.port))
	if err != nil {
		return nil, fmt.Errorf("%w. Choose other ports with -port", err)
	}
	_ = listener.Close() // it only showed that the port is free
	p := &process{cmd: exec.CommandContext(b.ctx, s.command[0], s.command[1:]...), ended: make(chan struct{})}
	stderr := new(bytes.Buffer)
	p.cmd.Stderr = stderr
	began := time.Now()
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.cmd.Wait() // a signal ends it
		close(p.ended)
	}()
	for err := ready(); err != nil; err = ready() {
		select {
		case <-p.ended:
			return nil, fmt.Errorf("%s ended before it served:\n%s", s.name, stderr)
		case <-time.After(time.Millisecond):
		}
		if time.Since(began) > 5*time.Minute {
			p.stop()
			return nil, fmt.Errorf("%s did not serve within five minutes: %w", s.name, err)
		}
	}
	p.took = time.Since(began)
	return p, nil
}

// whileServing runs fn while those of the servers that are installed serve.
func (b *bench) whileServing(fn func() error, servers ...server) error {
	for _, s := range servers {
		if s.command == nil {
			continue
		}
		p, err := b.start(s, s.serving)
		if err != nil {
			return err
		}
		defer p.stop()
	}
	return fn()
}

func (p *process) stop() {
	_ = p.cmd.Process.Signal(syscall.SIGTERM) // fails only if it has ended
	<-p.ended
}

func (p *process) mebibytes() (float64, error) {
	output, err := exec.Command("ps", "-o", "rss=", "-p", strconv.Itoa(p.cmd.Process.Pid)).Output()
	if err != nil {
		return 0, err
	}
	kibibytes, err := strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
	return kibibytes / 1024, err
}
