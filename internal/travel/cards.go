package travel

import (
	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
)

// MaxCards is how many cards one user may save.
const MaxCards = 100

// SaveCard stores a user's card. No two of their cards have one external id.
func (c *Change) SaveCard(card store.Card) (store.Card, error) {
	before, err := beginSave(c, c.tx.Cards(), card, &card.ID, uuid.NewString)
	if err != nil {
		return card, err
	}
	user, _ := c.tx.Users().Get(card.User)
	saved := c.tx.Cards().Find("user", card.User)
	if !before.exists && len(saved) >= MaxCards {
		return card, refusal.Invalid("userId", "%s has %d cards, and may have no more. Delete one.",
			user.Email, MaxCards)
	}
	for _, other := range saved {
		if card.ExternalID != "" && other.ExternalID == card.ExternalID && other.ID != card.ID {
			return card, conflict("paymentSourceInfo.externalId", "The payment source %s of %s already has the "+
				"externalId %q. Use that source, or another externalId.", other.ID, user.Email, card.ExternalID)
		}
	}
	c.tx.Cards().Put(card)
	return card, nil
}

// DeleteCard removes a user's card. What it has paid for stays as it is.
func (c *Change) DeleteCard(card store.Card) { c.tx.Cards().Delete(card.ID) }
