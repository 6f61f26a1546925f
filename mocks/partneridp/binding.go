package partneridp

import (
	"bytes"
	"compress/flate"
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"encoding/xml"
	"io"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/token"
)

// samlSignOnFields are the parameters that carry an AuthnRequest.
type samlSignOnFields struct {
	Request    string `json:"SAMLRequest"`
	RelayState string `json:"RelayState"`
	LoginHint  string `json:"login_hint"`
}

// samlLogoutFields are the parameters that carry a LogoutRequest or a LogoutResponse.
type samlLogoutFields struct {
	Request    string `json:"SAMLRequest"`
	Response   string `json:"SAMLResponse"`
	RelayState string `json:"RelayState"`
	Algorithm  string `json:"SigAlg"`
	Signature  string `json:"Signature"`
}

// A messageHeader is what every SAML message begins with.
type messageHeader struct {
	XMLName                  xml.Name
	ID, Version, Destination string `xml:",attr"`
	IssueInstant             string `xml:",attr"`
	Issuer                   string `xml:"urn:oasis:names:tc:SAML:2.0:assertion Issuer"`
	Signature                *struct{}
}

// readMessage decodes the message in a field, which must be of this kind. It takes one deflated or not,
// whichever binding it came by: libraries differ, and the sign-in page posts back what it was given.
func readMessage(c *pipeline.Call, field, kind string, into any) (head messageHeader, err error) {
	const maxInflated = 1 << 20
	document, err := oauth.DecodeSAML(parameters(c).Text(field))
	if err != nil {
		return head, refusal.InvalidRequest.Hint("%s is not base64: %v. "+
			"Percent-encode it, so that + does not become a space.", field, err)
	}
	inflater := flate.NewReader(bytes.NewReader(document))
	if inflated, err := io.ReadAll(io.LimitReader(inflater, maxInflated)); err == nil {
		document = inflated
	}
	err = xml.Unmarshal(document, &head)
	if err == nil && head.XMLName.Local != kind {
		return head, refusal.InvalidRequest.Hint("%s holds a message of the kind %.100s, but this route takes %s "+
			"there. Sign-on is at /saml/sso, and logout at /saml/slo.", field, head.XMLName.Local, kind)
	}
	if err == nil {
		err = xml.Unmarshal(document, into)
	}
	if err != nil {
		return head, refusal.InvalidRequest.Hint("%s is not a well-formed %s: %v. "+
			"It must be XML in base64, and for a redirect deflated first.", field, kind, err)
	}
	head.Issuer = strings.TrimSpace(head.Issuer)
	if head.ID == "" || head.Issuer == "" {
		return head, refusal.InvalidRequest.Hint("The %s needs an ID attribute, and an Issuer with your entity id.",
			kind)
	}
	c.Entry.Client = head.Issuer
	return head, nil
}

// violations lists the faults that SAML core, section 3.2, rules out in any message.
func (h messageHeader) violations(c *pipeline.Call) (violations []*refusal.Refusal) {
	violate := func(field, format string, args ...any) {
		r := refusal.InvalidRequest.Hint("The "+h.XMLName.Local+" "+format, args...)
		violations = append(violations, r.On(field))
	}
	if h.Version != "2.0" {
		violate("Version", "has the Version %q. It must be 2.0 (SAML core 3.2).", h.Version)
	}
	if h.IssueInstant == "" {
		violate("IssueInstant", "has no IssueInstant. Add one, like %s (SAML core 3.2).", now(c).Format(time.RFC3339))
	}
	path := c.Request.URL.Path
	here := c.Site.Browser().URL(role.PartnerIdP) + path
	to, _, _ := strings.Cut(h.Destination, "?")
	if to != "" && to != here && to != c.Site.URL(role.PartnerIdP)+path {
		violate("Destination", "has the Destination %q, but came to %s. They must be the same (SAML core 3.2).",
			to, here)
	}
	return violations
}

// bindingOf returns the SAML binding that the request came by.
func bindingOf(c *pipeline.Call) string {
	if c.Request.Method == http.MethodPost {
		return saml.HTTPPostBinding
	}
	return saml.HTTPRedirectBinding
}

// sendSigned sends the browser to a service with a message in a field, signed as its binding wants.
func sendSigned(c *pipeline.Call, to saml.Endpoint, field string, message *etree.Element, relayState string) error {
	if to.Binding == saml.HTTPPostBinding {
		if err := signXML(c, message, token.Tampering{}); err != nil {
			return err
		}
		return oauth.PostSAML(c, to.Location, field, message, map[string]string{"RelayState": relayState})
	}
	query, err := signedQuery(c, field, message, relayState)
	if err != nil {
		return err
	}
	if strings.Contains(to.Location, "?") {
		return c.Redirect(to.Location+"&"+query, nil)
	}
	return c.Redirect(to.Location+"?"+query, nil)
}

// signedQuery returns the query that carries a message by the Redirect binding. The signature covers the parameters as
// they are written, in this order (SAML bindings 3.4.4.1).
func signedQuery(c *pipeline.Call, field string, message *etree.Element, relayState string) (string, error) {
	var deflated bytes.Buffer
	writer, _ := flate.NewWriter(&deflated, flate.DefaultCompression) // fails only for other levels
	if _, err := etree.NewDocumentWithRoot(message).WriteTo(writer); err != nil {
		return "", err
	}
	if err := writer.Close(); err != nil {
		return "", err
	}
	query := field + "=" + url.QueryEscape(base64.StdEncoding.EncodeToString(deflated.Bytes()))
	if relayState != "" {
		query += "&RelayState=" + url.QueryEscape(relayState)
	}
	query += "&SigAlg=" + url.QueryEscape(dsig.RSASHA256SignatureMethod)
	key, err := c.Keys.Current(role.PartnerIdP)
	if err != nil {
		return "", err
	}
	digest := sha256.Sum256([]byte(query))
	signature, err := rsa.SignPKCS1v15(nil, key.Private, crypto.SHA256, digest[:])
	return query + "&Signature=" + url.QueryEscape(base64.StdEncoding.EncodeToString(signature)), err
}

// bothBindings returns the endpoints of a service that takes HTTP-Redirect and HTTP-POST at one URL.
func bothBindings(location string) []saml.Endpoint {
	return []saml.Endpoint{
		{Binding: saml.HTTPRedirectBinding, Location: location},
		{Binding: saml.HTTPPostBinding, Location: location},
	}
}
