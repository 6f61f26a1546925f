package openapi

import (
	"encoding/json"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"spotnana-sandbox/internal/schema"
)

// zoo is a file of our own making, with the keywords that Spotnana's have and those that they may get.
const zoo = `openapi: 3.0.3
x-shared: &named {name: {type: string, minLength: 8}}
paths:
  /v2/pets/{petId}:
    parameters: [{$ref: '#/components/parameters/Pet'}]
    put:
      parameters: [{name: limit, in: query, required: true, schema: {type: integer, minimum: 0, exclusiveMinimum: true}}]
      requestBody: {required: true, content: {application/json: {schema: {$ref: '#/components/schemas/Pet'}}}}
      responses:
        201: {content: {application/json: {schema: {$ref: '#/components/schemas/Pet'}}}}
components:
  parameters:
    Pet: {name: petId, in: path, required: true, schema: {type: string, format: uuid}}
  schemas:
    Pet:
      type: object
      required: [id, kind, slip]
      example: {$ref: this is only text}
      discriminator: {propertyName: kind, mapping: {CAT: Cat}}
      oneOf: [{$ref: '#/components/schemas/Cat'}, {$ref: '#/components/schemas/Dog'}]
      properties:
        <<: *named
        id: {type: string, readOnly: true}
        kind: {type: string}
        born: {type: string, format: date, example: 2020-01-31}
        country: {type: string, enum: [NO, SE], example: XX}
        chip: {type: string, pattern: '^[A-Z]{2}-\d{4}$'}
        weight: {type: number, minimum: 2.5, maximum: 3, nullable: true}
        tags: {type: array, minItems: 2, uniqueItems: true, items: {type: string}}
        notes: {type: object, additionalProperties: {type: [string, integer]}}
        owner: {type: object, additionalProperties: false, properties: {id: {type: string}}}
        young: {type: array, items: {$ref: '#/components/schemas/Pet'}}
        nextPageToken: {type: string}
    Cat: {required: [lives], properties: {lives: {type: integer, multipleOf: 3}}}
    Dog: {allOf: [{properties: {breed: {const: pug}}}, {required: [breed]}]}
`

