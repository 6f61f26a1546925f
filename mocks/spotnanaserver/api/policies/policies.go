// Package policies has the routes of travel policies and of approvals.
package policies

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// Routes returns the routes of policies and approvals.
func Routes() []pipeline.Route { return api.RoutesOf(policyResources(), approvalResources()) }

func policyResources() []api.Resource {
	const all, one = " /v2/companies/{companyId}/policies", " /v2/companies/{companyId}/policies/{policyId}"
	return []api.Resource{
		{
			On: "POST" + all, Summary: "Create a travel policy", Status: http.StatusCreated,
			Access: api.CompanyAdmin, Target: api.CompanyInPath, Body: schema.Lazy(newPolicyShape),
			Handle: createPolicy,
		},
		{
			On: "GET" + all, Summary: "List a company's policies",
			Access: api.CompanyAdmin, Target: api.CompanyInPath, Handle: listPolicies,
			Query: schema.Only(schema.Fields{"categories": schema.List(categoryShape())}),
		},
		{
			On: "GET" + one, Summary: "Get a policy",
			Access: api.Member, Target: api.CompanyInPath, Handle: getPolicy,
		},
		{
			On: "PUT" + one, Summary: "Replace a policy", Status: http.StatusNoContent,
			Access: api.CompanyAdmin, Target: api.CompanyInPath, Body: schema.Lazy(policyUpdateShape),
			Current: getPolicy, Handle: updatePolicy,
		},
		{
			On: "DELETE" + one, Summary: "Delete a policy", Status: http.StatusNoContent,
			Access: api.CompanyAdmin, Target: api.CompanyInPath, Handle: deletePolicy,
		},
		{
			On:      "GET /v2/users/{userId}/applicable-policies",
			Summary: "List the policies that apply to a user. The first decides",
			Access:  api.Traveller, Target: api.UserInPath, Handle: listApplicablePolicies,
		},
	}
}

func policyInPath(r *api.Request) (store.Policy, error) {
	id := r.Var("policyId")
	if !schema.IsUUID(id) {
		return store.Policy{}, refusal.InvalidRequest.Hint("policyId must be a UUID, but it is %q. "+
			"Use the id that creating the policy gave.", id).On("policyId")
	}
	p, exists := r.Tx.Policies().Get(id)
	if !exists {
		return p, refusal.NoSuchRecord("policy", id)
	}
	if p.Company != r.Company.ID {
		return p, refusal.NotFound.Hint("The policy %s belongs to another company than %s, which the path names. "+
			"GET /v2/companies/%s/policies lists its own.", id, r.Company.Name, r.Company.ID)
	}
	return p, nil
}

func createPolicy(r *api.Request) (any, error) {
	p, err := save(r, store.Policy{Company: r.Company.ID})
	return api.Reference{ID: p.ID}, err
}

func updatePolicy(r *api.Request) (any, error) {
	p, err := policyInPath(r)
	if err != nil {
		return nil, err
	}
	if id := r.In.Text("id"); !strings.EqualFold(id, p.ID) {
		return nil, refusal.InvalidRequest.Hint("id is %s, but the path names the policy %s. Make them the same.",
			id, p.ID).On("id")
	}
	if version := schema.Parse(p.Doc).Int("version", 0); r.In.Int("version", version) != version {
		r.Warn(refusal.Conflict.Hint("version is %v, but the policy was at %d, so this update may undo a later one. "+
			"GET it first.", r.In["version"], version).On("version"))
	}
	_, err = save(r, p)
	return nil, err
}

// save gives a policy the request's body as its document.
func save(r *api.Request, p store.Policy) (store.Policy, error) {
	if err := checkReferences(r, schema.Parse(p.Doc)); err != nil {
		return p, err
	}
	p.Doc = r.In.JSON()
	p, err := r.Travel.SavePolicy(p)
	if err != nil {
		return p, err
	}
	for _, warning := range travel.PolicyWarnings(r.Tx, p) {
		r.Warn(warning)
	}
	return p, nil
}

func getPolicy(r *api.Request) (any, error) {
	p, err := policyInPath(r)
	return p.Doc, err
}

func deletePolicy(r *api.Request) (any, error) {
	p, err := policyInPath(r)
	if err != nil {
		return nil, err
	}
	return nil, r.Travel.DeletePolicy(p)
}

func listPolicies(r *api.Request) (any, error) {
	found, wanted := []api.Reference{}, r.Query.Texts("categories")
	for _, p := range r.Tx.Policies().Find("company", r.Company.ID) {
		doc := schema.Parse(p.Doc)
		if len(wanted) == 0 || slices.Contains(wanted, cmp.Or(doc.Text("category"), "EMPLOYEE")) {
			found = append(found, api.Reference{ID: p.ID, Name: doc.Text("name")})
		}
	}
	return api.Elements(found, len(found)), nil
}

func listApplicablePolicies(r *api.Request) (any, error) {
	return schema.Doc{"policies": sliceutil.Map(travel.PoliciesOf(r.Tx, r.User), api.ReferenceTo)}, nil
}
