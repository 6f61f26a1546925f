package oauth

import (
	"encoding/base64"
	"net/http"

	"github.com/beevik/etree"

	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/wire"
)

// PostSAML is SAML's counterpart of a redirect: a page that posts a message to
// target, in the field name, along with other fields.
func PostSAML(c *wire.Call, target, name string, message *etree.Element, fields map[string]string) error {
	document := etree.NewDocumentWithRoot(message)
	// Line breaks in values must survive parsing, or the signature would not.
	document.WriteSettings = etree.WriteSettings{CanonicalText: true, CanonicalAttrVal: true}
	text, err := document.WriteToBytes()
	if err != nil {
		return err
	}
	fields[name] = base64.StdEncoding.EncodeToString(text)
	return c.Page(http.StatusOK, "post", "Signing in", shape.Doc{"Action": target, "Fields": fields})
}
