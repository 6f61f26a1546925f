package api

import (
	"cmp"
	"crypto/rand"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

func apiUserResources() []Resource {
	return []Resource{
		{
			On:      "POST /v2/api-users",
			Summary: "Create an API user",
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NewAPIUser),
			Lenient: true,
			Handle:  WithBody(createAPIUser),
		},
		{
			On:      "GET /v2/api-users",
			Summary: "List API users",
			Access:  TMCAdmin,
			Query:   schema.Only(schema.Fields{"limit": schema.Int(0, 100), "offset": schema.Count(0)}),
			Lenient: true,
			Handle:  WithQuery(listAPIUsers),
		},
		{
			On:      "POST /v2/api-users/rotate",
			Summary: "Give an API user a new secret",
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NamedAPIUser),
			Lenient: true,
			Handle:  WithBody(rotateAPIUser),
		},
		{
			On:      "POST /v2/api-users/revoke",
			Summary: "Revoke an API user",
			Status:  http.StatusNoContent,
			Access:  TMCAdmin,
			Body:    schema.Lazy(contract.NamedAPIUser),
			Lenient: true,
			Handle:  WithBody(revokeAPIUser),
		},
	}
}

// maxAPIUsers is Spotnana's limit for a TMC. Legacy credentials are from before it.
const maxAPIUsers = 5

func (r *Request) apiUsers() []store.APIUser {
	return sliceutil.Filter(r.Tx.APIUsers().Find("tmc", r.Caller.TMC), func(user store.APIUser) bool {
		return !user.Legacy
	})
}

type newAPIUser struct {
	TMC            string `json:"tmcId"`
	Org            string `json:"orgId"`
	Role           string `json:"role"`
	CredentialType string `json:"credentialType"`
}

// apiCredentials name an API user. Only the reply that makes a secret has it.
type apiCredentials struct {
	ClientID string `json:"clientId"`
	Secret   string `json:"clientSecret,omitempty"`
}

func createAPIUser(r *Request, in newAPIUser) (any, error) {
	if in.CredentialType == "SCIM_TOKEN" {
		return nil, refusal.Unsupported.Hint("The sandbox has no SCIM, so it makes no SCIM_TOKEN. " +
			"Use CLIENT_CREDENTIALS, and provision with POST /v2/users.").On("credentialType")
	}
	tmc, err := r.companyToAdminister("tmcId", cmp.Or(in.TMC, r.Caller.TMC))
	if err != nil {
		return nil, err
	}
	org, err := r.companyToAdminister("orgId", cmp.Or(in.Org, tmc.ID))
	role := cmp.Or(in.Role, store.TMCAdmin)
	switch {
	case err != nil:
		return nil, err
	case !tmc.IsTMC():
		return nil, refusal.Invalid("tmcId", "tmcId is that of the org %s. Its TMC's is %s.", tmc.Name, tmc.TMC)
	case role == store.CompanyAdmin && in.Org == "":
		return nil, refusal.Invalid("orgId", "orgId is required for a COMPANY_ADMIN: it says which company.")
	case len(r.apiUsers()) >= maxAPIUsers:
		return nil, refusal.Conflict.Hint("%s has %d API users, and may have %d. Revoke one first.",
			tmc.Name, len(r.apiUsers()), maxAPIUsers)
	}
	return r.withNewSecret(store.APIUser{TMC: tmc.ID, Org: org.ID, Role: role})
}

// withNewSecret stores an API user, and returns the one reply that shows its secret.
func (r *Request) withNewSecret(user store.APIUser) (any, error) {
	secret := strings.ToLower(rand.Text() + rand.Text())
	user.Secret = store.Digest(secret)
	user, err := r.Travel.SaveAPIUser(user)
	return apiCredentials{user.ClientID, secret}, err
}

func listAPIUsers(r *Request, in Paging) (any, error) {
	all := r.apiUsers()
	shown := sliceutil.Map(OnPage(all, in.Page()), func(user store.APIUser) apiCredentials {
		return apiCredentials{ClientID: user.ClientID}
	})
	return schema.Doc{"apiUsers": shown, "totalCount": len(all)}, nil
}

func (r *Request) namedAPIUser(clientID string) (store.APIUser, error) {
	if strings.TrimSpace(clientID) == "" {
		return store.APIUser{}, refusal.Invalid("clientId", "clientId is required: it says which API user. "+
			"GET /v2/api-users lists them.")
	}
	user, err := find(r.Tx.APIUsers().Get, "API user", clientID)
	if err != nil {
		return user, err
	}
	return user, r.Allow(TMCAdmin, Scope{tmc: user.TMC, org: user.Org})
}

func rotateAPIUser(r *Request, in apiCredentials) (any, error) {
	user, err := r.namedAPIUser(in.ClientID)
	if err != nil {
		return nil, err
	}
	return r.withNewSecret(user)
}

func revokeAPIUser(r *Request, in apiCredentials) (any, error) {
	user, err := r.namedAPIUser(in.ClientID)
	if err == nil {
		r.Travel.DeleteAPIUser(user)
	}
	return nil, err
}
