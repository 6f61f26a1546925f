package booking

import (
	"cmp"
	"fmt"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
)

// This file has the ways to cancel a flight that its terms offer, as Spotnana's cancellation details list them.

// The values of an option's cancellationType.
const (
	byVoid   = "VOID"
	byRefund = "REFUND"
	byCredit = "UNUSED_CREDITS"
)

// AirCancellation is Spotnana's AirCancellationDetails.
type AirCancellation struct {
	State      string                  `json:"cancellationState"`
	Options    []cancelOption          `json:"cancellationOptions,omitempty"`
	Passengers []passengerCancellation `json:"travelers"`
}

type passengerCancellation struct {
	UserID  apivalue.Ref         `json:"userId"`
	Options []cancelOption       `json:"cancellationOptions,omitempty"`
	Tickets []ticketCancellation `json:"tickets"`
}

type ticketCancellation struct {
	Number  string         `json:"ticketNumber,omitempty"`
	Type    string         `json:"ticketType"`
	Fare    FareAmount     `json:"ticketFare"`
	State   string         `json:"cancellationState"`
	Options []cancelOption `json:"cancellationOptions,omitempty"`
}

type cancelOption struct {
	ID       string `json:"optionId"`
	Type     string `json:"cancellationType"`
	FareInfo struct {
		Total         FareAmount `json:"totalFare"`
		Refund        FareAmount `json:"refund"`
		Used          FareAmount `json:"usedFare"`
		NonRefundable FareAmount `json:"nonRefundableFare"`
		Fee           FareAmount `json:"cancellationFee"`
		MerchantFee   Money      `json:"merchantFee"`
	} `json:"fareInfo"`
	Expiry struct {
		At apivalue.ISO8601 `json:"dateTime"`
	} `json:"offerExpiryInfo,omitzero"`
	tickets []ticket
}

// options lists the ways to cancel some open tickets: a void while that is possible, and else a refund. Where
// they are not refundable but can be changed, their worth can also be kept as a credit.
func (p *pnr) options(level string, tickets []ticket) []cancelOption {
	if sliceutil.All(tickets, p.voidable) {
		return []cancelOption{p.option(level, byVoid, tickets)}
	}
	options := []cancelOption{p.option(level, byRefund, tickets)}
	allowsCredit := func(t ticket) bool { return !p.termsOf(t).Refundable && p.termsOf(t).Changeable }
	if !IsCancelled(p.Status) && sliceutil.All(tickets, allowsCredit) {
		options = append(options, p.option(level, byCredit, tickets))
	}
	return options
}

// option prices one way. Its id follows from all that it does, so it ends when that would be something else.
func (p *pnr) option(level, way string, tickets []ticket) cancelOption {
	o := cancelOption{Type: way, tickets: tickets}
	var total, refund, fee Fare
	var expires time.Time
	for _, t := range tickets {
		worth := p.worth(t.account)
		total = total.Plus(worth)
		switch way {
		case byVoid:
			refund = refund.Plus(worth)
			if end := p.issuedAt(t).Add(voidWindow); expires.IsZero() || end.Before(expires) {
				expires, o.Expiry.At = end, apivalue.Instant(end)
			}
		case byRefund:
			m := cancelling(worth, p.penaltyOf(t, worth))
			refund = refund.Plus(m.Refund)
			if p.termsOf(t).Refundable {
				fee = fee.Plus(m.Penalty)
			}
		}
	}
	c, info := p.ledger.Currency, &o.FareInfo
	info.Total = c.FareAmount(total)
	info.Refund = c.FareAmount(refund)
	info.Fee = c.FareAmount(fee)
	info.NonRefundable = c.FareAmount(total.Minus(refund).Minus(fee))
	info.Used, info.MerchantFee = c.FareAmount(Fare{}), c.Money(0)
	effect := fmt.Append(nil, p.PNR, level, way, numbersOf(tickets), total, refund)
	o.ID = uuid.NewSHA1(uuid.NameSpaceOID, effect).String()
	return o
}

