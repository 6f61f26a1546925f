package e2e

import (
	"crypto/rand"
	"crypto/rsa"
	"testing"

	"github.com/go-jose/go-jose/v4"
)

const tmcAdminInAcme = "world: {users: {acme-admin: {roles: [TMC_ADMIN]}}}\n"

func TestAnOrgsKeyDoesNotShadowThePartnersKey(t *testing.T) {
	t.Parallel()
	const sibling = "traveler@globex.example"
	other := must(rsa.GenerateKey(rand.Reader, 2048))
	for name, registered := range map[string]*rsa.PublicKey{
		"another key under its kid": &other.PublicKey,
		"a copy of its key":         &ownKey.PublicKey,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			url := serve(t, answer(200, jwks(ownJWK("k1"))))
			b := start(t, `
world:
  tmcs: {wayfare: {partner: {subjectToken: jwt, jwt: {jwksUrl: "`+url+`"}}}}
  apps: {m2m: {jwksUrl: "`+url+`"}}`)
			key := jose.JSONWebKey{Key: registered, KeyID: "k1", Algorithm: "RS256", Use: "sig"}
			body := obj{"keyType": "JWKS", "jwks": obj{"keys": []any{key}}}
			b.call(server, "POST /v2/companies/"+b.id("orgs.acme")+"/partner-public-keys", b.asUser("acme-admin"),
				body).is(201)

			app := bearer(b.call(idp, "POST /oauth2/token", credentials("m2m")).text("access_token"))
			for _, email := range []string{sibling, traveler} {
				signed := sign("k1", obj{"email": email, "claim_id": "wayfare-partner"})
				b.exchange(signed).is(200)
				b.call(server, "POST /v2/auth/m2m/token", app, obj{"accessToken": signed}).is(200)
			}
			b.exchange(sign("k1", obj{"email": sibling, "exp": 1})).refused(403, "token_expired")
			b.exchange(signWith(jose.RS256, other, "k1", obj{"email": sibling})).is(403)
		})
	}
}

func TestAnOrgCannotTakeAnotherOrgsDomainOrExternalID(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, wayfare("{userDetail: {userIdentifierType: EXTERNAL_ID}}")))
	orgAdmin := a.asUser("acme-admin")

	claim := with(with(companyBody("Acme"), "id", ref(a.acme)), "emailDomains",
		[]string{"acme.example", "GLOBEX.example"})
	a.call(server, "PUT /v2/companies/"+a.acme, orgAdmin, claim).refused(409, "conflict", "globex.example")
	a.call(server, "POST /v2/auth/config", obj{"email": "new@globex.example"}).has("orgId", a.id("orgs.globex"))

	line, twin := "PUT /v2/users/"+a.id("users.acme-traveler")+"/external-id", obj{"externalId": "globex-1"}
	a.call(server, line, orgAdmin, twin).refused(409, "conflict", "another org")
	a.exchange(a.subjectToken("traveler@globex.example")).is(200)

	// A TMC admin speaks for both, and hears what follows.
	a.do("PUT /v2/companies/"+a.acme, claim).is(204).warns("conflict", "needs orgId")
	a.do(line, twin).is(200).warns("conflict", "sign neither in")
	a.do("POST /v2/users", userBody("traveler@umbrella.example", a.acme, a.acmeEntity)).warns("conflict", "another TMC")
	a.do("POST /v2/users", userBody("new@umbrella.example", a.acme, a.acmeEntity)).warns("conflict", "another org's")
}

// wantLimitedToAcme wants a token of acme-admin, who is a TMC admin, to be no more than an admin's of acme.
func wantLimitedToAcme(a *admin, token header) {
	a.t.Helper()
	self := "/v2/users/" + a.id("users.acme-admin")
	a.profile(token).is(200)
	a.call(server, "GET /v2/users/"+a.id("users.globex-traveler"), token).refused(403, "wrong_tenant")
	a.call(server, "GET /v2/companies", token).has("totalNumResults", "1")
	a.call(server, "POST /v2/api-users", token, obj{}).refused(403, "role_forbidden")
	// With an address of their own in that profile, they could set its password.
	a.call(server, "PUT "+self, token, userBody("mine@acme.example", a.acme, a.acmeEntity)).
		refused(403, "role_forbidden")
}

