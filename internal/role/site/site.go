// Package site works out the roles' URLs as a given caller must write them.
package site

import (
	"cmp"
	"fmt"
	"maps"
	"net"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
)

// A Map knows where the roles listen, and what they are called outside.
type Map struct {
	scheme      string
	bound       map[string]*net.TCPAddr
	browserHost string
	public      atomic.Pointer[map[string]*url.URL]
}

// NewMap returns the map of roles bound at these addresses.
func NewMap(bound map[string]*net.TCPAddr, secure bool, browserHost string) *Map {
	m := &Map{scheme: "http", bound: bound, browserHost: browserHost}
	if secure {
		m.scheme = "https"
	}
	m.public.Store(&map[string]*url.URL{})
	return m
}

// SetPublic replaces the fixed URLs of roles. An error changes nothing.
func (m *Map) SetPublic(urls map[string]string) error {
	public := map[string]*url.URL{}
	for _, name := range slices.Sorted(maps.Keys(urls)) {
		if m.bound[name] == nil {
			return fmt.Errorf("there is no role %q. %s", name, suggest.Choice(name, role.All()))
		}
		schemes := []string{"http", "https"}
		if name == role.Mailbox {
			schemes = []string{"smtp"}
		}
		u, err := url.Parse(strings.ToLower(strings.TrimSuffix(urls[name], "/")))
		isOrigin := err == nil && u.Hostname() != "" && u.String() == u.Scheme+"://"+u.Host
		if !isOrigin || !slices.Contains(schemes, u.Scheme) {
			return fmt.Errorf("the URL of %s must look like %s://host:port, with no path, but it is %q",
				name, schemes[0], urls[name])
		}
		public[name] = u
	}
	m.public.Store(&public)
	return nil
}

// Knows reports whether the user has given this host name to a role or to browsers.
func (m *Map) Knows(name string) bool {
	for _, u := range *m.public.Load() {
		if u.Hostname() == name {
			return true
		}
	}
	return name != "" && strings.EqualFold(name, m.browserHost)
}

// Dial returns the address at which one role reaches another.
func (m *Map) Dial(name string) string {
	address := *m.bound[name]
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	return address.String()
}

// Secure reports whether the roles serve TLS.
func (m *Map) Secure() bool { return m.scheme == "https" }

// Inner returns the URL at which one role reaches another.
func (m *Map) Inner(name string) string { return m.scheme + "://" + m.Dial(name) }

// An Origin is how one caller reaches the sandbox: under a host name, and with its ports shifted by an offset.
// Records keep it, for the links in what is sent later.
type Origin struct {
	Host   string `json:"host"`
	Offset int    `json:"offset"`
	// Portless says that the caller named no port, as behind a proxy. That tells nothing of the other roles'
	// ports, so Offset holds only for the role that was called.
	Portless bool `json:"portless,omitempty"`
}

// A Site is the sandbox as it is seen from one origin.
type Site struct {
	Origin
	m *Map
}

// From returns the site that is seen from an origin.
func (m *Map) From(origin Origin) Site { return Site{origin, m} }

// At returns the site with this name and offset.
func (m *Map) At(host string, offset int) Site { return m.From(Origin{Host: host, Offset: offset}) }

// Home returns the site as it is seen from the machine that it runs on.
func (m *Map) Home() Site {
	if ip := m.bound[role.Console].IP; !ip.IsUnspecified() && !ip.Equal(net.IPv4(127, 0, 0, 1)) {
		return m.At(ip.String(), 0)
	}
	return m.At("localhost", 0)
}

// Of returns the site of a request that reached a role with this Host header.
func (m *Map) Of(name, hostHeader string) Site {
	u := url.URL{Host: strings.ToLower(hostHeader)}
	if u.Hostname() == "" {
		return m.Home()
	}
	if public := (*m.public.Load())[name]; public != nil && (public.Host == u.Host || u.Port() == "") {
		return m.At(u.Hostname(), 0) // a fixed port says nothing about the others
	}
	port, err := strconv.Atoi(u.Port())
	if err != nil {
		offset := usualPort(m.scheme) - m.bound[name].Port
		return m.From(Origin{Host: u.Hostname(), Offset: offset, Portless: offset != 0})
	}
	return m.At(u.Hostname(), port-m.bound[name].Port)
}

func usualPort(scheme string) int {
	if scheme == "https" {
		return 443
	}
	return 80
}

// URL returns a role's URL, with no slash at the end.
func (s Site) URL(name string) string {
	if public := (*s.m.public.Load())[name]; public != nil {
		return public.String()
	}
	scheme, port := s.m.scheme, s.m.bound[name].Port
	if shifted := port + s.Offset; shifted == usualPort(scheme) || !s.Portless && shifted > 0 && shifted <= 65535 {
		port = shifted
	}
	host := net.JoinHostPort(s.Host, strconv.Itoa(port))
	if name == role.Mailbox {
		return "smtp://" + host
	}
	if port == usualPort(scheme) {
		host = host[:strings.LastIndexByte(host, ':')]
	}
	return scheme + "://" + host
}

// Browser returns the site as a browser must write it.
func (s Site) Browser() Site {
	s.Host = cmp.Or(s.m.browserHost, s.Host)
	return s
}

// IsBrowserOnly reports whether this is the name set apart for browsers, which
// says nothing about the name that the caller's back end uses.
func (s Site) IsBrowserOnly() bool { return strings.EqualFold(s.Host, s.m.browserHost) }

// URLs returns every role's URL.
func (s Site) URLs() map[string]string {
	urls := map[string]string{}
	for _, name := range role.All() {
		urls[name] = s.URL(name)
	}
	return urls
}
