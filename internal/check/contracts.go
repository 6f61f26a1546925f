package check

import (
	"crypto/rand"
	"net/http"

	"spotnana-sandbox/internal/account"
	"spotnana-sandbox/internal/partner"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/token"
	"spotnana-sandbox/internal/wire"
)

// runContracts tries a contract for the TMC or org that the check names, or else
// for each that has an endpoint of the user's own.
func runContracts(c *wire.Call, check scenario.Check, name string) (results []Result) {
	try := func(key, named string, own bool, play func(*player) error) {
		if named == key || named == "" && own {
			results = append(results, judge(c, check, name+" of "+key, play))
		}
	}
	for _, tmc := range scenario.Sorted(c.Scenario.World.TMCs) {
		switch check.Contract {
		case "userDetail":
			try(tmc.Key, check.TMC, tmc.Partner.UserDetail.URL != "", func(p *player) error { return p.tryEndpoint(tmc, partner.UserDetail(p.Call, tmc)) })
		case "authCode":
			try(tmc.Key, check.TMC, ownCodes(tmc.Partner), func(p *player) error { return p.tryEndpoint(tmc, partner.AuthCode(p.Call, tmc)) })
		case "jwks":
			try(tmc.Key, check.TMC, tmc.Partner.JWT.JWKSURL != "", func(p *player) error { return p.trySubjectKeys(tmc) })
		}
	}
	for _, app := range scenario.Sorted(c.Scenario.World.Apps) {
		if check.Contract == "jwks" && app.JWKSURL != "" && (check.TMC == "" || check.TMC == app.TMC) {
			try(app.Key, "", true, func(p *player) error { return p.tryKeys(wire.Out{Role: role.PartnerIdP, URL: app.JWKSURL}) })
		}
	}
	for _, org := range scenario.Sorted(c.Scenario.World.Orgs) {
		switch check.Contract {
		case "oidc":
			try(org.Key, check.Org, org.OIDC.Issuer != "", func(p *player) error { return p.tryOIDC(org) })
		case "saml":
			try(org.Key, check.Org, org.SAML.Given(), func(p *player) error {
				_, err := (&partner.Entities{}).IdPOf(p.As(role.SpotnanaIdP), org, true)
				return err
			})
		}
	}
	if results == nil {
		return []Result{{Name: name, Outcome: Skipped, Message: "The scenario gives no URL of your own for this. Add one, or name a tmc or org to try the fake."}}
	}
	return results
}

// tryEndpoint checks that an endpoint names the user for a good credential, and for no other.
func (p *player) tryEndpoint(tmc *scenario.TMC, endpoint partner.Endpoint) error {
	key, given := "subjectToken", p.SubjectToken
	if p.Contract == "authCode" {
		key, given = "authCode", p.AuthCode
	}
	good, err := p.ownCredential(given)
	if good == "" && err == nil && endpoint.URL == "" {
		good, err = p.fakeCredential(tmc)
	}
	if good != "" && err == nil {
		err = p.tryGood(tmc, endpoint, good)
	}
	if err == nil {
		err = p.tryBad(endpoint.Out, "no credential", "Check the credential before you answer.")
	}
	if err == nil {
		err = p.tryBad(endpoint.With("junk-"+rand.Text()), "a made-up credential", "Check the credential before you answer.")
	}
	switch {
	case err != nil:
		return err
	case good == "":
		return "It answers 4xx to a missing and a made-up credential, as a wrong URL would too. A good one was not tried. " + needs(key)
	case p.Contract == "authCode":
		return p.tryBad(endpoint.With(good), "a code that was already used", "A code travels in a URL, so forget it when it is first redeemed.")
	}
	return nil
}

func (p *player) fakeCredential(tmc *scenario.TMC) (string, error) {
	who, err := p.who(func(_ *scenario.User, org *scenario.Org) bool { return org.TMC == tmc.Key })
	if err != nil {
		return "", err
	}
	if p.Contract == "authCode" {
		issued, err := p.atFakePartner(who, "/v1/auth-codes")
		return issued.Text("authCode"), err
	}
	login, err := p.atFakePartner(who, "")
	return login.Text("token"), err
}

func (p *player) tryGood(tmc *scenario.TMC, endpoint partner.Endpoint, credential string) error {
	identifier, err := endpoint.Identify(p.As(role.SpotnanaServer), credential)
	if err != nil {
		return err
	}
	user, err := account.Named(p.DB, endpoint.UserIdentifierType, identifier, tmc.ID)
	if wanted := p.Scenario.User(p.User); err == nil && wanted != nil && wanted.ID != user.ID {
		return refusal.ClaimMismatch.Hint("The check is for %s, but the partner named %s.", wanted.Email, user.Email)
	}
	return err
}

func (p *player) tryBad(out wire.Out, what, cure string) error {
	reply, err := p.As(role.SpotnanaServer).Send(out)
	switch {
	case err != nil:
		return err
	case reply.OK():
		return refusal.PartnerUnsafe.Hint("%s answered %d to %s, where it must answer %d. %s", reply, reply.Status, what, http.StatusUnauthorized, cure)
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
	subjectToken, err := p.ownCredential(p.SubjectToken)
	if subjectToken != "" {
		keys := (&partner.Keys{}).Source(p.As(role.SpotnanaServer), from)
		_, err = token.VerifyPartner("The subject token", subjectToken, keys, p.Clock, tmc.Partner.JWT.Issuer, tmc.Partner.JWT.Audience)
	}
	return err
}

func (p *player) tryKeys(from wire.Out) error {
	keys, err := partner.FetchKeys(p.As(role.SpotnanaServer), from)
	if err != nil {
		return err
	}
	usable, why, seen := false, "It is empty.", map[string]bool{}
	for i, key := range keys {
		switch {
		case key.Key != nil && !key.IsPublic():
			return refusal.PartnerUnsafe.Hint("Entry %d of the JWKS at %s is a private or secret key. Publish only kty, kid, n and e, and replace that key.", i+1, from.URL)
		case key.KeyID == "" || seen[key.KeyID]:
			return refusal.PartnerBadReply.Hint("Entry %d of the JWKS at %s has no kid, or another entry's. Give each key a kid of its own.", i+1, from.URL)
		}
		_, unfit := token.SigningKey(key)
		usable, why, seen[key.KeyID] = usable || unfit == "", "The key "+key.KeyID+" "+unfit+".", true
	}
	if !usable {
		return refusal.PartnerBadReply.Hint("The JWKS at %s has no RSA key that Spotnana can verify with. %s", from.URL, why)
	}
	return nil
}

func (p *player) tryOIDC(org *scenario.Org) error {
	provider, err := (&partner.Providers{}).Of(p.As(role.SpotnanaIdP), org)
	if err != nil {
		return err
	}
	return p.tryKeys(wire.Out{Role: role.PartnerIdP, URL: provider.JWKS})
}
