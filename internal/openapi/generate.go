package openapi

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// A Reply is a generated one.
type Reply struct {
	Status    int
	MediaType string // empty if there is no body
	Body      []byte
}

// Generate makes the operation's first success from its schema and examples. It repeats the ids
// of the request wherever they fit, and the same request always gets the same reply.
func (o *Operation) Generate(request Request) (Reply, error) {
	reply := Reply{Status: cmp.Or(cmp.Or(o.Successes()...), http.StatusOK)}
	mediaType, content := contentOf(o.response(reply.Status))
	if mediaType == "" || reply.Status == http.StatusNoContent {
		return reply, nil
	}
	example := content.get("example").value
	if examples := content.get("examples"); example == nil {
		example = examples.get(cmp.Or(examples.keys()...)).resolved().get("value").value
	}
	g := generator{ids: o.idsIn(request)}
	value, ok := g.make(content.get("schema"), spot{example: example})
	if !ok {
		return reply, fmt.Errorf("no reply could be made that fits the schema of %s in %s", o, o.item.file.name)
	}
	if reply.MediaType = mediaType; !schema.IsJSONType(schema.BareMediaType(mediaType)) {
		if text, isText := value.(string); isText {
			reply.Body = []byte(text)
			return reply, nil
		}
	}
	var err error
	reply.Body, err = json.Marshal(value)
	return reply, err
}

// A generator makes one reply.
type generator struct {
	ids   ids
	made  int
	tries int
}

// Optional fields are left out below this many objects, or after this many values. Some of
// Spotnana's schemas would otherwise give megabytes.
const (
	fullLevels = 5
	fullValues = 5_000
	mostValues = 100_000
)

// A spot is where in a reply a value is to stand.
type spot struct {
	name    string   // of its field
	owners  []string // what the object around it is called: by its own field, and by its schemas
	level   int      // how many objects are around it
	within  []target // the schemas that are being made
	example any      // what an outer example has here
	variant int      // tells the items of an array apart
}

// make returns a value that fits the schema, if it finds one.
func (g *generator) make(schema node, at spot) (any, bool) {
	if g.made++; g.made > mostValues || at.level+len(at.within) > maxDepth {
		return nil, false
	}
	fits := schema.shape().Fits
	for _, id := range g.ids.candidates(at) {
		if fits(id) {
			return id, true
		}
	}
	found, ok := any(nil), false
	g.eachForm(form{}.with(schema), func(f form) bool {
		for _, value := range g.candidates(f, at) {
			if ok = fits(value); ok {
				found = value
				break
			}
		}
		return !ok
	})
	return found, ok
}

// eachForm calls try with the forms that choosing among the branches gives, until it returns false.
func (g *generator) eachForm(f form, try func(form) bool) bool {
	if g.tries++; g.tries > mostValues || len(f.parts) > maxDepth {
		return false
	}
	if len(f.choices) == 0 {
		return try(f)
	}
	choice := f.choices[0]
	f.choices = f.choices[1:]
	tag, tagged := choice.tagged()
	for _, value := range slices.Sorted(maps.Keys(tagged)) {
		if !g.eachForm(f.withTarget(tagged[value]).withTag(tag, value), try) {
			return false
		}
	}
	for _, branch := range slices.Concat(choice.list("oneOf"), choice.list("anyOf")) {
		if tagged == nil && !g.eachForm(f.with(branch), try) {
			return false
		}
	}
	return true
}

// candidates returns values that may fit, the best first.
func (g *generator) candidates(f form, at spot) []any {
	examples := f.examples(at.example)
	kind := f.kind()
	if kind != "object" && kind != "array" {
		return scalars(f, examples, at)
	}
	at.within, at.example = slices.Concat(at.within, f.targets), nil
	if len(examples) > 0 {
		at.example = examples[0]
	}
	if kind == "array" {
		return append([]any{g.array(f, at)}, append(examples, []any{})...)
	}
	return append([]any{g.object(f, at)}, examples...)
}

func (g *generator) array(f form, at spot) []any {
	examples, _ := at.example.([]any)
	schema, least := f.first("items"), f.holder("minItems").count("minItems", 0)
	items := []any{}
	if least == 0 && at.isWithin(schema) {
		return items
	}
	for i := range max(least, 1) {
		if at.example, at.variant = nil, i; i < len(examples) {
			at.example = examples[i]
		}
		item, ok := g.make(schema, at)
		if !ok {
			break
		}
		items = append(items, item)
	}
	return items
}

func (g *generator) object(f form, at spot) map[string]any {
	object := map[string]any{}
	examples, _ := at.example.(map[string]any)
	inner := spot{owners: append(f.names(), at.name), level: at.level + 1, within: at.within, variant: at.variant}
	for _, part := range f.parts {
		properties := part.get("properties")
		for _, name := range properties.keys() {
			schema := properties.get(name)
			inner.name, inner.example = name, examples[name]
			if _, done := object[name]; done || !f.requires(name) && !g.wants(schema, inner) {
				continue
			}
			if value, ok := g.make(schema, inner); ok {
				object[name] = value
			}
		}
	}
	maps.Copy(object, f.tags)
	return object
}

// wants reports whether an optional field is worth having.
func (g *generator) wants(schema node, at spot) bool {
	name := strings.ToLower(at.name)
	// A client would follow one of these for ever, since the next page is the same.
	leadsOn := strings.Contains(name, "page") && strings.Contains(name, "token") || strings.Contains(name, "cursor") ||
		strings.HasPrefix(name, "next") && strings.Contains(name, "token") || name == "paginationtoken"
	if leadsOn || schema.is("writeOnly") || at.isWithin(schema) {
		return false
	}
	// An object with only an id is no larger than a text.
	isSmall := len(schema.resolved().get("properties").keys()) <= 1 && schema.resolved().text("type") != "array"
	return g.made < fullValues && (at.level <= fullLevels || at.level == fullLevels+1 && isSmall)
}

func (at spot) isWithin(schema node) bool {
	to, ok := schema.ref()
	return ok && slices.Contains(at.within, to)
}
