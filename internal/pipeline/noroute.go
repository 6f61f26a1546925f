package pipeline

import (
	"fmt"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario/rules"
)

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
	straySlash := strings.Trim(path, "/") == strings.Trim(filledPath(nearest, path), "/")
	if s.Guard == nil && !straySlash {
		hint += fmt.Sprintf(" To serve it anyway, add to your scenario: "+
			"%s: {rules: [{when: {method: %s, path: %q}, respond: {status: 200, body: {}}}]}", s.Name, method, path)
	}
	return refusal.UnknownRoute.Hint("%s", hint)
}

// nearest finds the route of which path is a misspelling, or else one that ends in the same word.
func (s *server) nearest(method, path string) (nearest Route, found bool) {
	stem := func(path string) string {
		word, _, _ := strings.Cut(path[strings.LastIndexByte(path, '/')+1:], ".")
		return strings.ToLower(word)
	}
	const maxTypos = 3
	best := 2*maxTypos + 4
	for _, route := range s.Role.Routes {
		routeMethod, template := route.Split()
		distance := suggest.Distance(path, filledPath(route, path), maxTypos)
		near := distance <= min(maxTypos, len(path)/2) // a short path is a few typos from any other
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

// methodsAt lists the methods that a role takes at path.
func methodsAt(role Role, path string) []string {
	var methods []string
	for _, route := range role.Routes {
		if method, _ := route.Split(); !route.Internal && filledPath(route, path) == path {
			methods = append(methods, method)
		}
	}
	return methods
}

// filledPath writes a route's path with the values that path has in the same places.
func filledPath(route Route, path string) string {
	_, template := route.Split()
	return rules.FillPath(template, path)
}
