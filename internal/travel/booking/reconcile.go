package booking

import (
	"cmp"
	"fmt"
	"slices"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
)

// This file works out what an update means for a PNR's money. An amount that it leaves out has not changed.

// conflictOn refuses a field of an update that the state of the booking rules out.
func conflictOn(field, format string, args ...any) *refusal.Refusal {
	return refusal.Conflict.AboutField(field, format, args...)
}

func undoesCancellation(field string) *refusal.Refusal {
	return conflictOn(field, "would undo a cancellation, but what is cancelled never comes back. "+
		"Read the PNR again, and make your change to that.")
}

// reconcile posts what the update does to tickets, puts the PNR's own amounts back, and returns the value that the
// update gives to the uncancelled booking. After a fault, the update is of no further use.
func (u update) reconcile() (value Fare, fault *refusal.Refusal) {
	old, c := u.old, u.ledger.Currency
	if path := u.uncancelledPath(); path != "" {
		return value, undoesCancellation(path)
	}
	if old.ledger.Held && !slices.Equal(u.itinerary(), old.itinerary()) {
		return value, conflictOn(old.kind()+"Pnr", "is changed, but the PNR awaits approval. Decide that first.")
	}
	unpriced := len(old.ledger.Entries) == 0 && old.ledger.Pending == nil && !IsCancelled(old.Status)
	if unpriced || u.kind() != old.kind() || cmp.Or(u.sentCurrency(), c) != c {
		return u.reopen()
	}
	for _, amount := range u.changedAmounts() {
		if fault := amount.fault(c); fault != nil {
			return value, fault
		}
	}
	if fault := u.reconcileTickets(); fault != nil {
		return value, fault
	}
	field, difference, fault := u.priceChange()
	value = u.remainingValue().Plus(difference)
	switch {
	case fault != nil || difference == Fare{}:
	case old.ledger.Held:
		fault = conflictOn(field, "changes the price, but the PNR awaits approval. Decide that first.")
	case IsCancelled(old.Status) && difference.Total() > 0:
		fault = undoesCancellation(field)
	case IsCancelled(u.Status) || u.kind() == Air && u.ledger.charged() && len(u.openTickets()) == 0:
		fault = conflictOn(field, "changes the price of a booking that is cancelled. Send it back as you read it.")
	case value.negative():
		fault = conflictOn(field, "would give back more than the %s and %s of tax that can still be refunded.",
			c.Text(u.remainingValue().Base), c.Text(u.remainingValue().Tax))
	}
	return value, fault
}

// changedAmounts lists the amounts that the PNR did not have as they are.
func (u update) changedAmounts() []statedAmount {
	had := map[statedAmount]bool{}
	for _, amount := range u.old.statedAmounts() {
		had[amount] = true
	}
	return slices.DeleteFunc(u.statedAmounts(), func(amount statedAmount) bool { return had[amount] })
}

// sentCurrency returns the currency of the update's price, if it gives all of that in one currency.
func (u update) sentCurrency() Currency {
	prices := pnrData{TotalFareAmount: u.TotalFareAmount, Air: u.Air, Hotel: u.Hotel, Car: u.Car, Rail: u.Rail,
		Limo: u.Limo, Misc: u.Misc}
	if u.TotalFare != u.old.TotalFare {
		prices.TotalFare = u.TotalFare
	}
	first := prices.statedCurrency()
	if slices.ContainsFunc(prices.statedAmounts(), func(a statedAmount) bool { return a.Currency != first }) {
		return ""
	}
	return first
}

// reopen takes an update of another kind or currency, or with a first price, as if it were imported,
// unless money has moved here.
func (u update) reopen() (Fare, *refusal.Refusal) {
	if old := u.old; old.hasMovedMoney() {
		return Fare{}, conflictOn(old.kind()+"Pnr", "was charged in %s, so the PNR cannot lose it, nor get another "+
			"kind or currency. Send it back, or cancel the PNR and create another.", old.ledger.Currency)
	}
	judged := u.ledger.PolicyChecked
	u.Transactions, u.PaymentInfo = nil, nil
	if u.TotalFare == u.old.TotalFare {
		u.TotalFare = Money{}
	}
	if err := u.openImported(u.report); err != nil {
		return Fare{}, refusal.From(err)
	}
	u.ledger.PolicyChecked = judged
	return u.remainingValue(), nil
}

// or fills in the parts of a fare that were left out.
func (f FareAmount) or(known FareAmount) FareAmount {
	if f.Base.Amount == "" {
		f.Base = known.Base
	}
	if f.Tax.Amount == "" {
		f.Tax = known.Tax
	}
	return f
}

