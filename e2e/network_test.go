package e2e

import (
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/smtp"
	"net/url"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	sandbox "spotnana-sandbox"
)

func hookWorld(url string) string { return (&receiver{url: url}).world("") }

// failedTry books, and returns the hint of a try that failed.
func (b *box) failedTry() string {
	b.t.Helper()
	b.book("air")
	return b.delivery("state=retrying").text("tries.0.hint")
}

func TestAProxyIsNamedAndLocalHostsGoDirect(t *testing.T) {
	t.Parallel()
	proxy := strings.TrimPrefix(serve(t, answer(403, "Blocked by policy")), "http://")
	behind := func(t *testing.T, proxy, scenario string) *box {
		env := []string{"NO_PROXY=", "no_proxy=", "HTTP_PROXY=http://me:hush-hush@" + proxy, "HTTPS_PROXY=http://" + proxy}
		file := write(filepath.Join(t.TempDir(), "scenario.yaml"), scenario)
		b, _ := spawnWith(t, env, "--quiet", "--scenario", file, "--scenario", keysLayer)
		return b
	}
	closed := must(url.Parse(closedReceiver(t).url)).Host
	for name, c := range map[string]struct{ proxy, url, seen string }{
		"its answer":       {proxy, "http://hooks.partner.example/in", "may be a proxy's answer"},
		"a refused tunnel": {proxy, "https://hooks.partner.example/in", "would not connect to it, and answered 403"},
		"one that is down": {closed, "http://hooks.partner.example/in", "the proxy could not be reached"},
	} {
		t.Run(name, func(t *testing.T) {
			hint := behind(t, c.proxy, hookWorld(c.url)).failedTry()
			contains(t, hint, c.seen, "the proxy "+c.proxy, "add hooks.partner.example to NO_PROXY")
			lacks(t, hint, "signature", "hush-hush")
		})
	}
	t.Run("a name under localhost", func(t *testing.T) {
		rc := newReceiver(t)
		behind(t, proxy, hookWorld(strings.Replace(rc.url, "127.0.0.1", "App.Localhost", 1))).book("air")
		rc.expects(flightEvents)
	})
}

func TestContainerRuntimesNamesForTheHostMayBeSubscribed(t *testing.T) {
	t.Parallel()
	a := newAdmin(start(t, ""))
	subscribe := func(host string) reply { // nothing is booked, so none is called
		return a.do("POST"+subscriptions, subscriptionBody(a.wayfare, "https://"+host+":3000/", source("COMPANY", a.acme)))
	}
	for _, runtime := range []string{"testcontainers", "containers", "lima", "minikube", "k3d", "Docker"} {
		subscribe("host." + runtime + ".internal").is(201)
	}
	for _, host := range []string{"host.corp.internal", "host.docker.internal.partner.example", "notlocalhost.example"} {
		subscribe(host).refused(400, "host_not_allowed", "allowedHosts")
	}
}