func cancellationState(open bool) string {
	if open {
		return "CANCELLABLE_BY_OBT"
	}
	return "CANCELLED"
}

// cancellations returns the details, and all of their options.
func (p *pnr) cancellations() (details *AirCancellation, all []cancelOption) {
	offer := func(level string, tickets []ticket) []cancelOption {
		options := p.options(level, tickets)
		all = append(all, options...)
		return options
	}
	cancellable := !IsCancelled(p.Status) || len(p.openTickets()) > 0
	details = &AirCancellation{
		State: cancellationState(cancellable), Passengers: make([]passengerCancellation, max(1, len(p.passengers()))),
	}
	if cancellable {
		details.Options = offer("booking", p.openTickets())
	}
	c, held := p.ledger.Currency, make([][]ticket, len(details.Passengers))
	for _, t := range p.tickets() {
		open, price := p.closedStatus(t) == "", c.FareAmount(p.ledger.balances[t.account].Price)
		item := ticketCancellation{Number: t.Number, Type: "FLIGHT", Fare: price, State: cancellationState(open)}
		if open {
			item.Options = offer("ticket", []ticket{t})
			held[t.passenger] = append(held[t.passenger], t)
		}
		details.Passengers[t.passenger].Tickets = append(details.Passengers[t.passenger].Tickets, item)
	}
	for i, passenger := range p.passengers() {
		details.Passengers[i].UserID = passenger.UserID
	}
	for i, price := range cmp.Or(p.ledger.Pending, &purchase{}).pricesFor(len(held)) {
		passenger := &details.Passengers[i]
		passenger.UserID.ID = cmp.Or(passenger.UserID.ID, p.Traveler.ID)
		if len(held[i]) > 0 {
			passenger.Options = offer("traveler", held[i])
		}
		if passenger.Tickets == nil { // Spotnana's files want one, so this is the ticket to come, with no number
			passenger.Tickets = []ticketCancellation{{Type: "FLIGHT", Fare: c.FareAmount(price), State: details.State}}
		}
	}
	return details, all
}

// CancellationDetails says how an air PNR can be cancelled, and what would come back. It is nil for other kinds.
func CancellationDetails(stored Record, env Env) *AirCancellation {
	p := parseWithLedger(stored, env)
	if p.kind() != Air {
		return nil
	}
	details, _ := p.cancellations()
	return details
}

// CancelByOption carries out one of the options of the PNR's CancellationDetails, of any level.
func CancelByOption(stored Record, env Env, id string) ([]Step, error) {
	p, err := parseForAction(stored, env)
	if err != nil {
		return nil, err
	}
	if p.kind() != Air {
		return nil, refusal.Conflict.Hint("The PNR %s is no flight: its kind is %s.", p.PNR, p.kind()).On("pnrId")
	}
	_, options := p.cancellations()
	option, offered := sliceutil.Find(options, func(o cancelOption) bool { return o.ID == id })
	switch {
	case len(options) == 0:
		return nil, p.alreadyCancelled()
	case p.SuspendReason != "":
		return nil, refusal.Conflict.Hint("The PNR %s is suspended. Finalize it first.", p.PNR)
	case !offered:
		return nil, refusal.Invalid("optionId", "optionId is %.60q, which is none that the PNR %s has now. An option "+
			"ends when its ticket changes or can no longer be voided. Take cancellationOptions[].optionId from GET "+
			"/v2/trips/%s/pnrs/%[2]s/cancellation-details.", id, p.PNR, p.Trip)
	}
	for _, t := range option.tickets {
		switch worth := p.worth(t.account); option.Type {
		case byVoid:
			p.endTicket(t, ticketVoided, cancelling(worth, 0))
		case byRefund:
			p.endTicket(t, ticketRefunded, cancelling(worth, p.penaltyOf(t, worth)))
		case byCredit:
			p.endTicket(t, ticketRefunded, p.issueCredit(t, worth, time.Time{}))
		}
	}
	if !p.emitTicketEvents(cancelled) {
		p.cancelStay(0, false)
	}
	return p.finish(0, nil)
}
