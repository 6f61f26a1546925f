package air

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strconv"
	"strings"
	"time"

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

// A catalog has all that is on sale for one searchQuery.
type catalog struct {
	searchQuery
	airports inventory.Airports
	journeys [][]*inventory.Journey // for each leg
	digest   [sha256.Size]byte      // of the query and its user
	policy   *policy.Policy
	usual    map[string]usualFares // by the airports of all legs
	booked   *bookedFlights        // that an exchange starts from
}

type usualFares struct{ lowest, median booking.Fare }

// openCatalog returns what a query of r.User's finds. The query came in the id that a field holds, or is new.
func openCatalog(r *api.Request, q searchQuery, field string) (*catalog, error) {
	encoded, err := json.Marshal(q)
	if err != nil {
		return nil, err
	}
	c := &catalog{
		searchQuery: q,
		airports:    r.Scenario.World.AllAirports(),
		digest:      sha256.Sum256(append(encoded, r.User.ID...)),
		policy:      travel.PolicyOf(r.Tx, r.User),
		usual:       map[string]usualFares{},
	}
	if q.PNR != "" {
		if c.booked, err = findBooking(r, field+"'s booking", q.PNR); err != nil {
			return nil, err
		}
		if c.booked.Version != q.Version {
			return nil, refusal.IDExpired.AboutField(field, "is for an exchange of the PNR %s, which has changed "+
				"since. Start again, and send searchId in the reply of POST /v2/air/modify-search.", q.PNR)
		}
	}
	for _, leg := range q.Legs {
		if leg.Kept != nil {
			c.journeys = append(c.journeys, []*inventory.Journey{c.booked.journeys[*leg.Kept]})
		} else {
			c.journeys = append(c.journeys, c.airports.Journeys(leg.LegQuery))
		}
	}
	return c, nil
}

// An offer is one itinerary of a catalog.
type offer struct {
	*catalog
	inventory.Itinerary
	priceRaised bool // a rule has changed its price
}

// id returns the itineraryId. It says which brand and journeys are meant, and ends in a digest that ties it to the
// query. So the same search gives the same ids, and they mean nothing in any other.
func (o offer) id() string {
	text := append(make([]byte, 0, 96), shopping.AirItinerary+"_"...)
	text = append(append(text, o.Brand.Code...), '_')
	for _, journey := range o.Journeys {
		text = append(strconv.AppendInt(text, int64(journey.Index), 10), '_')
	}
	digest := sha256.Sum256(append(text, o.digest[:]...))
	return string(hex.AppendEncode(text, digest[:6]))
}

// find returns the offer whose id a field holds.
func (c *catalog) find(field, id string) (offer, error) {
	if id == "" {
		return offer{}, shopping.Missing(shopping.AirItinerary, field)
	}
	o, parts := offer{catalog: c}, strings.Split(id, "_")
	if len(parts) == len(c.Legs)+3 {
		o.Brand, _ = sliceutil.Find(inventory.FareBrands(), func(b *inventory.FareBrand) bool {
			return b.Code == parts[1]
		})
		for leg, journeys := range c.journeys {
			if i, err := strconv.Atoi(parts[2+leg]); err == nil && i >= 0 && i < len(journeys) {
				o.Journeys = append(o.Journeys, journeys[i])
			}
		}
	}
	if o.Brand == nil || len(o.Journeys) < len(c.Legs) || o.id() != id {
		return o, refusal.IDInvalid.AboutField(field, "is %.60q, which is no result of this search. "+
			"Send %s, with the searchId of the same reply.", id, shopping.AirItinerary.Source())
	}
	return o, nil
}

// A selection is an offer as an id carries it.
type selection struct {
	Query     searchQuery `json:"q"`
	Itinerary string      `json:"i"`
}

func (o offer) selection() selection { return selection{o.searchQuery, o.id()} }

// offer works out again what was selected. The selection came in the id that a field holds.
func (s selection) offer(r *api.Request, field string) (offer, error) {
	c, err := openCatalog(r, s.Query, field)
	if err != nil {
		return offer{}, err
	}
	return c.find(field, s.Itinerary)
}

// A resultRequest names one result of a search.
type resultRequest struct {
	SearchID    string `json:"searchId"`
	ItineraryID string `json:"itineraryId"`
}

