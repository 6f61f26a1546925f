package openapi

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// Contract compiles what the operation asks of a request. Its variables get
// the names that they have in route, and those that are unchecked are left out.
func (o *Operation) Contract(route string, unchecked ...string) *schema.Contract {
	operation := o.node()
	path, query, header := schema.Fields{}, schema.Fields{}, schema.Fields{}
	theirs, ours := Variables(o.Path), Variables(route)
	// The operation's own parameters come last, and replace those of its path.
	for _, parameter := range slices.Concat(o.item.node().resolved().list("parameters"), operation.list("parameters")) {
		parameter = parameter.resolved()
		name, place := parameter.text("name"), parameter.text("in")
		switch place {
		case "path":
			i := slices.Index(theirs, name)
			if 0 <= i && i < len(ours) && !slices.Contains(unchecked, ours[i]) {
				addParameter(path, ours[i], parameter)
			}
		case "query":
			addParameter(query, name, parameter)
		case "header":
			// OpenAPI describes these three headers elsewhere, and ignores parameters with their names.
			if !slices.Contains([]string{"accept", "content-type", "authorization"}, strings.ToLower(name)) {
				addParameter(header, name, parameter)
			}
		}
	}
	contract := &schema.Contract{
		Path:       schema.Object(path),
		Query:      schema.Object(query),
		Header:     schema.Object(header),
		Deprecated: operation.is("deprecated"),
		Sunset:     operation.text("x-sunset"),
	}
	body := operation.get("requestBody").resolved()
	if mediaType, content := contentOf(body); mediaType != "" {
		contract.Body = content.get("schema").shape()
		contract.MediaType = schema.BareMediaType(mediaType)
		contract.OptionalBody, contract.OtherBodies = !body.is("required"), map[string]*schema.Shape{}
		for _, key := range body.get("content").keys() {
			contract.OtherBodies[schema.BareMediaType(key)] = body.get("content").get(key).get("schema").shape()
		}
	}
	return contract
}

// addParameter adds the fields that a parameter is sent as.
func addParameter(fields schema.Fields, name string, parameter node) {
	add := func(name string, required bool, shape *schema.Shape) {
		delete(fields, name)
		delete(fields, name+"!")
		if required {
			name += "!"
		}
		fields[name] = shape
	}
	required := parameter.is("required") && !parameter.is("allowEmptyValue")
	described, style := parameter.get("schema"), cmp.Or(parameter.text("style"), "form")
	explodes := parameter.text("in") == "query" && style == "form" && parameter.get("explode").value != false
	// An exploded object has a parameter for each property, as in page=2&size=10.
	if object := described.resolved(); explodes && object.has("properties") {
		for _, property := range object.get("properties").keys() {
			needed := required && slices.Contains(object.texts("required"), property)
			add(property, needed, object.get("properties").get(property).shape())
		}
		required = false
	}
	if _, content := contentOf(parameter); content.get("schema").resolved().text("type") == "object" {
		described = content.get("schema")
	}
	separator := map[string]string{"pipeDelimited": "|", "spaceDelimited": " "}[style]
	add(name, required, parameter.withFlags(described.shape()).SeparatedBy(separator))
}

// contentOf returns a media type of a request body or a response, with its description. It prefers JSON.
func contentOf(n node) (string, node) {
	content := n.get("content")
	keys := content.keys()
	if keys == nil {
		return "", node{file: n.file}
	}
	rank := func(key string) int {
		switch mediaType := asConcrete(schema.BareMediaType(key)); {
		case mediaType == schema.JSONType:
			return 0
		case schema.IsJSONType(mediaType):
			return 1
		}
		return 2
	}
	best := slices.MinFunc(keys, func(a, b string) int {
		return cmp.Or(rank(a)-rank(b), strings.Count(a, "*")-strings.Count(b, "*"))
	})
	return asConcrete(best), content.get(best)
}

// asConcrete returns application/json in place of a range of media types that JSON is in.
func asConcrete(mediaType string) string {
	if slices.Contains([]string{"*/*", "application/*", "application/*+json"}, schema.BareMediaType(mediaType)) {
		return schema.JSONType
	}
	return mediaType
}
