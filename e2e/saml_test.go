package e2e

import (
	"cmp"
	"crypto/x509"
	"encoding/base64"
	"encoding/xml"
	"fmt"
	"net/http"
	"net/url"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	saml2 "github.com/russellhaering/gosaml2"
	"github.com/russellhaering/gosaml2/types"
	dsig "github.com/russellhaering/goxmldsig"
)

const ownSP = `partner-idp: {autoLogin: true, saml: {%s serviceProviders: {app: {entityId: "urn:app", acsUrl: "http://app.test/acs"}}}}`

// independentSP is a service provider from a library that the sandbox does not use.
func (b *box) independentSP(metadataXML string) *saml2.SAMLServiceProvider {
	var metadata types.EntityDescriptor
	equal(b.t, xml.Unmarshal([]byte(metadataXML), &metadata), nil)
	roots := &dsig.MemoryX509CertificateStore{}
	for _, key := range metadata.IDPSSODescriptor.KeyDescriptors {
		roots.Roots = append(roots.Roots, must(x509.ParseCertificate(must(base64.StdEncoding.DecodeString(key.KeyInfo.X509Data.X509Certificates[0].Data)))))
	}
	return &saml2.SAMLServiceProvider{
		IdentityProviderSSOURL: b.urls[partner] + "/saml/sso", IdentityProviderIssuer: metadata.EntityID, IDPCertificateStore: roots,
		ServiceProviderIssuer: "urn:app", AudienceURI: "urn:app", AssertionConsumerServiceURL: "http://app.test/acs",
	}
}

func (b *box) signInTo(sp *saml2.SAMLServiceProvider) string {
	b.t.Helper()
	action, fields := b.call("", "GET "+must(sp.BuildAuthURL("relay"))+"&login_hint=traveler@initech.example").form()
	equal(b.t, action+" "+fields.Get("RelayState"), "http://app.test/acs relay")
	return fields.Get("SAMLResponse")
}

func TestAnIndependentServiceProviderReadsTheFakeIdP(t *testing.T) {
	t.Parallel()
	for settings, signatures := range map[string]int{"": 2, "signResponse: false,": 1, "signAssertion: false,": 1} {
		t.Run(cmp.Or(settings, "both signed"), func(t *testing.T) {
			b := start(t, fmt.Sprintf(ownSP, settings))
			sp := b.independentSP(b.call(partner, "GET /saml/metadata").body)
			response := b.signInTo(sp)
			sp.Clock = dsig.NewFakeClockAt(time.Now().Add(-2 * time.Second))
			info := must(sp.RetrieveAssertionInfo(response))
			equal(t, info.Values.Get("email"), "traveler@initech.example")
			if info.WarningInfo.InvalidTime || info.WarningInfo.NotInAudience {
				t.Fatalf("the assertion has the warnings %+v", *info.WarningInfo)
			}
			if want := settings != "signResponse: false,"; info.ResponseSignatureValidated != want {
				t.Fatalf("the response itself has a valid signature: %t, want %t",
					info.ResponseSignatureValidated, want)
			}
			equal(t, strings.Count(string(must(base64.StdEncoding.DecodeString(response))), "#rsa-sha256"), signatures)
		})
	}
}

func TestAuthnRequestsByPost(t *testing.T) {
	t.Parallel()
	metadata := serve(t, answer(200, `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:app"><SPSSODescriptor>
		<AssertionConsumerService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="http://app.test/acs" index="1"/></SPSSODescriptor></EntityDescriptor>`))
	b := start(t, `partner-idp: {saml: {serviceProviders: {app: {metadataUrl: "`+metadata+`"}}}}`)
	post := func(request string, more ...string) reply {
		return b.call(partner, "POST /saml/sso", form(append(more, "SAMLRequest", base64Of([]byte(request)))...))
	}
	const request = `<odd:AuthnRequest xmlns:odd="urn:oasis:names:tc:SAML:2.0:protocol" ID="_1" Version="2.0" %s><Issuer xmlns="urn:oasis:names:tc:SAML:2.0:assertion">%s</Issuer></odd:AuthnRequest>`
	good := fmt.Sprintf(request, "", "urn:app")
	contains(t, post(good).is(200).body, "traveler@initech.example")
	action, _ := post(good, "email", traveler).form()
	equal(t, action, "http://app.test/acs")

	_, passive := post(fmt.Sprintf(request, `IsPassive="true"`, "urn:app")).refused(200, "login_required").form()
	contains(t, string(must(base64.StdEncoding.DecodeString(passive.Get("SAMLResponse")))), "status:NoPassive")
	post("<AuthnRequest").refused(400, "invalid_request", "well-formed")
	post(fmt.Sprintf(request, "", "urn:apq")).refused(400, "invalid_request", `Did you mean "urn:app"?`)
	post(fmt.Sprintf(request, `AssertionConsumerServiceURL="http://evil.test"`, "urn:app")).
		refused(400, "redirect_not_allowed")
}

// A handMadeIdP is an ownSAML with no server, so that a test posts each response itself.
type handMadeIdP struct {
	*box
	signer ownSAML
}

