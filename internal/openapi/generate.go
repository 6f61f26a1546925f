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
	"spotnana-sandbox/internal/sliceutil"
)

// A Reply is a response that was generated from an operation's schema.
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
	value, ok := g.generate(content.get("schema"), slot{example: example})
	if !ok {
		return reply, fmt.Errorf("no reply could be made that fits the schema of %s in %s", o, o.item.file.name)
	}
	reply.MediaType = mediaType
	if text, isText := value.(string); isText && !schema.IsJSONType(schema.BareMediaType(mediaType)) {
		reply.Body = []byte(text)
		return reply, nil
	}
	var err error
	reply.Body, err = json.Marshal(value)
	return reply, err
}

// A generator makes one reply.
type generator struct {
	ids   requestIDs
	made  int // how many values it has begun
	tries int // how many choices among branches it has tried
}

// Optional fields are left out below this many objects, or after this many values. Some of
// Spotnana's schemas would otherwise give megabytes.
const (
	fullLevels   = 5
	fullValues   = 5_000
	maxGenerated = 100_000
)

// A slot is where in a reply a value is to stand.
type slot struct {
	name    string   // the name of its field
	owners  []string // what the object around it is called: by its own field, and by its schemas
	level   int      // how many objects are around it
	within  []target // the schemas that are being made
	example any      // what an outer example has here
	variant int      // tells the items of an array apart
}

// generate returns a value that fits the schema, if it finds one.
func (g *generator) generate(schema node, at slot) (any, bool) {
	g.made++
	if g.made > maxGenerated || at.level+len(at.within) > maxDepth {
		return nil, false
	}
	fits := schema.shape().Fits
	if id, found := sliceutil.Find(g.ids.candidates(at), fits); found {
		return id, true
	}
	alternatives := func(yield func(flatSchema) bool) { g.chooseBranches(flatSchema{}.with(schema), yield) }
	for f := range alternatives {
		if value, found := sliceutil.Find(g.candidates(f, at), fits); found {
			return value, true
		}
	}
	return nil, false
}

// chooseBranches calls yield for each way to choose among the branches of oneOf and anyOf, until that returns false.
func (g *generator) chooseBranches(f flatSchema, yield func(flatSchema) bool) bool {
	g.tries++
	if g.tries > maxGenerated || len(f.parts) > maxDepth {
		return false
	}
	if len(f.choices) == 0 {
		return yield(f)
	}
	choice := f.choices[0]
	f.choices = f.choices[1:]
	tag, tagged := choice.discriminator()
	for _, value := range slices.Sorted(maps.Keys(tagged)) {
		if !g.chooseBranches(f.withTarget(tagged[value]).withTag(tag, value), yield) {
			return false
		}
	}
	for _, branch := range slices.Concat(choice.list("oneOf"), choice.list("anyOf")) {
		if tagged == nil && !g.chooseBranches(f.with(branch), yield) {
			return false
		}
	}
	return true
}

// candidates returns values that may fit, the best first.
func (g *generator) candidates(f flatSchema, at slot) []any {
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

func (g *generator) array(f flatSchema, at slot) []any {
	examples, _ := at.example.([]any)
	schema, least := f.first("items"), f.partWith("minItems").count("minItems", 0)
	items := []any{}
	if least == 0 && at.isWithin(schema) {
		return items
	}
	for i := range max(least, 1) {
		at.example, at.variant = nil, i
		if i < len(examples) {
			at.example = examples[i]
		}
		item, ok := g.generate(schema, at)
		if !ok {
			break
		}
		items = append(items, item)
	}
	return items
}

func (g *generator) object(f flatSchema, at slot) map[string]any {
	object := map[string]any{}
	examples, _ := at.example.(map[string]any)
	owners := append(sliceutil.Map(f.targets, target.name), at.name)
	inner := slot{owners: owners, level: at.level + 1, within: at.within, variant: at.variant}
	for _, part := range f.parts {
		properties := part.get("properties")
		for _, name := range properties.keys() {
			schema := properties.get(name)
			inner.name, inner.example = name, examples[name]
			if _, done := object[name]; done || !f.requires(name) && !g.wants(schema, inner) {
				continue
			}
			if value, ok := g.generate(schema, inner); ok {
				object[name] = value
			}
		}
	}
	maps.Copy(object, f.tags)
	return object
}

// wants reports whether an optional field is worth having.
func (g *generator) wants(schema node, at slot) bool {
	name := strings.ToLower(at.name)
	// A client would follow a page token for ever, since the next page is the same.
	isPageToken := strings.Contains(name, "cursor") || name == "paginationtoken" ||
		strings.Contains(name, "token") && (strings.Contains(name, "page") || strings.HasPrefix(name, "next"))
	if isPageToken || schema.is("writeOnly") || at.isWithin(schema) {
		return false
	}
	// An object with only an id is no larger than a text.
	isSmall := len(schema.resolved().get("properties").keys()) <= 1 && schema.resolved().text("type") != "array"
	return g.made < fullValues && (at.level <= fullLevels || at.level == fullLevels+1 && isSmall)
}

// isWithin reports whether the schema is being made already, so that to make it here would recurse.
func (at slot) isWithin(schema node) bool {
	to, ok := schema.ref()
	return ok && slices.Contains(at.within, to)
}
