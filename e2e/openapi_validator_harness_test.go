package e2e

import (
	"bytes"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"net/mail"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"

	sandbox "spotnana-sandbox"
)

// A judge holds values against Spotnana's OpenAPI files, by an outside validator.
// It shares no code with the sandbox.
type judge struct {
	operations []*operation // those with fewer variables first
	declared   int          // counts one that is in two files twice

	mu       sync.Mutex
	compiler *jsonschema.Compiler
}

// An operation is one of Spotnana's.
type operation struct {
	method, path string
	file         obj    // as published
	at           string // the URL of spec
	spec         obj
	parameters   []any
	pattern      *regexp.Regexp
}

func (o *operation) String() string { return o.method + " " + o.path }

func openAPIDir() string { return os.Getenv("SPOTNANA_OPENAPI_DIR") }

// theJudge is nil without the files.
var theJudge = sync.OnceValue(func() *judge {
	names := must(filepath.Glob(filepath.Join(openAPIDir(), "*.json")))
	if openAPIDir() == "" || names == nil {
		return nil
	}
	j := &judge{compiler: jsonschema.NewCompiler()}
	j.compiler.AssertFormat()
	j.compiler.RegisterFormat(&jsonschema.Format{Name: "byte", Validate: checkBase64})
	j.compiler.RegisterFormat(&jsonschema.Format{Name: "email", Validate: checkEmail})
	for _, name := range names {
		text, url := must(os.ReadFile(name)), "file:///"+filepath.Base(name)
		published := must(jsonschema.UnmarshalJSON(bytes.NewReader(text))).(obj)
		must(0, j.compiler.AddResource(url, asJSONSchema(published)))
		j.addOperations(url, published)
	}
	slices.SortStableFunc(j.operations, func(a, b *operation) int {
		return strings.Count(a.path, "{") - strings.Count(b.path, "{")
	})
	return j
})

func needFiles(t *testing.T) *judge {
	t.Helper()
	need(t, theJudge() != nil, "Spotnana's OpenAPI files, in the folder SPOTNANA_OPENAPI_DIR")
	return theJudge()
}

func withFiles(o *sandbox.Options) { o.OpenAPI = openAPIDir() }

func checkBase64(value any) error {
	text, _ := value.(string)
	_, err := base64.StdEncoding.DecodeString(text)
	return err
}

// checkEmail allows the letters beyond ASCII that RFC 6532 does, and the validator's own check does not.
func checkEmail(value any) error {
	text, isText := value.(string)
	if address, err := mail.ParseAddress(text); isText && (err != nil || address.Address != text) {
		return errors.New("it is no bare address")
	}
	return nil
}

var pathVariable = regexp.MustCompile(`\{\w+\}`)

func (j *judge) addOperations(url string, file obj) {
	for _, path := range sortedKeys(file["paths"]) {
		item := dig(file, "paths", path).(obj)
		for _, method := range sortedKeys(item) {
			spec, ok := item[method].(obj)
			if !ok {
				continue
			}
			o := &operation{
				method:     strings.ToUpper(method),
				path:       path,
				file:       file,
				at:         url + "#/paths/" + strings.NewReplacer("/", "~1", "{", "%7B", "}", "%7D").Replace(path) + "/" + method,
				spec:       spec,
				parameters: slices.Concat(asList(item["parameters"]), asList(spec["parameters"])),
				pattern:    regexp.MustCompile("^" + pathVariable.ReplaceAllString(path, "[^/]+") + "/?$"),
			}
			j.declared++
			if !slices.ContainsFunc(j.operations, func(known *operation) bool { return known.String() == o.String() }) {
				j.operations = append(j.operations, o)
			}
		}
	}
}

// asJSONSchema returns a copy of a file that says in JSON Schema's words how the files are meant.
func asJSONSchema(value any) any {
	switch v := value.(type) {
	case []any:
		items := make([]any, len(v))
		for i, item := range v {
			items[i] = asJSONSchema(item)
		}
		return items
	case obj:
		schema := obj{}
		for key, inner := range v {
			schema[key] = asJSONSchema(inner)
		}
		translateSchema(schema)
		return schema
	}
	return value
}

func translateSchema(schema obj) {
	if required, ok := schema["required"].([]any); ok {
		isSlip := func(name any) bool { return dig(schema, "properties", fmt.Sprint(name)) == nil }
		schema["required"] = slices.DeleteFunc(required, isSlip)
	}
	if schema["format"] == "int32" && schema["maximum"] == nil {
		schema["maximum"] = json.Number("2147483647")
	}
	branches := asList(schema["oneOf"])
	if branches == nil {
		return
	}
	if tag, ok := dig(schema, "discriminator", "propertyName").(string); ok {
		branches = nil
		for value, ref := range dig(schema, "discriminator", "mapping").(obj) {
			branches = append(branches, obj{"$ref": ref, "required": []any{tag}, "properties": obj{tag: obj{"const": value}}})
		}
	}
	schema["anyOf"] = branches
	delete(schema, "oneOf")
}

// find returns the operation for a method and a path, or nil.
func (j *judge) find(method, path string) *operation {
	for _, o := range j.operations {
		if o.method == method && o.pattern.MatchString(path) {
			return o
		}
	}
	return nil
}

func (j *judge) validate(schema, body string) error {
	j.mu.Lock()
	compiled, err := j.compiler.Compile(schema)
	j.mu.Unlock()
	value, notJSON := jsonschema.UnmarshalJSON(strings.NewReader(body))
	if err = errors.Join(err, notJSON); err != nil {
		return err
	}
	return compiled.Validate(value)
}

func (j *judge) checkRequest(o *operation, body string) error {
	return j.validate(o.at+"/requestBody/content/application~1json/schema", body)
}

// checkReply says why Spotnana could not have sent a reply.
func (j *judge) checkReply(o *operation, r reply) error {
	status := strconv.Itoa(r.status)
	switch declared := dig(o.spec, "responses", status); {
	case r.status >= 400:
		return j.validate("file:///auth.json#/components/schemas/ErrorResponse", r.body)
	case declared == nil:
		return fmt.Errorf("no %s is declared", status)
	case dig(declared, "content") != nil:
		return j.validate(o.at+"/responses/"+status+"/content/application~1json/schema", r.body)
	case r.body != "":
		return errors.New("no body is declared")
	}
	return nil
}
