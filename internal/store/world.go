package store

import (
	"encoding/json"
	"slices"
	"time"

	"spotnana-sandbox/internal/scenario"
)

// In each record, Doc is the object as the API took it. The fields beside it
// are what the sandbox acts on, and win where the two overlap.

// A Company is a TMC or an org.
type Company struct {
	ID         string          `json:"id"`
	Key        string          `json:"key,omitempty"` // in the scenario, if it came from there
	TMC        string          `json:"tmc"`           // a TMC's is its own id
	Name       string          `json:"name"`
	ExternalID string          `json:"externalId,omitempty"`
	Domains    []string        `json:"domains,omitempty"`
	SelfSignUp bool            `json:"selfSignUp,omitempty"`
	Active     bool            `json:"active"`
	Doc        json.RawMessage `json:"doc"`
}

func (c Company) index() index { return index{id: c.ID, terms: map[string]string{"tmc": c.TMC}} }

// IsTMC tells a TMC from an org.
func (c Company) IsTMC() bool { return c.ID == c.TMC }

// Companies can be found by tmc.
func (tx *Tx) Companies() Table[Company] { return Table[Company]{tx, "company"} }

// A LegalEntity is part of a company.
type LegalEntity struct {
	ID         string          `json:"id"`
	Company    string          `json:"company"`
	Name       string          `json:"name"`
	ExternalID string          `json:"externalId,omitempty"`
	Doc        json.RawMessage `json:"doc"`
}

func (e LegalEntity) index() index {
	return index{id: e.ID, terms: map[string]string{"company": e.Company}}
}

// LegalEntities can be found by company.
func (tx *Tx) LegalEntities() Table[LegalEntity] { return Table[LegalEntity]{tx, "legalEntity"} }

// The roles that give access.
const (
	CompanyAdmin = "COMPANY_ADMIN"
	TMCAdmin     = "TMC_ADMIN"
)

// A Role is granted over one company.
type Role struct {
	Type    string          `json:"type"`
	Company string          `json:"company"`
	Doc     json.RawMessage `json:"doc,omitempty"`
}

// A User is a person.
type User struct {
	ID          string          `json:"id"`
	Key         string          `json:"key,omitempty"`
	Org         string          `json:"org"`
	TMC         string          `json:"tmc"`
	LegalEntity string          `json:"legalEntity"`
	Email       string          `json:"email"`
	PID         string          `json:"pid"`
	ExternalID  string          `json:"externalId,omitempty"`
	Active      bool            `json:"active"`
	Roles       []Role          `json:"roles,omitempty"`
	Password    string          `json:"password,omitempty"`   // hash of a typed one; without it the scenario's counts
	SeededWith  string          `json:"seededWith,omitempty"` // digest of the scenario's password, to notice an edit
	Created     time.Time       `json:"created"`
	Updated     time.Time       `json:"updated"`
	Doc         json.RawMessage `json:"doc"`
}

func (u User) index() index {
	terms := map[string]string{"org": u.Org, "email": scenario.Fold(u.Email), "externalId": u.ExternalID}
	if u.PID != u.ID {
		terms["pid"] = u.PID
	}
	return index{id: u.ID, terms: terms}
}

// Users can be found by org, folded email, externalId, and pid if it is not the id.
func (tx *Tx) Users() Table[User] { return Table[User]{tx, "user"} }

// Identified returns the users with an identifier of the type EMAIL, PID or EXTERNAL_ID.
func (tx *Tx) Identified(identifierType, value string) []User {
	switch identifierType {
	case "EMAIL":
		return tx.Users().Find("email", scenario.Fold(value))
	case "EXTERNAL_ID":
		return tx.Users().Find("externalId", value)
	}
	users := tx.Users().Find("pid", value)
	if user, ok := tx.Users().Get(value); ok && user.PID == value {
		users = append(users, user)
	}
	return users
}

// WithDomain returns the active companies that have an email domain.
func (tx *Tx) WithDomain(domain string) []Company {
	return slices.DeleteFunc(tx.Companies().All(), func(c Company) bool { return !c.Active || !slices.Contains(c.Domains, domain) })
}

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

// Reach returns the id of the TMC or org that the API user administers.
func (u APIUser) Reach() string {
	if u.Role == CompanyAdmin {
		return u.Org
	}
	return u.TMC
}

// APIUsers have their client id as id, and can be found by tmc.
func (tx *Tx) APIUsers() Table[APIUser] { return Table[APIUser]{tx, "apiUser"} }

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
	return index{id: k.ID, terms: map[string]string{"company": k.Company, "tmc": k.TMC}}
}

// PartnerKeys can be found by company and tmc.
func (tx *Tx) PartnerKeys() Table[PartnerKey] { return Table[PartnerKey]{tx, "partnerKey"} }

// A Trip belongs to a user.
type Trip struct {
	ID      string          `json:"id"`
	User    string          `json:"user"`
	Org     string          `json:"org"`
	Created time.Time       `json:"created"`
	Updated time.Time       `json:"updated"`
	Doc     json.RawMessage `json:"doc"`
}

func (t Trip) index() index {
	return index{id: t.ID, terms: map[string]string{"user": t.User, "org": t.Org}}
}

// Trips can be found by user and org.
func (tx *Tx) Trips() Table[Trip] { return Table[Trip]{tx, "trip"} }

// A PNR is a booking within a trip.
type PNR struct {
	ID   string          `json:"id"`
	Trip string          `json:"trip"`
	Doc  json.RawMessage `json:"doc"`
}

func (p PNR) index() index { return index{id: p.ID, terms: map[string]string{"trip": p.Trip}} }

// PNRs can be found by trip.
func (tx *Tx) PNRs() Table[PNR] { return Table[PNR]{tx, "pnr"} }
