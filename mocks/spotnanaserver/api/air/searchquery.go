package air

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"spotnana-sandbox/internal/apivalue"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

// Spotnana publishes no limits, so these are ours. They are the usual ones of airlines.
const (
	maxTravelers = 9
	maxLegs      = 6
	maxAirports  = 6 // in one place
	lastYear     = 2200
)

const (
	adult     = "ADULT"
	lapInfant = "INFANT_ON_LAP"
)

// A searchQuery is who wants to fly where and when. Ids carry it, so its JSON names are short.
type searchQuery struct {
	Travelers []traveler       `json:"t"`
	Legs      []legRequest     `json:"l"`
	Currency  booking.Currency `json:"c"`
	// An exchange is for one version of a PNR.
	PNR     string `json:"p,omitempty"`
	Version int    `json:"v,omitempty"`
}

// A traveler is a user, or else a guest.
type traveler struct {
	Type string `json:"t"` // Spotnana's PassengerType
	Age  *int   `json:"a,omitempty"`
	User string `json:"u,omitempty"`
}

// travelerID returns what replies call the traveller at an index.
func (q searchQuery) travelerID(i int) string {
	if user := q.Travelers[i].User; user != "" {
		return user
	}
	return "traveler_" + strconv.Itoa(i)
}

// A legRequest asks for flights or, in an exchange, keeps a leg of the booking.
type legRequest struct {
	inventory.LegQuery
	Kept *int `json:"k,omitempty"` // an index of the booking's legs
}

type travelerInfo struct {
	UserID apivalue.Ref `json:"userId,omitzero"`
	Adhoc  *struct {
		Registrar  apivalue.Ref `json:"registrarUserId,omitzero"`
		ExternalID string       `json:"externalId,omitempty"`
	} `json:"adhocTravelerInfo,omitempty"`
}

type passengerAge struct {
	Years int `json:"numYears"`
}

type searchTraveler struct {
	Type string        `json:"travelerType"`
	Age  *passengerAge `json:"travelerAge"`
	Info travelerInfo  `json:"travelerInfo"`
}

// readTravelers returns the travellers of a search, and the user that it is for: the first that it names.
func readTravelers(r *api.Request, given []searchTraveler) (travelers []traveler, lead store.User, err error) {
	if len(given) == 0 || len(given) > maxTravelers {
		return nil, lead, refusal.InvalidField("travelers",
			"has %d travellers, but one booking takes 1 to %d.", len(given), maxTravelers)
	}
	var registrar store.User
	for i, in := range given {
		field := itemPath("travelers", i)
		t, err := readTraveler(in, field)
		switch {
		case err != nil:
		case t.User != "":
			var user store.User
			user, err = fellowTraveler(r, field+".travelerInfo.userId.id", t.User, lead, travelers)
			if lead.ID == "" {
				lead = user
			}
		case in.Info.Adhoc != nil && in.Info.Adhoc.Registrar.ID != "":
			registrar, err = workflow.Traveller(r, field+".travelerInfo.adhocTravelerInfo.registrarUserId.id",
				in.Info.Adhoc.Registrar.ID)
		}
		if err != nil {
			return nil, lead, err
		}
		travelers = append(travelers, t)
	}
	if lead.ID == "" {
		lead = registrar
	}
	if lead.ID == "" {
		return nil, lead, refusal.InvalidField("travelers[0].travelerInfo.userId.id",
			"is missing, so the search is for nobody, and has no company, currency or policy. "+
				"Send a user's id, or for guests adhocTravelerInfo.registrarUserId.")
	}
	return travelers, lead, checkParty(travelers)
}

func readTraveler(in searchTraveler, field string) (traveler, error) {
	t := traveler{Type: in.Type, User: in.Info.UserID.ID}
	if in.Age != nil {
		t.Age = &in.Age.Years
	}
	switch {
	case t.Type == "UNKNOWN_PASSENGER_TYPE":
		return t, refusal.InvalidField(field+".travelerType", "is %s, which has no fare. Send ADULT, or another type.",
			t.Type)
	case t.Type == "CHILD" && t.Age == nil:
		return t, refusal.InvalidField(field+".travelerAge",
			"is missing, and Spotnana requires it of a CHILD. Send numYears.")
	}
	return t, nil
}

// fellowTraveler returns a user who can join some others. The lead may be the zero value.
func fellowTraveler(r *api.Request, field, id string, lead store.User, others []traveler) (store.User, error) {
	user, err := workflow.Traveller(r, field, id)
	switch {
	case err != nil:
		return user, err
	case slices.ContainsFunc(others, func(other traveler) bool { return other.User == id }):
		return user, refusal.InvalidField(field, "names %s a second time. List each traveller once.", user.Email)
	case lead.ID != "" && user.Org != lead.Org:
		return user, refusal.InvalidField(field, "names %s, who is of another org than %s. Book for each org apart.",
			user.Email, lead.Email)
	}
	return user, nil
}

