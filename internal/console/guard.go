package console

import (
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// guard keeps out the web pages that a developer happens to visit, and with a token, everybody else.
func (con *console) guard(c *pipeline.Call) error {
	r := c.Request
	c.Header().Set("X-Content-Type-Options", "nosniff")
	// By this a page can tell that what it holds is from before a restart or a reset.
	c.Header().Set("Sandbox-Run", fmt.Sprintf("%s; resets=%d", con.runID, c.Instance.State().Resets))
	// Bodies here are JSON or YAML, whatever curl calls them.
	r.Header.Set("Content-Type", schema.JSONType)
	if name := strings.TrimSuffix(c.Site.Host, "."); !con.isTrustedHost(c, name) {
		return refusal.HostNotAllowed.Hint("The console was called as %q, a name that any web site could point here. "+
			"If it is yours, start the sandbox with --allow-host %s.", name, name)
	}
	if isCrossOrigin(c) {
		return refusal.OriginNotAllowed.Hint("A page at another origin may not use the console's port. " +
			"Call it from your test process, not from the browser.")
	}
	_, password, _ := r.BasicAuth()
	hasToken := func(sent string) bool { return store.SameSecret(sent, con.Token) }
	if con.Token == "" || r.URL.Path == "/control/health" || hasToken(c.Bearer()) || hasToken(password) {
		return nil
	}
	c.Header().Set("WWW-Authenticate", `Basic realm="Any user name, and the control token as password"`)
	if r.Header.Get("Authorization") == "" {
		return refusal.TokenMissing.Hint("This sandbox has a --control-token. " +
			"Send it as Authorization: Bearer <token>, or as a Basic password.")
	}
	return refusal.TokenInvalid.Hint("That is not this sandbox's --control-token.")
}

// isTrustedHost reports whether a host name is one that no stranger's DNS can answer for, or one that the user gave.
func (con *console) isTrustedHost(c *pipeline.Call, name string) bool {
	local := !strings.Contains(name, ".") || site.IsLocalhostName(name) || site.IsContainerHost(name)
	if local || net.ParseIP(name) != nil || c.Instance.Sites.Knows(name) {
		return true
	}
	return slices.ContainsFunc(con.AllowHosts, func(allowed string) bool {
		return strings.EqualFold((&url.URL{Host: allowed}).Hostname(), name)
	})
}

func isCrossOrigin(c *pipeline.Call) bool {
	r := c.Request
	if origin := r.Header.Get("Origin"); origin != "" {
		u, err := url.Parse(origin)
		return err != nil || !strings.EqualFold(u.Host, r.Host) && origin != c.Site.URL(role.Console)
	}
	from := r.Header.Get("Sec-Fetch-Site")
	mode := r.Header.Get("Sec-Fetch-Mode")
	dest := r.Header.Get("Sec-Fetch-Dest")
	followsLink := r.Method == http.MethodGet && mode == "navigate" && (dest == "document" || dest == "")
	return (from == "cross-site" || from == "same-site") && !followsLink
}
