package check

import (
	"cmp"
	"crypto/rand"
	"net/url"
	"strings"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/mailedcode"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/sliceutil"
)

var flows = map[string]func(*player) error{
	"password":   (*player).password,
	"signup":     (*player).signUp,
	"reset":      (*player).reset,
	"oidc":       (*player).sso,
	"saml":       (*player).sso,
	"api":        (*player).api,
	"api-legacy": (*player).api,
	"iframe":     (*player).iframe,
	"auth-code":  (*player).authCode,
	"m2m":        (*player).m2m,
	"air":        (*player).air,
	"hotel":      (*player).hotel,
	"approval":   (*player).approvalFlow,
	"webhook":    (*player).webhookFlow,
}

// post sends JSON to a role, and returns its reply or its refusal.
func (p *player) post(to, path string, body schema.Doc) (schema.Doc, error) {
	return p.Client().Relay(p.Client().To(to, path).WithJSON(body))
}

// authConfig asks Spotnana how a person signs in.
func (p *player) authConfig(who person) (schema.Doc, error) {
	return p.post(role.SpotnanaServer, "/v2/auth/config", schema.Doc{"email": who.email, "orgId": who.orgID})
}

// sendForSuccess sends a request whose reply need have no body, and returns the role's refusal if there is one.
func (p *player) sendForSuccess(out outbound.Request) error {
	reply, err := p.Client().Send(out)
	if err == nil && !reply.OK() {
		return reply.Relayed()
	}
	return err
}

// mintToken returns an access token for a user, with no sign-in.
func (p *player) mintToken(userID string, ttl time.Duration) (string, error) {
	order := account.TokenOrder{Use: token.UseExchange, Client: scenario.UIClient, User: userID, TTL: ttl}
	tokens, err := account.Mint(p.Call, order)
	return tokens.Access, err
}

// useToken ends a user's flow as the UI does: it reads their profile through the gate.
func (p *player) useToken(who person, accessToken string) error {
	claims, names := token.Peek(accessToken), p.Scenario.SpotnanaServer.TenantHeaders
	if claims.Text("sub") == "" {
		return refusal.TokenInvalid.Hint("The flow ended with no access token, or with one that names no user.")
	}
	out := p.Client().To(role.SpotnanaServer, "/v2/users/"+url.PathEscape(claims.Text("sub"))).WithBearer(accessToken).
		WithHeader(names.Org, claims.Text("orgId")).WithHeader(names.TMC, claims.Text("tmcId"))
	if _, err := p.Client().Relay(out); err != nil {
		return err
	}
	if got := claims.Text("email"); !who.anybody && scenario.FoldEmail(got) != scenario.FoldEmail(who.email) {
		return refusal.ClaimMismatch.Hint("The check is for %s, but %s was signed in. "+
			"Check whose credential it is, and whom the partner names for it.", who.email, got)
	}
	return nil
}

func (p *player) password() error {
	who, err := p.choosePerson(signsInBy(scenario.LoginPassword))
	if err != nil {
		return err
	}
	config, err := p.authConfig(who)
	if err != nil {
		return err
	}
	tokens, err := p.post(role.SpotnanaIdP, "/login", schema.Doc{
		"clientId": scenario.UIClient,
		"email":    who.email,
		"password": who.password,
		"orgId":    config["orgId"],
	})
	if err != nil {
		return err
	}
	p.hold()
	return p.useToken(who, tokens.Text("access_token"))
}

func (p *player) signUp() error {
	if p.User != "" {
		return p.reset()
	}
	for _, org := range scenario.Sorted(p.Scenario.World.Orgs) {
		isOpen := org.SelfSignUp && org.Login == scenario.LoginPassword && cmp.Or(p.TMC, org.TMC) == org.TMC
		if len(org.Domains) > 0 && (org.Key == p.Org || p.Org == "" && isOpen) {
			email := "new-" + strings.ToLower(rand.Text()[:8]) + "@" + org.Domains[0]
			password := cmp.Or(p.Password, scenario.DefaultPassword)
			return p.choosePassword(person{email: email, password: password, orgID: org.ID})
		}
	}
	return skip("No org has a domain and selfSignUp. Give one both, or name one with org.")
}

