// Package pipeline is the one path that every request takes: limits, journal, CORS,
// gate, rules, handler. The calls that roles make go through package outbound.
package pipeline

import (
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
)

// A Handler answers a call, or returns a refusal.
type Handler func(c *Call) error

// A Fidelity says how sure we are that Spotnana has a route in this shape.
type Fidelity string

// The degrees of fidelity.
const (
	Published Fidelity = "published" // Spotnana gives the wire shape
	Described Fidelity = "described" // Spotnana names the step, but not its shape
	Ours      Fidelity = "our own"   // nothing is public
)

// A Route is one row of a role's table.
type Route struct {
	On       string // "POST /v2/users/{userId}"
	Summary  string
	Fidelity Fidelity
	Status   int // of success, for the OpenAPI file; 200 unless given
	Handle   Handler
	// Endpoint is the route's name in a rule's when.endpoint, if it has one.
	Endpoint string
	// Troubles lists the values of a rule's trouble, such as sold-out, that its handler can act out.
	Troubles []string

	Gated         bool    // it needs a bearer token, which the role's Gate checks
	Internal      bool    // only another role may call it
	Issues        bool    // it may issue a token or assertion, which a rule can tamper with
	Strict        bool    // it refuses every violation of its shapes, with or without --strict
	TrailingSlash bool    // its path may end in a slash, as one of Spotnana's guides prints it
	Authorize     Handler // runs after the rules, before the input is read
	Limit         int64   // on the body, if not the usual

	// What the route takes. The query is checked into Call.Query, and the body into Call.In.
	Query, JSON, Form *schema.Shape
	Multipart         bool // the Form comes as multipart/form-data, in which a file is read as text
	// Audited holds the request to the letter of those shapes, and of Header, as Spotnana would: an unknown name or
	// a null gets a warning, and so does any fault outside the parts that are marked as schema's Essential.
	Audited      bool
	Header       *schema.Shape // an object, with a field for each header
	OptionalBody bool          // an audited request may come without its body
	Sunset       string        // the day on which the route goes, if it is deprecated
	// Published gives the contract in Spotnana's files, if they were given. An audit then goes by it, and by our rules.
	Published func() *schema.Contract
	// Current gives the record that an update replaces, as a GET would, or nil. That may be sent back as it is.
	Current func(*Call) schema.Doc
	// Generated says that the route is only in Spotnana's files, and has no state.
	Generated bool
	// QueryCode is the errorCode for a fault in the query, if Spotnana has one of its own here.
	QueryCode string
	// Document describes a YAML or JSON body that the handler parses itself.
	Document string

	// Reply is for the OpenAPI file: a value of the type that a success has as JSON, or else its MediaType.
	Reply any
	// Conflict is the same for a 409, if that has more than a refusal's body.
	Conflict any
}

// A MediaType stands in Route.Reply for a reply that is not JSON.
type MediaType string

// Split returns the route's method and path.
func (r Route) Split() (method, path string) {
	method, path, _ = strings.Cut(r.On, " ")
	return method, path
}

// A Role is what one HTTP port serves.
type Role struct {
	Name   string
	Routes []Route
	// Fallback answers a GET that no route does.
	Fallback Handler
	// Gate authenticates the caller of a gated route, and GatedPath tells the paths that
	// it also protects when a rule serves them.
	Gate      Handler
	GatedPath func(path string) bool
	// Refuse writes the role's error body. Without it, that of RFC 6749 is used.
	Refuse func(c *Call, r *refusal.Refusal)
	// Refusal, if set, is a value of the type of that body, for the OpenAPI file.
	Refusal any
	// Sweep, if set, is called every few seconds, to forget what has run out.
	Sweep func(s *scenario.Scenario, now time.Time)
	// Guard is set only for the console, which fakes no system: it has no journal, CORS or
	// rules, and Guard sees each request first.
	Guard Handler
}

// A server is the http.Handler of one role.
type server struct {
	*instance.Instance
	Role
	all    []Role
	router router
	large  *largeBodies
}

// Serve returns the handler of one role. It needs all the roles to advise
// a caller who came to the wrong port.
func Serve(inst *instance.Instance, role Role, all []Role) http.Handler {
	return &server{
		Instance: inst,
		Role:     role,
		all:      all,
		router:   newRouter(role.Routes),
		large:    newLargeBodies(),
	}
}

// RoutesForRules returns each role's routes as rules know them.
func RoutesForRules(roles []Role) rules.Routes {
	routes := rules.Routes{}
	for _, r := range roles {
		for _, route := range r.Routes {
			method, path := route.Split()
			routes[r.Name] = append(routes[r.Name], rules.Route{
				Method:   method,
				Path:     path,
				Endpoint: route.Endpoint,
				Issues:   route.Issues,
				Troubles: route.Troubles,
			})
		}
	}
	return routes
}

func (s *server) find(r *http.Request) (*Route, map[string]string) {
	if route, vars := s.router.match(r); route != nil {
		return route, vars
	}
	// A program that asks for another role's route has the wrong port. A browser has just followed a link.
	isGet := r.Method == http.MethodGet || r.Method == http.MethodHead
	if isGet && s.Fallback != nil && (wantsPage(r) || s.owner(r.URL.Path) == "") {
		return &Route{Handle: s.Fallback}, nil
	}
	return nil, nil
}
