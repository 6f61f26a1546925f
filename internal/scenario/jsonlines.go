package scenario

import (
	"bytes"
	"encoding/json"
	"fmt"
	"regexp"

	"spotnana-sandbox/internal/sliceutil"
)

// An export of ten thousand bookings has millions of values, which the YAML library would take gigabytes to
// hold. So an export writes each document as JSON on one line, which is YAML too, and such lines are taken out
// before the library sees the text. They stay text until the document is stored.

var (
	jsonLine    = regexp.MustCompile(`^(?: {6,8}- | {6}(profile): )\{"`)
	blockOpener = regexp.MustCompile(`^ *([\w-]+): *\r?\n$`)
)

// extractJSONLines returns the text with {} in the place of each one-line document of the world, and the
// documents by their line. One with a variable or a {n} stays, since those are filled in value by value.
func extractJSONLines(text []byte) (rest []byte, extracted map[int][]byte) {
	const largestProfile = 64 << 10 // a layer that changes a profile unpacks it, past the parser's limits
	extracted = map[int][]byte{}
	var at outline
	number := 0
	for line := range bytes.Lines(text) {
		number++
		start := jsonLine.FindSubmatchIndex(sliceutil.Take(line, 20))
		if start == nil {
			at.follow(line)
			rest = append(rest, line...)
			continue
		}
		prefix, isProfile := line[:start[1]-len(`{"`)], start[2] >= 0
		doc := bytes.TrimSpace(line[len(prefix):])
		isDocument := isProfile && len(doc) <= largestProfile || !isProfile && (at.inRecords || at.inPNRs)
		needsFilling := bytes.Contains(doc, []byte("${")) || bytes.Contains(doc, []byte("{n}"))
		if at.inWorld && isDocument && !needsFilling && json.Valid(doc) {
			extracted[number] = doc
			line = fmt.Appendf(nil, "%s{}\n", prefix)
		}
		rest = append(rest, line...)
	}
	return rest, extracted
}

// An outline tells by indentation which blocks of an export a line is in.
type outline struct{ inWorld, inRecords, inPNRs bool }

func (o *outline) follow(line []byte) {
	var opens string
	if match := blockOpener.FindSubmatch(sliceutil.Take(line, 80)); match != nil {
		opens = string(match[1])
	}
	switch indent := len(line) - len(bytes.TrimLeft(line, " ")); {
	case len(bytes.TrimSpace(line)) == 0 || line[indent] == '#':
	case indent == 0:
		o.inWorld = opens == "world"
	case indent == 2:
		o.inRecords, o.inPNRs = opens == "records", false
	case indent <= 6 && line[indent] != '-':
		o.inPNRs = opens == "pnrs"
	}
}

// unpack replaces a node that is still a line of JSON by the nodes of its values.
func (n *node) unpack() {
	if n != nil && n.raw != nil {
		*n = *nodeOfJSON(n.position, n.raw)
	}
}

// nodeOfJSON reads valid JSON, and keeps the order of its keys.
func nodeOfJSON(at position, doc []byte) *node {
	decoder := json.NewDecoder(bytes.NewReader(doc))
	decoder.UseNumber()
	var read func() *node
	read = func() *node {
		n := &node{position: at, kind: scalar}
		token, _ := decoder.Token()
		switch token := token.(type) {
		case nil:
			n.kind = null
		case string:
			n.text, n.quoted = token, true
		case json.Delim:
			n.kind = map[json.Delim]kind{'{': mapping, '[': list}[token]
			for decoder.More() {
				if n.kind == mapping {
					n.put(pair{read(), read()})
				} else {
					n.items = append(n.items, read())
				}
			}
			_, _ = decoder.Token() // the closing bracket
		default: // a number or a boolean
			n.text = fmt.Sprint(token)
		}
		return n
	}
	return read()
}
