package control

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"regexp"
	"slices"
	"unicode/utf8"

	"go.yaml.in/yaml/v4"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
)

// exportRules writes the rules in force, or one of them, as a scenario file.
func exportRules(c *pipeline.Call) error {
	list, _ := c.Instance.Rules.List()
	if id := schema.FoldID(c.Query.Text("id")); id != "" {
		if list = slices.DeleteFunc(list, func(r rules.Status) bool { return r.ID != id }); len(list) == 0 {
			return refusal.NotFound.Hint("There is no rule %q. GET /control/rules lists them.", id)
		}
	}
	file := map[string]map[string][]scenario.Rule{}
	for _, r := range list {
		file[r.Role] = map[string][]scenario.Rule{"rules": append(file[r.Role]["rules"], selfContained(*r.Rule))}
	}
	text, err := asYAML(file)
	if err != nil {
		return err
	}
	return c.Bytes(http.StatusOK, "application/yaml; charset=utf-8", text)
}

// selfContained puts a file's text into the rule, since the copy may be saved anywhere.
func selfContained(rule scenario.Rule) scenario.Rule {
	if rule.Respond != nil && rule.Respond.BodyFile != nil && utf8.Valid(rule.Respond.BodyFile.Data) {
		respond := *rule.Respond
		respond.Body, respond.BodyFile = &scenario.Body{Data: respond.BodyFile.Data}, nil
		rule.Respond = &respond
	}
	return rule
}

// asYAML goes by way of JSON, since a scenario's format is its JSON tags.
func asYAML(value any) ([]byte, error) {
	encoded, err := json.Marshal(value)
	if err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(bytes.NewReader(encoded))
	decoder.UseNumber()
	root, err := readNode(decoder)
	if err != nil {
		return nil, err
	}
	return yaml.Dump(root, yaml.WithIndent(2), yaml.WithLineWidth(-1))
}

// variable is what a scenario file would read from the environment.
var variable = regexp.MustCompile(`\$\{[A-Za-z_]\w*(:-[^}]*)?\}`)

// readNode reads one JSON value, and keeps the order of its keys.
func readNode(decoder *json.Decoder) (*yaml.Node, error) {
	token, err := decoder.Token()
	if err != nil {
		return nil, err
	}
	switch token := token.(type) {
	case nil:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: "null"}, nil
	case string:
		return &yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: variable.ReplaceAllString(token, "$$$0")}, nil
	case json.Delim:
		node := &yaml.Node{Kind: yaml.SequenceNode}
		if token == '{' {
			node.Kind = yaml.MappingNode
		}
		for decoder.More() {
			child, err := readNode(decoder)
			if err != nil {
				return nil, err
			}
			node.Content = append(node.Content, child)
		}
		_, err = decoder.Token() // the closing bracket
		return node, err
	default:
		return &yaml.Node{Kind: yaml.ScalarNode, Value: fmt.Sprint(token)}, nil
	}
}
