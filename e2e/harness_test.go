// Package e2e tests the sandbox as its users meet it: over HTTP and SMTP, and in Chromium.
package e2e

import (
	"bytes"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	sandbox "spotnana-sandbox"
)

const (
	console = "console"
	server  = "spotnana-server"
	idp     = "spotnana-idp"
	ui      = "spotnana-ui"
	portal  = "partner-server"
	partner = "partner-idp"

	traveler = "traveler@acme.example"
	password = "Sandbox-pass1"

	globexTraveler = "traveler@globex.example"
	nobody         = "00000000-0000-4000-8000-000000000000" // an id that names nothing
)

// These are made once for all tests, since a key takes longer to make than most tests take to run.
var (
	scratch   string          // a folder that is removed after the last test
	keysLayer string          // a scenario file that gives each role its signing key
	ownKey    *rsa.PrivateKey // for the partner systems that tests play
)

func TestMain(m *testing.M) {
	scratch = must(os.MkdirTemp("", "sandbox-e2e"))
	defer os.RemoveAll(scratch)
	// Chromium, Node and the Go tool leave files in the temp folder, so theirs is the one that is removed.
	must(0, os.Setenv("TMPDIR", scratch))
	var layer string
	for _, role := range []string{idp, portal, partner} {
		der := x509.MarshalPKCS1PrivateKey(must(rsa.GenerateKey(rand.Reader, 2048)))
		write(filepath.Join(scratch, role+".pem"),
			string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: der})))
		layer += fmt.Sprintf("%s: {keyFile: %[1]s.pem}\n", role)
	}
	keysLayer, ownKey = write(filepath.Join(scratch, "keys.yaml"), layer), must(rsa.GenerateKey(rand.Reader, 2048))
	m.Run()
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Panic(err)
	}
	return value
}

// write writes a file, and returns its path.
func write(path, text string) string {
	return must(path, os.WriteFile(path, []byte(text), 0o600))
}

func readFile(path string) string { return string(must(os.ReadFile(path))) }

// scenarioFile saves a scenario for the length of a test, and returns its path.
func scenarioFile(t testing.TB, scenario string) string {
	return write(filepath.Join(t.TempDir(), "scenario.yaml"), scenario)
}

// need skips a test that lacks something, unless CI is set.
func need(t *testing.T, have bool, what string) {
	t.Helper()
	if !have && os.Getenv("CI") != "" {
		t.Fatalf("CI is set, and this test needs %s", what)
	} else if !have {
		t.Skipf("this test needs %s", what)
	}
}

// race runs fn n times at once, and counts its results.
func race(n int, fn func(i int) int) map[int]int {
	var mu sync.Mutex
	var all sync.WaitGroup
	counts := map[int]int{}
	for i := range n {
		all.Go(func() {
			result := fn(i)
			mu.Lock()
			defer mu.Unlock()
			counts[result]++
		})
	}
	all.Wait()
	return counts
}

type (
	obj    = map[string]any
	header map[string]string
)

var sentAsJSON = header{"Content-Type": "application/json"}

func bearer(token string) header { return header{"Authorization": "Bearer " + token} }

func basic(id, secret string) header {
	return header{"Authorization": "Basic " + base64.StdEncoding.EncodeToString([]byte(id+":"+secret))}
}

func form(pairs ...string) url.Values {
	values := url.Values{}
	for i := 0; i < len(pairs); i += 2 {
		values.Set(pairs[i], pairs[i+1])
	}
	return values
}

// A box is a running sandbox.
type box struct {
	t       testing.TB
	urls    map[string]string
	file    string // its scenario
	client  *http.Client
	replies *judgedReplies
	*sandbox.Sandbox
}

// attach returns a box for a sandbox that is running already.
func attach(t testing.TB, urls map[string]string) *box {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	t.Cleanup(transport.CloseIdleConnections)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	client := &http.Client{Transport: transport, CheckRedirect: stay, Timeout: 2 * time.Minute}
	return &box{t: t, urls: urls, client: client, replies: &judgedReplies{letThrough: map[string]bool{}}}
}

// start runs a sandbox in this process until the test ends. The scenario is YAML, and "" gives the default world.
func start(t testing.TB, scenario string, edits ...func(*sandbox.Options)) *box {
	t.Helper()
	file := scenarioFile(t, scenario)
	options := sandbox.Options{Scenarios: []string{file, keysLayer}}
	for _, edit := range edits {
		edit(&options)
	}
	s, err := sandbox.Start(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.Close() })
	b := attach(t, s.URLs)
	b.file, b.Sandbox = file, s
	return b
}

