package openapi

import (
	"maps"
	"slices"

	"spotnana-sandbox/internal/sliceutil"
)

// A flatSchema is all the schemas that one value must fit, with $ref and allOf taken apart.
type flatSchema struct {
	parts   []node
	targets []target       // the parts that a $ref led to
	choices []node         // the parts among whose branches one is still to be chosen
	tags    map[string]any // the discriminators of the branches that were chosen
}

// with returns a copy that must also fit a schema.
func (f flatSchema) with(schema node) flatSchema {
	f.parts = append(slices.Clip(f.parts), schema)
	if len(schema.values("oneOf"))+len(schema.values("anyOf")) > 0 {
		f.choices = append(slices.Clip(f.choices), schema)
	}
	if to, ok := schema.ref(); ok {
		f = f.withTarget(to)
	}
	for _, part := range schema.list("allOf") {
		f = f.with(part)
	}
	return f
}

func (f flatSchema) withTarget(to target) flatSchema {
	if slices.Contains(f.targets, to) {
		return f
	}
	f.targets = append(slices.Clip(f.targets), to)
	return f.with(to.node())
}

func (f flatSchema) withTag(tag, value string) flatSchema {
	tags := map[string]any{tag: value}
	maps.Copy(tags, f.tags)
	f.tags = tags
	return f
}

// partWith returns the first part that has a keyword.
func (f flatSchema) partWith(keyword string) node {
	part, _ := sliceutil.Find(f.parts, func(part node) bool { return part.has(keyword) })
	return part
}

func (f flatSchema) first(keyword string) node { return f.partWith(keyword).get(keyword) }

func (f flatSchema) kind() string {
	switch kinds := f.partWith("type").kinds(); {
	case len(kinds) > 0:
		return kinds[0]
	case f.first("properties").value != nil:
		return "object"
	case f.first("items").value != nil:
		return "array"
	}
	return ""
}

func (f flatSchema) requires(name string) bool {
	return slices.ContainsFunc(f.parts, func(part node) bool { return slices.Contains(part.texts("required"), name) })
}

// examples returns the values that the files offer, after the one from an outer example.
func (f flatSchema) examples(outer any) []any {
	values := []any{outer}
	for _, part := range f.parts {
		values = append(values, part.get("example").value)
		values = append(values, part.values("examples")...)
		values = append(values, part.get("const").value, part.get("default").value)
	}
	return slices.DeleteFunc(values, func(value any) bool { return value == nil })
}
