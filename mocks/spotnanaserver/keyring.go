package spotnanaserver

import (
	"slices"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A keyring is a TMC's registered keys and its partner's JWKS, for one token. The JWKS is fetched
// only if the registered keys do not verify the token, so a partner need not have one. But no
// registered key hides a published one, or else one org's admin could lock the others out.
type keyring struct {
	tmc  string
	jwks token.Source
	used []store.PartnerKey // the registered keys that have the token's kid
}

// verify checks a partner's token, with the issuer and audience that are expected.
func (ring *keyring) verify(c *pipeline.Call, what, raw string, expected scenario.JWT) (token.Verified, error) {
	both := token.Source{
		Name:   ring.jwks.Name + " (with the registered partner keys)",
		Keys:   func(kid string) ([]jose.JSONWebKey, error) { return ring.keys(c, kid) },
		Forget: ring.jwks.Forget,
	}
	verified, err := token.VerifyPartner(what, raw, both, c.Clock, expected.Issuer, expected.Audience)
	if err != nil && ring.used != nil && refusal.From(err).Reason == refusal.BadSignature && ring.published(raw) {
		ring.used = nil
		return token.VerifyPartner(what, raw, ring.jwks, c.Clock, expected.Issuer, expected.Audience)
	}
	return verified, err
}

// published reports whether a key of the JWKS signed the token.
func (ring *keyring) published(raw string) bool {
	_, err := token.Verify("The token", raw, ring.jwks)
	return err == nil
}

func (ring *keyring) keys(c *pipeline.Call, kid string) (found []jose.JSONWebKey, err error) {
	var registered []store.PartnerKey
	if err := c.DB.Run(func(tx *store.Tx) { registered = tx.PartnerKeys().Find("tmc", ring.tmc) }); err != nil {
		return nil, err
	}
	revoked := false
	for _, key := range registered {
		var jwk jose.JSONWebKey
		if key.Revoked || jwk.UnmarshalJSON(key.JWK) != nil {
			revoked = revoked || key.KeyID == kid
			continue
		}
		found = append(found, jwk)
		if key.KeyID == kid {
			ring.used = append(ring.used, key)
		}
	}
	if ring.used != nil {
		return found, nil
	}
	published, err := ring.jwks.Keys(kid)
	if err == nil && revoked && !partner.HasKey(published, kid) {
		err = refusal.UnknownKey.Hint("The token has the kid %s, and that registered key was revoked. "+
			"Sign with an active one.", kid)
	}
	return append(found, published...), err
}

// userOf returns the user in a verified token's email claim. A key that an org
// registered speaks for that org alone, unless the partner publishes it too.
func (ring *keyring) userOf(c *pipeline.Call, verified token.Verified, raw, reach string) (partnerUser, error) {
	email, err := verified.Require("email")
	if err != nil {
		return partnerUser{}, err
	}
	user, err := identifyUser(c, "EMAIL", email, reach)
	if err != nil || ring.used == nil || ring.registeredBy(ring.tmc, verified) {
		return partnerUser{User: user}, err
	}
	ofTheirOrg := ring.registeredBy(user.Org, verified)
	_, reachesFurther := account.Confine(user.Roles, user.Org)
	switch {
	case (!ofTheirOrg || reachesFurther) && ring.published(raw):
		return partnerUser{User: user}, nil
	case ofTheirOrg:
		return partnerUser{User: user, by: "The registered key " + verified.KeyID}, nil
	}
	return partnerUser{}, refusal.WrongTenant.Hint("The key %s is registered for another org than that of %s. "+
		"Register it for that org, or for the TMC.", verified.KeyID, email)
}

func (ring *keyring) registeredBy(company string, verified token.Verified) bool {
	thumbprint := keys.Thumbprint(verified.Key)
	return slices.ContainsFunc(ring.used, func(key store.PartnerKey) bool {
		return key.Company == company && key.Thumbprint == thumbprint
	})
}
