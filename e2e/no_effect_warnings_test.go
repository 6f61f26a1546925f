package e2e

import (
	"os/exec"
	"strings"
	"testing"
)

// allOwn is a world in which no fake partner has a part. $PARTNER is for more of the TMC's settings.
const allOwn = `
extends: none
world:
  tmcs:
    t: {partner: {userDetail: {url: "$URL/me"}, authCode: {url: "$URL/codes"}$PARTNER}}
  orgs:
    o: {tmc: t, login: oidc, oidc: {issuer: "$URL/o", clientId: cid}}
    s: {tmc: t, login: saml, saml: {metadataUrl: "$URL/s"}}
    faked: {tmc: t}
  users:
    oli: {org: o, email: oli@o.example}
    ann: {org: faked, email: ann@a.example}
  apiUsers:
    be: {tmc: t, clientId: be-id}
`

func allOwnWith(partner, more string) string {
	return strings.NewReplacer("$URL", deadURL(), "$PARTNER", partner).Replace(allOwn + more)
}

func TestRulesThatMissTheUsersOwnSystemsAreWarnedOf(t *testing.T) {
	t.Parallel()
	b := start(t, allOwnWith("", `checks: [{flow: auth-code, obtain: {url: "$URL/new", jsonPath: code}}]`))
	const fail = ", respond: {status: 503}"
	for rule, want := range map[string]string{
		"partner-server, when: {endpoint: subjectToken}, tamper: expired":       "are opaque",
		"partner-server, claims: {a: 1}":                                        "are opaque",
		"partner-server, when: {endpoint: subjectToken}" + fail:                 "only on a check's obtain",
		"partner-server, when: {path: /mee}" + fail:                             `Did you mean "/me"?`,
		"partner-server, when: {path: /mee}, respond: {body: x}":                `Did you mean "/me"?`,
		"partner-server, when: {path: /who/is/it}" + fail:                       "/me, /codes and /new",
		"partner-server, when: {endpoint: userDetail, method: POST}" + fail:     "/me takes GET, not POST",
		"partner-idp, when: {endpoint: token, method: GET}" + fail:              "takes POST, not GET",
		"partner-idp, when: {endpoint: token, body: {a: b}}, tamper: expired":   "with when.body",
		"partner-idp, when: {path: /s/sso, header: {a: b}}, tamper: expired":    "with when.header",
		"partner-idp, when: {endpoint: authorize}" + fail:                       "straight to the identity provider of o",
		"partner-idp, when: {path: /saml/sso}, delay: 1s":                       "straight to the identity provider of s",
		"partner-idp, when: {endpoint: logout}" + fail:                          "never calls logout",
		"spotnana-server, when: {client: be-idd}" + fail:                        `Did you mean "be-id"?`,
		"spotnana-server, when: {path: /v2/x}, respond: {status: 204, body: x}": "204 has no body",
		"spotnana-server, when: {path: /v2/x}, respond: {status: 304, body: x}": "304 has no body",

		"spotnana-server, when: {client: nobody}" + fail:                           "Choose from be, be-id",
		"spotnana-server, when: {client: " + strings.Repeat("a2", 13) + "}" + fail: "",
		"spotnana-server, when: {client: be-id}" + fail:                            "",
		"partner-server, when: {path: /me, method: GET}" + fail:                    "",
		"partner-server, when: {path: /new}" + fail:                                "",
		"partner-server, when: {path: /health}, respond: {body: x}":                "",
		"partner-idp, when: {endpoint: token, body: {a: b}}" + fail:                "",
		"partner-idp, when: {endpoint: token, path: /o/token}" + fail:              "",
		"partner-idp, when: {endpoint: token, client: cid}, tamper: expired":       "",
		"partner-idp, when: {endpoint: authorize, user: ann}" + fail:               "",
	} {
		added := b.control("POST rules", "{role: "+rule+"}")
		if got := added.each("warnings", "message"); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: got %q, want %q", rule, got, want)
		}
		b.control("DELETE rules/" + added.text("id"))
	}
}

