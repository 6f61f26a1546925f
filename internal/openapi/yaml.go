package openapi

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.yaml.in/yaml/v4"
)

// A converter writes YAML as JSON. It keeps each value at its line, so that messages about the one hold for the other.
type converter struct {
	out    bytes.Buffer
	line   int
	values int
}

func yamlToJSON(text []byte) ([]byte, error) {
	// The library takes a few hundred bytes for each value, and every value follows one of these.
	marks := 0
	for _, mark := range []string{",", ":", "- ", "-\n", "-\r", "? ", "[", "{"} {
		marks += bytes.Count(text, []byte(mark))
	}
	if marks > maxValues {
		return nil, &lineError{1, 1, tooWide}
	}
	var document yaml.Node
	if err := yaml.NewDecoder(bytes.NewReader(text)).Decode(&document); err != nil {
		at := &lineError{1, 1, err.Error()}
		if syntax, ok := errors.AsType[*yaml.LoadError](err); ok {
			at = &lineError{max(1, syntax.Mark.Line), max(1, syntax.Mark.Column), syntax.Message}
		}
		at.message = fmt.Sprintf("it is neither JSON nor valid YAML: %s.", at.message)
		return nil, at
	}
	c := converter{line: 1}
	err := c.convert(&document, 0)
	return c.out.Bytes(), err
}

func (c *converter) convert(n *yaml.Node, depth int) error {
	c.values++
	switch {
	case depth > maxDepth:
		return &lineError{n.Line, n.Column, tooDeep}
	case c.values > 2*maxValues || c.out.Len() > 2*maxSize:
		return &lineError{n.Line, n.Column, "its aliases expand too far: " + tooWide}
	}
	switch n.Kind {
	case yaml.DocumentNode:
		if len(n.Content) > 0 {
			return c.convert(n.Content[0], depth)
		}
		c.out.WriteString("null")
	case yaml.AliasNode:
		return c.convert(n.Alias, depth+1)
	case yaml.SequenceNode:
		c.out.WriteByte('[')
		for _, item := range n.Content {
			if err := c.convert(item, depth+1); err != nil {
				return err
			}
			c.out.WriteByte(',')
		}
		c.close(']')
	case yaml.MappingNode:
		c.out.WriteByte('{')
		if err := c.convertPairs(n, depth+1); err != nil {
			return err
		}
		c.close('}')
	default:
		c.write(n, scalar(n))
	}
	return nil
}

// convertPairs writes what << brings in first, since in JSON the last of two keys wins.
func (c *converter) convertPairs(n *yaml.Node, depth int) error {
	c.values++
	if depth > maxDepth || c.values > 2*maxValues {
		return &lineError{n.Line, n.Column, "what << merges here contains itself, or expands too far."}
	}
	if n.Kind == yaml.AliasNode {
		return c.convertPairs(n.Alias, depth+1)
	}
	if n.Kind == yaml.SequenceNode {
		for _, merged := range slices.Backward(n.Content) {
			if err := c.convertPairs(merged, depth+1); err != nil {
				return err
			}
		}
		return nil
	}
	isMerge := func(key *yaml.Node) bool { return key.Value == "<<" && key.Style == 0 }
	for i := 0; i+1 < len(n.Content); i += 2 {
		if isMerge(n.Content[i]) {
			if err := c.convertPairs(n.Content[i+1], depth+1); err != nil {
				return err
			}
		}
	}
	for i := 0; i+1 < len(n.Content); i += 2 {
		if key := n.Content[i]; !isMerge(key) {
			c.write(key, quote(key.Value)+":")
			if err := c.convert(n.Content[i+1], depth); err != nil {
				return err
			}
			c.out.WriteByte(',')
		}
	}
	return nil
}

func (c *converter) close(bracket byte) {
	if bytes.HasSuffix(c.out.Bytes(), []byte(",")) {
		c.out.Truncate(c.out.Len() - 1)
	}
	c.out.WriteByte(bracket)
}

func (c *converter) write(n *yaml.Node, text string) {
	if n.Line > c.line {
		c.out.WriteString(strings.Repeat("\n", n.Line-c.line))
		c.out.WriteString(strings.Repeat(" ", n.Column-1))
		c.line = n.Line
	}
	c.out.WriteString(text)
}

// scalar reads a plain value as JSON does, so that a date, or NO for Norway, stays text.
func scalar(n *yaml.Node) string {
	if n.Style != 0 {
		return quote(n.Value)
	}
	switch n.Value {
	case "", "~", "null", "Null", "NULL":
		return "null"
	case "true", "True", "TRUE", "false", "False", "FALSE":
		return strings.ToLower(n.Value)
	}
	if strings.ContainsRune("-0123456789", rune(n.Value[0])) && json.Valid([]byte(n.Value)) {
		return n.Value
	}
	return quote(n.Value)
}

func quote(text string) string {
	quoted, _ := json.Marshal(text) // a string always encodes
	return string(quoted)
}
