package api

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

func apiUserResources() []Resource {
	return []Resource{
		{
			On:      "POST /v2/api-users",
			Summary: "Create an API user",
			Status:  http.StatusOK,
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NewAPIUser),
			Handle:  createAPIUser,
		},
		{
			On:      "GET /v2/api-users",
			Summary: "List API users",
			Status:  http.StatusOK,
			Access:  TMCAdmin,
			Query:   schema.Only(schema.Fields{"limit": schema.Int(0, 100), "offset": schema.Count(0)}),
			Handle:  listAPIUsers,
		},
		{
			On:      "POST /v2/api-users/rotate",
			Summary: "Give an API user a new secret",
			Status:  http.StatusOK,
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NamedAPIUser),
			Handle:  rotateAPIUser,
		},
		{
			On:      "POST /v2/api-users/revoke",
			Summary: "Revoke an API user",
			Status:  http.StatusNoContent,
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NamedAPIUser),
			Handle:  revokeAPIUser,
		},
	}
}

// mostAPIUsers is Spotnana's limit for a TMC. Legacy credentials are from before it.
const mostAPIUsers = 5

func (r *Request) apiUsers() []store.APIUser {
	return keep(r.Tx.APIUsers().Find("tmc", r.Caller.TMC), func(user store.APIUser) bool { return !user.Legacy })
}

func createAPIUser(r *Request) (any, error) {
	if r.In.Text("credentialType") == "SCIM_TOKEN" {
		return nil, refusal.Unsupported.Hint("The sandbox has no SCIM, so it makes no SCIM_TOKEN. " +
			"Use CLIENT_CREDENTIALS, and provision with POST /v2/users.").On("credentialType")
	}
	tmc, err := r.administer("tmcId", cmp.Or(r.In.Text("tmcId"), r.Caller.TMC))
	if err != nil {
		return nil, err
	}
	org, err := r.administer("orgId", cmp.Or(r.In.Text("orgId"), tmc.ID))
	role := cmp.Or(r.In.Text("role"), store.TMCAdmin)
	switch {
	case err != nil:
		return nil, err
	case !tmc.IsTMC():
		return nil, invalid("tmcId", "tmcId is that of the org %s. Its TMC's is %s.", tmc.Name, tmc.TMC)
	case role == store.CompanyAdmin && r.In.Text("orgId") == "":
		return nil, invalid("orgId", "orgId is required for a COMPANY_ADMIN: it says which company.")
	case len(r.apiUsers()) >= mostAPIUsers:
		return nil, refusal.Conflict.Hint("%s has %d API users, and may have %d. Revoke one first.",
			tmc.Name, len(r.apiUsers()), mostAPIUsers)
	}
	return r.withNewSecret(store.APIUser{TMC: tmc.ID, Org: org.ID, Role: role})
}

// withNewSecret stores an API user, and returns the one reply that shows its secret.
func (r *Request) withNewSecret(user store.APIUser) (any, error) {
	secret := strings.ToLower(rand.Text() + rand.Text())
	user.Secret = store.Digest(secret)
	user, err := r.Travel.SaveAPIUser(user)
	return schema.Doc{"clientId": user.ClientID, "clientSecret": secret}, err
}

func listAPIUsers(r *Request) (any, error) {
	all := r.apiUsers()
	shown := each(page(all, r.Query.Int("offset", 0), r.Query.Int("limit", 100)), func(user store.APIUser) schema.Doc {
		return schema.Doc{"clientId": user.ClientID}
	})
	return schema.Doc{"apiUsers": shown, "totalCount": len(all)}, nil
}

func (r *Request) namedAPIUser() (store.APIUser, error) {
	if strings.TrimSpace(r.In.Text("clientId")) == "" {
		return store.APIUser{}, invalid("clientId", "clientId is required: it says which API user. "+
			"GET /v2/api-users lists them.")
	}
	user, err := find(r.Tx.APIUsers().Get, "API user", r.In.Text("clientId"))
	if err != nil {
		return user, err
	}
	return user, r.Allow(TMCAdmin, Scope{tmc: user.TMC, org: user.Org})
}

func rotateAPIUser(r *Request) (any, error) {
	user, err := r.namedAPIUser()
	if err != nil {
		return nil, err
	}
	return r.withNewSecret(user)
}

func revokeAPIUser(r *Request) (any, error) {
	user, err := r.namedAPIUser()
	if err == nil {
		r.Travel.DeleteAPIUser(user)
	}
	return nil, err
}
