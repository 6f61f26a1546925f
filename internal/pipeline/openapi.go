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
	var types schema.Components
	for _, route := range r.Routes {
		if route.Internal || route.Generated {
			continue
		}
		method, path := route.Split()
		if paths[path] == nil {
			paths[path] = map[string]schema.Doc{}
		}
		operation := route.operation()
		operation["responses"] = r.responses(route, &types)
		paths[path][strings.ToLower(method)] = operation
	}
	components := schema.Doc{"securitySchemes": schema.Doc{"bearer": schema.Doc{"type": "http", "scheme": "bearer"}}}
	if types.Schemas != nil {
		components["schemas"] = types.Schemas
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
		"components": components,
	}
}

func (r Role) responses(route Route, types *schema.Components) schema.Doc {
	response := func(description string, body any) schema.Doc {
		described := schema.Doc{"description": description}
		switch body := body.(type) {
		case nil:
		case MediaType:
			described["content"] = schema.Doc{string(body): schema.Doc{"schema": schema.Text().Schema()}}
		default:
			described["content"] = schema.Doc{schema.JSONType: schema.Doc{"schema": types.Describe(body)}}
		}
		return described
	}
	status, text := cmp.Or(route.Status, http.StatusOK), schema.Text().Schema()
	refused := response("A refusal.", r.Refusal)
	refused["headers"] = schema.Doc{
		refusal.ReasonHeader: schema.Doc{"description": "Why, as one word.", "schema": text},
		refusal.HintHeader:   schema.Doc{"description": "What was wrong, and how to mend it.", "schema": text},
	}
	all := schema.Doc{strconv.Itoa(status): response(http.StatusText(status), route.Reply), "default": refused}
	if route.Conflict != nil {
		all[strconv.Itoa(http.StatusConflict)] = response(http.StatusText(http.StatusConflict), route.Conflict)
	}
	return all
}

func (r Route) operation() schema.Doc {
	operation, text := schema.Doc{"summary": r.Summary}, schema.Text().Schema()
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
