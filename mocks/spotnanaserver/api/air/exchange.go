package air

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type exchangeInfo struct {
	Ticket     string          `json:"ticketNumber,omitempty"`
	State      string          `json:"exchangeState"`
	Refundable bool            `json:"isRefundable"`
	Reasons    []string        `json:"exchangeNotSupportedReasons,omitempty"`
	Allowed    map[string]bool `json:"supplierPreferredEnabledFields,omitempty"`
	Traveler   travelerInfo    `json:"travelerInfo,omitzero"`
}

func exchangeDetails(r *api.Request) (any, error) {
	booked, err := findBooking(r, "pnrId", r.PNR.ID)
	if err != nil {
		return nil, err
	}
	infos := []exchangeInfo{}
	for _, ticket := range booked.open {
		info := exchangeInfo{Ticket: ticket.Number, Refundable: ticket.Terms.Refundable}
		info.Traveler.UserID.ID = booked.Passengers[ticket.Passenger].ID
		infos = append(infos, info)
	}
	reason, _ := booked.whyNoExchange(r.Now())
	if len(infos) == 0 && booked.AwaitsApproval { // it has no ticket yet, and the reason needs a place
		infos = append(infos, exchangeInfo{Refundable: booked.Terms.Refundable})
	}
	for i := range infos {
		if reason != "" {
			infos[i].State, infos[i].Reasons = "EXCHANGEABLE_BY_SUPPORT", []string{reason}
			continue
		}
		infos[i].State, infos[i].Allowed = "EXCHANGEABLE_BY_OBT", map[string]bool{
			"travelDate": true, "route": true, "addLeg": true, "removeLeg": true, "modifyPartialItinerary": true,
			"sameEndpointRestriction": true, // which, in spite of its name, allows other endpoints
		}
	}
	return map[string]any{"pnrId": r.PNR.ID, "ticketToExchangeInfos": infos}, nil
}

// whyNoExchange returns Spotnana's reason and the same in words, or two empty strings if the booking can be exchanged.
func (b *bookedFlights) whyNoExchange(now time.Time) (reason, words string) {
	switch {
	case b.Status == booking.AwaitingApproval || b.Held:
		return "APPROVAL_PENDING", "it awaits approval"
	case b.Status == "APPROVAL_DENIED_STATUS":
		return "APPROVAL_DENIED", "its approval was denied"
	case b.Status == "SCHEDULE_CHANGE_STATUS":
		return "SCHEDULE_CHANGE_PENDING", "a schedule change is pending"
	case len(b.open) == 0 || len(b.journeys) == 0:
		return "NON_EXCHANGEABLE", "it has no open ticket, or no flight. Its status is " + b.Status
	case !b.journeys[len(b.journeys)-1].First().Departure.After(now):
		return "ALL_FLIGHTS_USED", "all its legs have left"
	case b.Suspended:
		return "AUTOMATED_EXCHANGE_NOT_SUPPORTED", "it is suspended"
	case b.Status != "CONFIRMED_STATUS" && b.Status != "ACTIVE_STATUS":
		return "AUTOMATED_EXCHANGE_NOT_SUPPORTED", "its status is " + b.Status + ", and not CONFIRMED_STATUS"
	case !sliceutil.All(b.open, func(ticket booking.Ticket) bool { return ticket.Terms.Changeable }):
		return "NON_EXCHANGEABLE", "its fare allows no changes. Cancel it, and book again"
	}
	return "", ""
}

func (b *bookedFlights) checkExchangeable(now time.Time) error {
	if reason, words := b.whyNoExchange(now); reason != "" {
		return refusal.Conflict.Hint("The PNR %s cannot be exchanged (%s): %s. "+
			"Ask GET /v2/air/pnrs/%[1]s/exchange-details first.", b.pnr.ID, reason, words).On("pnrId")
	}
	return nil
}

