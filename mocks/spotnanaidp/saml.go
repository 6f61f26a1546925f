package spotnanaidp

import (
	"errors"
	"net/url"
	"time"

	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/store"
)

func acsURL(c *pipeline.Call) string {
	return c.Site.Browser().URL(role.SpotnanaIdP) + "/saml2/idpresponse"
}

// serviceProvider returns this role as a SAML party. It signs nothing and asks for no encryption, so it has no key.
func serviceProvider(c *pipeline.Call, acs string, idp *saml.EntityDescriptor) (*saml.ServiceProvider, error) {
	location, err := url.Parse(acs)
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("The Host header does not make a URL: %v.", err)
	}
	return &saml.ServiceProvider{
		EntityID:                         scenario.SpotnanaEntityID,
		AcsURL:                           *location,
		IDPMetadata:                      idp,
		AuthnNameIDFormat:                saml.EmailAddressNameIDFormat,
		Clock:                            dsig.NewFakeClockAt(c.Now()),
		SignatureVerifier:                partner.XMLVerifier{},
		IgnoreCertificateExpiry:          true,
		AssertionConsumerServiceBindings: []string{saml.HTTPPostBinding},
		MetadataOmitValidUntil:           true,
	}, nil
}

func samlMetadata(c *pipeline.Call) error {
	sp, err := serviceProvider(c, acsURL(c), nil)
	if err != nil {
		return err
	}
	return oauth.ServeMetadata(c, sp.Metadata())
}

func (p *idp) sendToSAML(c *pipeline.Call, org *scenario.Org, pending store.AuthGrant) error {
	provider, err := p.entities.IdPForSignIn(c, org)
	if err != nil {
		return err
	}
	sp, err := serviceProvider(c, acsURL(c), provider.Metadata())
	if err != nil {
		return err
	}
	request, err := sp.MakeAuthenticationRequest(provider.SignOn, provider.Binding, saml.HTTPPostBinding)
	if err != nil {
		return err
	}
	pending.Purpose, pending.Upstream, pending.ReturnTo = samlPending, request.ID, acsURL(c)
	state, err := oauth.SaveGrant(c, pending, pendingTTL)
	if err != nil {
		return err
	}
	if provider.Binding == saml.HTTPPostBinding {
		fields := map[string]string{"RelayState": state, "login_hint": pending.Email}
		return oauth.PostSAML(c, provider.SignOn, "SAMLRequest", request.Element(), fields)
	}
	target, err := request.Redirect(state, sp)
	if err != nil {
		return err
	}
	return c.Redirect(target.String(), url.Values{"login_hint": {pending.Email}})
}

// A samlPost is the form with which a provider sends the browser back.
type samlPost struct {
	Response   string `json:"SAMLResponse"`
	RelayState string `json:"RelayState"`
}

func (p *idp) samlResponse(c *pipeline.Call, in samlPost) error {
	document, err := oauth.DecodeSAML(in.Response)
	if err != nil {
		return refusal.InvalidRequest.Hint("SAMLResponse is not base64: %v. "+
			"Form-encode it, so that + does not become a space.", err).On("SAMLResponse")
	}
	response := readResponse(document)
	if in.RelayState == "" {
		return response.withoutRelayState().On("RelayState")
	}
	identify := func(org *scenario.Org, pending store.AuthGrant) (store.User, error) {
		if response.isDenial() {
			return store.User{}, response.denial(org, pending.ReturnTo)
		}
		signIn := samlSignIn{c: c, org: org, pending: pending, response: response}
		return signIn.identify(&p.entities)
	}
	err = finishSSO(c, samlPending, "RelayState", in.RelayState, identify)
	if err != nil && refusal.From(err).Reason == refusal.CodeInvalid && response.isUnsolicited() {
		return refusal.CodeInvalid.Hint("%s", startedAtIdP) // with a RelayState of the identity provider's own
	}
	return err
}

// mayBeRotated reports whether a refusal could be due to a new key, which newer metadata would have.
func mayBeRotated(err error) bool {
	r, refused := errors.AsType[*refusal.Refusal](err)
	return refused && (r.Reason == refusal.UnknownKey || r.Reason == refusal.BadSignature)
}

// A samlSignIn is a sign-in that has come back from the partner's provider with an assertion.
type samlSignIn struct {
	c        *pipeline.Call
	org      *scenario.Org
	pending  store.AuthGrant
	response unverifiedResponse
	provider partner.SAMLProvider
}

// identify returns the user that the provider vouches for.
func (s *samlSignIn) identify(entities *partner.Entities) (store.User, error) {
	assertion, err := s.verify(entities, partner.FromCache)
	if mayBeRotated(err) && s.org.SAML.MetadataFile == nil {
		assertion, err = s.verify(entities, partner.Refetched)
	}
	if err != nil {
		return store.User{}, err
	}
	if err := s.response.checkSSOProfile(s.c, assertion); err != nil {
		return store.User{}, err
	}
	signOn := outbound.Request{Role: role.PartnerIdP, URL: s.provider.SignOn}.At(role.SAMLSignOn)
	effects := partner.EffectsOnIdP(s.c, signOn, scenario.SpotnanaEntityID)
	attribute := s.org.SAML.EmailAttribute
	attributes := attributesOfAssertion(assertion, attribute)
	if err := effects.ApplyToAttributes(attributes, attributes.emailUnder(attribute, s.pending.Email)); err != nil {
		return store.User{}, err
	}
	checkTimes := func(clk *clock.Clock) error {
		_, err := s.parse(clk, nil) // the same assertion again, so it is no replay
		return err
	}
	if err := effects.CheckSkewed("The SAML response", checkTimes); err != nil {
		return store.User{}, err
	}
	email, err := emailInAssertion(s.c, attributes, attribute, s.pending.Email)
	if err != nil {
		return store.User{}, effects.Explain(err)
	}
	return userOfOrg(s.c, s.org, effects, email)
}

func (s *samlSignIn) verify(entities *partner.Entities, fresh partner.Freshness) (_ *saml.Assertion, err error) {
	if s.provider, err = entities.IdPOf(s.c, s.org, fresh); err != nil {
		return nil, err
	}
	return s.parse(s.c.Clock, seenAssertions{s.c.DB})
}

// parse has the SAML library check the response by a clock. It checks for a replay unless seen is nil.
func (s *samlSignIn) parse(clk *clock.Clock, seen saml.AssertionReplayCache) (*saml.Assertion, error) {
	sp, err := serviceProvider(s.c, s.pending.ReturnTo, s.provider.Metadata())
	if err != nil {
		return nil, err
	}
	sp.Clock, sp.ReplayCache = dsig.NewFakeClockAt(clk.Now()), seen
	assertion, err := sp.ParseXMLResponse(s.response.document, []string{s.pending.Upstream}, sp.AcsURL)
	if err != nil {
		return nil, s.response.explain(clk, err, sp, s.pending.Upstream)
	}
	return assertion, nil
}

// seenAssertions remembers assertion ids until they expire.
type seenAssertions struct{ db *store.DB }

func (s seenAssertions) Consume(id string, expires time.Time) error {
	return s.db.Do(func(tx *store.Tx) error {
		if _, seen := tx.AuthGrants().Get("assertion " + id); seen {
			return saml.ErrAssertionReplayed
		}
		tx.AuthGrants().Put(store.AuthGrant{ID: "assertion " + id, Purpose: "assertion", Expires: expires})
		return nil
	})
}
