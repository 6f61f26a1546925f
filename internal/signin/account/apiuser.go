package account

import (
	"fmt"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// machineClient returns the API user or the app with this client id. An app comes as an API user with no role.
func machineClient(s *scenario.Scenario, tx *store.Tx, use, clientID string) (store.APIUser, bool) {
	if use != token.UseApp {
		return tx.APIUsers().Get(clientID)
	}
	app := s.World.App(clientID)
	if app == nil {
		return store.APIUser{}, false
	}
	tmc := s.World.TMCs[app.TMC].ID
	return store.APIUser{
		ClientID: clientID,
		ID:       app.ID,
		TMC:      tmc,
		Org:      tmc,
		Secret:   store.Digest(app.ClientSecret),
	}, true
}

// CheckCompanyActive refuses an API user or app whose company is inactive, for the reason given.
func CheckCompanyActive(tx *store.Tx, user store.APIUser, reason refusal.Reason) error {
	if travel.CompanyActive(tx, user.AdministeredCompany()) {
		return nil
	}
	return reason.Hint("The client %q belongs to %s, and is dormant while that or its TMC is inactive. "+
		"A TMC admin can activate an org with PUT /v2/companies/{companyId}; a reset activates a TMC.",
		user.ClientID, CompanyLabel(tx, user.AdministeredCompany()))
}

// machineClaims returns the claims of an API user's or an app's own token.
func machineClaims(s *scenario.Scenario, tx *store.Tx, order TokenOrder) (schema.Doc, error) {
	user, ok := machineClient(s, tx, order.Use, order.Client)
	if !ok {
		return nil, refusal.BadCredentials.Hint("The client %q does not exist. It may have been revoked.", order.Client)
	}
	if err := CheckCompanyActive(tx, user, refusal.BadCredentials); err != nil {
		return nil, err
	}
	email := user.ClientID
	if !schema.IsEmail(email) {
		email = user.ID + "@api-users.invalid"
	}
	return schema.Doc{"sub": user.ID, "email": email, "orgId": user.Org, "tmcId": user.TMC, "sid": user.Stamp()}, nil
}

// resolveMachine fills in a caller who is an API user or an app. stamp is the token's sid, which a new secret changes.
func resolveMachine(c *pipeline.Call, tx *store.Tx, caller *pipeline.Caller, stamp string) error {
	user, ok := machineClient(c.Scenario, tx, caller.Use, c.Entry.Client)
	if !ok && tx.APIUsers().Taken(c.Entry.Client) {
		return refusal.TokenRevoked.Hint("%s", DormantClientHint(c.Entry.Client))
	}
	if !ok || user.Stamp() != stamp {
		return refusal.TokenRevoked.Hint("The client %q was revoked, or its secret was changed, after this token "+
			"was issued. Get a new token with the current credentials.", c.Entry.Client)
	}
	caller.Org, caller.TMC = user.Org, user.TMC
	caller.Roles = []store.Role{{Type: user.Role, Company: user.AdministeredCompany()}}
	return CheckCompanyActive(tx, user, refusal.TokenRevoked)
}

// DormantClientHint is the hint for an API user whose company has left the scenario.
func DormantClientHint(clientID string) string {
	return fmt.Sprintf("The API user %q is dormant, since its TMC or org has left the scenario. "+
		"Put that back, or use another API user.", clientID)
}
