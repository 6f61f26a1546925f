package scenario

import "spotnana-sandbox/internal/role"

// The values of a rule's trouble.
const (
	PriceChange    = "price-change"
	SoldOut        = "sold-out"
	ExpiredSearch  = "expired-search"
	NoResults      = "no-results"
	CardDeclined   = "card-declined"
	PendingBooking = "pending-booking"
)

// checkTrouble reports what is wrong with a rule that has a trouble.
func (v *validator) checkTrouble(rule *Rule, owner string, at place) {
	switch {
	case owner != role.SpotnanaServer:
		v.fault(at, "trouble acts on searches and bookings, which spotnana-server serves. Move the rule there")
	case rule.Respond != nil || rule.Fault != "" || rule.Tampers():
		v.fault(at, "trouble changes the real reply, so it does not go with respond, fault, tamper or claims. "+
			"Make two rules")
	}
}
