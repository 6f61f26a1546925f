package openapi

import (
	"bytes"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// An index lists the parts of a file that loading checks. Each text is noted once, where it first occurs.
type index struct {
	refs      []occurrence
	patterns  []occurrence
	unchecked []occurrence // keywords that requests are not held to

	seen map[string]bool
}

// An occurrence is a text, and the JSON pointer of its place in a file.
type occurrence struct{ text, pointer string }

// uncheckedKeywords are those of JSON Schema that package schema has no counterpart for.
var uncheckedKeywords = []string{
	"if", "contains", "prefixItems", "patternProperties", "propertyNames", "dependentRequired",
	"dependentSchemas", "unevaluatedProperties", "unevaluatedItems", "$dynamicRef",
}

// Under these keywords, an object's keys are the author's own names.
var keywordsWithNames = []string{"properties", "schemas", "responses", "parameters", "headers", "mapping"}

// Under these keywords, and under extensions, a $ref is only text.
var keywordsWithData = []string{"example", "examples", "default", "enum", "const"}

// add notes what is in a value. path leads to the value, and hasNames says that its keys are no keywords.
func (x *index) add(value any, path []string, hasNames bool) error {
	if len(path) > maxDepth {
		return &lineError{1, 1, tooDeep}
	}
	items, _ := value.([]any)
	for i, item := range items {
		if err := x.add(item, append(path, strconv.Itoa(i)), false); err != nil {
			return err
		}
	}
	object, _ := value.(map[string]any)
	for _, key := range slices.Sorted(maps.Keys(object)) {
		path := append(path, key)
		if !hasNames && (slices.Contains(keywordsWithData, key) || strings.HasPrefix(key, "x-")) {
			continue
		}
		x.addField(path, object[key], hasNames)
		if err := x.add(object[key], path, !hasNames && slices.Contains(keywordsWithNames, key)); err != nil {
			return err
		}
	}
	return nil
}

func (x *index) addField(path []string, value any, isName bool) {
	key := path[len(path)-1]
	text, isText := value.(string)
	switch {
	case !isName && slices.Contains(uncheckedKeywords, key):
		x.note(&x.unchecked, key, path)
	case !isText:
	case key == "$ref":
		x.note(&x.refs, text, path)
	case len(path) > 2 && path[len(path)-2] == "mapping" && path[len(path)-3] == "discriminator":
		x.note(&x.refs, mappedRef(text), path)
	case key == "pattern":
		x.note(&x.patterns, text, path)
	}
}

func (x *index) note(list *[]occurrence, text string, path []string) {
	if x.seen[text] {
		return
	}
	var pointer jsontext.Pointer
	for _, step := range path {
		pointer = pointer.AppendToken(step)
	}
	x.seen[text] = true
	*list = append(*list, occurrence{text, string(pointer)})
}

// mappedRef reads a value of a discriminator's mapping, which may be just a schema's name.
func mappedRef(value string) string {
	if strings.ContainsAny(value, "#/") {
		return value
	}
	return "#/components/schemas/" + value
}

// offsetOf returns where in valid JSON the key of a pointer begins.
func offsetOf(text []byte, pointer string) int {
	decoder := jsontext.NewDecoder(bytes.NewReader(text), jsontext.AllowDuplicateNames(true))
	for {
		before := int(decoder.InputOffset())
		if _, err := decoder.ReadToken(); err != nil {
			return 0
		}
		if string(decoder.StackPointer()) == pointer {
			return before + bytes.IndexByte(text[before:], '"')
		}
	}
}
