package booking

import (
	"encoding/json"
	"time"
)

// A View is a PNR for reading, however it was made. Where the PNR names no zone, a local time is given as UTC.
type View struct {
	Kind, Status      string // one of AllKinds or "other", and the bookingStatus
	Version           int
	Locator           string // sourceInfo.sourcePnrId
	Confirmation      string // the vendorConfirmationNumber of what is not by air
	Currency          Currency
	Fare              Fare // what it costs by now, without service fees; for a Judge, what it is to cost
	Terms             Terms
	Start, End        time.Time
	Travelers         []Traveler
	Passengers        []Passenger // of a flight, without their Profile
	Legs              []Leg       // that are not cancelled
	Tickets           []Ticket
	Credits           []Credit
	Stay              Stay // of a car, only the times and the Hotel's City and Country
	AwaitsApproval    bool
	Held              bool // nothing is ticketed or charged until it is approved
	Suspended         bool
	PaymentSourceID   string
	Refunded, Penalty int64 // what has come back, and what was kept of what is cancelled
}

// A Ticket is one passenger's.
type Ticket struct {
	Number    string
	Status    string // ISSUED, VOIDED, REFUNDED or EXCHANGED
	Open      bool   // good for travel
	Passenger int    // an index of the View's Passengers
	Issued    time.Time
	Fare      Fare // what it cost
	Worth     Fare // what is left of that to refund or exchange
	Terms     Terms
}

// A Credit is what a cancelled ticket is still worth towards another flight.
type Credit struct {
	Ticket, Airline string
	Passenger       int // an index of the View's Passengers
	Amount          int64
	Issued, Expires time.Time
}

// A Judge holds a booking against a policy before it is made or changed. An error prevents it.
type Judge func(booked View, occasion Occasion) (Verdict, error)

// An Occasion is why a booking is judged.
type Occasion string

// An import, and an update by PUT, may bring tickets that were issued elsewhere.
const (
	OnBooking Occasion = "booking"
	OnChange  Occasion = "change" // an exchange, a modification, or a PUT that changes the itinerary or the price
	OnImport  Occasion = "import"
)

// A Verdict is what a Judge says of a booking. The zero value changes nothing.
type Verdict struct {
	PolicyInfo json.RawMessage // for the PNR's policyInfo
	Approval   string          // the approvalType of an approval that is now pending, such as HARD_APPROVAL
	Hold       bool            // nothing is ticketed or charged until that approval is given
}

// A Decision is the approvalStatus that a pending approval gets.
type Decision string

// Approved and SoftTimeout let the booking go on. Denied and TimedOut cancel it, and all that was paid comes back.
const (
	Approved    Decision = "APPROVED"
	SoftTimeout Decision = "SOFT_APPROVAL_TIMEOUT"
	Denied      Decision = "DENIED"
	TimedOut    Decision = "TIMED_OUT"
)
