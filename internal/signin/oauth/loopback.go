package oauth

import (
	"net"
	"net/url"
	"slices"
	"strings"
)

// WithLoopbackPort returns a client's redirect URIs, and also the requested one if that differs from one of
// them only in the port of a loopback address: a native app listens on whatever port is free (RFC 8252, 7.3).
// A client that has a secret and has registered a port is no such app, and is held to that port.
func WithLoopbackPort(registered []string, requested string, public bool) []string {
	wanted, _ := cutLoopbackPort(requested)
	if wanted == "" {
		return registered
	}
	for _, uri := range registered {
		known, port := cutLoopbackPort(uri)
		if known == wanted && (public || port == "") {
			return append(slices.Clip(registered), requested)
		}
	}
	return registered
}

// cutLoopbackPort splits the port from an http URI of a loopback address. For any other URI, both results are "".
func cutLoopbackPort(uri string) (rest, port string) {
	u, err := url.Parse(uri)
	if err != nil || u.Scheme != "http" || u.User != nil || !net.ParseIP(u.Hostname()).IsLoopback() {
		return "", ""
	}
	return strings.Replace(uri, u.Host, strings.TrimSuffix(u.Host, ":"+u.Port()), 1), u.Port()
}
