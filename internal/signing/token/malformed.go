package token

import (
	"crypto"
	"crypto/rsa"
	"crypto/sha256"
	"encoding/base64"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// decodeMalformed is for a token that decode refused with failed. It names the cause
// where the shape is a known one, and takes a token whose only fault is a certificate.
func decodeMalformed(what, raw string, failed error) (*decoded, error) {
	const signedParts, encryptedParts = 3, 5
	parts := strings.SplitN(raw, ".", encryptedParts+1)
	first, _ := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[0], "="))
	header := schema.Parse(first)
	_, kidIsText := header["kid"].(string)
	switch {
	case len(parts) == encryptedParts && header.Has("enc"):
		return nil, refusal.BadSignature.Hint("%s is encrypted (a JWE with enc %q), "+
			"and Spotnana has no key to open it. Turn encryption off, and send it only signed, with RS256.",
			what, header.Text("enc"))
	case len(parts) != signedParts || len(header) == 0:
		return nil, failed
	case header.Has("kid") && !kidIsText:
		return nil, refusal.BadSignature.Hint("%s has the kid %s, which is no string. "+
			"Put it in quotes, in the token's header and in the JWKS (RFC 7515, section 4.1.4).",
			what, Verified{Claims: header}.Quote("kid"))
	case strings.ContainsAny(raw, "+/="):
		return nil, refusal.BadSignature.Hint("%s has +, / or = in it, so its parts are plain base64. "+
			"Encode each as base64url, with no padding.", what)
	case !header.Has("x5c") && !header.Has("jwk"):
		return nil, failed
	}
	// Keys come from the JWKS alone, so a certificate in the header that Go does not read is no obstacle.
	delete(header, "x5c")
	delete(header, "jwk")
	token, err := decode(what, base64.RawURLEncoding.EncodeToString(header.JSON())+raw[len(parts[0]):])
	if err != nil {
		return nil, err
	}
	// This is the one signature that go-jose cannot verify: it covers the header that go-jose refuses to parse.
	// Real providers send such headers, as when a certificate has a negative serial number.
	token.raw = raw
	token.verify = func(key any) ([]byte, error) {
		signature, _ := base64.RawURLEncoding.DecodeString(parts[2]) // decode has read it
		digest := sha256.Sum256([]byte(parts[0] + "." + parts[1]))
		return nil, rsa.VerifyPKCS1v15(key.(*rsa.PublicKey), crypto.SHA256, digest[:], signature)
	}
	return token, nil
}
