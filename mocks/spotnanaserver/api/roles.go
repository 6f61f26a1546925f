package api

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func roleResources() []Resource {
	return []Resource{
		{
			On:      "GET /v2/users/{userId}/roles",
			Summary: "Get a user's roles",
			Access:  Traveller,
			Target:  UserInPath,
			Lenient: true,
			Handle:  getRoles,
		},
		{
			On:      "PUT /v2/users/{userId}/roles",
			Summary: "Replace a user's roles",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  userToChange,
			Body:    schema.Lazy(contract.Roles),
			Current: getRoles,
			Lenient: true,
			Handle:  putRoles,
		},
	}
}

type roleGrant struct {
	Type     string `json:"roleType"`
	Metadata struct {
		Type    string    `json:"roleType"`
		Company Reference `json:"companyRef"`
		TMC     Reference `json:"tmcRef"`
	} `json:"metadata"`
}

// grantedRoles reads the roles in the request's body. One that names no company is over the user's own.
func (r *Request) grantedRoles(user store.User) ([]store.Role, error) {
	var roles []store.Role
	for i, doc := range r.In.Docs("roles") {
		given, err := schema.Read[roleGrant](doc)
		if err != nil {
			return nil, err
		}
		field := fmt.Sprintf("roles[%d]", i)
		role := store.Role{Type: cmp.Or(given.Type, given.Metadata.Type), Doc: doc.JSON()}
		role.Company = cmp.Or(given.Metadata.Company.ID, user.Org)
		if strings.HasPrefix(role.Type, "TMC_") {
			role.Company = cmp.Or(given.Metadata.TMC.ID, user.TMC)
		}
		switch company, exists := r.Tx.Companies().Get(role.Company); {
		case role.Type == "":
			return nil, refusal.Invalid(field+".roleType", "%s has no roleType.", field)
		case given.Metadata.Type != "" && given.Metadata.Type != role.Type:
			return nil, refusal.Invalid(field+".metadata.roleType",
				"%s is %s, but its metadata says %s. They must agree.", field, role.Type, given.Metadata.Type)
		case !exists || strings.HasPrefix(role.Type, "TMC_") && !company.IsTMC():
			return nil, refusal.Invalid(field+".metadata", "%s is over %s, which is no company of that kind.",
				field, role.Company)
		}
		if err := r.allowGrant(role); err != nil {
			return nil, err
		}
		roles = append(roles, role)
	}
	travellers := slices.Concat(
		idsAt(r.In, "roles[].metadata.arrangerFor[].userId"),
		idsAt(r.In, "roles[].roleMetadata.travelArrangerMetadata.arrangerFor[].userId"),
	)
	return roles, r.refuseFaultsIfStrict(r.missingUsers(user.TMC, travellers))
}

func getRoles(r *Request) (any, error) {
	roles := sliceutil.Map(travel.RolesOf(r.Tx, r.User), func(role store.Role) any {
		if role.Doc != nil {
			return schema.Parse(role.Doc)
		}
		company := r.view().companyRef(role.Company)
		ref := map[string]string{store.CompanyAdmin: "companyRef", store.TMCAdmin: "tmcRef"}[role.Type]
		return schema.Doc{
			"roleType": role.Type,
			"metadata": schema.Doc{"roleType": role.Type, ref: schema.Doc{"id": company.ID, "name": company.Name}},
		}
	})
	return storedRoles.Prune(schema.Doc{"roles": roles}), nil
}

func putRoles(r *Request) (_ any, err error) {
	if r.User.Roles, err = r.grantedRoles(r.User); err != nil {
		return nil, err
	}
	return nil, r.saveUser(r.User)
}
