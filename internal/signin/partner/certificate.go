package partner

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/rsa"
	"crypto/x509"
	"encoding/asn1"
	"encoding/base64"
	"errors"
	"fmt"
	"strings"
)

// ReadCertificate reads the text of an X509Certificate element, with or without PEM armour.
// Its error is the rest of a sentence. Use only the result's public key, since its serial number may be altered.
func ReadCertificate(text string) (*x509.Certificate, error) {
	text = strings.NewReplacer("-----BEGIN CERTIFICATE-----", "", "-----END CERTIFICATE-----", "").Replace(text)
	if strings.Contains(text, "-----BEGIN") {
		return nil, errors.New("is PEM, but of something else than a certificate")
	}
	der, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(text), ""))
	switch {
	case err != nil:
		return nil, errors.New("is not base64")
	case len(der) == 0:
		return nil, errors.New("is empty")
	}
	makeSerialPositive(der)
	certificate, err := x509.ParseCertificate(der)
	if err != nil {
		return nil, fmt.Errorf("is base64, but not of a whole X.509 certificate (%w)", err)
	}
	switch key := certificate.PublicKey.(type) {
	case *ecdsa.PublicKey:
	case *rsa.PublicKey:
		if key.N.BitLen() < 1024 {
			return nil, fmt.Errorf("has an RSA key of only %d bits", key.N.BitLen())
		}
	default:
		return nil, errors.New("has a key that is neither RSA nor ECDSA")
	}
	return certificate, nil
}

// makeSerialPositive overwrites the first byte of a negative serial number. RFC 5280 asks users to bear with
// those, and Go refuses them. That breaks the certificate's own signature, on which SAML does not rely.
func makeSerialPositive(der []byte) {
	var certificate struct {
		Signed struct {
			Version int `asn1:"optional,explicit,default:0,tag:0"`
			Serial  asn1.RawValue
		}
	}
	if _, err := asn1.Unmarshal(der, &certificate); err != nil {
		return
	}
	if serial := certificate.Signed.Serial; len(serial.Bytes) > 0 && serial.Bytes[0] >= 0x80 {
		end := bytes.Index(der, serial.FullBytes) + len(serial.FullBytes)
		der[end-len(serial.Bytes)] = 0x7f
	}
}
