package spotnanaidp

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"golang.org/x/oauth2"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/store"
)

func redirectURI(c *pipeline.Call) string {
	return c.Site.Browser().URL(role.SpotnanaIdP) + "/oauth2/idpresponse"
}

func (p *idp) sendToOIDC(c *pipeline.Call, org *scenario.Org, pending store.AuthGrant) error {
	provider, err := p.providers.Ready(c, org)
	if err != nil {
		return err
	}
	pending.Purpose = oidcPending
	pending.Upstream = rand.Text() // the nonce
	pending.Verifier = oauth2.GenerateVerifier()
	pending.ReturnTo = redirectURI(c)
	state, err := oauth.SaveGrant(c, pending, pendingTTL)
	if err != nil {
		return err
	}
	client := oauth2.Config{
		ClientID:    org.OIDC.ClientID,
		RedirectURL: pending.ReturnTo,
		Scopes:      org.OIDC.Scopes,
		Endpoint:    oauth2.Endpoint{AuthURL: provider.Authorize},
	}
	target := client.AuthCodeURL(state, oauth2.S256ChallengeOption(pending.Verifier),
		oauth2.SetAuthURLParam("nonce", pending.Upstream), oauth2.SetAuthURLParam("login_hint", pending.Email))
	return c.Redirect(target, nil)
}

// An oidcAnswer is the query with which a provider sends the browser back.
type oidcAnswer struct {
	State  string `json:"state"`
	Code   string `json:"code"`
	Error  string `json:"error"`
	Issuer string `json:"iss"`
}

func (p *idp) oidcResponse(c *pipeline.Call, in oidcAnswer) error {
	if in.State == "" {
		return withoutState(c.Query).On("state")
	}
	identify := func(org *scenario.Org, pending store.AuthGrant) (store.User, error) {
		if err := checkAnswer(c.Query, org, pending.ReturnTo); err != nil {
			return store.User{}, err
		}
		provider, err := p.providers.Of(c, org)
		if err != nil {
			return store.User{}, err
		}
		return oidcSignIn{c: c, org: org, provider: provider, pending: pending, answer: in}.identify(&p.keys)
	}
	return finishSSO(c, oidcPending, "state", in.State, identify)
}

// checkAnswer refuses a provider's answer that has no code.
func checkAnswer(query schema.Doc, org *scenario.Org, redirectURI string) error {
	if oauthErr := partner.ErrorIn(query); oauthErr.Code != "" {
		return refusal.PartnerRefused.Hint("The identity provider of %s answered with %s. %s",
			org.Name, oauthErr, oauthErr.Cure(org.OIDC, redirectURI))
	}
	if query.Text("code") == "" {
		return refusal.PartnerBadReply.Hint("The identity provider of %s came back with neither code nor error in "+
			"the query. It must use the authorization code flow.", org.Name)
	}
	return nil
}

// withoutState explains an answer that belongs to no sign-in.
func withoutState(query schema.Doc) *refusal.Refusal {
	const sendBack = "The identity provider must send back the one that came with the authorization request."
	const startHere = "A sign-in cannot start at the identity provider: begin at the Spotnana UI."
	oauthErr := partner.ErrorIn(query)
	switch {
	case oauthErr.Code != "":
		return refusal.InvalidRequest.Hint("state is missing, and the answer has %s. %s", oauthErr, sendBack)
	case len(query) == 0:
		return refusal.InvalidRequest.Hint("state is missing, and so is the whole query. "+
			"The identity provider must answer in the query, not in the fragment. %s", startHere)
	}
	return refusal.InvalidRequest.Hint("state is missing. %s %s", sendBack, startHere)
}

// An oidcSignIn is a sign-in that has come back from the partner's provider with a code.
type oidcSignIn struct {
	c        *pipeline.Call
	org      *scenario.Org
	provider partner.Provider
	pending  store.AuthGrant
	answer   oidcAnswer
}

// identify returns the user that the provider vouches for.
func (s oidcSignIn) identify(keys *partner.Keys) (store.User, error) {
	if err := s.checkIssuerParameter(); err != nil {
		return store.User{}, err
	}
	tokens, err := s.redeemCode()
	if err != nil {
		return store.User{}, err
	}
	effects := partner.EffectsOnIdP(s.c, s.provider.TokenEndpoint(), s.org.OIDC.ClientID)
	id, err := s.verifyIDToken(tokens.Text("id_token"), keys.OfProvider(s.c, s.provider), effects)
	if err != nil {
		return store.User{}, err
	}
	if err := s.checkIDTokenClaims(id, tokens.Text("access_token")); err != nil {
		return store.User{}, effects.Explain(err)
	}
	email, err := s.findEmail(id, tokens.Text("access_token"))
	if err != nil {
		return store.User{}, effects.Explain(err)
	}
	return userOfOrg(s.c, s.org, effects, email)
}