// startWithHandMadeIdP gives the metadata as a file with a BOM, and the address in an attribute of another name.
func startWithHandMadeIdP(t *testing.T) handMadeIdP {
	const metadata = "\uFEFF" + `<md:EntityDescriptor xmlns:md="urn:oasis:names:tc:SAML:2.0:metadata"
 entityID="urn:ours"><md:IDPSSODescriptor><md:KeyDescriptor use="signing">
<KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>%s</X509Certificate></X509Data></KeyInfo>
</md:KeyDescriptor>
<md:SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="http://idp.test/sso"/>
</md:IDPSSODescriptor></md:EntityDescriptor>`
	certificate := certificateOf(ownKey)
	file := write(filepath.Join(t.TempDir(), "idp.xml"), fmt.Sprintf(metadata, base64Of(certificate)))
	b := start(t, `world: {orgs: {initech: {saml: {metadataFile: '`+file+`', emailAttribute: mail}}}}`)
	return handMadeIdP{b, ownSAML{certificate: certificate}}
}

// respond starts a sign-in, and returns the form that answers it. before edits the assertion before it is signed.
// after edits the whole response, which has no Issuer of its own.
func (h handMadeIdP) respond(before, after func(string) string) url.Values {
	action, sent := h.call("", "GET "+authorizeURL(h.uiClient(), "traveler@initech.example")).form()
	equal(h.t, action+" "+sent.Get("login_hint"), "http://idp.test/sso traveler@initech.example")
	request := string(must(base64.StdEncoding.DecodeString(sent.Get("SAMLRequest"))))
	fill := samlFiller(firstSubmatch(` ID="([^"]+)"`, request), h.urls[idp]+"/saml2/idpresponse")

	const uidAndMail = `<Attribute Name="uid"><AttributeValue>u1</AttributeValue></Attribute><Attribute Name="mail">`
	assertion := strings.Replace(fill(ownAssertion), `<Attribute Name="email">`, uidAndMail, 1)
	envelope := replacing(`<Issuer xmlns[^<]*</Issuer>`, "")(fill(ownResponse))
	response := after(fmt.Sprintf(envelope, h.signer.signed(before(assertion))))
	return form("SAMLResponse", base64Of([]byte(response)), "RelayState", sent.Get("RelayState"))
}

func asIs(text string) string { return text }

func replacing(pattern, with string) func(string) string {
	return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
}

func TestSpotnanaIdPChecksAssertions(t *testing.T) {
	t.Parallel()
	h := startWithHandMadeIdP(t)
	post := func(fields url.Values) reply { return h.call(idp, "POST /saml2/idpresponse", fields) }
	h.passes("contract: saml")
	good := h.respond(asIs, asIs)
	hasCode(t, post(good).location().Query())
	post(good).refused(403, "replayed")
	good.Set("RelayState", h.respond(asIs, asIs).Get("RelayState"))
	post(good).refused(302, "claim_mismatch", "InResponseTo")

	sameID := replacing(` ID="_\w+"`, ` ID="_same"`)
	hasCode(t, post(h.respond(sameID, asIs)).location().Query())
	const signature = `(?s)<ds:Signature.*</ds:Signature>`
	wrap := func(response string) string {
		signed := regexp.MustCompile(`(?s)<Assertion.*</Assertion>`).FindString(response)
		forged := strings.Replace(replacing(signature, "")(signed), "</Subject>",
			"</Subject><Advice>"+signed+"</Advice>", 1)
		return strings.Replace(response, signed, forged, 1)
	}
	for name, c := range map[string]struct {
		before, after func(string) string
		reason, hint  string
	}{
		"altered":  {asIs, replacing("traveler@", "other@"), "bad_signature", ""},
		"unsigned": {asIs, replacing(signature, ""), "bad_signature", ""},
		"wrapped":  {asIs, wrap, "bad_signature", ""},
		"audience": {replacing("urn:spotnana-sandbox:spotnana-idp", "urn:other"), asIs, "claim_mismatch",
			"The Audience must be"},
		"recipient": {replacing(`Recipient="[^"]+"`, `Recipient="http://other.test"`), asIs, "claim_mismatch",
			"Recipient"},
		"issuer":   {replacing("urn:ours", "urn:theirs"), asIs, "claim_mismatch", "Issuer"},
		"expired":  {replacing(`NotOnOrAfter="\d+`, `NotOnOrAfter="2001`), asIs, "token_expired", "clock"},
		"the same": {sameID, asIs, "replayed", ""},
		"attributes": {replacing(`Name="mail"`, `Name="email"`), asIs, "claim_mismatch",
			"the attributes email and uid, not mail"},
		"denied":  {asIs, replacing("status:Success", "status:Responder"), "partner_refused", ""},
		"not XML": {asIs, replacing("</p:Response>", ""), "partner_bad_reply", ""},
	} {
		t.Run(name, func(t *testing.T) {
			answer := h.in(t).call(idp, "POST /saml2/idpresponse", h.respond(c.before, c.after)).
				refused(http.StatusFound, c.reason, c.hint)
			equal(t, answer.location().Query().Get("code"), "")
		})
	}
}
