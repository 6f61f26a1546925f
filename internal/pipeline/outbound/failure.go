package outbound

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"

	"spotnana-sandbox/internal/refusal/mask"
)

// explain turns the error of an exchange, if there is one, into a refusal.
func (c *Client) explain(reply *Reply, err error, timeout time.Duration) error {
	out := reply.To
	if err == nil {
		return nil
	}
	if scripted, ok := errors.AsType[*scriptedFailure](err); ok {
		return scripted.reason.Hint("The call to %s failed, through no fault of that server. %s",
			maskedURL(out.URL), scripted.hint)
	}
	reason := refusal.PartnerUnreachable
	var why string
	switch text := err.Error(); {
	case errors.Is(err, context.DeadlineExceeded):
		why = fmt.Sprintf("no whole reply came within %s. Make it answer sooner, or raise spotnana-server.%s",
			clock.Exact(timeout), out.timeoutKey())
	case errors.Is(err, errReplyTooLarge):
		reason, why = refusal.PartnerBadReply, "the reply is larger than 1 MiB. Send only what is asked for"
	case strings.Contains(text, "invalid header field value"):
		reason = refusal.InvalidRequest
		why = "the credential has a line break or control character, so it cannot go into a header"
	case strings.Contains(text, "malformed HTTP"), strings.Contains(text, "malformed MIME"):
		reason = refusal.PartnerBadReply
		why = "the reply is not HTTP/1.1. Check the port, and whether it needs https://"
	default:
		why = c.whyNoConnection(out, err)
	}
	if out.toSpotnana() {
		reason = refusal.UpstreamFailed
	}
	return reason.Hint("The call to %s failed: %s.%s", maskedURL(out.URL), why, reply.proxyNote())
}

// whyNoConnection says how far a connection got, and the cure if the error shows one.
func (c *Client) whyNoConnection(out Request, err error) string {
	operation, _ := errors.AsType[*net.OpError](err)
	lookup, _ := errors.AsType[*net.DNSError](err)
	certificate, _ := errors.AsType[*tls.CertificateVerificationError](err)
	_, unknownCA := errors.AsType[x509.UnknownAuthorityError](err)
	_, notTLS := errors.AsType[tls.RecordHeaderError](err)
	switch {
	case errors.Is(err, instance.ErrTunnelRefused):
		return err.Error()
	case operation != nil && operation.Op == "proxyconnect":
		return fmt.Sprintf("the proxy could not be reached (%v)", operation.Err)
	case lookup != nil && lookup.IsNotFound:
		return "its host name is not known where the sandbox runs. " +
			"Check the spelling; with Compose, use the service's name"
	case lookup != nil:
		return fmt.Sprintf("its host name could not be looked up where the sandbox runs (%s). "+
			"Check the spelling, and that machine's DNS", lookup.Err)
	case operation != nil && operation.Op == "dial":
		return fmt.Sprintf("nothing takes connections there (%v). Start that server, or mend %s%s",
			operation.Err, out.urlSource(), c.containerNote(out.URL))
	case unknownCA:
		return fmt.Sprintf("its certificate is not trusted (%v). Name its CA under caCertificates in the scenario",
			errors.Unwrap(err))
	case certificate != nil:
		return fmt.Sprintf("its certificate is not valid for this call (%v). Give it one that is, "+
			"or mend %s", certificate.Err, out.urlSource())
	case notTLS:
		return "it does not speak TLS. Write http:// in " + out.urlSource()
	case operation != nil && operation.Op == "remote error":
		return fmt.Sprintf("it ended the TLS handshake (%v). See that server's TLS settings", operation.Err)
	case strings.HasPrefix(out.URL, "http://"):
		return fmt.Sprintf("the connection broke before a whole reply came (%v). "+
			"See that server's log, and check whether it needs https://", err)
	}
	return fmt.Sprintf("the connection broke before a whole reply came (%v). See that server's log", err)
}

// proxyNote returns sentences, with a leading space, that name the proxy of a call, or "" if it had none.
func (r *Reply) proxyNote() string {
	if r.proxy == nil {
		return ""
	}
	target, _ := url.Parse(r.To.URL) // it has been called
	return fmt.Sprintf(" The call went through the proxy %s, which %s_PROXY names. To go direct, add %s to NO_PROXY.",
		r.proxy.Host, strings.ToUpper(target.Scheme), target.Hostname())
}

func (c *Client) containerNote(target string) string {
	u, err := url.Parse(target)
	if err != nil || !c.Instance.InContainer || !site.IsLoopback(u.Hostname()) {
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
