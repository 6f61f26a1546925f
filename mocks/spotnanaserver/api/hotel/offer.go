package hotel

import (
	"cmp"
	"fmt"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// maxNights is our limit on a stay. Spotnana publishes none.
const maxNights = 30

// A choice is what a key stands for. Each step adds to it.
type choice struct {
	Hotel  string         `json:"h"`
	Stay   inventory.Stay `json:"s"`
	PNR    string         `json:"p,omitempty"` // that is to be changed
	Rate   string         `json:"r,omitempty"`
	Extra  string         `json:"e,omitempty"`
	Raised bool           `json:"u,omitempty"` // its price has changed since details gave it
}

// An offer is a choice, as the inventory has it. It has a rate once the choice names one.
type offer struct {
	choice
	hotel inventory.Hotel
	rate  inventory.Rate
}

// readKey returns the offer that a request's key stands for, and sets r.User to its traveller.
func readKey(r *api.Request, kind shopping.Kind, field, text string) (shopping.ID[choice], offer, error) {
	key, err := workflow.ReadID[choice](r, kind, field, text)
	if err != nil {
		return key, offer{}, err
	}
	o, found := offer{choice: key.Payload}, false
	if o.PNR == "" {
		o.hotel, found = r.Scenario.World.AllAirports().HotelByID(o.Hotel)
	} else if pnr, exists := r.Tx.PNRs().Get(o.PNR); exists {
		o.hotel, found = hotelOf(r, travel.ViewOf(r.Tx, pnr).Stay), true
	}
	if found && o.Rate != "" {
		found = o.findRate()
	}
	if !found {
		return key, o, refusal.IDExpired.AboutField(field,
			"is for a hotel or a PNR that is gone. Search again, and send the new %s.", kind.Source())
	}
	return key, o, nil
}

func (o *offer) findRate() (found bool) {
	o.rate, found = sliceutil.Find(o.hotel.Rates(o.Stay), func(rate inventory.Rate) bool {
		return rate.Code() == o.Rate
	})
	if o.Raised {
		o.rate = o.rate.Raised()
	}
	return found
}

// at returns the offer of one of the hotel's rates.
func (o offer) at(rate inventory.Rate) offer {
	o.Rate, o.rate = rate.Code(), rate
	return o
}

func (o offer) currency() booking.Currency { return booking.Currency(o.Stay.Currency) }

// amount writes a charge for the API.
func (o offer) amount(charge booking.Fare) booking.FareAmount {
	return o.currency().FareAmount(charge)
}

// terms says what cancelling or changing the offer's stay costs.
func (o offer) terms() booking.Terms {
	plan := o.rate.Plan
	terms := booking.Terms{Refundable: plan.Flexible(), Changeable: plan.Flexible(), PayAtHotel: !plan.Prepaid}
	if plan.Flexible() {
		checkIn, _ := o.hotel.Times(o.Stay)
		terms.FreeUntil, terms.Penalty = checkIn.Add(-plan.Notice), o.rate.Nightly[0].Total()
	}
	return terms
}

// policyCheckFor returns what holds offers against the policy of r.User.
func policyCheckFor(r *api.Request) func(offer) policy.Verdict {
	applies, home := travel.PolicyOf(r.Tx, r.User), travel.CountryOf(r.Tx, r.User)
	return func(o offer) policy.Verdict {
		total := o.rate.Price()
		checkIn, _ := o.hotel.Times(o.Stay)
		return policy.Evaluate(applies, policy.Offer{
			Kind:      policy.Hotel,
			Currency:  o.Stay.Currency,
			Price:     policy.PriceOf(total.Base, total.Tax, o.Stay.Currency, len(o.Stay.Rooms)*o.Stay.Nights),
			DaysAhead: policy.DaysAhead(r.Now(), checkIn),
			From:      home,
			Countries: []string{o.hotel.Near.Country},
			HotelID:   o.hotel.ID,
			City:      o.hotel.Near.City,
			Stars:     o.hotel.Brand.Stars,
		})
	}
}

// occupancyDates is who stays and when, in a request or a reply.
type occupancyDates struct {
	Rooms    []occupancy      `json:"occupancy"`
	CheckIn  apivalue.ISO8601 `json:"checkInDate"`
	CheckOut apivalue.ISO8601 `json:"checkOutDate"`
}

type occupancy struct {
	Adults   int `json:"numAdults"`
	Children int `json:"numChildren"`
}

// dateOf leaves out the time of day, since each hotel has its own hours. The request's shape has checked the text.
func dateOf(t apivalue.ISO8601) time.Time {
	date, _ := time.Parse(time.DateOnly, t.Text[:len(time.DateOnly)])
	return date
}

// stay returns what is asked of a hotel in a place, or the fault in the request's field.
func (d occupancyDates) stay(
	r *api.Request, field string, place inventory.Airport, currency booking.Currency,
) (inventory.Stay, error) {
	stay := inventory.Stay{Arrival: dateOf(d.CheckIn), Currency: string(currency)}
	stay.Nights = int(dateOf(d.CheckOut).Sub(stay.Arrival).Hours() / 24)
	today := dateOf(apivalue.LocalTime(r.Now().In(place.Location())))
	switch arrival, departure := stay.Arrival.Format(time.DateOnly), dateOf(d.CheckOut).Format(time.DateOnly); {
	case stay.Arrival.Before(today):
		return stay, refusal.InvalidField(field+".checkInDate",
			"is %s, which is past: by the sandbox's clock it is %s in %s. Choose that day or a later one.",
			arrival, today.Format(time.DateOnly), cmp.Or(place.City, "UTC"))
	case stay.Nights < 1:
		return stay, refusal.InvalidField(field+".checkOutDate", "is %s, but must be a later day than checkInDate, %s.",
			departure, arrival)
	case stay.Nights > maxNights:
		return stay, refusal.InvalidField(field+".checkOutDate", "is %s, but a stay has at most %d nights, and this "+
			"one begins on %s. Book it in parts.", departure, maxNights, arrival)
	}
	for i, room := range d.Rooms {
		guests, most := inventory.Guests(room), inventory.LargestRoom
		if !guests.Fit(most) {
			item := fmt.Sprintf("%s.occupancy[%d]", field, i)
			return stay, refusal.InvalidField(item, "has numAdults %d and numChildren %d, "+
				"but the largest room sleeps %d adults and %d children. Add an item for each further room.",
				guests.Adults, guests.Children, most.Adults, most.Children)
		}
		stay.Rooms = append(stay.Rooms, guests)
	}
	return stay, nil
}

func (o offer) occupancyDates() occupancyDates {
	checkIn, checkOut := o.hotel.Times(o.Stay)
	rooms := sliceutil.Map(o.Stay.Rooms, func(guests inventory.Guests) occupancy { return occupancy(guests) })
	return occupancyDates{Rooms: rooms, CheckIn: apivalue.LocalTime(checkIn), CheckOut: apivalue.LocalTime(checkOut)}
}

// hotelUser is Spotnana's HotelUserId: the traveller, or whoever books for a guest with no profile.
type hotelUser struct {
	Type      string       `json:"userIdType"`
	User      apivalue.Ref `json:"userId"`
	Registrar apivalue.Ref `json:"registrarUserId"`
}

// choose sets r.User to the user who is named.
func (u hotelUser) choose(r *api.Request) (err error) {
	field, id := "userId.userId.id", u.User.ID
	if u.Type == "REGISTRAR_USER_ID" {
		field, id = "userId.registrarUserId.id", u.Registrar.ID
	}
	r.User, err = workflow.Traveller(r, field, id)
	return err
}
