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
	if err := oauth.RequireFields(c.In, "subject_token", "subject_token_type"); err != nil {
		return err
	}
	c.Journal.JoinOnce(c.Entry, in.SubjectToken)
	tmc, err := account.FindTMC(c.Scenario, apiUser.TMC)
	if err != nil {
		return err
	}
	identify, types := byUserDetail, []string{oauth.TokenType + "access_token"}
	if tmc.Partner.SubjectToken == "jwt" {
		identify = s.byJWT
		types = append(types, oauth.TokenType+"jwt", oauth.TokenType+"id_token")
	}
	if !slices.Contains(types, in.SubjectTokenType) {
		return refusal.Invalid("subject_token_type",
			"The subject_token_type is %q, but a TMC whose subjectToken is %s takes %s.",
			in.SubjectTokenType, tmc.Partner.SubjectToken, strings.Join(types, " or "))
	}
	if in.Scope != "" && !oauth.Has(in.Scope, "openid") {
		return refusal.Invalid("scope", "The scope is %q, but token exchange takes scope=openid.", in.Scope)
	}
	user, err := identify(c, tmc, in.SubjectToken, apiUser.AdministeredCompany())
	if err != nil {
		return err
	}
	if apiUser.Role == store.CompanyAdmin {
		user.namedBy = "The API user " + apiUser.ClientID
	}
	tokens, err := issueTokens(c, account.TokenOrder{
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

func byUserDetail(c *pipeline.Call, tmc *scenario.TMC, subjectToken, reach string) (partnerUser, error) {
	endpoint, err := partner.UserDetailFor(c, tmc, reach)
	if err != nil {
		return partnerUser{}, err
	}
	user, err := askPartner(c, endpoint, subjectToken, reach)
	return partnerUser{User: user}, err
}

func (s *server) byJWT(c *pipeline.Call, tmc *scenario.TMC, subjectToken, reach string) (partnerUser, error) {
	from := partner.JWKSOf(c, tmc)
	jwt := partnerJWT{
		what:     "The subject token",
		raw:      subjectToken,
		tmc:      tmc.ID,
		jwks:     s.keys.OfSigner(c, from, from.URL),
		issuedBy: outbound.Request{Role: role.PartnerServer}.At(role.SubjectToken),
		expected: tmc.Partner.JWT,
	}
	return jwt.identify(c, reach)
}
