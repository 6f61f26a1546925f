package e2e

import (
	"cmp"
	"fmt"
	"net/url"
	"slices"
	"strings"
)

// target returns a valid path and query. What the path names and the world lacks is created.
func (s *sweep) target(o *operation) (path string, query url.Values) {
	path, query = o.path, url.Values{}
	values := map[string]string{}
	for _, parameter := range o.parameters {
		name := dig(parameter, "name").(string)
		values[name] = fmt.Sprint(s.sampler(o).minimalParameter(parameter))
		// Spotnana's prose asks for a company where the schema does not.
		if dig(parameter, "in") == "query" && (dig(parameter, "required") == true || name == "companyId") {
			query.Set(name, values[name])
		}
	}
	for _, braced := range pathVariable.FindAllString(o.path, -1) {
		name := strings.Trim(braced, "{}")
		collection, _, _ := strings.Cut(path, "/"+braced)
		if creator := s.judge.find("POST", collection); s.ids[name] == "" && creator != nil && bodySchema(creator) != nil {
			made := s.send("POST", collection, nil, s.sampler(creator).minimal(bodySchema(creator), ""))
			if made.body != "" {
				values[name] = cmp.Or(made.text("id"), values[name])
			}
		}
		path = strings.Replace(path, braced, values[name], 1)
	}
	return path, query
}

func (s *sampler) minimalParameter(parameter any) any {
	schema, _ := s.resolve(dig(parameter, "schema"))
	if schema["items"] != nil {
		return s.minimal(schema["items"], dig(parameter, "name").(string))
	}
	return s.minimal(schema, dig(parameter, "name").(string))
}

// eachQuery calls try with each query parameter, its valid and broken values, and the query without it.
func (s *sweep) eachQuery(o *operation, query url.Values, try func(string, []any, obj, url.Values)) {
	for _, parameter := range o.parameters {
		name, sampler := dig(parameter, "name").(string), s.sampler(o)
		schema, _ := sampler.resolve(dig(parameter, "schema"))
		if schema["items"] != nil {
			schema, _ = sampler.resolve(schema["items"])
		}
		valid, broken := sampler.variants(schema, name)
		if delete(broken, "null"); schema["type"] == "string" {
			delete(broken, "type")
		}
		if dig(parameter, "required") == true {
			broken["missing"] = ""
		}
		if dig(parameter, "in") == "query" {
			try(name, valid, broken, must(url.ParseQuery(query.Encode())))
		}
	}
}

func (s *sweep) breakParameters(o *operation, path string, query url.Values, body any) {
	for _, parameter := range o.parameters {
		name, segments := dig(parameter, "name").(string), strings.Split(path, "/")
		schema, _ := s.sampler(o).resolve(dig(parameter, "schema"))
		if dig(parameter, "in") == "path" && (schema["format"] != nil || schema["enum"] != nil) {
			segments[slices.Index(strings.Split(o.path, "/"), "{"+name+"}")] = "nope"
			r := s.send(o.method, strings.Join(segments, "/"), query, body)
			s.wantNamed(o, sample{field: name, broken: "in the path"}, r)
		}
	}
	s.eachQuery(o, query, func(name string, _ []any, broken obj, query url.Values) {
		for _, kind := range sortedKeys(broken) {
			query.Set(name, fmt.Sprint(broken[kind]))
			s.wantNamed(o, sample{field: name, broken: kind}, s.send(o.method, path, query, body))
		}
	})
}

func (s *sweep) tryParameters(o *operation, path string, query url.Values, body any) {
	s.eachQuery(o, query, func(name string, valid []any, _ obj, query url.Values) {
		for _, value := range valid {
			query.Set(name, fmt.Sprint(value))
			s.wantTaken(o, "?"+name, s.send(o.method, path, query, body))
		}
	})
}
