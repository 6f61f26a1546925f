package e2e

import (
	"bufio"
	"fmt"
	"html"
	"net/http"
	"os/exec"
	"strings"
	"testing"
)

func TestChecksPassTheLoginFormOfOIDCProvider(t *testing.T) {
	t.Parallel()
	needNode(t, "oidc-provider")
	node := exec.Command("node", "testdata/oidc-provider.js")
	lines := bufio.NewScanner(must(node.StdoutPipe()))
	equal(t, node.Start(), nil)
	t.Cleanup(func() { kill(node) })
	for !strings.HasPrefix(lines.Text(), "http") {
		if !lines.Scan() {
			t.Fatal("oidc-provider ended before it served")
		}
	}
	const signIn = "signIn: {login: traveler-7f3a, password: any-will-do}"
	for name, c := range map[string]struct {
		secret, signIn string
		exit           int
		says           []string
	}{
		"the right secret": {"the-right-secret", signIn, 0, []string{"2 passed", "read from userinfo"}},
		"a wrong secret": {
			"wrong", signIn, 1, []string{"FAIL  contract oidc", "does not accept the client spotnana", "2 failed"},
		},
		"no signIn":     {"the-right-secret", "", 1, []string{"1 skipped", "fields: login and password"}},
		"a wrong field": {"the-right-secret", "signIn: {login: a, pass: b}", 1, []string{"asks for password"}},
	} {
		t.Run(name, func(t *testing.T) {
			file := scenarioFile(t, fmt.Sprintf(`
world: {orgs: {globex: {oidc: {issuer: %q, clientSecret: %s}}}}
checks: [{contract: oidc}, {flow: oidc, %s}]`, lines.Text(), c.secret, c.signIn))
			command := exec.Command(binary(), "check", file, keysLayer, "--fail-on-skip")
			out, _ := command.CombinedOutput() // the exit code is judged below
			contains(t, string(out), c.says...)
			lacks(t, string(out), "any-will-do", "note:")
			equal(t, command.ProcessState.ExitCode(), c.exit)
		})
	}
}

// twoStepProvider asks for a name, then for a PIN, then for consent, with Deny as the first button.
func twoStepProvider(action string) ownProvider {
	page := func(w http.ResponseWriter, r *http.Request, fields string) {
		fmt.Fprintf(w, `<title>Sign in</title><form action="/search"><input name="q"></form>
<form method="post" action="%s?%s"><input type="hidden" name="csrf" value="c1">%s</form>`,
			action, html.EscapeString(r.URL.RawQuery), fields)
	}
	step := func(w http.ResponseWriter, r *http.Request) {
		const pin = `<input type="password" name="pin"><button>Go</button>`
		switch query := r.URL.Query(); {
		case r.Method == http.MethodGet:
			page(w, r, `<input name="who"><select name="realm"><option>a<option selected>b</select>`)
		case r.PostFormValue("csrf") != "c1" || r.Header.Get("Origin") != "http://"+r.Host:
			http.Error(w, "forged", http.StatusForbidden)
		case r.PostFormValue("who") == "t.raveler" && r.PostFormValue("realm") == "b":
			page(w, r, pin)
		case r.PostFormValue("pin") == "4&7 <11>":
			page(w, r, `<button name="grant" value="no">Deny</button><button name="grant" value="yes">Allow</button>`)
		case r.PostFormValue("grant") == "yes":
			back := form("code", query.Get("nonce"), "state", query.Get("state"))
			http.Redirect(w, r, query.Get("redirect_uri")+"?"+back.Encode(), http.StatusSeeOther)
		default:
			w.WriteHeader(http.StatusUnauthorized)
			page(w, r, "The PIN "+html.EscapeString(r.PostFormValue("pin"))+" is wrong."+pin)
		}
	}
	return ownProvider{routes: map[string]http.HandlerFunc{"/auth": step, "/step": step}}
}

func TestSignInFillsSeveralFormsAndMasksItsValues(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ action, signIn, outcome, says string }{
		"the right values":    {"/step", `who: t.raveler, pin: "4&7 <11>"`, "passed", ""},
		"a wrong PIN":         {"/step", `who: t.raveler, pin: "4&7 <12>"`, "failed", "The PIN *** is wrong"},
		"a missing field":     {"/step", `who: t.raveler`, "failed", "asks for pin"},
		"a field too many":    {"/step", `who: t.raveler, pin: "4&7 <11>", otp: 1`, "passed", "a field for otp"},
		"a form to elsewhere": {"http://localhost:1/step", `who: t.raveler`, "skipped", "to no other origin"},
	} {
		t.Run(name, func(t *testing.T) {
			b := start(t, twoStepProvider(c.action).scenario(t))
			result := b.check("{flow: oidc, signIn: {"+c.signIn+"}}").has("outcome", c.outcome)
			contains(t, result.body, c.says)
			lacks(t, result.body+b.control("GET journal").body, "t.raveler", `4\u00267`, "4%267", `4\u0026amp;7`)
		})
	}
}

func TestSignInFillsTheFormOfASAMLProvider(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ signIn, outcome, says string }{
		"the right values": {"signIn: {login: t.raveler, password: right&secret}", "passed", ""},
		"a wrong password": {"signIn: {login: t.raveler, password: wrong&secret}", "failed", "again"},
		"a missing field":  {"signIn: {login: t.raveler}", "failed", "asks for password"},
		"no signIn":        {"", "skipped", "fields: login and password"},
	} {
		t.Run(name, func(t *testing.T) {
			b := start(t, ownSAML{password: "right&secret"}.scenario(t), strict)
			result := b.check("{flow: saml, "+c.signIn+"}").has("outcome", c.outcome, "warnings", "")
			contains(t, result.text("message"), c.says)
			journal := b.control("GET journal").body
			lacks(t, result.body+journal, "t.raveler", "%26secret", `\u0026secret`, "&secret")
			if c.outcome == "passed" {
				contains(t, journal, "password=***")
			}
		})
	}
}

func TestTheOIDCContractSaysWhenItCouldNotTryTheSecret(t *testing.T) {
	t.Parallel()
	b := start(t, serving("/token", answer(400, `{"error": "invalid_grant"}`)).scenario(t))
	contains(t, b.passes("{contract: oidc}").text("message"), "does not refuse a wrong secret either")
}
