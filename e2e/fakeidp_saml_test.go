package e2e

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"fmt"
	"io"
	"net/url"
	"regexp"
	"strings"
	"testing"
)

const byPost = `Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST"`

const metadataOfTwo = `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:two">
<SPSSODescriptor>
<SingleLogoutService ` + byPost + ` Location="http://two.test/slo" ResponseLocation="http://two.test/done"/>
<AssertionConsumerService ` + byPost + ` Location="http://two.test/old" index="1" isDefault="false"/>
<AssertionConsumerService ` + byPost + ` Location="http://two.test/other" index="2"/>
<AssertionConsumerService ` + byPost + ` Location="http://two.test/acs" index="3" isDefault="true"/>
</SPSSODescriptor></EntityDescriptor>`

func samlMessage(kind, from, attributes, body string) string {
	return fmt.Sprintf(`<p:%s xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" xmlns="urn:oasis:names:tc:SAML:2.0:assertion"
 ID="_1" Version="2.0" IssueInstant="2030-01-01T00:00:00Z" %s><Issuer>urn:%s</Issuer>%s</p:%[1]s>`,
		kind, attributes, from, body)
}

func (b *box) signOn(request string) reply {
	b.t.Helper()
	return b.call(partner, "POST /saml/sso", form("SAMLRequest", base64Of([]byte(request)), "email", traveler))
}

func (b *box) singleLogout(field, message string) reply {
	b.t.Helper()
	return b.call(partner, "POST /saml/slo", form(field, base64Of([]byte(message))))
}

// sent returns where a reply takes a SAML message, by either binding, and that message.
func (r reply) sent() (target, message string) {
	r.t.Helper()
	decode := func(fields url.Values) []byte {
		return must(base64.StdEncoding.DecodeString(fields.Get("SAMLRequest") + fields.Get("SAMLResponse")))
	}
	if r.status != 302 {
		target, fields := r.form()
		return target, string(decode(fields))
	}
	target, _, _ = strings.Cut(r.location().String(), "?")
	return target, string(must(io.ReadAll(flate.NewReader(bytes.NewReader(decode(r.location().Query()))))))
}

func (r reply) sends(target string, parts ...string) string {
	r.t.Helper()
	got, message := r.sent()
	equal(r.t, got, target)
	contains(r.t, message, parts...)
	return message
}

func firstSubmatch(pattern, text string) string {
	return regexp.MustCompile(pattern).FindStringSubmatch(text)[1]
}

func nameIDPolicy(format string) string {
	return `<p:NameIDPolicy Format="urn:oasis:names:tc:SAML:2.0:nameid-format:` + format + `"/>`
}

func TestConsumersAndNameIDsAsAskedFor(t *testing.T) {
	t.Parallel()
	b := withApps(t, strict)
	ask := func(attributes string) reply { return b.signOn(samlMessage("AuthnRequest", "two", attributes, "")) }
	ask("").sends("http://two.test/acs", ">"+traveler+"</saml:NameID>")
	ask(`AssertionConsumerServiceIndex="2"`).sends("http://two.test/other", `Recipient="http://two.test/other"`)
	ask(`AssertionConsumerServiceURL="http://two.test/old"`).sends("http://two.test/old")

	nameID := func(from, format string) string {
		response := b.signOn(samlMessage("AuthnRequest", from, "", nameIDPolicy(format))).
			sends("http://" + from + ".test/acs")
		return firstSubmatch(`nameid-format:`+format+`"[^>]*>([^<@]+)<`, response)
	}
	persistent := nameID("one", "persistent")
	b.control("POST reset")
	equal(t, nameID("one", "persistent"), persistent)
	lacks(t, nameID("two", "persistent"), persistent)
	lacks(t, nameID("one", "transient"), nameID("one", "transient"))
}

func TestWhatSAMLRefusesIsFlagged(t *testing.T) {
	t.Parallel()
	lenient, exact := withApps(t), withApps(t, strict)
	request := func(attributes string) string { return samlMessage("AuthnRequest", "two", attributes, "") }
	for hint, message := range map[string]string{
		"have 1, 2 and 3":       request(`AssertionConsumerServiceIndex="9"`),
		"only one or the other": request(`AssertionConsumerServiceIndex="3" Protocol` + byPost),
		"only by HTTP-POST":     request(`ProtocolBinding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Artifact"`),
		"but came to":           request(`Destination="http://other.test/sso"`),
		"must be 2.0":           replacing(`Version="2.0"`, `Version="1.1"`)(request("")),
		"no IssueInstant":       replacing(`IssueInstant="[^"]*"`, "")(request("")),
	} {
		t.Run(hint, func(t *testing.T) {
			lenient, exact := lenient.in(t), exact.in(t)
			taken := lenient.signOn(message)
			taken.sends("http://two.test/acs", "status:Success")
			taken.headerHas("Sandbox-Warning", hint)
			exact.signOn(message).is(400).headerHas("Sandbox-Hint", hint)
		})
	}
	kerberos := samlMessage("AuthnRequest", "one", "", nameIDPolicy("kerberos"))
	lenient.signOn(kerberos).warns("invalid_request", "kerberos").sends("http://one.test/acs", "status:Success")
	lacks(t, exact.signOn(kerberos).sends("http://one.test/acs", "status:InvalidNameIDPolicy"), "<saml:Assertion")

	unsigned := samlMessage("LogoutRequest", "one", "", "<NameID>"+traveler+"</NameID>")
	lenient.singleLogout("SAMLRequest", unsigned).warns("invalid_request", "unsigned")
	exact.singleLogout("SAMLRequest", unsigned).refused(400, "invalid_request", "unsigned")
}