// reset sets the password that the user has anyway, unless the check gives another.
func (p *player) reset() error {
	who, err := p.choosePerson(signsInBy(scenario.LoginPassword))
	if err != nil {
		return err
	}
	return p.choosePassword(who)
}

func (p *player) choosePassword(who person) error {
	config, err := p.authConfig(who)
	if err != nil {
		return err
	}
	request := schema.Doc{
		"clientId": scenario.UIClient,
		"email":    who.email,
		"orgId":    config["orgId"],
		"password": who.password,
	}
	if _, err := p.post(role.SpotnanaIdP, "/signup", request); err != nil {
		return err
	}
	otp, err := p.awaitOTP(who.email)
	if err != nil {
		return err
	}
	p.hold()
	request["otp"] = otp
	delete(request, "password")
	tokens, err := p.post(role.SpotnanaIdP, "/confirm", request)
	if err != nil {
		return err
	}
	return p.useToken(who, tokens.Text("access_token"))
}

// awaitOTP waits for the OTP, but no longer once the journal shows that the mail will not come.
func (p *player) awaitOTP(email string) (string, error) {
	const patience = 30 * time.Second
	query := mailedcode.Query{Email: email, From: mail.OTPSender}
	for began := time.Now(); time.Since(began) < patience && p.Ctx.Err() == nil; {
		if found, err := mailedcode.Await(p.Call, query, 100*time.Millisecond); err == nil {
			return found.OTP, nil
		}
		_, hops := p.Journal.Hops(p.Entry.FlowID)
		for _, hop := range hops {
			if hop.Method == journal.SMTP && hop.Reason != "" {
				return "", refusal.Reason(hop.Reason).Hint("The OTP mail was not delivered. %s", hop.Hint)
			}
		}
	}
	return "", refusal.OTPMissing.Hint("The OTP mail to %s did not come within %s.", email, patience)
}

func (p *player) api() error {
	legacy, user := p.Flow == "api-legacy", p.Scenario.World.APIUsers[p.APIUser]
	if user == nil {
		suits := func(user *scenario.APIUser) bool { return user.Legacy == legacy }
		user, _ = sliceutil.Find(scenario.Sorted(p.Scenario.World.APIUsers), suits)
	}
	if user == nil {
		return skip("No API user of the scenario suits this flow. Add one, or name one with apiUser.")
	}
	client := p.As(role.Client).Client()
	out := client.To(role.SpotnanaServer, "/v2/auth/oauth2-token").WithForm(url.Values{
		"grant_type":    {"client_credentials"},
		"client_id":     {user.ClientID},
		"client_secret": {user.ClientSecret},
	})
	if legacy {
		out = client.To(role.SpotnanaServer, "/get-auth-token").WithJSON(schema.Doc{
			"clientId":     user.ClientID,
			"clientSecret": user.ClientSecret,
		})
	}
	tokens, err := client.Relay(out)
	if err != nil {
		return err
	}
	p.hold()
	bearer := cmp.Or(tokens.Text("access_token"), tokens.Text("token"))
	_, err = client.Relay(client.To(role.SpotnanaServer, "/v2/companies").WithBearer(bearer))
	return err
}

func (p *player) m2m() error {
	who, err := p.choosePerson(func(org *scenario.Org) bool { return p.Scenario.World.AppOf(org.TMC) != nil })
	if err != nil {
		return err
	}
	tokens, err := p.post(role.PartnerServer, "/v1/m2m-token", schema.Doc{"email": who.email})
	if err != nil {
		return p.refusalBehindCallback(err)
	}
	p.hold()
	return p.useToken(who, tokens.Text("accessToken"))
}

// refusalBehindCallback returns Spotnana's refusal of the callback's token, if the check expects that one.
// The user's own callback passes it on in its own words, under another reason.
func (p *player) refusalBehindCallback(err error) error {
	_, hops := p.Journal.Hops(p.Entry.FlowID)
	for _, hop := range hops {
		if hop.Path == "/v2/auth/m2m/token" && hop.Reason == p.Expect {
			return refusal.Reason(hop.Reason).Hint("%s", hop.Hint)
		}
	}
	return err
}
