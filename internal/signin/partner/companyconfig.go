package partner

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
)

// endpointSetting is where a company that was saved by API has its user-detail endpoint.
const endpointSetting = "oauthPartnerConfig.userDetailEndpoint"

// UserDetailFor returns the user-detail endpoint for a token exchange by an API user who administers the company
// reach. The scenario's endpoint comes first, then that company's, then its TMC's, and last the fake. An org's
// endpoint never serves a whole TMC, or the org's admin would get the other orgs' subject tokens.
func UserDetailFor(c *pipeline.Call, tmc *scenario.TMC, reach string) (Endpoint, error) {
	usual := UserDetail(c, tmc)
	if usual.URL != "" {
		return usual, nil
	}
	var config schema.Doc
	err := c.DB.Run(func(tx *store.Tx) {
		for _, id := range slices.Compact([]string{reach, tmc.ID}) {
			company, _ := tx.Companies().Get(id)
			config = schema.Parse(company.Doc).Doc(endpointSetting)
			if config != nil {
				return
			}
		}
	})
	if err != nil || config == nil {
		return usual, err
	}
	given, unusable := readEndpoint(c, config)
	if unusable != nil {
		unusable.Hint = "Token exchange cannot ask the company's endpoint. " + unusable.Hint
		return usual, c.RefuseIfStrict(unusable)
	}
	endpoint := endpointOf(c, tmc, given, role.UserDetail, "")
	endpoint.byAPI = true
	return endpoint, nil
}

// readEndpoint returns the endpoint in a company's settings, or why it cannot be called.
func readEndpoint(c *pipeline.Call, config schema.Doc) (scenario.Endpoint, *refusal.Refusal) {
	e := scenario.Endpoint{
		URL:                config.Text("url"),
		AuthHeaderName:     cmp.Or(config.Text("authHeaderName"), "Authorization"),
		UserIdentifierType: config.Text("userIdentifierType"),
	}
	for _, attribute := range config.Docs("responseAttributes") {
		name := attribute.Text("name")
		if e.UserIdentifierType == "" || e.UserIdentifierType == name {
			e.UserIdentifierType, e.JSONPath = name, attribute.Text("jsonXpath")
			break
		}
	}
	if err := c.Client().MayCall(endpointSetting+".url", e.URL); err != nil {
		return e, refusal.From(err)
	}
	if !slices.Contains([]string{"", "EMAIL", "PID", "EXTERNAL_ID"}, e.UserIdentifierType) {
		return e, refusal.InvalidRequest.Hint("In %s, %q is none of EMAIL, PID and EXTERNAL_ID.",
			endpointSetting, e.UserIdentifierType).On(endpointSetting)
	}
	e, err := e.Completed()
	if err != nil {
		return e, refusal.InvalidRequest.Hint("In %s, %v.", endpointSetting, err).On(endpointSetting)
	}
	return e, nil
}

// WarnOfConfig warns of what a company's oauthPartnerConfig asks for and token exchange will not do. It refuses
// nothing, since the limits are the sandbox's own, and a company may be provisioned as it is in production.
func WarnOfConfig(c *pipeline.Call, tx *store.Tx, company store.Company) {
	doc := schema.Parse(company.Doc)
	const verify = "oauthPartnerConfig.tokenVerifier.doVerifyToken"
	if doc.Bool(verify) {
		c.Warn(refusal.Unsupported.AboutField(verify, "is stored, but verifies nothing here. "+
			"To have subject tokens verified, set the TMC's partner.subjectToken to jwt."))
	}
	tmc, err := account.FindTMC(c.Scenario, company.TMC)
	config := doc.Doc(endpointSetting)
	if config == nil || err != nil {
		return
	}
	notAsked := func(why string) {
		c.Warn(refusal.Unsupported.AboutField(endpointSetting, "is stored, but token exchange does not ask it: %s.",
			why))
	}
	isOwn := func(user store.APIUser) bool { return user.AdministeredCompany() == company.ID }
	_, unusable := readEndpoint(c, config)
	switch {
	case tmc.Partner.SubjectToken == "jwt":
		notAsked("the scenario sets the TMC's partner.subjectToken to jwt")
	case tmc.Partner.UserDetail.URL != "":
		notAsked("the scenario's partner.userDetail.url wins")
	case unusable != nil:
		c.Warn(unusable)
	case !company.IsTMC() && !slices.ContainsFunc(tx.APIUsers().Find("tmc", company.TMC), isOwn):
		notAsked("an org's is for its own COMPANY_ADMIN API users, and it has none yet. Create one, or set the TMC's")
	}
}
