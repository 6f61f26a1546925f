package booking

import (
	"slices"

	"spotnana-sandbox/internal/sliceutil"
)

// A precondition returns "" if a PNR meets it, and else the reason why the action is not allowed.
type precondition func(p *pnr) string

// requires joins preconditions. Of those that a PNR does not meet, the first gives the reason.
func requires(all ...precondition) precondition {
	return func(p *pnr) string {
		for _, check := range all {
			if why := check(p); why != "" {
				return why
			}
		}
		return ""
	}
}

// unless returns why, or "" if the precondition holds.
func unless(holds bool, why string) string {
	if holds {
		return ""
	}
	return why
}

func isAir(p *pnr) string {
	return unless(p.kind() == Air, "that is for air, and its kind is "+p.kind())
}

func isBookableKind(p *pnr) string {
	return unless(slices.Contains(Kinds(), p.kind()), "that is for air, hotel and car, and its kind is "+p.kind())
}

func isNotCancelled(p *pnr) string { return unless(!IsCancelled(p.Status), "its status is "+p.Status) }

func hasFlight(p *pnr) string {
	hasFlight := slices.ContainsFunc(p.activeLegs(), func(leg *legData) bool { return len(leg.Flights) > 0 })
	return unless(p.kind() != Air || hasFlight, "it has no flight")
}

func isNotHeld(p *pnr) string { return unless(!p.ledger.Held, "it awaits approval") }

func awaitsConfirmation(p *pnr) string {
	return unless(p.kind() != Air && p.ledger.Pending != nil, "that is for a stay that its supplier has not confirmed")
}

func isChangeable(p *pnr) string {
	ticketsAllow := sliceutil.All(p.openTickets(), func(t ticket) bool { return p.termsOf(t).Changeable })
	return unless(ticketsAllow && p.stayTerms().Changeable, "its terms allow no change")
}

func travelerIsActive(p *pnr) string {
	return unless(!p.Traveler.Inactive, "its traveller or their company is inactive")
}

func hasNoTicket(p *pnr) string { return unless(len(p.tickets()) == 0, "it is ticketed already") }

func hasOpenTicket(p *pnr) string {
	tickets := p.tickets()
	if len(tickets) == 0 {
		return "it has no ticket"
	}
	return unless(len(p.openTickets()) > 0, "its ticket is "+p.closedStatus(tickets[len(tickets)-1]))
}
