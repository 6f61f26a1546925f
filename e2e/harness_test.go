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
	"strconv"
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
)

// Made once for all tests, since a key takes longer to make than most tests take to run.
var (
	scratch   string
	keysLayer string
	ownKey    *rsa.PrivateKey // for the partner systems that tests play
)

func TestMain(m *testing.M) {
	scratch = must(os.MkdirTemp("", "sandbox-e2e"))
	defer os.RemoveAll(scratch)
	var layer string
	for _, role := range []string{idp, portal, partner} {
		der := x509.MarshalPKCS1PrivateKey(must(rsa.GenerateKey(rand.Reader, 2048)))
		write(filepath.Join(scratch, role+".pem"), string(pem.EncodeToMemory(&pem.Block{Type: "RSA PRIVATE KEY", Bytes: der})))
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

func write(path, text string) string {
	return must(path, os.WriteFile(path, []byte(text), 0o600))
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

func attach(t testing.TB, urls map[string]string) *box {
	transport := &http.Transport{MaxIdleConnsPerHost: 64}
	t.Cleanup(transport.CloseIdleConnections)
	stay := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	client := &http.Client{Transport: transport, CheckRedirect: stay, Timeout: 2 * time.Minute}
	return &box{t: t, urls: urls, client: client, replies: &judgedReplies{letThrough: map[string]bool{}}}
}

func start(t testing.TB, scenario string, edits ...func(*sandbox.Options)) *box {
	t.Helper()
	file := write(filepath.Join(t.TempDir(), "scenario.yaml"), scenario)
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

func strict(o *sandbox.Options) { o.Strict = true }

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
		b.holdToFiles(request, r)
	}
	return r, err
}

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
	r := b.call(console, strings.Replace(line, " ", " /control/", 1), parts...)
	if r.status > 299 {
		b.t.Fatalf("%s: %d %s", line, r.status, r.body)
	}
	return r
}

func (b *box) advance(by string) { b.control("POST clock", obj{"advance": by}) }

func (b *box) rule(yaml string) string {
	b.t.Helper()
	return b.control("POST rules", yaml).is(201).text("id")
}

// id returns that of an entry, given as "users.acme-traveler".
func (b *box) id(entry string) string { return b.control("GET info").text("world." + entry + ".id") }

func (b *box) asUser(key string) header {
	b.t.Helper()
	return bearer(b.control("POST tokens", obj{"user": key}).text("accessToken"))
}

func (b *box) asAPIUser(key string) header {
	return bearer(b.control("POST tokens", obj{"apiUser": key}).text("accessToken"))
}

func credentials(key string) url.Values {
	return form("grant_type", "client_credentials", "client_id", "sandbox-"+key, "client_secret", "sandbox-"+key+"-secret")
}

const tokenRoute = "POST /v2/auth/oauth2-token"

func (b *box) token(key string) reply {
	b.t.Helper()
	return b.call(server, tokenRoute, credentials(key))
}

// profile reads the acme traveller through the gate.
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

type reply struct {
	t      testing.TB
	line   string
	status int
	header http.Header
	body   string
}

func (r reply) is(status int) reply {
	r.t.Helper()
	if r.status != status {
		r.t.Fatalf("%s: got %d, want %d: %.2000s", r.line, r.status, status, r.body)
	}
	return r
}

// refused wants a status and a reason, with a hint that has these parts.
func (r reply) refused(status int, reason string, hint ...string) reply {
	r.t.Helper()
	if got := r.is(status).header.Get("Sandbox-Reason"); got != reason || r.header.Get("Sandbox-Hint") == "" {
		r.t.Fatalf("%s: got the reason %q, want %q with a hint: %.2000s", r.line, got, reason, r.body)
	}
	contains(r.t, r.header.Get("Sandbox-Hint"), hint...)
	return r
}

// warns wants a warning for this reason, with a hint that has these parts.
func (r reply) warns(reason string, hint ...string) reply {
	r.t.Helper()
	contains(r.t, strings.Join(r.header.Values("Sandbox-Warning"), "\n"), append(hint, reason+": ")...)
	return r
}

// clean wants no warning.
func (r reply) clean() reply {
	r.t.Helper()
	equal(r.t, r.header.Get("Sandbox-Warning"), "")
	return r
}

// value follows a path like "entries.0.id" into the JSON body. -1 is the last item, and # the length.
func (r reply) value(path string) any {
	r.t.Helper()
	var value any
	decoder := json.NewDecoder(strings.NewReader(r.body))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		r.t.Fatalf("%s: no JSON (%v): %.2000s", r.line, err, r.body)
	}
	for step := range strings.SplitSeq(path, ".") {
		switch v := value.(type) {
		case obj:
			value = v[step]
		case []any:
			i, _ := strconv.Atoi(step)
			if value = nil; step == "#" {
				value = len(v)
			} else if i < len(v) && i >= -len(v) {
				value = v[(i+len(v))%len(v)]
			}
		default:
			return nil
		}
	}
	return value
}

// text returns the value at path as text, which is empty if there is none.
func (r reply) text(path string) string {
	r.t.Helper()
	if value := r.value(path); value != nil {
		return fmt.Sprint(value)
	}
	return ""
}

// has takes paths and the texts that must be there.
func (r reply) has(pairs ...string) reply {
	r.t.Helper()
	for i := 0; i < len(pairs); i += 2 {
		if got := r.text(pairs[i]); got != pairs[i+1] {
			r.t.Fatalf("%s: %s is %q, want %q, in: %.2000s", r.line, pairs[i], got, pairs[i+1], r.body)
		}
	}
	return r
}

func (r reply) at(path string) reply {
	r.t.Helper()
	r.body = string(must(json.Marshal(r.value(path))))
	return r
}

// each returns a field of every item in a list, joined by spaces.
func (r reply) each(list, field string) string {
	r.t.Helper()
	var texts []string
	for _, item := range r.value(list).([]any) {
		texts = append(texts, reply{t: r.t, body: string(must(json.Marshal(item)))}.text(field))
	}
	return strings.Join(texts, " ")
}

// claims returns those of the JWT at path.
func (r reply) claims(path string) reply {
	r.t.Helper()
	parts := strings.Split(r.text(path), ".")
	if len(parts) != 3 {
		r.t.Fatalf("%s: no JWT at %s in: %.2000s", r.line, path, r.body)
	}
	r.body = string(must(base64.RawURLEncoding.DecodeString(parts[1])))
	return r
}

func (r reply) location() *url.URL {
	r.t.Helper()
	return must(url.Parse(r.is(302).header.Get("Location")))
}
