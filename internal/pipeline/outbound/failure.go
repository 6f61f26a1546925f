package outbound

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"

	"spotnana-sandbox/internal/refusal/mask"
)

// explain turns the error of an exchange, if there is one, into a refusal.
func (c *Client) explain(out Request, err error, timeout time.Duration) error {
	if err == nil {
		return nil
	}
	if scripted, ok := errors.AsType[*scriptedFailure](err); ok {
		return scripted.reason.Hint("The call to %s failed, through no fault of that server. %s",
			maskedURL(out.URL), scripted.hint)
	}
	reason, text := refusal.PartnerUnreachable, err.Error()
	_, noSuchHost := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	var why string
	switch dial, _ := errors.AsType[*net.OpError](err); {
	case noSuchHost:
		why = "its host name is not known where the sandbox runs. " +
			"Check the spelling; with Compose, use the service's name"
	case errors.Is(err, context.DeadlineExceeded):
		why = fmt.Sprintf("no whole reply came within %s. Make it answer sooner, or raise spotnana-server.%s",
			clock.Exact(timeout), out.timeoutKey())
	case dial != nil && dial.Op == "dial":
		why = fmt.Sprintf("nothing takes connections there (%v). Start that server, or mend %s%s",
			dial.Err, out.urlSource(), c.containerNote(out.URL))
	case untrusted:
		why = fmt.Sprintf("its certificate is not trusted (%v). Name its CA under caCertificates in the scenario",
			errors.Unwrap(err))
	case notTLS:
		why = "it does not speak TLS. Write http:// in the scenario"
	case errors.Is(err, errReplyTooLarge):
		reason, why = refusal.PartnerBadReply, "the reply is larger than 1 MiB. Send only what is asked for"
	case strings.Contains(text, "invalid header field value"):
		reason = refusal.InvalidRequest
		why = "the credential has a line break or control character, so it cannot go into a header"
	case strings.Contains(text, "malformed"):
		reason, why = refusal.PartnerBadReply, "the reply is not HTTP. Check the port, and whether it needs https://"
	default:
		why = fmt.Sprintf("the connection broke before a whole reply came (%v). "+
			"See that server's log, and check whether it needs https://", err)
	}
	if out.toSpotnana() {
		reason = refusal.UpstreamFailed
	}
	return reason.Hint("The call to %s failed: %s.", maskedURL(out.URL), why)
}

func (c *Client) containerNote(target string) string {
	u, err := url.Parse(target)
	if err != nil || !c.Instance.InContainer || u.Hostname() != "localhost" && !net.ParseIP(u.Hostname()).IsLoopback() {
		return ""
	}
	return ". Inside a container, localhost is the container: use host.docker.internal to reach your machine " +
		"(on Linux, with --add-host host.docker.internal:host-gateway), or a Compose service's name"
}

// maskedURL returns a URL as hints may show it.
func maskedURL(target string) string {
	if u, err := url.Parse(target); err == nil {
		target = u.Redacted()
	}
	return mask.URL(target)
}

func (o Request) timeoutKey() string {
	if o.Endpoint == role.Webhook || o.Endpoint == role.WebhookToken {
		return "webhooks.timeout, though Spotnana waits 40s at most"
	}
	return "partnerTimeout"
}

func (o Request) urlSource() string {
	if o.Endpoint == role.Webhook {
		return "the subscription's URL"
	}
	return "the URL in the scenario"
}
