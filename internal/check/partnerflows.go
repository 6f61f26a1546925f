package check

import (
	"cmp"
	"fmt"
	"net/url"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
)

// partnersUser returns the check's user, by default one of a TMC that has an endpoint of the user's own.
func (p *player) partnersUser(isOwn func(scenario.Partner) bool) (person, error) {
	who, err := p.choosePerson(func(org *scenario.Org) bool { return isOwn(p.Scenario.World.TMCs[org.TMC].Partner) })
	if err != nil {
		return p.choosePerson(anyOrg)
	}
	return who, nil
}

// ownCredential returns the credential that the check gives or says how to obtain, or "".
func (p *player) ownCredential() (string, error) {
	given, obtain, endpoint := p.SubjectToken, p.Obtain, role.SubjectToken
	if p.UsesAuthCode() {
		given, endpoint = p.AuthCode, ""
	}
	if given != "" || obtain == nil {
		return given, nil
	}
	out := outbound.Request{Role: role.PartnerServer, URL: obtain.URL, Method: obtain.Method, Endpoint: endpoint}
	if obtain.Body != nil {
		out.Body = obtain.Body.Data
		out = out.WithHeader("Content-Type", obtain.Body.ContentType())
	}
	for name, value := range obtain.Headers {
		out = out.WithHeader(name, value)
	}
	reply, err := p.Client().Send(out)
	if err != nil {
		return "", err
	}
	value, err := reply.Value()
	if err != nil {
		return "", err
	}
	for _, found := range obtain.Path.Select(value) {
		if credential, _ := found.(string); credential != "" {
			return credential, nil
		}
	}
	return "", reply.Unusable("it has no text at " + obtain.JSONPath +
		", where the check's obtain reads the credential.")
}

// fakeSubjectToken signs in at the fake partner, and returns the token that it gives.
func (p *player) fakeSubjectToken(who person) (string, error) {
	login, err := p.post(role.PartnerServer, "/v1/login?for="+p.Flow, schema.Doc{"email": who.email})
	return login.Text("token"), err
}

// postToFakePartner signs in at the fake partner, and posts to one of its paths as that user.
func (p *player) postToFakePartner(who person, path string) (schema.Doc, error) {
	bearer, err := p.fakeSubjectToken(who)
	if err != nil {
		return nil, err
	}
	return p.Client().Relay(p.Client().To(role.PartnerServer, path).WithBearer(bearer).WithJSON(schema.Doc{}))
}

func (p *player) fakeAuthCode(who person) (string, error) {
	issued, err := p.postToFakePartner(who, "/v1/auth-codes")
	return issued.Text("authCode"), err
}

// skipIfRefused is for the error of a flow in which the fake partner's credential went to the user's own system.
// That system is right to refuse it, so the check is skipped, unless it expects the refusal.
func (p *player) skipIfRefused(err error) error {
	reason := refusal.From(err).Reason
	if p.Expect != string(reason) && (reason == refusal.PartnerRefused || reason == refusal.UnknownKey) {
		return p.needsCredential()
	}
	return err
}

func (p *player) needsCredential() skip {
	key := "subjectToken"
	if p.UsesAuthCode() {
		key = "authCode"
	}
	return skip(fmt.Sprintf("Only your own server can make a good credential. Give the check %s, or obtain.", key))
}

func (p *player) iframe() error {
	who, err := p.partnersUser(scenario.Partner.OwnSubjectTokens)
	if err != nil {
		return err
	}
	if p.Origin != "" {
		message := schema.Doc{"type": "TOKEN_EXCHANGE_RESPONSE", "origin": p.Origin, "orgId": who.tmc.ID}
		if err := p.sendForSuccess(p.Client().To(role.SpotnanaUI, "/_sandbox/messages").WithJSON(message)); err != nil {
			return err
		}
	}
	subjectToken, err := p.ownCredential()
	if err != nil {
		return err
	}
	tokens, err := p.exchange(who, subjectToken)
	if err != nil && subjectToken == "" && who.tmc.Partner.OwnSubjectTokens() {
		return p.skipIfRefused(err)
	}
	if err != nil {
		return err
	}
	p.hold()
	return p.startSession(who, tokens)
}

// exchange goes through the fake partner if it can, and otherwise does the partner server's part itself.
func (p *player) exchange(who person, subjectToken string) (schema.Doc, error) {
	if subjectToken == "" && p.APIUser == "" {
		return p.postToFakePartner(who, "/v1/spotnana-tokens")
	}
	if subjectToken == "" {
		var err error
		if subjectToken, err = p.fakeSubjectToken(who); err != nil {
			return nil, err
		}
	}
	apiUser := p.Scenario.World.APIUsers[cmp.Or(p.APIUser, who.tmc.Partner.APIUser)]
	if apiUser == nil {
		return nil, skip("The TMC has no API user to exchange the token with. Add one, or name one with apiUser.")
	}
	form := oauth.ExchangeForm(apiUser, subjectToken)
	out := p.Client().To(role.SpotnanaServer, "/v2/auth/oauth2-token").WithForm(form)
	tokens, err := p.As(role.Client).Client().Relay(out)
	return schema.Doc{"accessToken": tokens["access_token"], "refreshToken": tokens["refresh_token"]}, err
}

func (p *player) authCode() error {
	who, err := p.partnersUser(scenario.Partner.OwnAuthCodes)
	if err != nil {
		return err
	}
	code, err := p.ownCredential()
	isFake := code == "" && err == nil
	if isFake {
		code, err = p.fakeAuthCode(who)
	}
	if err != nil {
		return err
	}
	p.hold()
	path := "/v2/auth/token/companies/" + url.PathEscape(who.tmc.ID)
	tokens, err := p.post(role.SpotnanaServer, path, schema.Doc{"authCode": code})
	if err != nil && isFake && who.tmc.Partner.OwnAuthCodes() {
		return p.skipIfRefused(err)
	}
	if err != nil {
		return err
	}
	return p.startSession(who, tokens)
}

func (p *player) startSession(who person, tokens schema.Doc) error {
	session, err := p.post(role.SpotnanaServer, "/v2/auth/session", tokens)
	if err != nil {
		return err
	}
	return p.useToken(who, session.Text("token"))
}
