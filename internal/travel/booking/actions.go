package booking

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/lists"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
)

// An action is something that can happen to a booking.
type action struct {
	name    string
	options []string // those that it takes, besides serviceFee
	needs   []need
	do      func(p *pnr, o Options, fee int64) ([]Step, error)
}

// A need says why a PNR's state rules an action out, or "" if it does not.
type need func(p *pnr) string

func actions() []action {
	moves := []string{"startDate", "endDate", "amount"}
	return []action{
		{name: "ticket", needs: []need{byAir, standing, released, unticketed, mayBuy}, do: (*pnr).confirm},
		{name: "confirm", needs: []need{standing, released, unconfirmed, mayBuy}, do: (*pnr).confirm},
		{name: "decline", needs: []need{byAir, standing, released, unticketed}, do: (*pnr).declineCard},
		{name: "void", needs: []need{byAir, openTicket}, do: (*pnr).void},
		{name: "refund", options: []string{"penalty"}, needs: []need{byAir, openTicket}, do: (*pnr).refund},
		{
			name: "exchange", options: moves, do: (*pnr).exchange,
			needs: []need{byAir, standing, released, openTicket, changeable, mayBuy},
		},
		{
			name: "reschedule", options: []string{"by"}, do: (*pnr).reschedule,
			needs: []need{byAir, standing, released, flying},
		},
		{
			name: "modify", options: moves, do: (*pnr).modify,
			needs: []need{bookable, standing, released, flying, changeable, mayBuy},
		},
		{name: "cancel", options: []string{"by"}, needs: []need{standing}, do: (*pnr).cancel},
	}
}

// unless returns why, or "" if the precondition holds.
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

func standing(p *pnr) string { return unless(!Over(p.Status), "its status is "+p.Status) }

func flying(p *pnr) string {
	hasFlight := slices.ContainsFunc(p.standingLegs(), func(leg *legData) bool { return len(leg.Flights) > 0 })
	return unless(p.kind() != Air || hasFlight, "it has no flight")
}

func released(p *pnr) string { return unless(!p.ledger.Held, "it awaits approval") }

func unconfirmed(p *pnr) string {
	return unless(p.kind() != Air && p.ledger.Pending != nil, "that is for a stay that its supplier has not confirmed")
}

func changeable(p *pnr) string {
	ticketsAllow := lists.All(p.openTickets(), func(t ticket) bool { return p.termsOf(t).Changeable })
	return unless(ticketsAllow && p.stayTerms().Changeable, "its terms allow no change")
}

func mayBuy(p *pnr) string {
	return unless(!p.Traveler.Inactive, "its traveller or their company is inactive")
}

func unticketed(p *pnr) string { return unless(len(p.tickets()) == 0, "it is ticketed already") }

func openTicket(p *pnr) string {
	tickets := p.tickets()
	if len(tickets) == 0 {
		return "it has no ticket"
	}
	return unless(len(p.openTickets()) > 0, "its ticket is "+p.fate(tickets[len(tickets)-1]))
}

