package partneridp

import (
	"cmp"
	"crypto/rand"
	"slices"
	"strings"
	"time"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/store"
)

// Single logout ends the sessions first. Then the browser goes to each other service provider that took part, and
// back, and last to whoever asked. In between, the logout is stored as a grant, called pending here. Its Parties are
// those still to be told. Upstream has the LogoutRequest's ID, and is empty for a logout by OIDC. In its Request,
// Client is the issuer, Mode the binding and State the RelayState.

func (p *idp) samlLogout(c *pipeline.Call, in samlLogoutFields) error {
	c.Entry.Kind = scenario.LoginSAML
	switch {
	case in.Request != "":
		return p.handleLogoutRequest(c, in)
	case in.Response != "":
		return p.handleLogoutResponse(c)
	}
	return refusal.InvalidRequest.Hint("There is neither SAMLRequest nor SAMLResponse. " +
		"Send a LogoutRequest as SAMLRequest.").On("SAMLRequest")
}

func (p *idp) handleLogoutRequest(c *pipeline.Call, in samlLogoutFields) error {
	var request saml.LogoutRequest
	head, err := readMessage(c, "SAMLRequest", "LogoutRequest", &request)
	if err != nil {
		return err
	}
	pending := store.AuthGrant{
		Upstream: head.ID,
		Request:  store.AuthRequest{Client: head.Issuer, Mode: bindingOf(c), State: in.RelayState},
	}
	// With nowhere to answer, nobody is signed out.
	if _, err := p.logoutServiceOf(c, head.Issuer, bindingOf(c)); err != nil {
		return err
	}
	if err := checkLogoutRequest(c, in, head, request); err != nil {
		return err
	}
	var unknown error
	if err := c.DB.Run(func(tx *store.Tx) {
		var sessions []string
		sessions, unknown = sessionsIn(c, tx, head.Issuer, request)
		pending.Parties = withoutParty(endSessions(c, tx, sessions), head.Issuer)
	}); err != nil {
		return err
	}
	if unknown != nil {
		c.RecordRefusal(refusal.From(unknown))
		return p.answerLogout(c, pending, samlStatus(saml.StatusRequester, saml.StatusUnknownPrincipal))
	}
	return p.continueLogout(c, pending)
}

func checkLogoutRequest(c *pipeline.Call, in samlLogoutFields, head messageHeader, request saml.LogoutRequest) error {
	if request.NameID == nil || strings.TrimSpace(request.NameID.Value) == "" {
		return refusal.InvalidRequest.Hint(
			"The LogoutRequest has no NameID. Send that of the assertion, not encrypted.")
	}
	if until := request.NotOnOrAfter; until != nil && !now(c).Before(*until) {
		return refusal.InvalidRequest.Hint("The LogoutRequest ran out at %s (its NotOnOrAfter). Make a new one.%s",
			until.UTC().Format(time.RFC3339), c.Clock.Note())
	}
	violations := head.violations(c)
	if head.Signature == nil && in.Signature == "" {
		violations = append(violations, refusal.InvalidRequest.Hint("The LogoutRequest is unsigned. "+
			"Give your service provider a key to sign it with (SAML profiles 4.4.4.1).").On("Signature"))
	}
	return c.RefuseAllIfStrict(violations...)
}

// sessionsIn returns the sessions that a request names: by SessionIndex, or else all that its NameID has.
func sessionsIn(c *pipeline.Call, tx *store.Tx, entityID string, request saml.LogoutRequest) ([]string, error) {
	nameID := strings.TrimSpace(request.NameID.Value)
	key := nameKey(entityID, nameID)
	sessions := unexpiredGrant(c, tx, nameIDPurpose, key).Sessions
	hasName := func(party store.Party) bool { return nameKey(party.EntityID, party.NameID) == key }
	var named []string
	for _, index := range request.AllSessionIndexes() {
		id := strings.TrimSpace(index.Value)
		parties := unexpiredGrant(c, tx, sessionPurpose, id).Parties
		if !slices.Contains(sessions, id) && !slices.ContainsFunc(parties, hasName) {
			return nil, refusal.UnknownUser.Hint("%s got no assertion with the NameID %.200q and the SessionIndex "+
				"%.100q, so nobody was signed out. Send both as the assertion has them.", entityID, nameID, id)
		}
		named = append(named, id)
	}
	switch {
	case named != nil:
		return named, nil
	case sessions == nil:
		return nil, refusal.UnknownUser.Hint("%s got no assertion with the NameID %.200q, so nobody was signed out. "+
			"Send it as the assertion has it.", entityID, nameID)
	}
	return sessions, nil
}