func checkParty(travelers []traveler) error {
	count := map[string]int{}
	for _, t := range travelers {
		count[t.Type]++
	}
	if adults := count[adult] + count["SENIOR"]; count[lapInfant] > adults {
		return refusal.InvalidField("travelers", "has %d of the type INFANT_ON_LAP, but %d adults to hold them. "+
			"Add an ADULT, or give an infant a seat with the type INFANT.", count[lapInfant], adults)
	}
	return nil
}

type place struct {
	Airport string `json:"airport"`
	City    string `json:"city"`
	Several struct {
		Airports []string `json:"airports"`
	} `json:"multiAirports"`
}

// airports returns the codes that a place stands for. Of several forms, the most exact counts.
func (p place) airports(r *api.Request, field string) (codes []string, err error) {
	switch several := p.Several.Airports; {
	case p.Airport != "":
		return []string{p.Airport}, checkAirport(r, field+".airport", p.Airport)
	case len(several) > maxAirports:
		return nil, refusal.InvalidField(field+".multiAirports.airports",
			"has %d airports, but may have %d.", len(several), maxAirports)
	case len(several) > 0:
		for i, code := range several {
			err = cmp.Or(err, checkAirport(r, itemPath(field+".multiAirports.airports", i), code))
		}
		return sliceutil.SortedSet(several), err
	case p.City == "":
		return nil, refusal.InvalidField(field,
			`names no place. Send {"airport": "LHR"}, {"city": "LON"} or multiAirports.`)
	}
	table := r.Scenario.World.AllAirports()
	for _, airport := range table.InCity(p.City) {
		if airport.CityCode != p.City {
			return nil, refusal.InvalidField(field+".city",
				"is %q, but must be a city's code. Send %s.", p.City, airport.CityCode)
		}
		codes = append(codes, airport.Code)
	}
	if airport, isAirport := table.ByCode(p.City); codes == nil && isAirport {
		return nil, refusal.InvalidField(field+".city",
			"is %q, which is an airport's code. Send it as airport, or its city's code, %s.",
			p.City, airport.CityCode)
	} else if codes == nil {
		return nil, refusal.InvalidField(field+".city", "is %q, which is no city that the sandbox knows. "+
			"GET /v2/air-autocomplete gives each airport's cityCode, and a scenario adds more under world.airports.",
			p.City)
	}
	return sliceutil.Take(codes, maxAirports), nil
}

func checkAirport(r *api.Request, field, code string) error {
	_, err := workflow.Airport(r, field, code)
	return err
}

type searchLeg struct {
	Origin      place            `json:"origin"`
	Destination place            `json:"destination"`
	Date        apivalue.ISO8601 `json:"date"`
}

func readLegs(r *api.Request, given []searchLeg) ([]legRequest, error) {
	if err := checkLegCount(len(given)); err != nil {
		return nil, err
	}
	legs := make([]legRequest, len(given))
	for i, in := range given {
		field := itemPath("legs", i)
		from, fromErr := in.Origin.airports(r, field+".origin")
		to, toErr := in.Destination.airports(r, field+".destination")
		if err := cmp.Or(fromErr, toErr); err != nil {
			return nil, err
		}
		legs[i].LegQuery = inventory.LegQuery{From: from, To: to, Date: in.Date.Text}
		if err := checkLeg(r, field, legs[i].LegQuery); err != nil {
			return nil, err
		}
		if i > 0 && legs[i].Date < legs[i-1].Date {
			return nil, outOfOrder(field, legs[i].Date, legs[i-1].Date)
		}
	}
	return legs, nil
}

func checkLegCount(count int) error {
	if count == 0 || count > maxLegs {
		return refusal.InvalidField("legs", "gives %d legs, but an itinerary has 1 to %d.", count, maxLegs)
	}
	return nil
}

func outOfOrder(leg, date, earlierLegsDate string) error {
	return refusal.InvalidField(leg+".date", "puts a leg on %s after one on %s. A return cannot be before its "+
		"departure: give the legs in the order in which they are flown.", date, earlierLegsDate)
}

// checkLeg refuses a leg that goes nowhere, or whose day is over where it starts. Its airports are known.
func checkLeg(r *api.Request, field string, leg inventory.LegQuery) error {
	if i := slices.IndexFunc(leg.To, func(code string) bool { return slices.Contains(leg.From, code) }); i >= 0 {
		return refusal.InvalidField(field+".destination",
			"has %s, and so has %s.origin. A leg goes from one airport to another.",
			leg.To[i], field)
	}
	origin, _ := r.Scenario.World.AllAirports().ByCode(leg.From[0])
	if today := r.Now().In(origin.Location()).Format(time.DateOnly); leg.Date < today {
		return refusal.InvalidField(field+".date", "is %s, which is in the past: "+
			"by the sandbox's clock it is %s in %s. Send that day or a later one.", leg.Date, today, origin.City)
	}
	if year, _, _ := strings.Cut(leg.Date, "-"); year > strconv.Itoa(lastYear) {
		return refusal.InvalidField(field+".date", "is %s, but the timetable ends with the year %d.",
			leg.Date, lastYear)
	}
	return nil
}
