// Package workflow is what the routes of air and hotel booking share: how a step is
// routed, whose session it goes on with, and how rules make trouble for it.
package workflow

import (
	"crypto/rand"
	"maps"
	"slices"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A Step is a resource that is part of a booking.
type Step struct {
	api.Resource
	// Needs has the ids that the body must hold, by their paths. Such a step can meet the trouble expired-search.
	Needs map[string]shopping.Kind
	// Troubles are the others that its handler asks the call for.
	Troubles []string
}

// Post returns the resource of a POST that a traveller may call.
func Post(path, summary string, body func() *schema.Shape, handle api.Action) api.Resource {
	return api.Resource{
		On: "POST " + path, Summary: summary, Access: api.Traveller, Body: schema.Lazy(body), Handle: handle,
	}
}

// Get returns the resource of a GET that a traveller may call.
func Get(path, summary string, query schema.Fields, handle api.Action) api.Resource {
	return api.Resource{
		On: "GET " + path, Summary: summary, Access: api.Traveller, Query: schema.Only(query), Handle: handle,
	}
}

// OnPNR returns a resource whose path names a PNR.
func OnPNR(resource api.Resource) api.Resource {
	resource.Target = api.PNRWithoutTripInPath
	return resource
}

// Routes makes the routes of some steps, which the journal shows as flows of one kind.
func Routes(flowKind string, steps ...Step) []pipeline.Route {
	var routes []pipeline.Route
	for _, step := range steps {
		route := step.Route()
		route.Troubles = step.Troubles
		if len(step.Needs) > 0 {
			route.Troubles = append([]string{scenario.ExpiredSearch}, step.Troubles...)
		}
		authorize := route.Authorize
		route.Authorize = func(c *pipeline.Call) error {
			c.Entry.StartFlow(flowKind)
			if err := authorize(c); err != nil {
				return err
			}
			return step.checkNeeds(c)
		}
		routes = append(routes, route)
	}
	return routes
}

// checkNeeds goes before the check of the body's shape, which could not say where a missing id comes from.
// Since that check is then not reached, a refusal names the body's other faults too.
func (s Step) checkNeeds(c *pipeline.Call) error {
	if len(s.Needs) == 0 || schema.HasMoreTokens(c.Body, schema.MaxTokens) {
		return nil
	}
	value, _ := schema.Decode(c.Body)
	body, isObject := value.(map[string]any)
	if !isObject {
		return nil
	}
	var faults []*refusal.Refusal
	for _, field := range slices.Sorted(maps.Keys(s.Needs)) {
		if id := schema.Doc(body).Get(field); id == nil || id == "" {
			faults = append(faults, shopping.Missing(s.Needs[field], field))
		}
	}
	if faults == nil {
		return nil
	}
	report := s.Body.Audit("", body)
	return refusal.Join(schema.Merge(faults, report.AllFaults()...))
}

// BeginSession starts the session of a search for a traveller.
func BeginSession(r *api.Request, traveller store.User) shopping.Session {
	session := shopping.Session{Org: traveller.Org, User: traveller.ID, Flow: rand.Text()[:8]}
	join(r, session, traveller)
	return session
}

func join(r *api.Request, session shopping.Session, traveller store.User) {
	r.SetUser(traveller)
	r.JoinFlow("booking " + session.Flow)
}

// IssueID returns an id that leads to a session's next step.
func IssueID(r *api.Request, kind shopping.Kind, session shopping.Session, payload any) string {
	return shopping.Issue(r.Tx, kind, session, r.Now(), payload)
}

// ReadID returns the id that a request's field holds, and sets r.User to the traveller of its session.
func ReadID[T any](r *api.Request, kind shopping.Kind, field, text string) (shopping.ID[T], error) {
	resume := func(session shopping.Session) (err error) {
		if r.User, err = Traveller(r, "Its traveller", session.User); err != nil {
			return err
		}
		if r.User.Org != session.Org {
			return refusal.WrongTenant.Hint("%s has moved to another org since.", r.User.Email)
		}
		join(r, session, r.User)
		return nil
	}
	id, err := shopping.Read[T](shopping.Reader{Tx: r.Tx, Now: r.Now(), Allow: resume}, kind, field, text)
	if err == nil && r.Trouble(scenario.ExpiredSearch) {
		err = refusal.IDExpired.AboutField(field,
			"has expired, because the rule %q says so. Search again, and send the new %s.", r.Entry.Rule, kind.Source())
	}
	return id, err
}

// CheckAvailable refuses the call if a rule has sold out what it is for, such as "The rate".
func CheckAvailable(r *api.Request, what string) error {
	if !r.Trouble(scenario.SoldOut) {
		return nil
	}
	return refusal.SoldOut.Hint("%s is sold out, because the rule %q says so. Nothing was booked. "+
		"Choose another result, or search again.", what, r.Entry.Rule)
}

// Charge refuses the call if a rule declines the card.
func Charge(r *api.Request, card store.Card) error {
	if !r.Trouble(scenario.CardDeclined) {
		return nil
	}
	return refusal.CardDeclined.Hint("The card %q, ending in %s, was declined, because the rule %q says so. "+
		"Nothing was booked or charged. Try again, or with another card.", card.Label, card.LastFour, r.Entry.Rule)
}

// Payment returns a card as an order names it.
func Payment(card store.Card) booking.Payment {
	return booking.Payment{SourceID: card.ID, Company: card.Network, Label: card.Label, Last4: card.LastFour}
}
