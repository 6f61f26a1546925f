package booking

import (
	"cmp"
	"slices"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/sliceutil"
)

// An action is something that can happen to a booking.
type action struct {
	name    string
	do      func(p *pnr, o Options, fee int64) ([]Step, error)
	options []string // those that it takes, besides serviceFee
	check   precondition
}

func actions() []action {
	moves := []string{"startDate", "endDate", "amount"}
	return []action{
		{"ticket", (*pnr).confirm, nil, requires(isAir, isNotCancelled, isNotHeld, hasNoTicket, travelerIsActive)},
		{"confirm", (*pnr).confirm, nil, requires(isNotCancelled, isNotHeld, awaitsConfirmation, travelerIsActive)},
		{"decline", (*pnr).declineCard, nil, requires(isAir, isNotCancelled, isNotHeld, hasNoTicket)},
		{"void", (*pnr).void, nil, requires(isAir, hasOpenTicket)},
		{"refund", (*pnr).refund, []string{"penalty"}, requires(isAir, hasOpenTicket)},
		{
			"exchange", (*pnr).exchange, moves,
			requires(isAir, isNotCancelled, isNotHeld, hasOpenTicket, isChangeable, travelerIsActive),
		},
		{"reschedule", (*pnr).reschedule, []string{"by"}, requires(isAir, isNotCancelled, isNotHeld, hasFlight)},
		{
			"modify", (*pnr).modify, moves,
			requires(isBookableKind, isNotCancelled, isNotHeld, hasFlight, isChangeable, travelerIsActive),
		},
		{"cancel", (*pnr).cancel, []string{"by"}, requires(isNotCancelled)},
	}
}

func (a action) whyNotAllowed(p *pnr) string {
	if p.SuspendReason != "" {
		return "it is suspended until it is finalized"
	}
	return a.check(p)
}

func (p *pnr) allowedActions() []string {
	names := []string{}
	for _, a := range actions() {
		if a.whyNotAllowed(p) == "" {
			names = append(names, a.name)
		}
	}
	return names
}

// Actions lists what can happen to a booking.
func Actions() []string { return sliceutil.Map(actions(), func(a action) string { return a.name }) }

func actionNamed(name string) action { return actions()[slices.Index(Actions(), name)] }

// OptionsFor lists the options that one of the Actions takes.
func OptionsFor(name string) []string {
	return append(actionNamed(name).options, "serviceFee")
}

// loadPNR reads a PNR for the action, or says what in its state rules that out.
func (a action) loadPNR(stored Record, env Env) (*pnr, error) {
	p, err := parseForAction(stored, env)
	if err != nil {
		return nil, err
	}
	if why := a.whyNotAllowed(p); why != "" {
		instead := "It allows no action."
		if allowed := p.allowedActions(); len(allowed) > 0 {
			instead = "It allows " + suggest.List(allowed) + "."
		}
		return nil, refusal.Conflict.Hint("The PNR %s cannot take the action %s: %s. %s", p.PNR, a.name, why, instead)
	}
	return p, nil
}

// Apply does one of the Actions to a PNR, or says what in its state or the options rules that out.
func Apply(stored Record, name string, env Env, o Options) ([]Step, error) {
	if !slices.Contains(Actions(), name) {
		return nil, refusal.NotFound.Hint("There is no action %q. %s", name, suggest.Choice(name, Actions()))
	}
	a := actionNamed(name)
	p, err := a.loadPNR(stored, env)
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
	fee += p.charge()
	if p.kind() != Air {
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
	c, worth := p.ledger.Currency, p.remainingValue().Total()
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
	if IsCancelled(p.Status) {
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
		return nil, refusal.Invalid("by",
			"For air, cancel is the airline's doing. A traveller's is the action void or refund.")
	default:
		p.cancelRest(0, "CANCELLED_BY_VENDOR")
		p.markCancelled(cancelled)
		p.emit(FlightCancelled, "CANCELLED")
	}
	return p.finish(fee, nil)
}
