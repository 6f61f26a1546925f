package schema

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"spotnana-sandbox/internal/refusal"
)

// A Doc is a JSON object. Its methods take dotted paths, and give the zero
// value for what is absent or of another type: Check has ruled that out.
type Doc map[string]any

func newDecoder(data []byte) *json.Decoder {
	decoder := json.NewDecoder(bytes.NewReader(bytes.TrimPrefix(data, []byte("\uFEFF"))))
	decoder.UseNumber()
	return decoder
}

// Decode parses one JSON value, keeping numbers as they were written.
func Decode(data []byte) (any, error) {
	if !utf8.Valid(data) {
		return nil, errors.New("it is not UTF-8")
	}
	decoder := newDecoder(data)
	var value any
	if err := decoder.Decode(&value); err != nil {
		return nil, err
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return nil, errors.New("more follows the first value")
	}
	return value, nil
}

// DecodeBody is Decode with a refusal for an error.
func DecodeBody(data []byte) (any, error) {
	value, err := Decode(data)
	if errors.Is(err, io.EOF) {
		return nil, refusal.InvalidRequest.Hint("The body is empty, but this route needs a JSON object.")
	}
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("The body is not valid JSON: %v.", err)
	}
	return value, nil
}

// MaxTokens bounds the keys, values and brackets of a body that is decoded.
// Small JSON values take thirty times their size.
const MaxTokens = 250_000

// HasMoreTokens reports whether data begins with a JSON value of more than most tokens, without decoding it.
func HasMoreTokens(data []byte, most int) bool {
	var first json.RawMessage
	if len(data) <= most || newDecoder(data).Decode(&first) != nil {
		return false
	}
	decoder := newDecoder(first)
	for range most + 1 {
		if _, err := decoder.Token(); err != nil {
			return false
		}
	}
	return true
}

// Parse returns the object in data, or an empty one.
func Parse(data []byte) Doc {
	value, _ := Decode(data)
	if doc := asDoc(value); doc != nil {
		return doc
	}
	return Doc{}
}

func asDoc(value any) Doc {
	if doc, ok := value.(Doc); ok {
		return doc
	}
	object, _ := value.(map[string]any)
	return object
}

// JSON encodes the document.
func (d Doc) JSON() json.RawMessage {
	encoded, _ := json.Marshal(d) // a Doc holds only JSON values
	return encoded
}

// Get returns the value at path, or nil.
func (d Doc) Get(path string) any {
	name, rest, nested := strings.Cut(path, ".")
	if !nested {
		return d[name]
	}
	return asDoc(d[name]).Get(rest)
}

// Set stores value at path, making the objects on the way. Empty text removes it.
func (d Doc) Set(path string, value any) {
	name, rest, nested := strings.Cut(path, ".")
	text, isText := value.(string)
	remove := value == nil || isText && text == ""
	switch {
	case !nested && remove:
		delete(d, name)
	case !nested:
		d[name] = value
	case asDoc(d[name]) != nil:
		asDoc(d[name]).Set(rest, value)
	case !remove:
		d[name] = Doc{}
		d.Set(path, value)
	}
}

// Has reports whether there is a value at path.
func (d Doc) Has(path string) bool { return d.Get(path) != nil }

// Doc returns the object at path.
func (d Doc) Doc(path string) Doc { return asDoc(d.Get(path)) }

// Text returns the string at path.
func (d Doc) Text(path string) string {
	text, _ := d.Get(path).(string)
	return text
}

// Bool returns the boolean at path.
func (d Doc) Bool(path string) bool {
	value, _ := d.Get(path).(bool)
	return value
}

// Int returns the whole number at path, or fallback.
func (d Doc) Int(path string, fallback int) int {
	number, _ := d.Get(path).(json.Number)
	if n, err := strconv.Atoi(number.String()); err == nil {
		return n
	}
	return fallback
}

// Docs returns the objects in the array at path.
func (d Doc) Docs(path string) []Doc {
	items, _ := d.Get(path).([]any)
	var docs []Doc
	for _, item := range items {
		if doc := asDoc(item); doc != nil {
			docs = append(docs, doc)
		}
	}
	return docs
}

// Texts returns the strings in the array at path. An item like {"id": "x"} gives its id.
func (d Doc) Texts(path string) []string {
	items, _ := d.Get(path).([]any)
	var texts []string
	for _, item := range items {
		text, ok := item.(string)
		if !ok {
			text = asDoc(item).Text("id")
		}
		texts = append(texts, text)
	}
	return texts
}