type exchangeLeg struct {
	Index       *int             `json:"index"`
	Remove      bool             `json:"remove"`
	Origin      string           `json:"origin"`
	Destination string           `json:"destination"`
	Date        apivalue.ISO8601 `json:"date"`
}

func (leg exchangeLeg) isNew() bool { return leg.Origin+leg.Destination+leg.Date.Text != "" }

type exchangeSearchRequest struct {
	searchOptions
	PNR  string        `json:"pnrId"`
	Legs []exchangeLeg `json:"legs"`
}

func searchExchange(r *api.Request, in exchangeSearchRequest) (any, error) {
	booked, err := findBooking(r, "pnrId", in.PNR)
	if err != nil {
		return nil, err
	}
	if err := booked.checkExchangeable(r.Now()); err != nil {
		return nil, err
	}
	owner, err := workflow.Traveller(r, "The booking's traveller", booked.trip.User)
	if err != nil {
		return nil, err
	}
	q := searchQuery{Currency: booked.Currency, PNR: in.PNR, Version: booked.Version}
	for _, ticket := range booked.open {
		q.Travelers = append(q.Travelers, asTraveler(booked.Passengers[ticket.Passenger]))
	}
	if q.Legs, err = booked.changedLegs(r, in.Legs); err != nil {
		return nil, err
	}
	r.WarnIfSet("answers are not kept.", "preModifySearchAnswers")
	return replyToSearch(r, q, owner, in.searchOptions, "")
}

// A plannedLeg is a leg of the itinerary after an exchange.
type plannedLeg struct {
	legRequest
	day   string
	field string // of a new leg
}

// changedLegs returns the booking's legs as a request would have them. New legs take the places of the removed
// ones, in their order, and any more go where their dates put them.
func (b *bookedFlights) changedLegs(r *api.Request, given []exchangeLeg) ([]legRequest, error) {
	keep, err := b.keptLegs(r, given)
	if err != nil {
		return nil, err
	}
	added, err := readNewLegs(r, given)
	if err != nil {
		return nil, err
	}
	if len(added) == 0 && (!slices.Contains(keep, false) || !slices.Contains(keep, true)) {
		return nil, refusal.InvalidField("legs",
			"adds no leg, and either keeps all or removes all. Remove one and add another, "+
				"or to give up every leg, use POST /v2/air/cancel-pnr.")
	}
	var plan []plannedLeg
	for i, journey := range b.journeys {
		if keep[i] {
			day := journey.First().Departure.Format(time.DateOnly)
			plan = append(plan, plannedLeg{legRequest: legRequest{Kept: &i}, day: day})
		} else if len(added) > 0 {
			plan = append(plan, added[0])
			added = added[1:]
		}
	}
	for _, leg := range added {
		place := slices.IndexFunc(plan, func(other plannedLeg) bool { return other.day > leg.day })
		if place < 0 {
			place = len(plan)
		}
		plan = slices.Insert(plan, place, leg)
	}
	var legs []legRequest
	for i, leg := range plan {
		if i > 0 && leg.day < plan[i-1].day && leg.field+plan[i-1].field != "" {
			return nil, outOfOrder(cmp.Or(leg.field, plan[i-1].field), leg.day, plan[i-1].day)
		}
		legs = append(legs, leg.legRequest)
	}
	return legs, checkLegCount(len(legs))
}

