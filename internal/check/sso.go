package check

import (
	"cmp"
	"crypto/rand"
	"net/url"
	"strings"

	"golang.org/x/oauth2"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
)

func (p *player) sso() error {
	who, err := p.choosePerson(signsInBy(p.Flow))
	if err != nil {
		return err
	}
	config, err := p.authConfig(who)
	if err != nil {
		return err
	}
	if kind := config.Text("authProviderType"); !strings.EqualFold(kind, p.Flow) {
		return refusal.SSONotConfigured.Hint("%s signs in by %s, not by %s. Name another user, or change the org's "+
			"login.", who.email, strings.ToLower(kind), p.Flow)
	}
	verifier := oauth2.GenerateVerifier()
	callback := p.Site.Browser().URL(role.SpotnanaUI) + "/auth/callback"
	ui := oauth2.Config{
		ClientID:    scenario.UIClient,
		RedirectURL: callback,
		Endpoint:    oauth2.Endpoint{AuthURL: p.Site.URL(role.SpotnanaIdP) + "/oauth2/authorize"},
	}
	answer, err := p.browse(who, callback, ui.AuthCodeURL(rand.Text(), oauth2.S256ChallengeOption(verifier),
		oauth2.SetAuthURLParam("login_hint", who.email), oauth2.SetAuthURLParam("org_id", config.Text("orgId"))))
	if err != nil {
		return err
	}
	if answer.Has("error") {
		reason := cmp.Or(refusal.Reason(answer.Get("sandbox_reason")), refusal.PartnerRefused)
		return reason.Hint("%s", cmp.Or(answer.Get("sandbox_hint"), answer.Get("error_description")))
	}
	p.hold()
	tokens, err := p.Client().Relay(p.Client().To(role.SpotnanaIdP, "/oauth2/token").WithForm(url.Values{
		"grant_type":    {"authorization_code"},
		"client_id":     {scenario.UIClient},
		"code":          {answer.Get("code")},
		"redirect_uri":  {callback},
		"code_verifier": {verifier},
	}))
	if err != nil {
		return err
	}
	return p.useToken(who, tokens.Text("access_token"))
}