func TestKeysWithNoEffectAreWarnedOf(t *testing.T) {
	t.Parallel()
	const settings = `
partner-server: {subjectTokenTTL: 1s, authCodeTTL: 1s, clockSkew: 1h}
partner-idp: {accepts: json, tokenTTL: 1s, autoLogin: true, saml: {signResponse: false, signAssertion: false}}
`
	equal(t, strings.Join(start(t, settings).Warnings, "\n"), "")
	b := start(t, allOwnWith(", jwt: {audience: a}", settings+`
checks:
  - {flow: oidc, subjectToken: x, origin: "http://a.test"}
  - {contract: saml, hold: 1s}
  - {advanceClock: 1s, repeat: 2}
  - {flow: iframe, user: oli, org: s, subjectToken: x, obtain: {url: "$URL", jsonPath: a}}
`))
	wanted := []string{
		"subjectTokenTTL acts only on the fake partner-server, and not on the server of t", "authCodeTTL acts only",
		"clockSkew acts only", "accepts acts only", "tokenTTL acts only", "autoLogin acts only",
		"saml.signResponse acts only", "saml.signAssertion acts only", "Set subjectToken: jwt",
		"flow: oidc does not use subjectToken", "flow: oidc does not use origin", "contract: saml does not use hold",
		"advanceClock does not use repeat", "obtain is ignored", "the org of oli is o",
	}
	contains(t, strings.Join(b.Warnings, "\n"), wanted...)
	equal(t, len(b.Warnings), len(wanted))
	b.control("POST checks", "{flow: api, user: oli}").warns("invalid_scenario", "flow: api does not use user")

	// The default world's other TMC has the fake, but it is not what the user means.
	extended := start(t, wayfare(`{userDetail: {url: "`+deadURL()+`"}}`)+"partner-server: {subjectTokenTTL: 1s}")
	contains(t, strings.Join(extended.Warnings, "\n"), "not on the server of wayfare")
}

func TestRulesAndLayersThatHideEachOther(t *testing.T) {
	t.Parallel()
	b := start(t, "")
	const everything = "{role: spotnana-server, when: {}, delay: 1ms}"
	id := b.rule(everything)
	contains(t, b.control("POST layers", obj{"name": "outage"}).each("warnings", "message"),
		"the rule "+id+" goes first")
	b.control("DELETE rules/" + id)
	b.control("GET scenario").has("warnings.#", "0")
	b.control("POST rules", "{role: spotnana-server, times: 1, delay: 1ms}").clean()
	b.control("POST rules", everything).warns("invalid_scenario", "outage-spotnana-server-1")

	b = start(t, "partner-server: {rules: [{tamper: expired}]}")
	contains(t, b.control("POST layers", obj{"name": "unknown-key"}).each("warnings", "message"), "layer unknown-key")
}

func TestACheckSaysThatItRanAgainstTheFake(t *testing.T) {
	t.Parallel()
	world := ownWorld(ownServer(t, "zoe@hooli.example"))
	file := scenarioFile(t, world)
	run := func(builtIn string) string {
		return string(must(exec.Command(binary(), "check", file, builtIn, "--strict", "--fail-on-skip").Output()))
	}
	contains(t, run("unknown-key"), "ok    iframe zoe → unknown_key (against the fake, not your own system)")
	lacks(t, run("flaky-user-detail"), "against the fake")
}

func TestARuleAtTheUsersSignInPageIsNamed(t *testing.T) {
	t.Parallel()
	b := start(t, ownProvider{}.scenario(t))
	id := b.rule("{role: partner-idp, when: {endpoint: authorize}, respond: {status: 400}}")
	told := b.check("flow: oidc").has("outcome", "failed").text("message")
	contains(t, told, `The rule "`+id+`" answered`)
	lacks(t, told, "--port")
}
