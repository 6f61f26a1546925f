package spotnanaserver

import (
	"slices"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A partnerJWT is a subject token or a callback's token, in which a partner names a user.
//
// It may be signed by a key that was registered for the TMC, or by one in the partner's JWKS. The JWKS is fetched
// only if the registered keys do not verify the token, so a partner need not have one. But no registered key hides a
// published one, or else one org's admin could lock the others out.
type partnerJWT struct {
	what, raw string // its name in hints, and its text
	tmc       string
	jwks      token.Source
	issuedBy  outbound.Request // the endpoint that issued it, for the scenario's rules
	client    string           // the app that it was issued to, if any
	expected  scenario.JWT     // the issuer and audience that it must have, if any
	claimID   string           // the claim_id that it must have, if any

	registered []store.PartnerKey // the registered keys that have the token's kid; verify sets them
}

// identify checks the token, and returns its user, who must be of the company reach.
func (jwt *partnerJWT) identify(c *pipeline.Call, reach string) (partnerUser, error) {
	verified, err := jwt.verify(c)
	if err != nil {
		return partnerUser{}, err
	}
	effects, err := partner.EffectsOnSigner(c, jwt.issuedBy, jwt.client, verified)
	if err != nil {
		return partnerUser{}, err
	}
	email := verified.Claims.Text("email")
	verified, err = effects.ApplyToToken(verified, email, jwt.expected.Issuer, jwt.expected.Audience)
	if err != nil {
		return partnerUser{}, err
	}
	if err := verified.CheckClaim("claim_id", jwt.claimID); err != nil {
		return partnerUser{}, effects.Explain(err)
	}
	if err := partner.RefuseEachIfStrict(c, verified.Violations); err != nil {
		return partnerUser{}, effects.Explain(err)
	}
	user, err := jwt.userOf(c, verified, reach)
	return user, effects.Explain(err)
}

func (jwt *partnerJWT) verify(c *pipeline.Call) (token.Verified, error) {
	verifyWith := func(source token.Source) (token.Verified, error) {
		return token.VerifyPartner(jwt.what, jwt.raw, source, c.Clock, jwt.expected.Issuer, jwt.expected.Audience)
	}
	verified, err := verifyWith(token.Source{
		Name:   jwt.jwks.Name + " (with the registered partner keys)",
		Keys:   func(kid string) ([]jose.JSONWebKey, error) { return jwt.keys(c, kid) },
		Forget: jwt.jwks.Forget,
	})
	if err != nil && jwt.registered != nil && refusal.From(err).Reason == refusal.BadSignature && jwt.signedByJWKS() {
		jwt.registered = nil
		return verifyWith(jwt.jwks)
	}
	return verified, err
}

// signedByJWKS reports whether a published key signed the token.
func (jwt *partnerJWT) signedByJWKS() bool {
	_, err := token.Verify(jwt.what, jwt.raw, jwt.jwks)
	return err == nil
}

// keys returns the TMC's registered keys, and unless one of them has the kid, also the published ones.
func (jwt *partnerJWT) keys(c *pipeline.Call, kid string) (found []jose.JSONWebKey, err error) {
	var all []store.PartnerKey
	if err := c.DB.Run(func(tx *store.Tx) { all = tx.PartnerKeys().Find("tmc", jwt.tmc) }); err != nil {
		return nil, err
	}
	revoked := false
	for _, key := range all {
		var jwk jose.JSONWebKey
		if key.Revoked || jwk.UnmarshalJSON(key.JWK) != nil {
			revoked = revoked || key.KeyID == kid
			continue
		}
		found = append(found, jwk)
		if key.KeyID == kid {
			jwt.registered = append(jwt.registered, key)
		}
	}
	if jwt.registered != nil {
		return found, nil
	}
	published, err := jwt.jwks.Keys(kid)
	if err == nil && revoked && !partner.HasKey(published, kid) {
		err = refusal.UnknownKey.Hint("The token has the kid %s, and that registered key was revoked. "+
			"Sign with an active one.", kid)
	}
	return append(found, published...), err
}

// userOf returns the user in a verified token's email claim. A key that an org
// registered speaks for that org alone, unless the partner publishes it too.
func (jwt *partnerJWT) userOf(c *pipeline.Call, verified token.Verified, reach string) (partnerUser, error) {
	email, err := verified.Require("email")
	if err != nil {
		return partnerUser{}, err
	}
	user, err := identifyUser(c, "EMAIL", email, reach)
	if err != nil || jwt.registered == nil || jwt.registeredBy(jwt.tmc, verified) {
		return partnerUser{User: user}, err
	}
	ofTheirOrg := jwt.registeredBy(user.Org, verified)
	_, reachesFurther := account.Confine(user.Roles, user.Org)
	switch {
	case (!ofTheirOrg || reachesFurther) && jwt.signedByJWKS():
		return partnerUser{User: user}, nil
	case ofTheirOrg:
		return partnerUser{User: user, namedBy: "The registered key " + verified.KeyID}, nil
	}
	return partnerUser{}, refusal.WrongTenant.Hint("The key %s is registered for another org than that of %s. "+
		"Register it for that org, or for the TMC.", verified.KeyID, email)
}

func (jwt *partnerJWT) registeredBy(company string, verified token.Verified) bool {
	thumbprint := keys.Thumbprint(verified.Key)
	return slices.ContainsFunc(jwt.registered, func(key store.PartnerKey) bool {
		return key.Company == company && key.Thumbprint == thumbprint
	})
}
