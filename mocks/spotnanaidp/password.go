package spotnanaidp

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A passwordRequest signs in with a password, or chooses a new one.
type passwordRequest struct {
	ClientID string `json:"clientId"`
	Email    string `json:"email"`
	OrgID    string `json:"orgId"`
	Password string `json:"password"`
}

// login is step 2 of the password flow.
func login(c *pipeline.Call, in passwordRequest) error {
	email := scenario.FoldEmail(in.Email)
	c.Entry.Kind = "password"
	c.JoinFlowByEmail(email, true)
	owner, err := findPasswordUser(c, in)
	if err != nil {
		return err
	}
	if !owner.Known {
		return refusal.UnknownUser.Hint("%s has no user %s. Sign up first, or add the user to the scenario.",
			owner.Org.Name, email)
	}
	if cure := wrongPassword(c.Scenario, owner.User, in.Password); cure != "" {
		return refusal.BadCredentials.Hint("The password of %s is wrong. %s", email, cure).WithError("invalid_grant")
	}
	return replyWithTokens(c, uiOrder(c, owner.User.ID))
}

// wrongPassword returns what to do about a wrong password, or "" if it is right. One that the user has chosen
// replaces the scenario's.
func wrongPassword(s *scenario.Scenario, user store.User, typed string) (cure string) {
	seeded := account.ScenarioPassword(s, user)
	switch {
	case user.Password != "":
		if !store.PasswordMatches(user.Password, typed) {
			return "Use the one that was last confirmed with an OTP, or reset it."
		}
	case seeded == "":
		return "They have none yet: choose one with POST /signup."
	case !store.SameSecret(seeded, typed):
		return "Use the one in the scenario, which the console's overview shows."
	}
	return ""
}

// findPasswordUser finds the org and user of a request to one of the password routes.
func findPasswordUser(c *pipeline.Call, in passwordRequest) (owner account.EmailOwner, err error) {
	if err := checkUIClient(in.ClientID); err != nil {
		return owner, err
	}
	err = c.DB.Do(func(tx *store.Tx) error {
		if owner, err = account.FindByEmail(tx, in.Email, in.OrgID); err != nil {
			return err
		}
		if err := checkPasswordLogin(c, owner.Org); err != nil {
			return err
		}
		if !owner.Known {
			return nil
		}
		c.SetUser(owner.User)
		return account.CheckActive(tx, owner.User)
	})
	return owner, err
}

func checkPasswordLogin(c *pipeline.Call, org store.Company) error {
	if method := account.LoginMethod(c.Scenario, org); method != scenario.LoginPassword {
		return refusal.SSORequired.Hint("Users of %s have no password: they sign in by %s. "+
			"Send the browser to /oauth2/authorize.", org.Name, method)
	}
	return nil
}

func checkUIClient(id string) error {
	if id != scenario.UIClient {
		return refusal.BadCredentials.Hint("The client %q cannot sign users in here. Only %s can.",
			id, scenario.UIClient)
	}
	return nil
}

// uiOrder asks for the tokens with which the Spotnana UI signs a user in.
func uiOrder(c *pipeline.Call, userID string) account.TokenOrder {
	return account.TokenOrder{
		Use: token.UseUI, User: userID, Client: scenario.UIClient, TTL: accessTTL(c), Refresh: true,
	}
}
