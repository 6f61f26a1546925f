package oauth

import (
	"encoding/base64"
	"encoding/xml"
	"net/http"
	"strings"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
)

// PostSAML is SAML's counterpart of a redirect: a page that posts a message to
// target, in the field name, along with other fields.
func PostSAML(c *pipeline.Call, target, name string, message *etree.Element, fields map[string]string) error {
	document := etree.NewDocumentWithRoot(message)
	// Line breaks in values must survive parsing, or the signature would not.
	document.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	text, err := document.WriteToBytes()
	if err != nil {
		return err
	}
	fields[name] = base64.StdEncoding.EncodeToString(text)
	if strings.HasPrefix(message.Tag, "Logout") {
		return postPage(c, "Signing out", target, fields)
	}
	return postPage(c, "Signing in", target, fields)
}

// DecodeSAML returns the message in a SAMLRequest or SAMLResponse field, whose base64 may be broken into lines.
func DecodeSAML(field string) ([]byte, error) {
	return base64.StdEncoding.DecodeString(strings.Join(strings.Fields(field), ""))
}

// ServeMetadata replies with a provider's SAML metadata.
func ServeMetadata(c *pipeline.Call, entity *saml.EntityDescriptor) error {
	metadata, err := xml.MarshalIndent(entity, "", "  ")
	if err != nil {
		return err
	}
	return c.Bytes(http.StatusOK, "application/xml", metadata)
}
