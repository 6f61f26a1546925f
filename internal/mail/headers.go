package mail

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"github.com/jhillyerd/enmime/v2"
	"golang.org/x/text/encoding/charmap"
)

// Split returns a message's header block and its body. A message that does not
// begin with a header is all body.
func Split(raw []byte) (head, body []byte) {
	first, _, _ := bytes.Cut(raw, []byte("\n"))
	if name, _, isHeader := bytes.Cut(first, []byte(":")); !isHeader || bytes.ContainsAny(name, " \t") {
		return nil, raw
	}
	at := 0
	for line := range bytes.Lines(raw) {
		if len(bytes.TrimRight(line, "\r\n")) == 0 {
			return raw[:at], raw[at+len(line):]
		}
		at += len(line)
	}
	return raw, nil
}

var unfolder = strings.NewReplacer("\r\n ", " ", "\r\n\t", " ", "\n ", " ", "\n\t", " ")

// headers unfolds and decodes a header block. The standard library would lose
// the order of the fields, and the case of their names.
func headers(head []byte) []Header {
	fields := []Header{}
	unfolded := unfolder.Replace(string(head))
	for line := range strings.Lines(unfolded) {
		if name, value, ok := strings.Cut(line, ":"); ok {
			fields = append(fields, Header{repair(name), enmime.DecodeRFC2047(repair(strings.TrimSpace(value)))})
		}
	}
	return fields
}

// repair reads text that declares no charset, and is not UTF-8, as Windows-1252.
func repair(text string) string {
	if !utf8.ValidString(text) {
		text, _ = charmap.Windows1252.NewDecoder().String(text) // every byte decodes
	}
	return text
}
