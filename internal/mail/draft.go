package mail

import (
	"bytes"
	"fmt"
	"io"
	"mime"
	"mime/quotedprintable"
	"strings"
	"time"
)

// ApprovalSender is the address from which approvers are mailed. No such mail has a one-time code.
const ApprovalSender = "approvals@spotnana-sandbox.example"

// A Draft is a mail that one of Spotnana's roles sends. Its addresses must be fit for a header.
type Draft struct {
	ID                  string // the Message-ID, with its angle brackets
	Date                time.Time
	From                string
	To, Cc              []string
	Subject, Text, HTML string
}

// Encode writes flat text and HTML parts with an unquoted charset, which is what MailHog's clients can read.
func (d Draft) Encode() io.Reader {
	const boundary = "=_sandbox" // cannot occur in quoted-printable text
	var m bytes.Buffer
	header := func(name, value string) {
		if value != "" {
			fmt.Fprintf(&m, "%s: %s\r\n", name, value)
		}
	}
	header("From", "Spotnana sandbox <"+d.From+">")
	header("To", strings.Join(d.To, ",\r\n "))
	header("Cc", strings.Join(d.Cc, ",\r\n "))
	header("Subject", strings.ReplaceAll(mime.QEncoding.Encode("utf-8", d.Subject), "?= =?", "?=\r\n =?"))
	header("Date", d.Date.Format(time.RFC1123Z))
	header("Message-ID", d.ID)
	header("MIME-Version", "1.0")
	header("Content-Type", `multipart/alternative; boundary="`+boundary+`"`)
	part := func(mediaType, content string) {
		fmt.Fprintf(&m, "\r\n--%s\r\nContent-Type: %s; charset=utf-8\r\n"+
			"Content-Transfer-Encoding: quoted-printable\r\n\r\n", boundary, mediaType)
		encoder := quotedprintable.NewWriter(&m)
		_, _ = io.WriteString(encoder, content) // a buffer takes everything
		_ = encoder.Close()
	}
	part("text/plain", d.Text)
	part("text/html", d.HTML)
	fmt.Fprintf(&m, "\r\n--%s--\r\n", boundary)
	return &m
}
