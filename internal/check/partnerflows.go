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
	who, err := p.who(func(_ *scenario.User, org *scenario.Org) bool {
		return isOwn(p.Scenario.World.TMCs[org.TMC].Partner)
	})
	if err != nil {
		return p.who(anyUser)
	}
	return who, nil
}

func hasOwnAuthCodes(partner scenario.Partner) bool { return partner.AuthCode.URL != "" }

// ownCredential returns the credential that the check gives or says how to obtain, or "".
func (p *player) ownCredential(given string) (string, error) {
	obtain := p.Obtain
	if given != "" || obtain == nil {
		return given, nil
	}
	out := outbound.Request{Role: role.PartnerServer, URL: obtain.URL, Method: obtain.Method}
	if p.Flow != "auth-code" && p.Contract != "authCode" {
		out = out.At(role.SubjectToken)
	}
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

// atFakePartner signs in at the fake partner. With a path, it then calls that as the user.
func (p *player) atFakePartner(who person, path string) (schema.Doc, error) {
	login, err := p.post(role.PartnerServer, "/v1/login?for="+p.Flow, schema.Doc{"email": who.email})
	if err != nil || path == "" {
		return login, err
	}
	out := p.Client().To(role.PartnerServer, path).WithBearer(login.Text("token")).WithJSON(schema.Doc{})
	return p.Client().Relay(out)
}

// skipIfFakeCredential skips a check whose only fault is that the user's own system rightly refuses
// the fake partner's credential. sentToOwn says that such a credential went to such a system.
func (p *player) skipIfFakeCredential(err error, sentToOwn bool, key string) error {
	if err == nil || !sentToOwn || p.Expect == string(refusal.From(err).Reason) {
		return err
	}
	if reason := refusal.From(err).Reason; reason == refusal.PartnerRefused || reason == refusal.UnknownKey {
		return needsCredential(key)
	}
	return err
}

func needsCredential(key string) skip {
	return skip(fmt.Sprintf("Only your own server can make a good credential. Give the check %s, or obtain.", key))
}

func (p *player) iframe() error {
	who, err := p.partnersUser(scenario.Partner.OwnSubjectTokens)
	if err != nil {
		return err
	}
	if p.Origin != "" {
		message := schema.Doc{"type": "TOKEN_EXCHANGE_RESPONSE", "origin": p.Origin, "orgId": who.tmc.ID}
		reply, err := p.Client().Send(p.Client().To(role.SpotnanaUI, "/_sandbox/messages").WithJSON(message))
		if err != nil {
			return err
		} else if !reply.OK() {
			return reply.Relayed()
		}
	}
	subjectToken, err := p.ownCredential(p.SubjectToken)
	if err != nil {
		return err
	}
	tokens, err := p.exchange(who, subjectToken)
	if err != nil {
		usesFakeToken := subjectToken == "" && who.tmc.Partner.OwnSubjectTokens()
		return p.skipIfFakeCredential(err, usesFakeToken, "subjectToken")
	}
	p.hold()
	return p.startSession(who, tokens)
}

// exchange goes through the fake partner if it can, and otherwise does the partner server's part itself.
func (p *player) exchange(who person, subjectToken string) (schema.Doc, error) {
	if subjectToken == "" && p.APIUser == "" {
		return p.atFakePartner(who, "/v1/spotnana-tokens")
	}
	if subjectToken == "" {
		login, err := p.atFakePartner(who, "")
		if subjectToken = login.Text("token"); err != nil {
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
	who, err := p.partnersUser(hasOwnAuthCodes)
	if err != nil {
		return err
	}
	code, err := p.ownCredential(p.AuthCode)
	usesFakeCode := code == "" && hasOwnAuthCodes(who.tmc.Partner)
	if code == "" && err == nil {
		var issued schema.Doc
		issued, err = p.atFakePartner(who, "/v1/auth-codes")
		code = issued.Text("authCode")
	}
	if err != nil {
		return err
	}
	p.hold()
	path := "/v2/auth/token/companies/" + url.PathEscape(who.tmc.ID)
	tokens, err := p.post(role.SpotnanaServer, path, schema.Doc{"authCode": code})
	if err != nil {
		return p.skipIfFakeCredential(err, usesFakeCode, "authCode")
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
