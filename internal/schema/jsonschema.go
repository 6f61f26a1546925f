package schema

import (
	"maps"
	"slices"
)

// Schema returns the shape as a JSON Schema. Where it refers to itself, that takes any value.
func (s *Shape) Schema() Doc { return s.schema(nil) }

func (s *Shape) schema(within []*Shape) Doc {
	schema := Doc{}
	if slices.Contains(within, s) {
		return schema
	}
	within = append(within, s)
	if s.target != nil {
		schema = s.target().schema(within)
	}
	if s.kind != "" {
		schema["type"] = s.kind
	}
	for _, limit := range s.limits {
		maps.Copy(schema, limit.keywords)
	}
	for keyword, inner := range map[string]*Shape{"items": s.items, "additionalProperties": s.others, "not": s.not} {
		if inner != nil {
			schema[keyword] = inner.schema(within)
		}
	}
	for keyword, list := range map[string][]*Shape{"allOf": s.parts, "anyOf": s.branches, "oneOf": s.taggedBranches()} {
		var schemas []Doc
		for _, inner := range list {
			schemas = append(schemas, inner.schema(within))
			schema[keyword] = schemas
		}
	}
	flags := map[string]bool{"nullable": s.nullable, "readOnly": s.readOnly, "deprecated": s.deprecated}
	for keyword, set := range flags {
		if set {
			schema[keyword] = true
		}
	}
	if s.closed || s.options {
		schema["additionalProperties"] = false
	}
	properties, required := Doc{}, slices.Clone(s.alsoRequired)
	for _, f := range s.fields {
		properties[f.name] = f.shape.schema(within)
		schema["properties"] = properties
		if f.required {
			required = append(required, f.name)
		}
	}
	if len(required) > 0 {
		schema["required"] = required
	}
	return schema
}

// taggedBranches returns the branches of a Tagged, each held to its own tag.
func (s *Shape) taggedBranches() (branches []*Shape) {
	for _, tag := range slices.Sorted(maps.Keys(s.tagged)) {
		branches = append(branches, AllOf(Object(Fields{s.tag: OneOf(tag)}), s.tagged[tag]))
	}
	return branches
}

// Parameters returns an object's fields as OpenAPI query parameters.
func (s *Shape) Parameters() []Doc {
	var parameters []Doc
	for _, f := range s.typed().fields {
		parameters = append(parameters, Doc{
			"name":     f.name,
			"in":       "query",
			"required": f.required,
			"schema":   f.shape.Schema(),
		})
	}
	return parameters
}
