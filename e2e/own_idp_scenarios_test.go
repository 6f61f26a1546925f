package e2e

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"spotnana-sandbox/scenarios"
)

// startAllOwn starts a world in which every token and assertion is signed by a system of the test's.
// Its ID tokens last ten hours, and no JWT has an nbf.
func startAllOwn(t *testing.T, more string) *box {
	var spotnana atomic.Value
	signer := serve(t, func(w http.ResponseWriter, r *http.Request) {
		claims := obj{"email": globexTraveler, "aud": "spotnana", "iss": "ours", "claim_id": "ours"}
		switch r.URL.Path {
		case "/keys":
			fmt.Fprint(w, jwks(ownJWK("k1")))
		case "/login":
			fmt.Fprint(w, jsonText(obj{"token": sign("k1", claims)}))
		case "/callback":
			body := strings.NewReader(jsonText(obj{"accessToken": sign("k1", claims)}))
			trade := must(http.NewRequest(http.MethodPost, spotnana.Load().(string)+"/v2/auth/m2m/token", body))
			trade.Header = http.Header{"Authorization": r.Header["Authorization"], "Content-Type": {"application/json"}}
			response, err := http.DefaultClient.Do(trade)
			if err != nil {
				t.Error(err)
				return
			}
			defer response.Body.Close()
			if response.StatusCode != http.StatusOK {
				answer(500, "Spotnana said no")(w, r)
				return
			}
			_, _ = io.Copy(w, response.Body)
		}
	})
	certificate := certificateOf(ownKey)
	b := start(t, strings.NewReplacer(
		"$SIGNER", signer,
		"$OIDC", serve(t, ownProvider{claims: obj{"exp": time.Now().Add(10 * time.Hour).Unix()}}.ServeHTTP),
		"$SAML", serve(t, ownSAML{certificate: certificate, published: []string{base64Of(certificate)}}.ServeHTTP),
	).Replace(`
extends: none
world:
  tmcs:
    ours: {partner: {subjectToken: jwt, jwt: {jwksUrl: "$SIGNER/keys", issuer: ours, audience: spotnana}}}
  orgs:
    a: {tmc: ours, login: oidc, oidc: {discoveryUrl: "$OIDC/.well-known/openid-configuration"}}
    b: {tmc: ours, login: saml, saml: {metadataUrl: "$SAML/metadata"}}
  users:
    ann: {org: a, email: traveler@globex.example}
    bob: {org: b, email: traveler@initech.example}
  apiUsers: {backend: {tmc: ours}}
  apps: {app: {tmc: ours, claimId: ours, callbackUrl: "$SIGNER/callback", jwksUrl: "$SIGNER/keys"}}
checks:
  - {flow: iframe, obtain: {url: "$SIGNER/login", jsonPath: token}}
  - {flow: oidc}
  - {flow: saml}
  - {flow: m2m}
`)+more, strict)
	spotnana.Store(b.urls[server])
	return b
}

func TestBuiltInFailuresActOnTheUsersOwnSigners(t *testing.T) {
	t.Parallel()
	for name, refusals := range map[string]int{"sso-denied": 2, "clock-skew": 3, "unknown-key": 4, "wrong-claim-id": 1} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startAllOwn(t, "")
			b.control("POST layers", obj{"name": name}).has("warnings.#", "0")
			told := b.passesAll().each("results", "message") // a built-in's checks expect its troubles
			t.Log(told)
			equal(t, strings.Count(told, "The scenario "), refusals)
			b.control("GET journal?path=/authorize").has("total", "0")
			b.control("DELETE layers")
			equal(t, b.passesAll().each("results", "reason"), "   ")
		})
	}
}

