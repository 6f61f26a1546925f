package check

import (
	"crypto/rand"
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
)

// runContracts tries a contract for the TMC or org that the check names, or else
// for each that has an endpoint of the user's own.
func runContracts(c *pipeline.Call, check scenario.Check, name string) (results []Result) {
	// named is the key that the check asks for, if any.
	try := func(key, named string, own bool, play func(*player) error) {
		if named == key || named == "" && own {
			results = append(results, judge(c, check, name+" of "+key, play))
		}
	}
	for _, tmc := range scenario.Sorted(c.Scenario.World.TMCs) {
		switch check.Contract {
		case "userDetail":
			try(tmc.Key, check.TMC, tmc.Partner.UserDetail.URL != "", func(p *player) error {
				return p.tryEndpoint(tmc, partner.UserDetail(p.Call, tmc))
			})
		case "authCode":
			try(tmc.Key, check.TMC, tmc.Partner.OwnAuthCodes(), func(p *player) error {
				return p.tryEndpoint(tmc, partner.AuthCode(p.Call, tmc))
			})
		case "jwks":
			try(tmc.Key, check.TMC, tmc.Partner.JWT.JWKSURL != "", func(p *player) error {
				return p.trySubjectKeys(tmc)
			})
		}
	}
	for _, app := range scenario.Sorted(c.Scenario.World.Apps) {
		if check.Contract == "jwks" && app.JWKSURL != "" && (check.TMC == "" || check.TMC == app.TMC) {
			try(app.Key, "", true, func(p *player) error {
				return p.tryKeys(outbound.Request{Role: role.PartnerIdP, URL: app.JWKSURL})
			})
		}
	}
	for _, org := range scenario.Sorted(c.Scenario.World.Orgs) {
		switch check.Contract {
		case "oidc":
			try(org.Key, check.Org, org.OIDC.Given(), func(p *player) error { return p.tryOIDC(org) })
		case "saml":
			try(org.Key, check.Org, org.SAML.Given(), func(p *player) error { return p.trySAML(org) })
		}
	}
	if check.Contract == "webhook" {
		results = runWebhookContracts(c, check, name)
	}
	if results == nil {
		return []Result{{Name: name, Outcome: Skipped, Message: "The scenario gives no URL of your own for this. " +
			"Add one, or name a tmc or org to try the fake."}}
	}
	return results
}

// tryEndpoint checks that an endpoint names the user for a good credential, and for no other.
func (p *player) tryEndpoint(tmc *scenario.TMC, endpoint partner.Endpoint) error {
	good, err := p.goodCredential(tmc, endpoint)
	if err != nil {
		return err
	}
	if good != "" {
		if err := p.tryGood(tmc, endpoint, good); err != nil {
			return err
		}
	}
	const cure = "Check the credential before you answer."
	if err := p.tryBad(endpoint.Request, "no credential", cure); err != nil {
		return err
	}
	if err := p.tryBad(endpoint.With("junk-"+rand.Text()), "a made-up credential", cure); err != nil {
		return err
	}
	switch {
	case good == "":
		return "It answers 4xx to a missing and a made-up credential, as a wrong URL would too. " +
			"A good one was not tried. " + p.needsCredential()
	case p.UsesAuthCode():
		return p.tryBad(endpoint.With(good), "a code that was already used", "A code travels in a URL, so forget it "+
			"when it is first redeemed.")
	}
	return nil
}

// goodCredential returns the check's own credential, or else one of the fake partner's if the endpoint is the
// fake's. It returns "" if there is neither.
func (p *player) goodCredential(tmc *scenario.TMC, endpoint partner.Endpoint) (string, error) {
	own, err := p.ownCredential()
	if own != "" || err != nil || endpoint.URL != "" {
		return own, err
	}
	who, err := p.choosePerson(func(org *scenario.Org) bool { return org.TMC == tmc.Key })
	if err != nil {
		return "", err
	}
	if p.UsesAuthCode() {
		return p.fakeAuthCode(who)
	}
	return p.fakeSubjectToken(who)
}

func (p *player) tryGood(tmc *scenario.TMC, endpoint partner.Endpoint, credential string) error {
	identifier, err := endpoint.Identify(p.As(role.SpotnanaServer), credential)
	if err != nil {
		return err
	}
	user, err := account.FindByIdentifier(p.DB, endpoint.UserIdentifierType, identifier, tmc.ID)
	if wanted := p.Scenario.User(p.User); err == nil && wanted != nil && wanted.ID != user.ID {
		return refusal.ClaimMismatch.Hint("The check is for %s, but the partner named %s.", wanted.Email, user.Email)
	}
	return err
}

func (p *player) tryBad(out outbound.Request, what, cure string) error {
	reply, err := p.As(role.SpotnanaServer).Client().Send(out)
	switch {
	case err != nil:
		return err
	case reply.OK():
		return refusal.PartnerUnsafe.Hint("%s answered %d to %s, where it must answer %d. %s",
			reply, reply.Status, what, http.StatusUnauthorized, cure)
	case reply.Refusal().Reason != refusal.PartnerRefused:
		return refusal.PartnerBadReply.Hint("Given %s: %s", what, reply.Refusal().Hint)
	}
	return nil
}

func (p *player) trySubjectKeys(tmc *scenario.TMC) error {
	from := partner.JWKSOf(p.Call, tmc)
	if err := p.tryKeys(from); err != nil {
		return err
	}
	subjectToken, err := p.ownCredential()
	if subjectToken == "" {
		return err
	}
	server, jwt := p.As(role.SpotnanaServer), tmc.Partner.JWT
	keys := (&partner.Keys{}).OfSigner(server, from, from.URL)
	verified, err := token.VerifyPartner("The subject token", subjectToken, keys, p.Clock, jwt.Issuer, jwt.Audience)
	if err != nil {
		return err
	}
	if err := partner.RefuseEachIfStrict(server, verified.Violations); err != nil {
		return err
	}
	_, err = verified.Require("email")
	return err
}

func (p *player) tryKeys(from outbound.Request) error {
	server := p.As(role.SpotnanaServer)
	keys, err := partner.FetchKeys(server, from)
	if err != nil {
		return err
	}
	return partner.CheckKeys(server, from.URL, keys)
}

// tryOIDC takes those steps of the flow that need no user, through the flow's own code and with empty caches.
func (p *player) tryOIDC(org *scenario.Org) error {
	idp := p.As(role.SpotnanaIdP)
	provider, err := (&partner.Providers{}).Ready(idp, org)
	if err != nil {
		return err
	}
	if _, err = (&partner.Keys{}).OfProvider(idp, provider).Keys(""); err != nil {
		return err
	}
	p.caveat, err = provider.TrySecret(idp, org, p.Site.Browser().URL(role.SpotnanaIdP)+"/oauth2/idpresponse")
	return err
}

// trySAML takes those steps of a SAML sign-in that need no user, with an empty cache.
func (p *player) trySAML(org *scenario.Org) error {
	_, err := (&partner.Entities{}).IdPForSignIn(p.As(role.SpotnanaIdP), org)
	return err
}
