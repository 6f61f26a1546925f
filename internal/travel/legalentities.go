package travel

import (
	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// SaveLegalEntity stores a legal entity.
func (c *Change) SaveLegalEntity(entity store.LegalEntity) (store.LegalEntity, error) {
	if _, err := beginSave(c, c.tx.LegalEntities(), entity, &entity.ID, uuid.NewString); err != nil {
		return entity, err
	}
	c.tx.LegalEntities().Put(entity)
	return entity, nil
}

// DeleteLegalEntity removes a legal entity that has no active user, with its offices.
func (c *Change) DeleteLegalEntity(entity store.LegalEntity) error {
	users, _ := c.tx.FindUsers(store.UserQuery{
		CompanySet: store.CompanySet{Orgs: []string{entity.Company}},
		Status:     store.OnlyActive,
		Filters:    []store.UserFilter{{LegalEntities: []string{entity.ID}}},
		Page:       store.Page{Limit: 1},
	})
	if len(users) > 0 {
		return refusal.Invalid("legalEntityId", "%s still has active users, such as %s. Move or deactivate them first.",
			entity.Name, users[0].Email)
	}
	for _, office := range c.tx.Units().Find("parent", entity.ID) {
		if err := c.DeleteUnit(office, true); err != nil {
			return err
		}
	}
	c.tx.LegalEntities().Delete(entity.ID)
	return nil
}
