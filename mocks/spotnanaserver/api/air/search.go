package air

import (
	"cmp"
	"reflect"
	"slices"
	"time"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

const (
	defaultPageSize = 50
	// expressNonStops is how many non-stop results an EXPRESS search needs, to leave out the others.
	expressNonStops = 15
)

// A search is what a searchId carries: a query, and which of its results were shown.
type search struct {
	Query    searchQuery  `json:"q"`
	Filters  []filter     `json:"f,omitempty"`
	Sort     []sortOption `json:"s,omitempty"`
	Mode     string       `json:"m,omitempty"`
	Leg      int          `json:"l,omitempty"` // that the results differ in
	Chosen   string       `json:"c,omitempty"` // the itinerary that has the legs before it
	Page     int          `json:"p,omitempty"`
	PageSize int          `json:"z,omitempty"`
	Empty    bool         `json:"e,omitempty"` // a rule has hidden all results
}

type sortOption struct {
	By    string `json:"sortBy,omitempty"`
	Order string `json:"sortOrder,omitempty"`
}

// searchOptions are what a search for new flights and one for an exchange have in common.
type searchOptions struct {
	Filters []filter     `json:"filters"`
	Sort    []sortOption `json:"sortOptions"`
	Params  struct {
		SearchID       string `json:"searchId"`
		Selected       string `json:"selectedRateOptionId"`
		Leg            int    `json:"legIndex"`
		AmenitiesLater bool   `json:"asyncRouteHappy"`
		Page           int    `json:"pageNumber"`
		PageSize       int    `json:"pageSize"`
	} `json:"legSearchParams"`
}

type searchRequest struct {
	searchOptions
	Travelers []searchTraveler `json:"travelers"`
	Mode      string           `json:"searchMode"`
	Legs      []searchLeg      `json:"legs"`
}

func searchFlights(r *api.Request, in searchRequest) (any, error) {
	travelers, lead, err := readTravelers(r, in.Travelers)
	if err != nil {
		return nil, err
	}
	legs, err := readLegs(r, in.Legs)
	if err != nil {
		return nil, err
	}
	r.WarnIfSet("every fare is a published one.", "rateCodes")
	r.WarnIfSet("answers are not kept.", "corporateInfo")
	q := searchQuery{Travelers: travelers, Legs: legs, Currency: workflow.Currency(r, lead)}
	return replyToSearch(r, q, lead, in.searchOptions, in.Mode)
}

// replyToSearch issues a search's id, and returns its results. The lead is the user that it is for.
func replyToSearch(r *api.Request, q searchQuery, lead store.User, in searchOptions, mode string) (any, error) {
	s := search{
		Query: q, Filters: in.Filters, Sort: in.Sort, Mode: mode,
		Leg: in.Params.Leg, Chosen: in.Params.Selected, Page: in.Params.Page, PageSize: in.Params.PageSize,
	}
	if s.Leg >= len(q.Legs) {
		return nil, refusal.InvalidField("legSearchParams.legIndex",
			"is %d, but the legs count from 0 to %d.", s.Leg, len(q.Legs)-1)
	}
	if err := checkFilters(r, s); err != nil {
		return nil, err
	}
	session, err := s.resume(r, lead, in.Params.SearchID)
	if err != nil {
		return nil, err
	}
	s.Empty = r.Trouble(scenario.NoResults)
	return s.results(r, workflow.IssueID(r, shopping.AirSearch, session, s), r.Now(), !in.Params.AmenitiesLater)
}

// resume returns the session of the earlier search that this one goes on from, or else a new one.
func (s *search) resume(r *api.Request, lead store.User, earlierID string) (shopping.Session, error) {
	const field = "legSearchParams.searchId"
	if earlierID == "" && s.Leg == 0 && s.Chosen == "" {
		r.User = lead
		return workflow.BeginSession(r, lead), nil
	}
	earlier, err := workflow.ReadID[search](r, shopping.AirSearch, field, earlierID)
	if err != nil {
		return earlier.Session, err
	}
	if earlier.User != lead.ID || !reflect.DeepEqual(earlier.Payload.Query, s.Query) {
		return earlier.Session, refusal.IDInvalid.AboutField(field, "is of a search with other travellers or legs. "+
			"Send the same ones for the next leg or page, or leave it out to start anew.")
	}
	if s.Chosen == "" && s.Leg == earlier.Payload.Leg { // another page of the same leg
		s.Chosen = earlier.Payload.Chosen
	}
	return earlier.Session, nil
}

func flightAttributes(r *api.Request, in resultRequest) (any, error) {
	id, err := workflow.ReadID[search](r, shopping.AirSearch, "searchId", in.SearchID)
	if err != nil {
		return nil, err
	}
	return id.Payload.results(r, in.SearchID, id.Issued, true)
}

func selectedItinerary(r *api.Request, in resultRequest) (any, error) {
	o, _, err := in.read(r, "searchId", "itineraryId")
	if err != nil {
		return nil, err
	}
	return map[string]itinerary{"itinerary": newRenderer(r, true, false).itinerary(o)}, nil
}

type searchReply struct {
	SearchID string `json:"searchId"`
	Details  struct {
		Itineraries []itinerary   `json:"itineraries"`
		Flights     []*flightData `json:"flightData"`
	} `json:"itineraryDetails"`
	Paging struct {
		Results int `json:"numResults"`
		Pages   int `json:"numPages"`
	} `json:"paginationParams"`
	Metadata searchMetadata `json:"metadata"`
}

// results returns the reply to a search that was made at a time.
func (s search) results(r *api.Request, id string, at time.Time, withAmenities bool) (any, error) {
	c, err := openCatalog(r, s.Query, "searchId")
	if err != nil {
		return nil, err
	}
	offers, err := s.offers(r, c, at)
	if err != nil {
		return nil, err
	}
	if len(offers) == 0 && len(s.Filters) == 0 {
		r.Warn(refusal.NotFound.Hint("No flights fit these legs. Each must leave after the sandbox's clock, " +
			"and after the one before it has landed. Try a later date.").On("legs"))
	}
	if s.Empty {
		offers = nil
	}
	reply := searchReply{SearchID: id, Metadata: metadataOf(offers, s)}
	reply.Paging.Results, reply.Paging.Pages = len(offers), min(len(offers), 1)
	if s.Page > 0 {
		size := cmp.Or(s.PageSize, defaultPageSize)
		reply.Paging.Pages = (len(offers) + size - 1) / size
		offers = api.OnPage(offers, store.Page{Offset: (s.Page - 1) * size, Limit: size})
	}
	render := newRenderer(r, withAmenities, true)
	reply.Details.Itineraries = sliceutil.Map(offers, render.itinerary)
	reply.Details.Flights = render.flights
	return reply, nil
}

// offers returns all the results of a search, filtered and sorted.
func (s search) offers(r *api.Request, c *catalog, at time.Time) ([]offer, error) {
	flights := inventory.FlightSearch{Legs: c.journeys, Leg: max(s.Leg, c.firstNewLeg(s.Leg))}
	switch {
	case s.Leg > 0 || s.Chosen != "":
		chosen, err := c.find("legSearchParams.selectedRateOptionId", s.Chosen)
		if err != nil {
			return nil, err
		}
		flights.Chosen = chosen.Itinerary
	case c.booked != nil:
		for _, kept := range c.journeys[:flights.Leg] {
			flights.Chosen.Journeys = append(flights.Chosen.Journeys, kept[0])
		}
		if c.firstNewLeg(0) < 0 {
			flights.Chosen.Brand = c.booked.brand(*c.Legs[0].Kept)
		}
	}
	flights.Allows = func(leg int, journey *inventory.Journey) bool {
		allows := func(f filter) bool { return f.allowsJourney(leg, journey, leg == flights.Leg) }
		return c.Legs[leg].Kept != nil || journey.First().Departure.After(at) && sliceutil.All(s.Filters, allows)
	}
	var offers []offer
	for _, found := range flights.Itineraries() {
		o := offer{catalog: c, Itinerary: found}
		if sliceutil.All(s.Filters, func(f filter) bool { return f.allowsOffer(r, o) }) {
			offers = append(offers, o)
		}
	}
	if s.Mode == "EXPRESS" {
		nonStops := sliceutil.Filter(offers, func(o offer) bool { return len(o.Journeys[flights.Leg].Flights) == 1 })
		if len(nonStops) >= expressNonStops {
			offers = nonStops
		}
	}
	for _, option := range slices.Backward(s.Sort) { // so that the first option decides first
		option.sort(offers, flights.Leg)
	}
	return offers, nil
}

// sort orders offers by their price, or by one of their legs. Equal ones stay in their order.
func (option sortOption) sort(offers []offer, leg int) {
	key := func(o offer) int64 {
		switch journey := o.Journeys[leg]; option.By {
		case "DEPARTURE_TIME":
			return journey.First().Departure.Unix()
		case "ARRIVAL_TIME":
			return journey.Last().Arrival.Unix()
		case "DURATION":
			return int64(journey.Duration())
		}
		return o.total().Total()
	}
	slices.SortStableFunc(offers, func(a, b offer) int {
		if option.Order == "DESCENDING" {
			a, b = b, a
		}
		return cmp.Compare(key(a), key(b))
	})
}

// searchMetadata has what a client builds its filters from. It is of all pages.
type searchMetadata struct {
	Airlines    []booking.Airline `json:"airlineInfo"`
	Alliances   []string          `json:"applicableAlliances"`
	Categories  []fareCategory    `json:"enableFareCategories"`
	Connections []booking.Airport `json:"availableConnectingAirports"`
	LegByLeg    bool              `json:"legBylegPricing"`
	Express     bool              `json:"isExpressSearch"`
}

func metadataOf(offers []offer, s search) searchMetadata {
	m := searchMetadata{
		Airlines:    []booking.Airline{},
		Alliances:   []string{},
		Categories:  []fareCategory{},
		Connections: []booking.Airport{},
		Express:     s.Mode == "EXPRESS" || s.Mode == "EXPRESS_EXTENDED",
	}
	resultsVia := map[string]int{}
	for _, o := range offers {
		m.Categories = sliceutil.AppendNew(m.Categories, categoryOf(o.Brand))
		for _, journey := range o.Journeys {
			for i, flight := range journey.Flights {
				m.Airlines = sliceutil.AppendNew(m.Airlines, flight.Airline.ForBooking())
				if flight.Airline.Alliance != "" {
					m.Alliances = sliceutil.AppendNew(m.Alliances, flight.Airline.Alliance)
				}
				if i == 0 {
					continue
				}
				resultsVia[flight.From.Code]++
				if resultsVia[flight.From.Code] == 1 {
					m.Connections = append(m.Connections, flight.From.ForBooking())
				}
			}
		}
	}
	slices.SortFunc(m.Connections, func(a, b booking.Airport) int {
		return cmp.Or(resultsVia[b.Code]-resultsVia[a.Code], cmp.Compare(a.Code, b.Code))
	})
	return m
}
