package e2e

import (
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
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
		file := scenarioFile(t, scenario)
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
		return a.do("POST"+subscriptions, subscriptionBody(a.wayfare, "https://"+host+":3000/", eventSourceOf("COMPANY", a.acme)))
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
	trusting := fmt.Sprintf("caCertificates: [%q]\n", pemFile(t, "CERTIFICATE", receiver.Certificate().Raw))

	t.Run("one that speaks only HTTP/2", func(t *testing.T) {
		b := start(t, trusting+hookWorld(receiver.URL))
		b.book("air")
		b.deliveriesAre("state=delivered", "3")
	})
	for name, c := range map[string]struct{ scenario, seen, unseen string }{
		"an unknown CA": {hookWorld(receiver.URL), "caCertificates", "signature"},
		"another name": {trusting + hookWorld(strings.Replace(receiver.URL, "127.0.0.1", "app.localhost", 1)),
			"not valid for this call", "caCertificates"},
		"plain HTTP": {hookWorld(strings.Replace(receiver.URL, "https", "http", 1)), "https://", "signature"},
	} {
		t.Run(name, func(t *testing.T) {
			hint := start(t, c.scenario).failedTry()
			contains(t, hint, c.seen)
			lacks(t, hint, c.unseen)
		})
	}
}