// reasonForTampering has each way in which a rule can make a token invalid, with the reason for its refusal.
var reasonForTampering = map[string]string{
	"tamper: expired":                "token_expired",
	"tamper: not-yet-valid":          "claim_mismatch",
	"tamper: wrong-audience":         "claim_mismatch",
	"tamper: wrong-issuer":           "claim_mismatch",
	"tamper: bad-signature":          "bad_signature",
	"tamper: unknown-key":            "unknown_key",
	"tamper: unsigned":               "bad_signature",
	"claims: {email: null}":          "claim_mismatch",
	"claims: {email: x@example.com}": "unknown_user",
}

func TestEveryTamperingActsOnTheUsersOwnSigners(t *testing.T) {
	t.Parallel()
	b := startAllOwn(t, "")
	subjectToken := sign("k1", obj{"email": globexTraveler, "aud": "spotnana", "iss": "ours"})
	for tampering, reason := range reasonForTampering {
		for check, where := range map[string]string{
			"flow: oidc": "role: partner-idp, when: {endpoint: token, user: ann}",
			"flow: saml": "role: partner-idp, when: {path: /sso, user: bob}",
			"flow: iframe, subjectToken: " + subjectToken: "role: partner-server, when: {path: /v1/login}",
		} {
			t.Run(tampering+" at "+where, func(t *testing.T) {
				b := b.in(t)
				id := b.rule("{" + where + ", times: 1, " + tampering + "}")
				contains(t, b.passes("{"+check+", expect: "+reason+"}").text("message"), `the rule "`+id+`"`)
			})
		}
	}
	b.exchange(subjectToken).is(200).clean() // the claims that were changed were a copy

	b.rule("{role: partner-idp, when: {user: bob}, tamper: expired}")
	b.passes("flow: oidc")
	b.rule("{role: partner-idp, when: {path: /callback}, tamper: wrong-audience}")
	contains(t, b.passes("flow: m2m").text("warnings.0.hint"), "is taken although", "wrong-audience")

	b.rule("{role: partner-server, tamper: expired}")
	lacks(t, b.exchange(sign("k2", obj{})).refused(403, "unknown_key", "k2").body, "scenario")
}

func TestSkewOnTheUsersOwnSigners(t *testing.T) {
	t.Parallel()
	startAllOwn(t, "partner-idp: {clockSkew: 20s, deny: ['*@other.example']}").passesAll()
	b := startAllOwn(t, "partner-idp: {clockSkew: -2h}")
	contains(t, b.passes("flow: oidc").text("warnings.0.hint"), "is taken although partner-idp.clockSkew is -2h")
	b.passes("{flow: m2m, expect: token_expired}")
	b = startAllOwn(t, "partner-idp: {clockSkew: 10m}")
	contains(t, b.passes("{flow: saml, expect: claim_mismatch}").text("message"), "not valid yet", "clockSkew is 10m")

	// The fakes skew their own clocks, and are not judged by a skewed one on top.
	start(t, wayfare("{subjectToken: jwt}")+`
partner-server: {clockSkew: -40m}
partner-idp: {clockSkew: -40m}
checks: [{flow: iframe}, {flow: oidc}]`).passesAll()
}

func TestBuiltInsSayWhereTheyCannotAct(t *testing.T) {
	t.Parallel()
	b := startAllOwn(t, "")
	for name, parts := range map[string][]string{
		"rotated-key":        {"cannot act on yours: the JWKS of ours", "the OIDC of a, the SAML of b"},
		"json-token-request": {"cannot change what the identity provider of a takes"},
		"flaky-user-detail":  {"cannot act on your server", "no userDetail.url"},
	} {
		contains(t, b.control("POST layers", obj{"name": name}).each("warnings", "message"), parts...)
		b.control("DELETE layers").has("warnings.#", "0")
	}
}

func TestEveryBuiltInActsOrWarnsWithTheUsersOwnSigners(t *testing.T) {
	t.Parallel()
	for _, name := range scenarios.Names() {
		if name == "default" {
			continue // it is a world, and scripts no failure
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startAllOwn(t, "")
			if warnings := b.control("POST layers", obj{"name": name}).each("warnings", "message"); warnings != "" {
				contains(t, warnings, "cannot")
				return
			}
			b.passesAll()
		})
	}
}
