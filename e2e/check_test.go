package e2e

import (
	"bufio"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/go-jose/go-jose/v4"

	sandbox "spotnana-sandbox"
	"spotnana-sandbox/scenarios"
)

func TestEveryBuiltInScenarioPassesItsChecks(t *testing.T) {
	t.Parallel()
	for _, name := range scenarios.Names() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			text, _ := scenarios.Read(name)
			contains(t, string(text), "name: "+name+"\n", "\nchecks:")
			start(t, "extends: "+name).passesAll()
		})
	}
}

func TestTheFakesKeepTheContracts(t *testing.T) {
	t.Parallel()
	start(t, `checks: [{contract: userDetail, tmc: wayfare}, {contract: authCode, tmc: wayfare},
		{contract: jwks, tmc: wayfare}, {contract: oidc, org: globex}, {contract: saml, org: initech}]`).passesAll()
}

func TestFaultyPartnersFailTheirContracts(t *testing.T) {
	t.Parallel()
	const named = `{"user": {"email": "traveler@acme.example", "pid": "p-1"}}`
	takes := func(good func(authorization string) bool, otherwise int) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if !good(r.Header.Get("Authorization")) {
				w.WriteHeader(otherwise)
			}
			fmt.Fprint(w, named)
		}
	}
	isGood := func(authorization string) bool { return authorization == "Bearer good" }
	for name, c := range map[string]struct {
		contract     string
		handler      http.HandlerFunc
		reason, hint string
	}{
		"no check at all": {"userDetail", answer(200, named), "partner_unsafe", "no credential"},
		"any token will do": {"userDetail", takes(func(a string) bool { return a != "" }, 401),
			"partner_unsafe", "made-up"},
		"crashes on junk":   {"userDetail", takes(isGood, 500), "partner_bad_reply", "500"},
		"refuses everybody": {"userDetail", answer(401, ""), "partner_refused", "401"},
		"names a stranger": {"userDetail", answer(200, `{"user": {"email": "x@x.example"}}`), "unknown_user",
			"Create them first"},
		"a code works twice": {"authCode", takes(isGood, 401), "partner_unsafe", "already used"},
		"an email as the pid": {"authCode", answer(200, `{"user": {"pid": "traveler@acme.example"}}`), "unknown_user",
			"userIdentifierType to EMAIL"},
		"keys behind sign-in": {"jwks", answer(401, ""), "partner_bad_reply", "no sign-in"},
		"a key with no kid":   {"jwks", answer(200, jwks(ownJWK("k1"), ownJWK(""))), "partner_bad_reply", "no kid"},
		"no RSA key": {"jwks", answer(200, `{"keys": [{"kty": "RSA", "kid": "k1"}]}`), "partner_bad_reply",
			"cannot be read"},
		"a private key": {"jwks", answer(200, jwks(jose.JSONWebKey{Key: ownKey, KeyID: "k1"})),
			"partner_unsafe", "private"},
		"a bare key": {"jwks", answer(200, jsonText(ownJWK("k1"))), "partner_bad_reply", `"keys"`},
		"half a discovery": {"oidc", answer(200, `{"issuer": "http://x"}`), "partner_bad_reply",
			"authorization_endpoint"},
		"another issuer":      {"oidc", answer(200, `{"issuer": "http://x", "authorization_endpoint": "http://x", "token_endpoint": "http://x", "jwks_uri": "http://x"}`), "partner_bad_reply", "calls itself http://x"},
		"a page for metadata": {"saml", answer(200, "<html></html>"), "partner_bad_reply", "not SAML metadata"},
		"not an IdP": {"saml", answer(200, `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata"/>`),
			"partner_bad_reply", "IDPSSODescriptor"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var calls atomic.Int32
			url := serve(t, func(w http.ResponseWriter, r *http.Request) {
				calls.Add(1)
				c.handler(w, r)
			})
			b := start(t, fmt.Sprintf(`
world:
  tmcs: {wayfare: {partner: {userDetail: {url: &url "%s"}, authCode: {url: *url}, jwt: {jwksUrl: *url}}}}
  orgs: {globex: {oidc: {issuer: *url}}, initech: {saml: {metadataUrl: *url}}}
  users: {acme-traveler: {pid: p-1}}`, url))
			result := b.check("{subjectToken: good, authCode: good, contract: "+c.contract+"}").
				has("outcome", "failed", "reason", c.reason, "hops.0.own", "true")
			contains(t, result.text("message"), c.hint)
			atMost(t, "calls", calls.Load(), 4)
		})
	}
}

func TestACheckWithNoCredentialIsSkipped(t *testing.T) {
	t.Parallel()
	url := serve(t, answer(401, ""))
	b := start(t, wayfare(`{userDetail: {url: "`+url+`"}, authCode: {url: "`+url+`"}}`))
	for _, check := range []string{"flow: iframe", "flow: auth-code", "contract: userDetail", "contract: authCode"} {
		t.Run(check, func(t *testing.T) {
			b := b.in(t)
			contains(t, b.check(check).has("outcome", "skipped").text("message"), "obtain")
		})
	}
	b.check("{flow: iframe, subjectToken: mine}").has("outcome", "failed", "reason", "partner_refused")
}

func TestFlowChecksMindTheUserAndTheOrigin(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.passes("{flow: iframe, user: acme-admin, subjectToken: " + b.subjectToken(traveler) + ", expect: claim_mismatch}")
	b.passes("{flow: iframe, origin: 'http://LOCALHOST:3000/', apiUser: backend}")
	b.passes("{flow: iframe, origin: 'http://localhost:4000', expect: origin_not_allowed}")
	b.passes("{flow: password, password: wrong, expect: bad_credentials}")
	b.passes("{flow: oidc, user: acme-traveler, expect: sso_not_configured}")
}

// startExample runs the example partner app against a sandbox with the example's scenario.
func startExample(t *testing.T) (b *box, appURL string) {
	needNode(t)
	// The app needs the sandbox's URLs and the scenario the app's, so the scenario is loaded again once both are known.
	var known atomic.Value
	b = start(t, "extends: none", func(o *sandbox.Options) {
		o.LookupEnv = func(name string) (string, bool) { return known.Load().(string), strings.HasPrefix(name, "PARTNER_") }
	})
	app := exec.Command("node", "../examples/partner-app/server.js")
	app.Env = append(os.Environ(), "PORT=0", "TEST_TOKEN=test-token", "SPOTNANA_API="+b.urls[server],
		"SPOTNANA_UI="+b.urls[ui])
	out := must(app.StdoutPipe())
	equal(t, app.Start(), nil)
	t.Cleanup(func() { kill(app) })
	// 127.0.0.1 is another site than the sandbox's localhost.
	appURL = strings.Replace(strings.TrimSpace(must(bufio.NewReader(out).ReadString('\n'))), "localhost",
		"127.0.0.1", 1)
	known.Store(appURL)
	write(b.file, readFile("../examples/partner-app/scenario.yaml"))
	eventually(t, "the example's scenario", func() bool { return b.id("orgs.hooli") != "" })
	return b, appURL
}

func TestTheExamplePartnerPassesSandboxCheck(t *testing.T) {
	t.Parallel()
	_, appURL := startExample(t)
	check := exec.Command(binary(), "check", "../examples/partner-app/scenario.yaml")
	check.Env = append(os.Environ(), "PARTNER_URL="+appURL)
	out, err := check.CombinedOutput()
	contains(t, string(out), "6 passed, 0 failed, 0 skipped")
	lacks(t, string(out), "warning")
	equal(t, err, nil)
}
