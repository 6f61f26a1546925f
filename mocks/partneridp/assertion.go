package partneridp

import (
	"crypto/rand"
	"maps"
	"slices"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signin/partner"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

const assertionTTL = 5 * time.Minute

// samlStatus returns a SAML status, with a second code unless that is empty.
func samlStatus(code, detail string) saml.Status {
	s := saml.Status{StatusCode: saml.StatusCode{Value: code}}
	if detail != "" {
		s.StatusCode.StatusCode = &saml.StatusCode{Value: detail}
	}
	return s
}

// deny answers the request with a status that signs nobody in.
func (req authnRequest) deny(c *pipeline.Call, denial saml.Status, why error) error {
	r := refusal.From(why)
	c.RecordRefusal(r)
	denial.StatusMessage = &saml.StatusMessage{Value: r.Hint}
	return req.respond(c, denial, nil, token.Tampering{})
}

// grant answers the request with an assertion.
func (req authnRequest) grant(c *pipeline.Call, session store.AuthGrant, party store.Party) error {
	tampering := c.Issue(assertionTTL)
	assertion := req.assertion(c, session, party, tampering).Element()
	if c.Scenario.PartnerIdP.SAML.SignAssertion {
		if err := signXML(c, assertion, tampering); err != nil {
			return err
		}
	}
	return req.respond(c, samlStatus(saml.StatusSuccess, ""), assertion, tampering)
}

// respond has the browser post a Response to the service provider. assertion is nil in a denial.
func (req authnRequest) respond(
	c *pipeline.Call, outcome saml.Status, assertion *etree.Element, tampering token.Tampering,
) error {
	issuer, _ := tampering.Names(partner.FakeIdPEntityID, "")
	response := (&saml.Response{
		ID:           "id-" + rand.Text(),
		InResponseTo: req.ID,
		Version:      "2.0",
		IssueInstant: now(c),
		Destination:  req.acs,
		Issuer:       &saml.Issuer{Value: issuer},
		Status:       outcome,
	}).Element()
	if assertion != nil {
		response.AddChild(assertion)
	}
	if c.Scenario.PartnerIdP.SAML.SignResponse {
		if err := signXML(c, response, tampering); err != nil {
			return err
		}
	}
	fields := map[string]string{"RelayState": req.relayState}
	return oauth.PostSAML(c, req.acs, "SAMLResponse", response, fields)
}

func (req authnRequest) assertion(
	c *pipeline.Call, session store.AuthGrant, party store.Party, tampering token.Tampering,
) *saml.Assertion {
	issued, from, until := tampering.Validity(now(c), assertionTTL)
	issuer, audience := tampering.Names(partner.FakeIdPEntityID, req.serviceProvider)
	bearer := saml.SubjectConfirmation{
		Method: "urn:oasis:names:tc:SAML:2.0:cm:bearer",
		SubjectConfirmationData: &saml.SubjectConfirmationData{
			InResponseTo: req.ID,
			NotOnOrAfter: until,
			Recipient:    req.acs,
		},
	}
	assertion := &saml.Assertion{
		ID:           "id-" + rand.Text(),
		IssueInstant: issued,
		Version:      "2.0",
		Issuer:       saml.Issuer{Value: issuer},
		Subject:      &saml.Subject{NameID: nameIDOf(party), SubjectConfirmations: []saml.SubjectConfirmation{bearer}},
		Conditions: &saml.Conditions{
			NotBefore:            from,
			NotOnOrAfter:         until,
			AudienceRestrictions: []saml.AudienceRestriction{{Audience: saml.Audience{Value: audience}}},
		},
		AuthnStatements: []saml.AuthnStatement{{
			AuthnInstant: session.AuthTime,
			SessionIndex: session.ID,
			AuthnContext: saml.AuthnContext{AuthnContextClassRef: &saml.AuthnContextClassRef{Value: req.class}},
		}},
	}
	if found := attributes(c, session.Email, tampering); len(found) > 0 {
		assertion.AttributeStatements = []saml.AttributeStatement{{Attributes: found}}
	}
	return assertion
}

// attributes returns email and name, changed as a rule's claims say.
func attributes(c *pipeline.Call, email string, tampering token.Tampering) []saml.Attribute {
	values := map[string][]string{"email": {email}, "name": {profile(c, email).Text("name")}}
	tampering.SetAttributes(values)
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

// signXML puts a SHA-256 signature after the element's Issuer, where the schema wants it.
func signXML(c *pipeline.Call, element *etree.Element, tampering token.Tampering) error {
	if tampering.Tamper == "unsigned" {
		return nil
	}
	key, err := tampering.Key(c.Keys, role.PartnerIdP)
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
	if tampering.Tamper == "bad-signature" {
		value := signature.SelectElement("SignatureValue")
		value.SetText(token.CorruptSignature(value.Text()))
	}
	element.InsertChildAt(1, signature)
	return nil
}
