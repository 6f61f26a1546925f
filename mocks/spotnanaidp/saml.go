package spotnanaidp

import (
	"encoding/base64"
	"encoding/xml"
	"errors"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"time"

	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/oauth"
	"spotnana-sandbox/internal/partner"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/suggest"
	"spotnana-sandbox/internal/wire"
)

func acsURL(c *wire.Call) string {
	return c.Site.Browser().URL(role.SpotnanaIdP) + "/saml2/idpresponse"
}

// serviceProvider returns this role as a SAML party. It signs nothing and asks for no encryption, so it has no key.
func serviceProvider(c *wire.Call, acs string, idp *saml.EntityDescriptor) (*saml.ServiceProvider, error) {
	location, err := url.Parse(acs)
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("The Host header does not make a URL: %v.", err)
	}
	return &saml.ServiceProvider{
		EntityID: partner.SpotnanaEntityID, AcsURL: *location, IDPMetadata: idp, AuthnNameIDFormat: saml.EmailAddressNameIDFormat,
		Clock: dsig.NewFakeClockAt(c.Now()), ReplayCache: seenAssertions{c.DB}, IgnoreCertificateExpiry: true,
		AssertionConsumerServiceBindings: []string{saml.HTTPPostBinding}, MetadataOmitValidUntil: true,
	}, nil
}

func samlMetadata(c *wire.Call) error {
	sp, err := serviceProvider(c, acsURL(c), nil)
	if err != nil {
		return err
	}
	metadata, err := xml.MarshalIndent(sp.Metadata(), "", "  ")
	if err != nil {
		return err
	}
	return c.Bytes(http.StatusOK, "application/xml", metadata)
}

func (p *idp) sendToSAML(c *wire.Call, org *scenario.Org, pending store.Ticket) error {
	metadata, err := p.entities.IdPOf(c, org, false)
	if err != nil {
		return err
	}
	sp, err := serviceProvider(c, acsURL(c), metadata)
	if err != nil {
		return err
	}
	binding, location := partner.SignOnService(metadata)
	request, err := sp.MakeAuthenticationRequest(location, binding, saml.HTTPPostBinding)
	if err != nil {
		return err
	}
	pending.Purpose, pending.Upstream, pending.ReturnTo = samlPending, request.ID, acsURL(c)
	state, err := oauth.Save(c, pending, awayFor)
	if err != nil {
		return err
	}
	if binding == saml.HTTPPostBinding {
		return oauth.PostSAML(c, location, "SAMLRequest", request.Element(), map[string]string{"RelayState": state, "login_hint": pending.Email})
	}
	target, err := request.Redirect(state, sp)
	if err != nil {
		return err
	}
	return c.Redirect(target.String(), url.Values{"login_hint": {pending.Email}})
}

func (p *idp) samlResponse(c *wire.Call) error {
	document, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(c.In.Text("SAMLResponse")), ""))
	if err != nil {
		return refusal.InvalidRequest.Hint("SAMLResponse is not base64: %v. Form-encode it, so that + does not become a space.", err).On("SAMLResponse")
	}
	if c.In.Text("RelayState") == "" {
		return refusal.InvalidRequest.Hint("RelayState is missing. Send back the one that came with the AuthnRequest; a sign-in cannot start at the identity provider.").On("RelayState")
	}
	return comeBack(c, samlPending, "RelayState", c.In.Text("RelayState"), func(org *scenario.Org, pending store.Ticket) (string, error) {
		assertion, err := p.checkResponse(c, org, pending, document, false)
		if err != nil && refusal.From(err).Reason == refusal.UnknownKey && org.SAML.MetadataFile == nil {
			assertion, err = p.checkResponse(c, org, pending, document, true) // the key may have been rotated
		}
		if err != nil {
			return "", err
		}
		return emailIn(assertion, org.SAML.EmailAttribute)
	})
}

