package api

import (
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// This file answers the operations of Spotnana's files that the sandbox has no handler for.

func generatedRoute(operation *openapi.Operation, files *openapi.Files) pipeline.Route {
	contract := contractOf(operation, operation.Path)
	return pipeline.Route{
		On:        operation.String(),
		Fidelity:  pipeline.Published,
		Gated:     true,
		Strict:    true,
		Generated: true,
		Published: contract,
		Authorize: func(c *pipeline.Call) error {
			if err := checkMethod(c, operation, files); err != nil {
				return err
			}
			return c.DB.Do(func(tx *store.Tx) error {
				r := &Request{Call: c, Tx: tx}
				return r.allowGenerated(openapi.Variables(operation.Path))
			})
		},
		Handle: func(c *pipeline.Call) error { return generate(c, operation, contract()) },
	}
}

// checkMethod keeps GET /v2/events/list, a path that takes only POST, from passing as the event with the id "list".
func checkMethod(c *pipeline.Call, operation *openapi.Operation, files *openapi.Files) error {
	path := c.Request.URL.Path
	var methods []string
	for _, other := range files.Operations() {
		if other.Path == path && other.Path != operation.Path {
			methods = append(methods, other.Method)
		}
	}
	if methods == nil {
		return nil
	}
	c.Header().Set("Allow", strings.Join(methods, ", "))
	return refusal.WrongMethod.Hint("%s takes %s, not %s.", path, suggest.List(methods), c.Request.Method)
}

func generate(c *pipeline.Call, operation *openapi.Operation, contract *schema.Contract) error {
	// Spotnana's files leave many bodies optional that the operation can hardly do without.
	if body := contract.Body; body != nil && len(c.Body) == 0 {
		if faults := body.Audit("", schema.Doc{}).Faults; faults != nil {
			c.Warn(refusal.InvalidRequest.Hint("The body is empty. The files allow that, but in a body, %s",
				faults[0].Hint))
		}
	}
	if err := c.DB.Do(func(tx *store.Tx) error { return (&Request{Call: c, Tx: tx}).AllowIDsInBody(nil) }); err != nil {
		return err
	}
	reply, err := operation.Generate(openapi.Request{Var: c.Var, Query: c.Request.URL.Query(), Body: c.In})
	if err != nil {
		return refusal.Unsupported.Hint("The request is valid, but %v. Give the reply with a rule.", err)
	}
	warnGenerated(c, operation, reply.Status)
	c.Entry.Generated = true
	c.Header().Set(pipeline.GeneratedHeader, "true")
	return c.Bytes(reply.Status, reply.MediaType, reply.Body)
}

// warnGenerated says what a generated reply did not do, and gives a rule that answers in its place.
func warnGenerated(c *pipeline.Call, operation *openapi.Operation, status int) {
	didNot := "Nothing was stored, changed or looked up"
	if operation.Method == http.MethodGet {
		didNot = "Nothing was looked up"
	}
	c.Warn(refusal.Generated.Hint("%s: the sandbox has no state for %s, so this reply is made up from Spotnana's "+
		"schema. To script it, add to your scenario: "+
		"spotnana-server: {rules: [{when: {method: %s, path: %q}, respond: {status: %d, body: YOURS}}]}",
		didNot, operation, operation.Method, operation.Path, status))
}

// allowGenerated keeps tenants apart, for the ids in the path and in the query.
func (r *Request) allowGenerated(variables []string) error {
	for _, name := range variables {
		if err := r.allowVariable(name, variables); err != nil {
			return err
		}
	}
	query, _ := schema.ParseValues(r.Request.URL.RawQuery) // the audit refuses what is ill formed
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if !namesRecords(name) {
			continue
		}
		ids := strings.Split(strings.Join(query[name], ","), ",")
		if err := r.allowListed(ids); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) allowVariable(name string, variables []string) error {
	locate := map[string]Locator{
		"companyId":  CompanyInPath,
		"tripId":     TripInPath,
		"userId":     UserInPath,
		"travelerId": userInVariable(name),
		"arrangerId": userInVariable(name),
	}[name]
	if name == "pnrId" && slices.Contains(variables, "tripId") {
		locate = PNRInPath
	}
	// Any other id may come from a generated reply, and so name nothing.
	owner, found := r.ownerOf(r.Var(name))
	if locate != nil {
		var err error
		if owner, err = locate(r); err != nil {
			return err
		}
	} else if !found {
		return nil
	}
	reads := r.Request.Method == http.MethodGet || r.Request.Method == http.MethodHead
	switch {
	case owner.owner != "":
		return r.Allow(Traveller, owner)
	case reads || strings.HasSuffix(r.Request.URL.Path, "list"):
		return r.Allow(Member, owner)
	}
	return r.Allow(CompanyAdmin, owner)
}

func (r *Request) allowListed(ids []string) error {
	for _, id := range ids {
		owner, found := r.ownerOf(id)
		if found && levelOf(r.Caller, owner) == Outsider && id != r.Caller.TMC {
			return r.Allow(Member, owner)
		}
	}
	return nil
}
