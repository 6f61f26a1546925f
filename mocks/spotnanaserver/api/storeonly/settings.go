package storeonly

import (
	"cmp"
	"maps"
	"net/http"
	"path"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A setting is one document that a company has, or has for each of its roles.
type setting struct {
	path, what string
	byRole     bool // its operations take the query parameter companyRole
	deletable  bool
	// write is the method that sets it, and status that of its reply. They are PUT and 200 unless given.
	write  string
	status int
	// unset is what a GET gives before the first write. If it is nil, that is an empty object.
	unset func() (schema.Doc, error)
	// update returns the document after a write. If it is nil, that is the request's body.
	update func(current, body schema.Doc) schema.Doc
}

func settings() []setting {
	const company = "/v2/companies/{companyId}/"
	return []setting{
		{path: company + "travel-content-config", what: "travel content settings", deletable: true},
		{path: company + "white-label-config", what: "white-label settings", byRole: true, deletable: true},
		{path: company + "managers-config", what: "account managers", byRole: true, deletable: true},
		{path: company + "color-config", what: "colours", byRole: true},
		{path: company + "tier-config", what: "traveller tiers", byRole: true},
		{path: company + "stealth-config", what: "stealth modes", byRole: true},
		{path: company + "enrollment-config", what: "enrollment settings", unset: noEnrollment},
		{path: company + "preference-tiers", what: "preference tiers", unset: noPreferenceTiers},
		{
			path:   company + "features",
			what:   "features",
			byRole: true,
			write:  http.MethodPatch,
			unset:  func() (schema.Doc, error) { return updateFeatures(nil, nil), nil },
			update: updateFeatures,
		},
		{
			path:   "/v2/license/company/{companyId}/service-charge/per-trip",
			what:   "service charge per trip",
			write:  http.MethodPost,
			status: http.StatusNoContent,
			unset:  func() (schema.Doc, error) { return schema.Doc{"enabled": false}, nil },
			update: func(_, body schema.Doc) schema.Doc {
				return schema.Doc{"config": body["config"], "enabled": true}
			},
		},
	}
}

// noEnrollment refuses, since Spotnana's schema allows no enrollment settings without terms.
func noEnrollment() (schema.Doc, error) {
	return nil, refusal.NotFound.Hint("This company has no enrollment settings yet. PUT them at this path first.")
}

func noPreferenceTiers() (schema.Doc, error) {
	return schema.Doc{"preferenceTiersPerBookingType": []any{}}, nil
}

// updateFeatures applies an UpdateFeaturesRequest to FeatureConfigs.
func updateFeatures(current, body schema.Doc) schema.Doc {
	values := map[string]string{}
	for _, feature := range slices.Concat(current.Docs("features"), body.Docs("featuresToUpdate")) {
		values[feature.Text("name")] = feature.Text("value")
	}
	for _, name := range body.Texts("featuresToDelete") {
		delete(values, name)
	}
	features := []schema.Doc{}
	for _, name := range slices.Sorted(maps.Keys(values)) {
		enabled := !strings.EqualFold(values[name], "false")
		features = append(features, schema.Doc{"name": name, "value": values[name], "enabled": enabled})
	}
	return schema.Doc{"length": len(features), "features": features}
}

func (s setting) resources() []api.Resource {
	resource := func(method, verb string, access api.Level, handle api.Action) api.Resource {
		return api.Resource{
			On:      method + " " + s.path,
			Summary: verb + " a company's " + s.what,
			Access:  access,
			Target:  api.CompanyInPath,
			Query:   s.query(),
			Handle:  handle,
		}
	}
	write := resource(cmp.Or(s.write, http.MethodPut), "Set", api.CompanyAdmin, s.set)
	write.Status = s.status
	resources := []api.Resource{resource(http.MethodGet, "Get", api.Member, s.get), write}
	if s.deletable {
		resources = append(resources, resource(http.MethodDelete, "Delete", api.CompanyAdmin, s.delete))
	}
	return resources
}

// query lists the parameters that are read. The files say which values they may have.
func (s setting) query() *schema.Shape {
	if !s.byRole {
		return nil
	}
	return schema.Only(schema.Fields{"companyRole": schema.Text(), "applicationId": schema.Text()})
}

// id is that of the setting's document. A request that names no role means the company's own.
func (s setting) id(r *api.Request) string {
	ownRole := "ORG"
	if r.Company.IsTMC() {
		ownRole = "TMC"
	}
	return r.Company.ID + "/" + path.Base(s.path) + "/" + cmp.Or(r.Query.Text("companyRole"), ownRole)
}

func (s setting) get(r *api.Request) (any, error) {
	if r.Query.Has("applicationId") {
		r.WarnOfNoEffect("applicationId", "the sandbox has no applications, so the company's own settings are given.")
	}
	if document, ok := r.Tx.Documents().Get(s.id(r)); ok {
		return document.Doc, nil
	}
	if s.unset != nil {
		return s.unset()
	}
	return schema.Doc{}, nil
}

func (s setting) set(r *api.Request) (any, error) {
	doc := r.In
	if s.update != nil {
		current, _ := r.Tx.Documents().Get(s.id(r))
		doc = s.update(schema.Parse(current.Doc), r.In)
	}
	return nil, save(r, companyKey(r), "setting", s.id(r), doc)
}

func (s setting) delete(r *api.Request) (any, error) {
	r.Travel.DeleteDocument(s.id(r))
	return nil, nil
}
