// Package shopping has what booking a flight and booking a hotel share: the ids
// that lead from one step to the next, and the choice of a card.
//
// An id is signed, and carries all that the next step needs, so a search stores
// nothing. Only an id that can be used up has a record.
package shopping

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// A Session is what all the steps of one booking have in common.
type Session struct {
	Org  string `json:"o"`
	User string `json:"u"` // the id of the traveller that the search was for
	Flow string `json:"f"` // ties the steps together in the journal
}

// An ID is one that the sandbox has issued, with a payload of the type T.
type ID[T any] struct {
	Session
	Issued  time.Time
	Payload T

	step store.BookingStep // of a kind that can be used up
}

// contents is what is signed. It has either a payload, or the id of the record that holds that.
type contents struct {
	Session
	Issued  int64           `json:"t"`
	Payload json.RawMessage `json:"p,omitempty"`
	Step    string          `json:"s,omitempty"`
}

const macSize = 12

var encoding = base64.RawURLEncoding.Strict()

func sign(key store.IDKey, kind Kind, data []byte) []byte {
	mac := hmac.New(sha256.New, key.Secret)
	mac.Write([]byte(kind + "_"))
	mac.Write(data)
	return mac.Sum(nil)[:macSize]
}

// Issue returns a new id. Its payload must encode as JSON. The client can read that, unless the kind can be used up.
func Issue(tx *store.Tx, kind Kind, session Session, now time.Time, payload any) string {
	key, exists := tx.IDKeys().Get(store.OnlyIDKey)
	if !exists {
		key = store.IDKey{Secret: []byte(rand.Text())}
		tx.IDKeys().Put(key)
	}
	c := contents{Session: session, Issued: now.Unix(), Payload: mustEncode(payload)}
	if sources[kind].once {
		step := store.BookingStep{ID: rand.Text(), Payload: c.Payload, Expires: now.Add(kind.Lifetime())}
		tx.BookingSteps().Put(step)
		c.Payload, c.Step = nil, step.ID
	}
	data := mustEncode(c)
	return string(kind) + "_" + encoding.EncodeToString(append(data, sign(key, kind, data)...))
}

func mustEncode(value any) []byte {
	data, err := json.Marshal(value)
	if err != nil {
		panic(err) // the payloads are our own structs
	}
	return data
}

// open returns the kind and the contents of an id, if the sandbox has issued it since the last reset.
func open(tx *store.Tx, text string) (kind Kind, c contents, genuine bool) {
	prefix, encoded, _ := strings.Cut(text, "_")
	signed, err := encoding.DecodeString(encoded)
	key, exists := tx.IDKeys().Get(store.OnlyIDKey)
	if err != nil || !exists || len(signed) < macSize {
		return "", c, false
	}
	kind = Kind(prefix)
	data, mac := signed[:len(signed)-macSize], signed[len(signed)-macSize:]
	genuine = hmac.Equal(mac, sign(key, kind, data)) && json.Unmarshal(data, &c) == nil
	return kind, c, genuine
}

// A Reader reads the ids of one request.
type Reader struct {
	Tx  *store.Tx
	Now time.Time
	// Allow refuses a caller who may not go on with a session.
	Allow func(Session) error
}

// Read returns the id that a request's field holds. It refuses one that is missing, was never issued, is
// of another kind, is not the caller's, is used up or has expired, and says where the right one comes from.
func Read[T any](r Reader, kind Kind, field, text string) (ID[T], error) {
	var id ID[T]
	if text == "" {
		return id, Missing(kind, field)
	}
	given, c, genuine := open(r.Tx, text)
	if !genuine {
		return id, refusal.IDInvalid.AboutField(field, "is %q, which was never issued, or was issued before a reset. "+
			"Send %s, whole and unchanged.", beginning(text), kind.Source())
	}
	if given != kind {
		return id, refusal.IDInvalid.AboutField(field, "holds another step's id: it is %s. Send %s.",
			given.Source(), kind.Source())
	}
	if err := r.Allow(c.Session); err != nil {
		refused := refusal.From(err)
		return id, refused.Reason.AboutField(field, "is of a search that this caller cannot go on with. "+
			"%s Or search anew, and send %s.", refused.Hint, kind.Source())
	}
	id = ID[T]{Session: c.Session, Issued: time.Unix(c.Issued, 0).UTC()}
	if c.Step != "" {
		id.step, _ = r.Tx.BookingSteps().Get(c.Step)
		c.Payload = id.step.Payload
	}
	if id.step.PNR != "" {
		return id, usedUp(kind, field, id.step.PNR)
	}
	// A step's record may also have made way for newer ones.
	if r.Now.Sub(id.Issued) >= kind.Lifetime()+time.Second || c.Payload == nil {
		return id, refusal.IDExpired.AboutField(field, "has expired: it was issued at %s and lasts %.0f minutes, and "+
			"by the sandbox's clock it is %s. Repeat that step, and send the new %s.",
			id.Issued.Format(time.RFC3339), kind.Lifetime().Minutes(), r.Now.UTC().Format(time.RFC3339), kind.Source())
	}
	return id, json.Unmarshal(c.Payload, &id.Payload)
}

// Missing returns the refusal of a request that lacks an id.
func Missing(kind Kind, field string) *refusal.Refusal {
	return refusal.InvalidRequest.AboutField(field, "is required, but missing. Send %s.", kind.Source())
}

func usedUp(kind Kind, field, pnr string) error {
	refused := refusal.IDUsed.AboutField(field, "was used up by the booking %s, so nothing more was booked. If this "+
		"is a retry, the first try worked: read that PNR. To book once more, send a new %s.", pnr, kind.Source())
	refused.Parameters = append(refused.Parameters, refusal.Parameter{Name: "pnrId", Value: pnr})
	return refused
}

// Save stores the id's payload as it now is, for later steps to read. Its kind must be one that can be used up.
func (id ID[T]) Save(tx *store.Tx) {
	id.step.Payload = mustEncode(id.Payload)
	tx.BookingSteps().Put(id.step)
}

// UseUp notes that the id has led to a PNR, after which Read refuses it. Its kind must be one that can be used up.
func (id ID[T]) UseUp(tx *store.Tx, pnr string) {
	id.step.PNR, id.step.Payload = pnr, nil
	tx.BookingSteps().Put(id.step)
}

// beginning cuts an id to what is worth quoting.
func beginning(text string) string {
	const longest = 40
	if len(text) <= longest {
		return text
	}
	return strings.ToValidUTF8(text[:longest], "") + "…"
}
