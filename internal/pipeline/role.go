// Package pipeline is the one path that every request takes: limits, journal, CORS,
// gate, rules, handler. It also carries the calls that roles make.
package pipeline

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
)

// A Handler answers a call, or returns a refusal.
type Handler func(c *Call) error

// A Fidelity says how sure we are that Spotnana has a route in this shape.
type Fidelity string

// The marks.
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
	// Endpoint is its name in a rule's when.endpoint, if it has one.
	Endpoint string

	Gated         bool    // the role's Gate stands before it
	Internal      bool    // only another role may call it
	Issues        bool    // it may issue a token or assertion, which a rule can spoil
	Strict        bool    // no release took breaches here, so it refuses them with or without --strict
	TrailingSlash bool    // its path may end in a slash, as one of Spotnana's guides prints it
	Authorize     Handler // runs after the rules, before the input is read
	Limit         int64   // on the body, if not the usual

	// What it takes. The query is checked into Call.Query, and the body into Call.In.
	Query, JSON, Form *schema.Shape
	// Contract is all that Spotnana asks of a request, where the above are only what the handler needs.
	Contract *schema.Contract
	// Published gives the contract in Spotnana's files, if they were given. It replaces all of Contract but its rules.
	Published func() *schema.Contract
	// Current gives the record that an update replaces, as a GET would, or nil. That may be sent back as it is.
	Current func(*Call) schema.Doc
	// Generated says that the route is only in those files, and has no state.
	Generated bool
	// QueryCode is the errorCode for a fault in the query, if Spotnana has one of its own here.
	QueryCode string
	// Document describes a YAML or JSON body that the handler parses itself.
	Document string
}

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
	// Gate finds out who calls a gated route, and GatedPath tells the paths that
	// it also protects when a rule serves them.
	Gate      Handler
	GatedPath func(path string) bool
	// Refuse writes the role's error body. Without it, that of RFC 6749 is used.
	Refuse func(c *Call, r *refusal.Refusal)
	// Sweep, if set, is called every few seconds, to forget what has run out.
	Sweep func(s *scenario.Scenario, now time.Time)
	// Guard, if set, makes the role no part of the play: it has no journal, CORS or
	// rules, and Door sees each request first.
	Guard Handler
}

type server struct {
	*instance.Instance
	Role
	all    []Role
	router router
	large  chan struct{} // has an item for each large body under way
}

// Serve returns the handler of one role. It needs them all to tell a caller who
// came to the wrong port.
func Serve(st *instance.Instance, role Role, all []Role) http.Handler {
	return &server{
		Instance: st,
		Role:     role,
		all:      all,
		router:   newRouter(role.Routes),
		large:    make(chan struct{}, largeAtOnce),
	}
}

// RoutesForRules returns each role's routes as rules know them.
func RoutesForRules(roles []Role) rules.Routes {
	outline := rules.Routes{}
	for _, r := range roles {
		for _, route := range r.Routes {
			method, path := route.Split()
			outline[r.Name] = append(outline[r.Name], rules.Route{
				Method:   method,
				Path:     path,
				Endpoint: route.Endpoint,
				Issues:   route.Issues,
			})
		}
	}
	return outline
}

func (s *server) find(r *http.Request) (*Route, map[string]string) {
	if route, vars := s.router.match(r); route != nil {
		return route, vars
	}
	if route := s.router.matchLessSlash(r); route != nil {
		return route, nil
	}
	// A program that asks for another role's route has the wrong port. A browser has just followed a link.
	isGet := r.Method == http.MethodGet || r.Method == http.MethodHead
	if isGet && s.Fallback != nil && (wantsPage(r) || s.owner(r.URL.Path) == "") {
		return &Route{Handle: s.Fallback}, nil
	}
	return nil, nil
}

// fill writes a route's path with the values that path has in the same places.
func fill(route Route, path string) string {
	_, template := route.Split()
	return rules.FillPath(template, path)
}

// methodsAt lists the methods that a role takes at path.
func methodsAt(role Role, path string) []string {
	var methods []string
	for _, route := range role.Routes {
		if method, _ := route.Split(); !route.Internal && fill(route, path) == path {
			methods = append(methods, method)
		}
	}
	return methods
}

// owner returns the name of another role that has this path, or "".
func (s *server) owner(path string) string {
	if path == "/" {
		return ""
	}
	for _, other := range s.all {
		if other.Name != s.Name && methodsAt(other, path) != nil {
			return other.Name
		}
	}
	return ""
}

// noRoute explains a request that no route takes.
func (s *server) noRoute(c *Call) error {
	method, path := c.Request.Method, c.Request.URL.Path
	if methods := methodsAt(s.Role, path); methods != nil {
		c.Header().Set("Allow", strings.Join(methods, ", "))
		return refusal.WrongMethod.Hint("%s takes %s, not %s.", path, suggest.List(methods), method)
	}
	hint := fmt.Sprintf("%s has no %s %s.", s.Name, method, path)
	if owner := s.owner(path); owner != "" {
		return refusal.UnknownRoute.Hint("%s That route is %s's: call %s%s.", hint, owner, c.Site.URL(owner), path)
	}
	nearest, found := s.nearest(method, path)
	if found {
		method, path := nearest.Split()
		hint += fmt.Sprintf(" The nearest route is %s %s%s.", method, c.Site.URL(s.Name), path)
	}
	if s.GatedPath != nil && s.GatedPath(path) && s.Instance.OpenAPI == nil {
		hint += " If Spotnana publishes it, start with --openapi and its OpenAPI files, and it is answered."
	} else if s.GatedPath != nil && s.GatedPath(path) {
		hint += " It is in none of the files given with --openapi."
	}
	if straySlash := strings.Trim(path, "/") == strings.Trim(fill(nearest, path), "/"); s.Guard == nil && !straySlash {
		hint += fmt.Sprintf(" To serve it anyway, add to your scenario: "+
			"%s: {rules: [{when: {method: %s, path: %q}, respond: {status: 200, body: {}}}]}", s.Name, method, path)
	}
	return refusal.UnknownRoute.Hint("%s", hint)
}

// nearest finds the route that path is a slip for, or else one that ends in the same word.
func (s *server) nearest(method, path string) (nearest Route, found bool) {
	stem := func(path string) string {
		word, _, _ := strings.Cut(path[strings.LastIndexByte(path, '/')+1:], ".")
		return strings.ToLower(word)
	}
	const slip = 3
	best := 2*slip + 4
	for _, route := range s.Role.Routes {
		routeMethod, template := route.Split()
		distance := suggest.Distance(path, fill(route, path), slip)
		near := distance <= min(slip, len(path)/2) // a short path is a few slips from any other
		endsAlike := stem(path) != "" && strings.HasSuffix(stem(template), stem(path))
		if route.Internal || !near && !endsAlike {
			continue
		}
		score := 2 * distance
		if routeMethod != method {
			score++
		}
		if score < best {
			nearest, found, best = route, true, score
		}
	}
	return nearest, found
}
