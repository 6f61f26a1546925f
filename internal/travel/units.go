package travel

import (
	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
)

// SaveUnit stores an office, a department, a cost centre or a grade.
func (c *Change) SaveUnit(unit store.Unit) (store.Unit, error) {
	if entity, _ := c.tx.LegalEntities().Get(unit.Parent); unit.Type == store.Office && entity.Company != unit.Company {
		return unit, refusal.NoSuchRecord("legal entity", unit.Parent)
	}
	before, err := beginSave(c, c.tx.Units(), unit, &unit.ID, uuid.NewString)
	if err != nil {
		return unit, err
	}
	if unit.ExternalID != "" && unit.ExternalID != before.record.ExternalID {
		c.noteSharedExternalID(unit)
	}
	c.tx.Units().Put(unit)
	return unit, nil
}

func (c *Change) noteSharedExternalID(unit store.Unit) {
	others, _ := c.tx.FindUnits(store.UnitQuery{
		Company: unit.Company,
		Type:    unit.Type,
		Filters: []store.UnitFilter{{ExternalIDs: []string{unit.ExternalID}}},
		Page:    store.Page{Limit: 1},
	})
	for _, other := range others {
		c.note("The %s %s has the externalId %q too, so a search by it finds both. Spotnana may refuse that.",
			unit.Type.Word(), other.ID, unit.ExternalID)
	}
}

// DeleteUnit removes a unit. With detach it also leaves its users' profiles, which otherwise go on naming it.
func (c *Change) DeleteUnit(unit store.Unit, detach bool) error {
	c.tx.Units().Delete(unit.ID)
	query := store.UserQuery{
		CompanySet: store.CompanySet{Orgs: []string{unit.Company}},
		Filters:    []store.UserFilter{unit.Users()},
		Page:       store.Page{Limit: store.Everything},
	}
	if !detach {
		query.Limit = 1
		if users, n := c.tx.FindUsers(query); n > 0 {
			c.note("The %s is deleted, but users still refer to it: %d, such as %s. "+
				"With ?detachUsers=true a deletion removes it from their profiles.", unit.Type.Word(), n, users[0].ID)
		}
		return nil
	}
	users, _ := c.tx.FindUsers(query)
	for _, user := range users {
		profile := schema.Parse(user.Doc)
		profile.Set(unit.Type.Ref(), nil)
		user.Doc = profile.JSON()
		if _, err := c.SaveUser(user); err != nil {
			return err
		}
	}
	return nil
}
