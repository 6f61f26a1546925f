package spotnanaidp

import (
	"net/http"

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
	user, typed := owner.User, in.Password
	wrong := func(why string) error {
		return refusal.BadCredentials.Hint("The password of %s is wrong. %s", email, why).WithError("invalid_grant")
	}
	switch seeded := account.ScenarioPassword(c.Scenario, user); {
	case user.Password != "":
		if !store.PasswordMatches(user.Password, typed) {
			return wrong("Use the one that was last confirmed with an OTP, or reset it.")
		}
	case seeded == "":
		return wrong("They have none yet: choose one with POST /signup.")
	case !store.Same(seeded, typed):
		return wrong("Use the one in the scenario, which the console's overview shows.")
	}
	return signIn(c, user)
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
	if method := account.Login(c.Scenario, org); method != scenario.LoginPassword {
		return refusal.SSORequired.Hint("Users of %s have no password: they sign in by %s. "+
			"Send the browser to /oauth2/authorize.", org.Name, method)
	}
	return nil
}

func checkUIClient(id string) error {
	if id != scenario.UIClient {
		return refusal.BadCredentials.Hint("The client %q cannot sign users in here. Only %s can.", id, scenario.UIClient)
	}
	return nil
}

func signIn(c *pipeline.Call, user store.User) error {
	tokens, err := account.Mint(c, uiOrder(c, user.ID))
	if err != nil {
		return err
	}
	return c.JSON(http.StatusOK, tokens)
}

func uiOrder(c *pipeline.Call, userID string) account.Order {
	return account.Order{Use: token.UseUI, User: userID, Client: scenario.UIClient, TTL: accessTTL(c), Refresh: true}
}
