package journal

import "spotnana-sandbox/internal/role"

// StartFlow takes e out of the flow of its token, and makes it the first hop of one of this kind.
// The steps of a booking do so, since one token serves many bookings. Those of a check stay in its flow.
func (e *Entry) StartFlow(kind string) {
	e.Kind = kind
	if byCheck := e.Fake && e.From == role.Client; !byCheck {
		e.FlowID, e.shared = e.ID, false
	}
}

func priceChangeUnseen(e Entry) string { return when(e.UnseenPriceChange, caller(e)) }
