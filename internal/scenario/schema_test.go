package scenario

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"

	"spotnana-sandbox/scenarios"
)

var update = flag.Bool("update", false, "rewrite scenarios/schema.json from the Go types")

type object = map[string]any

// schemaWriter describes the Go types. The schema takes what the loader takes:
// any scalar as text, a lone value as a list, any case, a variable, and null.
type schemaWriter struct{ defs object }

func ref(name string) object { return object{"$ref": "#/$defs/" + name} }

func (w schemaWriter) of(t reflect.Type, f field) object {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch reflect.Zero(t).Interface().(type) {
	case Duration:
		return ref("duration")
	case Delay:
		return ref("delay")
	case JSON, Body:
		return object{}
	case File, KeyFile:
		return ref("text")
	case Values, Wanted:
		return object{"anyOf": []any{ref("text"), object{"type": "array", "items": ref("text"), "minItems": 1}}}
	case WantedBody:
		return object{"anyOf": []any{ref("text"), w.of(reflect.TypeFor[map[string]Wanted](), f)}}
	case States:
		return object{"anyOf": []any{ref("text"), w.of(reflect.TypeFor[map[string]string](), f)}}
	case Action:
		return object{"anyOf": []any{ref("text"), w.structure(t)}}
	case RateLimit:
		return object{"anyOf": []any{w.structure(t), object{"enum": []any{"off", false}}, ref("variable")}}
	}
	switch t.Kind() {
	case reflect.Struct:
		return w.structure(t)
	case reflect.Map:
		return object{"type": []string{"object", "null"}, "additionalProperties": w.of(t.Elem(), field{})}
	case reflect.Slice:
		if item := w.of(t.Elem(), f); t.Elem().Kind() == reflect.String || t.Elem() == reflect.TypeFor[File]() || t.Elem() == reflect.TypeFor[*Action]() {
			return object{"anyOf": []any{object{"type": "array", "items": item}, item}}
		}
		return object{"type": []string{"array", "null"}, "items": w.of(t.Elem(), f)}
	case reflect.Bool:
		return ref("boolean")
	case reflect.Int:
		return ref("integer")
	case reflect.Float64:
		return ref("number")
	}
	if f.enum != nil {
		return object{"anyOf": []any{object{"enum": f.enum}, object{"type": []string{"string", "null"}, "pattern": anyCase(f.enum)}, ref("variable")}}
	}
	return ref("text")
}

func anyCase(words []string) string {
	var pattern strings.Builder
	for _, r := range strings.ToLower(strings.Join(words, "|")) {
		if r >= 'a' && r <= 'z' {
			pattern.WriteString("[" + string(r) + strings.ToUpper(string(r)) + "]")
		} else {
			pattern.WriteRune(r)
		}
	}
	return "^(" + pattern.String() + ")$"
}

func (w schemaWriter) structure(t reflect.Type) object {
	properties := object{}
	for _, f := range fieldsOf(t) {
		property := w.of(f.Type, f)
		property["description"] = f.Tag.Get("doc")
		if f.fallback != nil {
			property["default"] = f.fallback.text
			if kind := f.Type.Kind(); kind == reflect.Bool || kind == reflect.Int {
				property["default"] = json.RawMessage(f.fallback.text)
			}
		}
		properties[f.key] = property
	}
	w.defs[t.Name()] = object{"type": []string{"object", "null"}, "properties": properties, "additionalProperties": false}
	return ref(t.Name())
}

func writeSchema(t *testing.T) []byte {
	const duration = `-?( *[0-9.]+ *([nuµm]?[sS]|[mMhHdD]))+|0`
	orVariable := func(schemas ...any) object { return object{"anyOf": append(schemas, ref("variable"))} }
	w := schemaWriter{object{
		"text":     object{"type": []string{"string", "number", "boolean", "null"}},
		"variable": object{"type": []string{"string", "null"}, "pattern": `\$\{`},
		"boolean":  orVariable(object{"type": "boolean"}, object{"type": "string", "pattern": anyCase([]string{"true", "false", "yes", "no", "on", "off"})}),
		"integer":  orVariable(object{"type": "integer"}),
		"number":   orVariable(object{"type": "number"}),
		"duration": orVariable(object{"type": "string", "pattern": "^(" + duration + ")$"}, object{"const": 0}),
		"delay":    orVariable(object{"type": "string", "pattern": "^(" + duration + `)( *\.\. *(` + duration + "))?$"}, object{"const": 0}),
	}}
	w.structure(reflect.TypeFor[Scenario]())
	root := w.defs["Scenario"].(object)
	delete(w.defs, "Scenario")
	root["$schema"], root["title"], root["$defs"] = "https://json-schema.org/draft/2020-12/schema", "spotnana-sandbox scenario", w.defs
	root["patternProperties"] = object{`^(x-|\$schema$)`: object{}}
	text, err := json.MarshalIndent(root, "", "  ")
	if err != nil {
		t.Fatal(err)
	}
	return append(text, '\n')
}

func TestSchemaMatchesTheTypes(t *testing.T) {
	want := writeSchema(t)
	if *update {
		if err := os.WriteFile("../../scenarios/schema.json", want, 0o644); err != nil {
			t.Fatal(err)
		}
	} else if !bytes.Equal(want, []byte(scenarios.Schema)) {
		t.Fatal("scenarios/schema.json is out of date. Run: go test ./internal/scenario -run SchemaMatches -update")
	}
}

func TestSchemaAgreesWithTheLoader(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(strings.NewReader(scenarios.Schema))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("schema.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("schema.json")
	samples := []string{
		"spotnana-server: {rateLimit: off}",
		"spotnana-server: {rules: [{when: {method: post}, delay: 100ms..1s, setState: a}]}",
		"world: {users: {acme-former: null, acme-admin: {externalId: 17, roles: tmc_admin}}}",
		"spotnana-server: {rules: [{respond: {stauts: 500}}]}",
		"spotnana-idp: {accessTokenTTL: 90}",
		"world: {orgs: {acme: {login: magic}}}",
		"partner-idp: {autoLogin: maybe}",
	}
	for _, name := range scenarios.Names() {
		text, _ := scenarios.Read(name)
		samples = append(samples, string(text))
	}
	for _, sample := range samples {
		var value any
		if err := yaml.Unmarshal([]byte(sample), &value); err != nil {
			t.Fatal(err)
		}
		asJSON, _ := json.Marshal(value)
		instance, _ := jsonschema.UnmarshalJSON(bytes.NewReader(asJSON))
		_, loaderErr := Parse([]byte(sample))
		if schemaErr := schema.Validate(instance); (schemaErr == nil) != (loaderErr == nil) {
			t.Errorf("%.80s\nschema: %v\nloader: %v", sample, schemaErr, loaderErr)
		}
	}
}

func TestEveryKeyHasItsTextForTheReference(t *testing.T) {
	w := schemaWriter{object{}}
	w.structure(reflect.TypeFor[Scenario]())
	for name, def := range w.defs {
		for key, property := range def.(object)["properties"].(object) {
			if property.(object)["description"] == "" {
				t.Errorf("the key %s of %s has no doc tag", key, name)
			}
		}
	}
}
