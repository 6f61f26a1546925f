package openapi

import (
	"cmp"
	"slices"
	"strings"

	"spotnana-sandbox/internal/schema"
)

// Contract compiles what the operation asks of a request. Its variables get
// the names that they have in path, and those that are unchecked are left out.
func (o *Operation) Contract(path string, unchecked ...string) *schema.Contract {
	operation := o.node()
	fields := map[string]schema.Fields{"path": {}, "query": {}, "header": {}}
	theirs, ours := Variables(o.Path), Variables(path)
	// The operation's own parameters come last, and replace those of its path.
	for _, parameter := range slices.Concat(o.item.node().resolved().list("parameters"), operation.list("parameters")) {
		parameter = parameter.resolved()
		name, place := parameter.text("name"), parameter.text("in")
		if i := slices.Index(theirs, name); place == "path" && 0 <= i && i < len(ours) {
			name = ours[i]
		} else if place == "path" || fields[place] == nil {
			continue
		}
		// OpenAPI has these three headers described elsewhere, and their parameters ignored.
		ignored := []string{"accept", "content-type", "authorization"}
		if place == "path" && slices.Contains(unchecked, name) ||
			place == "header" && slices.Contains(ignored, strings.ToLower(name)) {
			continue
		}
		addParameter(fields[place], name, parameter)
	}
	contract := &schema.Contract{
		Path:       schema.Object(fields["path"]),
		Query:      schema.Object(fields["query"]),
		Header:     schema.Object(fields["header"]),
		Deprecated: operation.is("deprecated"),
		Sunset:     operation.text("x-sunset"),
	}
	body := operation.get("requestBody").resolved()
	if mediaType, content := contentOf(body); mediaType != "" {
		contract.Body, contract.MediaType = content.get("schema").shape(), schema.BareMediaType(mediaType)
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
	add(name, required, parameter.marked(described.shape()).SeparatedBy(separator))
}

// contentOf returns the media type of a request body or a response, JSON if it may be that, and what is said of it.
func contentOf(n node) (string, node) {
	content := n.get("content")
	keys := content.keys()
	if keys == nil {
		return "", node{file: n.file}
	}
	rank := func(key string) int {
		mediaType := asConcrete(schema.BareMediaType(key))
		return slices.Index([]bool{mediaType == schema.JSONType, schema.IsJSONType(mediaType), true}, true)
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
