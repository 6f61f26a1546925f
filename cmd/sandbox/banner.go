package main

import (
	"fmt"
	"net/url"
	"slices"
	"strings"
	"text/tabwriter"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
)

// banner is the part of /control/info that serve prints when it starts.
type banner struct {
	Version, Scenario string
	OpenAPIOperations int
	URLs              map[string]string `json:"browserUrls"`
	World             struct {
		Orgs     map[string]struct{ Login string }
		Users    map[string]scenario.User
		APIUsers map[string]scenario.APIUser
	}
}

// text returns the banner. madeCA says that the sandbox serves TLS with a CA of its own making.
func (b banner) text(madeCA bool) string {
	const maxUsers = 8
	var out strings.Builder
	fmt.Fprintf(&out, "spotnana-sandbox %s, with the scenario %s. Not affiliated with Spotnana.\n\n",
		b.Version, journal.Printable(b.Scenario))
	if b.OpenAPIOperations > 0 {
		fmt.Fprintf(&out, "Requests are checked against your OpenAPI files. "+
			"Operations in them: %d. One that is in two files counts once.\n\n", b.OpenAPIOperations)
	}
	table := tabwriter.NewWriter(&out, 0, 0, 2, ' ', 0)
	row := func(kind, name, detail string) {
		cells := "  " + kind + "\t" + journal.Printable(name) + "\t" + journal.Printable(detail)
		_, _ = fmt.Fprintln(table, strings.TrimRight(cells, " \t")) // a builder takes everything
	}
	for _, name := range role.All() {
		row(name, b.URLs[name], "")
	}
	row("", "", "")
	listed := 0
	for _, user := range scenario.Sorted(b.World.Users) {
		login := b.World.Orgs[user.Org].Login
		how := "by " + login
		if login == scenario.LoginPassword {
			how = shown(user.Password, scenario.DefaultPassword)
		}
		if user.Active && listed < maxUsers {
			row("user", user.Email, how)
			listed++
		}
	}
	var example url.Values
	for i, user := range scenario.Sorted(b.World.APIUsers) {
		secret := shown(user.ClientSecret, user.ClientID+"-secret", "sandbox-legacy-secret")
		if i < maxUsers {
			row("API user", user.ClientID, secret)
		}
		if example == nil && !user.Legacy && secret == user.ClientSecret {
			example = url.Values{
				"grant_type":    {"client_credentials"},
				"client_id":     {user.ClientID},
				"client_secret": {secret},
			}
		}
	}
	_ = table.Flush()
	b.writeExample(&out, example, madeCA)
	return out.String()
}

// shown returns a secret if it is one of the well-known ones. A scenario's own
// may be real, and logs get shared.
func shown(secret string, wellKnown ...string) string {
	if slices.Contains(wellKnown, secret) {
		return secret
	}
	return "(see the console)"
}

func (b banner) writeExample(out *strings.Builder, form url.Values, madeCA bool) {
	curl := "curl"
	if madeCA {
		fmt.Fprintf(out, "\nGet the CA to trust:\n  curl -k %s/control/ca.pem -o sandbox-ca.pem\n",
			b.URLs[role.Console])
		curl += " --cacert sandbox-ca.pem"
	}
	if form != nil {
		fmt.Fprintf(out, "\nGet a token:\n  %s %s/v2/auth/oauth2-token -d '%s'\n",
			curl, b.URLs[role.SpotnanaServer], form.Encode())
	}
	fmt.Fprintf(out, "\nOpen %s to start any flow, see what happened, and read the mail.\n\n", b.URLs[role.Console])
}
