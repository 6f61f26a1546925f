package store

import (
	"bytes"
	"encoding/json"
)

// maxStoredDepth is a little under the nesting that Go's JSON package reads and writes. Earlier releases
// stored documents right up to that, which cannot be read within a record or written within a reply.
const maxStoredDepth = 9000

// A decoder reads a stored record of one type.
type decoder func(doc []byte) (Record, error)

func decodeAs[T Record](doc []byte) (Record, error) {
	var r T
	err := decodeRecord(doc, &r)
	return r, err
}

// decodeRecord keeps what is nested past maxStoredDepth as a string of its JSON.
func decodeRecord(doc []byte, record any) error {
	if bytes.Count(doc, []byte("{"))+bytes.Count(doc, []byte("[")) > maxStoredDepth {
		doc = quoteDeepValues(doc)
	}
	return json.Unmarshal(doc, record)
}

// quoteDeepValues counts brackets itself, since no decoder goes that deep.
func quoteDeepValues(doc []byte) []byte {
	var out []byte
	depth, copied, inString := 0, 0, false
	for i := 0; i < len(doc); i++ {
		switch b := doc[i]; {
		case b == '\\':
			i++
		case b == '"':
			inString = !inString
		case inString:
		case b == '{' || b == '[':
			depth++
			if depth == maxStoredDepth+1 {
				out = append(out, doc[copied:i]...)
				copied = i
			}
		case b == '}' || b == ']':
			depth--
			if depth == maxStoredDepth {
				quoted, _ := json.Marshal(string(doc[copied : i+1])) // a string always encodes
				out, copied = append(out, quoted...), i+1
			}
		}
	}
	if out == nil {
		return doc
	}
	return append(out, doc[copied:]...)
}