func byDefault(*sandbox.Options) {}

func strict(o *sandbox.Options) { o.Strict = true }

func inFolder(dir string) func(*sandbox.Options) { return func(o *sandbox.Options) { o.DataDir = dir } }

// in returns the box for use within a subtest.
func (b *box) in(t testing.TB) *box {
	inner := *b
	inner.t = t
	return &inner
}

// try sends "METHOD /path" to a role, or "METHOD url" if role is empty. An obj
// goes as JSON, url.Values as a form and a string as it is.
func (b *box) try(role, line string, parts ...any) (reply, error) {
	method, path, _ := strings.Cut(line, " ")
	var body []byte
	headers := http.Header{}
	for _, part := range parts {
		switch part := part.(type) {
		case obj:
			body, headers["Content-Type"] = must(json.Marshal(part)), []string{"application/json"}
		case url.Values:
			body, headers["Content-Type"] = []byte(part.Encode()), []string{"application/x-www-form-urlencoded"}
		case string:
			body = []byte(part)
		case header:
			for name, value := range part {
				headers.Set(name, value)
			}
		}
	}
	request := must(http.NewRequest(method, b.urls[role]+path, bytes.NewReader(body)))
	request.Header, request.Host = headers, headers.Get("Host")
	response, err := b.client.Do(request)
	if err != nil {
		return reply{}, err
	}
	defer response.Body.Close()
	text, err := io.ReadAll(response.Body)
	r := reply{b.t, line, response.StatusCode, response.Header, string(text)}
	if err == nil {
		b.validateReply(request, r)
	}
	return r, err
}

// call is try for a request that must get a reply.
func (b *box) call(role, line string, parts ...any) reply {
	b.t.Helper()
	r, err := b.try(role, line, parts...)
	if err != nil {
		b.t.Fatalf("%s: %v", line, err)
	}
	return r
}

// control calls the control API, which must succeed.
func (b *box) control(line string, parts ...any) reply {
	b.t.Helper()
	return b.call(console, strings.Replace(line, " ", " /control/", 1), parts...).succeeds()
}

func (b *box) advance(by string) { b.control("POST clock", obj{"advance": by}) }

// rule adds a rule, and returns its id.
func (b *box) rule(yaml string) string {
	b.t.Helper()
	return b.control("POST rules", yaml).is(201).text("id")
}

// id returns the id of an entry of the world, given as "users.acme-traveler".
func (b *box) id(entry string) string { return b.control("GET info").text("world." + entry + ".id") }

func (b *box) asUser(key string) header {
	b.t.Helper()
	return bearer(b.control("POST tokens", obj{"user": key}).text("accessToken"))
}

func (b *box) asAPIUser(key string) header {
	return bearer(b.control("POST tokens", obj{"apiUser": key}).text("accessToken"))
}

// credentials returns the token request of an API user or app of the default world.
func credentials(key string) url.Values {
	return form("grant_type", "client_credentials", "client_id", "sandbox-"+key,
		"client_secret", "sandbox-"+key+"-secret")
}

const tokenRoute = "POST /v2/auth/oauth2-token"

func (b *box) token(key string) reply {
	b.t.Helper()
	return b.call(server, tokenRoute, credentials(key))
}

// profile reads the acme traveller, which needs a token among the parts.
func (b *box) profile(parts ...any) reply {
	b.t.Helper()
	return b.call(server, "GET /v2/users/"+b.id("users.acme-traveler"), parts...)
}

// check runs one check, and returns its result.
func (b *box) check(yaml string) reply {
	b.t.Helper()
	return b.control("POST checks", yaml).at("results.0")
}

// passes runs a check that must pass.
func (b *box) passes(yaml string) reply {
	b.t.Helper()
	result := b.check(yaml)
	if result.text("outcome") != "passed" {
		b.t.Fatalf("%s: %.3000s", yaml, result.body)
	}
	return result
}

// passesAll runs the scenario's checks. There must be some, and each must pass.
func (b *box) passesAll() reply {
	b.t.Helper()
	report := b.control("POST checks")
	results := report.items("results")
	atLeast(b.t, "the scenario's checks", len(results), 1)
	for _, result := range results {
		result.has("outcome", "passed")
	}
	return report
}