func folder(t testing.TB, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func loaded(t testing.TB, path string) *Files {
	t.Helper()
	files, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func zooAsJSON(t testing.TB) string {
	text, err := yamlToJSON([]byte(zoo))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func TestSchemasBecomeShapes(t *testing.T) {
	t.Parallel()
	const route = "/v2/pets/{id}"
	contract := loaded(t, folder(t, map[string]string{"zoo.yaml": zoo})).Find("PUT", route).Contract(route)
	for body, want := range map[string]string{
		`{"kind": "CAT", "lives": 9, "weight": null, "country": "NO", "notes": {"a": 1, "b": "c"}}`: "",
		`{"kind": "Dog", "breed": "pug", "young": [{"kind": "Dog"}]}`:                               "young[0].breed",
		`{"kind": "Cat"}`: "kind",
		`{"kind": "CAT", "lives": 8, "born": "2020-02-30", "chip": "ab", "name": "Tom"}`:           "born chip name lives",
		`{"kind": "CAT", "lives": 3, "notes": {"a": true}, "owner": {"x": 1}, "tags": ["a", "a"]}`: "notes.a owner.x tags",
	} {
		report := contract.Body.Audit("", schema.Parse([]byte(body)))
		var fields []string
		for _, fault := range report.Faults {
			fields = append(fields, fault.Field())
		}
		if got := strings.Join(fields, " "); got != want {
			t.Errorf("%s: got the faults %q, want %q", body, got, want)
		}
	}
	_, path := contract.Path.AuditValues(url.Values{"id": {"7"}})
	_, query := contract.Query.AuditValues(url.Values{"limit": {"0"}})
	if !schema.HasFindingOn(path.Faults, "id") || !schema.HasFindingOn(query.Faults, "limit") || contract.OptionalBody {
		t.Errorf("got %v and %v", path.Faults, query.Faults)
	}
}

func generated(t testing.TB, files *Files) string {
	t.Helper()
	reply, err := files.Operations()[0].Generate(Request{
		Var:  func(string) string { return "the-pet" },
		Body: schema.Parse([]byte(`{"ownerId": {"id": "the-owner"}}`)),
	})
	if err != nil || reply.Status != 201 {
		t.Fatalf("got %d, %v", reply.Status, err)
	}
	return string(reply.Body)
}

const zooReply = `{"born":"2020-01-31","chip":"AA-1111","country":"NO","id":"the-pet","kind":"CAT","lives":3,` +
	`"name":"stringxx","notes":{},"owner":{"id":"the-owner"},"tags":["string","string1"],"weight":3,"young":[]}`

func TestFilesLoadAsPeopleSaveThem(t *testing.T) {
	t.Parallel()
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
		encoded, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
		return encoded
	}
	asJSON := zooAsJSON(t)
	for name, text := range map[string]string{
		"plain.yml":     zoo,
		"windows.YAML":  "\uFEFF---\r\n" + strings.ReplaceAll(zoo, "\n", "\r\n"),
		"big.yaml":      utf16(unicode.BigEndian, unicode.UseBOM, zoo),
		"misnamed.json": zoo,
		"short.yaml":    strings.Replace(zoo, "3.0.3", "3.0", 1),
		"bom.json":      "\uFEFF" + asJSON,
		"escaped.json":  strings.ReplaceAll(asJSON, "/", `\/`),
		"little.json":   utf16(unicode.LittleEndian, unicode.UseBOM, asJSON),
		"bare.json":     utf16(unicode.LittleEndian, unicode.IgnoreBOM, asJSON),
	} {
		dir := folder(t, map[string]string{
			name:           text,
			"README.md":    "openapi: 3",
			"package.json": `{"$ref": "elsewhere"}`,
			"._" + name:    "\x00\x05",
		})
		for _, path := range []string{dir, filepath.Join(dir, name)} {
			files := loaded(t, path)
			if got := generated(t, files); got != zooReply || files.Warnings() != nil {
				t.Errorf("%s: got %s, and the warnings %v", name, got, files.Warnings())
			}
		}
	}
}

func TestARefMayLeadToAnotherGivenFile(t *testing.T) {
	t.Parallel()
	dir := folder(t, map[string]string{
		"zoo.yaml":      strings.Replace(zoo, "{type: string, pattern: '^[A-Z]{2}-\\d{4}$'}", "{$ref: './the%20chip.json#/Chip'}", 1),
		"the chip.json": `{"Chip": {"type": "string", "example": "AA-1111"}}`,
	})
	alone := filepath.Join(dir, "zoo.yaml")
	if _, err := Load(alone); err == nil || !strings.Contains(err.Error(), "leaves the given files") {
		t.Errorf("alone, got %v", err)
	}
	if got := generated(t, loaded(t, dir)); got != zooReply {
		t.Errorf("got %s", got)
	}
}

func TestABadFileIsNamedWithThePlace(t *testing.T) {
	t.Parallel()
	withRef := func(ref string) string { return strings.Replace(zoo, "#/components/schemas/Dog", ref, 1) }
	bomb := "openapi: 3.1.0\na0: &a0 [x, x]\n"
	for i := range 30 {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i+1, i)
	}
	for _, c := range []struct{ name, text, want string }{
		{"a.yaml", withRef("#/components/schemas/Dgo"), `a.yaml:20:`},
		{"a.yaml", withRef("#/components/schemas/Dgo"), `at #/components/schemas/Pet/oneOf/1/$ref: the $ref`},
		{"a.yaml", withRef("#/components/schemas/Dgo"), `schemas/Dgo" leads to nothing. Did you mean "Dog"?`},
		{"a.yaml", withRef("#/components/schemas/Cat/properties/tail"), "leads to nothing"},
		{"a.yaml", withRef("https://pets.invalid/dog.json"), "nothing is fetched"},
		{"a.yaml", withRef("../dog.json"), "leaves the given files"},
		{"a.yaml", strings.Replace(zoo, "CAT: Cat", "CAT: Lion", 1), "discriminator/mapping/CAT"},
		{"a.yaml", zoo + "    A: {$ref: '#/components/schemas/B'}\n    B: {$ref: '#/components/schemas/A'}", "goes in a circle"},
		{"a.yaml", "openapi: 3.1.0\npaths: [\n", "neither JSON nor valid YAML"},
		{"a.yaml", "openapi: 3.1.0\npaths: {}", "no OpenAPI file with an operation"},
		{"a.yaml", "openapi: 3.1.0\na: &a {<<: *a}", "contains itself"},
		{"a.yaml", bomb, "aliases expand too far"},
		{"a.json", "{\"openapi\": \"3.1.0\",\n \"paths\": {", "a.json:2:11: it is not valid JSON"},
		{"a.json", `{"swagger": "2.0"}`, "not OpenAPI 3"},
		{"a.json", `{"name": "my-app"}`, "no OpenAPI file"},
		{"a.json", "<!doctype html>", "web page"},
		{"a.json", "", "empty"},
		{"a.json", `{"openapi": "3.1.0", "a": ` + strings.Repeat("[", 200) + strings.Repeat("]", 200) + "}", "more than 128 levels"},
		{"a.json", `{"openapi": "3.1.0", "a": ` + strings.Repeat("[", 20_000), "more than 128 levels"},
		{"a.json", `{"openapi": "3.1.0"}` + strings.Repeat(" ", maxSize), "larger than 16 MiB"},
	} {
		dir := folder(t, map[string]string{c.name: c.text})
		for _, path := range []string{dir, filepath.Join(dir, c.name)} {
			_, err := Load(path)
			if err == nil || !strings.Contains(err.Error(), c.want) || !strings.Contains(err.Error(), dir) {
				t.Errorf("%.60q: got %v, want %q", c.text, err, c.want)
			}
		}
	}
}

func TestWhatIsPassedOverGetsAWarning(t *testing.T) {
	t.Parallel()
	files := loaded(t, folder(t, map[string]string{
		"a.yaml":     zoo + "    Odd: {pattern: '(?=x)', prefixItems: [], properties: {if: {}}}",
		"b.yaml":     zoo,
		"login.json": "<html>",
	}))
	got := fmt.Sprint(files.Warnings())
	for _, want := range []string{"pattern is not checked", "prefixItems is not checked", "a.yaml too", "login.json: this is passed over"} {
		if !strings.Contains(got, want) || len(files.Warnings()) != 4 {
			t.Errorf("want %q among four, got %s", want, got)
		}
	}
}

func TestAnOpenAPIFileUnderAnotherExtensionGetsAWarning(t *testing.T) {
	t.Parallel()
	for name, text := range map[string]string{"b.json.txt": zooAsJSON(t), "b": zoo, "b.txt": `{"components": {`} {
		want := name + ": this is passed over, since its name does not end in .json"
		files := loaded(t, folder(t, map[string]string{"a.yaml": zoo, name: text}))
		_, alone := Load(folder(t, map[string]string{name: text}))
		for _, got := range []string{fmt.Sprint(files.Warnings()), fmt.Sprint(alone)} {
			if !strings.Contains(got, want) || strings.Contains(got, "Docker") {
				t.Errorf("got %s, want %q", got, want)
			}
		}
	}
}

// FuzzLoad wants no panic and no hang, and that whatever reply is made fits.
func FuzzLoad(f *testing.F) {
	f.Add(zoo)
	f.Add(zooAsJSON(f))
	f.Fuzz(func(t *testing.T, text string) {
		one := &file{name: "fuzzed", named: true}
		one.parse([]byte(text))
		if one.text != nil && one.fault == nil && !json.Valid(one.text) {
			t.Fatalf("converted to %s", one.text)
		}
		files, err := gather("fuzzed", []*file{one})
		if err != nil {
			return
		}
		for _, operation := range files.Operations() {
			contract := operation.Contract(operation.Path)
			contract.Query.AuditValues(url.Values{"limit": {"1"}})
			reply, err := operation.Generate(Request{Var: strings.ToUpper})
			value, _ := schema.Decode(reply.Body)
			if contract.Body != nil {
				contract.Body.Audit("", value)
			}
			_, content := contentOf(operation.response(reply.Status))
			if err == nil && reply.MediaType == schema.JSONType && !content.get("schema").shape().Fits(value) {
				t.Errorf("%s: %s does not fit", operation, reply.Body)
			}
		}
	})
}

func BenchmarkLoadSpotnanasFiles(b *testing.B) {
	dir := os.Getenv("SPOTNANA_OPENAPI_DIR")
	if dir == "" {
		b.Skip("this needs Spotnana's OpenAPI files, in the folder SPOTNANA_OPENAPI_DIR")
	}
	for b.Loop() {
		loaded(b, dir)
	}
}
