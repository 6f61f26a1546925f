package check

import (
	"cmp"
	"crypto/rand"
	"net/url"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
)

func flows() map[string]func(*player) error {
	return map[string]func(*player) error{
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
}

// A person is who a check signs in as.
type person struct {
	email, password string
	orgID           string // set if the check names a user by key, which settles a shared address
	tmc             *scenario.TMC
	anybody         bool // the check named nobody, so whoever the partner names will do
}

// who returns the check's user, or else the first active one who suits.
func (p *player) who(suits func(*scenario.User, *scenario.Org) bool) (person, error) {
	world, user := p.Scenario.World, p.Scenario.User(p.User)
	if p.User == "" {
		users := scenario.Sorted(world.Users)
		i := slices.IndexFunc(users, func(u *scenario.User) bool {
			org := world.Orgs[u.Org]
			return u.Active && cmp.Or(p.Org, u.Org) == u.Org && cmp.Or(p.TMC, org.TMC) == org.TMC && suits(u, org)
		})
		if i < 0 {
			return person{}, skip("No user of the scenario suits this flow. Add one, or name one with user.")
		}
		user = users[i]
	}
	if user == nil {
		password := cmp.Or(p.Password, scenario.DefaultPassword)
		return person{email: p.User, password: password, tmc: p.unknownUsersTMC()}, nil
	}
	found := person{
		email:    user.Email,
		password: cmp.Or(p.Password, user.Password, scenario.DefaultPassword),
		tmc:      world.TMCOf(user),
		anybody:  p.User == "",
	}
	if !strings.Contains(p.User, "@") {
		found.orgID = world.Orgs[user.Org].ID
	}
	return found, nil
}

// unknownUsersTMC returns the TMC for an address that no user has: the check's, or else the one of its domain.
func (p *player) unknownUsersTMC() *scenario.TMC {
	world := p.Scenario.World
	_, domain, _ := strings.Cut(scenario.FoldEmail(p.User), "@")
	for _, org := range scenario.Sorted(world.Orgs) {
		if slices.Contains(org.Domains, domain) && p.TMC == "" {
			return world.TMCs[org.TMC]
		}
	}
	return cmp.Or(world.TMCs[p.TMC], world.MainTMC(), &scenario.TMC{})
}

func anyUser(*scenario.User, *scenario.Org) bool { return true }

func signsInBy(login string) func(*scenario.User, *scenario.Org) bool {
	return func(_ *scenario.User, org *scenario.Org) bool { return org.Login == login }
}

// post sends JSON to a role, and returns its reply or its refusal.
func (p *player) post(to, path string, body schema.Doc) (schema.Doc, error) {
	return p.Client().Relay(p.Client().To(to, path).WithJSON(body))
}

// authConfig asks Spotnana how a person signs in.
func (p *player) authConfig(who person) (schema.Doc, error) {
	return p.post(role.SpotnanaServer, "/v2/auth/config", schema.Doc{"email": who.email, "orgId": who.orgID})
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
	who, err := p.who(signsInBy(scenario.LoginPassword))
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
		isOpen := org.SelfSignUp && org.Login == scenario.LoginPassword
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
	who, err := p.who(signsInBy(scenario.LoginPassword))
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
	if request["otp"], err = p.awaitOTP(who.email); err != nil {
		return err
	}
	p.hold()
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
	for began := time.Now(); time.Since(began) < patience && p.Ctx.Err() == nil; {
		if otp, err := account.AwaitOTP(p.Call, email, 100*time.Millisecond); err == nil {
			return otp, nil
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
	for _, candidate := range scenario.Sorted(p.Scenario.World.APIUsers) {
		if user == nil && candidate.Legacy == legacy {
			user = candidate
		}
	}
	if user == nil {
		return skip("No API user of the scenario suits this flow. Add one, or name one with apiUser.")
	}
	client := p.As(role.Client).Client()
	out := p.Client().To(role.SpotnanaServer, "/v2/auth/oauth2-token").WithForm(url.Values{
		"grant_type":    {"client_credentials"},
		"client_id":     {user.ClientID},
		"client_secret": {user.ClientSecret},
	})
	if legacy {
		out = p.Client().To(role.SpotnanaServer, "/get-auth-token").WithJSON(schema.Doc{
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
	_, err = client.Relay(p.Client().To(role.SpotnanaServer, "/v2/companies").WithBearer(bearer))
	return err
}

func (p *player) m2m() error {
	who, err := p.who(func(_ *scenario.User, org *scenario.Org) bool { return p.Scenario.World.AppOf(org.TMC) != nil })
	if err != nil {
		return err
	}
	tokens, err := p.post(role.PartnerServer, "/v1/m2m-token", schema.Doc{"email": who.email})
	if err != nil {
		return p.behindCallback(err)
	}
	p.hold()
	return p.useToken(who, tokens.Text("accessToken"))
}

// behindCallback returns Spotnana's refusal of the callback's token, if the check expects that one.
// The user's own callback passes it on in its own words, under another reason.
func (p *player) behindCallback(err error) error {
	_, hops := p.Journal.Hops(p.Entry.FlowID)
	for _, hop := range hops {
		if hop.Path == "/v2/auth/m2m/token" && hop.Reason == p.Expect {
			return refusal.Reason(hop.Reason).Hint("%s", hop.Hint)
		}
	}
	return err
}
