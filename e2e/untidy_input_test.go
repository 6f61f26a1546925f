package e2e

import (
	"net/http"
	"strings"
	"testing"
)

func TestSpacesAroundARulesPathAreDropped(t *testing.T) {
	t.Parallel()
	b := start(t, `partner-server: {rules: [{when: {path: " /health "}, respond: {status: 204}}]}`)
	b.call(portal, "GET /health").is(204)
}

func TestVerifyRefusesEveryEmptyCondition(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	for key, role := range map[string]string{"from": "mailbox", "to": "mailbox", "endpoint": "partner-server"} {
		b.call(console, "POST /control/verify", `{role: `+role+`, when: {`+key+`: ""}, count: 0}`).
			refused(422, "invalid_scenario", "when."+key+" is empty")
	}
}

func TestAWebhookContractTakesAUser(t *testing.T) {
	t.Parallel()
	b := start(t, "world: {webhooks: {fake: {tmc: wayfare}}}")
	b.control("POST checks", "{contract: webhook, tmc: wayfare, user: acme-traveler}").clean().has("results.0.outcome", "passed")
}

func TestAPartnersTokenMayLastAFractionOfSeconds(t *testing.T) {
	t.Parallel()
	tokens, rc := newReceiver(t), newReceiver(t)
	tokens.answers(func(w http.ResponseWriter, r *http.Request, _ reply) {
		answer(200, `{"access_token": "t", "expires_in": 599.5}`)(w, r)
	})
	b := start(t, `world: {webhooks: {ours: {tmc: wayfare, url: "`+rc.url+`",
		oauth: {tokenUrl: "`+tokens.url+`", clientId: spotnana, clientSecret: hush-hush}}}}`)
	for range 2 {
		b.book("car")
		rc.take(2)
		contains(t, tokens.take(1)[0].body, "grant_type=client_credentials")
		b.advance("11m")
	}
}

func TestConfirmingWithAnotherOrgWarns(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	confirmIn := func(org string) reply {
		b.signUp(traveler, password).is(202)
		body := obj{"clientId": "spotnana-ui", "email": traveler, "otp": b.otp(traveler), "orgId": b.id("orgs." + org)}
		return b.call(idp, "POST /confirm", body).is(200)
	}
	confirmIn("acme").clean()
	confirmIn("globex").warns("invalid_request", "orgId is", "another org")
}

func TestScriptedSAMLMetadataThatWasRefusedIsFetchedAgain(t *testing.T) {
	t.Parallel()
	b := start(t, "", strict)
	metadata := b.call(partner, "GET /saml/metadata").is(200).body
	faulty := strings.Replace(metadata, "<IDPSSODescriptor", `<IDPSSODescriptor WantAuthnRequestsSigned="true"`, 1)
	b.control("POST rules", obj{
		"role": "partner-idp", "when": obj{"endpoint": "samlMetadata"}, "times": 1, "respond": obj{"body": faulty},
	})
	equal(t, b.control("POST checks", "{flow: saml}").each("results", "outcome"), "failed")
	equal(t, b.control("POST checks", "{flow: saml}").each("results", "outcome"), "passed")
}
