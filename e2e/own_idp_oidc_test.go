package e2e

import (
	"cmp"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"math/big"
	"net/http"
	"net/url"
	"os/exec"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
)

// The verdicts of sandbox check on a contract and on its flow.
const (
	bothPass      = "ok ok"
	flowFails     = "ok FAIL"
	bothFail      = "FAIL FAIL"
	flowIsSkipped = "ok skip"
)

// A verdict is what sandbox check must say about an identity provider.
type verdict struct {
	is     string
	strict string // if that differs; the cause then comes as a warning without --strict
	warns  bool   // the cause is a warning either way
	cause  []string
	not    string // a wrong cause
}

// says is a verdict whose text has these parts.
func says(is string, cause ...string) verdict { return verdict{is: is, cause: cause} }

// failsIfStrict is a verdict that passes with a warning, and is another one with --strict.
func failsIfStrict(strict string, cause ...string) verdict {
	return verdict{is: bothPass, strict: strict, cause: cause}
}

// warned is a verdict that passes with a warning, also with --strict.
func warned(cause ...string) verdict { return verdict{is: bothPass, warns: true, cause: cause} }

// without adds a wrong cause, which the verdict must not give.
func (v verdict) without(wrong string) verdict {
	v.not = wrong
	return v
}

// wantFor runs the binary on a scenario with a contract and a flow.
func (v verdict) wantFor(t *testing.T, scenario string) {
	t.Helper()
	file := scenarioFile(t, scenario)
	run := func(want string, flags ...string) string {
		t.Helper()
		command := exec.Command(binary(), append([]string{"check", file, keysLayer, "--fail-on-skip"}, flags...)...)
		out, _ := command.CombinedOutput() // the exit code is judged below
		got := strings.Join(regexp.MustCompile(`(?m)^(ok|FAIL|skip)\b`).FindAllString(string(out), -1), " ")
		if got != want || (command.ProcessState.ExitCode() == 0) != (want == bothPass) {
			t.Fatalf("%v: got %q and exit %d, want %q:\n%s", flags, got, command.ProcessState.ExitCode(), want, out)
		}
		// The cause must be in the verdict itself, and not only in the hops under it.
		told := regexp.MustCompile(`(?m)^ {8}.*$`).ReplaceAllString(string(out), "")
		t.Log(told)
		contains(t, told, v.cause...)
		if v.not != "" {
			lacks(t, told, v.not)
		}
		return told
	}
	if told := run(v.is); v.strict != "" || v.warns {
		contains(t, told, "warning: ")
	} else {
		lacks(t, told, "warning: ")
	}
	if v.is == bothPass {
		run(cmp.Or(v.strict, bothPass), "--strict")
	}
}

var otherKey = sync.OnceValue(func() *rsa.PrivateKey { return must(rsa.GenerateKey(rand.Reader, 2048)) })

func certificateOf(key *rsa.PrivateKey) []byte {
	template := &x509.Certificate{SerialNumber: big.NewInt(0x71727374), NotAfter: time.Now().Add(time.Hour)}
	return must(x509.CreateCertificate(rand.Reader, template, template, &key.PublicKey, key))
}

// withNegativeSerial edits the bytes, since Go makes no such certificate.
func withNegativeSerial(certificate []byte) []byte {
	return []byte(strings.Replace(string(certificate), "\x02\x04qrst", "\x02\x04\xf1rst", 1))
}

func publicJWK(key *rsa.PrivateKey, kid any) obj {
	return obj{"kty": "RSA", "kid": kid, "e": "AQAB", "n": base64.RawURLEncoding.EncodeToString(key.N.Bytes())}
}

// An ownProvider is an OpenID provider on loopback. Its zero value is a good one, and each obj is laid over
// the good one's, with nil to remove a key. In any text, $URL stands for the provider's own.
type ownProvider struct {
	settings                          string // the org's oidc, if not the issuer alone
	discoveryAt                       string
	discovery, header, claims, tokens obj
	answer                            obj // the query that it sends the browser back with
	keys                              []obj
	signer                            func() *rsa.PrivateKey
	routes                            map[string]http.HandlerFunc
}

