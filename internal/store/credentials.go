package store

import (
	"encoding/json"
	"time"
)

// An APIUser is a machine account.
type APIUser struct {
	ClientID string `json:"clientId"`
	ID       string `json:"id"`
	TMC      string `json:"tmc"`
	Org      string `json:"org"`
	Role     string `json:"role"`
	Secret   string `json:"secret"` // its Digest
	Legacy   bool   `json:"legacy,omitempty"`
}

func (u APIUser) index() index { return index{id: u.ClientID, terms: map[string]string{"tmc": u.TMC}} }

// Stamp goes into the API user's tokens. It changes with the secret, which ends
// them, and is the same after a reset, which must not.
func (u APIUser) Stamp() string { return Digest(u.ClientID + u.Secret)[:8] }

// AdministeredCompany returns the id of the TMC or org that the API user administers.
func (u APIUser) AdministeredCompany() string {
	if u.Role == CompanyAdmin {
		return u.Org
	}
	return u.TMC
}

// APIUsers have their client id as id, and can be found by tmc.
func (tx *Tx) APIUsers() Table[APIUser] { return tableOf[APIUser](tx, "apiUser") }

// A PartnerKey is a public key that a company registered.
type PartnerKey struct {
	ID         string          `json:"id"`
	Company    string          `json:"company"`
	TMC        string          `json:"tmc"`
	KeyID      string          `json:"kid"`
	Thumbprint string          `json:"thumbprint"`
	Revoked    bool            `json:"revoked,omitempty"`
	Created    time.Time       `json:"created"`
	JWK        json.RawMessage `json:"jwk"`
}

func (k PartnerKey) index() index {
	return index{id: k.ID, terms: map[string]string{"tmc": k.TMC}}
}

// PartnerKeys can be found by company and tmc.
func (tx *Tx) PartnerKeys() Table[PartnerKey] { return tableOf[PartnerKey](tx, "partnerKey") }