func (a action) ruledOut(p *pnr) string {
	if p.SuspendReason != "" {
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
func Actions() []string { return lists.Map(actions(), func(a action) string { return a.name }) }

func actionNamed(name string) action { return actions()[slices.Index(Actions(), name)] }

// OptionsFor lists the options that one of the Actions takes.
func OptionsFor(name string) []string {
	return append(actionNamed(name).options, "serviceFee")
}

// open reads a PNR for the action, or says what in its state rules that out.
func (a action) open(stored Record, setting Setting) (*pnr, error) {
	p, err := open(stored, setting)
	if err != nil {
		return nil, err
	}
	if why := a.ruledOut(p); why != "" {
		instead := "It allows no action."
		if allowed := p.allowed(); len(allowed) > 0 {
			instead = "It allows " + suggest.List(allowed) + "."
		}
		return nil, refusal.Conflict.Hint("The PNR %s cannot take the action %s: %s. %s", p.PNR, a.name, why, instead)
	}
	return p, nil
}

// Apply does one of the Actions to a PNR, or says what in its state or the options rules that out.
func Apply(stored Record, name string, setting Setting, o Options) ([]Step, error) {
	if !slices.Contains(Actions(), name) {
		return nil, refusal.NotFound.Hint("There is no action %q. %s", name, suggest.Choice(name, Actions()))
	}
	a := actionNamed(name)
	p, err := a.open(stored, setting)
	if err != nil {
		return nil, err
	}
	fee, err := p.ledger.Currency.Parse("serviceFee", o.ServiceFee)
	if err = cmp.Or(a.checkOptions(o), err); err != nil {
		return nil, err
	}
	return a.do(p, o, fee)
}

// checkOptions refuses an option that the action would ignore.
func (a action) checkOptions(o Options) error {
	given := []struct{ name, value string }{
		{"startDate", o.StartDate}, {"endDate", o.EndDate}, {"amount", o.Amount.String()},
		{"penalty", o.Penalty.String()}, {"by", o.By},
	}
	for _, option := range given {
		if option.value != "" && !slices.Contains(a.options, option.name) {
			return refusal.Invalid(option.name, "%s takes no %s. It takes %s.",
				a.name, option.name, suggest.List(OptionsFor(a.name)))
		}
	}
	return nil
}

// confirm charges for a booking that was left waiting, which for a flight is to ticket it.
func (p *pnr) confirm(_ Options, fee int64) ([]Step, error) {
	if fee += p.charge(); p.kind() != Air {
		p.emit(Updated, "UPDATED")
	}
	return p.finish(fee, nil)
}

func (p *pnr) declineCard(_ Options, fee int64) ([]Step, error) {
	p.decline()
	return p.finish(fee, nil)
}

func (p *pnr) void(_ Options, fee int64) ([]Step, error) {
	for _, t := range p.openTickets() {
		p.endTicket(t, ticketVoided, cancelling(p.worth(t.account), 0))
	}
	p.emitTicketEvents(voided)
	return p.finish(fee, nil)
}

// refund keeps the penalty that is given, or else that of each ticket's terms. A refundable ticket that states none
// keeps a tenth of its base fare, unless it was the airline that cancelled.
func (p *pnr) refund(o Options, fee int64) ([]Step, error) {
	c, worth := p.ledger.Currency, p.value().Total()
	given, err := c.Parse("penalty", o.Penalty)
	if err != nil {
		return nil, err
	}
	if given > worth {
		return nil, refusal.Invalid("penalty", "penalty is %s, which is more than the %s that can be refunded.",
			c.Text(given), c.Text(worth))
	}
	for _, t := range p.openTickets() {
		part := p.worth(t.account)
		penalty := p.penaltyOf(t, part)
		if o.Penalty != "" {
			penalty = min(given, part.Total())
			given -= penalty
		} else if penalty == 0 && t.RefundPolicy.Penalty.Amount == "" {
			penalty = p.usualPenalty(part)
		}
		p.endTicket(t, ticketRefunded, cancelling(part, penalty))
	}
	p.emitTicketEvents(refunded)
	return p.finish(fee, nil)
}

// usualPenalty is a tenth of the base fare, unless it was the airline that cancelled.
func (p *pnr) usualPenalty(worth Fare) int64 {
	if Over(p.Status) {
		return 0
	}
	return worth.Base / 10
}

// cancel is by a stay's terms, unless it is the vendor's doing. For air it is the airline's, and the tickets stay
// open, to be refunded.
func (p *pnr) cancel(o Options, fee int64) ([]Step, error) {
	switch {
	case o.By != "" && o.By != "traveler" && o.By != "vendor":
		return nil, refusal.Invalid("by", "by is %q, but must be traveler or vendor.", o.By)
	case p.kind() != Air && o.By == "vendor":
		p.cancelStay(0, true)
	case p.kind() != Air:
		p.cancelStay(p.stayPenalty(), false)
	case o.By == "traveler":
		return nil, refusal.Invalid("by", "For air, cancel is the airline's doing. A traveller's is the action void or refund.")
	default:
		p.cancelRest(0, "CANCELLED_BY_VENDOR")
		p.end(cancelled)
		p.emit(FlightCancelled, "CANCELLED")
	}
	return p.finish(fee, nil)
}
