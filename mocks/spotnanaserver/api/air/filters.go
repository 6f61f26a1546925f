package air

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// A filter has the parts of Spotnana's Filter that have an effect. A result must pass every part of every filter.
type filter struct {
	Cabin struct {
		Cabin string `json:"cabin,omitempty"`
	} `json:"cabin,omitzero"`
	MaxStops *int `json:"maxNumStops,omitempty"`
	Times    struct {
		Legs []legTimes `json:"timeRanges,omitempty"`
	} `json:"timeRange,omitzero"`
	Alliance struct {
		Alliances []string `json:"alliances,omitempty"`
		Airlines  []string `json:"airlines,omitempty"`
	} `json:"alliance,omitzero"`
	Fare struct {
		Min *workflow.Amount `json:"min,omitempty"`
		Max *workflow.Amount `json:"max,omitempty"`
	} `json:"fareRange,omitzero"`
	Airlines struct {
		Legs []legAirlines `json:"airlinePrefs,omitempty"`
	} `json:"airlinePref,omitzero"`
	FareType    string `json:"fareType,omitempty"`
	Changeable  string `json:"changeable,omitempty"`
	Connections struct {
		Legs []legConnections `json:"legFilters,omitempty"`
	} `json:"connectingAirports,omitzero"`
	Seat struct {
		Types    []string `json:"seatTypes,omitempty"`
		MinPitch int      `json:"minPitchInch,omitempty"`
	} `json:"seatPref,omitzero"`
	Baggage struct {
		FreeCheckedBag bool `json:"freeCheckedBag,omitempty"` // every fare has a free carry-on
	} `json:"baggage,omitzero"`
	Flight struct {
		Number flightNumber `json:"flightNumber,omitzero"`
	} `json:"flightNumber,omitzero"`
	Policy struct {
		OnlyInPolicy bool `json:"onlyInPolicy,omitempty"`
	} `json:"policyFilter,omitzero"`
	Categories struct {
		Any []fareCategory `json:"fareCategories,omitempty"`
	} `json:"fareCategoryFilter,omitzero"`
}

type legTimes struct {
	Leg       int       `json:"legIndex,omitempty"`
	Departure timeRange `json:"departure,omitzero"`
	Arrival   timeRange `json:"arrival,omitzero"`
}

type legAirlines struct {
	Leg      int      `json:"legIndex,omitempty"`
	Airlines []string `json:"airline,omitempty"`
}

type legConnections struct {
	Leg      int      `json:"legIndex,omitempty"`
	Airports []string `json:"airportCodes,omitempty"`
}

type timeRange struct {
	Min apivalue.ISO8601 `json:"min,omitzero"`
	Max apivalue.ISO8601 `json:"max,omitzero"`
}

// has reports whether a local time is within the range. One that ends before it begins goes over midnight.
func (t timeRange) has(local time.Time) bool {
	from, _ := contract.ParseTimeOfDay(cmp.Or(t.Min.Text, "00:00"))
	until, _ := contract.ParseTimeOfDay(cmp.Or(t.Max.Text, "24:00"))
	at := time.Duration(local.Hour())*time.Hour + time.Duration(local.Minute())*time.Minute
	if until < from {
		return at >= from || at <= until
	}
	return at >= from && at <= until
}

// allowsJourney reports whether a journey passes as a leg. A flight number is looked for only in the leg being chosen.
func (f filter) allowsJourney(leg int, journey *inventory.Journey, beingChosen bool) bool {
	if f.MaxStops != nil && len(journey.Flights)-1 > *f.MaxStops {
		return false
	}
	for _, times := range f.Times.Legs {
		inTime := times.Departure.has(journey.First().Departure) && times.Arrival.has(journey.Last().Arrival)
		if times.Leg == leg && !inTime {
			return false
		}
	}
	hasNumber := f.Flight.Number == flightNumber{} || !beingChosen
	for i, flight := range journey.Flights {
		if !f.allowsAirline(leg, flight.Airline) || i > 0 && !f.allowsConnection(leg, flight.From.Code) {
			return false
		}
		hasNumber = hasNumber || f.Flight.Number.Airline == flight.Airline.Code &&
			strings.TrimLeft(f.Flight.Number.Number, "0") == flight.Number
	}
	return hasNumber
}

func (f filter) allowsAirline(leg int, airline *inventory.Airline) bool {
	wanted := f.Alliance
	if len(wanted.Alliances)+len(wanted.Airlines) > 0 && !slices.Contains(wanted.Airlines, airline.Code) &&
		!slices.Contains(wanted.Alliances, cmp.Or(airline.Alliance, "UNKNOWN_ALLIANCE")) {
		return false
	}
	return sliceutil.All(f.Airlines.Legs, func(l legAirlines) bool {
		return l.Leg != leg || isAmong(airline.Code, l.Airlines)
	})
}

func (f filter) allowsConnection(leg int, airport string) bool {
	return sliceutil.All(f.Connections.Legs, func(l legConnections) bool {
		return l.Leg != leg || isAmong(airport, l.Airports)
	})
}

// isAmong reports whether a value is wanted. An empty list wants all, and so does Spotnana's word for "not set".
func isAmong(value string, wanted []string) bool {
	return len(wanted) == 0 || slices.ContainsFunc(wanted, func(w string) bool {
		return w == value || w == "" || strings.HasPrefix(w, "UNKNOWN")
	})
}

