// Package keys makes, keeps and rotates the roles' RSA signing keys.
package keys

import (
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/base64"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// A Key signs tokens and assertions.
type Key struct {
	ID      string // its thumbprint
	Private *rsa.PrivateKey
	Signer  jose.Signer
	// Certificate wraps the key for SAML. It is the same each time it is made,
	// so saved metadata outlives a restart.
	Certificate func() (*x509.Certificate, error)
}

// Thumbprint returns a public key's RFC 7638 thumbprint.
func Thumbprint(public *rsa.PublicKey) string {
	sum, _ := (&jose.JSONWebKey{Key: public}).Thumbprint(crypto.SHA256) // fails only for other key types
	return base64.RawURLEncoding.EncodeToString(sum)
}

func newKey(private *rsa.PrivateKey) (*Key, error) {
	key := &Key{ID: Thumbprint(&private.PublicKey), Private: private}
	key.Certificate = sync.OnceValues(func() (*x509.Certificate, error) {
		template := &x509.Certificate{
			SerialNumber: big.NewInt(1),
			Subject:      pkix.Name{CommonName: "spotnana-sandbox " + key.ID[:8]},
			KeyUsage:     x509.KeyUsageDigitalSignature,
			NotBefore:    time.Unix(0, 0),
			NotAfter:     time.Date(2200, 1, 1, 0, 0, 0, 0, time.UTC),
		}
		der, err := x509.CreateCertificate(rand.Reader, template, template, &private.PublicKey, private)
		if err != nil {
			return nil, err
		}
		return x509.ParseCertificate(der)
	})
	options := (&jose.SignerOptions{}).WithType("JWT").WithHeader("kid", key.ID)
	var err error
	key.Signer, err = jose.NewSigner(jose.SigningKey{Algorithm: jose.RS256, Key: private}, options)
	return key, err
}

// unpublishedOwner is the name under which the key that no role publishes is stored.
const unpublishedOwner = "stray"

// A Set holds every role's keys. A key that is needed before it exists is waited for.
type Set struct {
	db    *store.DB
	rings map[string]*ring

	first chan *rsa.PrivateKey // the first keys, which are generated side by side
	asked atomic.Int32         // how many new keys were asked for
}

// A ring holds one role's keys.
type ring struct {
	mu   sync.Mutex
	keys []*Key // the newest first; replaced, never changed in place
}

// Open loads the keys that db has.
func Open(db *store.DB) (*Set, error) {
	s := &Set{db: db, rings: map[string]*ring{}, first: make(chan *rsa.PrivateKey, 2)}
	return s, db.Do(func(tx *store.Tx) error {
		for _, owner := range append(role.Signers(), unpublishedOwner) {
			s.rings[owner] = &ring{}
			saved, _ := tx.Keys().Get(owner)
			for _, der := range saved.Private {
				parsed, _ := x509.ParsePKCS8PrivateKey(der)
				private, ok := parsed.(*rsa.PrivateKey)
				if !ok {
					return fmt.Errorf("the stored signing key of %s is damaged. "+
						"Restore the data folder, or start with a new one", owner)
				}
				key, err := newKey(private)
				if err != nil {
					return err
				}
				s.rings[owner].keys = append(s.rings[owner].keys, key)
			}
		}
		return nil
	})
}

// Warm makes the keys that are still missing, so that no request has to wait for one.
func (s *Set) Warm() {
	for _, owner := range role.Signers() {
		if _, err := s.All(owner); err != nil {
			return // whoever needs the key meets the error too
		}
	}
}

func generate() *rsa.PrivateKey {
	private, _ := rsa.GenerateKey(rand.Reader, 2048) // fails only for smaller sizes
	return private
}

// newPrivateKey returns a key that nobody has yet.
func (s *Set) newPrivateKey() *rsa.PrivateKey {
	searches := int32(cap(s.first))
	asked := s.asked.Add(1)
	if asked > searches {
		return generate()
	}
	// The search for primes takes a random time, so the first of two searches
	// ends much sooner than one. The other key goes to whoever asks next.
	if asked == 1 {
		for range searches {
			go func() { s.first <- generate() }()
		}
	}
	return <-s.first
}

// All returns a role's published keys. The first is the one that signs.
func (s *Set) All(owner string) ([]*Key, error) {
	r := s.rings[owner]
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.keys) == 0 {
		if err := s.install(owner, s.newPrivateKey(), nil); err != nil {
			return nil, err
		}
	}
	return r.keys, nil
}

// Current returns the key that a role signs with.
func (s *Set) Current(owner string) (*Key, error) {
	keys, err := s.All(owner)
	if err != nil {
		return nil, err
	}
	return keys[0], nil
}

// Unpublished returns a key that no role publishes.
func (s *Set) Unpublished() (*Key, error) { return s.Current(unpublishedOwner) }

// JWKS returns a role's public keys.
func (s *Set) JWKS(owner string) (jose.JSONWebKeySet, error) {
	keys, err := s.All(owner)
	var set jose.JSONWebKeySet
	for _, key := range keys {
		set.Keys = append(set.Keys, jose.JSONWebKey{
			Key:       &key.Private.PublicKey,
			KeyID:     key.ID,
			Algorithm: string(jose.RS256),
			Use:       "sig",
		})
	}
	return set, err
}

// Rotate gives a role a new signing key. The latest few stay published unless dropOld.
func (s *Set) Rotate(owner string, dropOld bool) error {
	const maxKept = 9
	private, r := s.newPrivateKey(), s.rings[owner]
	r.mu.Lock()
	defer r.mu.Unlock()
	kept := sliceutil.Take(r.keys, maxKept)
	if dropOld {
		kept = nil
	}
	return s.install(owner, private, kept)
}

// Pin makes each role sign with its key in pinned, unless it has that key already. The keys
// are saved in one transaction with the caller's work, so that both happen or neither.
func (s *Set) Pin(pinned map[string]*rsa.PrivateKey, work func(tx *store.Tx) error) error {
	changed := map[string][]*Key{}
	for _, owner := range slices.Sorted(maps.Keys(pinned)) {
		r := s.rings[owner]
		r.mu.Lock()
		if slices.ContainsFunc(r.keys, func(key *Key) bool { return key.Private.Equal(pinned[owner]) }) {
			r.mu.Unlock()
			continue
		}
		defer r.mu.Unlock() // a ring that changes stays locked until it is saved
		key, err := newKey(pinned[owner])
		if err != nil {
			return err
		}
		changed[owner] = []*Key{key}
	}
	return s.save(changed, work)
}

// install makes private a role's signing key, and keeps those in kept published. The caller holds the ring's lock.
func (s *Set) install(owner string, private *rsa.PrivateKey, kept []*Key) error {
	key, err := newKey(private)
	if err != nil {
		return err
	}
	changed := map[string][]*Key{owner: append([]*Key{key}, kept...)}
	return s.save(changed, func(*store.Tx) error { return nil })
}

// save stores keys before it puts them to use, so that no token is signed with a key
// that a kill would lose. The caller holds the locks of their rings.
func (s *Set) save(changed map[string][]*Key, work func(tx *store.Tx) error) error {
	err := s.db.Do(func(tx *store.Tx) error {
		for owner, keys := range changed {
			saved := store.Keys{Owner: owner}
			for _, key := range keys {
				der, err := x509.MarshalPKCS8PrivateKey(key.Private)
				if err != nil {
					return err
				}
				saved.Private = append(saved.Private, der)
			}
			tx.Keys().Put(saved)
		}
		return work(tx)
	})
	if err != nil {
		return err
	}
	for owner, keys := range changed {
		s.rings[owner].keys = keys
	}
	return nil
}
