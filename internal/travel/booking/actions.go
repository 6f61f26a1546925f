package booking

import (
	"encoding/json"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
)

// An action is something that can happen to a booking.
type action struct {
	name    string
	options []string // those that it takes, besides serviceFee
	needs   []need
	do      func(p *pnr, o Options) error
}

// A need says why a PNR's state rules an action out, or "" if it does not.
type need func(p *pnr) string

func actions() []action {
	moves := []string{"startDate", "endDate", "amount"}
	return []action{
		{name: "ticket", needs: []need{byAir, standing, unticketed, mayBuy}, do: (*pnr).ticket},
		{name: "decline", needs: []need{byAir, standing, unticketed}, do: (*pnr).decline},
		{name: "void", needs: []need{byAir, openTicket}, do: (*pnr).void},
		{name: "refund", options: []string{"penalty"}, needs: []need{byAir, openTicket}, do: (*pnr).refund},
		{name: "exchange", options: moves, needs: []need{byAir, standing, openTicket, mayBuy}, do: (*pnr).exchange},
		{name: "reschedule", options: []string{"by"}, needs: []need{byAir, standing, flying}, do: (*pnr).reschedule},
		{name: "modify", options: moves, needs: []need{bookable, standing, flying, mayBuy}, do: (*pnr).modify},
		{name: "cancel", options: []string{"by"}, needs: []need{standing}, do: (*pnr).cancel},
	}
}

func unless(holds bool, why string) string {
	if holds {
		return ""
	}
	return why
}

func byAir(p *pnr) string {
	return unless(p.kind() == Air, "that is for air, and its kind is "+p.kind())
}

func bookable(p *pnr) string {
	return unless(slices.Contains(Kinds(), p.kind()), "that is for air, hotel and car, and its kind is "+p.kind())
}

func standing(p *pnr) string { return unless(!Over(p.status()), "its status is "+p.status()) }

func flying(p *pnr) string {
	return unless(p.kind() != Air || len(flightsOf(p.standingLegs())) > 0, "it has no flight")
}

func mayBuy(p *pnr) string {
	return unless(!p.Traveler.Inactive, "its traveller or their company is inactive")
}

func unticketed(p *pnr) string { return unless(len(ticketsOf(p.Doc)) == 0, "it is ticketed already") }

func openTicket(p *pnr) string {
	tickets := ticketsOf(p.Doc)
	if len(tickets) == 0 {
		return "it has no ticket"
	}
	return unless(len(p.openTickets()) > 0, "its ticket is "+fateOf(tickets[len(tickets)-1]))
}

func (a action) ruledOut(p *pnr) string {
	if p.Has("suspendReason") {
		return "it is suspended until it is finalized"
	}
	for _, need := range a.needs {
		if why := need(p); why != "" {
			return why
		}
	}
	return ""
}

func (p *pnr) allowed() []string {
	names := []string{}
	for _, a := range actions() {
		if a.ruledOut(p) == "" {
			names = append(names, a.name)
		}
	}
	return names
}

// Actions lists what can happen to a booking.
func Actions() (names []string) {
	for _, a := range actions() {
		names = append(names, a.name)
	}
	return names
}

// OptionsFor lists the options that one of the Actions takes.
func OptionsFor(name string) []string {
	return append(actions()[slices.Index(Actions(), name)].options, "serviceFee")
}

// Apply does one of the Actions to a PNR, or says what in its state or the options rules that out.
func Apply(doc json.RawMessage, name string, setting Setting, o Options) ([]Step, error) {
	i := slices.Index(Actions(), name)
	if i < 0 {
		return nil, refusal.NotFound.Hint("There is no action %q. %s", name, suggest.Choice(name, Actions()))
	}
	a, p := actions()[i], open(doc, setting)
	if why := a.ruledOut(p); why != "" {
		instead := "It allows no action."
		if allowed := p.allowed(); len(allowed) > 0 {
			instead = "It allows " + suggest.List(allowed) + "."
		}
		return nil, refusal.Conflict.Hint("The PNR %s cannot take the action %s: %s. %s", p.PNR, name, why, instead)
	}
	if err := a.checkOptions(o); err != nil {
		return nil, err
	}
	p.adopt()
	return p.finish(o, a.do(p, o))
}

// checkOptions refuses an option that the action would ignore.
func (a action) checkOptions(o Options) error {
	given := [][2]string{
		{"startDate", o.StartDate}, {"endDate", o.EndDate}, {"amount", o.Amount.String()},
		{"penalty", o.Penalty.String()}, {"by", o.By},
	}
	for _, option := range given {
		if name := option[0]; option[1] != "" && !slices.Contains(a.options, name) {
			return invalid(name, "%s takes no %s. It takes %s.", a.name, name, suggest.List(OptionsFor(a.name)))
		}
	}
	return nil
}

func (p *pnr) modify(o Options) error {
	if p.kind() == Air {
		return p.modifyFlights(o)
	}
	return p.modifyStay(o)
}

func (p *pnr) cancel(o Options) error {
	switch {
	case o.By != "" && o.By != "traveler" && o.By != "vendor":
		return invalid("by", "by is %q, but must be traveler or vendor.", o.By)
	case p.kind() != Air:
		p.cancelStay(o.By == "vendor", 0)
	case o.By == "traveler":
		return invalid("by", "For air, cancel is the airline's doing. A traveller's is the action void or refund.")
	default:
		p.cancelFlights()
	}
	return nil
}
