package e2e

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"

	sandbox "spotnana-sandbox"
)

func TestTokenExchange(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	tokens := b.exchange(b.subjectToken(traveler)).is(200).
		has("token_type", "Bearer", "expires_in", "3600", "scope", "openid")
	b.profile(bearer(tokens.text("access_token"))).is(200)
	b.refresh(tokens.text("refresh_token"), basic("sandbox-backend", "sandbox-backend-secret")).is(200)
	b.refresh(tokens.text("refresh_token"), basic("sandbox-portal", "sandbox-portal-secret")).
		refused(400, "refresh_invalid")

	pair := obj{"accessToken": tokens.text("access_token"), "refreshToken": tokens.text("refresh_token")}
	session := b.call(server, "POST /v2/auth/session", pair).
		has("userId", b.id("users.acme-traveler"), "orgId", b.id("orgs.acme"), "type", "Bearer")
	b.profile(session.asUI("token")).is(200)
	b.profile(bearer(session.text("token"))).refused(400, "tenant_header_missing")

	b.call(server, "POST /v2/auth/session", obj{"accessToken": pair["accessToken"], "refreshToken": "junk"}).
		refused(401, "token_invalid", "refreshToken")
	b.call(server, "POST /v2/auth/session", obj{"accessToken": b.token("backend").text("access_token"), "refreshToken": pair["refreshToken"]}).refused(401, "token_invalid", "token_use")
}

func TestTokenExchangeRefusals(t *testing.T) {
	t.Parallel()
	b := start(t, "partner-server: {subjectTokenTTL: 5m}")
	b.exchange("junk").refused(403, "partner_refused")
	b.exchange("two\nlines").refused(400, "invalid_request", "line break")
	b.exchange(b.subjectToken("stranger@example.com")).refused(403, "unknown_user")
	b.exchange(b.subjectToken("former@acme.example")).refused(403, "inactive_user")
	b.exchange(b.subjectToken("traveler@umbrella.example")).refused(403, "wrong_tenant")
	for field, value := range map[string]string{"subject_token": "", "subject_token_type": "urn:ietf:params:oauth:token-type:jwt", "scope": "email"} {
		request := exchangeForm(b.subjectToken(traveler))
		request.Set(field, value)
		b.call(server, tokenRoute, request).refused(400, "invalid_request").
			has("errorMessages.0.errorParameters.0.value", field)
	}
	old := b.subjectToken(traveler)
	b.advance("6m")
	b.exchange(old).refused(403, "partner_refused", "expired")
}

func TestACompanysAPIUserReachesOnlyItsOrg(t *testing.T) {
	t.Parallel()
	b := start(t, "world: {apiUsers: {backend: {role: COMPANY_ADMIN, org: acme}}}")
	b.exchange(b.subjectToken(traveler)).is(200)
	b.exchange(b.subjectToken("traveler@globex.example")).refused(403, "wrong_tenant")
}

func TestOwnUserDetail(t *testing.T) {
	t.Parallel()
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.Header.Get("X-Session") != "opaque" || r.Header.Get("Sandbox-Hop") != "" {
			w.WriteHeader(http.StatusUnauthorized)
		}
		fmt.Fprint(w, `{"people": [{"number": 17}]}`)
	})
	b := start(t, fmt.Sprintf(`
world:
  tmcs: {wayfare: {partner: {userDetail: {url: "%s/me", authHeaderName: X-Session, userIdentifierType: external_id, jsonPath: "$.people[0].number"}}}}
  users: {acme-traveler: {externalId: 17}}`, url))
	b.exchange("opaque").is(200).claims("access_token").has("email", traveler)
	b.control("GET journal?role=partner-server").has("total", "1", "entries.0.own", "true", "entries.0.from", server,
		"entries.0.url", url+"/me")
	b.control("GET info").has("own.0.url", url+"/me")
}

