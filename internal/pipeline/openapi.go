package pipeline

import (
	"cmp"
	"net/http"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// OpenAPI describes the role's public routes. It is made from the table that
// serves them, so the two cannot drift apart.
func (r Role) OpenAPI(baseURL, version string) schema.Doc {
	paths := map[string]map[string]schema.Doc{}
	for _, route := range r.Routes {
		if route.Internal || route.Generated {
			continue
		}
		method, path := route.Split()
		if paths[path] == nil {
			paths[path] = map[string]schema.Doc{}
		}
		paths[path][strings.ToLower(method)] = route.operation()
	}
	return schema.Doc{
		"openapi": "3.0.3",
		"info": schema.Doc{
			"title": "spotnana-sandbox: " + r.Name, "version": version,
			"description": "The sandbox's own description of this role. " +
				"It is not Spotnana's, and we are not affiliated with Spotnana.",
		},
		"servers":    []schema.Doc{{"url": baseURL}},
		"paths":      paths,
		"components": schema.Doc{"securitySchemes": schema.Doc{"bearer": schema.Doc{"type": "http", "scheme": "bearer"}}},
	}
}

func (r Route) operation() schema.Doc {
	status, text := cmp.Or(r.Status, http.StatusOK), schema.Text().Schema()
	operation := schema.Doc{"summary": r.Summary, "responses": schema.Doc{
		strconv.Itoa(status): schema.Doc{"description": http.StatusText(status)},
		"default": schema.Doc{"description": "A refusal.", "headers": schema.Doc{
			refusal.ReasonHeader: schema.Doc{"description": "Why, as one word.", "schema": text},
			refusal.HintHeader:   schema.Doc{"description": "What was wrong, and how to mend it.", "schema": text},
		}},
	}}
	operation.Set("x-mark", string(r.Fidelity))
	if r.Gated {
		operation["security"] = []schema.Doc{{"bearer": []string{}}}
	}
	parameters := []schema.Doc{}
	for segment := range strings.SplitSeq(r.On, "/") {
		if strings.HasPrefix(segment, "{") {
			name := strings.Trim(segment, "{}")
			parameters = append(parameters, schema.Doc{"name": name, "in": "path", "required": true, "schema": text})
		}
	}
	if r.Query != nil {
		parameters = append(parameters, r.Query.Parameters()...)
	}
	operation["parameters"] = parameters
	for mediaType, body := range map[string]*schema.Shape{schema.JSONType: r.JSON, r.formType(): r.Form} {
		if body != nil {
			operation.Set("requestBody.content."+mediaType+".schema", body.Schema())
		}
	}
	if r.Document != "" {
		object := schema.Doc{"schema": schema.Doc{"type": "object", "additionalProperties": true}}
		content := schema.Doc{schema.JSONType: object, "application/yaml": object}
		operation["requestBody"] = schema.Doc{"description": r.Document, "content": content}
	}
	return operation
}
