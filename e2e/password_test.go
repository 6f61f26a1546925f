package e2e

import (
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
)

func TestAuthConfig(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	config := func(email string) reply { return b.call(server, "POST /v2/auth/config", obj{"email": email}) }
	config("  Traveler@ACME.example ").is(200).has("orgId", b.id("orgs.acme"), "tmcId", b.id("tmcs.wayfare"),
		"authProviderType", "PASSWORD", "isNewUser", "false")
	config("new@acme.example").has("isNewUser", "true")
	config("traveler@globex.example").has("authProviderType", "OIDC")
	config("traveler@initech.example").has("authProviderType", "SAML")
	config("x@acne.example").refused(400, "unknown_domain", "acme.example").
		has("errorMessages.0.errorCode", "INVALID_EMAIL_DOMAIN")
}

func TestASharedAddressNeedsTheOrg(t *testing.T) {
	t.Parallel()
	b := start(t, "extends: shared-emails")
	refusal := b.call(server, "POST /v2/auth/config", obj{"email": traveler}).refused(403, "ambiguous_user")
	contains(t, refusal.body, b.id("orgs.acme"), b.id("orgs.hooli"))
	b.call(idp, "POST /login", obj{"clientId": "spotnana-ui", "email": traveler, "password": password, "orgId": b.id("orgs.hooli")}).
		claims("access_token").has("sub", b.id("users.hooli-contractor"))
}

func TestPasswordSignInAndOut(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	tokens := b.login("TRAVELER@acme.example", password).is(200).has("token_type", "Bearer", "expires_in", "3600")
	tokens.claims("access_token").has("sub", b.id("users.acme-traveler"), "email", traveler, "iss", b.urls[idp],
		"token_use", "ui")

	provider := must(oidc.NewProvider(t.Context(), b.urls[idp]))
	verified := must(provider.Verifier(&oidc.Config{ClientID: "spotnana-api"}).Verify(t.Context(), tokens.text("access_token")))
	equal(t, verified.Subject, b.id("users.acme-traveler"))

	signedIn := tokens.asUI("access_token")
	b.profile(signedIn).is(200).has("businessInfo.email", traveler, "businessInfo.organizationRef.name", "Acme")
	b.call(server, "POST /v2/auth/logout", signedIn).is(204)
	b.profile(signedIn).refused(401, "token_revoked")
	b.refresh(tokens.text("refresh_token")).refused(400, "refresh_invalid")
}

func TestPasswordRefusals(t *testing.T) {
	t.Parallel()
	b := start(t, `world: {users: {fresh: {org: acme, email: fresh@acme.example, password: ""}}}`)
	b.login(traveler, "wrong").refused(400, "bad_credentials").has("error", "invalid_grant")
	b.login("fresh@acme.example", password).refused(400, "bad_credentials", "none yet")
	b.login("nobody@acme.example", password).refused(400, "unknown_user")
	b.login("former@acme.example", password).refused(400, "inactive_user")
	b.login("traveler@globex.example", password).refused(400, "sso_required")
	b.call(idp, "POST /login", obj{"clientId": "other", "email": traveler, "password": password}).
		refused(401, "bad_credentials").has("error", "invalid_client")
}

func TestRefreshTokens(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-idp: {accessTokenTTL: 10m, refreshTokenTTL: 2d}")
	tokens := b.login(traveler, password).has("expires_in", "600")
	b.advance("11m")
	b.profile(tokens.asUI("access_token")).refused(401, "token_expired", "the sandbox clock is 11m ahead")
	b.profile(b.refresh(tokens.text("refresh_token")).asUI("access_token")).is(200)

	b.refresh("junk").refused(400, "refresh_invalid").has("error", "invalid_grant")
	b.refresh(tokens.text("refresh_token"), basic("sandbox-m2m", "sandbox-m2m-secret")).
		refused(400, "refresh_invalid", "issued to the client spotnana-ui")
	b.advance("2d")
	b.refresh(tokens.text("refresh_token")).refused(400, "refresh_invalid", "expired")
}

func TestSignUp(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const email = "zoë+1@acme.example"
	b.signUp(email, "first-password").is(202)
	first := b.otp(email)
	equal(t, len(first), 6)
	b.login(email, "first-password").refused(400, "unknown_user")

	b.signUp(email, "second-password").is(202)
	second := b.otp(email)
	if first != second {
		b.confirm(email, first).refused(400, "otp_wrong")
	}
	counts := race(20, func(int) int { return b.confirm(email, second).status })
	equal(t, counts[200], 1)
	equal(t, counts[400], 19)

	b.login(email, "first-password").refused(400, "bad_credentials")
	tokens := b.login(email, "second-password")
	b.call(server, "GET /v2/users/"+tokens.claims("access_token").text("sub"), tokens.asUI("access_token")).
		has("businessInfo.email", email)
	b.call(console, "GET /control/otp?wait=0&"+form("email", email).Encode()).refused(404, "otp_missing")
}

func TestResetCountsOnlyOnceConfirmed(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	earlier := b.login(traveler, password).asUI("access_token")
	b.signUp(traveler, "another-password").is(202)
	b.login(traveler, password).is(200)
	b.profile(earlier).is(200)

	b.profile(b.confirm(traveler, b.otp(traveler)).asUI("access_token")).is(200)
	b.profile(earlier).refused(401, "token_revoked")
	b.login(traveler, password).refused(400, "bad_credentials")
	b.login(traveler, "another-password").is(200)
}

func TestOTPRefusals(t *testing.T) {
	t.Parallel()
	b := start(t, "spotnana-idp: {minPasswordLength: 10, otp: {digits: 8, ttl: 2m, tries: 2}}")
	b.signUp(traveler, "too-short").refused(400, "weak_password", "at least 10")
	b.signUp("new@umbrella.example", password).refused(400, "signup_disabled", "selfSignUp")
	b.signUp("traveler@globex.example", password).refused(400, "sso_required")
	b.signUp("a@acme.example\r\nBcc: b@acme.example", password).refused(400, "invalid_request", "email")

	b.signUp(traveler, password).is(202)
	otp := b.otp(traveler)
	equal(t, len(otp), 8)
	b.confirm(traveler, "0").refused(400, "otp_wrong", "Tries left: 1")
	b.confirm(traveler, "0").refused(400, "otp_wrong")
	b.confirm(traveler, otp).refused(400, "otp_exhausted")

	b.signUp(traveler, password).is(202)
	otp = b.otp(traveler)
	b.advance("2m")
	b.confirm(traveler, otp).refused(400, "otp_expired")
}
