package store

import "encoding/json"

// A Card is a payment source. Of its number only the last four digits are ever kept, and of its CVV nothing.
type Card struct {
	ID          string   `json:"id"`
	User        string   `json:"user,omitempty"` // empty for an org's company card, which is not stored
	Label       string   `json:"label"`
	Holder      string   `json:"holder"`
	Network     string   `json:"network"` // such as VISA
	LastFour    string   `json:"lastFour"`
	ExpiryMonth int      `json:"expiryMonth"`
	ExpiryYear  int      `json:"expiryYear"`
	TravelTypes []string `json:"travelTypes,omitempty"` // that it may pay for; none means all
	ExternalID  string   `json:"externalId,omitempty"`
	// Doc has the card's other fields as the API took them, such as its address.
	Doc json.RawMessage `json:"doc,omitempty"`
}

func (c Card) index() index { return index{id: c.ID, terms: map[string]string{"user": c.User}} }

// Owner is the user who saved the card.
func (c Card) Owner() Key { return Key{UserKind, c.User} }

// MaskedNumber returns the number as reads show it.
func (c Card) MaskedNumber() string { return "XXXXXXXXXXXX" + c.LastFour }

// Cards can be found by user.
func (tx *Tx) Cards() Table[Card] { return tableOf[Card](tx, "card") }