func TestWhoAndHowAnAuthnRequestAsksFor(t *testing.T) {
	t.Parallel()
	lenient, exact := withApps(t), withApps(t, strict)
	const classes, acs = "urn:oasis:names:tc:SAML:2.0:ac:classes:", "http://one.test/acs"
	ask := func(b *box, body string) reply { return b.signOn(samlMessage("AuthnRequest", "one", "", body)) }
	subject := func(name string) string { return "<Subject><NameID>" + name + "</NameID></Subject>" }
	context := func(comparison, class string) string {
		return `<p:RequestedAuthnContext Comparison="` + comparison + `"><AuthnContextClassRef>` + classes + class +
			`</AuthnContextClassRef></p:RequestedAuthnContext>`
	}
	for body, status := range map[string]string{
		subject(globexTraveler):                         "AuthnFailed",
		context("exact", "Smartcard"):                   "NoAuthnContext",
		context("minimum", "Smartcard"):                 "NoAuthnContext",
		context("better", "PasswordProtectedTransport"): "NoAuthnContext",
	} {
		ask(lenient, body).warns("invalid_request", "SAML core").sends(acs, "status:Success")
		lacks(t, ask(exact, body).sends(acs, "status:"+status), "<saml:Assertion")
	}
	transient := firstSubmatch(`<saml:NameID[^>]*>([^<]+)<`, ask(exact, nameIDPolicy("transient")).sends(acs))
	ask(exact, subject(transient)).clean().sends(acs, "status:Success")
	for body, class := range map[string]string{
		subject(strings.ToUpper(traveler)): "PasswordProtectedTransport",
		context("exact", "Password"):       "Password",
		context("better", "Password"):      "PasswordProtectedTransport",
		context("maximum", "Smartcard"):    "PasswordProtectedTransport",
	} {
		ask(exact, body).clean().sends(acs, classes+class+"<")
	}
}

func TestSingleLogout(t *testing.T) {
	t.Parallel()
	const user = "<NameID>" + traveler + "</NameID>"
	b := withApps(t)
	signIn := func(providers ...string) reply {
		for _, from := range providers {
			b.signOn(samlMessage("AuthnRequest", from, "", "")).is(200)
		}
		return b.appTokens()
	}
	ask := func(from, attributes, body string) reply {
		return b.singleLogout("SAMLRequest", samlMessage("LogoutRequest", from, attributes, body))
	}
	answerTo := func(request, from, status string) reply {
		inResponse := `InResponseTo="` + firstSubmatch(` ID="([^"]+)"`, request) + `"`
		body := `<p:Status><p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:` + status + `"/></p:Status>`
		return b.singleLogout("SAMLResponse", samlMessage("LogoutResponse", from, inResponse, body))
	}

	tokens := signIn("one", "two")
	ask("two", "", "<NameID>other</NameID>").refused(200, "unknown_user").
		sends("http://two.test/done", "UnknownPrincipal")
	ask("two", "", user+"<p:SessionIndex>x</p:SessionIndex>").refused(200, "unknown_user", "SessionIndex")
	ask("two", "", "").refused(400, "invalid_request", "no NameID")
	ask("two", `NotOnOrAfter="2001-01-01T00:00:00Z"`, user).refused(400, "invalid_request", "ran out")
	ask("mute", "", user).refused(400, "invalid_request", "sloUrl")
	b.singleLogout("SAMLRequest", samlMessage("AuthnRequest", "two", "", "")).
		refused(400, "invalid_request", "/saml/sso")
	b.call(partner, "GET /saml/slo").refused(400, "invalid_request", "neither")
	b.userInfo(tokens).is(200)

	told := ask("two", "", user).sends("http://one.test/slo", "LogoutRequest", traveler)
	b.userInfo(tokens).refused(401, "token_revoked")
	done := answerTo(told, "one", "Success").sends("http://two.test/done", `InResponseTo="_1"`, "status:Success")
	lacks(t, done, "PartialLogout")
	answerTo(told, "one", "Success").refused(400, "invalid_request", "waits for its answer")
	ask("two", "", user).sends("http://two.test/done", "status:Success")

	signIn("one", "two")
	told = ask("one", "", user).sends("http://two.test/slo")
	answerTo(told, "two", "Responder").warns("partner_refused").sends("http://one.test/slo", "PartialLogout")
	signIn("one", "mute")
	ask("one", "", user).warns("partner_unreachable", "urn:mute").sends("http://one.test/slo", "PartialLogout")

	// A logout by OIDC reaches the service providers too.
	signIn("one")
	told = b.call(partner, "GET /logout?client_id=app&post_logout_redirect_uri=http://app.test/bye&state=s").
		sends("http://one.test/slo")
	equal(t, answerTo(told, "one", "Success").location().String(), "http://app.test/bye?state=s")
}
