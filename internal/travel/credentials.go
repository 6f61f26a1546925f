package travel

import (
	"crypto/rand"
	"strings"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// SavePartnerKey stores a public key. A company has one active key under each kid.
func (c *Change) SavePartnerKey(key store.PartnerKey) (store.PartnerKey, error) {
	before, err := beginSave(c, c.tx.PartnerKeys(), key, &key.ID, uuid.NewString)
	if err != nil {
		return key, err
	}
	company, _ := c.tx.Companies().Get(key.Company)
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
	isWanted := func(key store.PartnerKey) bool { return key.KeyID == kid && !key.Revoked }
	return sliceutil.Find(tx.PartnerKeys().Find("company", company), isWanted)
}

// SaveAPIUser stores an API user. It belongs to the company that it administers.
func (c *Change) SaveAPIUser(user store.APIUser) (store.APIUser, error) {
	draw := func() string { return strings.ToLower(rand.Text()) }
	if _, err := beginSave(c, c.tx.APIUsers(), user, &user.ClientID, draw); err != nil {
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
