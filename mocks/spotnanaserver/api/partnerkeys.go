package api

import (
	"cmp"
	"crypto/rsa"
	"fmt"
	"net/http"
	"time"

	"github.com/go-jose/go-jose/v4"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
)

func partnerKeyResources() []Resource {
	return []Resource{
		{
			On:      "POST /v2/companies/{companyId}/partner-public-keys",
			Summary: "Register public keys",
			Status:  http.StatusCreated,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Body:    schema.Lazy(contract.PartnerKeys),
			Lenient: true,
			Handle:  WithBody(addPartnerKeys),
		},
		{
			On:      "GET /v2/companies/{companyId}/partner-public-keys",
			Summary: "List public keys",
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Query:   schema.Only(schema.Fields{"status": schema.OneOf("ACTIVE", "REVOKED")}),
			Lenient: true,
			Handle:  WithQuery(listPartnerKeys),
		},
		{
			On:      "DELETE /v2/companies/{companyId}/partner-public-keys/{kid}",
			Summary: "Revoke a public key",
			Status:  http.StatusNoContent,
			Access:  CompanyAdmin,
			Target:  CompanyInPath,
			Lenient: true,
			Handle:  revokePartnerKey,
		},
	}
}

type newPartnerKeys struct {
	JWKS *struct {
		Keys []schema.Doc `json:"keys"`
	} `json:"jwks"`
}

func addPartnerKeys(r *Request, in newPartnerKeys) (any, error) {
	if in.JWKS == nil {
		return nil, refusal.Invalid("jwks", "jwks is required with the keyType JWKS. Send the key in jwks.keys.")
	}
	var added []store.PartnerKey
	for i, entry := range in.JWKS.Keys {
		field := fmt.Sprintf("jwks.keys[%d]", i)
		var jwk jose.JSONWebKey
		if entry.Has("d") {
			return nil, refusal.Invalid(field+".d", "%s is a private key. Send only kty, use, alg, kid, n and e, "+
				"and replace the key: it has been exposed.", field)
		} else if err := jwk.UnmarshalJSON(entry.JSON()); err != nil {
			return nil, refusal.InvalidField(field, "is no RSA public key: %v. n and e must be base64url.", err)
		}
		public, _ := jwk.Key.(*rsa.PublicKey)
		if public == nil || public.N.BitLen() < 2048 || public.N.BitLen() > 8192 {
			return nil, refusal.Invalid(field+".n", "%s must have 2048 to 8192 bits.", field)
		}
		key, err := r.Travel.SavePartnerKey(store.PartnerKey{
			Company:    r.Company.ID,
			KeyID:      jwk.KeyID,
			Thumbprint: keys.Thumbprint(public),
			JWK:        entry.JSON(),
		})
		if err != nil {
			return nil, refusal.From(err).On(field + ".kid")
		}
		added = append(added, key)
	}
	if added == nil {
		return nil, refusal.Invalid("jwks.keys", "jwks.keys is empty. Send at least one key.")
	}
	return schema.Doc{"keys": sliceutil.Map(added, partnerKeyView)}, nil
}

func keyStatus(key store.PartnerKey) string {
	if key.Revoked {
		return "REVOKED"
	}
	return "ACTIVE"
}

func partnerKeyView(key store.PartnerKey) schema.Doc {
	return schema.Doc{
		"id":         key.ID,
		"orgId":      key.Company,
		"kid":        key.KeyID,
		"status":     keyStatus(key),
		"createdAt":  key.Created.Format(time.RFC3339),
		"thumbprint": key.Thumbprint,
	}
}

type partnerKeyQuery struct {
	Status string `json:"status"`
}

func listPartnerKeys(r *Request, in partnerKeyQuery) (any, error) {
	found := sliceutil.Filter(r.Tx.PartnerKeys().Find("company", r.Company.ID), func(key store.PartnerKey) bool {
		return keyStatus(key) == cmp.Or(in.Status, "ACTIVE")
	})
	return schema.Doc{"keys": sliceutil.Map(found, partnerKeyView)}, nil
}

func revokePartnerKey(r *Request) (any, error) {
	key, found := travel.ActiveKey(r.Tx, r.Company.ID, r.Var("kid"))
	if !found {
		return nil, refusal.NotFound.Hint("%s has no active key with the kid %q.", r.Company.Name, r.Var("kid"))
	}
	key.Revoked = true
	_, err := r.Travel.SavePartnerKey(key)
	return nil, err
}
