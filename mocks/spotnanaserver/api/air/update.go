package air

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type updateRequest struct {
	PNR       string           `json:"pnrId"`
	Travelers []travelerUpdate `json:"travelerInfo"`
	SeatMap   string           `json:"seatMapResponseId"`
	Types     []string         `json:"pnrUpdateTypes"`
	Notes     []struct {
		Text   string `json:"info"`
		Flight *int   `json:"flightIndex"`
	} `json:"otherServiceInformationItems"`
	Payment struct {
		Travelers []struct {
			Forms []struct {
				Sources []paymentSource `json:"selectedPaymentSources"`
			} `json:"selectedFormOfPayments"`
		} `json:"bookingTravelerPaymentDetails"`
	} `json:"bookingPaymentDetails"`
}

type travelerUpdate struct {
	Traveler schema.Doc `json:"traveler"`
	Types    []string   `json:"updateTypes"`
	Seats    []struct {
		Flight int    `json:"flightIndex"`
		Number string `json:"seatNumber"`
	} `json:"seats"`
	Preference  string `json:"seatPreference"`
	Ancillaries []struct {
		Type   string `json:"ancillaryType"`
		Leg    int    `json:"legIndex"`
		Flight int    `json:"flightIndex"`
	} `json:"otherAncillaries"`
	Requests []serviceRequest `json:"specialServiceRequests"`
}

// fieldOfUpdate has the field of a traveller's update that each of Spotnana's updateTypes reads.
var fieldOfUpdate = map[string]string{
	"SEAT":                    "seats",
	"SEAT_PREFERENCE":         "seatPreference",
	"OTHER_ANCILLARY":         "otherAncillaries",
	"SPECIAL_SERVICE_REQUEST": "specialServiceRequests",
	"LOYALTY_INFO":            loyaltiesField,
	"PASSPORT":                documentsField,
	"NATIONAL_DOC":            documentsField,
	"REDRESS_NUMBER":          documentsField,
	"KNOWN_TRAVELER_NUMBER":   documentsField,
}

const (
	loyaltiesField = "traveler.travelerInfo.travelerPersonalInfo.loyaltyInfos"
	documentsField = "traveler.travelerInfo.user.identityDocs"
)

// documentOfUpdate has the kind of identity document that an update type replaces.
var documentOfUpdate = map[string]string{
	"PASSPORT": "passport", "NATIONAL_DOC": "nationalDoc", "REDRESS_NUMBER": "redress", "KNOWN_TRAVELER_NUMBER": "ktn",
}

// An amender gathers what a request adds to a booking.
type amender struct {
	*bookedFlights
	booking.Amendment
}

