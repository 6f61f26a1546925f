package shopping

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
)

// CompanyCard returns the card that an org pays with. It follows from the org, so it needs no record.
func CompanyCard(tx *store.Tx, org string) store.Card {
	company, _ := tx.Companies().Get(org)
	return store.Card{
		ID:          scenario.DeriveID("company-card", org),
		Label:       "Company card",
		Holder:      company.Name,
		Network:     "VISA",
		LastFour:    "1111",
		ExpiryMonth: 12,
		ExpiryYear:  2099,
	}
}

// Cards returns all of a user's cards: their org's, and then their own, the oldest first.
func Cards(tx *store.Tx, user store.User) []store.Card {
	return append([]store.Card{CompanyCard(tx, user.Org)}, tx.Cards().Find("user", user.ID)...)
}

// UsableCards returns those of a user's cards that can pay for a type of travel, such as AIR or HOTEL.
func UsableCards(tx *store.Tx, user store.User, travelType string, now time.Time) []store.Card {
	return sliceutil.Filter(Cards(tx, user), func(card store.Card) bool {
		return whyUnusable(card, travelType, now) == ""
	})
}

// Expired reports whether the last month of a card is over.
func Expired(card store.Card, now time.Time) bool {
	return !now.Before(time.Date(card.ExpiryYear, time.Month(card.ExpiryMonth+1), 1, 0, 0, 0, 0, time.UTC))
}

func whyUnusable(card store.Card, travelType string, now time.Time) string {
	forAll := len(card.TravelTypes) == 0 || slices.Contains(card.TravelTypes, "ALL")
	switch {
	case card.User != "" && Expired(card, now):
		return fmt.Sprintf("expired after %02d/%d", card.ExpiryMonth, card.ExpiryYear)
	case !forAll && !slices.Contains(card.TravelTypes, travelType):
		return fmt.Sprintf("is for %s, and not for %s", strings.Join(card.TravelTypes, " and "), travelType)
	}
	return ""
}

// ChooseCard returns the card that a request's field names, if it is the user's and can pay.
func ChooseCard(tx *store.Tx, user store.User, travelType string, now time.Time, field, id string) (store.Card, error) {
	cards := Cards(tx, user)
	cure := fmt.Sprintf("Send the company card, %s, or another id from GET /v2/payment/users/%s/payment-sources.",
		cards[0].ID, user.ID)
	if id == "" {
		return store.Card{}, refusal.InvalidRequest.AboutField(field, "is missing, so nothing pays. %s", cure)
	}
	card, found := sliceutil.Find(cards, func(card store.Card) bool { return strings.EqualFold(card.ID, id) })
	if !found {
		return store.Card{}, refusal.CardUnusable.AboutField(field, "is %q, which is no card of %s. %s",
			id, user.Email, cure)
	}
	if why := whyUnusable(card, travelType, now); why != "" {
		return store.Card{}, refusal.CardUnusable.AboutField(field, "names the card %q, which %s. %s",
			card.Label, why, cure)
	}
	return card, nil
}
