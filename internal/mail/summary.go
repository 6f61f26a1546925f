package mail

import (
	"regexp"
	"strings"

	"spotnana-sandbox/internal/mail/otp"
)

// A Summary is enough of a message to list it.
type Summary struct {
	Subject     string `json:"subject"`
	Preview     string `json:"preview"`
	OTP         string `json:"otp"`
	Attachments int    `json:"attachmentCount"`
}

// Summary returns what a list shows of the message.
func (m Message) Summary() Summary {
	cut := func(text string, most int) string { return strings.ToValidUTF8(text[:min(len(text), most)], "") }
	text := m.Text
	if strings.TrimSpace(text) == "" {
		text = m.HTMLText()
	}
	return Summary{
		Subject:     cut(m.Subject, 1000),
		Preview:     strings.Join(strings.Fields(cut(text, 200)), " "),
		OTP:         m.OTP(),
		Attachments: len(m.Attachments()),
	}
}

// OTP returns the one-time code in the message, or "" if it has none or that is in doubt.
func (m Message) OTP() string {
	if len(m.From) == 1 && m.From[0].Email == ApprovalSender {
		return "" // whatever the names and places in it say
	}
	return m.ReadOTP().Code
}

// ReadOTP is OTP with the candidates, and what spoke against each.
func (m Message) ReadOTP() otp.Reading {
	const most = 64 << 10 // some twenty pages
	texts := []otp.Text{{Words: cutAtWord(m.Text, most)}}
	if m.page.text != "" {
		words := cutAtWord(m.page.text, most)
		texts = append(texts, otp.Text{Words: words, Large: m.page.large, Tables: m.page.tables})
	}
	return otp.Read(cutAtWord(m.Subject, 1000), texts...)
}

// Match returns a pattern's first match in the subject, the text, the words of the HTML or the links, in that order.
// Of a pattern with groups, it returns the first group that took part.
func (m Message) Match(pattern *regexp.Regexp) string {
	for _, text := range append([]string{m.Subject, m.Text, m.page.text}, m.Links()...) {
		match := pattern.FindStringSubmatch(strings.ReplaceAll(cutAtWord(text, maxScanned), "\r\n", "\n"))
		if len(match) > 1 {
			match = match[1:]
		}
		for _, found := range match {
			if found != "" {
				return found
			}
		}
	}
	return ""
}
