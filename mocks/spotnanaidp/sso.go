package spotnanaidp

import (
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/store"
)

// The purposes of this role's grants.
const (
	oidcPending = "spotnana oidc" // the user is away at the partner's IdP
	samlPending = "spotnana saml"
	codePurpose = "spotnana code"
)

// pendingTTL is how long a user may take at the partner's IdP.
const pendingTTL = 15 * time.Minute

type authorization struct {
	oauth.Authorization
	OrgID string `json:"org_id"`
}

// authorize is steps 1 and 2 of single sign-on: it sends the browser on to the org's own IdP.
func (p *idp) authorize(c *pipeline.Call, in authorization) error {
	if err := checkUIClient(in.ClientID); err != nil {
		return refusal.From(err).WithError("invalid_grant") // a 400, so that no browser asks for a password
	}
	callbacks := []string{
		c.Site.URL(role.SpotnanaUI) + "/auth/callback",
		c.Site.Browser().URL(role.SpotnanaUI) + "/auth/callback",
	}
	request, err := oauth.ReadRequest(c, in.Authorization, role.SpotnanaIdP, callbacks)
	if err != nil {
		refusal.From(err).Hint += " Open the UI under that name, or change --browser-host or --public-url."
		return err
	}
	// The UI's state is the name of its flow. Another client's may be the same each time.
	c.Journal.Join(c.Entry, request.State)
	c.JoinFlowByEmail(scenario.FoldEmail(in.LoginHint), true)
	if err := p.redirectToOrgIdP(c, in, request); err != nil {
		return oauth.Deny(c, request, err)
	}
	return nil
}

func (p *idp) redirectToOrgIdP(c *pipeline.Call, in authorization, request store.AuthRequest) error {
	email := in.LoginHint
	if err := oauth.CheckRequest(c, request, in.Authorization, true); err != nil {
		return err
	}
	if in.Silent() {
		return refusal.LoginRequired.Hint("The request has prompt=none, but Spotnana IdP keeps nobody signed in. " +
			"Send it again without.")
	}
	if email == "" {
		return refusal.InvalidRequest.Hint("login_hint is missing. " +
			"Send the user's address, which tells whose IdP to go to.")
	}
	var owner account.EmailOwner
	if err := c.DB.Do(func(tx *store.Tx) (err error) {
		owner, err = account.FindByEmail(tx, email, in.OrgID)
		return err
	}); err != nil {
		return err
	}
	pending := store.AuthGrant{Email: email, Org: owner.Org.Key, Request: request}
	org := c.Scenario.World.Orgs[owner.Org.Key]
	login := account.LoginMethod(c.Scenario, owner.Org)
	c.Entry.Kind = login
	switch login {
	case scenario.LoginOIDC:
		return p.sendToOIDC(c, org, pending)
	case scenario.LoginSAML:
		return p.sendToSAML(c, org, pending)
	}
	return refusal.SSONotConfigured.Hint("Users of %s sign in with a password, at POST /login. "+
		"For single sign-on, set the org's login to oidc or saml.", owner.Org.Name)
}

// An identifyFunc checks the answer of an org's IdP, and returns the user that it vouches for.
type identifyFunc func(org *scenario.Org, pending store.AuthGrant) (store.User, error)

// finishSSO is steps 3 to 5 of single sign-on. what names the parameter that had the state.
func finishSSO(c *pipeline.Call, purpose, what, state string, identify identifyFunc) error {
	pending, err := oauth.Redeem(c, purpose, what, state)
	if pending.Used {
		return refusal.Replayed.Hint("The identity provider's answer for this %s was already taken, "+
			"and counts only once. Start the sign-in again.", what)
	}
	if err != nil {
		return err
	}
	org := c.Scenario.World.Orgs[pending.Org]
	if org == nil {
		return oauth.Deny(c, pending.Request,
			refusal.SSONotConfigured.Hint("The org %s left the scenario during the sign-in. Start again.", pending.Org))
	}
	user, err := identify(org, pending)
	if err != nil {
		return oauth.Deny(c, pending.Request, err)
	}
	c.SetUser(user)
	return oauth.Grant(c, store.AuthGrant{
		Purpose:  codePurpose,
		Email:    user.Email,
		User:     user.ID,
		AuthTime: c.Now(),
		Request:  pending.Request,
	})
}

// userOfOrg returns the user with the address that an org's IdP gave. That IdP may name only the org's users.
func userOfOrg(
	c *pipeline.Call, org *scenario.Org, effects *partner.ScenarioEffects, email string,
) (store.User, error) {
	if err := effects.CheckNotDenied(email); err != nil {
		return store.User{}, err
	}
	user, err := account.FindByIdentifier(c.DB, "EMAIL", email, org.ID)
	return user, effects.Explain(err)
}
