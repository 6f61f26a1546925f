package e2e

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"net/smtp"
	"net/url"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	sandbox "spotnana-sandbox"
)

// behind returns the box as it looks under another name, through a mapping that shifts its ports.
func (b *box) behind(name string, shift int) *box {
	urls := map[string]string{}
	for role, text := range b.urls {
		u := must(url.Parse(text))
		urls[role] = fmt.Sprintf("%s://%s:%d", u.Scheme, name, must(strconv.Atoi(u.Port()))+shift)
	}
	mapped := attach(b.t, urls)
	mapped.client.Transport.(*http.Transport).DialContext = func(ctx context.Context, network,
		address string) (net.Conn, error) {
		_, port, _ := net.SplitHostPort(address)
		return (&net.Dialer{}).DialContext(ctx, network, fmt.Sprintf("127.0.0.1:%d", must(strconv.Atoi(port))-shift))
	}
	return mapped
}

func TestURLsFollowTheHostHeader(t *testing.T) {
	t.Parallel()
	direct := start(t, "partner-idp: {autoLogin: true}")
	b := direct.behind("sandbox", -1000)
	b.control("GET info").has("urls.spotnana-ui", b.urls[ui], "urls.mailbox", b.urls["mailbox"])
	b.call(idp, "GET /.well-known/openid-configuration").
		has("issuer", b.urls[idp], "authorization_endpoint", b.urls[idp]+"/oauth2/authorize")
	contains(t, b.call(idp, "GET /saml2/metadata").body, b.urls[idp]+"/saml2/idpresponse")
	contains(t, b.call(partner, "GET /saml/metadata").body, b.urls[partner]+"/saml/sso")
	contains(t, b.profile().text("debugIdentifier"), b.urls[console])
	hasCode(t, b.follow(authorizeURL(b.uiClient(), "traveler@globex.example"), b.urls[ui]))
	b.passesAll()

	token := b.token("backend")
	token.claims("access_token").has("iss", b.urls[idp])
	direct.profile(bearer(token.text("access_token"))).is(200)
}

func TestBrowserHost(t *testing.T) {
	t.Parallel()
	browser := start(t, ownClient, func(o *sandbox.Options) { o.BrowserHost = "localhost" })
	backEnd := browser.behind("sandbox", 0)
	ctx := oidc.ClientContext(t.Context(), backEnd.client)
	for role, client := range map[string]oauth2.Config{idp: browser.uiClient(), partner: browser.appClient()} {
		provider := must(oidc.NewProvider(ctx, backEnd.urls[role]))
		equal(t, provider.Endpoint().AuthURL, client.Endpoint.AuthURL)
		client.Endpoint.TokenURL = provider.Endpoint().TokenURL
		code := browser.follow(authorizeURL(client, "traveler@globex.example"), client.RedirectURL).Get("code")
		tokens := must(client.Exchange(ctx, code, oauth2.VerifierOption(verifier)))
		equal(t, must(provider.Verifier(&oidc.Config{ClientID: client.ClientID}).Verify(ctx, tokens.Extra("id_token").(string))).Issuer, backEnd.urls[role])
	}
	contains(t, backEnd.call(portal, "POST /v1/auth-codes", bearer(backEnd.subjectToken(traveler))).text("url"),
		browser.urls[ui])
	backEnd.passesAll()
}

func TestPublicURLs(t *testing.T) {
	t.Parallel()
	b := start(t, "", func(o *sandbox.Options) { o.PublicURLs = map[string]string{ui: "https://app.example.test/"} })
	contains(t, b.call(portal, "POST /v1/auth-codes", bearer(b.subjectToken(traveler))).text("url"),
		"https://app.example.test/auth/code?")
	b.control("PUT urls", obj{idp: "http://localhost:1234", partner: "https://idp.example.test", console: "https://console.example.test"})
	b.call(idp, "GET /.well-known/openid-configuration").has("issuer", "http://localhost:1234")
	b.call(console, "GET /control/info", header{"Host": "console.example.test"}).
		has("urls.partner-idp", "https://idp.example.test")
	b.passesAll()
	b.call(console, "PUT /control/urls", obj{idp: "localhost:1"}).refused(400, "invalid_request", "http://host:port")
}

func (b *box) trust(roots *x509.CertPool) {
	b.client.Transport.(*http.Transport).TLSClientConfig = &tls.Config{RootCAs: roots}
}

func TestTLSWithAMadeCA(t *testing.T) {
	t.Parallel()
	b, roots := start(t, "", func(o *sandbox.Options) { o.TLS = true }), x509.NewCertPool()
	roots.AppendCertsFromPEM(b.CA)
	for _, seen := range []*box{b, b.behind("sandbox", 0), b.behind("127.0.0.1", 0)} {
		seen.trust(roots)
		contains(t, seen.token("backend").claims("access_token").text("iss"), "https://")
	}
	equal(t, b.control("GET ca.pem").body, string(b.CA))
	b.passesAll()
	b.rule("{role: spotnana-server, fault: reset}")
	_, err := b.try(server, tokenRoute)
	fails(t, err)

	client := must(smtp.Dial(b.smtp()))
	defer client.Close()
	equal(t, client.StartTLS(&tls.Config{ServerName: "localhost", RootCAs: roots}), nil)
}

