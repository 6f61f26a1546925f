// Package signature signs and verifies webhook deliveries. The scheme is that
// of Standard Webhooks, under Spotnana's header names.
package signature

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/refusal"
)

// The headers of a signed delivery.
const (
	IDHeader        = "x-spotnana-webhook-id"
	TimestampHeader = "x-spotnana-webhook-timestamp"
	Header          = "x-spotnana-webhook-signature"
)

// Prefix begins a signature in Standard Webhooks. Whether Spotnana sends it is not known.
const Prefix = "v1,"

// Tolerance is how far a receiver should let a timestamp be from its own clock.
const Tolerance = 5 * time.Minute

const (
	secretPrefix = "whsec_"
	howToMake    = "Make one with: echo whsec_$(openssl rand -base64 32)"
)

// A Secret is whsec_ and then a key in base64.
type Secret string

// NewSecret returns a random secret.
func NewSecret() Secret { return Derive(rand.Text()) }

// Derive returns the same secret for the same name. Users keep these in their settings, so it must never change.
func Derive(name string) Secret {
	key := sha256.Sum256([]byte("urn:spotnana-sandbox:webhook:" + name))
	return Secret(secretPrefix + base64.StdEncoding.EncodeToString(key[:]))
}

// Check says what is wrong with a secret, without quoting it.
func (s Secret) Check() error {
	_, err := s.key()
	return err
}

// Weakness is a warning for a secret that signs, but is shorter than Standard Webhooks allows. It is "" for any other.
func (s Secret) Weakness() string {
	const fewestBytes = 24
	key, err := s.key()
	if err != nil || len(key) >= fewestBytes {
		return ""
	}
	return fmt.Sprintf("The secret's key has only %d of the %d bytes that Standard Webhooks asks for, "+
		"so a library may refuse it. %s", len(key), fewestBytes, howToMake)
}

func (s Secret) key() ([]byte, error) {
	encoded, ok := strings.CutPrefix(string(s), secretPrefix)
	if !ok {
		return nil, errors.New("the secret must be whsec_ and then base64, but it does not begin with whsec_. " +
			howToMake)
	}
	key, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil || len(key) == 0 {
		return nil, errors.New("the secret must be whsec_ and then base64, " +
			"but what follows whsec_ is not base64. " + howToMake)
	}
	return key, nil
}

func (s Secret) sign(id, timestamp string, body []byte) string {
	key, _ := s.key() // it was checked when it was taken in
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(id + "." + timestamp + "."))
	mac.Write(body)
	return base64.StdEncoding.EncodeToString(mac.Sum(nil))
}

// Sign returns the headers of a delivery, with a signature for each secret. With no secret it is not signed.
func Sign(id string, at time.Time, body []byte, prefix string, secrets ...Secret) http.Header {
	header, timestamp := http.Header{}, strconv.FormatInt(at.Unix(), 10)
	header.Set(IDHeader, id)
	header.Set(TimestampHeader, timestamp)
	var signatures []string
	for _, secret := range secrets {
		signatures = append(signatures, prefix+secret.sign(id, timestamp, body))
	}
	if signatures != nil {
		header.Set(Header, strings.Join(signatures, " "))
	}
	return header
}

// Verify checks a delivery's signature and timestamp, as a receiver must. body is the bytes as they came.
func Verify(header http.Header, body []byte, now time.Time, secrets ...Secret) error {
	for _, name := range []string{IDHeader, TimestampHeader, Header} {
		if header.Get(name) == "" {
			return refusal.BadSignature.Hint("The delivery has no %s header, so anybody could have sent it.", name)
		}
	}
	id, timestamp := header.Get(IDHeader), header.Get(TimestampHeader)
	if !signedByAny(secrets, header.Get(Header), id, timestamp, body) {
		return refusal.BadSignature.Hint("No signature in %s is that of this id, timestamp and body, "+
			"under a secret that the receiver has.", Header)
	}
	seconds, _ := strconv.ParseInt(timestamp, 10, 64) // a timestamp that is no number counts as long ago
	if off := now.Sub(time.Unix(seconds, 0)).Abs(); off > Tolerance {
		return refusal.Replayed.Hint("The delivery is signed, but its timestamp is %s from the receiver's clock, "+
			"which allows %s.", clock.Span(off), clock.Span(Tolerance))
	}
	return nil
}

func signedByAny(secrets []Secret, signatures, id, timestamp string, body []byte) bool {
	for _, secret := range secrets {
		right := []byte(secret.sign(id, timestamp, body))
		for given := range strings.FieldsSeq(signatures) {
			if hmac.Equal([]byte(strings.TrimPrefix(given, Prefix)), right) {
				return true
			}
		}
	}
	return false
}
