package e2e

import (
	"cmp"
	"crypto/rand"
	"encoding/base64"
	"encoding/pem"
	"fmt"
	"html"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/beevik/etree"
	dsig "github.com/russellhaering/goxmldsig"
)

// An ownSAML is a SAML identity provider on loopback. Its zero value is a good one.
type ownSAML struct {
	certificate []byte   // that it signs with
	published   []string // the certificates in its metadata, if not that one
	signsBoth   bool
	postsTo     string // in place of the consumer that the request names
	password    string // if it is set, a form asks for it first

	// Each is a pattern and what replaces it. The assertion is edited before it is signed, and the response after.
	metadata, assertion, response, page [2]string
}

func withEdit(text string, edit [2]string) string {
	if edit[0] == "" {
		return text
	}
	return replacing("(?s)"+edit[0], edit[1])(text)
}

func base64Of(data []byte) string { return base64.StdEncoding.EncodeToString(data) }

func (p ownSAML) signed(text string) string {
	document := etree.NewDocument()
	must(0, document.ReadFromString(text))
	signer := must(dsig.NewSigningContext(ownKey, [][]byte{p.certificate}))
	signer.Canonicalizer = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")
	document.SetRoot(must(signer.SignEnveloped(document.Root())))
	return must(document.WriteToString())
}

const ownMetadata = `<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="urn:ours">
<IDPSSODescriptor protocolSupportEnumeration="urn:oasis:names:tc:SAML:2.0:protocol">%s
<SingleSignOnService Binding="urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST" Location="http://%s/sso"/>
</IDPSSODescriptor></EntityDescriptor>`

const ownAssertion = `<Assertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion" ID="$ID" Version="2.0"
 IssueInstant="$NOW"><Issuer>urn:ours</Issuer><Subject><NameID>u1</NameID>
<SubjectConfirmation Method="urn:oasis:names:tc:SAML:2.0:cm:bearer">
<SubjectConfirmationData InResponseTo="$REQUEST" NotOnOrAfter="$UNTIL" Recipient="$ACS"/></SubjectConfirmation>
</Subject><Conditions NotBefore="$NOW" NotOnOrAfter="$UNTIL"><AudienceRestriction>
<Audience>urn:spotnana-sandbox:spotnana-idp</Audience></AudienceRestriction></Conditions>
<AuthnStatement AuthnInstant="$NOW"/><AttributeStatement>
<Attribute Name="email"><AttributeValue>traveler@initech.example</AttributeValue></Attribute>
</AttributeStatement></Assertion>`

const ownResponse = `<p:Response xmlns:p="urn:oasis:names:tc:SAML:2.0:protocol" ID="_r" Version="2.0"
 IssueInstant="$NOW" Destination="$ACS" InResponseTo="$REQUEST">
<Issuer xmlns="urn:oasis:names:tc:SAML:2.0:assertion">urn:ours</Issuer>
<p:Status><p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Success"/></p:Status>%s</p:Response>`

// samlFiller returns a function that fills in the variables of ownAssertion and ownResponse.
func samlFiller(requestID, acs string) func(string) string {
	now := time.Now().UTC()
	return strings.NewReplacer(
		"$ID", "_"+rand.Text(), "$REQUEST", requestID, "$ACS", acs,
		"$NOW", now.Format(time.RFC3339), "$UNTIL", now.Add(time.Minute).Format(time.RFC3339),
	).Replace
}

// samlSignInPage carries the request along in hidden fields, as some identity providers do.
const samlSignInPage = `<title>Log in</title><form method="post" action="/login">
<input type="hidden" name="SAMLRequest" value="%s"><input type="hidden" name="RelayState" value="%s">
<input name="login"><input type="password" name="password"><button>Go</button></form>`

func (p ownSAML) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	if r.URL.Path == "/metadata" {
		var keys string
		for _, certificate := range p.published {
			keys += `<KeyDescriptor><KeyInfo xmlns="http://www.w3.org/2000/09/xmldsig#"><X509Data><X509Certificate>` +
				certificate + `</X509Certificate></X509Data></KeyInfo></KeyDescriptor>`
		}
		fmt.Fprint(w, withEdit(fmt.Sprintf(ownMetadata, keys, r.Host), p.metadata))
		return
	}
	if p.password != "" && r.PostFormValue("password") != p.password {
		fmt.Fprintf(w, samlSignInPage, html.EscapeString(r.PostFormValue("SAMLRequest")), r.FormValue("RelayState"))
		return
	}
	request := etree.NewDocument()
	must(0, request.ReadFromBytes(must(base64.StdEncoding.DecodeString(r.PostFormValue("SAMLRequest")))))
	acs := cmp.Or(p.postsTo, request.Root().SelectAttrValue("AssertionConsumerServiceURL", ""))
	fill := samlFiller(request.Root().SelectAttrValue("ID", ""), acs)
	response := withEdit(fmt.Sprintf(fill(ownResponse), p.signed(withEdit(fill(ownAssertion), p.assertion))), p.response)
	if p.signsBoth {
		response = p.signed(response)
	}
	const page = `<form action="/search"></form><form method="post" action="%s">
<input type="hidden" name="SAMLResponse" value="%s"><input type="hidden" name="RelayState" value="%s"></form>`
	filled := fmt.Sprintf(page, html.EscapeString(acs), base64Of([]byte(response)), r.FormValue("RelayState"))
	fmt.Fprint(w, withEdit(filled, p.page))
}

