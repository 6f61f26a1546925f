package partneridp

import (
	"crypto/rand"
	"slices"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// An authnRequest is a checked AuthnRequest, with what its response needs.
type authnRequest struct {
	saml.AuthnRequest
	serviceProvider string // its entity id
	acs             string // the URL of the assertion consumer service, where the response goes
	relayState      string
	class           string // the authentication context class that the assertion will have
}

func (p *idp) samlSignOn(c *pipeline.Call, in samlSignOnFields) error {
	c.Entry.Kind = scenario.LoginSAML
	c.Journal.Join(c.Entry, in.RelayState)
	req, err := p.readAuthnRequest(c, in)
	if err != nil {
		return err
	}
	format, err := req.nameIDFormat(c)
	if err != nil {
		return req.deny(c, samlStatus(saml.StatusRequester, saml.StatusInvalidNameIDPolicy), err)
	}
	if req.class, err = req.contextClass(c); err != nil {
		return req.deny(c, samlStatus(saml.StatusResponder, saml.StatusNoAuthnContext), err)
	}
	session, err := req.session(c)
	switch {
	case err != nil && refusal.From(err).Reason == refusal.LoginRequired:
		return req.deny(c, samlStatus(saml.StatusResponder, saml.StatusNoPassive), err)
	case err != nil:
		return req.deny(c, samlStatus(saml.StatusResponder, saml.StatusRequestDenied), err)
	case session.ID == "":
		fields := schema.Doc{"SAMLRequest": in.Request, "RelayState": in.RelayState}
		return signInPage(c, req.serviceProvider, fields)
	}
	if err := req.checkSubject(c, session); err != nil {
		return req.deny(c, samlStatus(saml.StatusResponder, saml.StatusAuthnFailed), err)
	}
	party := newParty(req.serviceProvider, format, session)
	if err := c.DB.Run(func(tx *store.Tx) { joinSession(c, tx, party) }); err != nil {
		return err
	}
	return req.grant(c, session, party)
}

func (p *idp) readAuthnRequest(c *pipeline.Call, in samlSignOnFields) (req authnRequest, err error) {
	req.relayState = in.RelayState
	head, err := readMessage(c, "SAMLRequest", "AuthnRequest", &req.AuthnRequest)
	if err != nil {
		return req, err
	}
	sp, err := p.findServiceProvider(c, head.Issuer)
	if err != nil {
		return req, err
	}
	req.serviceProvider = sp.entityID
	if req.acs, err = sp.consumer(c, req.AuthnRequest); err != nil {
		return req, err
	}
	violations := head.violations(c)
	if req.AssertionConsumerServiceIndex != "" && req.AssertionConsumerServiceURL+req.ProtocolBinding != "" {
		violations = append(violations, refusal.InvalidRequest.Hint(
			"The AuthnRequest has an AssertionConsumerServiceIndex, and also a consumer's URL or a ProtocolBinding. "+
				"Send only one or the other (SAML core 3.4.1)."))
	}
	if req.ProtocolBinding != "" && req.ProtocolBinding != saml.HTTPPostBinding {
		violations = append(violations, refusal.InvalidRequest.Hint("The AuthnRequest has the ProtocolBinding %q, but "+
			"responses go out only by HTTP-POST. Ask for that.", req.ProtocolBinding))
	}
	return req, c.RefuseAllIfStrict(violations...)
}

func isSet(flag *bool) bool { return flag != nil && *flag }

// session returns who is signed in, or a zero session if the page is still to be shown.
func (req authnRequest) session(c *pipeline.Call) (store.AuthGrant, error) {
	email, err := chosenEmail(c)
	switch {
	case err != nil:
		return store.AuthGrant{}, err
	case email != "":
		return beginSession(c, email)
	case !isSet(req.IsPassive):
		return store.AuthGrant{}, nil
	case isSet(req.ForceAuthn):
		return store.AuthGrant{}, refusal.LoginRequired.Hint("The AuthnRequest has ForceAuthn, which takes a page, " +
			"and IsPassive, which forbids one. Send only one of them.")
	}
	return resumeSession(c, "IsPassive")
}

func nameIDFormats() []saml.NameIDFormat {
	return []saml.NameIDFormat{saml.EmailAddressNameIDFormat, saml.PersistentNameIDFormat, saml.TransientNameIDFormat}
}

// nameIDFormat returns the NameID format that the request asks for, or else that of an email address.
func (req authnRequest) nameIDFormat(c *pipeline.Call) (saml.NameIDFormat, error) {
	if req.NameIDPolicy == nil || req.NameIDPolicy.Format == nil {
		return saml.EmailAddressNameIDFormat, nil
	}
	asked := saml.NameIDFormat(*req.NameIDPolicy.Format)
	switch {
	case slices.Contains(nameIDFormats(), asked):
		return asked, nil
	case asked == "" || asked == saml.UnspecifiedNameIDFormat:
		return saml.EmailAddressNameIDFormat, nil
	default:
		return saml.EmailAddressNameIDFormat, c.RefuseIfStrict(refusal.InvalidRequest.Hint(
			"The NameIDPolicy asks for the Format %q, which is not issued here. "+
				"Ask for one of %s (SAML core 3.4.1.1).", asked, nameIDFormats()))
	}
}

// newParty returns a service provider's part in a session, with the NameID that it knows the user by.
func newParty(entityID string, format saml.NameIDFormat, session store.AuthGrant) store.Party {
	party := store.Party{EntityID: entityID, NameID: session.Email, Format: string(format), Session: session.ID}
	switch format {
	case saml.PersistentNameIDFormat: // it is the same on every machine, but differs for each service provider
		party.NameID = scenario.DeriveID("partner-name-id", entityID+" "+scenario.FoldEmail(session.Email))
	case saml.TransientNameIDFormat:
		party.NameID = "_" + rand.Text()
	}
	return party
}

func nameIDOf(party store.Party) *saml.NameID {
	name := &saml.NameID{Format: party.Format, Value: party.NameID}
	if party.Format == string(saml.PersistentNameIDFormat) {
		name.NameQualifier, name.SPNameQualifier = partner.FakeIdPEntityID, party.EntityID
	}
	return name
}

// nameKey is the id of the grant that lists the sessions of one service provider's user.
func nameKey(entityID, nameID string) string {
	return "name " + store.Digest(entityID+" "+scenario.FoldEmail(nameID))
}

// joinSession notes that a service provider takes part in a session, for single logout to find each from the other.
func joinSession(c *pipeline.Call, tx *store.Tx, party store.Party) {
	const maxSessions = 100
	session := liveSession(c, tx, party.Session)
	if session.ID == "" {
		return // it was signed out of meanwhile
	}
	session.Parties = append(withoutParty(session.Parties, party.EntityID), party)
	tx.AuthGrants().Put(session)

	key := nameKey(party.EntityID, party.NameID)
	sessions := unexpiredGrant(c, tx, nameIDPurpose, key).Sessions
	if !slices.Contains(sessions, session.ID) {
		sessions = slices.Concat(sessions, []string{session.ID})
		sessions = sessions[max(0, len(sessions)-maxSessions):]
	}
	tx.AuthGrants().Put(store.AuthGrant{ID: key, Purpose: nameIDPurpose, Expires: session.Expires, Sessions: sessions})
}

func withoutParty(parties []store.Party, entityID string) []store.Party {
	return sliceutil.Filter(parties, func(party store.Party) bool { return party.EntityID != entityID })
}