func (p ownProvider) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	text := func(value any) string { return strings.ReplaceAll(jsonText(value), "$URL", "http://"+r.Host) }
	key := ownKey
	if p.signer != nil {
		key = p.signer()
	}
	switch query := r.URL.Query(); {
	case p.routes[r.URL.Path] != nil:
		p.routes[r.URL.Path](w, r)
	case r.RequestURI == cmp.Or(p.discoveryAt, "/.well-known/openid-configuration"):
		fmt.Fprint(w, text(patched(obj{
			"issuer": "$URL", "authorization_endpoint": "$URL/auth", "token_endpoint": "$URL/token",
			"jwks_uri": "$URL/keys", "userinfo_endpoint": "$URL/me",
		}, p.discovery)))
	case r.URL.Path == "/keys" && p.keys == nil:
		fmt.Fprint(w, text(obj{"keys": []obj{publicJWK(key, "k1")}}))
	case r.URL.Path == "/keys":
		fmt.Fprint(w, text(obj{"keys": p.keys}))
	case r.URL.Path == "/auth":
		back := url.Values{}
		for name, value := range patched(obj{"code": query.Get("nonce"), "state": query.Get("state")}, p.answer) {
			back.Set(name, strings.ReplaceAll(value.(string), "$URL", "http://"+r.Host))
		}
		http.Redirect(w, r, query.Get("redirect_uri")+"?"+back.Encode(), http.StatusFound)
	case r.URL.Path == "/token":
		options := &jose.SignerOptions{}
		for name, value := range patched(obj{"kid": "k1"}, p.header) {
			options.WithHeader(jose.HeaderKey(name), value)
		}
		signer := must(jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: key}, options))
		signed := must(signer.Sign([]byte(text(patched(obj{
			"iss": "$URL", "aud": "spotnana", "sub": "u1", "nonce": r.PostFormValue("code"), "email": globexTraveler,
			"iat": time.Now().Unix(), "exp": time.Now().Add(time.Hour).Unix(),
		}, p.claims)))))
		good := obj{"id_token": must(signed.CompactSerialize()), "access_token": "at", "token_type": "bearer"}
		fmt.Fprint(w, text(patched(good, p.tokens)))
	default:
		http.NotFound(w, r)
	}
}

func (p ownProvider) scenario(t *testing.T) string {
	settings := strings.ReplaceAll(cmp.Or(p.settings, `issuer: "$URL"`), "$URL", serve(t, p.ServeHTTP))
	return "world: {orgs: {globex: {oidc: {" + settings + "}}}}\nchecks: [{contract: oidc}, {flow: oidc}]"
}

func serving(path string, handler http.HandlerFunc) ownProvider {
	return ownProvider{routes: map[string]http.HandlerFunc{path: handler}}
}

func userInfoOf(sub string) map[string]http.HandlerFunc {
	return serving("/me", answer(200, jsonText(obj{"sub": sub, "email": globexTraveler}))).routes
}

func redirectTo(target string) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, target, http.StatusFound) }
}

