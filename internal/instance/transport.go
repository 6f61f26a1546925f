package instance

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/role/site"
)

// ErrTunnelRefused is the error of a call whose proxy would not connect to the server.
var ErrTunnelRefused = errors.New("the proxy would not connect to it")

// partnerTransport returns the transport to the user's own systems, which trusts roots.
func (inst *Instance) partnerTransport(roots *x509.CertPool) *http.Transport {
	return &http.Transport{
		Proxy:                  proxyFor,
		OnProxyConnectResponse: checkTunnel,
		DialContext:            inst.dialPartner,
		TLSClientConfig:        &tls.Config{RootCAs: roots},
		ForceAttemptHTTP2:      true,
		DisableKeepAlives:      true, // a stale connection would be blamed on the partner
	}
}

// proxyFor follows HTTP_PROXY, HTTPS_PROXY and NO_PROXY, except for local hosts, which no proxy could reach.
func proxyFor(request *http.Request) (*url.URL, error) {
	if site.IsLocal(request.URL.Hostname()) {
		return nil, nil
	}
	return http.ProxyFromEnvironment(request)
}

func checkTunnel(_ context.Context, _ *url.URL, _ *http.Request, answer *http.Response) error {
	if answer.StatusCode != http.StatusOK {
		return fmt.Errorf("%w, and answered %d", ErrTunnelRefused, answer.StatusCode)
	}
	return nil
}

// dialPartner takes a name under .localhost for loopback, which not every resolver does.
func (inst *Instance) dialPartner(ctx context.Context, network, address string) (net.Conn, error) {
	dialer := net.Dialer{}
	host, port, _ := net.SplitHostPort(address) // the transport has joined them
	if !site.IsLocalhostName(host) {
		return dialer.DialContext(ctx, network, address)
	}
	hosts := []string{"127.0.0.1", "::1"}
	if inst.InContainer {
		hosts = append(hosts, host) // Compose can give such a name to another container
	}
	var firstErr error
	for _, host := range hosts {
		conn, err := dialer.DialContext(ctx, network, net.JoinHostPort(host, port))
		if err == nil {
			return conn, nil
		}
		firstErr = cmp.Or(firstErr, err)
	}
	return nil, firstErr
}