// read returns the result, and the session of its search. The two ids are in the given fields.
func (in resultRequest) read(r *api.Request, searchField, itineraryField string) (offer, shopping.Session, error) {
	id, err := workflow.ReadID[search](r, shopping.AirSearch, searchField, in.SearchID)
	if err != nil {
		return offer{}, id.Session, err
	}
	c, err := openCatalog(r, id.Payload.Query, searchField)
	if err != nil {
		return offer{}, id.Session, err
	}
	o, err := c.find(itineraryField, in.ItineraryID)
	return o, id.Session, err
}

// brandOf returns the brand of a leg. One that an exchange keeps has its own.
func (o offer) brandOf(leg int) *inventory.FareBrand {
	if kept := o.Legs[leg].Kept; kept != nil {
		return o.booked.brand(*kept)
	}
	return o.Brand
}

// fare returns what one leg costs one traveller.
func (o offer) fare(leg, traveler int) booking.Fare {
	if kept := o.Legs[leg].Kept; kept != nil {
		return o.booked.fareOfLeg(traveler, *kept)
	}
	fare := o.Journeys[leg].Fare(o.Brand, o.Travelers[traveler].Type, string(o.Currency))
	if o.priceRaised {
		fare = fare.Plus(booking.Fare{Base: fare.Base / 10, Tax: fare.Tax / 10})
	}
	return fare
}

// fareOfTraveler returns what all legs cost one traveller.
func (o offer) fareOfTraveler(traveler int) (sum booking.Fare) {
	for leg := range o.Legs {
		sum = sum.Plus(o.fare(leg, traveler))
	}
	return sum
}

// total returns what all legs cost all travellers.
func (o offer) total() (sum booking.Fare) {
	for traveler := range o.Travelers {
		sum = sum.Plus(o.fareOfTraveler(traveler))
	}
	return sum
}

// price converts US cents to the query's currency.
func (q searchQuery) price(cents int64) int64 {
	return inventory.FromDollars(cents, string(q.Currency))
}

// firstNewLeg returns the first leg from an index on that is not merely kept, or -1.
func (q searchQuery) firstNewLeg(from int) int {
	for i := from; i < len(q.Legs); i++ {
		if q.Legs[i].Kept == nil {
			return i
		}
	}
	return -1
}

// terms returns the terms of the tickets. An exchange that only removes legs leaves them as they are.
func (o offer) terms() booking.Terms {
	if o.firstNewLeg(0) < 0 {
		return o.booked.Terms
	}
	return booking.Terms{
		Refundable: o.Brand.Refundable, Penalty: o.price(o.Brand.CancellationCents),
		Changeable: o.Brand.Changeable, ChangeFee: o.price(o.Brand.ChangeCents),
	}
}

// evaluatePolicy holds the offer against the policy of the user that it is for.
func (o offer) evaluatePolicy(r *api.Request) policy.Verdict {
	if o.policy == nil {
		return policy.Verdict{}
	}
	currency, first, price := string(o.Currency), o.Journeys[0].First(), o.total()
	facts := policy.Offer{
		Kind: policy.Air, Currency: currency, From: first.From.Country,
		Price:     policy.PriceOf(price.Base, price.Tax, currency, len(o.Travelers)),
		DaysAhead: policy.DaysAhead(r.Now(), first.Departure),
	}
	var route string
	var queries []inventory.LegQuery
	for leg, journey := range o.Journeys {
		cabins := []string{o.brandOf(leg).Cabin.Name}
		facts.Legs = append(facts.Legs, policy.Leg{Duration: journey.Duration(), Cabins: cabins})
		for _, flight := range journey.Flights {
			facts.Countries = append(facts.Countries, flight.To.Country)
			facts.Airlines = append(facts.Airlines, flight.Airline.Code)
		}
		from, to := journey.First().From.Code, journey.Last().To.Code
		route += from + to
		queries = append(queries, inventory.LegQuery{
			From: []string{from}, To: []string{to}, Date: journey.First().Departure.Format(time.DateOnly),
		})
	}
	usual, known := o.usual[route]
	if !known {
		usual.lowest, usual.median = o.airports.UsualFares(queries, currency)
		o.usual[route] = usual
	}
	facts.Lowest = policy.PriceOf(usual.lowest.Base, usual.lowest.Tax, currency, 1)
	facts.Median = policy.PriceOf(usual.median.Base, usual.median.Tax, currency, 1)
	return policy.Evaluate(o.policy, facts)
}