// handleLogoutResponse is where the browser comes back from a service provider that was told.
func (p *idp) handleLogoutResponse(c *pipeline.Call) error {
	var response saml.LogoutResponse
	head, err := readMessage(c, "SAMLResponse", "LogoutResponse", &response)
	if err != nil {
		return err
	}
	if err := c.RefuseAllIfStrict(head.violations(c)...); err != nil {
		return err
	}
	pending, err := oauth.Redeem(c, logoutPurpose, "InResponseTo", strings.TrimPrefix(response.InResponseTo, "id-"))
	if err != nil {
		return refusal.InvalidRequest.Hint("The LogoutResponse has the InResponseTo %.100q, which is not the ID of a "+
			"LogoutRequest that waits for its answer. Answer each once, and at once.", response.InResponseTo)
	}
	told := pending.Parties[0].EntityID
	pending.Parties = pending.Parties[1:]
	if code := response.Status.StatusCode.Value; head.Issuer != told || code != saml.StatusSuccess {
		pending.Partial = true
		c.Warn(refusal.PartnerRefused.Hint("The logout is partial: %s was told, and %s answered with the status %q.",
			told, head.Issuer, code))
	}
	return p.continueLogout(c, pending)
}

// continueLogout sends the browser to the next service provider that takes logout requests, or else back to whoever
// asked for the logout.
func (p *idp) continueLogout(c *pipeline.Call, pending store.AuthGrant) error {
	for ; len(pending.Parties) > 0; pending.Parties = pending.Parties[1:] {
		service, err := p.logoutServiceOf(c, pending.Parties[0].EntityID, saml.HTTPRedirectBinding)
		if err == nil {
			return sendLogoutRequest(c, pending, service)
		}
		why := refusal.From(err).Hint
		if pending.Parties[0].EntityID == scenario.SpotnanaEntityID {
			why = "Spotnana takes no LogoutRequest, so its own sign-in goes on."
		}
		pending.Partial = true
		c.Warn(refusal.PartnerUnreachable.Hint("The logout is partial. %s", why))
	}
	switch {
	case pending.Upstream == "":
		return finishOIDCLogout(c, pending)
	case pending.Partial:
		return p.answerLogout(c, pending, samlStatus(saml.StatusSuccess, saml.StatusPartialLogout))
	}
	return p.answerLogout(c, pending, samlStatus(saml.StatusSuccess, ""))
}

// sendLogoutRequest sends a LogoutRequest to the first of the pending parties.
func sendLogoutRequest(c *pipeline.Call, pending store.AuthGrant, service saml.Endpoint) error {
	const pendingTTL = 15 * time.Minute
	pending.Purpose, pending.Email = logoutPurpose, c.Entry.User
	id, err := oauth.SaveGrant(c, pending, pendingTTL)
	if err != nil {
		return err
	}
	party, until := pending.Parties[0], now(c).Add(assertionTTL)
	request := saml.LogoutRequest{
		ID:           "id-" + id,
		Version:      "2.0",
		IssueInstant: now(c),
		NotOnOrAfter: &until,
		Destination:  service.Location,
		Issuer:       &saml.Issuer{Value: partner.FakeIdPEntityID},
		NameID:       nameIDOf(party),
		SessionIndex: &saml.SessionIndex{Value: party.Session},
	}
	return sendSigned(c, service, "SAMLRequest", request.Element(), "")
}

func (p *idp) answerLogout(c *pipeline.Call, pending store.AuthGrant, outcome saml.Status) error {
	service, err := p.logoutServiceOf(c, pending.Request.Client, pending.Request.Mode)
	if err != nil {
		return err
	}
	service.Location = cmp.Or(service.ResponseLocation, service.Location)
	response := saml.LogoutResponse{
		ID:           "id-" + rand.Text(),
		InResponseTo: pending.Upstream,
		Version:      "2.0",
		IssueInstant: now(c),
		Destination:  service.Location,
		Issuer:       &saml.Issuer{Value: partner.FakeIdPEntityID},
		Status:       outcome,
	}
	return sendSigned(c, service, "SAMLResponse", response.Element(), pending.Request.State)
}
