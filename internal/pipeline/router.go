package pipeline

import (
	"net/http"
	"slices"
	"strings"

	"github.com/gorilla/mux"
)

// A router finds the route of a request with gorilla/mux. It only matches, and does not serve, so that
// an unknown path or a wrong method passes through the rules, the hints and the journal like any request.
type router struct {
	mux    *mux.Router
	routes map[*mux.Route]*Route
}

func newRouter(routes []Route) router {
	r := router{mux: mux.NewRouter().UseEncodedPath(), routes: map[*mux.Route]*Route{}}
	// The first match wins, so routes with fewer variables go first: /events/list is no event's id.
	byVariables := func(a, b Route) int { return strings.Count(a.On, "{") - strings.Count(b.On, "{") }
	for _, route := range slices.SortedStableFunc(slices.Values(routes), byVariables) {
		method, path := route.Split()
		methods := []string{method}
		if method == http.MethodGet {
			methods = append(methods, http.MethodHead)
		}
		r.add(&route, methods, path)
		if route.TrailingSlash {
			r.add(&route, methods, path+"/")
		}
	}
	return r
}

func (r router) add(route *Route, methods []string, path string) {
	// mux tries the routes in turn. Comparing a prefix first spares it most of their regular expressions.
	prefix, _, _ := strings.Cut(path, "{")
	hasPrefix := func(request *http.Request, _ *mux.RouteMatch) bool {
		return strings.HasPrefix(request.URL.Path, prefix)
	}
	r.routes[r.mux.MatcherFunc(hasPrefix).Methods(methods...).Path(path)] = route
}

// match returns the route, or nil, and the values of its variables, still escaped. It takes an allowed
// trailing slash off the request, so that rules and the journal know the route by one path.
func (r router) match(request *http.Request) (*Route, map[string]string) {
	var match mux.RouteMatch
	if !r.mux.Match(request, &match) {
		return nil, nil
	}
	route := r.routes[match.Route]
	if route.TrailingSlash {
		request.URL.Path = strings.TrimSuffix(request.URL.Path, "/")
	}
	return route, match.Vars
}
