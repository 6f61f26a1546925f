package outbound

import (
	"cmp"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
)

// MayCall refuses a URL that came by API, in the given field, unless the sandbox may call it. Any web page can
// reach the Spotnana server's port, and must not reach the developer's network or the console by way of it.
// Ask again before each call, since the scenario and the ports can change. Send follows no redirect.
func (c *Client) MayCall(field, target string) error {
	u, err := url.Parse(target)
	if err != nil || u.Scheme != "http" && u.Scheme != "https" || u.Hostname() == "" || portOf(u) == 0 {
		return refusal.InvalidRequest.AboutField(field,
			"is %q, but must be a URL that starts with https:// or http://.", maskedURL(target))
	}
	host := strings.ToLower(u.Hostname())
	var r *refusal.Refusal
	switch {
	case c.isConsole(host, portOf(u)):
		r = refusal.HostNotAllowed.Hint("%s is %s, which has the port of the sandbox's console. That is never called. "+
			"Give the URL of your own server.", field, maskedURL(target))
	case !site.IsLocal(host) && !slices.Contains(c.State.Scenario.SpotnanaServer.AllowedHosts, host):
		r = refusal.HostNotAllowed.Hint("%s has the host %s. "+
			"A URL that came by API is called only if its host is loopback, "+
			"a container runtime's name for your machine, like host.docker.internal, or a name without dots. "+
			"To allow this one, add to your scenario: "+
			"spotnana-server: {allowedHosts: [%[2]q]}", field, host)
	default:
		return nil
	}
	// It is the body that is at fault, not the caller.
	like := refusal.InvalidRequest.Hint("")
	r.Status, r.Code = like.Status, like.Code
	return r.On(field)
}

// portOf returns a URL's port, or its scheme's if it has none. It returns 0 for one that is not valid.
func portOf(u *url.URL) uint64 {
	port, err := strconv.ParseUint(cmp.Or(u.Port(), map[string]string{"http": "80", "https": "443"}[u.Scheme]), 10, 16)
	if err != nil {
		return 0
	}
	return port
}

// isConsole goes by the port, since this machine has more names than can be known.
// A usual port says nothing, so there the host must be the console's too.
func (c *Client) isConsole(host string, port uint64) bool {
	known := []string{c.Instance.Sites.Inner(role.Console), c.Site.URL(role.Console)}
	return slices.ContainsFunc(known, func(base string) bool {
		u, err := url.Parse(base)
		return err == nil && portOf(u) == port && (u.Port() != "" || u.Hostname() == host)
	})
}
