package journal

// StartFlow takes e out of the flow of its token, and makes it the first hop of one of this kind.
// The steps of a booking do so, since one token serves many bookings.
func (e *Entry) StartFlow(kind string) { e.FlowID, e.shared, e.Kind = e.ID, false, kind }

func priceChangeUnseen(e Entry) string { return when(e.UnseenPriceChange, caller(e)) }
