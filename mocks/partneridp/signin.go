package partneridp

import (
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/sliceutil"
)

// parameters returns a request's checked parameters, whether they came as a query or a form.
func parameters(c *pipeline.Call) schema.Doc {
	if c.In != nil {
		return c.In
	}
	return c.Query
}

// A signInChoice is what the sign-in page adds to the request that it posts back.
type signInChoice struct {
	Email string `json:"email"`
	Deny  string `json:"deny"`
}

// chosenEmail returns the address that the user chose, or "" if the page is still
// to be shown. Any address will do: whether Spotnana knows it is not ours to say.
func chosenEmail(c *pipeline.Call) (string, error) {
	choice, err := schema.Read[signInChoice](c.In) // only from a form: a link must not choose for the user
	if err != nil {
		return "", err
	}
	if choice.Deny != "" {
		return "", refusal.PartnerRefused.Hint("The user chose to deny the sign-in.")
	}
	email := choice.Email
	if email == "" && c.Scenario.PartnerIdP.AutoLogin {
		email = parameters(c).Text("login_hint")
	}
	if user := c.Scenario.User(email); user != nil && !schema.IsEmail(email) {
		email = user.Email
	}
	if !schema.IsEmail(email) {
		return "", nil
	}
	c.Entry.User = strings.TrimSpace(email)
	if err := checkAllowed(c, c.Entry.User); err != nil {
		return "", err
	}
	return c.Entry.User, nil
}

func checkAllowed(c *pipeline.Call, email string) error {
	if pattern := partner.DenyPattern(c.Scenario, email); pattern != "" {
		return refusal.PartnerRefused.Hint("%s may not sign in: partner-idp.deny has %s.", email, pattern)
	}
	return nil
}

// signInPage asks who signs in to app, and posts fields back along with the answer.
func signInPage(c *pipeline.Call, app string, fields schema.Doc) error {
	const maxListed = 12
	world, hint := c.Scenario.World, parameters(c).Text("login_hint")
	rank := func(user *scenario.User) int {
		switch {
		case scenario.FoldEmail(user.Email) == scenario.FoldEmail(hint):
			return 0
		case world.Orgs[user.Org].Login != scenario.LoginPassword:
			return 1
		}
		return 2
	}
	users := scenario.Sorted(world.Users)
	slices.SortStableFunc(users, func(a, b *scenario.User) int { return rank(a) - rank(b) })
	refused := c.In.Text("email") // what was typed, if the page is shown again
	delete(fields, "email")
	delete(fields, "deny")
	listed := sliceutil.Take(users, maxListed)
	return c.Page(http.StatusOK, "signin", "Sign in", schema.Doc{
		"App":      app,
		"Action":   c.Request.URL.Path,
		"Fields":   fields,
		"Hint":     hint,
		"Refused":  refused,
		"Users":    listed,
		"Unlisted": len(users) - len(listed),
	})
}

// subjectOf returns the sub claim for an address.
func subjectOf(email string) string {
	return scenario.DeriveID("partner-subject", scenario.FoldEmail(email))
}

// profile returns what this IdP says about an address.
func profile(c *pipeline.Call, email string) schema.Doc {
	name := scenario.NameFrom(email)
	if user := c.Scenario.User(email); user != nil {
		name = user.Name
	}
	return schema.Doc{"sub": subjectOf(email), "email": email, "email_verified": true, "name": name}
}
