package air

import (
	"cmp"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type creditsRequest struct {
	Traveler travelerInfo `json:"travelerInfo"`
}

type unusedCredit struct {
	Locator     string           `json:"sourcePnr"`
	PNR         string           `json:"spotnanaPnr"`
	Trip        string           `json:"tripId"`
	Ticket      string           `json:"ticketNumber"`
	AirlineCode string           `json:"airlineCode"`
	Airline     booking.Airline  `json:"airlineInfo"`
	Amount      booking.Money    `json:"totalFare"`
	Issued      apivalue.ISO8601 `json:"issueDate,omitzero"`
	Expires     apivalue.ISO8601 `json:"expiryDate,omitzero"`
	Passenger   struct {
		Given  string `json:"given"`
		Family string `json:"family1"`
	} `json:"passengerName"`
	Segments   string `json:"segmentsAvailable"`
	TicketType string `json:"ticketType"`
	Status     string `json:"status"`
	RedeemVia  string `json:"redeemVia"`
}

func listCredits(r *api.Request, in creditsRequest) (any, error) {
	if in.Traveler.UserID.ID == "" {
		return nil, refusal.InvalidField("travelerInfo.userId.id",
			"is missing. The sandbox lists the credits of users, and none of guests.")
	}
	user, err := workflow.Traveller(r, "travelerInfo.userId.id", in.Traveler.UserID.ID)
	if err != nil {
		return nil, err
	}
	credits := []unusedCredit{}
	for _, pnr := range r.Tx.PNRsWithCreditFor(user) {
		credits = append(credits, creditsIn(r, pnr, user)...)
	}
	return map[string][]unusedCredit{"unusedCreditInfo": credits}, nil
}

// creditsIn returns those of a PNR's credits that are a user's, and have not expired.
func creditsIn(r *api.Request, pnr store.PNR, user store.User) (credits []unusedCredit) {
	booked := travel.ViewOf(r.Tx, pnr)
	for _, credit := range booked.Credits {
		passenger := booked.Passengers[credit.Passenger]
		if passenger.ID != user.ID || !credit.Expires.IsZero() && !credit.Expires.After(r.Now()) {
			continue
		}
		airline, _ := inventory.AirlineByCode(credit.Airline)
		described := unusedCredit{
			Locator:     booked.Locator,
			PNR:         pnr.ID,
			Trip:        pnr.Trip,
			Ticket:      credit.Ticket,
			AirlineCode: credit.Airline,
			Airline:     booking.Airline{Code: credit.Airline, Name: cmp.Or(airline.Name, credit.Airline)},
			Amount:      booked.Currency.Money(credit.Amount),
			Issued:      optionalInstant(credit.Issued),
			Expires:     optionalInstant(credit.Expires),
			Segments:    "ALL_OPEN",
			TicketType:  "ETICKET",
			Status:      "OPEN",
			RedeemVia:   "CONTACT_AGENT",
		}
		described.Passenger.Given, described.Passenger.Family = passenger.Given, passenger.Family
		credits = append(credits, described)
	}
	return credits
}

func optionalInstant(t time.Time) apivalue.ISO8601 {
	if t.IsZero() {
		return apivalue.ISO8601{}
	}
	return apivalue.Instant(t)
}
