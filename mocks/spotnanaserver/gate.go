package spotnanaserver

import (
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// idpKeys returns the keys that this server syncs from Spotnana IdP.
func (s *server) idpKeys(c *pipeline.Call) token.Source {
	return s.keys.Source(c, c.Client().To(role.SpotnanaIdP, "/.well-known/jwks.json"))
}

// gate lets in a good bearer token, with the tenant headers that it needs.
func (s *server) gate(c *pipeline.Call) error {
	c.Entry.Gated = true
	if err := s.identifyCaller(c, token.UseAPI, token.UseUI, token.UseExchange, token.UseM2M); err != nil {
		return err
	}
	return checkTenantHeaders(c)
}

// identifyCaller sets c.Caller from the bearer token, which must be of one of these uses.
func (s *server) identifyCaller(c *pipeline.Call, uses ...string) error {
	bearer, err := account.RequireBearer(c)
	if err != nil {
		return err
	}
	c.Caller, err = account.Verify(c, bearer, s.idpKeys(c), uses...)
	return err
}

func checkTenantHeaders(c *pipeline.Call) error {
	names, caller := c.Scenario.SpotnanaServer.TenantHeaders, c.Caller
	orgID := schema.FoldID(c.Request.Header.Get(names.Org))
	tmcID := schema.FoldID(c.Request.Header.Get(names.TMC))
	if caller.Use == token.UseUI && (orgID == "" || tmcID == "") {
		missing := names.TMC
		if orgID == "" {
			missing = names.Org
		}
		return refusal.TenantHeaderMissing.Hint("The %s header is missing. "+
			"A token that the Spotnana UI signed in with needs both %s: %s and %s: %s.",
			missing, names.Org, caller.Org, names.TMC, caller.TMC).On(missing)
	}
	if tmcID != "" && tmcID != caller.TMC {
		return refusal.WrongTenant.Hint("The %s header is %q, but the token is of the TMC %s. Send that.",
			names.TMC, tmcID, caller.TMC).On(names.TMC)
	}
	if orgID == "" || orgID == caller.Org {
		return nil
	}
	return c.DB.Do(func(tx *store.Tx) error {
		if org, _ := tx.Companies().Get(orgID); !api.Reaches(caller, org) {
			return refusal.WrongTenant.Hint("The %s header is %q, which this caller may not reach. "+
				"The token is of %s.", names.Org, orgID, account.CompanyLabel(tx, caller.Org)).On(names.Org)
		}
		return nil
	})
}
