package api

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"

	"spotnana-sandbox/internal/openapi"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// Publish holds the routes to their operations in Spotnana's files, and adds
// a route with a generated reply for each operation that they lack.
func Publish(routes []pipeline.Route, files *openapi.Files) []pipeline.Route {
	served := map[*openapi.Operation]bool{}
	for i, route := range routes {
		method, path := route.Split()
		if operation := files.Find(method, path); operation != nil {
			routes[i].Published, served[operation] = contractOf(operation, path), true
		}
	}
	for _, operation := range files.Operations() {
		if !served[operation] {
			routes = append(routes, generatedRoute(operation, files))
		}
	}
	return routes
}

func contractOf(operation *openapi.Operation, path string) func() *schema.Contract {
	return sync.OnceValue(func() *schema.Contract {
		// companyAt reads that one. Spotnana's guide allows more forms of it than its files do.
		return operation.Contract(path, "companyId")
	})
}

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
				return r.admitGenerated(openapi.Variables(operation.Path))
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
	reply, err := operation.Generate(openapi.Request{Var: c.Var, Query: c.Request.URL.Query(), Body: c.In})
	if err != nil {
		return refusal.Unsupported.Hint("The request is valid, but %v. Give the reply with a rule.", err)
	}
	c.Entry.Generated = true
	c.Header().Set(pipeline.GeneratedHeader, "true")
	return c.Bytes(reply.Status, reply.MediaType, reply.Body)
}

// admitGenerated keeps tenants apart, for the ids in the path and in the query.
func (r *Request) admitGenerated(variables []string) error {
	for _, name := range variables {
		if err := r.admitVariable(name, variables); err != nil {
			return err
		}
	}
	query := r.Request.URL.Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		// An external id is the partner's own, and may equal any of ours.
		if !strings.HasSuffix(strings.TrimSuffix(name, "s"), "Id") || name == "externalId" || name == "employeeId" {
			continue
		}
		ids := strings.Split(strings.Join(query[name], ","), ",")
		if err := r.admitListed(ids); err != nil {
			return err
		}
	}
	return nil
}

func (r *Request) admitListed(ids []string) error {
	for _, id := range ids {
		owner, found := r.ownerOf(id)
		if found && levelOf(r.Caller, owner) == Outsider && id != r.Caller.TMC {
			return r.Allow(Member, owner)
		}
	}
	return nil
}

// travellerAt finds the user whom a variable of the path names.
func travellerAt(name string) Locator {
	return func(r *Request) (Scope, error) {
		id, err := r.uuidAt(name)
		if err == nil {
			r.User, err = find(r.Tx.Users().Get, "user", id)
		}
		return UserScope(r.User), err
	}
}

func (r *Request) admitVariable(name string, variables []string) error {
	locate := map[string]Locator{
		"companyId":  CompanyInPath,
		"tripId":     TripInPath,
		"userId":     UserInPath,
		"travelerId": travellerAt(name),
		"arrangerId": travellerAt(name),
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

// ownerOf says whose the record with an id is, of whatever kind.
func (r *Request) ownerOf(id string) (_ Scope, found bool) {
	tenant, found := travel.TenantOf(r.Tx, id)
	return Scope{tmc: tenant.TMC, org: tenant.Org, owner: tenant.User}, found
}