func TestTheFakePartnerSuitsAnyHeaderAndIdentifier(t *testing.T) {
	t.Parallel()
	b := start(t, wayfare(`{userDetail: {authHeaderName: X-Token, userIdentifierType: PID}, authCode: {authHeaderName: X-Code, userIdentifierType: EXTERNAL_ID}}`))
	b.passes("flow: iframe")
	b.passes("flow: auth-code")
	contains(t, b.control("GET journal?path=/v1/user-detail").body, "X-Token")
}

func TestFaultyPartnersGetAReasonAndAHint(t *testing.T) {
	t.Parallel()
	var redirected atomic.Bool
	elsewhere := serve(t, func(http.ResponseWriter, *http.Request) { redirected.Store(true) })
	secure := httptest.NewTLSServer(answer(200, ""))
	t.Cleanup(secure.Close)
	for name, c := range map[string]struct {
		url          string
		status       int
		reason, hint string
	}{
		"down": {deadURL(), 502, "partner_unreachable", "host.docker.internal"},
		"slow": {serve(t, func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() }), 502,
			"partner_unreachable", "within 2s"},
		"untrusted": {secure.URL, 502, "partner_unreachable", "caCertificates"},
		"not TLS": {strings.Replace(elsewhere, "http", "https", 1), 502, "partner_unreachable",
			"does not speak TLS"},
		"redirect": {serve(t, http.RedirectHandler(elsewhere, http.StatusFound).ServeHTTP), 502, "partner_bad_reply",
			"not followed"},
		"oversized": {serve(t, answer(200, strings.Repeat(" ", 2<<20))), 502, "partner_bad_reply", "1 MiB"},
		"HTML":      {serve(t, answer(200, "<!doctype html><p>Sign in")), 502, "partner_bad_reply", "HTML"},
		"500":       {serve(t, answer(500, "boom")), 502, "partner_bad_reply", "boom"},
		"401":       {serve(t, answer(401, "")), 403, "partner_refused", "401"},
		"wrong path": {serve(t, answer(200, `{"email": "traveler@acme.example"}`)), 502, "partner_bad_reply",
			"your reply has an email at $.email, but the scenario reads $.user.email"},
		"no email": {serve(t, answer(200, `{"user": {"email": "e-17"}}`)), 502, "partner_bad_reply",
			"userIdentifierType"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := start(t, wayfare(`{userDetail: {url: "`+c.url+`"}}`)+"spotnana-server: {partnerTimeout: 2s}",
				func(o *sandbox.Options) { o.InContainer = true })
			b.exchange("token").refused(c.status, c.reason, c.hint)
			b.token("backend").is(200)
			if redirected.Load() {
				t.Fatal("the partner's redirect was followed")
			}
		})
	}
}

func TestAScenarioCanTrustAPartnersCA(t *testing.T) {
	t.Parallel()
	secure := httptest.NewTLSServer(answer(200, `{"user": {"email": "traveler@acme.example"}}`))
	defer secure.Close()
	ca := pemFile(t, "CERTIFICATE", secure.Certificate().Raw)
	start(t, wayfare(`{userDetail: {url: "`+secure.URL+`"}}`)+"caCertificates: ['"+ca+"']").exchange("token").is(200)
}

