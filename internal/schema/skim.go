package schema

import "github.com/tidwall/gjson"

// encoded is a value that Skim has left as its JSON.
type encoded string

func (e encoded) MarshalJSON() ([]byte, error) { return []byte(e), nil }

// Skim is a quicker Parse, for a stored document that is only to be amended and sent on. It decodes the
// top level's texts, and leaves every other value as it was written until Open is called on it.
// It does not validate: data must be JSON that the sandbox wrote.
func Skim(data []byte) Doc { return skim(string(data)) }

// Open skims the object at path, if Skim has left one there, so that Get and Set reach into it.
func (d Doc) Open(path string) {
	if value, ok := d.Get(path).(encoded); ok && value[0] == '{' {
		d.Set(path, skim(string(value)))
	}
}

func skim(text string) Doc {
	doc, object := Doc{}, gjson.Parse(text)
	if !object.IsObject() {
		return doc
	}
	for name, value := range object.ForEach {
		switch value.Type {
		case gjson.String:
			doc[name.Str] = value.Str
		case gjson.Null:
			doc[name.Str] = nil
		default:
			doc[name.Str] = encoded(value.Raw)
		}
	}
	return doc
}
