package payments

import (
	"cmp"
	"encoding/json"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// active is the status of every card here, since none needs 3-D Secure.
const active = "ACTIVE"

// A sourceInfo is Spotnana's PaymentSourceInfoV2.
type sourceInfo struct {
	ID     string `json:"id"`
	Source struct {
		Type string `json:"type"`
		Card card   `json:"card"`
	} `json:"paymentSource"`
	Filter     filter `json:"filter"`
	Status     string `json:"status"`
	ExternalID string `json:"externalId,omitempty"`
}

type card struct {
	Company string `json:"company"`
	Name    string `json:"name"`
	Number  string `json:"number"`
	Label   string `json:"label"`
	Expiry  struct {
		Month int `json:"expiryMonth"`
		Year  int `json:"expiryYear"`
	} `json:"expiry"`
	Address   schema.Doc `json:"address"`
	Ownership string     `json:"ownershipLabel,omitempty"`
}

type filter struct {
	Type        string     `json:"type"`
	TravelTypes []string   `json:"travelTypes,omitempty"`
	Sharing     schema.Doc `json:"managedTravelerAccess,omitempty"`
}

// details are the fields of a card that the sandbox only keeps and gives back.
type details struct {
	Address   schema.Doc `json:"address"`
	Ownership string     `json:"ownershipLabel,omitempty"`
	Sharing   schema.Doc `json:"managedTravelerAccess,omitempty"`
}

// record returns what is stored of a user's source. A number that was typed into the label or name is masked too.
func (s sourceInfo) record(user string) store.Card {
	c, digits := s.Source.Card, mask.Digits(s.Source.Card.Number)
	doc, _ := json.Marshal(details{c.Address, c.Ownership, s.Filter.Sharing}) // it came from JSON
	return store.Card{
		ID:          s.ID,
		User:        user,
		Label:       mask.CardsInText(c.Label),
		Holder:      mask.CardsInText(c.Name),
		Network:     c.Company,
		LastFour:    digits[max(0, len(digits)-4):],
		ExpiryMonth: c.Expiry.Month,
		ExpiryYear:  c.Expiry.Year,
		TravelTypes: s.Filter.TravelTypes,
		ExternalID:  s.ExternalID,
		Doc:         doc,
	}
}

func infoOf(stored store.Card) sourceInfo {
	s := sourceInfo{ID: stored.ID, Status: active, ExternalID: stored.ExternalID}
	kept := schema.Parse(stored.Doc)
	s.Filter = filter{"PERSONAL", stored.TravelTypes, kept.Doc("managedTravelerAccess")}
	c := card{
		Company:   stored.Network,
		Name:      stored.Holder,
		Number:    stored.MaskedNumber(),
		Label:     stored.Label,
		Address:   kept.Doc("address"),
		Ownership: kept.Text("ownershipLabel"),
	}
	c.Expiry.Month, c.Expiry.Year = stored.ExpiryMonth, stored.ExpiryYear
	if stored.User == "" {
		// Spotnana's files have no filter for an org's card, and this is the only one that is not a user's.
		s.Filter, c.Ownership = filter{Type: "TMC"}, "CENTRAL"
		c.Address = schema.Doc{"addressLines": []string{"1 Sample Street"}, "postalCode": "10001", "regionCode": "US"}
	}
	s.Source.Type, s.Source.Card = "CARD", c
	return s
}

func (f filter) check(r *api.Request, field string) error {
	if f.Type != "PERSONAL" {
		return refusal.InvalidField(field+".type", "is %s, but a user's own card must have PERSONAL.", f.Type)
	}
	r.WarnIfSet("it is kept, but a card pays only for its own user.", field+".managedTravelerAccess.enabled")
	return nil
}

type createRequest struct {
	Info sourceInfo `json:"paymentSourceInfo"`
}

type createReply struct {
	ID     string `json:"id"`
	Status string `json:"status"`
}

func create(r *api.Request, in createRequest) (any, error) {
	if err := in.Info.Filter.check(r, "paymentSourceInfo.filter"); err != nil {
		return nil, err
	}
	card := in.Info.record(r.User.ID)
	if shopping.Expired(card, r.Now()) {
		return nil, refusal.InvalidField("paymentSourceInfo.paymentSource.card.expiry", "is %02d/%d, which is over "+
			"by the sandbox's clock. Save a card that is still good.", card.ExpiryMonth, card.ExpiryYear)
	}
	card, err := r.Travel.SaveCard(card)
	return createReply{card.ID, active}, err
}

type listReply struct {
	Sources []sourceInfo `json:"paymentSourceInfos"`
	Paging  struct {
		Total int `json:"totalNumResults"`
	} `json:"paginationParams"`
}

func list(r *api.Request, query api.Paging) (any, error) {
	cards, limit := shopping.Cards(r.Tx, r.User), *cmp.Or(query.Limit, new(largestPage))
	shown := api.OnPage(cards, store.Page{Offset: query.Offset, Limit: limit})
	reply := listReply{Sources: sliceutil.Map(shown, infoOf)}
	reply.Paging.Total = len(cards)
	return reply, nil
}

// cardInPath returns the card that the path names, if the user has it.
func cardInPath(r *api.Request) (store.Card, error) {
	id, cards := r.Var("paymentSourceId"), shopping.Cards(r.Tx, r.User)
	if !schema.IsUUID(id) {
		return store.Card{}, refusal.InvalidField("paymentSourceId", "must be a UUID, but it is %q. "+
			"GET /v2/payment/users/%s/payment-sources lists the ids.", id, r.User.ID)
	}
	card, found := sliceutil.Find(cards, func(card store.Card) bool { return strings.EqualFold(card.ID, id) })
	if !found {
		return store.Card{}, refusal.NotFound.Hint("%s has no payment source %q. "+
			"GET /v2/payment/users/%s/payment-sources lists theirs.", r.User.Email, id, r.User.ID)
	}
	return card, nil
}

// ownCardInPath is cardInPath for a change, which the company card does not take.
func ownCardInPath(r *api.Request) (store.Card, error) {
	card, err := cardInPath(r)
	if err == nil && card.User == "" {
		err = refusal.RoleForbidden.Hint("%s is the org's company card, which cannot be changed or deleted. "+
			"Name a card that the user has saved.", card.ID)
	}
	return card, err
}

func get(r *api.Request) (any, error) {
	card, err := cardInPath(r)
	return map[string]sourceInfo{"paymentSource": infoOf(card)}, err
}

type updateRequest struct {
	Info struct {
		Card struct {
			Label     string     `json:"label"`
			Address   schema.Doc `json:"address"`
			Ownership string     `json:"ownershipLabel"`
		} `json:"card"`
	} `json:"paymentSourceInfo"`
	Filter *filter `json:"filter"`
}

func update(r *api.Request, in updateRequest) (any, error) {
	stored, err := ownCardInPath(r)
	if err != nil {
		return nil, err
	}
	info := infoOf(stored)
	if in.Filter != nil {
		if err := in.Filter.check(r, "filter"); err != nil {
			return nil, err
		}
		info.Filter = *in.Filter
	}
	card, changes := &info.Source.Card, in.Info.Card
	card.Label = cmp.Or(changes.Label, card.Label)
	card.Ownership = cmp.Or(changes.Ownership, card.Ownership)
	if changes.Address != nil {
		card.Address = changes.Address
	}
	_, err = r.Travel.SaveCard(info.record(r.User.ID))
	return nil, err
}

func remove(r *api.Request) (any, error) {
	card, err := ownCardInPath(r)
	if err == nil {
		r.Travel.DeleteCard(card)
	}
	return nil, err
}
