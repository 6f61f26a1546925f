package travel

import (
	"slices"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// SaveCompany stores a company. Only a scenario moves one to another TMC.
func (c *Change) SaveCompany(company store.Company) (store.Company, error) {
	before, err := resolveID(c, c.tx.Companies(), &company.ID, uuid.NewString)
	if err != nil {
		return company, err
	}
	if c.seeding == nil {
		if err := c.checkCompany(company, before); err != nil {
			return company, err
		}
	}
	c.tx.Companies().Put(company)
	return company, c.reportEdit(before.editTo(company))
}

func (c *Change) checkCompany(company store.Company, before previous[store.Company]) error {
	tmc, _ := c.tx.Companies().Get(company.TMC)
	if tmc.ID == "" || !tmc.IsTMC() || before.exists && before.record.TMC != company.TMC {
		return refusal.Invalid("contractedBy.id", "%s cannot be of the TMC %q. TMCs, and moves between them, "+
			"come from the scenario.", company.Name, company.TMC)
	}
	for _, domain := range company.Domains {
		if before.record.Active && slices.Contains(before.record.Domains, domain) {
			continue
		}
		if err := c.checkDomain(company, domain); err != nil {
			return err
		}
	}
	return nil
}

// checkDomain refuses a domain that another company has, unless the caller administers both.
func (c *Change) checkDomain(company store.Company, domain string) error {
	for _, other := range c.tx.CompaniesWithDomain(domain) {
		switch {
		case other.ID == company.ID, other.TMC != company.TMC && !other.Active:
		case other.TMC != company.TMC:
			return conflict("emailDomains", "A company of another TMC has the domain %s, "+
				"and its users' sign-ins go by it. Use another.", domain)
		case c.Administers == nil || !c.Administers(other):
			return conflict("emailDomains", "Another org of this TMC has the domain %s, and its users' sign-ins "+
				"go by it. Use another, or have a TMC admin share it.", domain)
		default:
			c.note("%s has the domain %s too, so an address there that has no profile needs orgId to sign in.",
				other.Name, domain)
			return nil
		}
	}
	return nil
}

// DeleteCompany takes everything in the company with it.
func (c *Change) DeleteCompany(company store.Company) error {
	if company.IsTMC() {
		return refusal.RoleForbidden.Hint("%s is a TMC, which its own admins may not delete. "+
			"Remove it from the scenario.", company.Name)
	}
	for _, user := range c.tx.Users().Find("org", company.ID) {
		if err := c.DeleteUser(user); err != nil {
			return err
		}
	}
	if err := c.reportEdit(Edit{Before: company}); err != nil {
		return err
	}
	c.tx.Companies().Delete(company.ID)
	for _, user := range c.tx.APIUsers().Find("tmc", company.TMC) {
		if user.AdministeredCompany() == company.ID {
			c.DeleteAPIUser(user)
		} else if user.Org == company.ID {
			c.tx.APIUsers().Put(c.placeAPIUser(user))
		}
	}
	c.deleteDependents(store.CompanyKind, company.ID)
	return nil
}

// CompanyActive reports whether a company and its TMC are there and active. If not,
// nothing of the company's may act: no user, API user, key or domain.
func CompanyActive(tx *store.Tx, companyID string) bool {
	company, _ := tx.Companies().Get(companyID)
	if !company.Active || company.IsTMC() {
		return company.Active
	}
	tmc, _ := tx.Companies().Get(company.TMC)
	return tmc.Active
}
