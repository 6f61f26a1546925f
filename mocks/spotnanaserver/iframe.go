package spotnanaserver

import (
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// exchange is steps 3 and 4 of the iframe flow.
func (s *server) exchange(c *pipeline.Call, in tokenRequest, apiUser store.APIUser) error {
	if err := oauth.Need(c.In, "subject_token", "subject_token_type"); err != nil {
		return err
	}
	subjectToken := in.SubjectToken
	c.Journal.Take(c.Entry, subjectToken)
	tmc, err := account.TMC(c.Scenario, apiUser.TMC)
	if err != nil {
		return err
	}
	identify, types := s.byUserDetail, []string{oauth.TokenType + "access_token"}
	if tmc.Partner.SubjectToken == "jwt" {
		identify, types = s.byJWT, append(types, oauth.TokenType+"jwt", oauth.TokenType+"id_token")
	}
	if sent := in.SubjectTokenType; !slices.Contains(types, sent) {
		return invalid("subject_token_type",
			"The subject_token_type is %q, but a TMC whose subjectToken is %s takes %s.",
			sent, tmc.Partner.SubjectToken, strings.Join(types, " or "))
	}
	if scope := in.Scope; scope != "" && !slices.Contains(strings.Fields(scope), "openid") {
		return invalid("scope", "The scope is %q, but token exchange takes scope=openid.", scope)
	}
	user, err := identify(c, tmc, subjectToken, apiUser.Reach())
	if err != nil {
		return err
	}
	if apiUser.Role == store.CompanyAdmin {
		user.by = "The API user " + apiUser.ClientID
	}
	tokens, err := issueTokens(c, account.Order{
		Use:     token.UseExchange,
		User:    user.ID,
		Client:  apiUser.ClientID,
		Within:  user.confine(c),
		Refresh: true,
	})
	if err != nil {
		return err
	}
	tokens.Scope = "openid"
	return c.JSON(http.StatusOK, tokens)
}

// A partnerUser is a user whom a partner has named in a sign-in.
type partnerUser struct {
	store.User
	by string // what named them, if that speaks for their org alone
}

// confine returns the org that the user's sign-in may not reach beyond, or "". It warns if that costs them a role.
func (v partnerUser) confine(c *pipeline.Call) string {
	if v.by == "" {
		return ""
	}
	if _, cut := account.Confine(v.Roles, v.Org); cut {
		c.Warn(refusal.RoleForbidden.Hint("%s speaks for one org, so this token of %s reaches only that org, though "+
			"their roles reach further. For all of them, use credentials and a key of the TMC's.", v.by, v.Email))
	}
	return v.Org
}

func (*server) byUserDetail(c *pipeline.Call, tmc *scenario.TMC, subjectToken, reach string) (partnerUser, error) {
	endpoint, err := partner.UserDetailFor(c, tmc, reach)
	if err != nil {
		return partnerUser{}, err
	}
	user, err := askPartner(c, endpoint, subjectToken, reach)
	return partnerUser{User: user}, err
}

func (s *server) byJWT(c *pipeline.Call, tmc *scenario.TMC, subjectToken, reach string) (partnerUser, error) {
	from, jwt := partner.JWKSOf(c, tmc), tmc.Partner.JWT
	keys := &keyring{tmc: tmc.ID, jwks: s.keys.OfSigner(c, from, from.URL)}
	verified, err := keys.verify(c, "The subject token", subjectToken, jwt)
	if err != nil {
		return partnerUser{}, err
	}
	issuer := outbound.Request{Role: role.PartnerServer}.At(role.SubjectToken)
	effects, err := partner.EffectsOnSigner(c, issuer, "", verified)
	if err != nil {
		return partnerUser{}, err
	}
	if verified, err = effects.Token(verified, verified.Claims.Text("email"), jwt.Issuer, jwt.Audience); err != nil {
		return partnerUser{}, err
	}
	if err := partner.RefuseEachIfStrict(c, verified.Violations); err != nil {
		return partnerUser{}, effects.Explain(err)
	}
	user, err := keys.userOf(c, verified, subjectToken, reach)
	return user, effects.Explain(err)
}

// askPartner returns the user whom a partner's endpoint names for a credential.
func askPartner(c *pipeline.Call, endpoint partner.Endpoint, credential, reach string) (store.User, error) {
	identifier, err := endpoint.Identify(c, credential)
	if err != nil {
		return store.User{}, err
	}
	return identifyUser(c, endpoint.UserIdentifierType, identifier, reach)
}

func identifyUser(c *pipeline.Call, identifierType, identifier, reach string) (store.User, error) {
	user, err := account.FindByIdentifier(c.DB, identifierType, identifier, reach)
	if user.ID != "" {
		c.SetUser(user)
	}
	return user, err
}