func TestJWTSubjectTokens(t *testing.T) {
	t.Parallel()
	curve := must(ecdsa.GenerateKey(elliptic.P256(), rand.Reader))
	var fetches atomic.Int32
	var published atomic.Value
	published.Store(jwks(ownJWK("k1"), jose.JSONWebKey{Key: &curve.PublicKey, KeyID: "ec"}))
	url := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		fmt.Fprint(w, published.Load())
	})
	b := start(t, wayfare(`{subjectToken: jwt, jwt: {jwksUrl: "`+url+`", issuer: us, audience: spotnana}}`))
	claims := func(name string, value any) obj {
		all := obj{"email": traveler, "iss": "us", "aud": []string{"other", "spotnana"}}
		all[name] = value
		return all
	}
	good := func() obj { return claims("sub", "1") }

	b.exchange(sign("k1", good())).is(200)
	asJWT := exchangeForm(sign("k1", good()))
	asJWT.Set("subject_token_type", "urn:ietf:params:oauth:token-type:jwt")
	b.call(server, tokenRoute, asJWT).is(200)
	equal(t, fetches.Load(), 1)

	b.exchange(sign("k2", good())).refused(403, "unknown_key", "kid k2", "has k1 and ec")
	b.exchange(sign("ec", good())).refused(403, "bad_signature", "no public RSA key")
	b.exchange(signWith(jose.ES256, curve, "ec", good())).refused(403, "bad_signature", "ES256")
	b.exchange(sign("k1", good())+"AA").refused(403, "bad_signature")
	critical := must(jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: ownKey}, (&jose.SignerOptions{}).WithHeader("kid", "k1").WithCritical("ours")))
	b.exchange(must(must(critical.Sign([]byte(jsonText(good())))).CompactSerialize())).
		refused(403, "bad_signature", "crit")
	b.exchange("opaque").refused(403, "bad_signature", "not a JWT")
	b.exchange(sign("k1", claims("exp", time.Now().Add(-time.Minute).Unix()))).refused(403, "token_expired")
	b.exchange(sign("k1", claims("exp", time.Now().UnixMilli()))).refused(403, "claim_mismatch", "milliseconds")
	for _, claim := range []string{"exp", "iss", "aud", "email"} {
		b.exchange(sign("k1", claims(claim, nil))).refused(403, "claim_mismatch", claim)
	}

	published.Store(jwks(ownJWK("k2")))
	b.exchange(sign("k2", good())).is(200)
}

func TestAuthorizationCode(t *testing.T) {
	t.Parallel()
	b := start(t, "partner-server: {authCodeTTL: 30s}\nworld: {users: {acme-traveler: {pid: p-1}}}")
	newCode := func() reply { return b.call(portal, "POST /v1/auth-codes", bearer(b.subjectToken(traveler))).is(200) }
	redeem := func(tmc, code string) reply {
		return b.call(server, "POST /v2/auth/token/companies/"+b.id(tmc), obj{"authCode": code})
	}
	issued := newCode().has("tmcId", b.id("tmcs.wayfare"))
	contains(t, issued.text("url"), b.urls[ui]+"/auth/code?authCode="+issued.text("authCode"))
	tokens := redeem("tmcs.wayfare", issued.text("authCode")).is(200)
	b.profile(b.call(server, "POST /v2/auth/session", tokens.body, sentAsJSON).asUI("token")).is(200)
	contains(t, b.control("GET journal?path=/v1/auth-code-user").text("entries.0.response.body"), `"pid":"p-1"`)

	code := newCode().text("authCode")
	counts := race(20, func(int) int { return redeem("tmcs.wayfare", code).status })
	equal(t, counts[200], 1)
	equal(t, counts[403], 19)

	redeem("tmcs.northwind", newCode().text("authCode")).refused(403, "wrong_tenant")
	redeem("orgs.acme", "x").refused(404, "not_found", b.id("tmcs.wayfare"))
	code = newCode().text("authCode")
	b.advance("31s")
	redeem("tmcs.wayfare", code).refused(403, "partner_refused", "expired")
}

func TestMachineToMachine(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	m2m := func(email string) reply { return b.call(portal, "POST /v1/m2m-token", obj{"email": email}) }
	b.profile(bearer(m2m(traveler).is(200).has("expiresIn", "3600").text("accessToken"))).is(200)
	m2m("former@acme.example").refused(403, "inactive_user")
	m2m("stranger@example.com").refused(403, "unknown_user")

	app := bearer(b.call(idp, "POST /oauth2/token", credentials("m2m")).is(200).text("access_token"))
	b.call(partner, "POST /m2m/callback", app, obj{"email": "traveler@umbrella.example"}).refused(403, "wrong_tenant")
	b.call(partner, "POST /m2m/callback", obj{"email": traveler}).refused(401, "token_missing")
	b.call(server, "POST /v2/auth/m2m/token", b.asAPIUser("backend"), obj{"accessToken": "x"}).
		refused(401, "token_invalid")
	b.call(idp, "POST /oauth2/token", credentials("backend")).refused(401, "bad_credentials", "/v2/auth/oauth2-token")
}

