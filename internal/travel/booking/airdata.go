package booking

import (
	"encoding/json"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/apivalue"
)

// airData is a PNR's airPnr.
type airData struct {
	Legs       []legData       `json:"legs"`
	Passengers []passengerData `json:"travelerInfos"`
	Remarks    []remarkData    `json:"airPnrRemarks,omitzero"`
	VoidPolicy struct {
		Voidable *bool            `json:"isVoidable,omitzero"`
		Period   apivalue.ISO8601 `json:"voidPeriod,omitzero"`
	} `json:"voidPolicy,omitzero"`
}

type remarkData struct {
	Text string `json:"remarkString"`
}

type legData struct {
	ID      string       `json:"legId,omitzero"`
	Index   int          `json:"legIndex"`
	Status  string       `json:"legStatus,omitzero"`
	Airline string       `json:"validatingAirlineCode,omitzero"`
	Brand   string       `json:"brandName,omitzero"`
	Flights []flightData `json:"flights"`
	Offers  []fareOffer  `json:"fareOffers,omitzero"`
	source  originalJSON // since an exchange replaces some legs and keeps others
}

func (l *legData) UnmarshalJSON(data []byte) error {
	type fields legData
	l.source = readKeepingJSON(data, (*fields)(l))
	return nil
}

func (l legData) MarshalJSON() ([]byte, error) {
	type fields legData
	return l.source.with(fields(l)), nil
}

func (l *legData) isActive() bool { return !IsCancelled(l.Status) }

type fareOffer struct {
	UserID  apivalue.Ref `json:"userId"`
	Baggage struct {
		Checked []bagAllowance `json:"checkedIn"`
		CarryOn []bagAllowance `json:"carryOn"`
	} `json:"baggagePolicy"`
	Cancellation fareRule `json:"cancellationPolicy"`
	Exchange     fareRule `json:"exchangePolicy"`
}

type bagAllowance struct {
	Description string `json:"description"`
	Count       int    `json:"count"`
}

type fareRule struct {
	Description string `json:"description"`
	Assessment  string `json:"assessmentType"`
	Fee         Money  `json:"fee,omitzero"`
}

type flightData struct {
	ID           string           `json:"flightId,omitzero"`
	Index        int              `json:"flightIndex"`
	Origin       string           `json:"origin"`
	Destination  string           `json:"destination"`
	Departure    apivalue.ISO8601 `json:"departureDateTime"`
	Arrival      apivalue.ISO8601 `json:"arrivalDateTime"`
	Duration     apivalue.ISO8601 `json:"duration,omitzero"`
	Marketing    flightNumber     `json:"marketing"`
	Operating    flightNumber     `json:"operating"`
	AirlineName  string           `json:"operatingAirlineName,omitzero"`
	Cabin        string           `json:"cabin,omitzero"`
	BookingCode  string           `json:"bookingCode,omitzero"`
	Status       string           `json:"flightStatus,omitzero"`
	Confirmation string           `json:"vendorConfirmationNumber,omitzero"`
	Equipment    struct {
		Name string `json:"name,omitzero"`
	} `json:"equipment,omitzero"`
	Updates struct {
		Departure apivalue.ISO8601 `json:"previousDepartureDateTime,omitzero"`
		Arrival   apivalue.ISO8601 `json:"previousArrivalDateTime,omitzero"`
	} `json:"flightUpdates,omitzero"`
}

type flightNumber struct {
	Airline string `json:"airlineCode"`
	Number  string `json:"num"`
}

// passengerData is an item of travelerInfos.
type passengerData struct {
	Index  int          `json:"travelerIdx"`
	UserID apivalue.Ref `json:"userId,omitzero"`
	Type   string       `json:"paxType,omitzero"`
	Age    struct {
		Years int `json:"numYears"`
	} `json:"paxCurrentAge,omitzero"`
	Tickets []ticketData `json:"tickets,omitzero"`
	Booking struct {
		Seats  []seatData  `json:"seats,omitzero"`
		Bags   []bagData   `json:"luggageDetails,omitzero"`
		Extras []extraData `json:"otherAncillaries,omitzero"`
	} `json:"booking"`
	Requests []requestData `json:"specialServiceRequestInfos,omitzero"`
}

type seatData struct {
	Leg    int    `json:"legIdx"`
	Flight int    `json:"flightIdx"`
	Number string `json:"number"`
	Amount Money  `json:"amount"`
	Status string `json:"status"`
}

type bagData struct {
	Leg      int    `json:"legIdx"`
	Count    int    `json:"numBags"`
	WeightKg int    `json:"weightKg"`
	Amount   Money  `json:"amount"`
	Status   string `json:"status"`
}

type extraData struct {
	Type    string        `json:"type"`
	Fare    FareAmount    `json:"fare"`
	Status  string        `json:"status"`
	Flights []flightPlace `json:"flightIds"`
}