func updatePNR(r *api.Request, in updateRequest) (any, error) {
	if in.PNR != r.PNR.ID {
		return nil, refusal.InvalidField("pnrId", "is %.60q in the body, and %s in the path. Send the same.",
			in.PNR, r.PNR.ID)
	}
	booked, err := findBooking(r, "pnrId", in.PNR)
	if err != nil {
		return nil, err
	}
	changesSeats := slices.ContainsFunc(in.Travelers, func(t travelerUpdate) bool {
		return slices.Contains(t.Types, "SEAT")
	})
	if err := booked.checkNotCancelled("cannot be changed"); err != nil {
		return nil, err
	}
	if err := checkSeatMap(r, "seatMapResponseId", in.SeatMap, in.PNR, changesSeats); err != nil {
		return nil, err
	}
	r.User, _ = r.Tx.Users().Get(booked.trip.User)
	a := amender{booked, booking.Amendment{Services: make([]booking.Services, len(booked.Passengers))}}
	for i, given := range r.In.Docs("travelerInfo") {
		if err := a.updateTraveler(r, in.Travelers[i], given, itemPath("travelerInfo", i)); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(a.addNotes(r, in), a.choosePayment(r, in)); err != nil {
		return nil, err
	}
	warnOfIgnoredFields(r)
	_, err = r.Travel.AmendFlights(booked.pnr, a.Amendment)
	return struct{}{}, err
}

// passengerOf returns the index of the passenger that the traveler object in a field names.
func (a *amender) passengerOf(given schema.Doc, field string) (int, error) {
	id := cmp.Or(given.Text("travelerId"), given.Text("travelerInfo.userOrgId.userId.id"),
		given.Text("adhocTravelerInfo.userId.id"))
	var ids []string
	for i, passenger := range a.Passengers {
		ids = append(ids, cmp.Or(passenger.ID, "traveler_"+strconv.Itoa(i)))
	}
	if i := slices.Index(ids, strings.ToLower(id)); i >= 0 || id == "" && len(ids) == 1 {
		return max(i, 0), nil
	}
	return 0, refusal.InvalidField(field+".travelerId",
		"is %.60q, which is no traveller of the booking. Send one of %s.", id, strings.Join(ids, ", "))
}

// updateTraveler makes the updates that a traveller's item asks for. Given is the same item as it came.
func (a *amender) updateTraveler(r *api.Request, in travelerUpdate, given schema.Doc, field string) error {
	passenger, err := a.passengerOf(in.Traveler, field+".traveler")
	if err != nil {
		return err
	}
	unread := slices.Compact(slices.Sorted(maps.Values(fieldOfUpdate)))
	for _, update := range sliceutil.SortedSet(in.Types) {
		name, supported := fieldOfUpdate[update]
		if !supported {
			return refusal.Unsupported.Hint("%s.updateTypes has %s, but the sandbox has no check-in. Leave it out.",
				field, update).On(field + ".updateTypes")
		}
		if !given.Has(name) {
			return refusal.InvalidField(field+"."+name, "is missing, and the update type %s needs it.", update)
		}
		if err := a.apply(update, passenger, in, given, field+"."+name); err != nil {
			return err
		}
		unread = slices.DeleteFunc(unread, func(other string) bool { return other == name })
	}
	// A client may well send a traveller's whole profile along, so only the lists of choices are pointed out.
	unread = slices.DeleteFunc(unread, func(name string) bool { return strings.HasPrefix(name, "traveler.") })
	r.WarnIfSetIn(given, field+".", "updateTypes does not ask for that update.", unread...)
	return nil
}

func (a *amender) apply(update string, passenger int, in travelerUpdate, given schema.Doc, field string) (err error) {
	s := &a.Services[passenger]
	if s.Profile == nil && strings.Contains(field, ".traveler.") {
		s.Profile = schema.Doc{}
	}
	switch update {
	case "SEAT":
		return a.changeSeats(passenger, in, field)
	case "SEAT_PREFERENCE":
		a.seatByPreference(passenger, in.Preference)
	case "OTHER_ANCILLARY":
		return a.addAncillaries(passenger, in, field)
	case "SPECIAL_SERVICE_REQUEST":
		s.Requests, err = readServiceRequests(field, in.Requests, a.flights())
	case "LOYALTY_INFO":
		s.Profile["loyalties"] = given.Get(loyaltiesField)
	default:
		a.replaceDocuments(passenger, documentOfUpdate[update], given.Docs(documentsField))
	}
	return err
}

// seatsOf returns the seats of the passengers who are wanted, as they are after the updates so far.
func (a *amender) seatsOf(wanted func(passenger int) bool) (seats []booking.Seat) {
	for i, passenger := range a.Passengers {
		if !wanted(i) {
			continue
		}
		seats = append(seats, a.Services[i].Seats...)
		for _, old := range passenger.Seats {
			sameFlight := func(seat booking.Seat) bool { return seat.Leg == old.Leg && seat.Flight == old.Flight }
			if !slices.ContainsFunc(a.Services[i].Seats, sameFlight) {
				seats = append(seats, old)
			}
		}
	}
	return seats
}

func (a *amender) changeSeats(passenger int, in travelerUpdate, list string) error {
	s := &a.Services[passenger]
	for i, chosen := range in.Seats {
		field := itemPath(list, i)
		flight, err := a.flights().nth(field+".flightIndex", chosen.Flight)
		if err != nil {
			return err
		}
		if holdsSeat(s.Seats, flight, "") || a.Passengers[passenger].Type == lapInfant {
			return refusal.InvalidField(field,
				"is one seat too many on %s. A traveller has one, and an INFANT_ON_LAP none.", flight.id())
		}
		others := a.seatsOf(func(other int) bool { return other != passenger })
		seat, err := chooseSeat(field+".seatNumber", chosen.Number, flight, a.Currency, others)
		if err != nil {
			return err
		}
		s.Seats = append(s.Seats, seat)
	}
	return nil
}

// seatByPreference gives a passenger a WINDOW or an AISLE seat on each flight where they have none,
// if one costs nothing.
func (a *amender) seatByPreference(passenger int, position string) {
	own := a.seatsOf(func(i int) bool { return i == passenger })
	all := a.seatsOf(func(int) bool { return true })
	for _, flight := range a.flights() {
		seats := flight.SeatMap(flight.brand)
		for _, row := range seats.Rows {
			for _, letter := range row.Free {
				number := strconv.Itoa(row.Number) + letter
				if row.Cents == 0 && strings.Contains(seats.Position(letter), position) &&
					!holdsSeat(own, flight, "") && !holdsSeat(all, flight, number) {
					seat := booking.Seat{Leg: flight.leg, Flight: flight.index, Number: number}
					own = append(own, seat)
					a.Services[passenger].Seats = append(a.Services[passenger].Seats, seat)
				}
			}
		}
	}
}

func (a *amender) addAncillaries(passenger int, in travelerUpdate, list string) error {
	s, onSale := &a.Services[passenger], inventory.Ancillaries()
	for i, chosen := range in.Ancillaries {
		if _, err := a.flights().at(itemPath(list, i), chosen.Leg, chosen.Flight); err != nil {
			return err
		}
		same := func(e booking.Extra) bool {
			return e.Type == chosen.Type && e.Leg == chosen.Leg && e.Flight == chosen.Flight
		}
		if slices.ContainsFunc(slices.Concat(a.Passengers[passenger].Extras, s.Extras), same) {
			return refusal.Conflict.AboutField(itemPath(list, i),
				"is %s, which this traveller has on that flight already. Leave it out.", chosen.Type)
		}
		sold, _ := sliceutil.Find(onSale, func(sold inventory.Ancillary) bool { return sold.Type == chosen.Type })
		price := inventory.FromDollars(sold.Cents, string(a.Currency))
		s.Extras = append(s.Extras, booking.Extra{
			Type: chosen.Type, Leg: chosen.Leg, Flight: chosen.Flight, Price: price,
		})
	}
	return nil
}

// replaceDocuments gives a passenger the given identity documents of one kind, and leaves those of the other kinds.
func (a *amender) replaceDocuments(passenger int, kind string, given []schema.Doc) {
	const path = "personalInfo.identityDocs"
	profile := a.Services[passenger].Profile
	current := profile
	if travelers := schema.Parse(a.pnr.Doc).Docs("pnrTravelers"); !profile.Has(path) && passenger < len(travelers) {
		current = travelers[passenger]
	}
	documents := []any{}
	for _, document := range current.Docs(path) {
		if !document.Has(kind) {
			documents = append(documents, document)
		}
	}
	for _, document := range given {
		if document.Has(kind) {
			documents = append(documents, document)
		}
	}
	profile.Set(path, documents)
}

// addNotes replaces the booking's other service information, if the request asks for that.
func (a *amender) addNotes(r *api.Request, in updateRequest) error {
	const list = "otherServiceInformationItems"
	if len(in.Types) == 0 {
		r.WarnIfSet("pnrUpdateTypes does not have OTHER_SERVICE_INFO.", list)
		return nil
	}
	notes := []any{}
	for i, note := range in.Notes {
		flights, err := serviceRequest{Flight: note.Flight}.flightsOf(itemPath(list, i), a.flights())
		if err != nil {
			return err
		}
		var indexes []any
		for _, flight := range flights {
			indexes = append(indexes, schema.Doc{"legIndex": flight.leg, "flightIndex": flight.index})
		}
		notes = append(notes, schema.Doc{"customText": note.Text, "flightIndexes": indexes})
	}
	a.Extra = schema.Doc{"airPnr": schema.Doc{"otherServiceInfos": notes}}
	return nil
}

// choosePayment has the request's card pay, if it names one.
func (a *amender) choosePayment(r *api.Request, in updateRequest) (err error) {
	const path = "bookingPaymentDetails.bookingTravelerPaymentDetails[%d]" +
		".selectedFormOfPayments[%d].selectedPaymentSources[%d]"
	var card store.Card
	for i, traveler := range in.Payment.Travelers {
		for j, form := range traveler.Forms {
			for k, source := range form.Sources {
				if card, err = source.card(r, fmt.Sprintf(path, i, j, k), card); err != nil {
					return err
				}
				a.Payment = workflow.Payment(card)
			}
		}
	}
	return nil
}
