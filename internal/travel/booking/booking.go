// Package booking makes PNRs in the shape of Spotnana's PnrData, and takes them
// through their later life. It is pure: it stores and sends nothing, and what
// looks random is derived from the PNR's id.
//
// It also takes PNRs that were written by hand, and fills in only what an action needs.
package booking

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// The kinds that can be booked. A PNR that came from elsewhere may also be rail, limo, misc or other.
const (
	Air   = "air"
	Hotel = "hotel"
	Car   = "car"
)

// Kinds lists what can be booked.
func Kinds() []string { return []string{Air, Hotel, Car} }

// AllKinds adds those that only come from elsewhere. A PNR has each under its name and "Pnr".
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

// Operations lists them all.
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

// Over reports whether a bookingStatus means that nobody will travel.
func Over(status string) bool {
	return slices.Contains([]string{cancelled, voided, refunded, denied}, status)
}

// A Setting is what a change needs to know besides the PNR.
type Setting struct {
	PNR, Trip string // their ids
	Traveler  Traveler
	Now       time.Time
	Judge     Judge // nil if no policy applies
}

// A Traveler is whose trip it is.
type Traveler struct {
	ID, Email, Given, Family  string
	Company, LegalEntity, TMC Party
	Inactive                  bool // they or their company, so that nothing more is bought for them
}

// A Party is a company or a part of one.
type Party struct{ ID, Name, ExternalID string }

func (t Traveler) name() string { return strings.TrimSpace(t.Given + " " + t.Family) }

// A Step is one event, and what goes with it. An action gives its steps in order.
type Step struct {
	Operation string
	PNR       json.RawMessage // as the step leaves it, a version on; nil for a ServiceFee
	Tickets   Tickets
	Invoice   *Invoice        // that the step issues
	Charge    json.RawMessage // the ServiceChargeRecord of a ServiceFee
	Verdict   *Verdict        // of the Judge, on the first step that shows it
}

// Tickets is an event's operationSummary.
type Tickets struct {
	Issued   []string `json:"ticketsIssued"`
	Voided   []string `json:"ticketsVoided"`
	Refunded []string `json:"ticketsRefunded"`
}

// A pnr is a PNR in the middle of an action.
type pnr struct {
	schema.Doc
	Setting
	currency Currency
	steps    []Step
	next     Step   // what the coming step has gathered
	unbilled []Line // charged, but on no invoice yet
}

func open(doc json.RawMessage, setting Setting) *pnr {
	p := &pnr{Doc: schema.Parse(doc), Setting: setting}
	p.currency = currencyOf(p.Doc)
	return p
}

// KindOf says what a PNR books.
func KindOf(doc schema.Doc) string {
	for _, kind := range AllKinds() {
		if doc.Has(kind + "Pnr") {
			return kind
		}
	}
	return "other"
}

// Version returns a PNR's version. One that was written without any is at its first.
func Version(doc schema.Doc) int { return doc.Int("version", 1) }

func (p *pnr) kind() string   { return KindOf(p.Doc) }
func (p *pnr) status() string { return p.Text("bookingStatus") }

// emit ends a step. history is the status that it has in bookingHistory, if it belongs there.
func (p *pnr) emit(operation, history string) {
	p.Set("version", number(Version(p.Doc)+1))
	p.Set("updatedAt", instant(p.Now))
	if history == "CANCELLED" {
		p.Set("suspendReason", nil) // a cancelled PNR cannot be finalized, which would end it
	}
	if history != "" {
		add(p.Doc, "bookingHistory", schema.Doc{
			"bookerInfo":  schema.Doc{"name": p.Traveler.name(), "email": p.Traveler.Email, "role": "TRAVELER"},
			"bookingInfo": schema.Doc{"status": history, "updatedDateTime": instant(p.Now)},
		})
	}
	p.next.Operation, p.next.PNR = operation, p.JSON()
	p.steps, p.next = append(p.steps, p.next), Step{}
}

// seed is different for each PNR, version and purpose.
func (p *pnr) seed(purpose string) []byte {
	return fmt.Appendf(nil, "%s %d %s", p.PNR, Version(p.Doc), purpose)
}

func (p *pnr) digits(n int, purpose string) string {
	sum := sha256.Sum256(p.seed(purpose))
	all := fmt.Sprintf("%020d", binary.BigEndian.Uint64(sum[:]))
	return all[len(all)-n:]
}

func (p *pnr) uuid(purpose string) string {
	return uuid.NewSHA1(uuid.NameSpaceOID, p.seed(purpose)).String()
}

// locator makes a record locator, without the characters that people mix up.
func (p *pnr) locator() string {
	const letters = "ABCDEFGHJKLMNPQRSTUVWXYZ23456789"
	sum := sha256.Sum256(p.seed("locator"))
	code := sum[:6]
	for i, b := range code {
		code[i] = letters[int(b)%len(letters)]
	}
	return string(code)
}

func add(doc schema.Doc, path string, item schema.Doc) {
	items, _ := doc.Get(path).([]any)
	doc.Set(path, append(items, item))
}

func number(n int) json.Number { return json.Number(strconv.Itoa(n)) }

const localLayout = "2006-01-02T15:04"

func local(t time.Time) schema.Doc   { return schema.Doc{"iso8601": t.Format(localLayout)} }
func date(t time.Time) schema.Doc    { return schema.Doc{"iso8601": t.Format(time.DateOnly)} }
func instant(t time.Time) schema.Doc { return schema.Doc{"iso8601": t.UTC().Format(time.RFC3339)} }

// timeAt reads a local time to the minute, whatever follows that. It is zero if there is none.
func timeAt(doc schema.Doc, path string) time.Time {
	text := doc.Text(path + ".iso8601")
	t, _ := time.Parse(localLayout, text[:min(len(text), len(localLayout))])
	return t
}

func invalid(field, format string, args ...any) error {
	return refusal.InvalidRequest.Hint(format, args...).On(field)
}