func (p ownSAML) scenario(t *testing.T) string {
	if p.certificate == nil {
		p.certificate = certificateOf(ownKey)
	}
	if p.published == nil {
		p.published = []string{base64Of(p.certificate)}
	}
	metadata := serve(t, p.ServeHTTP) + "/metadata"
	return `world: {orgs: {initech: {saml: {metadataUrl: "` + metadata + `"}}}}
checks: [{contract: saml}, {flow: saml}]`
}

func TestVerdictsOnSAMLProviders(t *testing.T) {
	t.Parallel()
	type (
		P = ownSAML
		E = [2]string
	)
	good, other := certificateOf(ownKey), certificateOf(otherKey())
	publishes := func(certificates ...string) P { return P{certificate: good, published: certificates} }
	denies := func(subCode string) P {
		return P{response: E{`<p:Status>.*</Assertion>`, `<p:Status>
<p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:Requester">
<p:StatusCode Value="urn:oasis:names:tc:SAML:2.0:status:` + subCode + `"/></p:StatusCode>
<p:StatusMessage>MSIS7070: no such policy</p:StatusMessage></p:Status>`}}
	}
	unsolicited := func(relayState string) P {
		noRequest := E{`InResponseTo="[^"]*"`, ""}
		return P{assertion: noRequest, response: noRequest, page: E{`"RelayState" value="\w+"`, relayState}}
	}
	const encrypted = `<EncryptedAssertion xmlns="urn:oasis:names:tc:SAML:2.0:assertion"/>`
	for name, c := range map[string]struct {
		provider ownSAML
		verdict
	}{
		"plain":                 {P{}, says(bothPass)},
		"a negative serial":     {P{certificate: withNegativeSerial(good)}, says(bothPass)},
		"the same, signed both": {P{certificate: withNegativeSerial(good), signsBoth: true}, says(bothPass)},
		"one beside a good one": {publishes(base64Of(withNegativeSerial(other)), base64Of(good)), says(bothPass)},
		"PEM armour": {
			publishes(string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: good}))), says(bothPass),
		},
		"a placeholder":          {publishes("PASTE-CERT-HERE"), says(bothFail, "PASTE-CERT-HERE", "not base64")},
		"half a certificate":     {publishes(base64Of(good[:300])), says(bothFail, "whole X.509")},
		"junk beside a good one": {publishes("TODO!", base64Of(good)), warned("TODO!", "passed over")},
		"another certificate": {publishes(base64Of(other)),
			says(flowFails, "not in the identity provider's metadata")},
		"no KeyInfo, and two certificates": {
			P{certificate: good, published: []string{base64Of(other), base64Of(good)},
				response: E{`<ds:KeyInfo>.*</ds:KeyInfo>`, ""}},
			says(bothPass),
		},
		"signed requests wanted": {
			P{metadata: E{`<IDPSSODescriptor`, `$0 WantAuthnRequestsSigned="true"`}},
			failsIfStrict(bothFail, "requests are unsigned"),
		},
		"old metadata": {
			P{metadata: E{`entityID`, `validUntil="2001-01-01T00:00:00Z" $0`}}, failsIfStrict(bothFail, "validUntil"),
		},
		"an old group": {
			P{metadata: E{`^.*$`, `<EntitiesDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata"
 validUntil="2001-01-01T00:00:00Z"><EntitiesDescriptor>$0</EntitiesDescriptor></EntitiesDescriptor>`}},
			failsIfStrict(bothFail, "ran out at 2001"),
		},
		"an old role": {
			P{metadata: E{`<IDPSSODescriptor`, `$0 validUntil="2001-01-01T00:00:00Z"`}}, failsIfStrict(bothFail,
				"ran out at 2001"),
		},
		"SAML 1.1": {P{metadata: E{`2.0:protocol`, "1.1:protocol"}}, failsIfStrict(bothFail, "speaks only SAML 2.0")},
		"a relative Location": {
			P{metadata: E{`http://[^"]*/sso`, "/sso"}},
			says(bothFail, `SingleSignOnService has the Location "/sso"`).without("scheme"),
		},
		"a date in words": {
			P{metadata: E{`entityID`, `validUntil="May" $0`}}, says(bothFail, `validUntil "May"`).without("parsing"),
		},
		"no KeyInfo, and another key": {
			P{certificate: good, published: []string{base64Of(other)}, response: E{`<ds:KeyInfo>.*</ds:KeyInfo>`, ""}},
			says(flowFails, "with any certificate").without("crypto"),
		},
		"changed after signing": {P{response: E{">u1<", ">u2<"}}, says(flowFails, "Change nothing after signing")},
		"an empty NameID":       {P{assertion: E{">u1<", "> <"}}, failsIfStrict(flowFails, "NameID is empty")},
		"a session that is over": {
			P{assertion: E{`<AuthnStatement`, `$0 SessionNotOnOrAfter="2001-01-01T00:00:00Z"`}},
			failsIfStrict(flowFails, "has ended already"),
		},
		"all tenants": {P{metadata: E{`urn:ours`, "https://sts.test/{tenantid}/"}}, says(bothFail, "the tenant's own")},

		"the registered consumer": {
			P{postsTo: "http://localhost:3/saml2/idpresponse"}, says(flowFails, "with --port 1,").without("A person"),
		},
		"a NameID policy refused": {
			denies("InvalidNameIDPolicy"),
			says(flowFails, "Requester / InvalidNameIDPolicy", "MSIS7070: no such policy",
				"nameid-format:emailAddress"),
		},
		"a request denied": {
			denies("RequestDenied"), says(flowFails, "RequestDenied", "MSIS7070").without("may sign in"),
		},
		"started at the IdP": {unsolicited(`"other"`), says(flowFails, "started at the identity provider")},
		"the same, with RelayState": {
			unsolicited(`"RelayState" value="/home"`), says(flowFails, "started at the identity provider"),
		},
		"RelayState dropped": {
			P{page: E{"RelayState", "other"}}, says(flowFails, "RelayState is missing").without("started at"),
		},
		"encrypted": {
			P{response: E{`<Assertion.*</Assertion>`, encrypted}}, says(flowFails, "encrypted assertion"),
		},

		"no NameID": {
			P{assertion: E{`<NameID>u1</NameID>`, ""}}, says(flowFails, "no NameID").without("needs a Subject"),
		},
		"no AuthnStatement": {P{assertion: E{`<AuthnStatement[^>]*>`, ""}}, says(flowFails, "no AuthnStatement")},
		"no NotOnOrAfter": {
			P{assertion: E{`NotOnOrAfter="[^"]*"`, ""}}, says(flowFails, "no NotOnOrAfter").without("clock"),
		},
		"another audience": {P{assertion: E{`urn:spotnana[^<]*`, "spn:1"}}, says(flowFails, `the Audience "spn:1"`)},
		"an attribute with no value": {
			P{assertion: E{`<AttributeValue>.*</AttributeValue>`, ""}}, says(flowFails, "with no value").
				without("not email"),
		},
		"an empty value": {P{assertion: E{`traveler@initech.example`, ""}}, says(flowFails, "with no value")},
		"a user name": {
			P{assertion: E{`traveler@initech.example`, "jdoe"}}, says(flowFails, `"jdoe", which is no email`),
		},
		"an indented value": {P{assertion: E{`traveler@initech.example`, "\n  $0\n"}}, says(bothPass)},
		"a claim's URI": {
			P{assertion: E{`"email"`, `"http://schemas.test/emailaddress"`}},
			says(flowFails, "an address in http://schemas.test/emailaddress"),
		},
		"NotBefore on the bearer": {
			P{assertion: E{`Recipient=`, `NotBefore="2001-01-01T00:00:00Z" $0`}}, failsIfStrict(flowFails,
				"has NotBefore"),
		},
		"an unknown condition": {P{assertion: E{`</Conditions>`, `<Condition/>$0`}},
			failsIfStrict(flowFails, "not understood")},
		"signed, with no Issuer": {
			P{signsBoth: true, response: E{`<Issuer xmlns[^<]*</Issuer>`, ""}}, failsIfStrict(flowFails,
				"no Issuer of its own"),
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c.wantFor(t, c.provider.scenario(t))
		})
	}
}

// The Go package runs in its user's binary, where no setting of ours loosens the certificate parser.
func TestNegativeSerialsThroughTheGoPackage(t *testing.T) {
	t.Parallel()
	certificate := withNegativeSerial(certificateOf(ownKey))
	start(t, ownSAML{certificate: certificate, signsBoth: true}.scenario(t), strict).passesAll()
	key := patched(publicJWK(ownKey, "k1"), obj{"x5c": []string{base64Of(certificate)}})
	start(t, ownProvider{keys: []obj{key}}.scenario(t), strict).passesAll()
}
