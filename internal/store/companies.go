package store

import (
	"cmp"
	"encoding/json"

	"spotnana-sandbox/internal/schema"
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

func (c Company) index() index {
	return index{id: c.ID, lists: map[string][]string{"domain": c.Domains}}
}

func (c Company) row() (string, []any) {
	const insert = `INSERT INTO company_rows (
		seq, tmc, booking_tmc, external_id, roles, words
	) VALUES (?, ?, ?, ?, ?, ?)`
	doc := schema.Parse(c.Doc)
	return insert, []any{
		c.TMC,
		cmp.Or(doc.Text("bookingTmcId.id"), c.TMC),
		c.ExternalID,
		asSet(doc.Texts("companyRoles")),
		searchText(append([]string{c.Name, c.ID, c.Key, c.ExternalID}, c.Domains...)...),
	}
}

// IsTMC tells a TMC from an org.
func (c Company) IsTMC() bool { return c.ID == c.TMC }

// Companies can be found by tmc.
func (tx *Tx) Companies() Table[Company] { return tableOf[Company](tx, "company") }

// CompaniesWithDomain returns the companies that have an email domain, inactive ones too.
func (tx *Tx) CompaniesWithDomain(domain string) []Company {
	companies := tx.Companies()
	return companies.load(`SELECT id, doc`+withTerm, companies.term("domain", domain))
}

// Domains returns some of the companies' email domains, for a hint.
func (tx *Tx) Domains(most int) (domains []string) {
	tx.query(appendTo(&domains), `SELECT DISTINCT substr(term, length(?1) + 1) FROM terms
		WHERE term > ?1 AND term < 'company.domain>' LIMIT ?2`, "company.domain=", most)
	return domains
}

// A CompanyQuery selects companies. Each field that is empty takes all.
type CompanyQuery struct {
	CompanySet
	IDs, TMCs, Roles []string
	BookingTMCs      []string // a company that names none books through its own
	ExternalID       string
	Search           string // part of a name, id, key, external id or domain
	Page
}

// FindCompanies returns a page of the matching companies, and how many match.
func (tx *Tx) FindCompanies(q CompanyQuery) ([]Company, int) {
	var s selection
	s.is("tmc", q.TMC)
	if q.Orgs != nil {
		s.where(hasIDs, "company", jsonList(q.Orgs))
	}
	s.withIDs("company", q.IDs)
	s.isOneOf("tmc", q.TMCs)
	s.isOneOf("booking_tmc", q.BookingTMCs)
	s.hasAnyOf("roles", q.Roles)
	s.is("external_id", q.ExternalID)
	if search := fold(q.Search); search != "" {
		s.where(`instr(words, ?)`, search)
	}
	return tx.Companies().atSeqs(tx.page("company_rows", s, q.Page)), tx.count("company_rows", s)
}

// A LegalEntity is part of a company.
type LegalEntity struct {
	ID         string          `json:"id"`
	Company    string          `json:"company"`
	Name       string          `json:"name"`
	ExternalID string          `json:"externalId,omitempty"`
	Doc        json.RawMessage `json:"doc"`
}

func (e LegalEntity) index() index {
	return index{id: e.ID, terms: map[string]string{
		"company":    e.Company,
		"externalId": e.ExternalID,
		"region":     fold(schema.Parse(e.Doc).Text("address.regionCode")),
	}}
}

// LegalEntities can be found by company, externalId and region.
func (tx *Tx) LegalEntities() Table[LegalEntity] { return tableOf[LegalEntity](tx, "legalEntity") }