// changeOf returns how far a fare that was sent is from the one that the PNR has there, or else from a usual one.
func (u update) changeOf(sent, had FareAmount, usual Fare) Fare {
	c := u.ledger.Currency
	had = had.or(c.FareAmount(usual))
	return c.readFare(sent.or(had)).Minus(c.readFare(had))
}

// priceChange returns the field by which the update changes the price, and what is still to be posted for that.
// Where it changes several, they must agree.
func (u update) priceChange() (field string, difference Fare, fault *refusal.Refusal) {
	old, c, rate := u.old, u.ledger.Currency, u.stay().rate
	posted := u.ledger.fare().Minus(old.ledger.fare())
	field = u.stay().ratePath
	difference = u.changeOf(rate.FareAmount, old.stay().rate.FareAmount, old.remainingValue())
	switch total := u.changeOf(u.TotalFareAmount, old.TotalFareAmount, old.ledger.fare()); {
	case total != Fare{} && (difference != Fare{} || posted != Fare{}) && total != difference.Plus(posted):
		fault = conflictOn("totalFareAmount", "changes by %s, but the rate or the tickets by %s. Make them agree, "+
			"or change only one.", c.Text(total.Total()), c.Text(difference.Plus(posted).Total()))
	case total != Fare{}:
		field, difference = "totalFareAmount", total.Minus(posted)
	case difference == Fare{} && posted == Fare{} && u.TotalFare != old.TotalFare:
		// It is read-only, but a PNR that was written by hand may have its price nowhere else.
		value := u.remainingValue()
		more := c.read(u.TotalFare) - old.ledger.fare().Total() - old.ledger.fees()
		field, difference = "totalFare", value.resized(value.Total()+more).Minus(value)
	}
	u.TotalFare, u.TotalFareAmount = old.TotalFare, old.TotalFareAmount
	u.warnIfChanged(field, rate.RefundInfo, old.stay().rate.RefundInfo)
	*rate = *old.stay().rate
	if u.stay().policy.Policy == "" {
		*u.stay().policy = *old.stay().policy
	}
	return field, difference, fault
}

// warnIfChanged tells of a refundInfo that is not taken.
func (u update) warnIfChanged(path string, sent, had refundInfo) {
	refund := u.changeOf(sent.Refund, had.Refund, Fare{})
	penalty := u.changeOf(sent.Penalty, had.Penalty, Fare{})
	if refund != (Fare{}) || penalty != (Fare{}) {
		u.report.Warn(refusal.ReadOnlyField.Hint("%s.refundInfo follows from what was refunded, so it stays as it is. "+
			"To refund, POST to the PNR's /cancel.", path).On(path + ".refundInfo"))
	}
}

// itinerary lists a booking's places, times and classes, which is what a policy checks besides the price.
func (p *pnr) itinerary() (facts []string) {
	for _, leg := range p.activeLegs() {
		for _, f := range leg.Flights {
			facts = append(facts, f.key()+f.Marketing.Airline+f.Cabin)
		}
	}
	if s := p.stay(); p.kind() != Air {
		facts = append(facts, p.title(), s.place.Country, s.start.Text, s.end.Text)
	}
	if p.kind() == Hotel {
		facts = append(facts, fmt.Sprint(p.Hotel.Rooms, p.Hotel.Info.Stars))
	}
	return facts
}

// key is the same for a flight in each version of its PNR.
func (f flightData) key() string {
	return f.Origin + f.Destination + apivalue.LocalTime(f.Departure.WallClock()).Text
}

// uncancelledPath returns the path of a flight or a stay that the update would bring back, or "".
// One that is sent with no status keeps its own.
func (u update) uncancelledPath() string {
	over := IsCancelled(u.old.Status)
	status := map[string]string{}
	final := map[string]bool{}
	standing := 0
	for _, leg := range u.old.legs() {
		for _, f := range leg.Flights {
			if earlier, twin := status[f.key()]; !twin || isCancelledAtSupplier(earlier) {
				status[f.key()], final[f.key()] = f.Status, isCancelledAtSupplier(f.Status) && (over || !leg.isActive())
			}
			if !isCancelledAtSupplier(f.Status) {
				standing++
			}
		}
	}
	for i, leg := range u.legs() {
		for j := range leg.Flights {
			f := &leg.Flights[j]
			f.Status = cmp.Or(f.Status, status[f.key()])
			if isCancelledAtSupplier(f.Status) {
				continue
			}
			standing--
			if final[f.key()] || over && standing < 0 {
				return fmt.Sprintf("airPnr.legs[%d].flights[%d]", i, j)
			}
		}
	}
	s, had := u.stay(), u.old.stay()
	s.Status = cmp.Or(s.Status, had.Status)
	if over && isCancelledAtSupplier(had.Status) && !isCancelledAtSupplier(s.Status) ||
		over && u.kind() != u.old.kind() && u.kind() != other {
		return u.kind() + "Pnr"
	}
	return ""
}