func TestVerdictsOnOpenIDProviders(t *testing.T) {
	t.Parallel()
	type P = ownProvider
	const withQuery, claimed = "/tenant/v2.0/.well-known/openid-configuration?appid=1", `issuer: "$URL", emailClaim: `
	noKid, mine, unnamed := obj{"kid": nil}, publicJWK(ownKey, "k1"), patched(publicJWK(ownKey, nil), nil)
	negative := []string{base64.StdEncoding.EncodeToString(withNegativeSerial(certificateOf(ownKey)))}
	private := reply{t: t, body: jwks(jose.JSONWebKey{Key: otherKey(), KeyID: "k2"})}.value("keys.0").(obj)
	encrypted := base64.RawURLEncoding.EncodeToString([]byte(`{"alg":"RSA-OAEP","enc":"A256GCM"}`)) + ".a.b.c.d"
	lists := func(name string, values ...string) P { return P{discovery: obj{name + "_supported": values}} }
	refusing := func(method string) P {
		p := lists("token_endpoint_auth_methods", method)
		p.routes = serving("/token", answer(401, `{"error": "invalid_client"}`)).routes
		return p
	}
	onlyFor := func(key *rsa.PrivateKey, kid, op string) obj {
		return patched(publicJWK(key, kid), obj{"key_ops": []string{op}})
	}
	for name, c := range map[string]struct {
		provider ownProvider
		verdict
	}{
		"plain": {P{}, says(bothPass)},

		"discovery elsewhere": {
			P{discoveryAt: withQuery, settings: `issuer: "$URL", discoveryUrl: "$URL` + withQuery + `"`}, says(bothPass),
		},
		"discoveryUrl alone": {
			P{discoveryAt: withQuery, settings: `discoveryUrl: "$URL` + withQuery + `"`}, says(bothPass),
		},
		"discovery not found":   {P{discoveryAt: withQuery}, says(bothFail, "404", "oidc.discoveryUrl")},
		"a query in the issuer": {P{settings: `issuer: "$URL?appid=1"`}, says(bothFail, "oidc.discoveryUrl")},
		"all tenants": {P{discovery: obj{"issuer": "$URL/{tenantid}/v2.0"}},
			says(bothFail, "the tenant's own")},
		"a slash at the end": {P{discovery: obj{"issuer": "$URL/"}, claims: obj{"iss": "$URL/"}}, says(bothPass)},
		"only Basic is listed": {
			P{discovery: obj{"token_endpoint_auth_methods_supported": []string{"client_secret_basic"}}}, warned("Use basic"),
		},
		"only Basic is taken": {refusing("client_secret_basic"), verdict{
			is: bothFail, warns: true, cause: []string{"invalid_client. http", "Use basic"}, not: "clientSecret",
		}},
		"no secret is listed": {lists("token_endpoint_auth_methods", "private_key_jwt"),
			failsIfStrict(bothFail, "only a secret")},
		"no secret is taken": {refusing("private_key_jwt"), verdict{
			is: bothFail, warns: true, cause: []string{"invalid_client. http", "only a secret"}, not: "clientSecret",
		}},
		"pushed requests": {
			P{discovery: obj{"require_pushed_authorization_requests": true}}, failsIfStrict(bothFail, "RFC 9126"),
		},
		"request objects": {P{discovery: obj{"require_signed_request_object": true}},
			failsIfStrict(bothFail, "RFC 9101")},
		"no code grant":   {lists("grant_types", "implicit"), failsIfStrict(bothFail, "Turn on authorization_code")},
		"no query mode":   {lists("response_modes", "form_post"), failsIfStrict(bothFail, "Turn on query")},
		"fewer scopes":    {lists("scopes", "openid", "email"), warned("asks for profile,")},
		"no openid scope": {P{settings: `issuer: "$URL", scopes: [email]`}, failsIfStrict(bothFail, "Add openid")},

		"a negative serial in x5c": {
			P{keys: []obj{patched(publicJWK(ownKey, "k1"), obj{"x5c": negative})}, header: obj{"x5c": negative}}, says(bothPass),
		},
		"no kid, and one key":      {P{header: noKid}, says(bothPass)},
		"no kid anywhere":          {P{header: noKid, keys: []obj{unnamed}}, says(bothPass)},
		"a kid in the token alone": {P{keys: []obj{unnamed}}, says(bothPass)},
		"an encryption key besides": {P{header: noKid, keys: []obj{{"kty": "RSA", "use": "enc"}, mine}},
			says(bothPass)},
		"no kid, and two keys": {
			P{header: noKid, keys: []obj{mine, publicJWK(otherKey(), "k2")}}, says(flowFails, "no kid in its header"),
		},
		"two keys with no kid": {P{header: noKid, keys: []obj{unnamed, unnamed}},
			says(bothFail, "several signing keys")},
		"one of two has none": {P{keys: []obj{mine, unnamed}}, failsIfStrict(bothFail, "several signing keys")},
		"a kid twice": {
			P{keys: []obj{publicJWK(otherKey(), "k1"), mine}}, warned("two signing keys with the kid k1"),
		},
		"key_ops encrypt": {P{keys: []obj{onlyFor(ownKey, "k1", "encrypt")}},
			failsIfStrict(bothFail, "encrypt in its key_ops")},
		"key_ops sign, beside a good key": {
			P{keys: []obj{onlyFor(ownKey, "k1", "sign"), publicJWK(otherKey(), "k2")}},
			failsIfStrict(flowFails, "sign in its key_ops"),
		},
		"key_ops tell two keys apart": {
			P{header: noKid, keys: []obj{onlyFor(otherKey(), "k2", "wrapKey"), onlyFor(ownKey, "k1", "verify")}},
			says(bothPass),
		},
		"a private key": {P{keys: []obj{mine, private}}, failsIfStrict(bothFail, "private or secret key")},
		"no keys":       {P{keys: []obj{}}, says(bothFail, "It is empty")},
		"a numeric kid": {
			P{header: obj{"kid": 1}, keys: []obj{publicJWK(ownKey, 1)}}, says(bothFail, "is no string"),
		},
		"another key": {P{signer: otherKey, keys: []obj{mine}}, says(flowFails, "does not match the key")},

		"no sub":        {P{claims: obj{"sub": nil}}, failsIfStrict(flowFails, "has no sub")},
		"a numeric sub": {P{claims: obj{"sub": 7}}, failsIfStrict(flowFails, "sub 7", "JSON string")},
		"no iat":        {P{claims: obj{"iat": nil}}, failsIfStrict(flowFails, "has no iat")},
		"another azp":   {P{claims: obj{"azp": "other"}}, failsIfStrict(flowFails, `azp "other"`)},
		"two audiences": {P{claims: obj{"aud": []string{"spotnana", "api"}}},
			failsIfStrict(flowFails, "and no azp")},
		"two audiences and azp": {P{claims: obj{"aud": []string{"spotnana", "api"}, "azp": "spotnana"}},
			says(bothPass)},
		"a right at_hash": {P{claims: obj{"at_hash": "sda5G2fCr6XjIpiNlGJjjQ"}}, says(bothPass)},
		"a wrong at_hash": {P{claims: obj{"at_hash": "x"}}, failsIfStrict(flowFails, "at_hash")},
		"nbf as text":     {P{claims: obj{"nbf": "1"}}, failsIfStrict(flowFails, "no number")},
		"nbf in milliseconds": {
			P{claims: obj{"nbf": time.Now().UnixMilli()}}, says(flowFails, "milliseconds").without("clock"),
		},
		"no nonce": {P{claims: obj{"nonce": nil}}, says(flowFails, "no nonce claim")},
		"encrypted": {
			P{tokens: obj{"id_token": encrypted}}, says(flowFails, "is encrypted").without("not a JWT"),
		},
		"no token_type": {P{tokens: obj{"token_type": nil}}, failsIfStrict(flowFails, "token_type Bearer")},

		"a list of emails": {
			P{settings: claimed + "emails", claims: obj{"emails": []string{"x@other.example", globexTraveler}}},
			says(bothPass),
		},
		"a namespaced claim": {
			P{settings: claimed + `"https://a.test/mail"`, claims: obj{"https://a.test/mail": globexTraveler}},
			says(bothPass),
		},
		"a user name": {
			P{settings: claimed + "preferred_username", claims: obj{"preferred_username": "jdoe"}},
			says(flowFails, `"jdoe", which is no email address`, "an address in email").without("Create them"),
		},
		"a name with the email": {P{claims: obj{"email": "Jo <j@a.test>"}}, says(flowFails, `"Jo <j@a.test>"`)},
		"the email under another name": {
			P{claims: obj{"email": nil, "upn": globexTraveler}}, says(flowFails, "an address in upn"),
		},
		"the email only at userinfo": {
			P{claims: obj{"email": nil}, routes: userInfoOf("u1")}, warned("read from userinfo", "Spotnana may not"),
		},
		"userinfo about somebody else": {
			P{claims: obj{"email": nil}, routes: userInfoOf("u2")}, says(flowFails, `its sub is "u2"`),
		},
		"the email nowhere":   {P{claims: obj{"email": nil}}, says(flowFails, "but no email").without("userinfo")},
		"an unverified email": {P{claims: obj{"email_verified": false}}, warned("email_verified false")},

		"invalid_scope": {
			P{answer: obj{"code": nil, "error": "invalid_scope", "error_description": "Unknown scope profile"}},
			says(flowFails, `"Unknown scope profile"`, "oidc.scopes").without("may sign in"),
		},
		"an error with no state": {
			P{answer: obj{"state": nil, "error": "odd"}}, says(flowFails, "state is missing", "error odd"),
		},
		"iss in the answer": {P{answer: obj{"iss": "$URL"}}, says(bothPass)},
		"another's iss":     {P{answer: obj{"iss": "http://other.test"}}, failsIfStrict(flowFails, "RFC 9207")},
		"a wrong secret": {
			serving("/token", answer(401, `{"error": "invalid_client", "error_description": "AADSTS7000215: Invalid value"}`)),
			says(bothFail, "AADSTS7000215", "clientSecret"),
		},
		"an error under 200": {serving("/token", answer(200, `{"error": "bad_code"}`)),
			says(flowFails, "error bad_code")},
		"an error page under 200": {
			serving("/auth", answer(200, "<title>Unknown client</title>Sorry")),
			says(flowIsSkipped, `"Unknown client"`).without("A person must"),
		},
		"an error page under 401": {
			serving("/auth", answer(401, "<title>No such app</title>")), says(flowFails, `"No such app"`),
		},
		"an outage": {serving("/auth", answer(503, "<title>Down</title>")),
			says(flowFails, `"Down"`).without("--port")},
		"a password page": {
			serving("/auth", answer(200, "<title>Log in</title><input type=password>")),
			says(flowIsSkipped, "A person must", `"Log in"`),
		},
		"the registered redirect URI": {
			serving("/auth", redirectTo(deadURL()+"/callback?code=c&state=s")),
			says(flowFails, deadURL()+"/callback", "--port"),
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.wantFor(t, c.provider.scenario(t))
		})
	}
}
