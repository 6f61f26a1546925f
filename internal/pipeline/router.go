package pipeline

import (
	"net/http"
	"slices"
	"strings"
)

// A router finds the route of a request. Those with fewer variables come first, so that /events/list is no event's id.
type router []candidate

type candidate struct {
	route        *Route
	method, path string
	segments     []string // a variable, such as {userId}, is always a whole one
}

func (c candidate) takes(method string) bool {
	return method == c.method || method == http.MethodHead && c.method == http.MethodGet
}

func newRouter(routes []Route) (all router) {
	for i := range routes {
		method, path := routes[i].Split()
		all = append(all, candidate{route: &routes[i], method: method, path: path, segments: strings.Split(path, "/")})
	}
	slices.SortStableFunc(all, func(a, b candidate) int {
		return strings.Count(a.route.On, "{") - strings.Count(b.route.On, "{")
	})
	return all
}

// match returns the route, and the values of its variables, still escaped.
func (all router) match(r *http.Request) (*Route, map[string]string) {
	given := strings.Split(r.URL.EscapedPath(), "/")
	for _, c := range all {
		if c.takes(r.Method) && slices.EqualFunc(c.segments, given, fits) {
			return c.route, c.variables(given)
		}
	}
	return nil, nil
}

func fits(segment, given string) bool {
	return segment == given || given != "" && strings.HasPrefix(segment, "{")
}

func (c candidate) variables(given []string) map[string]string {
	values := map[string]string{}
	for i, segment := range c.segments {
		if strings.HasPrefix(segment, "{") {
			values[strings.Trim(segment, "{}")] = given[i]
		}
	}
	return values
}

// matchLessSlash finds a route that takes a slash after its path. It takes the slash
// off the request, so that rules and the journal know the route by one path.
func (all router) matchLessSlash(r *http.Request) *Route {
	for _, c := range all {
		if c.route.TrailingSlash && c.takes(r.Method) && r.URL.EscapedPath() == c.path+"/" {
			r.URL.Path = c.path
			return c.route
		}
	}
	return nil
}
