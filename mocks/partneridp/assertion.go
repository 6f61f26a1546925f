package partneridp

import (
	"crypto/rand"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/partner"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/token"
	"spotnana-sandbox/internal/wire"
)

const assertionTTL = 5 * time.Minute

// respond makes the SAML response that signs email in, or if that is empty, denies the request.
func respond(c *wire.Call, to signOn, email string) (*etree.Element, error) {
	settings, spoil := c.Scenario.PartnerIdP.SAML, token.Spoil{}
	if email != "" {
		spoil = c.Issue(assertionTTL)
	}
	issuer, _ := spoil.Names(partner.FakeIdPEntityID, "")
	response := saml.Response{
		ID: "id-" + rand.Text(), InResponseTo: to.id, Version: "2.0", IssueInstant: now(c), Destination: to.acs,
		Issuer: &saml.Issuer{Value: issuer}, Status: saml.Status{StatusCode: saml.StatusCode{Value: saml.StatusSuccess}},
	}
	if email == "" {
		response.Status.StatusCode = saml.StatusCode{Value: saml.StatusResponder, StatusCode: &saml.StatusCode{Value: to.denial}}
	}
	element := response.Element()
	if email != "" {
		assertion := assert(c, to, email, spoil).Element()
		if err := sign(c, assertion, settings.SignAssertion, spoil); err != nil {
			return nil, err
		}
		element.AddChild(assertion)
	}
	return element, sign(c, element, settings.SignResponse, spoil)
}

func assert(c *wire.Call, to signOn, email string, spoil token.Spoil) *saml.Assertion {
	issued, from, until := spoil.Validity(now(c), assertionTTL)
	issuer, audience := spoil.Names(partner.FakeIdPEntityID, to.serviceProvider)
	assertion := &saml.Assertion{
		ID: "id-" + rand.Text(), IssueInstant: issued, Version: "2.0", Issuer: saml.Issuer{Value: issuer},
		Subject: &saml.Subject{
			NameID: &saml.NameID{Format: string(saml.EmailAddressNameIDFormat), Value: email},
			SubjectConfirmations: []saml.SubjectConfirmation{{
				Method:                  "urn:oasis:names:tc:SAML:2.0:cm:bearer",
				SubjectConfirmationData: &saml.SubjectConfirmationData{InResponseTo: to.id, NotOnOrAfter: until, Recipient: to.acs},
			}},
		},
		Conditions: &saml.Conditions{NotBefore: from, NotOnOrAfter: until, AudienceRestrictions: []saml.AudienceRestriction{{Audience: saml.Audience{Value: audience}}}},
		AuthnStatements: []saml.AuthnStatement{{
			AuthnInstant: issued, SessionIndex: rand.Text(),
			AuthnContext: saml.AuthnContext{AuthnContextClassRef: &saml.AuthnContextClassRef{Value: "urn:oasis:names:tc:SAML:2.0:ac:classes:PasswordProtectedTransport"}},
		}},
	}
	if found := attributes(c, email, spoil); len(found) > 0 {
		assertion.AttributeStatements = []saml.AttributeStatement{{Attributes: found}}
	}
	return assertion
}

// attributes returns email and name, changed as a rule's claims say.
func attributes(c *wire.Call, email string, spoil token.Spoil) []saml.Attribute {
	values := map[string][]string{"email": {email}, "name": {profile(c, email).Text("name")}}
	for name, raw := range spoil.Claims {
		items := []json.RawMessage{raw}
		_ = json.Unmarshal(raw, &items) // a list gives several values, null none, and anything else stays one
		delete(values, name)
		for _, item := range items {
			text := string(item)
			_ = json.Unmarshal(item, &text) // what is no string goes out as its JSON
			values[name] = append(values[name], text)
		}
	}
	var found []saml.Attribute
	for _, name := range slices.Sorted(maps.Keys(values)) {
		attribute := saml.Attribute{Name: name, NameFormat: "urn:oasis:names:tc:SAML:2.0:attrname-format:basic"}
		for _, value := range values[name] {
			attribute.Values = append(attribute.Values, saml.AttributeValue{Type: "xs:string", Value: value})
		}
		found = append(found, attribute)
	}
	return found
}

// sign puts a SHA-256 signature after the element's Issuer, where the schema wants it.
func sign(c *wire.Call, element *etree.Element, wanted bool, spoil token.Spoil) error {
	if !wanted || spoil.Tamper == "unsigned" {
		return nil
	}
	key, err := spoil.Key(c.Keys, role.PartnerIdP)
	if err != nil {
		return err
	}
	certificate, err := key.Certificate()
	if err != nil {
		return err
	}
	signer, err := dsig.NewSigningContext(key.Private, [][]byte{certificate.Raw})
	if err != nil {
		return err
	}
	signer.Canonicalizer = dsig.MakeC14N10ExclusiveCanonicalizerWithPrefixList("")
	// Canonicalizing changes the element that it is given, so it gets a copy.
	signature, err := signer.ConstructSignature(element.Copy(), true)
	if err != nil {
		return err
	}
	if value := signature.SelectElement("SignatureValue"); spoil.Tamper == "bad-signature" {
		value.SetText(token.Break(value.Text()))
	}
	element.InsertChildAt(1, signature)
	return nil
}
