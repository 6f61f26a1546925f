// Package booking makes PNRs in the shape of Spotnana's PnrData, and takes them
// through their later life. It is pure: it stores and sends nothing, and what
// looks random is derived from the PNR's id.
//
// A PNR is a document and a ledger. Money moves only by an entry in the ledger, and the document's amounts are
// written from that. A PNR that was written by hand is taken too: what is not computed here is carried along.
package booking

import (
	"encoding/json"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// The kinds that can be booked. A PNR that came from elsewhere may also be rail, limo, misc or other.
const (
	Air   = "air"
	Hotel = "hotel"
	Car   = "car"
	other = "other"
)

// Kinds lists what can be booked.
func Kinds() []string { return []string{Air, Hotel, Car} }

// AllKinds adds the kinds that only come from elsewhere. A PNR has each under its name and "Pnr".
func AllKinds() []string { return append(Kinds(), "rail", "limo", "misc") }

// The operations of events, as Spotnana names them.
const (
	Created           = "BOOKING_CREATED"
	Ticketed          = "BOOKING_TICKETED"
	Updated           = "BOOKING_UPDATED"
	OtherUpdate       = "BOOKING_OTHER_UPDATE"
	CancelledByUser   = "BOOKING_CANCELED_BY_TRAVELER"
	CancelledByVendor = "BOOKING_CANCELED_BY_VENDOR"
	InvoiceGenerated  = "INVOICE_GENERATED"
	PaymentDeclined   = "PAYMENT_DECLINED"
	TicketVoided      = "TICKET_VOIDED"
	TicketRefunded    = "TICKET_REFUNDED"
	FlightChanged     = "FLIGHT_CHANGED"
	FlightCancelled   = "FLIGHT_CANCELLED"
	ChangePending     = "FLIGHT_SCHEDULE_CHANGE_PENDING"
	ChangeClosed      = "FLIGHT_SCHEDULE_CHANGE_CLOSED"
	ServiceFee        = "SERVICE_FEE"
	TripUpdated       = "TRIP_UPDATED"
)

// Operations lists all the operations of events.
func Operations() []string {
	return []string{
		Created, Ticketed, Updated, OtherUpdate, CancelledByUser, CancelledByVendor, InvoiceGenerated, PaymentDeclined,
		TicketVoided, TicketRefunded, FlightChanged, FlightCancelled, ChangePending, ChangeClosed,
		ServiceFee, TripUpdated,
	}
}

// The values of bookingStatus that actions set.
const (
	confirmed       = "CONFIRMED_STATUS"
	pending         = "PENDING_STATUS"
	declined        = "PAYMENT_DECLINED_STATUS"
	scheduleChanged = "SCHEDULE_CHANGE_STATUS"
	cancelled       = "CANCELLED_STATUS"
	voided          = "VOIDED_STATUS"
	refunded        = "REFUNDED_STATUS"
	denied          = "APPROVAL_DENIED_STATUS"
)

// AwaitingApproval is the bookingStatus of a booking whose approver has not yet decided.
const AwaitingApproval = "APPROVAL_REQUESTED_STATUS"

// IsCancelled reports whether a bookingStatus means that nobody will travel.
func IsCancelled(status string) bool {
	return slices.Contains([]string{cancelled, voided, refunded, denied}, status)
}

// An Env is what a change needs to know besides the PNR.
type Env struct {
	PNR, Trip   string // their ids
	Traveler    Traveler
	Now         time.Time
	CheckPolicy PolicyCheck // nil if no policy applies
}

// A Traveler is whose trip it is.
type Traveler struct {
	ID, Email, Given, Family  string
	Company, LegalEntity, TMC Party
	Inactive                  bool // they or their company, so that nothing more is bought for them
}

// A Party is a company or a part of one.
type Party struct {
	ID         string `json:"id"`
	Name       string `json:"name,omitzero"`
	ExternalID string `json:"externalId,omitzero"`
}

func (t Traveler) name() string { return strings.TrimSpace(t.Given + " " + t.Family) }

// A Record is a PNR as it is stored. One with no Ledger gets it from its Doc when its money is first needed.
type Record struct{ Doc, Ledger json.RawMessage }

// A Step is one event, and what goes with it. An action gives its steps in order.
type Step struct {
	Operation string
	PNR       Record // as the step leaves it, a version on; empty for a ServiceFee
	Tickets   Tickets
	Invoice   *Invoice        // that the step issues
	Charge    json.RawMessage // the ServiceChargeRecord of a ServiceFee
	Verdict   *Verdict        // of the PolicyCheck, on the first step that shows it
}

// Tickets is an event's operationSummary.
type Tickets struct {
	Issued   []string `json:"ticketsIssued"`
	Voided   []string `json:"ticketsVoided"`
	Refunded []string `json:"ticketsRefunded"`
}

// KindOf says what a PNR books.
func KindOf(doc schema.Doc) string {
	for _, kind := range AllKinds() {
		if doc.Has(kind + "Pnr") {
			return kind
		}
	}
	return other
}

// Version returns a PNR's version. One that was written without any is at its first.
func Version(doc schema.Doc) int { return doc.Int("version", 1) }

// A Reporter is told of those faults in a request that need not stop the change.
type Reporter interface {
	Strict() bool
	RefuseIfStrict(*refusal.Refusal) error
	Warn(*refusal.Refusal)
}
