package instance

import (
	"context"
	"crypto/tls"
	"net"
	"slices"

	"github.com/emersion/go-smtp"

	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario/rules"
)

// SendMail delivers a role's mail to the mailbox, over SMTP. It may take as long as a rule has the mailbox hang.
func (inst *Instance) SendMail(fromRole string, draft mail.Draft) error {
	ctx, cancel := context.WithTimeout(inst.Ctx, rules.LongestHang)
	defer cancel()
	conn, err := (&net.Dialer{}).DialContext(ctx, "tcp", inst.Sites.Dial(role.Mailbox))
	if err != nil {
		return err
	}
	defer context.AfterFunc(ctx, func() { _ = conn.Close() })()
	client := smtp.NewClient(conn)
	if inst.Sites.Secure() { // speaking TLS at once spares the mailbox its wait to see whether TLS comes
		client = smtp.NewClient(tls.Client(conn, inst.RoleTransport.TLSClientConfig))
	}
	defer client.Close()
	if err := client.Hello(fromRole); err != nil {
		return err
	}
	return client.SendMail(draft.From, slices.Concat(draft.To, draft.Cc), draft.Encode())
}
