package rules

import (
	"fmt"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// A Route is one that a role serves.
type Route struct {
	Method, Path, Endpoint string
	Issues                 bool     // it may issue a token or an assertion
	Troubles               []string // the troubles that a rule can cause there
}

// Routes has each role's routes, under its name.
type Routes map[string][]Route

// PathsOf returns where a fake serves an endpoint. A call to the user's own system goes by these paths too,
// so that a rule which was written against the fake goes on acting when the URL is swapped.
func (all Routes) PathsOf(owner, endpoint string) (paths []string) {
	for _, route := range all[owner] {
		if endpoint != "" && route.Endpoint == endpoint {
			paths = append(paths, route.Path)
		}
	}
	return paths
}

// ownerOf returns the first role that has a route at a path, or "".
func (all Routes) ownerOf(path string) string {
	owner, _ := sliceutil.Find(role.Scripted(), func(owner string) bool { return anyIsAt(all[owner], path) })
	return owner
}

func (r Route) takes(method string) bool {
	return method == "" || r.Method == "" || method == r.Method || method == http.MethodOptions ||
		method == http.MethodHead && r.Method == http.MethodGet
}

// isAt reports whether some request of the route could match a rule's path.
func (r Route) isAt(pattern string) bool {
	start, _, hasStar := strings.Cut(pattern, "*")
	fixed, _, hasVariable := strings.Cut(r.Path, "{")
	if hasStar && hasVariable {
		return strings.HasPrefix(fixed, start) || strings.HasPrefix(start, fixed)
	}
	pattern = ReadPath(pattern)
	filled := FillPath(r.Path, pattern)
	hasWildcard := strings.ContainsAny(pattern, "*{")
	return pattern == "" || filled == pattern || hasWildcard && Wildcard(pattern, PathSyntax)(filled)
}

// isMistypedAs reports whether a path is within a typo of the route's. A short path is near too many to tell.
func (r Route) isMistypedAs(path string) bool {
	return len(path) > 3*typoDistance && isTypo(path, FillPath(r.Path, path))
}

// anyIsAt reports whether any of the routes is at a path.
func anyIsAt(routes []Route, path string) bool {
	return slices.ContainsFunc(routes, func(r Route) bool { return r.isAt(path) })
}

// routesNamedBy returns the routes that have a rule's path and endpoint.
func routesNamedBy(routes []Route, when scenario.When) []Route {
	return sliceutil.Filter(routes, func(r Route) bool {
		return r.isAt(when.Path) && (when.Endpoint == "" || r.Endpoint == when.Endpoint)
	})
}

// Unserved explains a path at which a role has no route, or returns "". isMistake says that another route was meant.
func (all Routes) Unserved(s *scenario.Scenario, owner, path string) (why string, isMistake bool) {
	own, _ := ownRoutes(s, owner)
	if anyIsAt(slices.Concat(own, all[owner]), path) || path == "" {
		return "", false
	}
	why = fmt.Sprintf("%s has no route at %s.", owner, path)
	if other := all.ownerOf(path); other != "" && owner != role.SpotnanaUI {
		return why + " That one is " + other + "'s.", true
	}
	for _, route := range all[owner] {
		if route.isMistypedAs(path) {
			return fmt.Sprintf("%s Did you mean %s?", why, route.Path), true
		}
	}
	if owner == role.SpotnanaUI {
		return "", false // it has a page at every path
	}
	return why, false
}