// ownCertificate returns a certificate for 127.0.0.1, and the files that hold it and its key.
func ownCertificate(t *testing.T) (certificate *x509.Certificate, certFile, keyFile string) {
	source := httptest.NewTLSServer(nil)
	source.Close()
	key := must(x509.MarshalPKCS8PrivateKey(source.TLS.Certificates[0].PrivateKey))
	return source.Certificate(), pemFile(t, "CERTIFICATE", source.Certificate().Raw), pemFile(t, "PRIVATE KEY", key)
}

func pemFile(t *testing.T, kind string, der []byte) string {
	return write(filepath.Join(t.TempDir(), "x.pem"), string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
}

func TestTLSWithOwnCertificate(t *testing.T) {
	t.Parallel()
	certificate, certFile, keyFile := ownCertificate(t)
	b := start(t, "", func(o *sandbox.Options) { o.TLSCertFile, o.TLSKeyFile = certFile, keyFile }).
		behind("127.0.0.1", 0)
	roots := x509.NewCertPool()
	roots.AddCert(certificate)
	b.trust(roots)
	b.passes("flow: saml")
	b.call(console, "GET /control/ca.pem").refused(404, "not_found")
}

func TestStartExplainsWhatIsWrong(t *testing.T) {
	t.Parallel()
	taken := strings.TrimPrefix(serve(t, nil), "http://")
	_, err := sandbox.Start(t.Context(), sandbox.Options{Listen: map[string]string{"mailbox": taken}})
	contains(t, fmt.Sprint(err), "mailbox cannot listen on "+taken, "--listen")
	if errors.Is(err, sandbox.ErrInvalid) {
		t.Fatalf("got %v, want an error that is not ErrInvalid", err)
	}

	for want, options := range map[string]sandbox.Options{
		`Did you mean "mailbox"?`: {Listen: map[string]string{"mailbx": ":1"}},
		"at most 65529":           {Port: 65535},
		"no scheme or port":       {BrowserHost: "http://localhost"},
		"go together":             {TLSCertFile: "x.pem"},
		`Did you mean "outage"?`:  {Scenarios: []string{"outaeg"}},
	} {
		_, err := sandbox.Start(t.Context(), options)
		contains(t, fmt.Sprint(err), want)
		isError(t, err, sandbox.ErrInvalid)
	}
}

func TestAHostWithNoPortMakesUpNone(t *testing.T) {
	t.Parallel()
	const name = "sandbox.partner.example"
	proxied := header{"Host": name}
	b := start(t, "", strict, func(o *sandbox.Options) { o.AllowHosts = []string{name} })
	bound := func(role string) string { return "http://" + name + ":" + must(url.Parse(b.urls[role])).Port() }
	b.call(console, "GET /control/info", proxied).warns("public_url_missing", "--public-url console=").
		has("urls.console", "http://"+name, "urls.spotnana-ui", bound(ui))
	b.call(idp, "GET /.well-known/openid-configuration", proxied).has("issuer", "http://"+name)
	token := b.call(server, tokenRoute, credentials("backend"), proxied).warns("public_url_missing", name)
	token.claims("access_token").has("iss", bound(idp))

	b.control("PUT urls", obj{server: "https://" + name + ":443"})
	b.call(server, tokenRoute, credentials("backend"), proxied).is(200).clean()
}

func TestSMTPWithTLSFromTheFirstByte(t *testing.T) {
	t.Parallel()
	b, roots := start(t, "", func(o *sandbox.Options) { o.TLS = true }), x509.NewCertPool()
	roots.AppendCertsFromPEM(b.CA)
	b.trust(roots)
	client := must(smtp.NewClient(must(tls.Dial("tcp", b.smtp(), &tls.Config{ServerName: "localhost", RootCAs: roots})), "localhost"))
	defer client.Close()
	if offered, _ := client.Extension("STARTTLS"); offered {
		t.Fatal("STARTTLS is offered on a connection that has TLS already")
	}
	equal(t, client.Mail("app@partner.example"), nil)
	equal(t, client.Rcpt("ann@acme.example"), nil)
	message := must(client.Data())
	must(fmt.Fprint(message, "Subject: Sign in\r\n\r\nYour verification code is 482913"))
	equal(t, message.Close(), nil)
	equal(t, b.otp("ann@acme.example"), "482913")

	b.signUp("new@acme.example", password).is(202)
	matches(t, b.otp("new@acme.example"), `^\d{6}$`)
}

func TestCheckTakesACertificateAsServeDoes(t *testing.T) {
	t.Parallel()
	_, certFile, keyFile := ownCertificate(t)
	checks := scenarioFile(t, "checks: [{flow: saml}]")
	check := exec.Command(binary(), "check", checks, keysLayer, "--tls-cert", certFile, "--tls-key", keyFile)
	out, err := check.CombinedOutput()
	contains(t, string(out), " passed, 0 failed, 0 skipped")
	equal(t, err, nil)
}
