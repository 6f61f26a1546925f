package hotel

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/internal/travel/policy"
	"spotnana-sandbox/internal/travel/shopping"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type searchRequest struct {
	Params struct {
		Dates occupancyDates `json:"occupancyDates"`
		By    searchBy       `json:"searchBy"`
	} `json:"searchParams"`
	User    hotelUser    `json:"userId"`
	Filters filters      `json:"filters"`
	Sorts   []sortOption `json:"sortOptions"`
	Paging  struct {
		Type  string `json:"requestType"`
		Size  int    `json:"pageSize"`
		Token string `json:"pageToken"`
	} `json:"paginationParams"`
}

type searchBy struct {
	Type    string   `json:"searchType"`
	Airport string   `json:"airport"`
	Point   point    `json:"coordinates"`
	Code    string   `json:"hotelCode"`
	Codes   []string `json:"hotelCodes"`
}

type searchReply struct {
	Hotels   []searchResult `json:"hotels"`
	Metadata struct {
		Chains       []chain `json:"availableHotelChains"`
		OnlyBaseFare bool    `json:"showOnlyBaseFare"`
	} `json:"metadata"`
	Paging struct {
		Next string `json:"nextPageToken"`
		Size int    `json:"currentPageSize"`
	} `json:"paginationParams"`
}

type chain struct {
	Code string `json:"chainCode"`
	Name string `json:"chainName"`
}

type searchResult struct {
	Key         string           `json:"hotelDetailsKey"`
	Spec        spec             `json:"hotelSpec"`
	Distance    length           `json:"distance"`
	Policy      policy.HotelInfo `json:"policyInfo"`
	Negotiated  bool             `json:"hasNegotiatedRates"`
	Preferences []preference     `json:"preferences,omitempty"`
	Rate        startingRate     `json:"rateInfo"`
}

type startingRate struct {
	Average    booking.FareAmount `json:"averageNightlyRate"`
	Total      booking.FareAmount `json:"totalRate"`
	Refundable bool               `json:"isRefundable"`
}

// A match is a hotel that a search has found, at the lowest of the rates that its filters leave.
type match struct {
	offer
	kilometers float64
}

func search(r *api.Request, in searchRequest) (any, error) {
	if err := in.User.choose(r); err != nil {
		return nil, err
	}
	session, page, err := in.page(r)
	if err != nil {
		return nil, err
	}
	found, err := in.matches(r)
	if err != nil {
		return nil, err
	}
	if r.Trouble(scenario.NoResults) {
		found = nil
	}
	reply, judge := searchReply{Hotels: []searchResult{}}, policyCheckFor(r)
	for _, m := range api.OnPage(found, store.Page{Offset: page.Offset, Limit: page.Size}) {
		reply.Hotels = append(reply.Hotels, searchResult{
			Key:         workflow.IssueID(r, shopping.HotelDetails, session, choice{Hotel: m.Hotel, Stay: m.Stay}),
			Spec:        specOf(m.hotel),
			Distance:    length{m.kilometers, "KM"},
			Policy:      judge(m.offer).ForHotel(),
			Negotiated:  m.hotel.Preferred,
			Preferences: preferencesOf(m.hotel),
			Rate:        startingRate{m.amount(m.rate.Average()), m.amount(m.rate.Price()), m.rate.Plan.Flexible()},
		})
	}
	reply.Metadata.Chains, reply.Paging.Size = chainsOf(found), len(reply.Hotels)
	page.Offset += page.Size
	if page.Offset < len(found) {
		reply.Paging.Next = workflow.IssueID(r, shopping.HotelPage, session, page)
	}
	return reply, nil
}

// A page is what a page token stands for.
type page struct {
	Offset int    `json:"o"`
	Size   int    `json:"n"`
	Search string `json:"q"` // a digest of the request, which each page must repeat
}

