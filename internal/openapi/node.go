package openapi

import (
	"encoding/json"
	"maps"
	"slices"

	"spotnana-sandbox/internal/sliceutil"
)

// A node is a value in a file. Its methods give the zero value for what is absent or of another type.
type node struct {
	file  *file
	value any
}

func (t target) node() node { return node{t.file, t.value()} }

func (n node) get(key string) node {
	object, _ := n.value.(map[string]any)
	return node{n.file, object[key]}
}

func (n node) has(key string) bool { return n.get(key).value != nil }

func (n node) is(key string) bool { return n.get(key).value == true }

func (n node) text(key string) string {
	text, _ := n.get(key).value.(string)
	return text
}

func (n node) number(key string) (float64, bool) {
	number, _ := n.get(key).value.(json.Number)
	value, err := number.Float64()
	return value, err == nil
}

func (n node) count(key string, fallback int) int {
	if value, ok := n.number(key); ok && 0 <= value && value < 1<<31 {
		return int(value)
	}
	return fallback
}

func (n node) values(key string) []any {
	values, _ := n.get(key).value.([]any)
	return values
}

func (n node) list(key string) []node {
	return sliceutil.Map(n.values(key), func(value any) node { return node{n.file, value} })
}

// texts takes a single text too.
func (n node) texts(key string) (texts []string) {
	for _, value := range append(slices.Clip(n.values(key)), n.get(key).value) {
		if text, ok := value.(string); ok {
			texts = append(texts, text)
		}
	}
	return texts
}

func (n node) keys() []string {
	object, _ := n.value.(map[string]any)
	return slices.Sorted(maps.Keys(object))
}

// ref returns where the node's $ref leads, if it has one.
func (n node) ref() (target, bool) {
	if n.text("$ref") == "" {
		return target{}, false
	}
	to, err := n.file.follow(n.text("$ref"))
	return to, err == nil
}

// resolved returns what the node refers to, or else the node.
func (n node) resolved() node {
	for range maxDepth {
		to, ok := n.ref()
		if !ok {
			break
		}
		n = to.node()
	}
	return n
}