func TestHTTPSReceivers(t *testing.T) {
	t.Parallel()
	receiver := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if r.ProtoMajor != 2 {
			w.WriteHeader(http.StatusForbidden)
		}
	}))
	receiver.EnableHTTP2, receiver.Config.ErrorLog = true, log.New(io.Discard, "", 0)
	receiver.StartTLS()
	t.Cleanup(receiver.Close)
	ca := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: receiver.Certificate().Raw})
	trusting := fmt.Sprintf("caCertificates: [%q]\n", write(filepath.Join(t.TempDir(), "ca.pem"), string(ca)))

	t.Run("one that speaks only HTTP/2", func(t *testing.T) {
		b := start(t, trusting+hookWorld(receiver.URL))
		b.book("air")
		b.deliveriesAre("state=delivered", "3")
	})
	for name, c := range map[string]struct{ scenario, seen, unseen string }{
		"an unknown CA": {hookWorld(receiver.URL), "caCertificates", "signature"},
		"another name":  {trusting + hookWorld(strings.Replace(receiver.URL, "127.0.0.1", "app.localhost", 1)), "not valid for this call", "caCertificates"},
		"plain HTTP":    {hookWorld(strings.Replace(receiver.URL, "https", "http", 1)), "https://", "signature"},
	} {
		t.Run(name, func(t *testing.T) {
			hint := start(t, c.scenario).failedTry()
			contains(t, hint, c.seen)
			lacks(t, hint, c.unseen)
		})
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

func TestALoopbackRedirectURITakesAnyPort(t *testing.T) {
	t.Parallel()
	b := start(t, `partner-idp: {autoLogin: true, clients: {
		cli: {redirectUris: ["http://127.0.0.1/cb", "http://[::1]:80/six", "http://localhost/cb"]},
		web: {clientSecret: s, redirectUris: ["http://127.0.0.1:3000/cb"]}}}`)
	for _, c := range []struct {
		client, uri string
		taken       bool
	}{
		{"cli", "http://127.0.0.1:53111/cb", true},
		{"cli", "http://[::1]:53111/six", true},
		{"cli", "http://127.0.0.1:53111/other", false},
		{"cli", "http://127.0.0.1:53111/cb?more", false},
		{"cli", "http://127.0.0.1:53111@app.test/cb", false},
		{"cli", "https://127.0.0.1:53111/cb", false},
		{"cli", "http://localhost:53111/cb", false},
		{"web", "http://127.0.0.1:53111/cb", false},
	} {
		t.Run(c.client+" "+c.uri, func(t *testing.T) {
			client := b.appClient()
			client.ClientID, client.RedirectURL = c.client, c.uri
			answer := b.in(t).call("", "GET "+authorizeURL(client, "traveler@globex.example"))
			if !c.taken {
				answer.refused(400, "redirect_not_allowed")
				return
			}
			contains(t, answer.location().String(), c.uri+"?code=")
			b.in(t).call(partner, "POST /token", form("grant_type", "authorization_code", "client_id", c.client,
				"code", answer.location().Query().Get("code"), "redirect_uri", c.uri, "code_verifier", verifier)).is(200)
		})
	}
}

func TestALogoutWithNoHintIsFlagged(t *testing.T) {
	t.Parallel()
	start(t, "").call(partner, "GET /logout").is(200).warns("invalid_request", "asks the user to confirm")
	start(t, "", strict).call(partner, "GET /logout").refused(400, "invalid_request", "id_token_hint")
}

func TestSMTPWithTLSFromTheFirstByte(t *testing.T) {
	t.Parallel()
	b, roots := start(t, "", func(o *sandbox.Options) { o.TLS = true }), x509.NewCertPool()
	roots.AppendCertsFromPEM(b.CA)
	b.trust(roots)
	client := must(smtp.NewClient(must(tls.Dial("tcp", b.smtp(), &tls.Config{ServerName: "localhost", RootCAs: roots})), "localhost"))
	defer client.Close()
	offered, _ := client.Extension("STARTTLS")
	equal(t, fmt.Sprint("STARTTLS is offered: ", offered), "STARTTLS is offered: false")
	equal(t, client.Mail("app@partner.example"), nil)
	equal(t, client.Rcpt("ann@acme.example"), nil)
	message := must(client.Data())
	must(fmt.Fprint(message, "Subject: Sign in\r\n\r\nYour verification code is 482913"))
	equal(t, message.Close(), nil)
	equal(t, b.otp("ann@acme.example"), "482913")

	b.signUp("new@acme.example", password).is(202)
	matches(t, b.otp("new@acme.example"), `^\d{6}$`)
}

func TestADeliveryHasThePartnersTokenType(t *testing.T) {
	t.Parallel()
	for sent, want := range map[string]string{"MAC": "MAC t0k", "bearer": "Bearer t0k", "": "Bearer t0k"} {
		t.Run("type "+sent, func(t *testing.T) {
			rc, tokens := newReceiver(t), serve(t, answer(200, jsonText(obj{"access_token": "t0k", "token_type": sent})))
			start(t, rc.world(`oauth: {tokenUrl: "`+tokens+`"}`)).book("air")
			equal(t, rc.take(1)[0].header.Get("Authorization"), want)
		})
	}
}

func TestCredentialsInAReceiversQueryAreMasked(t *testing.T) {
	t.Parallel()
	const query = "?team=a&token=hush-one&X-Api-Key=hush-two&sig=hush-three&design=b"
	log := &logBuffer{}
	rc := newReceiver(t).answers(func(w http.ResponseWriter, r *http.Request, _ reply) {
		equal(t, "?"+r.URL.RawQuery, query)
		http.Redirect(w, r, "/hook/"+query, http.StatusFound)
	})
	a := newAdmin(start(t, hookWorld(rc.url+query), func(o *sandbox.Options) { o.Log, o.RequestLog = log, log }))
	a.rule("{role: partner-server, when: {endpoint: webhook, query: {token: other}}, respond: {status: 500}}")
	made := a.do("POST"+subscriptions, subscriptionBody(a.wayfare, closedReceiver(t).url+query, source("COMPANY", a.acme)))
	a.do("GET" + subscriptions + "/" + made.text("id"))
	a.book("air")
	a.deliveriesAre("state=retrying", "6")
	shown := map[string]string{"the check": a.check("contract: webhook").body, "the warnings": fmt.Sprint(made.header)}
	for _, path := range []string{"journal?limit=200", "journal?format=har", "webhooks", "webhooks/subscriptions"} {
		shown[path] = a.control("GET " + path).body
	}
	shown["the log"] = log.String()
	for name, text := range shown {
		if at := strings.Index(text, "hush-"); at >= 0 {
			t.Errorf("%s shows a credential: %s", name, text[max(0, at-200):at+8])
		}
	}
	contains(t, shown["the log"], "team=a&token=***&X-Api-Key=***&sig=***&design=b")
}

func TestCheckTakesACertificateAsServeDoes(t *testing.T) {
	t.Parallel()
	lender := httptest.NewTLSServer(nil)
	lender.Close()
	save := func(kind string, der []byte) string {
		return write(filepath.Join(t.TempDir(), "x.pem"), string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der})))
	}
	checks := write(filepath.Join(t.TempDir(), "checks.yaml"), "checks: [{flow: saml}]")
	said, err := exec.Command(binary(), "check", checks, keysLayer, "--tls-cert", save("CERTIFICATE", lender.Certificate().Raw),
		"--tls-key", save("PRIVATE KEY", must(x509.MarshalPKCS8PrivateKey(lender.TLS.Certificates[0].PrivateKey)))).CombinedOutput()
	contains(t, fmt.Sprint(err, string(said)), "<nil>", "passed")
}

func TestComposeBuildsTheImageRatherThanPullIt(t *testing.T) {
	t.Parallel()
	contains(t, readFile("../compose.yaml"), "pull_policy: build")
}

func TestHeadersInOddCharsetsAreReadOrNamed(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	read := func(label string) reply {
		b.send("Subject: =?"+label+"?B?0enWpMLr?=\r\n\r\nx", traveler)
		return b.control("GET mail/" + b.control("GET mail").text("messages.0.id"))
	}
	lacks(t, read("eucgb2312_cn").has("subject", "验证码").body, "cannot be read")
	contains(t, read("x-nobodys").text("problems.0"), "The header Subject", "x-nobodys")
}
