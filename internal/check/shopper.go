package check

import (
	"time"

	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/shopping"
)

// A shopper is a signed-in traveller who books through Spotnana's API. After
// the first refusal, which err keeps, its calls send nothing and return nil.
type shopper struct {
	*player
	user  store.User
	card  string // the id of the company card
	token string
	err   error
}

// shopper returns the check's user with a token. It plays no sign-in, since that is no part of a booking's check.
func (p *player) shopper() (*shopper, error) {
	who, err := p.choosePerson(anyOrg)
	if err != nil {
		return nil, err
	}
	s := &shopper{player: p}
	if err := p.DB.Run(func(tx *store.Tx) {
		for _, user := range tx.UsersByIdentifier("EMAIL", who.email) {
			if s.user.ID == "" && (who.orgID == "" || who.orgID == user.Org) {
				s.user, s.card = user, shopping.CompanyCard(tx, user.Org).ID
			}
		}
	}); err != nil {
		return nil, err
	}
	if s.user.ID == "" {
		return nil, refusal.UnknownUser.Hint("No user has the address %s. Name one of the scenario's.", who.email)
	}
	s.token, err = p.mintToken(s.user.ID, time.Hour+p.Hold.D())
	return s, err
}

func (s *shopper) send(request outbound.Request) (reply schema.Doc) {
	if s.err == nil {
		reply, s.err = s.As(role.Client).Client().Relay(request.WithBearer(s.token))
	}
	return reply
}

func (s *shopper) get(path string) schema.Doc {
	return s.send(s.Client().To(role.SpotnanaServer, path))
}

func (s *shopper) post(path string, body schema.Doc) schema.Doc {
	return s.send(s.Client().To(role.SpotnanaServer, path).WithJSON(body))
}

// stopIf ends the flow at a good reply that a careful client would not go on from. Only a rule causes one.
func (s *shopper) stopIf(trouble bool, format string, args ...any) {
	if trouble && s.err == nil {
		s.err = refusal.Scripted.Hint(format, args...)
	}
}

// day returns a date that is so many days after the one on which a check's travel begins.
func (s *shopper) day(later int) string { return s.Now().AddDate(0, 0, 60+later).Format(time.DateOnly) }

// newTrip returns the id of a new trip.
func (s *shopper) newTrip() string {
	return s.post("/v2/trips", schema.Doc{
		"tripName":    "sandbox check",
		"userId":      schema.Doc{"id": s.user.ID},
		"registrarId": schema.Doc{"id": s.user.ID},
	}).Text("id")
}

// firstInPolicy returns the first itinerary, hotel or rate that breaks no rule, or else the first of all.
func firstInPolicy(offers []schema.Doc) schema.Doc {
	for _, offer := range offers {
		if len(offer.Docs("policyInfo.ruleResultInfos"))+len(offer.Docs("policyInfos.ruleResultInfos")) == 0 {
			return offer
		}
	}
	first, _ := sliceutil.First(offers)
	return first
}
