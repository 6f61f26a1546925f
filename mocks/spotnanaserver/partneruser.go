package spotnanaserver

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/store"
)

// A partnerUser is a user whom a partner has named in a sign-in.
type partnerUser struct {
	store.User
	// namedBy is the API user or the key that named them, if that may speak only for their org. It begins a sentence.
	namedBy string
}

// confine returns the org that the user's sign-in may not reach beyond, or "". It warns if that costs them a role.
func (u partnerUser) confine(c *pipeline.Call) string {
	if u.namedBy == "" {
		return ""
	}
	if _, reduced := account.Confine(u.Roles, u.Org); reduced {
		c.Warn(refusal.RoleForbidden.Hint("%s speaks for one org, so this token of %s reaches only that org, though "+
			"their roles reach further. For all of them, use credentials and a key of the TMC's.", u.namedBy, u.Email))
	}
	return u.Org
}

// askPartner returns the user whom a partner's endpoint names for a credential.
func askPartner(c *pipeline.Call, endpoint partner.Endpoint, credential, reach string) (store.User, error) {
	identifier, err := endpoint.Identify(c, credential)
	if err != nil {
		return store.User{}, err
	}
	return identifyUser(c, endpoint.UserIdentifierType, identifier, reach)
}

// identifyUser is account.FindByIdentifier, and notes the user in the journal even if they are refused as inactive.
func identifyUser(c *pipeline.Call, identifierType, identifier, reach string) (store.User, error) {
	user, err := account.FindByIdentifier(c.DB, identifierType, identifier, reach)
	if user.ID != "" {
		c.SetUser(user)
	}
	return user, err
}
