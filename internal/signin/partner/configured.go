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

// configured is where a company that was saved by API has its user-detail endpoint.
const configured = "oauthPartnerConfig.userDetailEndpoint"

// UserDetailFor returns the endpoint that token exchange asks for an API user who administers the company reach.
// That is the scenario's, or else that company's, or its TMC's, or the fake's. An org's is never asked for
// a whole TMC, or the org's admin would get the other orgs' subject tokens.
func UserDetailFor(c *pipeline.Call, tmc *scenario.TMC, reach string) (Endpoint, error) {
	usual := UserDetail(c, tmc)
	if usual.URL != "" {
		return usual, nil
	}
	var config schema.Doc
	err := c.DB.Run(func(tx *store.Tx) {
		for _, id := range slices.Compact([]string{reach, tmc.ID}) {
			if company, _ := tx.Companies().Get(id); config == nil {
				config = schema.Parse(company.Doc).Doc(configured)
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
	endpoint.ByAPI = true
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
		if name := attribute.Text("name"); name == cmp.Or(e.UserIdentifierType, name) {
			e.UserIdentifierType, e.JSONPath = name, attribute.Text("jsonXpath")
			break
		}
	}
	if err := c.Client().MayCall(configured+".url", e.URL); err != nil {
		return e, refusal.From(err)
	}
	if !slices.Contains([]string{"", "EMAIL", "PID", "EXTERNAL_ID"}, e.UserIdentifierType) {
		return e, refusal.InvalidRequest.Hint("In %s, %q is none of EMAIL, PID and EXTERNAL_ID.",
			configured, e.UserIdentifierType).On(configured)
	}
	e, err := e.Completed()
	if err != nil {
		return e, refusal.InvalidRequest.Hint("In %s, %v.", configured, err).On(configured)
	}
	return e, nil
}

// Review warns of what a company's oauthPartnerConfig asks for and token exchange will not do. It refuses
// nothing, since the limits are the sandbox's own, and a company may be provisioned as it is in production.
func Review(c *pipeline.Call, tx *store.Tx, company store.Company) {
	doc := schema.Parse(company.Doc)
	if verify := "oauthPartnerConfig.tokenVerifier.doVerifyToken"; doc.Bool(verify) {
		c.Warn(refusal.Unsupported.Hint("%s is stored, but verifies nothing here. "+
			"To have subject tokens verified, set the TMC's partner.subjectToken to jwt.", verify).On(verify))
	}
	tmc, err := account.TMC(c.Scenario, company.TMC)
	if doc.Doc(configured) == nil || err != nil {
		return
	}
	notAsked := func(why string) {
		c.Warn(refusal.Unsupported.Hint("%s is stored, but token exchange does not ask it: %s.", configured, why).
			On(configured))
	}
	isOwn := func(user store.APIUser) bool { return user.Reach() == company.ID }
	switch _, unusable := readEndpoint(c, doc.Doc(configured)); {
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
