package scenario

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"spotnana-sandbox/internal/sliceutil"
)

// A source is one file, built-in scenario or request body.
type source struct {
	name string // as messages show it
	path string // absolute; empty unless it is on disk

	holds   string // "rule", "check" or "verification"; empty for a whole scenario
	builtIn bool
	counted bool   // the source stands for the copies of one entry with a count
	layer   string // the layer's name, if the source was laid over a running scenario
}

type position struct {
	source       *source
	line, column int
}

// fault returns a fault at the position.
func (at position) fault(message string) Fault {
	return Fault{File: at.source.name, Line: at.line, Column: at.column, Message: message}
}

// newScalar and newMapping make nodes that no file has, and whose faults are reported at the position.
func (at position) newScalar(text string) *node { return &node{position: at, kind: scalar, text: text} }

func (at position) newMapping(pairs ...pair) *node {
	return &node{position: at, kind: mapping, pairs: pairs}
}

type kind int

const (
	empty kind = iota // nothing was written, which changes nothing
	null              // null or ~ was written, which removes
	scalar
	mapping
	list
)

// A node is a YAML value with its aliases expanded and its text as typed.
type node struct {
	position
	kind   kind
	text   string
	quoted bool
	pairs  []pair
	index  map[string]int // into pairs; only large maps have one
	items  []*node
	file   *File  // the file that the text names, once it is read
	raw    []byte // in place of pairs: a map that was written as a line of JSON
	broken bool   // a fault was reported here, so others would only follow from it
}

type pair struct{ key, value *node }

func (n *node) absent() bool { return n == nil || n.kind == empty || n.kind == null }

// find returns the index of a key in pairs, or -1.
func (n *node) find(key string) int {
	if n.index != nil {
		if i, ok := n.index[key]; ok {
			return i
		}
		return -1
	}
	return slices.IndexFunc(n.pairs, func(p pair) bool { return p.key.text == key })
}

// get follows keys through maps, and returns nil where they lead nowhere.
func (n *node) get(keys ...string) *node {
	for _, key := range keys {
		if n == nil || n.find(key) < 0 {
			return nil
		}
		n = n.pairs[n.find(key)].value
	}
	return n
}

// textAt returns the text at the end of keys, or "".
func (n *node) textAt(keys ...string) string {
	if found := n.get(keys...); !found.absent() {
		return found.text
	}
	return ""
}

// pairsAt returns the pairs of the map at the end of keys, or nil.
func (n *node) pairsAt(keys ...string) []pair { return cmp.Or(n.get(keys...), &node{}).pairs }

// itemsAt returns the items of the list at the end of keys, or nil.
func (n *node) itemsAt(keys ...string) []*node { return cmp.Or(n.get(keys...), &node{}).items }

// keys lists the keys of a map, sorted.
func (n *node) keys() []string {
	keys := sliceutil.Map(n.pairsAt(), func(p pair) string { return p.key.text })
	slices.Sort(keys)
	return keys
}

// clone returns a deep copy. merge changes both of its arguments, so a node that is needed again must be cloned.
func (n *node) clone() *node {
	copied := &node{
		position: n.position, kind: n.kind, text: n.text, quoted: n.quoted, raw: n.raw, file: n.file, broken: n.broken,
	}
	copied.pairs = slices.Grow(copied.pairs, len(n.pairs))
	for _, p := range n.pairs {
		copied.put(pair{p.key, p.value.clone()})
	}
	for _, item := range n.items {
		if item != n { // a lone value that was decoded as a list is its own item
			copied.items = append(copied.items, item.clone())
		}
	}
	return copied
}

// remove drops the pairs with these keys.
func (n *node) remove(keys ...string) {
	n.drop(func(key string, _ *node) bool { return slices.Contains(keys, key) })
}

// put adds or replaces a pair.
func (n *node) put(p pair) {
	const large = 12
	if i := n.find(p.key.text); i >= 0 {
		n.pairs[i] = p
		return
	}
	n.pairs = append(n.pairs, p)
	if n.index != nil {
		n.index[p.key.text] = len(n.pairs) - 1
	} else if len(n.pairs) > large {
		n.index = map[string]int{}
		for i, p := range n.pairs {
			n.index[p.key.text] = i
		}
	}
}

// drop removes the pairs or items for which gone is true. An item has no key.
func (n *node) drop(gone func(key string, value *node) bool) {
	if n == nil {
		return
	}
	pairs, items := n.pairs, n.items
	n.pairs, n.index, n.items = nil, nil, nil
	for _, p := range pairs {
		if !gone(p.key.text, p.value) {
			n.put(p)
		}
	}
	for _, item := range items {
		if !gone("", item) {
			n.items = append(n.items, item)
		}
	}
}

// sum adds up a measure of the node and of all the values within it.
func (n *node) sum(measure func(*node) int) int {
	total := measure(n)
	for _, p := range n.pairs {
		total += p.value.sum(measure)
	}
	for _, item := range n.items {
		total += item.sum(measure)
	}
	return total
}

// isNot returns the error for a node that is not what was expected.
func (n *node) isNot(expected string) error {
	found := map[kind]string{scalar: excerpt(n.text), mapping: "a map", list: "a list"}[n.kind]
	if found == "" {
		found = "nothing"
	}
	return fmt.Errorf("expected %s, but found %s", expected, found)
}

// excerpt quotes text, or its beginning if it is long.
func excerpt(text string) string {
	const most = 120
	if letters := []rune(text); len(letters) > most {
		return strconv.Quote(string(letters[:most]) + "…")
	}
	return strconv.Quote(text)
}
