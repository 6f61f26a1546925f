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

// decodeMalformed looks again at a token that decodeWellFormed refused with the error failed. It names the cause if
// the mistake is a known one, and accepts a token whose only fault is an unreadable x5c or jwk in its header.
func decodeMalformed(what, raw string, failed error) (*decoded, error) {
	const signedParts, encryptedParts = 3, 5
	parts := strings.SplitN(raw, ".", encryptedParts+1)
	headerJSON, _ := base64.RawURLEncoding.DecodeString(strings.TrimRight(parts[0], "="))
	header := schema.Parse(headerJSON)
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
			what, quoteJSON(header["kid"]))
	case strings.ContainsAny(raw, "+/="):
		return nil, refusal.BadSignature.Hint("%s has +, / or = in it, so its parts are plain base64. "+
			"Encode each as base64url, with no padding.", what)
	case !header.Has("x5c") && !header.Has("jwk"):
		return nil, failed
	}
	// Keys come from the JWKS alone, so a certificate in the header that Go does not read is no obstacle.
	delete(header, "x5c")
	delete(header, "jwk")
	token, err := decodeWellFormed(what, base64.RawURLEncoding.EncodeToString(header.JSON())+raw[len(parts[0]):])
	if err != nil {
		return nil, err
	}
	// This is the one signature that go-jose cannot verify. It covers the header as it came, and go-jose verifies only
	// over a header that it has parsed itself, with no option to skip x5c or jwk.
	// Real providers send such headers, as when a certificate has a negative serial number.
	token.raw = raw
	token.verify = func(key *rsa.PublicKey) bool {
		signature, _ := base64.RawURLEncoding.DecodeString(parts[2]) // go-jose has read it
		digest := sha256.Sum256([]byte(parts[0] + "." + parts[1]))
		return rsa.VerifyPKCS1v15(key, crypto.SHA256, digest[:], signature) == nil
	}
	return token, nil
}
