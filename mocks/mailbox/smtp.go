// Package mailbox is a catch-all SMTP server. It takes mail for anybody from
// anybody, keeps it, and never relays it.
package mailbox

import (
	"crypto/tls"
	"io"
	"log"
	"net"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"spotnana-sandbox/internal/instance"
)

// maxBytes bounds one message.
const maxBytes = 25 << 20

// A Server is the mailbox's SMTP server.
type Server struct{ *smtp.Server }

// Serve takes mail until the server is closed. With TLS, a client may speak that from its first byte.
func (s Server) Serve(listener net.Listener) error {
	if s.TLSConfig != nil {
		listener = withImplicitTLS(listener, s.TLSConfig)
	}
	return s.Server.Serve(listener)
}

// New returns the server. It offers STARTTLS only if tlsConfig is not nil, since
// clients that are offered it insist on a certificate that they trust.
func New(inst *instance.Instance, tlsConfig *tls.Config) Server {
	large := make(chan struct{}, 2)
	server := smtp.NewServer(smtp.BackendFunc(func(conn *smtp.Conn) (smtp.Session, error) {
		return &session{Instance: inst, conn: conn, large: large}, nil
	}))
	server.Domain = "spotnana-sandbox"
	server.TLSConfig = tlsConfig
	server.AllowInsecureAuth, server.EnableSMTPUTF8 = true, true
	server.MaxMessageBytes, server.MaxRecipients = maxBytes, 1000
	server.MaxLineLength = maxBytes + 1<<20 // applications do send HTML as one line
	server.ReadTimeout, server.WriteTimeout = 2*time.Minute, 30*time.Second
	server.ErrorLog = log.New(io.Discard, "", 0) // clients that hang up are not worth a line
	return Server{server}
}

type session struct {
	*instance.Instance
	conn *smtp.Conn
	from string
	to   []string

	large chan struct{} // a semaphore for large messages, shared by all sessions
}

func (s *session) Mail(from string, _ *smtp.MailOptions) error {
	s.from = from
	return checkLength(from)
}

func (s *session) Rcpt(to string, _ *smtp.RcptOptions) error {
	if err := checkLength(to); err != nil {
		return err
	}
	s.to = append(s.to, to)
	return nil
}

func checkLength(address string) error {
	if len(address) > 320 {
		return &smtp.SMTPError{Code: 501, Message: "The address is longer than 320 characters"}
	}
	return nil
}

func (s *session) Reset()        { s.from, s.to = "", nil }
func (s *session) Logout() error { return nil }

func (s *session) AuthMechanisms() []string { return []string{sasl.Plain, sasl.Login} }

// Auth takes any credentials, and keeps none.
func (s *session) Auth(mechanism string) (sasl.Server, error) {
	if mechanism == sasl.Login {
		return &login{}, nil
	}
	return sasl.NewPlainServer(func(_, _, _ string) error { return nil }), nil
}

// login is the LOGIN mechanism, which the SASL library has only as a client.
type login struct{ answers int }

func (l *login) Next(response []byte) (challenge []byte, done bool, err error) {
	if response != nil {
		l.answers++
	}
	prompts := []string{"Username:", "Password:"}
	if l.answers == len(prompts) {
		return nil, true, nil
	}
	return []byte(prompts[l.answers]), false, nil
}