func TestOwnM2MCallback(t *testing.T) {
	t.Parallel()
	var b *box
	var claimID atomic.Value
	url := serve(t, func(w http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/jwks" {
			fmt.Fprint(w, jwks(ownJWK("k1")))
			return
		}
		vouched := obj{"accessToken": sign("k1", obj{"email": traveler, "claim_id": claimID.Load()})}
		passed := b.call(server, "POST /v2/auth/m2m/token", vouched,
			header{"Authorization": r.Header.Get("Authorization")})
		answer(passed.status, passed.body)(w, r)
	})
	b = start(t, fmt.Sprintf(`world: {apps: {m2m: {callbackUrl: "%s/callback", jwksUrl: "%[1]s/jwks", claimId: ours}}}`, url))
	claimID.Store("ours")
	flow := b.passes("flow: m2m").text("flowId")
	contains(t, b.control("GET flows/"+flow).each("hops", "path"), "/callback /v2/auth/m2m/token")
	b.passes("contract: jwks")

	claimID.Store("theirs")
	contains(t, b.check("flow: m2m").has("outcome", "failed").body, "claim_mismatch",
		`claim_id \"theirs\", but \"ours\" is expected`)
}

func TestANewKeyUnderTheSameKid(t *testing.T) {
	t.Parallel()
	var restarted atomic.Bool
	var fetches atomic.Int32
	keys := serve(t, func(w http.ResponseWriter, _ *http.Request) {
		fetches.Add(1)
		key := ownKey
		if restarted.Load() {
			key = otherKey()
		}
		fmt.Fprint(w, jsonText(obj{"keys": []obj{publicJWK(key, "k1")}}))
	})
	b := start(t, wayfare(`{subjectToken: jwt, jwt: {jwksUrl: "`+keys+`"}}`))
	old := sign("k1", obj{"email": traveler})
	b.exchange(old).is(200).clean()
	restarted.Store(true)
	b.exchange(signWith(jose.RS256, otherKey(), "k1", obj{"email": traveler})).is(200)
	equal(t, fetches.Load(), 2)

	began := time.Now()
	for range 40 {
		b.exchange(old).refused(403, "bad_signature")
	}
	atMost(t, "fetches", float64(fetches.Load()), 6+time.Since(began).Seconds())
}

func TestANonNumericNBFIsAWarningUnlessStrict(t *testing.T) {
	t.Parallel()
	keys := serve(t, answer(200, jwks(ownJWK("k1"))))
	scenario := wayfare(`{subjectToken: jwt, jwt: {jwksUrl: "`+keys+`"}}`) +
		"partner-idp: {rules: [{when: {path: /m2m/callback}, claims: {nbf: soon}}]}"
	token := sign("k1", obj{"email": traveler, "nbf": "1700000000"})
	contract := "{contract: jwks, subjectToken: " + token + "}"

	b := start(t, scenario)
	b.exchange(token).is(200).warns("claim_mismatch", "nbf", "no number")
	for _, check := range []string{contract, "flow: m2m"} {
		contains(t, b.passes(check).text("warnings.0.hint"), "no number")
	}
	b = start(t, scenario, strict)
	b.exchange(token).refused(403, "claim_mismatch", "no number")
	for _, check := range []string{contract, "flow: m2m"} {
		b.check(check).has("outcome", "failed", "reason", "claim_mismatch")
	}
}
