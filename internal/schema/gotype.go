package schema

import (
	"encoding"
	"encoding/json"
	"path"
	"reflect"
	"strings"
	"time"
)

// A JSONFormer writes its JSON itself, in the form of another type.
type JSONFormer interface {
	// JSONForm returns a value of that type.
	JSONForm() any
}

// Components holds the OpenAPI 3.0 schemas of named Go types.
type Components struct {
	Schemas map[string]Doc
	names   map[reflect.Type]string
}

// Describe returns the schema of the JSON that encoding/json makes of a value's type. Each named struct
// becomes a component. A list is never null by it, so a reply must have an empty one where it has none.
func (c *Components) Describe(value any) Doc {
	if c.names == nil {
		c.Schemas, c.names = map[string]Doc{}, map[reflect.Type]string{}
	}
	return c.describe(reflect.TypeOf(value))
}

func (c *Components) describe(t reflect.Type) Doc {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	switch zero := reflect.Zero(t).Interface().(type) {
	case JSONFormer:
		return c.Describe(zero.JSONForm())
	case time.Time:
		return Doc{"type": "string", "format": "date-time"}
	case json.Number:
		return Doc{"type": "number"}
	case nil, json.Marshaler:
		return Doc{}
	case encoding.TextMarshaler:
		return Doc{"type": "string"}
	}
	switch t.Kind() {
	case reflect.Struct:
		return c.refer(t)
	case reflect.Slice:
		return Doc{"type": "array", "items": c.describe(t.Elem())}
	case reflect.Map:
		return Doc{"type": "object", "additionalProperties": c.describe(t.Elem())}
	case reflect.String:
		return Doc{"type": "string"}
	case reflect.Bool:
		return Doc{"type": "boolean"}
	case reflect.Float32, reflect.Float64:
		return Doc{"type": "number"}
	}
	return Doc{"type": "integer"}
}

func (c *Components) refer(t reflect.Type) Doc {
	if t.Name() == "" {
		return c.object(t)
	}
	if c.names[t] == "" {
		name := capitalized(t.Name())
		if c.Schemas[name] != nil {
			name = capitalized(path.Base(t.PkgPath())) + name
		}
		c.names[t], c.Schemas[name] = name, Doc{} // first, for a type that holds itself
		c.Schemas[name] = c.object(t)
	}
	return Doc{"$ref": "#/components/schemas/" + c.names[t]}
}

func capitalized(name string) string { return strings.ToUpper(name[:1]) + name[1:] }

func (c *Components) object(t reflect.Type) Doc {
	properties := Doc{}
	var required []string
	for _, field := range reflect.VisibleFields(t) {
		name, options, _ := strings.Cut(field.Tag.Get("json"), ",")
		if name == "" || name == "-" || properties[name] != nil {
			continue
		}
		property := c.describe(field.Type)
		if doc := field.Tag.Get("doc"); doc != "" && property["$ref"] == nil {
			property["description"] = doc
		}
		if options == "" && !isEmbeddedByPointer(t, field) {
			required = append(required, name)
		}
		if options == "" && field.Type.Kind() == reflect.Map {
			property["nullable"] = true
		}
		properties[name] = property
	}
	described := Doc{"type": "object", "properties": properties}
	if required != nil {
		described["required"] = required
	}
	return described
}

func isEmbeddedByPointer(t reflect.Type, field reflect.StructField) bool {
	return len(field.Index) > 1 && t.Field(field.Index[0]).Type.Kind() == reflect.Pointer
}
