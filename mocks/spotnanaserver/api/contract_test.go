package api

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/schema"
)

// A comparison lays one route's contract beside its operation in one of Spotnana's files, place by place.
type comparison struct {
	t      *testing.T
	file   schema.Doc
	route  string
	within []string // the schemas that the walk is in
	places *int
}

func TestOurShapesSayWhatSpotnanasFilesDo(t *testing.T) {
	t.Parallel()
	operations, places := 0, 0
	for _, name := range []string{"auth.json", "users.json", "company.json", "trip.json"} {
		text, err := os.ReadFile(filepath.Join(os.Getenv("SPOTNANA_OPENAPI_DIR"), name))
		if err != nil && os.Getenv("CI") == "" {
			t.Skip("this test needs Spotnana's OpenAPI files, in the folder SPOTNANA_OPENAPI_DIR")
		} else if err != nil {
			t.Fatal(err)
		}
		file := schema.Parse(text)
		for _, route := range Routes() {
			method, path := route.Split()
			item := file.Doc("paths").Doc(path)
			// Of a PNR, only the outline is ours.
			isPNR := strings.Contains(path, "/pnrs") || strings.Contains(path, "/invoicing")
			if operation := item.Doc(strings.ToLower(method)); operation != nil && !isPNR {
				comparison{t: t, file: file, route: route.On, places: &places}.operation(route, item, operation)
				operations++
			}
		}
	}
	t.Logf("%d operations, %d places", operations, places)
	if operations < 70 {
		t.Errorf("only %d of our routes were found in the files", operations)
	}
}

func schemaOf(s *schema.Shape) schema.Doc { return schema.Parse(s.Schema().JSON()) }

func (c comparison) same(path, what string, ours, theirs any) {
	if fmt.Sprint(ours) != fmt.Sprint(theirs) {
		c.t.Errorf("%s, %s: %s is %v here, and %v in the files", c.route, path, what, ours, theirs)
	}
}

func (c comparison) operation(route pipeline.Route, item, operation schema.Doc) {
	ours := route.Contract()
	c.same("", "deprecated", ours.Deprecated, operation.Bool("deprecated"))
	c.same("", "the sunset", ours.Sunset, operation.Text("x-sunset"))
	c.same("", "the status is declared", true, operation.Has(fmt.Sprint("responses.", route.Status)))

	var names []string
	for _, parameter := range append(item.Docs("parameters"), operation.Docs("parameters")...) {
		if parameter = c.resolve(parameter); parameter.Text("in") == "query" {
			names = append(names, parameter.Text("name"))
		}
	}
	c.same("?", "the list of names", ours.Query.FieldNames(), sorted(names))

	theirs := operation.Doc("requestBody.content.application/json.schema")
	c.same("", "having a body", ours.Body != nil, theirs != nil)
	if ours.Body != nil && theirs != nil {
		c.compare("body", schemaOf(ours.Body), theirs)
	}
}

func sorted(texts []string) []string { return slices.Sorted(slices.Values(texts)) }

func (c comparison) resolve(object schema.Doc) schema.Doc {
	ref := object.Text("$ref")
	if ref == "" {
		return object
	}
	resolved := maps.Clone(c.resolve(c.file.Doc(strings.ReplaceAll(strings.TrimPrefix(ref, "#/"), "/", "."))))
	maps.Copy(resolved, object)
	delete(resolved, "$ref")
	return resolved
}

// fieldsOf returns an object's fields. Ours has those of all the branches that no discriminator tells apart.
func (c comparison) fieldsOf(object schema.Doc) schema.Doc {
	fields := schema.Doc{}
	for _, branch := range object.Docs("oneOf") {
		maps.Copy(fields, c.resolve(branch).Doc("properties"))
	}
	maps.Copy(fields, object.Doc("properties"))
	return fields
}

// echoes returns the names that we take beyond the files, because the route's GET gives them.
func (c comparison) echoes() []string {
	return map[string][]string{
		"PUT /v2/users/{userId}":                         contract.UserEchoes(),
		"PUT /v2/trips/{tripId}":                         contract.TripEchoes(),
		"PUT /v2/companies/{companyId}/grades/{gradeId}": {"id"},
	}[c.route]
}

func (c comparison) compare(path string, ours, theirs schema.Doc) {
	if ref := theirs.Text("$ref"); slices.Contains(c.within, ref) {
		return
	} else if ref != "" {
		c.within = append(slices.Clip(c.within), ref)
	}
	*c.places++
	theirs = c.resolve(theirs)
	if theirs.Has("discriminator") {
		c.compareBranches(path, ours, theirs)
		return
	}
	c.compareLimits(path, ours, theirs)
	if theirs.Has("items") {
		c.compare(path+"[]", ours.Doc("items"), theirs.Doc("items"))
	}
	ourFields, theirFields := ours.Doc("properties"), c.fieldsOf(theirs)
	names := slices.Collect(maps.Keys(theirFields))
	if path == "body" {
		names = append(names, c.echoes()...)
	}
	c.same(path, "the list of names", slices.Sorted(maps.Keys(ourFields)), sorted(names))
	c.same(path, "the list of required names", sorted(ours.Texts("required")), sorted(theirs.Texts("required")))
	for name := range theirFields {
		c.compare(path+"."+name, ourFields.Doc(name), theirFields.Doc(name))
	}
}

func (c comparison) compareLimits(path string, ours, theirs schema.Doc) {
	if theirs.Has("type") {
		c.same(path, "the type", ours["type"], theirs["type"])
	}
	c.same(path, "the list of values", sorted(ours.Texts("enum")), sorted(theirs.Texts("enum")))
	// Where the files have a pattern, ours describes the form in words.
	c.same(path, "having a pattern", ours.Has("description"), theirs.Has("pattern"))
	keywords := []string{"minimum", "maximum", "minItems", "maxItems", "minLength", "maxLength", "uniqueItems"}
	keywords = append(keywords, "nullable", "deprecated")
	if !slices.Contains([]string{"double", "integer"}, theirs.Text("format")) { // which limit nothing
		keywords = append(keywords, "format")
	}
	if !strings.HasSuffix(path, ".isLoyaltyBlocked") { // which only its description calls so
		keywords = append(keywords, "readOnly")
	}
	for _, keyword := range keywords {
		c.same(path, keyword, ours[keyword], theirs[keyword])
	}
}

func (c comparison) compareBranches(path string, ours, theirs schema.Doc) {
	tag, mapping := theirs.Text("discriminator.propertyName"), theirs.Doc("discriminator.mapping")
	c.same(path, "the list of forms", ours.Texts("properties."+tag+".enum"), slices.Sorted(maps.Keys(mapping)))
	for _, branch := range ours.Docs("oneOf") {
		parts := branch.Docs("allOf") // the tag, and the rest
		name := parts[0].Texts("properties." + tag + ".enum")[0]
		form := c.resolve(schema.Doc{"$ref": mapping[name]})
		fields := maps.Clone(form.Doc("properties"))
		delete(fields, tag)
		required, _ := form["required"].([]any)
		required = slices.DeleteFunc(slices.Clone(required), func(field any) bool { return field == tag })
		c.compare(path+"("+name+")", parts[1], schema.Doc{"properties": fields, "required": required})
	}
}