type flightPlace struct {
	Leg    int `json:"legIndex"`
	Flight int `json:"flightIndex"`
}

type requestData struct {
	flightPlace
	Code   string `json:"code"`
	Text   string `json:"customText,omitzero"`
	Status string `json:"status"`
}

type ticketData struct {
	Number       string           `json:"ticketNumber"`
	Type         string           `json:"ticketType,omitzero"`
	Status       string           `json:"status,omitzero"`
	Airline      string           `json:"validatingAirlineCode,omitzero"`
	Issued       apivalue.ISO8601 `json:"issuedDateTime,omitzero"`
	Updated      apivalue.ISO8601 `json:"updateDateTime,omitzero"`
	Amount       FareAmount       `json:"amount,omitzero"`
	Payments     []ticketPayment  `json:"paymentDetails,omitzero"`
	Coupons      []coupon         `json:"flightCoupons,omitzero"`
	RefundInfo   refundInfo       `json:"refundInfo,omitzero"`
	Credit       creditData       `json:"createdUnusedCredit,omitzero"`
	RefundPolicy struct {
		Allowed *bool `json:"isRefundable,omitzero"`
		Penalty Money `json:"refundPenalty,omitzero"`
	} `json:"refundPolicy,omitzero"`
	ExchangePolicy struct {
		Allowed *bool `json:"isExchangeable,omitzero"`
		Penalty Money `json:"exchangePenalty,omitzero"`
	} `json:"exchangePolicy,omitzero"`
	ExchangeInfo struct {
		Original string `json:"originalTicketNumber"`
		Penalty  Money  `json:"penalty,omitzero"`
	} `json:"exchangeInfo,omitzero"`
	source originalJSON // since a ticket that an update drops is put back
}

func (t *ticketData) UnmarshalJSON(data []byte) error {
	type fields ticketData
	t.source = readKeepingJSON(data, (*fields)(t))
	return nil
}

func (t ticketData) MarshalJSON() ([]byte, error) {
	type fields ticketData
	return t.source.with(fields(t)), nil
}

// The statuses of a ticket.
const (
	ticketIssued    = "ISSUED"
	ticketVoided    = "VOIDED"
	ticketRefunded  = "REFUNDED"
	ticketExchanged = "EXCHANGED"
)

func (t *ticketData) ended() bool {
	return slices.Contains([]string{ticketVoided, ticketRefunded, ticketExchanged}, t.Status)
}

type ticketPayment struct {
	Amount   FareAmount      `json:"amount"`
	Form     json.RawMessage `json:"fop"`
	Refunded bool            `json:"isRefunded"`
}

type coupon struct {
	Leg    int    `json:"legIdx"`
	Flight int    `json:"flightIdx"`
	Status string `json:"status"`
}

type creditData struct {
	Ticket  string           `json:"ticketNumber,omitzero"`
	PNR     string           `json:"spotnanaPnr,omitzero"`
	Airline string           `json:"airlineCode,omitzero"`
	Status  string           `json:"status,omitzero"`
	Amount  Money            `json:"totalFare,omitzero"`
	Issued  apivalue.ISO8601 `json:"issueDate,omitzero"`
	Expires apivalue.ISO8601 `json:"expiryDate,omitzero"`
}

// A ticket points to a ticketData and knows its position in the PNR.
// It is stale once its passenger gets another ticket.
type ticket struct {
	*ticketData
	passenger, place int
	account          account
}

func (t ticket) path() string {
	return "airPnr.travelerInfos[" + strconv.Itoa(t.passenger) + "].tickets[" + strconv.Itoa(t.place) + "]"
}

func (d *pnrData) passengers() []passengerData {
	if d.Air == nil {
		return nil
	}
	return d.Air.Passengers
}

// tickets lists the tickets of all passengers. Of several with one number, each has an account of its own.
func (d *pnrData) tickets() (all []ticket) {
	seen := map[string]int{}
	for i, passenger := range d.passengers() {
		for j := range passenger.Tickets {
			data := &passenger.Tickets[j]
			all = append(all, ticket{data, i, j, ticketAccount(data.Number, seen[data.Number])})
			seen[data.Number]++
		}
	}
	return all
}

func (d *pnrData) legs() []legData {
	if d.Air == nil {
		return nil
	}
	return d.Air.Legs
}

func (d *pnrData) activeLegs() (standing []*legData) {
	for i := range d.legs() {
		if leg := &d.Air.Legs[i]; leg.isActive() {
			standing = append(standing, leg)
		}
	}
	return standing
}

// isCancelledAtSupplier reads the status that a supplier gives a flight or a stay.
func isCancelledAtSupplier(status string) bool {
	return strings.HasPrefix(status, "CANCELLED") || status == "VOIDED"
}
