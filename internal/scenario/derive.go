package scenario

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"strconv"
	"strings"

	"github.com/google/uuid"
)

// DefaultPassword is the password of a user who is given none.
const DefaultPassword = "Sandbox-pass1"

// DeriveID returns the id of an entry that gives none. Users keep these ids in
// their own tests, so the derivation must never change.
func DeriveID(kind, key string) string {
	return uuid.NewSHA1(uuid.NameSpaceURL, []byte("urn:spotnana-sandbox:"+kind+":"+key)).String()
}

// DeriveNumber is DeriveID for trips and PNRs, whose ids are ten digits.
func DeriveNumber(kind, key string) string {
	sum := sha256.Sum256([]byte(kind + ":" + key))
	return strconv.FormatUint(1e9+binary.BigEndian.Uint64(sum[:])%9e9, 10)
}

// NameFrom makes a name of an address: ada.byron@… is Ada Byron.
func NameFrom(email string) string {
	local, _, _ := strings.Cut(email, "@")
	words := strings.FieldsFunc(local, func(r rune) bool { return strings.ContainsRune(".-_+", r) })
	for i, word := range words {
		letters := []rune(word)
		words[i] = strings.ToUpper(string(letters[0])) + string(letters[1:])
	}
	return cmp.Or(strings.Join(words, " "), local)
}
