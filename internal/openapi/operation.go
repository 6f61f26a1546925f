package openapi

import (
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"spotnana-sandbox/internal/scenario"
)

// An Operation is one method at one path.
type Operation struct {
	Method, Path string
	item         target // its path item
}

func (o *Operation) String() string { return o.Method + " " + o.Path }

// routeKey is the same for two routes that differ only in the names of their variables, or in a slash at the end.
func routeKey(method, path string) string {
	segments := strings.Split(strings.TrimSuffix(path, "/"), "/")
	for i, segment := range segments {
		if isVariable(segment) {
			segments[i] = "{}"
		}
	}
	return method + " " + strings.Join(segments, "/")
}

func isVariable(segment string) bool {
	name, opens := strings.CutPrefix(segment, "{")
	name, closes := strings.CutSuffix(name, "}")
	return opens && closes && name != "" && !strings.ContainsAny(name, "{}:")
}

// Variables returns the names of the variables in a path, in order.
func Variables(path string) (names []string) {
	for segment := range strings.SplitSeq(path, "/") {
		if isVariable(segment) {
			names = append(names, strings.Trim(segment, "{}"))
		}
	}
	return names
}

// addOperations indexes the operations of a file. Of one that is in two files, the first counts.
func (all *Files) addOperations(f *file) {
	warn := func(format string, args ...any) {
		all.warnings = append(all.warnings, scenario.Fault{File: f.name, Message: fmt.Sprintf(format, args...)})
	}
	var added int
	var duplicates []*Operation
	basePath := f.basePath()
	for _, path := range f.top().get("paths").keys() {
		if strings.HasPrefix(path, "x-") {
			continue
		}
		literal := strings.ReplaceAll(routeKey("", path), "/{}", "")
		if !strings.HasPrefix(path, "/") || strings.ContainsAny(literal, "{}") {
			warn("the path %.200q is passed over. A path starts with /, and a variable is a whole segment.", path)
			continue
		}
		item := target{f, string(jsontext.Pointer("/paths").AppendToken(path))}
		for _, method := range item.methods() {
			for _, served := range slices.Compact([]string{basePath + path, path}) {
				key := routeKey(method, served)
				if earlier := all.byRoute[key]; earlier != nil {
					duplicates = append(duplicates, earlier)
					continue
				}
				all.byRoute[key] = &Operation{method, served, item}
				all.operations = append(all.operations, all.byRoute[key])
				added++
			}
		}
	}
	if len(duplicates) > added && duplicates[0].item.file != f {
		warn("%d of its operations are in %s too, whose version counts. Keep only the newer file.",
			len(duplicates), duplicates[0].item.file.name)
	}
}

// basePath returns the path in the URL of the file's first server, such as /v2. An operation is served with it, and
// also without, for a client whose base URL was replaced as a whole.
func (f *file) basePath() string {
	servers := f.top().list("servers")
	if len(servers) == 0 {
		return ""
	}
	server := servers[0]
	address := server.text("url")
	for _, name := range server.get("variables").keys() {
		address = strings.ReplaceAll(address, "{"+name+"}", server.get("variables").get(name).text("default"))
	}
	u, err := url.Parse(address)
	if err != nil || !strings.HasPrefix(u.Path, "/") || strings.ContainsAny(u.Path, "{}") {
		return ""
	}
	return strings.TrimRight(u.Path, "/")
}

// methods returns the HTTP methods of a path item.
func (t target) methods() (methods []string) {
	for _, method := range []string{"get", "post", "put", "patch", "delete", "head", "options"} {
		if t.node().resolved().has(method) {
			methods = append(methods, strings.ToUpper(method))
		}
	}
	return methods
}

// Operations returns all operations, in the order of the files.
func (all *Files) Operations() []*Operation {
	if all == nil {
		return nil
	}
	return all.operations
}

// Find returns the operation of a route, whatever that calls its variables, or nil.
func (all *Files) Find(method, path string) *Operation {
	if all == nil {
		return nil
	}
	return all.byRoute[routeKey(method, path)]
}

func (o *Operation) node() node { return o.item.node().resolved().get(strings.ToLower(o.Method)) }

// Successes returns the statuses that the operation declares from 200 to 399, in order.
func (o *Operation) Successes() (statuses []int) {
	for _, key := range o.node().get("responses").keys() {
		status, _ := strconv.Atoi(strings.ReplaceAll(strings.ToUpper(key), "X", "0"))
		if 200 <= status && status < 400 {
			statuses = append(statuses, status)
		}
	}
	return statuses
}

// response returns what the operation declares for a status. Its value is nil if that is nothing.
func (o *Operation) response(status int) node {
	responses := o.node().get("responses")
	for _, key := range []string{strconv.Itoa(status), strconv.Itoa(status/100) + "XX"} {
		if responses.has(key) {
			return responses.get(key).resolved()
		}
	}
	return responses.get("default").resolved()
}
