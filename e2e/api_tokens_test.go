package e2e

import (
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

func TestClientCredentials(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	config := clientcredentials.Config{
		ClientID:     "sandbox-backend",
		ClientSecret: "sandbox-backend-secret",
		TokenURL:     b.urls[server] + "/v2/auth/oauth2-token",
		AuthStyle:    oauth2.AuthStyleInParams,
	}
	token := must(config.Token(t.Context()))
	equal(t, token.RefreshToken, "")
	b.profile(bearer(token.AccessToken)).is(200)

	again := b.token("backend").has("expires_in", "3600", "token_type", "Bearer")
	differs(t, again.text("access_token"), token.AccessToken)
	for _, claim := range strings.Fields("iss aud sub email orgId tmcId iat nbf exp jti token_use") {
		differs(t, again.claims("access_token").text(claim), "")
	}
}

func TestLegacyTokenRoute(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-idp: {legacyTokenTTL: 1d}")
	legacy := b.call(server, "POST /get-auth-token",
		obj{"clientId": "apiuser@wayfare.example", "clientSecret": "sandbox-legacy-secret"})
	legacy.is(200).has("expiryTimeInSeconds", "86400", "type", "Bearer")
	b.advance("23h")
	b.profile(bearer(legacy.text("token"))).is(200)
	b.call(server, "POST /get-auth-token", obj{"clientId": "apiuser@wayfare.example", "clientSecret": "no"}).
		refused(403, "bad_credentials")
	b.call(server, tokenRoute, form("grant_type", "client_credentials", "client_id", "apiuser@wayfare.example", "client_secret", "sandbox-legacy-secret")).
		refused(403, "bad_credentials", "/get-auth-token")
}

func TestTokenRouteIsStrict(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	grant := form("grant_type", "client_credentials")
	b.token("nobody").refused(403, "bad_credentials").has("errorMessages.0.errorCode", "FORBIDDEN")
	b.token("m2m").refused(403, "bad_credentials", "app")
	b.call(server, tokenRoute, grant, basic("sandbox-backend", "sandbox-backend-secret")).
		refused(400, "invalid_request", "only in the body")
	b.call(server, tokenRoute, grant).refused(400, "invalid_request", "client_id")
	b.call(server, tokenRoute, form("grant_type", "refresh_token")).refused(400, "unsupported_grant")
	b.call(server, tokenRoute, obj{"grant_type": "client_credentials"}).
		refused(400, "invalid_request", "application/x-www-form-urlencoded")
	b.call(server, tokenRoute+"?"+credentials("backend").Encode()).refused(400, "invalid_request", "not in the URL")
	b.call(server, "POST /get-auth-token", obj{"clientID": "a", "clientSecret": "b"}).
		refused(400, "invalid_request", `You sent "clientID"`)
}

func TestRateLimit(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.control("POST clock", obj{"frozen": true})
	wrong := credentials("backend")
	wrong.Set("client_secret", "wrong")
	equal(t, race(60, func(int) int { return b.call(server, tokenRoute, wrong).status })[403], 60)
	b.advance("3m")
	counts := race(50, func(int) int { return b.token("backend").status })
	equal(t, counts[200], 40)
	equal(t, counts[429], 10)

	limited := b.token("backend").refused(429, "rate_limited", "in 2m").
		has("errorMessages.0.errorCode", "TOO_MANY_REQUESTS")
	equal(t, limited.header.Get("Retry-After"), "")
	b.token("portal").is(200)
	b.call(server, "POST /get-auth-token", obj{"clientId": "sandbox-backend", "clientSecret": "sandbox-backend-secret"}).is(200)

	b.advance("2m") // the first 60 leave the window, and the next 40 do not
	equal(t, race(70, func(int) int { return b.call(server, tokenRoute, wrong).status })[429], 10)
	b.control("PUT scenario", "spotnana-server: {rateLimit: off}")
	equal(t, race(110, func(int) int { return b.call(server, tokenRoute, wrong).status })[403], 110)
}

func TestAProtectedRouteRefusesWrongCallers(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	missing := b.profile().refused(401, "token_missing").has("errorMessages.0.errorCode", "USER_NOT_AUTHENTICATED",
		"errorMessages.0.message", "Access Token Invalid")
	id := strings.TrimPrefix(missing.text("debugIdentifier"), b.urls[console]+"/requests/")
	b.control("GET journal/"+id).has("reason", "token_missing")

	b.profile(header{"Authorization": b.token("backend").text("access_token")}).refused(401, "token_missing", "Bearer")
	b.profile(bearer("junk")).refused(401, "token_invalid", "not a JWT", "two dots, and this has 0")
	b.profile(bearer(`"a.b.c"`)).refused(401, "token_invalid", "one of its three parts", "no quotes")
	b.profile(b.asAPIUser("northwind-backend")).refused(403, "wrong_tenant")
	b.profile(b.asUser("globex-traveler")).refused(403, "wrong_tenant")
	b.call(server, "GET /v2/users/"+b.id("users.acme-admin"), b.asUser("acme-traveler")).refused(403, "role_forbidden")
	b.call(server, "GET /v2/users/acme-traveler", b.asAPIUser("backend")).refused(400, "invalid_request", "UUID")
}

func TestTenantHeaders(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-server: {tenantHeaders: {org: X-Org, tmc: X-Tmc}}")
	token := bearer(b.login(traveler, password).text("access_token"))
	org, tmc := header{"X-Org": b.id("orgs.acme")}, header{"X-Tmc": b.id("tmcs.wayfare")}
	b.profile(token, org, tmc).is(200)
	b.profile(token, tmc).refused(400, "tenant_header_missing", "X-Org").
		has("errorMessages.0.errorCode", "API_VALIDATION_FAILED")
	b.profile(token, org).refused(400, "tenant_header_missing", "X-Tmc")
	b.profile(token, tmc, header{"X-Org": b.id("orgs.globex")}).refused(403, "wrong_tenant")
	b.profile(token, org, header{"X-Tmc": b.id("tmcs.northwind")}).refused(403, "wrong_tenant")

	b.profile(b.asAPIUser("backend"), header{"X-Org": b.id("orgs.globex")}).is(200)
	b.profile(b.asAPIUser("backend"), header{"X-Org": b.id("orgs.umbrella")}).refused(403, "wrong_tenant")
}

func TestAProtectedRouteRefusesForgedTokens(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	issued := b.token("backend")
	parts, encode := strings.Split(issued.text("access_token"), "."), base64.RawURLEncoding.EncodeToString
	var claims obj
	var published jose.JSONWebKeySet
	equal(t, json.Unmarshal([]byte(issued.claims("access_token").body), &claims), nil)
	equal(t, json.Unmarshal([]byte(b.call(idp, "GET /.well-known/jwks.json").body), &published), nil)
	key := published.Keys[0]

	for name, forged := range map[string]string{
		"alg none": encode(fmt.Appendf(nil, `{"alg":"none","kid":%q}`, key.KeyID)) + "." + parts[1] + ".",
		"the public key as HMAC key": signWith(jose.HS256, must(x509.MarshalPKIXPublicKey(key.Key)),
			key.KeyID, claims),
		"another key under its kid":    sign(key.KeyID, claims),
		"changed claims":               parts[0] + "." + encode([]byte(strings.Replace(jsonText(claims), "sandbox-backend", "sandbox-portal", 1))) + "." + parts[2],
		"a subject token":              b.subjectToken(traveler),
		"a refresh token":              b.login(traveler, password).text("refresh_token"),
		"an app's token":               b.call(idp, "POST /oauth2/token", credentials("m2m")).text("access_token"),
		"a good token with more on it": issued.text("access_token") + "A",
	} {
		t.Run(name, func(t *testing.T) {
			b.in(t).profile(bearer(issued.text("access_token"))).is(200)
			b.in(t).profile(bearer(forged)).refused(401, "token_invalid")
		})
	}
}

func TestUnknownRoutesPointTheWay(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	b.call(server, "POST /v2/auth/oauth-token").refused(404, "unknown_route",
		"POST "+b.urls[server]+"/v2/auth/oauth2-token").has("errorMessages.0.errorCode", "NOT_FOUND")
	b.call(server, "POST /login").refused(404, "unknown_route", b.urls[idp]+"/login")
	b.call(ui, "GET /v2/companies").refused(404, "unknown_route", b.urls[server])
	b.call(server, "POST /v2/car/search").refused(404, "unknown_route",
		`rules: [{when: {method: POST, path: "/v2/car/search"}`)
	b.call(idp, "GET /.well-known/openid-configuration/jwks").
		refused(404, "unknown_route", b.urls[idp]+"/.well-known/jwks.json")
	b.call(partner, "GET /.well-known/openid-configuration/jwks").refused(404, "unknown_route", b.urls[partner]+"/jwks")
	equal(t, b.call(server, "GET /get-auth-token").refused(405, "wrong_method").header.Get("Allow"), "POST")
	b.call(idp, "POST /internal/tokens", obj{"use": "api", "client_id": "sandbox-backend"}).
		refused(403, "internal_only")
	b.call(server, "POST /internal/orgs/globex/oidc-token", form(),
		header{"Sandbox-Hop": "guess spotnana-idp 1 1 0 localhost"}).refused(403, "internal_only")
}

// Every route of every role gets bodies that are wrong in each usual way.
func TestBadInputNeverBreaksARoute(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	admin := b.asAPIUser("backend")
	fill := strings.NewReplacer("{userId}", b.id("users.acme-admin"), "{companyId}", b.id("orgs.acme"), "{tripId}", b.id("trips.acme-zurich"), "{", "%00%ff", "}", "")
	for _, role := range []string{server, idp, ui, portal, partner, console} {
		for _, route := range b.routes(role) {
			if strings.HasPrefix(route, "DELETE /v") || strings.HasSuffix(route, "events") || route == "POST /control/checks" {
				continue // they would remove what the others need, or run on
			}
			for _, body := range [][]any{
				{},
				{sentAsJSON, "{"}, {sentAsJSON, "[]"}, {sentAsJSON, "null"}, {sentAsJSON, "{}x"},
				{sentAsJSON, "\xff\xfe"},
				{"a=%zz;b", header{"Content-Type": "application/x-www-form-urlencoded"}},
				{obj{"email": 1, "clientId": []any{}, "name": obj{}, "roles": "x", "user": true, "advance": 5}},
				{form("grant_type", "\x00", "SAMLRequest", "<", "SAMLResponse", "x")},
			} {
				r := b.call(role, fill.Replace(route), append(body, admin)...)
				if r.status >= 500 && r.status != 501 || r.status >= 400 && r.header.Get("Sandbox-Hint") == "" {
					t.Errorf("%s %s with %v: %d %.300s", role, route, body, r.status, r.body)
				}
			}
		}
	}
}