func (s oidcSignIn) checkIssuerParameter() error {
	switch named := s.answer.Issuer; {
	case named != "" && !s.provider.IsNamed(named):
		return s.c.RefuseIfStrict(refusal.ClaimMismatch.Hint(
			"The answer has the iss parameter %q, but discovery has the issuer %q. "+
				"They must be the same (RFC 9207, section 2.4).", named, s.provider.Issuer))
	case named == "" && s.provider.SendsIssuer:
		return s.c.RefuseIfStrict(refusal.PartnerBadReply.Hint("The answer has no iss parameter, although discovery " +
			"has authorization_response_iss_parameter_supported. Send it (RFC 9207, section 2.4)."))
	}
	return nil
}

// redeemCode trades the code for the provider's tokens.
func (s oidcSignIn) redeemCode() (schema.Doc, error) {
	oidc := s.org.OIDC
	out := s.provider.TokenEndpoint()
	// This IdP only ever sends a form. For a partner that cannot take one, the server translates.
	if oidc.TokenRequest != "form" {
		out = s.c.Client().To(role.SpotnanaServer, "/internal/orgs/"+url.PathEscape(s.org.Key)+"/oidc-token")
	}
	reply, err := s.c.Client().Send(out.WithForm(url.Values{
		"grant_type":    {"authorization_code"},
		"code":          {s.answer.Code},
		"redirect_uri":  {s.pending.ReturnTo},
		"client_id":     {oidc.ClientID},
		"client_secret": {oidc.ClientSecret},
		"code_verifier": {s.pending.Verifier},
	}))
	if err != nil {
		return nil, err
	}
	if out.Role == role.SpotnanaServer && reply.Header.Get(refusal.ReasonHeader) != "" {
		return nil, reply.Relayed()
	}
	reply.To = s.provider.TokenEndpoint() // whoever carried it, the answer is the partner's
	tokens, err := reply.Object()
	switch {
	case err != nil, tokens.Text("id_token") == "" && tokens.Has("error"):
		return nil, s.explainTokenReply(reply, err)
	case tokens.Text("id_token") == "":
		asked := "Spotnana asked for " + strings.Join(oidc.Scopes, " ") + "."
		return nil, reply.Unusable("it has no id_token. The provider must grant the scope openid; " + asked)
	case tokens.Text("access_token") == "" || !strings.EqualFold(tokens.Text("token_type"), "Bearer"):
		return tokens, s.c.RefuseIfStrict(reply.Unusable(
			"beside the id_token it needs an access_token, and the token_type Bearer (OIDC Core 3.1.3.3)."))
	}
	return tokens, nil
}

// explainTokenReply refuses a reply that has no tokens. failed is nil if the reply is a success with a JSON object.
func (s oidcSignIn) explainTokenReply(reply *outbound.Reply, failed error) error {
	styleNote := " The org's oidc.tokenRequest is " + s.org.OIDC.TokenRequest + "; it can be form, json or basic."
	oauthErr := partner.ErrorIn(schema.Parse(reply.Body))
	knownCause := s.provider.SecretMismatch(s.org)
	if oauthErr.Code == "" && failed == nil {
		return reply.Unusable("it has an error, and no id_token. " + reply.Excerpt())
	}
	if oauthErr.Code == "" {
		aboutTheRequest := []int{http.StatusBadRequest, http.StatusUnauthorized, http.StatusUnsupportedMediaType}
		if slices.Contains(aboutTheRequest, reply.Status) {
			cure := cmp.Or(knownCause, "Check the org's oidc.clientId and clientSecret."+styleNote)
			refusal.From(failed).Hint += " " + cure
		}
		return failed
	}
	reason := refusal.PartnerBadReply
	if failed != nil {
		reason = refusal.From(failed).Reason
	}
	cure := oauthErr.Cure(s.org.OIDC, s.pending.ReturnTo)
	if slices.Contains([]string{"invalid_client", "invalid_request", "unauthorized_client"}, oauthErr.Code) {
		cure = cmp.Or(knownCause, cure+styleNote)
	}
	return reason.Hint("%s answered %d, with %s. %s", reply, reply.Status, oauthErr, cure)
}