func TestAnExchangeGivesNoMoreReachThanItsCallerHas(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, tmcAdminInAcme))
	made := credentialsOf(a.do("POST /v2/api-users", obj{"role": "COMPANY_ADMIN", "orgId": a.acme}).is(200))
	exchange := func(email string) reply {
		request := exchangeForm(a.subjectToken(email))
		request["client_id"], request["client_secret"] = made["client_id"], made["client_secret"]
		return a.call(server, tokenRoute, request).is(200)
	}
	exchange(traveler).clean()
	tokens := exchange("admin@acme.example").warns("role_forbidden", "reaches only that org")
	pair := obj{"accessToken": tokens.text("access_token"), "refreshToken": tokens.text("refresh_token")}
	wantLimitedToAcme(a, bearer(tokens.text("access_token")))
	wantLimitedToAcme(a, bearer(a.refresh(tokens.text("refresh_token")).is(200).text("access_token")))
	wantLimitedToAcme(a, a.call(server, "POST /v2/auth/session", pair).asUI("token"))

	whole := a.exchange(a.subjectToken("admin@acme.example")).clean()
	a.call(server, "GET /v2/users/"+a.id("users.globex-traveler"), bearer(whole.text("access_token"))).is(200)

	globex := a.control("GET info").at("world.orgs.globex")
	moved := userBody("admin@acme.example", globex.text("id"), globex.text("legalEntityId"))
	a.do("PUT /v2/users/"+a.id("users.acme-admin"), moved).is(200)
	a.profile(bearer(tokens.text("access_token"))).refused(401, "token_revoked")
}

func TestAnOrgsKeyGivesNoMoreReachThanTheOrg(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, "extends: jwt-subject\n"+tmcAdminInAcme))
	a.do("POST /v2/companies/"+a.acme+"/partner-public-keys", keysBody("k1")).is(201)
	signed := sign("k1", obj{"email": "admin@acme.example", "aud": "spotnana", "claim_id": "wayfare-partner"})
	wantLimitedToAcme(a, bearer(a.exchange(signed).warns("role_forbidden", "key k1").text("access_token")))
	app := bearer(a.call(idp, "POST /oauth2/token", credentials("m2m")).text("access_token"))
	wantLimitedToAcme(a, bearer(a.call(server, "POST /v2/auth/m2m/token", app, obj{"accessToken": signed}).text("accessToken")))
}

// Each token has passed the gate, and so is remembered, before the thing that must end it.
func TestARememberedTokenIsStillChecked(t *testing.T) {
	t.Parallel()
	cases := map[string]struct {
		end    func(a *admin, token header)
		status int
		reason string
	}{
		"its time is over": {
			end:    func(a *admin, _ header) { a.advance("61m") },
			status: 401, reason: "token_expired",
		},
		"it is expired outright": {
			end:    func(a *admin, _ header) { a.control("POST tokens/expire", obj{"user": "acme-admin"}) },
			status: 401, reason: "token_expired",
		},
		"its user signs out": {
			end:    func(a *admin, token header) { a.call(server, "POST /v2/auth/logout", token).is(204) },
			status: 401, reason: "token_revoked",
		},
		"its user is deactivated": {
			end:    func(a *admin, _ header) { a.do("DELETE /v2/users/" + a.id("users.acme-admin")).is(204) },
			status: 401, reason: "token_revoked",
		},
		"the sandbox is reset": {
			end:    func(a *admin, _ header) { a.control("POST reset") },
			status: 401, reason: "token_revoked",
		},
		"its key is withdrawn": {
			end:    func(a *admin, _ header) { a.control("POST keys/spotnana-idp/rotate", obj{"dropOld": true}) },
			status: 401, reason: "token_invalid",
		},
		"its user loses their role": {
			end: func(a *admin, _ header) {
				a.do("PUT /v2/users/"+a.id("users.acme-admin")+"/roles", obj{"roles": []obj{}}).is(204)
			},
			status: 403, reason: "role_forbidden",
		},
	}
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			a := newAdmin(start(t, ""))
			token := a.asUser("acme-admin")
			a.profile(token).is(200)
			a.profile(token).is(200)
			c.end(a, token)
			a.profile(token).refused(c.status, c.reason)
		})
	}
}
