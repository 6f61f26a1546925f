package schema

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"
)

// JSON encodes the document, to the very bytes that json.Marshal gives. It walks the objects and
// arrays itself, since by reflection that is a tenth of a gated request's time.
func (d Doc) JSON() json.RawMessage {
	const usualSize = 768
	return appendJSON(make([]byte, 0, usualSize), d)
}

func appendJSON(out []byte, value any) []byte {
	switch value := value.(type) {
	case string:
		return appendText(out, value)
	case bool:
		return strconv.AppendBool(out, value)
	case encoded:
		return append(out, value...)
	case Doc:
		return appendObject(out, value)
	case map[string]any:
		return appendObject(out, value)
	case []any:
		if len(value) > 0 {
			return appendItems(out, value)
		}
	}
	return appendMarshalled(out, value)
}

func appendMarshalled(out []byte, value any) []byte {
	data, _ := json.Marshal(value) // a Doc holds only JSON values
	return append(out, data...)
}

func appendText(out []byte, text string) []byte {
	mayNeedEscape := func(r rune) bool {
		return r < ' ' || r > '~' || r == '"' || r == '\\' || r == '<' || r == '>' || r == '&'
	}
	if strings.ContainsFunc(text, mayNeedEscape) {
		return appendMarshalled(out, text)
	}
	out = append(out, '"')
	out = append(out, text...)
	return append(out, '"')
}

func appendObject(out []byte, object map[string]any) []byte {
	if len(object) == 0 {
		return appendMarshalled(out, object)
	}
	names := make([]string, 0, 16) // which stays on the stack
	for name := range object {
		names = append(names, name)
	}
	slices.Sort(names)
	before := byte('{')
	for _, name := range names {
		out = appendText(append(out, before), name)
		out = appendJSON(append(out, ':'), object[name])
		before = ','
	}
	return append(out, '}')
}

func appendItems(out []byte, items []any) []byte {
	before := byte('[')
	for _, item := range items {
		out = appendJSON(append(out, before), item)
		before = ','
	}
	return append(out, ']')
}
