package partner

import (
	"crypto/rsa"
	"crypto/x509"
	"errors"
	"slices"
	"strings"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"
	dsig "github.com/russellhaering/goxmldsig"

	"spotnana-sandbox/internal/sliceutil"
)

// The two usual causes of a signature that does not verify.
var (
	ErrOtherKey = errors.New("the signature is not of a trusted key")
	ErrAltered  = errors.New("what was signed has changed")
)

// XMLVerifier checks a SAML signature with the metadata's certificates. It reads those in the
// message with ReadCertificate, where the signature library would refuse a negative serial number.
type XMLVerifier struct{}

// VerifySignedElement returns the part of an element that its signature covers.
func (XMLVerifier) VerifySignedElement(base *dsig.ValidationContext, element *etree.Element) (*etree.Element, error) {
	trusted, err := base.CertificateStore.Certificates()
	if err != nil {
		return nil, err
	}
	// An enveloped signature does not cover its own KeyInfo, so that can go.
	element = element.Copy()
	if keyInfo := element.FindElement("./Signature/KeyInfo"); keyInfo != nil {
		trusted = certificatesIn(keyInfo, trusted)
		keyInfo.Parent().RemoveChild(keyInfo)
	}
	if len(trusted) == 0 {
		return nil, saml.ErrUntrustedCertificate
	}
	for _, certificate := range trusted {
		context := *base
		context.CertificateStore = &dsig.MemoryX509CertificateStore{Roots: []*x509.Certificate{certificate}}
		// The library checks the key before the digest, and exports neither error.
		signed, err := context.Validate(element)
		switch {
		case err == nil:
			return signed, nil
		case errors.Is(err, rsa.ErrVerification), strings.HasPrefix(err.Error(), "x509: "):
			continue
		case err.Error() == "Signature could not be verified":
			return nil, ErrAltered
		default:
			return nil, err
		}
	}
	return nil, ErrOtherKey
}

// VerifySignature completes the SAML library's interface.
func (v XMLVerifier) VerifySignature(base *dsig.ValidationContext, element *etree.Element) error {
	_, err := v.VerifySignedElement(base, element)
	return err
}

// certificatesIn returns the trusted certificates that a KeyInfo holds, or all if none of its own can be read.
func certificatesIn(keyInfo *etree.Element, trusted []*x509.Certificate) []*x509.Certificate {
	var shown []*x509.Certificate
	for _, element := range keyInfo.FindElements("./X509Data/X509Certificate") {
		if certificate, err := ReadCertificate(element.Text()); err == nil {
			shown = append(shown, certificate)
		}
	}
	if shown == nil {
		return trusted
	}
	return sliceutil.Filter(trusted, func(certificate *x509.Certificate) bool {
		return slices.ContainsFunc(shown, certificate.Equal)
	})
}