// allowsOffer reports whether an offer's fare passes.
func (f filter) allowsOffer(r *api.Request, o offer) bool {
	brand := o.Brand
	inCategory := func(c fareCategory) bool {
		return isAmong(brand.Shelf, []string{c.Shelf}) && isAmong(brand.Category, []string{c.Cabin})
	}
	return isAmong(brand.Cabin.Name, []string{f.Cabin.Cabin}) &&
		isAmong("PUBLIC", []string{f.FareType}) &&
		isAmong(brand.Cabin.SeatType, f.Seat.Types) && brand.Cabin.PitchInches >= f.Seat.MinPitch &&
		(!f.Baggage.FreeCheckedBag || brand.CheckedBags > 0) &&
		(len(f.Categories.Any) == 0 || slices.ContainsFunc(f.Categories.Any, inCategory)) &&
		f.allowsTerms(brand) &&
		(f.Fare.Min == nil || o.total().Total() >= f.Fare.Min.In(o.Currency)) &&
		(f.Fare.Max == nil || o.total().Total() <= f.Fare.Max.In(o.Currency)) &&
		(!f.Policy.OnlyInPolicy || !o.evaluatePolicy(r).OutOfPolicy())
}

func (f filter) allowsTerms(brand *inventory.FareBrand) bool {
	switch f.Changeable {
	case "CHANGEABLE_FLEXIBLE_REFUNDABLE":
		return brand.Changeable && brand.Refundable
	case "REFUNDABLE_WITH_PENALTY":
		return brand.Refundable && brand.CancellationCents > 0
	case "REFUNDABLE_WITHOUT_PENALTY":
		return brand.Refundable && brand.CancellationCents == 0
	}
	return true
}

// checkFilters refuses a filter that cannot be meant, and warns of the filters and options that have no effect.
func checkFilters(r *api.Request, s search) error {
	for i, given := range r.In.Docs("filters") {
		path := itemPath("filters", i) + "."
		r.WarnIfSetIn(given, path, "the made-up airlines have no health rules, corporate fares or points, "+
			"and credits do not pay for flights.", "covid", "corporateCodeFilter", "payByPointsFilter",
			"unusedCreditFilter")
		if err := s.Filters[i].check(r, path, s.Query); err != nil {
			return err
		}
	}
	for i, given := range r.In.Docs("sortOptions") {
		r.WarnIfSetIn(given, itemPath("sortOptions", i)+".", "each itinerary has one fare, and is sorted by that. "+
			"For one shelf, use fareCategoryFilter.", "shelfNumber")
	}
	if s.Page == 0 {
		r.WarnIfSet("a pageNumber of 0, or none, gives all results. Send 1 for the first page.",
			"legSearchParams.pageSize")
	}
	return nil
}

func (f filter) check(r *api.Request, path string, q searchQuery) (err error) {
	checkLegIndex := func(list string, i, leg int) {
		if leg >= len(q.Legs) && err == nil {
			err = refusal.InvalidField(itemPath(path+list, i)+".legIndex",
				"is %d, but the legs count from 0 to %d.", leg, len(q.Legs)-1)
		}
	}
	airlines := slices.Clone(f.Alliance.Airlines)
	for i, times := range f.Times.Legs {
		checkLegIndex("timeRange.timeRanges", i, times.Leg)
	}
	for i, wanted := range f.Airlines.Legs {
		checkLegIndex("airlinePref.airlinePrefs", i, wanted.Leg)
		airlines = append(airlines, wanted.Airlines...)
	}
	for i, wanted := range f.Connections.Legs {
		checkLegIndex("connectingAirports.legFilters", i, wanted.Leg)
	}
	f.warnOfAbsentValues(r, path)
	for _, code := range append(airlines, f.Flight.Number.Airline) {
		if _, known := inventory.AirlineByCode(code); !known && code != "" {
			warnOfUnknownAirline(r, strings.TrimSuffix(path, "."), code)
		}
	}
	for _, limit := range []*workflow.Amount{f.Fare.Min, f.Fare.Max} {
		if limit != nil && !limit.CanConvertTo(q.Currency) {
			return refusal.InvalidField(path+"fareRange",
				"is in %q, which the sandbox cannot convert. Send it in %s.", limit.Currency, q.Currency)
		}
	}
	if f.Fare.Min != nil && f.Fare.Max != nil && f.Fare.Min.In(q.Currency) > f.Fare.Max.In(q.Currency) {
		return refusal.InvalidField(path+"fareRange", "has a min above its max. Swap them.")
	}
	return err
}

// warnOfAbsentValues tells a value that the inventory lacks from a search that merely finds nothing.
func (f filter) warnOfAbsentValues(r *api.Request, path string) {
	if field := path + "fareType"; !isAmong("PUBLIC", []string{f.FareType}) {
		r.Warn(refusal.Unsupported.AboutField(field, "is %s, but every fare here is PUBLIC, so nothing is found.",
			f.FareType))
	}
	for i, wanted := range f.Connections.Legs {
		list := itemPath(path+"connectingAirports.legFilters", i) + ".airportCodes"
		for j, code := range wanted.Airports {
			if _, known := r.Scenario.World.AllAirports().ByCode(code); !known {
				r.Warn(refusal.NotFound.AboutField(itemPath(list, j), "is %.20q, which is no airport that the "+
					"sandbox knows. Send one of metadata.availableConnectingAirports in a search's reply.", code))
				break
			}
		}
	}
}
