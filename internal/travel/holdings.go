package travel

import (
	"crypto/rand"
	"strings"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// holdings lists the kinds of record that simply belong to a company. A line here has
// a kind deleted with its company, and dormant without it. It must have the term "company".
func (c *Change) holdings() []holding {
	return []holding{
		held(c, c.tx.LegalEntities(), func(entity store.LegalEntity) string { return entity.Company }),
		held(c, c.tx.Units(), func(unit store.Unit) string { return unit.Company }),
		held(c, c.tx.Subscriptions(), func(s store.Subscription) string { return s.Company }),
		held(c, c.tx.PartnerKeys(), func(key store.PartnerKey) string { return key.Company }),
	}
}

// A holding is what can be done to a kind without knowing its type.
type holding struct {
	deleteOf      func(company string)
	wake          func() []store.Key
	reindex       func()
	shelveOrphans func()
}

func held[T store.Record](c *Change, table store.Table[T], companyOf func(T) string) holding {
	return holding{
		deleteOf: func(company string) { table.DeleteAll("company", company) },
		wake:     table.RestoreDormant,
		reindex:  func() { table.Each(table.Put) },
		shelveOrphans: func() {
			table.Each(func(r T) {
				if _, ok := c.tx.Companies().Get(companyOf(r)); !ok {
					shelve(c, table, r)
				}
			})
		},
	}
}

// SaveLegalEntity stores a legal entity.
func (c *Change) SaveLegalEntity(entity store.LegalEntity) (store.LegalEntity, error) {
	if _, err := owner(c, c.tx.Companies(), entity.Company); err != nil {
		return entity, err
	}
	if _, err := claim(c, c.tx.LegalEntities(), &entity.ID, uuid.NewString); err != nil {
		return entity, err
	}
	c.tx.LegalEntities().Put(entity)
	return entity, nil
}

// DeleteLegalEntity removes one that has no active user, with its offices.
func (c *Change) DeleteLegalEntity(entity store.LegalEntity) error {
	users, _ := c.tx.FindUsers(store.UserQuery{
		Reach:   store.Reach{Orgs: []string{entity.Company}},
		Status:  store.OnlyActive,
		Filters: []store.UserFilter{{LegalEntities: []string{entity.ID}}},
		Page:    store.Page{Limit: 1},
	})
	if len(users) > 0 {
		return invalid("legalEntityId", "%s still has active users, such as %s. Move or deactivate them first.",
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

// SavePartnerKey stores a public key. A company has one active key under each kid.
func (c *Change) SavePartnerKey(key store.PartnerKey) (store.PartnerKey, error) {
	company, err := owner(c, c.tx.Companies(), key.Company)
	if err != nil {
		return key, err
	}
	before, err := claim(c, c.tx.PartnerKeys(), &key.ID, uuid.NewString)
	if err != nil {
		return key, err
	}
	if !before.exists {
		if _, taken := ActiveKey(c.tx, key.Company, key.KeyID); taken {
			return key, refusal.Conflict.Hint("%s already has an active key with the kid %q. "+
				"Revoke that, or use another kid.", company.Name, key.KeyID)
		}
		key.Created = c.now
	}
	key.TMC = company.TMC
	c.tx.PartnerKeys().Put(key)
	return key, nil
}

// ActiveKey returns a company's key with this kid, unless it is revoked.
func ActiveKey(tx *store.Tx, company, kid string) (store.PartnerKey, bool) {
	for _, key := range tx.PartnerKeys().Find("company", company) {
		if key.KeyID == kid && !key.Revoked {
			return key, true
		}
	}
	return store.PartnerKey{}, false
}

// SaveAPIUser stores an API user. It belongs to the company that it administers.
func (c *Change) SaveAPIUser(user store.APIUser) (store.APIUser, error) {
	if _, err := owner(c, c.tx.Companies(), user.Reach()); err != nil {
		return user, err
	}
	draw := func() string { return strings.ToLower(rand.Text()) }
	if _, err := claim(c, c.tx.APIUsers(), &user.ClientID, draw); err != nil {
		return user, err
	}
	if user.ID == "" {
		user.ID = uuid.NewString()
	}
	user = c.placeAPIUser(user)
	c.tx.APIUsers().Put(user)
	return user, nil
}

// placeAPIUser has a company admin follow its org. A TMC admin stays with its TMC if its org leaves that.
func (c *Change) placeAPIUser(user store.APIUser) store.APIUser {
	org, exists := c.tx.Companies().Get(user.Org)
	if user.Role != store.CompanyAdmin && org.TMC != user.TMC {
		user.Org = user.TMC
	} else if exists {
		user.TMC = org.TMC
	}
	return user
}

// DeleteAPIUser revokes an API user, which ends its tokens.
func (c *Change) DeleteAPIUser(user store.APIUser) { c.tx.APIUsers().Delete(user.ClientID) }
