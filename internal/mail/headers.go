package mail

import (
	"bytes"
	"fmt"
	"io"
	"mime"
	netmail "net/mail"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// A Header is one header field.
type Header struct {
	Name  string `json:"name"`
	Value string `json:"value"` // decoded
	Raw   string `json:"-"`     // only unfolded
}

// An Address is one mailbox of a header.
type Address struct{ Name, Email string }

// Split returns a message's header block and its body. A message that does not
// begin with a header is all body.
func Split(raw []byte) (head, body []byte) {
	raw = withoutFilePrefix(raw)
	at := 0
	stray := -1 // where a run of lines that are no headers began
	for line := range bytes.Lines(raw) {
		name, blank := headerName(line), len(bytes.TrimRight(line, "\r\n")) == 0
		switch {
		case blank && stray < 0:
			return raw[:at], raw[at+len(line):]
		case blank:
			return raw[:stray], raw[stray:]
		case name == nil && at == 0:
			return nil, raw
		case name == nil && bytes.HasPrefix(line, []byte("--")):
			// This is a boundary, after which any headers are a part's.
			if stray < 0 {
				stray = at
			}
			return raw[:stray], raw[stray:]
		case stray >= 0 && isCommonHeader(name):
			stray = -1 // the headers go on, so that was a badly folded one and not the body
		case stray < 0 && name == nil && !isFolded(line):
			stray = at
		}
		at += len(line)
	}
	if stray >= 0 {
		return raw[:stray], raw[stray:]
	}
	return raw, nil
}

// withoutFilePrefix drops what saving a mail to a file puts before its headers: a byte order mark, or mbox's From line.
func withoutFilePrefix(raw []byte) []byte {
	rest := bytes.TrimPrefix(raw, []byte(byteOrderMark))
	if bytes.HasPrefix(bytes.TrimPrefix(rest, []byte(">")), []byte("From ")) && headerName(rest) == nil {
		_, rest, _ = bytes.Cut(rest, []byte("\n"))
	}
	if headerName(rest) == nil {
		return raw
	}
	return rest
}

func isFolded(line []byte) bool { return line[0] == ' ' || line[0] == '\t' }

// headerName returns the name with which a header line begins, or nil if the line is no header.
func headerName(line []byte) []byte {
	end := bytes.IndexFunc(line, func(r rune) bool { return r <= ' ' || r > '~' || r == ':' })
	if end <= 0 {
		return nil
	}
	name, rest := line[:end], line[end:]
	if rest[0] != ':' && isCommonHeader(name) {
		rest = bytes.TrimLeft(rest, " \t") // RFC 5322 4.5
	}
	if !bytes.HasPrefix(rest, []byte(":")) || bytes.HasPrefix(rest, []byte("://")) {
		return nil
	}
	return name
}

func isCommonHeader(name []byte) bool {
	lower := strings.ToLower(string(name))
	common := []string{"from", "to", "cc", "subject", "date", "message-id", "mime-version"}
	return strings.HasPrefix(lower, "content-") || slices.Contains(common, lower)
}

// Headers unfolds and decodes a header block. The standard library would lose
// the order of the fields and the case of their names, and stop at a malformed line.
func Headers(head []byte) []Header {
	fields := []Header{}
	var value []byte
	finish := func() {
		if len(fields) > 0 {
			field := &fields[len(fields)-1]
			field.Raw = repairUTF8(string(bytes.TrimSpace(value)))
			field.Value = decodeWords(strings.ReplaceAll(field.Raw, "\t", " "))
		}
	}
	for line := range bytes.Lines(head[:min(len(head), MaxHeader)]) {
		name, content := headerName(line), bytes.TrimRight(line, "\r\n")
		switch {
		case name != nil:
			finish()
			fields = append(fields, Header{Name: string(name)})
			_, content, _ = bytes.Cut(content, []byte(":"))
			value = value[:0]
		case !isFolded(line):
			value = append(value, ' ')
		}
		value = append(value, content...)
	}
	finish()
	return fields
}

// HeaderOf returns a message's first header with this name, or "", and decodes no part.
func HeaderOf(raw []byte, name string) string {
	head, _ := Split(raw)
	return firstHeader(Headers(head), name).Value
}

func firstHeader(fields []Header, name string) Header {
	field, _ := sliceutil.Find(fields, func(field Header) bool { return strings.EqualFold(field.Name, name) })
	return field
}

func wordDecoder() *mime.WordDecoder {
	return &mime.WordDecoder{CharsetReader: func(label string, input io.Reader) (io.Reader, error) {
		label, _, _ = strings.Cut(label, "*") // RFC 2231 lets a language follow
		content, err := io.ReadAll(input)
		text, _ := toUTF8(content, label)
		return strings.NewReader(text), err
	}}
}

// decodeWords undoes RFC 2047. A malformed word stays as it is.
func decodeWords(text string) string {
	if !strings.Contains(text, "=?") {
		return text
	}
	// The library takes this label at its word, and toUTF8 knows what senders mean by it.
	relabelled := strings.NewReplacer("=?us-ascii?", "=?ascii?", "=?US-ASCII?", "=?ascii?").Replace(text)
	decoded, err := wordDecoder().DecodeHeader(relabelled)
	if err != nil || decoded == relabelled {
		return text
	}
	return repairUTF8(decoded)
}

// encodedWord finds the charset of each word of RFC 2047.
var encodedWord = lazyRegexp(`=\?([^?*\s]+)[^?\s]*\?[bBqQ]\?`)

// charsetProblems has a sentence for each of the first few headers that are in a charset which is not known.
func charsetProblems(fields []Header) (problems []string) {
	const most = 5
	for _, field := range fields {
		if !strings.Contains(field.Raw, "=?") || len(problems) == most {
			continue
		}
		for _, word := range encodedWord().FindAllStringSubmatch(field.Raw, -1) {
			if _, known := toUTF8(nil, word[1]); !known {
				problems = append(problems, fmt.Sprintf("The header %.40s cannot be read in the charset %.40q, "+
					"so it is read as UTF-8 or Windows-1252.", field.Name, word[1]))
				break
			}
		}
	}
	return problems
}

// addresses returns the mailboxes in every header of this name. An unreadable one still shows among the headers.
func addresses(fields []Header, name string) (found []Address) {
	parser := netmail.AddressParser{WordDecoder: wordDecoder()}
	for _, field := range fields {
		if !strings.EqualFold(field.Name, name) {
			continue
		}
		list, err := parser.ParseList(field.Raw)
		if err != nil {
			list = looseAddresses(field.Value)
		}
		for _, address := range list {
			found = append(found, Address{Name: decodeWords(repairUTF8(address.Name)), Email: address.Address})
		}
	}
	return found
}

// looseAddresses picks out of a malformed list the words that have an @.
func looseAddresses(text string) (list []*netmail.Address) {
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(` ,;:<>()"`, r) }) {
		if strings.Contains(word, "@") {
			list = append(list, &netmail.Address{Address: word})
		}
	}
	return list
}
