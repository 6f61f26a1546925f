package scenario

import (
	"bytes"
	"maps"
	"strconv"
)

// Pasted holds the texts of the layers that came over the wire, by the layers' names.
type Pasted map[string][]byte

// Uploaded returns the text of a scenario that came over the wire, or nil.
func (s *Scenario) Uploaded() []byte { return s.inputs.uploaded }

// Pasted returns the texts of the scenario's pasted layers.
func (s *Scenario) Pasted() Pasted { return s.inputs.pasted }

// With returns these texts and one more, with the name that it gets.
func (p Pasted) With(text []byte) (more Pasted, name string) {
	for n := 1; name == "" || p[name] != nil; n++ {
		name = "pasted-" + strconv.Itoa(n)
	}
	more = Pasted{name: text}
	maps.Copy(more, p)
	return more, name
}

// applySent applies a text that came over the wire. One that says nothing is surely a mistake, and as a
// scenario it would replace the user's world with the default one.
func (l *loader) applySent(src *source, body []byte, implied string) {
	start := position{src, 1, 1}
	switch {
	case bytes.HasPrefix(body, []byte("#")) && !bytes.ContainsAny(body, "\r\n") && bytes.Contains(body, []byte(": ")):
		l.addFault(start, "the body is one long comment, as when its line breaks are lost. "+
			"With curl, send a file with --data-binary, not -d")
	case isAllComments(DecodeText(body)):
		l.addFault(start, "this has nothing but comments. For the default world, write extends: default")
	}
	l.apply(src, body, implied)
}

func isAllComments(text []byte) bool {
	for line := range bytes.Lines(text) {
		if rest := bytes.TrimLeft(line, "-. \t\r\n"); len(rest) > 0 && rest[0] != '#' {
			return false
		}
	}
	return bytes.Contains(text, []byte("#"))
}
