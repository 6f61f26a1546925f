package spotnanaserver

import (
	"crypto/rsa"
	"fmt"
	"slices"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/google/uuid"

	"spotnana-sandbox/internal/keys"
	"spotnana-sandbox/internal/partner"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/shape"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/token"
	"spotnana-sandbox/internal/wire"
)

func partnerKeysShape() *shape.Shape {
	key := shape.Object(shape.Fields{
		"kty!": shape.OneOf("RSA"), "use!": shape.OneOf("sig"), "alg!": shape.OneOf("RS256"),
		"kid!": shape.Text(), "n!": shape.Text(), "e!": shape.Text(),
	})
	return shape.Object(shape.Fields{"keyType!": shape.OneOf("JWKS"), "jwks!": shape.Object(shape.Fields{"keys!": shape.List(key)})})
}

func addPartnerKeys(r *request) (any, error) {
	var added []store.PartnerKey
	for i, entry := range r.In.Docs("jwks.keys") {
		field := fmt.Sprintf("jwks.keys[%d]", i)
		var jwk jose.JSONWebKey
		if entry.Has("d") {
			return nil, invalid(field+".d", "%s is a private key. Send only kty, use, alg, kid, n and e, and replace the key: it has been exposed.", field)
		} else if err := jwk.UnmarshalJSON(entry.JSON()); err != nil {
			return nil, invalid(field, "%s is no RSA public key: %v. n and e must be base64url.", field, err)
		}
		public, _ := jwk.Key.(*rsa.PublicKey)
		if public == nil || public.N.BitLen() < 2048 || public.N.BitLen() > 8192 {
			return nil, invalid(field+".n", "%s must have 2048 to 8192 bits.", field)
		}
		if len(r.activeKeys(jwk.KeyID)) > 0 {
			return nil, conflict(field+".kid", "%s already has an active key with the kid %q. Revoke that, or use another kid.", r.company.Name, jwk.KeyID)
		}
		key := store.PartnerKey{
			ID: uuid.NewString(), Company: r.company.ID, TMC: r.company.TMC, KeyID: jwk.KeyID,
			Thumbprint: keys.Thumbprint(public), Created: r.Now(), JWK: entry.JSON(),
		}
		r.tx.PartnerKeys().Put(key)
		added = append(added, key)
	}
	if added == nil {
		return nil, invalid("jwks.keys", "jwks.keys is empty. Send at least one key.")
	}
	return shape.Doc{"keys": each(added, partnerKeyView)}, nil
}

func (r *request) activeKeys(kid string) []store.PartnerKey {
	return keep(r.tx.PartnerKeys().Find("company", r.company.ID), func(key store.PartnerKey) bool { return key.KeyID == kid && !key.Revoked })
}

func keyStatus(key store.PartnerKey) string {
	if key.Revoked {
		return "REVOKED"
	}
	return "ACTIVE"
}

func partnerKeyView(key store.PartnerKey) shape.Doc {
	return shape.Doc{"id": key.ID, "orgId": key.Company, "kid": key.KeyID, "status": keyStatus(key), "createdAt": key.Created.Format(time.RFC3339), "thumbprint": key.Thumbprint}
}

func listPartnerKeys(r *request) (any, error) {
	found := keep(r.tx.PartnerKeys().Find("company", r.company.ID), func(key store.PartnerKey) bool {
		return !r.Query.Has("status") || r.Query.Text("status") == keyStatus(key)
	})
	return shape.Doc{"keys": each(found, partnerKeyView)}, nil
}

func revokePartnerKey(r *request) (any, error) {
	found := r.activeKeys(r.Var("kid"))
	if len(found) == 0 {
		return nil, refusal.NotFound.Hint("%s has no active key with the kid %q.", r.company.Name, r.Var("kid"))
	}
	found[0].Revoked = true
	r.tx.PartnerKeys().Put(found[0])
	return nil, nil
}

// A keyring is a TMC's registered keys, before those of a JWKS.
type keyring struct {
	token.Source
	tmc  string
	used []store.PartnerKey // the registered keys that had the token's kid
}

func withRegistered(c *wire.Call, tmc string, jwks token.Source) *keyring {
	ring := &keyring{tmc: tmc}
	ring.Name = jwks.Name + " (with the registered partner keys)"
	ring.Keys = func(kid string) (found []jose.JSONWebKey, err error) {
		var registered []store.PartnerKey
		if err := c.DB.Run(func(tx *store.Tx) { registered = tx.PartnerKeys().Find("tmc", tmc) }); err != nil {
			return nil, err
		}
		for _, key := range registered {
			var jwk jose.JSONWebKey
			if !key.Revoked && jwk.UnmarshalJSON(key.JWK) == nil {
				if found = append(found, jwk); key.KeyID == kid {
					ring.used = append(ring.used, key)
				}
			}
		}
		if ring.used != nil {
			return found, nil
		}
		published, err := jwks.Keys(kid)
		if err == nil && !partner.HasKey(published, kid) && slices.ContainsFunc(registered, func(key store.PartnerKey) bool { return key.KeyID == kid }) {
			err = refusal.UnknownKey.Hint("The token has the kid %s, and that registered key was revoked. Sign with an active one.", kid)
		}
		return append(found, published...), err
	}
	return ring
}

// userOf returns the user in a verified token's email claim. A key that an org
// registered speaks for that org alone.
func (ring *keyring) userOf(c *wire.Call, verified token.Verified, reach string) (store.User, error) {
	email, err := verified.Require("email")
	if err != nil {
		return store.User{}, err
	}
	user, err := named(c, "EMAIL", email, reach)
	if err == nil && ring.used != nil && !slices.ContainsFunc(ring.used, func(key store.PartnerKey) bool {
		return key.Thumbprint == keys.Thumbprint(verified.Key) && (key.Company == ring.tmc || key.Company == user.Org)
	}) {
		err = refusal.WrongTenant.Hint("The key %s is registered for another org than that of %s. Register it for that org, or for the TMC.", verified.KeyID, email)
	}
	return user, err
}
