package site

import (
	"net"
	"regexp"
	"slices"
	"strings"
)

// containerHosts are the names by which container runtimes let a container reach the machine that it runs on.
var containerHosts = []string{
	"host.docker.internal", "gateway.docker.internal", "docker.host.internal", "host.testcontainers.internal",
	"host.containers.internal", "host.lima.internal", "host.orb.internal", "host.rancher-desktop.internal",
	"host.minikube.internal", "host.k3d.internal", "host.container.internal", "host.crc.testing",
}

var (
	oneLabel = regexp.MustCompile(`^[a-z0-9_-]+$`)
	// Resolvers take a lone number, decimal or hexadecimal, for an address.
	loneNumber = regexp.MustCompile(`^(\d+|0x[0-9a-f]*)$`)
)

func canonical(host string) string { return strings.TrimSuffix(strings.ToLower(host), ".") }

// IsLocalhostName reports whether a host name is localhost or under it, and so means loopback (RFC 6761, 6.3).
func IsLocalhostName(host string) bool { return strings.HasSuffix("."+canonical(host), ".localhost") }

// IsLoopback reports whether a host is a loopback address or name.
func IsLoopback(host string) bool { return IsLocalhostName(host) || net.ParseIP(host).IsLoopback() }

// IsContainerHost reports whether a host name is a container runtime's for the machine that it runs on.
func IsContainerHost(host string) bool { return slices.Contains(containerHosts, canonical(host)) }

// IsLocal reports whether a host is on the developer's own machine: loopback, a container runtime's name
// for that machine, or a name without dots, such as a Compose service has.
func IsLocal(host string) bool {
	host = strings.ToLower(host)
	isBareName := oneLabel.MatchString(host) && !loneNumber.MatchString(host)
	return isBareName || IsLoopback(host) || IsContainerHost(host)
}
