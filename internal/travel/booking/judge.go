package booking

import "encoding/json"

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