// keptLegs reports for each of the booking's legs whether a request keeps it.
func (b *bookedFlights) keptLegs(r *api.Request, given []exchangeLeg) ([]bool, error) {
	keep, listed := make([]bool, len(b.Legs)), make([]bool, len(b.Legs))
	for i, leg := range given {
		switch field := itemPath("legs", i) + ".index"; {
		case leg.Index == nil && (leg.Remove || !leg.isNew()):
			return nil, refusal.InvalidField(field,
				"is missing. Send {index} to keep a leg, {index, remove: true} to remove it, "+
					"or {origin, destination, date} to add one.")
		case leg.Index == nil:
		case *leg.Index >= len(b.Legs):
			return nil, refusal.InvalidField(field,
				"is %d, but the booking's legs count from 0 to %d.", *leg.Index, len(b.Legs)-1)
		case listed[*leg.Index]:
			return nil, refusal.InvalidField(field, "names the leg %d a second time. List each leg once.", *leg.Index)
		default:
			keep[*leg.Index], listed[*leg.Index] = !leg.Remove && !leg.isNew(), true
		}
	}
	for i, journey := range b.journeys {
		switch {
		case !keep[i] && !journey.First().Departure.After(r.Now()):
			return nil, refusal.InvalidField("legs",
				`does not keep the leg %d, which has left already. Add {"index": %[1]d}.`, i)
		case !listed[i]:
			r.Warn(refusal.InvalidRequest.Hint("legs leaves out the booking's leg %d, so it counts as removed. "+
				`Spotnana asks for all legs: add {"index": %[1]d} to keep it, or {"index": %[1]d, "remove": true}.`,
				i).On("legs"))
		}
	}
	return keep, nil
}

func readNewLegs(r *api.Request, given []exchangeLeg) (added []plannedLeg, err error) {
	for i, leg := range given {
		field := itemPath("legs", i)
		if !leg.isNew() {
			continue
		}
		if leg.Origin == "" || leg.Destination == "" || leg.Date.Text == "" {
			return nil, refusal.InvalidField(field, "is a new leg, and needs all of origin, destination and date.")
		}
		day, _, _ := strings.Cut(leg.Date.Text, "T")
		query := inventory.LegQuery{From: []string{leg.Origin}, To: []string{leg.Destination}, Date: day}
		err := cmp.Or(checkAirport(r, field+".origin", leg.Origin),
			checkAirport(r, field+".destination", leg.Destination))
		if err = cmp.Or(err, checkLeg(r, field, query)); err != nil {
			return nil, err
		}
		added = append(added, plannedLeg{legRequest{LegQuery: query}, day, field})
	}
	return added, nil
}

type exchangeRequest struct {
	BookingID string `json:"bookingId"`
	TripData  struct {
		Trip apivalue.Ref `json:"tripId"`
	} `json:"tripData"`
	Responses []schema.Doc `json:"customFieldV3Responses"`
}

func bookExchange(r *api.Request, in exchangeRequest) (any, error) {
	p, err := readPurchase(r, "bookingId", in.BookingID)
	if err != nil {
		return nil, err
	}
	if p.booked == nil {
		return nil, refusal.IDInvalid.Hint("bookingId is for a new booking, which POST /v2/air/create-pnr makes. "+
			"For an exchange, start with POST /v2/air/modify-search, and send %s.",
			shopping.AirBooking.Source()).On("bookingId")
	}
	err = cmp.Or(p.booked.checkTrip("tripData.tripId.id", in.TripData.Trip.ID), p.booked.checkExchangeable(r.Now()))
	if err != nil {
		return nil, err
	}
	order, err := p.order(r)
	if err != nil {
		return nil, err
	}
	order.Responses = in.Responses
	result, err := r.Travel.ExchangeFlights(p.booked.pnr, order)
	if err != nil {
		return nil, err
	}
	p.complete(r, result.ID)
	warnOfIgnoredFields(r)
	r.WarnIfSet("an exchange issues its tickets at once.", "skipTicketing")
	r.WarnIfSet("the traveller's policy alone decides on approval.", "tripData.approverEmail",
		"tripData.approverName", "tripData.hardApprovalRequired", "tripData.outOfPolicy", "tripData.policyId")
	exchanged, status := travel.ViewOf(r.Tx, result.PNR), "TICKETED"
	if exchanged.Status == booking.AwaitingApproval {
		status = "PENDING"
	}
	return map[string]string{"pnrId": result.ID, "pnrNumber": exchanged.Locator, "pnrStatus": status}, nil
}