// page returns the page that the request asks for, and the session that it is of.
func (in searchRequest) page(r *api.Request) (shopping.Session, page, error) {
	const field, usualSize = "paginationParams.pageToken", 50
	asked := schema.Doc{"params": in.Params, "filters": in.Filters, "sorts": in.Sorts, "user": r.User.ID}
	digest := store.Digest(string(asked.JSON()))[:16]
	if in.Paging.Type != "PAGE_TOKEN" {
		return workflow.BeginSession(r, r.User), page{Size: cmp.Or(in.Paging.Size, usualSize), Search: digest}, nil
	}
	token, err := workflow.ReadID[page](r, shopping.HotelPage, field, in.Paging.Token)
	if err == nil && token.Payload.Search != digest {
		err = refusal.IDInvalid.AboutField(field, "is of another search. Repeat searchParams, filters, sortOptions "+
			"and userId as the first page had them, or begin anew with the requestType PAGE_SIZE.")
	}
	return token.Session, token.Payload, err
}

// matches returns all the results of a search, in order.
func (in searchRequest) matches(r *api.Request) (matches []match, err error) {
	hotels, place, err := in.Params.By.hotels(r)
	if err != nil {
		return nil, err
	}
	stay, err := in.Params.Dates.stay(r, "searchParams.occupancyDates", place, workflow.Currency(r, r.User))
	if err != nil {
		return nil, err
	}
	if err := in.Filters.check(r, stay); err != nil {
		return nil, err
	}
	byCode := strings.HasPrefix(in.Params.By.Type, "HOTEL_CODE")
	if byCode {
		r.WarnIfPresent("a search by code has no centre.", "filters.radius")
	}
	for _, hotel := range hotels {
		rates := slices.DeleteFunc(hotel.Rates(stay), in.Filters.excludes)
		if len(rates) == 0 {
			continue
		}
		lowest := slices.MinFunc(rates, byPrice)
		m := match{offer: offer{choice: choice{Hotel: hotel.ID, Stay: stay}, hotel: hotel}.at(lowest)}
		if !byCode {
			m.kilometers = math.Round(hotel.KilometersTo(place.Latitude, place.Longitude)*100) / 100
		}
		if in.Filters.accepts(m) {
			matches = append(matches, m)
		}
	}
	slices.SortStableFunc(matches, func(a, b match) int { return compare(in.Sorts, a, b) })
	return matches, nil
}

// hotels returns the hotels that are asked for, and the place that the search is centred on.
func (by searchBy) hotels(r *api.Request) (hotels []inventory.Hotel, place inventory.Airport, err error) {
	const field = "searchParams.searchBy."
	airports := r.Scenario.World.AllAirports()
	switch by.Type {
	case "AIRPORT":
		place, err = workflow.Airport(r, field+"airport", by.Airport)
		return airports.HotelsAround(place.Latitude, place.Longitude), place, err
	case "COORDINATES":
		place = airports.Nearest(by.Point.Latitude, by.Point.Longitude)
		hotels = airports.HotelsAround(by.Point.Latitude, by.Point.Longitude)
		if len(hotels) == 0 {
			r.Warn(refusal.Unsupported.Hint("%scoordinates finds nothing: the sandbox has hotels up to %d km from an "+
				"airport that it knows, and the nearest is %s. Add one under world.airports.",
				field, inventory.HotelRange, place.Code).On(field + "coordinates"))
		}
		place.Latitude, place.Longitude = by.Point.Latitude, by.Point.Longitude
		return hotels, place, nil
	case "HOTEL_CODE":
		by.Codes = []string{by.Code}
	}
	for i, code := range by.Codes {
		hotel, found := airports.HotelByID(code)
		if !found {
			name := fmt.Sprintf("hotelCodes[%d]", i)
			if by.Type == "HOTEL_CODE" {
				name = "hotelCode"
			}
			return nil, place, refusal.InvalidField(field+name, "is %q, but no hotel has that code. Send "+
				"hotelSpec.hotelId of a search's result, or hotelCode of GET /v2/hotel-supplier-autocomplete.", code)
		}
		if slices.Index(by.Codes, code) == i {
			hotels = append(hotels, hotel)
		}
	}
	return hotels, hotels[0].Near, nil
}

func chainsOf(matches []match) []chain {
	chains := sliceutil.Map(matches, func(m match) chain { return chain(m.hotel.Brand.Chain) })
	slices.SortFunc(chains, func(a, b chain) int { return cmp.Compare(a.Name, b.Name) })
	return slices.Compact(chains)
}