func (p *idp) checkResponse(c *wire.Call, org *scenario.Org, pending store.Ticket, document []byte, fresh bool) (*saml.Assertion, error) {
	metadata, err := p.entities.IdPOf(c, org, fresh)
	if err != nil {
		return nil, err
	}
	sp, err := serviceProvider(c, pending.ReturnTo, metadata)
	if err != nil {
		return nil, err
	}
	assertion, err := sp.ParseXMLResponse(document, []string{pending.Upstream}, sp.AcsURL)
	if err == nil {
		return assertion, nil
	}
	detail := err
	if invalid, ok := errors.AsType[*saml.InvalidResponseError](err); ok {
		detail = invalid.PrivateErr
	}
	reason, cure := explainSAML(c, err, sp)
	if strings.Contains(detail.Error(), "signature element not present") { // the library does not export this error
		reason, cure = refusal.BadSignature, "Sign the response or the assertion."
	}
	r := reason.Hint("The SAML response was refused: %v. %s", detail, cure)
	if reason == refusal.TokenExpired {
		r = r.Forbidden()
	}
	return nil, r
}

func explainSAML(c *wire.Call, err error, sp *saml.ServiceProvider) (reason refusal.Reason, cure string) {
	if _, denied := errors.AsType[saml.ErrBadStatus](err); denied {
		return refusal.PartnerRefused, "The identity provider said no. Check that the user may sign in to Spotnana there."
	}
	for _, known := range []struct {
		err    error
		reason refusal.Reason
		cure   string
	}{
		{saml.ErrUntrustedCertificate, refusal.UnknownKey, "It is signed with a certificate that is not in the identity provider's metadata. Publish the certificate there."},
		{saml.ErrInvalidSignature, refusal.BadSignature, "Sign the response or the assertion with the key in the metadata, and change nothing afterwards."},
		{saml.ErrExpired, refusal.TokenExpired, "Check the identity provider's clock." + c.Clock.Note()},
		{saml.ErrNotYetValid, refusal.ClaimMismatch, "Check the identity provider's clock." + c.Clock.Note()},
		{saml.ErrIssuerMismatch, refusal.ClaimMismatch, "The Issuer must be the entityID in the metadata, " + sp.IDPMetadata.EntityID + "."},
		{saml.ErrAudienceMismatch, refusal.ClaimMismatch, "The Audience must be " + sp.EntityID + "."},
		{saml.ErrDestinationMismatch, refusal.ClaimMismatch, "Destination and Recipient must be " + sp.AcsURL.String() + "."},
		{saml.ErrRequestIDMismatch, refusal.ClaimMismatch, "InResponseTo must be the ID of the AuthnRequest."},
		{saml.ErrMissingElement, refusal.PartnerBadReply, "Add it: an assertion needs a Subject, Conditions and an AuthnStatement."},
		{saml.ErrAssertionReplayed, refusal.Replayed, "Each assertion needs an ID of its own, and counts once."},
	} {
		if errors.Is(err, known.err) {
			return known.reason, known.cure
		}
	}
	return refusal.PartnerBadReply, "It must be a SAML 2.0 Response with one unencrypted assertion."
}

func emailIn(assertion *saml.Assertion, attribute string) (string, error) {
	var names []string
	for _, statement := range assertion.AttributeStatements {
		for _, found := range statement.Attributes {
			if (found.Name == attribute || found.FriendlyName == attribute) && len(found.Values) > 0 {
				return found.Values[0].Value, nil
			}
			names = append(names, found.Name)
		}
	}
	if names == nil {
		return "", refusal.ClaimMismatch.Hint("The assertion has no attributes, and its NameID is not read. Send the address in the attribute %s.", attribute)
	}
	slices.Sort(names)
	return "", refusal.ClaimMismatch.Hint("The assertion has the attributes %s, not %s. Send that one, or change the org's saml.emailAttribute.", suggest.List(names), attribute)
}

// seenAssertions remembers assertion ids until they expire.
type seenAssertions struct{ db *store.DB }

func (s seenAssertions) Consume(id string, expires time.Time) error {
	return s.db.Do(func(tx *store.Tx) error {
		if _, seen := tx.Tickets().Get("assertion " + id); seen {
			return saml.ErrAssertionReplayed
		}
		tx.Tickets().Put(store.Ticket{ID: "assertion " + id, Purpose: "assertion", Expires: expires})
		return nil
	})
}
