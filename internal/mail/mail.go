// Package mail reads messages as a person's mail program would.
//
// It walks the MIME parts itself, because the libraries lose more of malformed mail. Of 90 test mails (Python 3.13.0's
// test_email/data/msg_*.txt and enmime's testdata/mail/*.raw), it read 87 as Python's email package does, enmime 2.5.0
// read 73, and go-message 0.18.2 read 65. Subject, text and HTML had to agree but for white space, and files byte for
// byte. enmime would also add 19 modules and 4.7 MB to the binary.
package mail

import (
	"fmt"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"spotnana-sandbox/internal/sliceutil"
)

// OTPSender is the address from which Spotnana IdP mails its codes.
const OTPSender = "no-reply@spotnana-sandbox.example"

// A Message is a mail with its charsets and encodings undone.
type Message struct {
	Subject    string
	Text, HTML string    // each joins its parts, in order
	From, To   []Address // To has the Cc too
	Headers    []Header  // in the order sent
	Parts      []Part    // the attachments, and then the inline images
	Problems   []string  // what was malformed, and what was done about it

	page page
}

// A Part is a file within a message.
type Part struct {
	Name, ContentID string
	Type, Charset   string // as declared
	Inline          bool   // the HTML shows it, so it is no attachment
	Content         []byte // with the transfer encoding undone, and nothing else

	attached bool // the sender calls it an attachment, which it stays even if the HTML shows it
}

// Limits on what is decoded. A message past them is kept, and shown as its source.
const (
	MaxHeader = 256 << 10
	maxParts  = 1000
	maxDepth  = 32
)

// maxScanned bounds the text in which links and codes are looked for.
const maxScanned = 256 << 10

// cutAtWord returns at most so many bytes of a text. It cuts between words, since half a word could be taken for a
// whole code or link.
func cutAtWord(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return text[:strings.LastIndexAny(text[:most], " \t\r\n>")+1]
}

// Decode reads a message. It never fails: what is not MIME is taken as plain text.
func Decode(raw []byte) Message {
	head, body := Split(raw)
	m := Message{Headers: Headers(head)}
	m.Subject = m.Header("Subject")
	m.From = addresses(m.Headers, "From")
	m.To = append(addresses(m.Headers, "To"), addresses(m.Headers, "Cc")...)

	var w walker
	if len(head) > MaxHeader {
		w.exceeded = fmt.Sprintf("%d KiB of headers", MaxHeader>>10)
	}
	w.walk(m.Headers, body, place{})
	if w.exceeded != "" {
		m.Text = repairUTF8(string(body))
		m.Problems = []string{fmt.Sprintf("The mail has more than %s, so it is shown as its source.", w.exceeded)}
		return m
	}
	m.Text = strings.Join(w.texts, "\n")
	m.HTML = strings.Join(w.htmls, "\n")
	m.Problems = w.problems
	m.Problems = append(m.Problems, charsetProblems(m.Headers)...)
	m.Parts = inlineLast(w.files, m.HTML)
	m.page = readPage(m.HTML)
	return m
}

// Header returns the first header with this name, or "".
func (m Message) Header(name string) string { return firstHeader(m.Headers, name).Value }

// HTTPHeader returns the decoded headers in the form that rules match.
func (m Message) HTTPHeader() http.Header {
	header := http.Header{}
	for _, field := range m.Headers {
		header.Add(field.Name, field.Value)
	}
	return header
}

// Attachments returns the parts that are not inline images. They have the same indexes as in Parts.
func (m Message) Attachments() []Part {
	return sliceutil.Filter(m.Parts, func(part Part) bool { return !part.Inline })
}

// HTMLText returns the words that a browser shows of the HTML, with a line for each block or cell.
func (m Message) HTMLText() string { return m.page.text }

// lazyRegexp keeps the compiling of an expression out of start-up.
func lazyRegexp(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
