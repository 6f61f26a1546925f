package hotel

import (
	"fmt"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// A bookingRequest is what create-pnr and modify-book both take.
type bookingRequest struct {
	Key    string  `json:"bookingKey"`
	Guests []guest `json:"travelers"`
	Trip   struct {
		ID           apivalue.Ref `json:"tripId"`
		OutOfPolicy  *bool        `json:"outOfPolicy"`
		HardApproval *bool        `json:"hardApprovalRequired"`
		Policy       string       `json:"policyId"`
	} `json:"tripData"`
	Payment         *paymentDetails `json:"bookingPaymentDetails"`
	ExtraKeys       []string        `json:"ancillaryKeys"`
	SpecialRequests schema.Doc      `json:"hotelSpecialRequests"`
	Answers         schema.Doc      `json:"preBookAnswers"`
	CustomFields    []schema.Doc    `json:"customFieldV3Responses"`
	Replaces        string          `json:"cancelSourcePnrId"`
	Savings         schema.Doc      `json:"hotelRateAssuranceInfo"`
}

type guest struct {
	User apivalue.Ref `json:"travelerId"`
	Name struct {
		Given  string `json:"given"`
		Family string `json:"family1"`
	} `json:"name"`
	Email   string           `json:"email"`
	Phone   schema.Doc       `json:"phoneNumber"`
	Birth   apivalue.ISO8601 `json:"dob"`
	Loyalty schema.Doc       `json:"loyaltyInfo"`
	Adhoc   *struct{}        `json:"adhocInfo"` // they have no profile
}

// order returns what the request asks package travel to book. If the request
// names no card, the one with the id usualCard pays.
func (in bookingRequest) order(r *api.Request, o offer, usualCard string) (order booking.StayOrder, err error) {
	if order.Guests, err = in.guests(r, o); err != nil {
		return order, err
	}
	extras, extrasPrice, err := o.chosenExtras(r, in.ExtraKeys)
	if err != nil {
		return order, err
	}
	order.Stay, order.Fare = o.stay(), o.rate.Price().Plus(extrasPrice)
	order.Currency = o.currency()
	order.Terms = o.terms()
	order.Extra = in.displayFields(o, extras)
	order.Responses = in.CustomFields
	order.Profiles = sliceutil.Map(in.Guests, guest.personalInfo)
	card, err := in.Payment.card(r, o, order.Fare.Total(), usualCard)
	if err != nil {
		return order, err
	}
	verdict := policyCheckFor(r)(o)
	if err := verdict.Refusal(); err != nil {
		return order, err
	}
	in.warnOfIgnored(r, verdict)
	if err := workflow.CheckAvailable(r, "The rate"); err != nil {
		return order, err
	}
	if err := workflow.Charge(r, card); err != nil {
		return order, err
	}
	order.Payment = workflow.Payment(card)
	if r.Trouble(scenario.PendingBooking) {
		order.Outcome = booking.ConfirmationPending
	}
	return order, nil
}

// guests returns who stays, under the names that the request gives them.
func (in bookingRequest) guests(r *api.Request, o offer) (guests []booking.Traveler, err error) {
	places := 0
	for _, room := range o.Stay.Rooms {
		places += room.Adults + room.Children
	}
	if len(in.Guests) > places {
		return nil, refusal.InvalidField("travelers", "has %d guests, but the search's occupancy was for %d. "+
			"Search again for all of them.", len(in.Guests), places)
	}
	for i, g := range in.Guests {
		var traveler booking.Traveler
		if g.Adhoc == nil {
			if traveler, err = g.user(r, i); err != nil {
				return nil, err
			}
		}
		traveler.Given, traveler.Family, traveler.Email = g.Name.Given, g.Name.Family, g.Email
		guests = append(guests, traveler)
		r.WarnIfBornLater(fmt.Sprintf("travelers[%d].dob", i), g.Birth.Text)
	}
	return guests, nil
}

// personalInfo returns what a PNR keeps of a guest besides their name and address.
func (g guest) personalInfo() schema.Doc {
	profile := schema.Doc{}
	profile.Set("personalInfo.dob.iso8601", g.Birth.Text)
	if len(g.Phone) > 0 {
		profile.Set("personalInfo.phoneNumbers", []any{g.Phone})
	}
	return profile
}

// user returns the user that the i-th guest is. The first is the search's traveller, and the others are colleagues.
func (g guest) user(r *api.Request, i int) (booking.Traveler, error) {
	field := fmt.Sprintf("travelers[%d].travelerId.id", i)
	user, exists := r.Tx.Users().Get(g.User.ID)
	if exists {
		if err := r.Allow(api.Member, api.UserScope(user)); err != nil {
			return booking.Traveler{}, refusal.From(err).On(field)
		}
	}
	switch {
	case i == 0 && user.ID != r.User.ID:
		return booking.Traveler{}, refusal.InvalidField(field,
			"is %q, but the search was for %s. Send their id, %s, or search for this traveller. "+
				"A guest with no profile needs adhocInfo.", g.User.ID, r.User.Email, r.User.ID)
	case !user.Active || user.Org != r.User.Org:
		return booking.Traveler{}, refusal.InvalidField(field, "is %q, which is no active user in the org of %s. "+
			"A guest with no profile needs adhocInfo.", g.User.ID, r.User.Email)
	}
	return travel.TravelerOf(r.Tx, user), nil
}

func (o offer) stay() booking.Stay {
	h, kind := o.hotel, o.rate.Room
	stay := booking.Stay{
		Hotel: booking.Property{
			ID:         h.ID,
			Name:       h.Name,
			ChainCode:  h.Brand.Chain.Code,
			ChainName:  h.Brand.Chain.Name,
			Stars:      h.Brand.Stars,
			Street:     h.Street,
			City:       h.Near.City,
			PostalCode: h.PostalCode,
			Country:    h.Near.Country,
			Latitude:   h.Latitude,
			Longitude:  h.Longitude,
		},
		Room: booking.Room{Name: kind.Name, BedType: kind.BedType, Beds: kind.Beds, RateCode: o.Rate},
	}
	stay.CheckIn, stay.CheckOut = h.Times(o.Stay)
	for _, guests := range o.Stay.Rooms {
		stay.Occupancy = append(stay.Occupancy, booking.Occupancy{Adults: guests.Adults, Children: guests.Children})
	}
	return stay
}

// displayFields returns the fields of the PNR that only show what was chosen or asked for.
func (in bookingRequest) displayFields(o offer, extras []ancillary) schema.Doc {
	pnr, meals := schema.Doc{}, o.meals()
	pnr.Set("hotelPnr.room.meals", schema.Doc{"mealsIncluded": meals.Included, "mealPlan": meals.Type})
	pnr.Set("hotelPnr.room.rateInfo.rateType", o.rate.Plan.Type)
	pnr.Set("hotelPnr.ancillaries", append([]ancillary{}, extras...))
	for path, given := range map[string]schema.Doc{
		"hotelPnr.hotelSpecialRequests":                       in.SpecialRequests,
		"hotelPnr.rebookReference.hotelRateAssuranceMetadata": in.Savings,
		"preBookAnswers": in.Answers,
	} {
		if given != nil {
			pnr.Set(path, given)
		}
	}
	var guests []schema.Doc
	for i, g := range in.Guests {
		guests = append(guests, schema.Doc{"travelerIdx": i})
		if g.Adhoc == nil {
			guests[i]["userId"] = g.User
		}
		if g.Loyalty != nil {
			guests[i]["loyaltyInfos"] = []schema.Doc{g.Loyalty}
		}
	}
	pnr.Set("hotelPnr.travelerInfos", guests)
	return pnr
}

// warnOfIgnored warns of the fields that have no effect. The policy decides, whatever tripData claims.
func (in bookingRequest) warnOfIgnored(r *api.Request, verdict policy.Verdict) {
	const why = "the traveller's policy decides, and it says otherwise."
	if claim := in.Trip.OutOfPolicy; claim != nil && *claim != verdict.OutOfPolicy() {
		r.WarnIfPresent(why, "tripData.outOfPolicy")
	}
	if claim := in.Trip.HardApproval; claim != nil && *claim != (verdict.Approval == policy.Hard) {
		r.WarnIfPresent(why, "tripData.hardApprovalRequired")
	}
	if in.Trip.Policy != "" && in.Trip.Policy != verdict.ForHotel().ID.ID {
		r.WarnIfPresent(why, "tripData.policyId")
	}
	r.WarnIfSet("the traveller's policy names the approvers.", "tripData.approverEmail", "tripData.approverName")
	r.WarnIfSet("no card here needs verifying.", "postPaymentVerificationInfo")
}
