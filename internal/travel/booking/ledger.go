package booking

import (
	"encoding/json"
	"strconv"
	"time"
)

// A ledger records every movement of a PNR's money. It is stored beside the PNR's document, where no client can reach
// it. Every amount that the document shows follows from it: see amounts.go.
type ledger struct {
	Currency      Currency  `json:"currency"`
	Entries       []entry   `json:"entries,omitempty"`
	Pending       *purchase `json:"pending,omitempty"`
	Held          bool      `json:"held,omitempty"`   // until it is approved
	PolicyChecked bool      `json:"judged,omitempty"` // by a policy, so that policyInfo and approvalInfo are not a client's
	// Form is the form of payment of the next charge. PaidOnSite means that it only guarantees a payment on site.
	Form       json.RawMessage `json:"form,omitempty"`
	PaidOnSite bool            `json:"paidThere,omitempty"`
	// Carried counts the transactions that the document had when the ledger was opened. If there are any, they
	// stand for the opening entries, and CarriedRefunds is what they gave back.
	Carried        int   `json:"carried,omitempty"`
	CarriedRefunds int64 `json:"carriedRefunds,omitempty"`

	balances map[account]balance
}

// An account is what money is paid for: a ticket, or one of these.
type account string

const (
	bookingAccount   account = "booking" // a stay, or the part of a flight's fare that is on no ticket
	changeFeeAccount account = "change fees"
	serviceAccount   account = "service fees"
)

// ticketAccount names the account of a ticket, after so many others with its number.
func ticketAccount(number string, earlier int) account {
	return account("ticket " + strconv.Itoa(earlier) + " " + number)
}

// A movement is money that is charged, and the three ways in which a charge is used up.
type movement struct {
	Price   Fare `json:"price,omitzero"` // negative for a price that is lowered
	Refund  Fare `json:"refund,omitzero"`
	Penalty Fare `json:"penalty,omitzero"`
	Credit  Fare `json:"credit,omitzero"`
}

func (m movement) plus(n movement) movement {
	return movement{m.Price.Plus(n.Price), m.Refund.Plus(n.Refund), m.Penalty.Plus(n.Penalty), m.Credit.Plus(n.Credit)}
}

// net is what the payer is out of pocket.
func (m movement) net() Fare { return m.Price.Minus(m.Refund) }

// worth is what could still come back.
func (m movement) worth() Fare { return m.net().Minus(m.Penalty).Minus(m.Credit) }

// cancelling returns the movement that uses up a fare, and gives back all but a penalty.
func cancelling(fare Fare, penalty int64) movement {
	kept := fare.upTo(penalty)
	return movement{Refund: fare.Minus(kept), Penalty: kept}
}

// An entry is one movement on one account. The document shows it as a transaction, and an invoice as a line.
type entry struct {
	movement
	Type    string          `json:"type"` // Spotnana's TransactionType
	Account account         `json:"account"`
	Number  string          `json:"number"` // of the ticket, the confirmation or the fee
	User    string          `json:"user"`
	Form    json.RawMessage `json:"form,omitempty"`
	At      time.Time       `json:"at"`
	Version int             `json:"version"`           // of the PNR that first shows it
	Opening bool            `json:"opening,omitempty"` // it happened before the ledger was opened
	Invoice string          `json:"invoice,omitempty"` // the number of the invoice that it is on
}

// A balance is the sum of an account's entries.
type balance struct {
	movement
	opened    time.Time // by a charge of the sandbox's own; zero if it was there before
	lastMoved time.Time // last, since the ledger was opened
	repriced  bool      // since the ledger was opened
}

// add is the only way in which a ledger's money changes.
func (l *ledger) add(e entry) {
	l.Entries = append(l.Entries, e)
	l.addToBalance(e)
}

func (l *ledger) addToBalance(e entry) {
	if l.balances == nil {
		l.balances = map[account]balance{}
	}
	b, known := l.balances[e.Account]
	b.movement = b.plus(e.movement)
	if !e.Opening {
		b.lastMoved, b.repriced = e.At, b.repriced || !known || e.Price != Fare{}
		if !known {
			b.opened = e.At
		}
	}
	l.balances[e.Account] = b
}

// recount works out the balances of a ledger that was read, or whose accounts were renamed.
func (l *ledger) recount() {
	l.balances = nil
	for _, e := range l.Entries {
		l.addToBalance(e)
	}
}

// bookingTotal sums all accounts but that of service fees, and reports whether there is one.
func (l *ledger) bookingTotal() (all movement, charged bool) {
	for name, b := range l.balances {
		if name != serviceAccount {
			all, charged = all.plus(b.movement), true
		}
	}
	return all, charged
}

func (l *ledger) charged() bool {
	_, charged := l.bookingTotal()
	return charged
}

// fare returns what the booking costs by now, without service fees. Until it is charged, that is its price.
func (l *ledger) fare() Fare {
	all, charged := l.bookingTotal()
	if !charged && l.Pending != nil {
		return sum(l.Pending.Fares)
	}
	return all.net()
}

func (l *ledger) fees() int64 { return l.balances[serviceAccount].net().Total() }

// turnover returns all that was ever charged, and is still to be.
func (l *ledger) turnover() (units int64) {
	for _, e := range l.Entries {
		units += max(0, e.Price.Total())
	}
	if l.Pending != nil {
		units += sum(l.Pending.Fares).Total() + l.Pending.ChangeFee + l.Pending.ServiceFee
	}
	return units
}

// post moves money, in the PNR's next version. The entry goes on the next invoice.
func (p *pnr) post(e entry) {
	e.At, e.Version, e.Form = p.Now, p.version()+1, p.ledger.Form
	if e.User == "" {
		e.User = p.Traveler.ID
	}
	if !e.Opening {
		p.unbilled = append(p.unbilled, len(p.ledger.Entries))
	}
	p.ledger.add(e)
}

// ticketEntry returns an entry on a ticket's account.
func (p *pnr) ticketEntry(t ticket, transactionType string, m movement) entry {
	user := p.Air.Passengers[t.passenger].UserID.ID
	return entry{movement: m, Type: transactionType, Account: t.account, Number: t.Number, User: user}
}

// bookingEntry returns an entry on the booking's own account. what is BOOKED, MODIFIED or CANCELLED.
func (p *pnr) bookingEntry(what string, m movement) entry {
	e := entry{movement: m, Type: travelTypeOf(p.kind()) + "_" + what, Account: bookingAccount, Number: p.PNR}
	if confirmation := p.stay().Confirmation; confirmation != "" {
		e.Number = confirmation
	}
	switch {
	case p.kind() == Air:
		e.Type = "AIR_TICKET_UNDETERMINED"
	case what == "MODIFIED" && p.kind() != Hotel: // Spotnana has that type for hotels alone
		e.Type = travelTypeOf(p.kind()) + "_BOOKED"
	}
	return e
}

func (p *pnr) worth(a account) Fare { return p.ledger.balances[a].worth() }
