package store

import (
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"strings"
	"time"
)

// A Session is a user's sign-in. Their tokens name it, and end when it is deleted.
type Session struct {
	ID      string    `json:"id"`
	User    string    `json:"user"`
	Use     string    `json:"use"`    // the token_use of its tokens
	Client  string    `json:"client"` // who it was issued to
	Refresh string    `json:"refresh,omitempty"`
	Parent  string    `json:"parent,omitempty"` // the sign-in that it was made from, and ends with
	Within  string    `json:"within,omitempty"` // the org whose IdP or key vouched for it, and to which it is limited
	Began   time.Time `json:"began"`
	Expires time.Time `json:"expires"`
}

func (s Session) index() index {
	return index{id: s.ID, terms: map[string]string{"user": s.User, "parent": s.Parent}, expires: s.Expires}
}

// Sessions can be found by user and parent.
func (tx *Tx) Sessions() Table[Session] { return tableOf[Session](tx, "session") }

// A SignUp is a new password that waits for its OTP.
type SignUp struct {
	Email    string    `json:"email"` // folded
	Org      string    `json:"org"`
	Password string    `json:"password"` // hashed
	OTP      string    `json:"otp"`
	Wrong    int       `json:"wrong,omitempty"`
	Expires  time.Time `json:"expires"`
}

// The sign-up is kept a day past its expiry, so that a late OTP is refused as expired, and not as unknown.
func (s SignUp) index() index { return index{id: s.Email, expires: s.Expires.Add(24 * time.Hour)} }

// SignUps have the folded address as id.
func (tx *Tx) SignUps() Table[SignUp] { return tableOf[SignUp](tx, "signUp") }

// An AuthGrant is what a code, a state or a refresh token stands for. Each purpose
// uses the fields that it needs.
type AuthGrant struct {
	ID      string    `json:"id"`
	Purpose string    `json:"purpose"`
	Expires time.Time `json:"expires"`
	Used    bool      `json:"used,omitempty"`

	Email    string    `json:"email,omitempty"`
	User     string    `json:"user,omitempty"`
	Org      string    `json:"org,omitempty"`
	AuthTime time.Time `json:"authTime,omitzero"`

	Request  AuthRequest `json:"request,omitzero"`
	Upstream string      `json:"upstream,omitempty"` // the nonce or request id sent to the partner IdP, or a code
	Verifier string      `json:"verifier,omitempty"` // the PKCE verifier to send there
	ReturnTo string      `json:"returnTo,omitempty"` // where the partner IdP was told to answer

	Session  string   `json:"session,omitempty"`  // the sign-in at the partner IdP that it ends with
	Sessions []string `json:"sessions,omitempty"` // those that a SAML NameID has had
	Parties  []Party  `json:"parties,omitempty"`  // the providers of a sign-in, or those still to hear of its end
	Partial  bool     `json:"partial,omitempty"`  // one of them could not be signed out
}

// A Party is a SAML service provider in a sign-in at the partner IdP, with the name that it knows the user by.
type Party struct {
	EntityID string `json:"entityId"`
	NameID   string `json:"nameId"`
	Format   string `json:"format"`
	Session  string `json:"session"`
}

// An AuthRequest is a checked OAuth authorization request.
type AuthRequest struct {
	Client      string `json:"client"`
	RedirectURI string `json:"redirectUri"`
	Issuer      string `json:"issuer,omitempty"`
	Scope       string `json:"scope,omitempty"`
	State       string `json:"state,omitempty"`
	Nonce       string `json:"nonce,omitempty"`
	Challenge   string `json:"challenge,omitempty"`
	Method      string `json:"method,omitempty"`
	Mode        string `json:"mode,omitempty"` // how the answer travels; the query unless given
}

func (t AuthGrant) index() index { return index{id: t.ID, expires: t.Expires} }

// AuthGrants have their code as id.
func (tx *Tx) AuthGrants() Table[AuthGrant] { return tableOf[AuthGrant](tx, "ticket") }

// Keys are one owner's private keys as PKCS #8, the newest first. They outlive a reset.
type Keys struct {
	Owner       string   `json:"owner"`
	Private     [][]byte `json:"private"`
	Certificate []byte   `json:"certificate,omitempty"`
}

func (k Keys) index() index { return index{id: k.Owner} }

// Keys have their owner as id.
func (tx *Tx) Keys() Table[Keys] { return tableOf[Keys](tx, "keys") }

// Digest stands in for a secret that is compared, but never read back.
func Digest(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// SameSecret compares two secrets in constant time.
func SameSecret(a, b string) bool { return subtle.ConstantTimeCompare([]byte(a), []byte(b)) == 1 }

// HashPassword salts and stretches a typed password, which may be one that its
// owner uses elsewhere. The cost is kept low enough for test suites.
func HashPassword(password string) string { return deriveKey(password, rand.Text()) }

// PasswordMatches reports whether hash was made from password.
func PasswordMatches(hash, password string) bool {
	salt, _, _ := strings.Cut(hash, "$")
	return SameSecret(hash, deriveKey(password, salt))
}

func deriveKey(password, salt string) string {
	key, _ := pbkdf2.Key(sha256.New, password, []byte(salt), 20_000, 32) // fails only for other lengths
	return salt + "$" + hex.EncodeToString(key)
}
