package control

import (
	"errors"
	"net/http"
	"unicode/utf8"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/seed"
)

const yamlType = "application/yaml; charset=utf-8"

// exportRules writes the rules in force, or one of them, as a scenario file.
func exportRules(c *pipeline.Call) error {
	list, _ := c.Instance.Rules.List()
	if id := schema.FoldID(c.Query.Text("id")); id != "" {
		list = sliceutil.Filter(list, func(r rules.Status) bool { return r.ID == id })
		if len(list) == 0 {
			return refusal.NotFound.Hint("There is no rule %q. GET /control/rules lists them.", id)
		}
	}
	file := map[string]map[string][]scenario.Rule{} // by role, and then under the key "rules"
	for _, r := range list {
		file[r.Role] = map[string][]scenario.Rule{"rules": append(file[r.Role]["rules"], withBodyInline(*r.Rule))}
	}
	text, err := scenario.YAML(file)
	if err != nil {
		return err
	}
	return c.Bytes(http.StatusOK, yamlType, text)
}

// withBodyInline puts a file's text into the rule, since the copy may be saved anywhere.
func withBodyInline(rule scenario.Rule) scenario.Rule {
	if rule.Respond != nil && rule.Respond.BodyFile != nil && utf8.Valid(rule.Respond.BodyFile.Data) {
		respond := *rule.Respond
		respond.Body, respond.BodyFile = &scenario.Body{Data: respond.BodyFile.Data}, nil
		rule.Respond = &respond
	}
	return rule
}

// exportRecords writes the records as they are now as a scenario file.
func exportRecords(c *pipeline.Call) error {
	text, err := seed.Export(c.DB, c.Scenario, c.Now())
	if errors.Is(err, scenario.ErrTooLarge) {
		return refusal.Conflict.Hint("This state cannot be exported, since %s. To keep it, run with --data.", err)
	}
	if err != nil {
		return err
	}
	c.Header().Set("Content-Disposition", `attachment; filename="sandbox-export.yaml"`)
	return c.Bytes(http.StatusOK, yamlType, text)
}
