// Package mail reads messages as a person's mail program would.
package mail

import (
	"bytes"
	"html"
	"regexp"
	"slices"
	"strings"

	"github.com/jhillyerd/enmime/v2"
)

// OTPSender is the address from which Spotnana IdP mails its codes.
const OTPSender = "no-reply@spotnana-sandbox.example"

// A Message is a mail with its charsets and encodings undone.
type Message struct {
	Subject    string
	Text, HTML string
	From, To   []Address // To has the Cc too
	Headers    []Header  // in the order sent
	Parts      []Part    // attachments and inline images
}

// An Address is one mailbox of a header.
type Address struct{ Name, Email string }

// A Header is one decoded header field.
type Header struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// A Part is a file within a message.
type Part struct {
	Name, Type, ContentID string
	Content               []byte
}

// Limits on what is decoded. A message past them is kept, and shown as its source.
const (
	MostHeader = 256 << 10
	mostParts  = 1000
)

// Decode reads a message. It never fails: what is not MIME is taken as plain text.
func Decode(raw []byte) Message {
	head, body := Split(raw)
	m := Message{Headers: headers(head[:min(len(head), MostHeader)])}
	m.Subject = m.Header("Subject")
	var envelope *enmime.Envelope
	if len(head) <= MostHeader && bytes.Count(raw, []byte("\n--")) <= mostParts {
		envelope, _ = enmime.NewParser(enmime.SkipMalformedParts(true), enmime.DisableTextConversion(true), enmime.DisableCharacterDetection(true)).ReadEnvelope(bytes.NewReader(raw))
	}
	if envelope == nil || len(head) == 0 {
		m.Text = repair(string(body))
		return m
	}
	m.Text, m.HTML = repair(envelope.Text), repair(envelope.HTML)
	m.From, m.To = addresses(envelope, "From"), append(addresses(envelope, "To"), addresses(envelope, "Cc")...)
	for _, part := range slices.Concat(envelope.Attachments, envelope.Inlines, envelope.OtherParts) {
		m.Parts = append(m.Parts, Part{part.FileName, part.ContentType, part.ContentID, part.Content})
	}
	if m.Text == "" && m.HTML == "" && m.Parts == nil {
		m.Text = repair(string(body)) // its structure is broken, so show what there is
	}
	return m
}

func addresses(envelope *enmime.Envelope, header string) []Address {
	list, _ := envelope.AddressList(header) // an unreadable header still shows among Headers
	var found []Address
	for _, address := range list {
		found = append(found, Address{address.Name, address.Address})
	}
	return found
}

// Shows reports whether a part is an image within the HTML, rather than an attachment.
func (m Message) Shows(part Part) bool {
	return part.ContentID != "" && strings.Contains(m.HTML, "cid:"+part.ContentID)
}

// Header returns the first header with this name, or "".
func (m Message) Header(name string) string {
	for _, header := range m.Headers {
		if strings.EqualFold(header.Name, name) {
			return header.Value
		}
	}
	return ""
}

var (
	unseen = regexp.MustCompile(`(?is)<(style|script|head)\b.*?</(style|script|head)>|<!--.*?-->`)
	tag    = regexp.MustCompile(`<[^<>]*>`)
	link   = regexp.MustCompile(`https?://[^\s<>"]+`)
	href   = regexp.MustCompile(`(?i)href\s*=\s*(?:"(https?://[^"]+)"|'(https?://[^']+)')`)
)

// mostScanned bounds the text in which links and codes are looked for.
const mostScanned = 256 << 10

func start(text string) string { return text[:min(len(text), mostScanned)] }

// Readable returns the words of the message: its text, or else those of its HTML.
func (m Message) Readable() string {
	if strings.TrimSpace(m.Text) != "" {
		return m.Text
	}
	return m.HTMLText()
}

// HTMLText returns the words of the HTML part.
func (m Message) HTMLText() string {
	words := tag.ReplaceAllString(unseen.ReplaceAllString(start(m.HTML), " "), " ")
	return strings.Join(strings.Fields(html.UnescapeString(words)), " ")
}

// Links returns the web links in the message, each once.
func (m Message) Links() []string {
	const most = 200
	links := []string{}
	add := func(found string) {
		if !slices.Contains(links, found) {
			links = append(links, found)
		}
	}
	for _, match := range href.FindAllStringSubmatch(start(m.HTML), most) {
		add(html.UnescapeString(match[1] + match[2]))
	}
	for _, found := range link.FindAllString(start(m.Text), most) {
		add(strings.TrimRight(found, ".,;:!?)]'"))
	}
	return links
}
