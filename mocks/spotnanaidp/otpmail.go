package spotnanaidp

import (
	"bytes"
	"context"
	"crypto/rand"
	"crypto/tls"
	"fmt"
	"html"
	"io"
	"mime/quotedprintable"
	"net"
	"time"

	"github.com/emersion/go-smtp"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/store"
)

// mailOTP sends the code over SMTP. It waits a moment, so that the mail is
// normally there when the reply is; but as in production, a late or bounced mail
// does not change the reply. The mailbox journals what became of it.
func mailOTP(c *pipeline.Call, pending store.SignUp, orgName string) {
	const patience = 500 * time.Millisecond
	id := "<" + rand.Text() + "@spotnana-sandbox.example>"
	c.Journal.Offer(c.Entry, id)
	message, sent, st := otpMessage(c, id, pending, orgName), make(chan struct{}), c.Instance
	go func() {
		defer close(sent)
		ctx, cancel := context.WithTimeout(st.Ctx, rules.LongestHang)
		defer cancel()
		if err := deliver(ctx, st, pending.Email, message); err != nil && st.Ctx.Err() == nil {
			st.Logf("The OTP mail to %s was not delivered: %q", pending.Email, err.Error())
		}
	}()
	select {
	case <-sent:
	case <-time.After(patience):
	}
}

func deliver(ctx context.Context, inst *instance.Instance, to string, message io.Reader) error {
	conn, err := (&net.Dialer{}).DialContext(ctx, "tcp", inst.Sites.Dial(role.Mailbox))
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	client := smtp.NewClient(conn)
	if inst.Sites.Secure() { // which spares the mailbox's wait to see whether TLS comes
		client = smtp.NewClient(tls.Client(conn, inst.RoleTransport.TLSClientConfig))
	}
	defer client.Close()
	if err := client.Hello(role.SpotnanaIdP); err != nil {
		return err
	}
	return client.SendMail(mail.OTPSender, []string{to}, message)
}

// otpMessage writes flat text and HTML parts with an unquoted charset, which is
// what MailHog's clients can read.
func otpMessage(c *pipeline.Call, id string, pending store.SignUp, orgName string) io.Reader {
	const boundary = "=_sandbox-otp" // cannot occur in quoted-printable text
	lasts := clock.Span(c.Scenario.SpotnanaIdP.OTP.TTL.D())
	var m bytes.Buffer
	fmt.Fprintf(&m, "From: Spotnana sandbox <%s>\r\nTo: %s\r\n"+
		"Subject: Your verification code\r\nDate: %s\r\nMessage-ID: %s\r\n",
		mail.OTPSender, pending.Email, c.Now().Format(time.RFC1123Z), id)
	fmt.Fprintf(&m, "MIME-Version: 1.0\r\nContent-Type: multipart/alternative; boundary=%q\r\n", boundary)
	part := func(mediaType, format string, args ...any) {
		fmt.Fprintf(&m, "\r\n--%s\r\nContent-Type: %s; charset=utf-8\r\n"+
			"Content-Transfer-Encoding: quoted-printable\r\n\r\n", boundary, mediaType)
		encoder := quotedprintable.NewWriter(&m)
		_, _ = fmt.Fprintf(encoder, format, args...) // a buffer takes everything
		_ = encoder.Close()
	}
	part("text/plain", "Your verification code is %s\n\nEnter it to confirm your new password at %s. It lasts %s.\n\n"+
		"This mail comes from a sandbox, not from Spotnana.\n",
		pending.OTP, orgName, lasts)
	part("text/html", `<div style="font-family:sans-serif;max-width:28em;margin:2em auto;line-height:1.5">
<p>Your verification code is</p>
<p style="font-size:2em;font-weight:bold;letter-spacing:.15em;margin:0">
%s
</p>
<p>Enter it to confirm your new password at %s. It lasts %s.</p>
<p style="color:#666">This mail comes from a sandbox, not from Spotnana.</p>
</div>`, pending.OTP, html.EscapeString(orgName), lasts)
	fmt.Fprintf(&m, "\r\n--%s--\r\n", boundary)
	return &m
}
