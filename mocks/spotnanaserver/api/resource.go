package api

import (
	"cmp"
	"encoding/json"
	"net/http"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

// A Resource is a route behind the gate, in the shape that Spotnana publishes.
type Resource struct {
	On, Summary   string
	Status        int // of success; 200 unless given
	Access        Level
	Target        Locator       // what its path names; nil if it names nothing
	Query, Body   *schema.Shape // all that Spotnana asks of them. See Essential for which faults only warn
	Header        *schema.Shape
	Multipart     bool              // the body is multipart/form-data, and not JSON
	OptionalBody  bool              // the body may be left out
	Sunset        string            // the day on which the route goes, if it is deprecated
	Fidelity      pipeline.Fidelity // if it is not Published
	TrailingSlash bool              // its path may end in a slash
	QueryCode     string            // the errorCode for a fault in the query, if it has its own
	Current       Action            // of an update: the GET whose reply may be sent back as it is
	Handle        Action
	// Lenient is for a route on which an earlier release let faults pass. It refuses only the essential ones, unless
	// the sandbox runs with --strict. A new route refuses every fault.
	Lenient bool
}

// A Request is a call to a resource, within its transaction, with what its path names.
type Request struct {
	*pipeline.Call
	Tx *store.Tx
	// Travel makes the changes. Only an action has it.
	Travel *travel.Change

	Company     store.Company
	LegalEntity store.LegalEntity
	Unit        store.Unit
	User        store.User
	Trip        store.Trip
	PNR         store.PNR
}

// A Locator finds what a request's path names, and says whose it is.
type Locator func(r *Request) (Scope, error)

// An Action does a route's work, and returns the reply's body or nil. If it
// returns an error, nothing that it wrote is kept.
type Action func(r *Request) (any, error)

// WithBody returns an action that is handed the request's checked body as a value of the type T.
func WithBody[T any](handle func(r *Request, in T) (any, error)) Action {
	return func(r *Request) (any, error) {
		in, err := schema.Read[T](r.In)
		if err != nil {
			return nil, err
		}
		return handle(r, in)
	}
}

// WithQuery is WithBody for the request's query.
func WithQuery[T any](handle func(r *Request, query T) (any, error)) Action {
	return func(r *Request) (any, error) {
		query, err := schema.Read[T](r.Query)
		if err != nil {
			return nil, err
		}
		return handle(r, query)
	}
}

// RoutesOf makes the routes of some resources.
func RoutesOf(resources ...[]Resource) []pipeline.Route {
	return sliceutil.Map(slices.Concat(resources...), Resource.Route)
}

// Route makes the resource's route. Access is decided before the input is
// checked, so that an outsider learns nothing from a 400.
func (res Resource) Route() pipeline.Route {
	res.Status = cmp.Or(res.Status, http.StatusOK)
	jsonBody, form := res.Body, (*schema.Shape)(nil)
	if res.Multipart {
		jsonBody, form = nil, res.Body
	}
	return pipeline.Route{
		On:            res.On,
		Summary:       res.Summary,
		Status:        res.Status,
		Fidelity:      cmp.Or(res.Fidelity, pipeline.Published),
		Strict:        !res.Lenient,
		Audited:       true,
		Header:        res.Header,
		OptionalBody:  res.OptionalBody,
		Sunset:        res.Sunset,
		QueryCode:     res.QueryCode,
		TrailingSlash: res.TrailingSlash,
		Gated:         true,
		Query:         cmp.Or(res.Query, schema.Only(nil)),
		JSON:          jsonBody,
		Form:          form,
		Multipart:     res.Multipart,
		Current:       res.current,
		Authorize: func(c *pipeline.Call) error {
			return c.DB.Do(func(tx *store.Tx) error { return res.authorize(&Request{Call: c, Tx: tx}) })
		},
		Handle: func(c *pipeline.Call) error {
			var body any
			err := c.DB.Do(func(tx *store.Tx) (err error) {
				body, err = res.act(&Request{Call: c, Tx: tx})
				return err
			})
			switch {
			case err != nil:
				return err
			case body == nil:
				return c.Empty(res.Status)
			}
			return c.JSON(res.Status, body)
		},
	}
}

// current returns the record that an update is about to replace, or nil.
func (res Resource) current(c *pipeline.Call) schema.Doc {
	if res.Current == nil {
		return nil
	}
	var record []byte
	// If this fails, so will the update, which says why.
	_ = c.DB.Do(func(tx *store.Tx) error {
		r := &Request{Call: c, Tx: tx}
		if err := res.authorize(r); err != nil {
			return err
		}
		body, err := res.Current(r)
		if err == nil {
			record, err = json.Marshal(body)
		}
		return err
	})
	return schema.Parse(record)
}

func (res Resource) act(r *Request) (any, error) {
	// Once more: the input was read outside any transaction.
	if err := res.authorize(r); err != nil {
		return nil, err
	}
	r.Travel = account.Change(r.Call, r.Tx)
	r.Travel.Administers = r.administers
	body, err := res.Handle(r)
	if err == nil {
		for _, note := range r.Travel.Notes {
			r.Warn(refusal.Conflict.Hint("%s", note))
		}
	}
	return body, err
}

func (res Resource) authorize(r *Request) error {
	if res.Target == nil {
		return r.allowAnywhere(res.Access)
	}
	target, err := res.Target(r)
	if err != nil {
		return err
	}
	return r.Allow(res.Access, target)
}

// find returns a record, or the refusal that there is none.
func find[T any](get func(id string) (T, bool), what, id string) (T, error) {
	found, ok := get(id)
	if !ok {
		return found, refusal.NoSuchRecord(what, id)
	}
	return found, nil
}

// uuidInPath returns a variable of the path that must be a UUID.
func (r *Request) uuidInPath(name string) (string, error) {
	id := r.Var(name)
	if !schema.IsUUID(id) {
		return "", refusal.InvalidRequest.AboutField(name,
			"must be a UUID, but it is %q. Use the id that Spotnana gave, not a key, address or external id.", id)
	}
	return id, nil
}
