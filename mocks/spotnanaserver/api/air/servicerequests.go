package air

import (
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/mocks/spotnanaserver/api"
)

// A freeText says whether a special service request takes words of the traveller's own.
type freeText int

const (
	noText freeText = iota
	optionalText
	mandatoryText
)

// A service can be asked for with a special service request. The codes are IATA's.
type service struct {
	code, category, name string
	text                 freeText
}

var services = []service{
	{"BSCT", "BASSINET", "Bassinet", noText},
	{"WCHR", "SPECIAL_ASSISTANCE_WHEELCHAIR", "Wheelchair to the plane", optionalText},
	{"WCHS", "SPECIAL_ASSISTANCE_WHEELCHAIR", "Wheelchair up and down steps", optionalText},
	{"WCHC", "SPECIAL_ASSISTANCE_WHEELCHAIR", "Wheelchair to the seat", optionalText},
	{"BULK", "BAGGAGE", "Bulky baggage", mandatoryText},
	{"FRAG", "BAGGAGE", "Fragile baggage", mandatoryText},
	{"UMNR", "UNACCOMPANIED_MINOR", "Unaccompanied minor", mandatoryText},
	{"PETC", "PETS", "Pet in the cabin", mandatoryText},
	{"AVIH", "PETS", "Animal in the hold", mandatoryText},
	{"MAAS", "MEET_AND_ASSIST", "Meet and assist", mandatoryText},
	{"OTHS", "OTHERS", "Another request", mandatoryText},
	{"VGML", "MEAL", "Vegan meal", noText},
	{"VLML", "MEAL", "Vegetarian meal", noText},
	{"GFML", "MEAL", "Gluten-free meal", noText},
	{"KSML", "MEAL", "Kosher meal", noText},
	{"MOML", "MEAL", "Halal meal", noText},
	{"CHML", "MEAL", "Child's meal", noText},
	{"BBML", "MEAL", "Baby's meal", noText},
	{"BLND", "SPECIAL_ASSISTANCE_DISABILITY", "Blind or with low vision", optionalText},
	{"DEAF", "SPECIAL_ASSISTANCE_DISABILITY", "Deaf or hard of hearing", optionalText},
}

func serviceCategories() (categories []string) {
	for _, s := range services {
		categories = sliceutil.AppendNew(categories, s.category)
	}
	return categories
}

type serviceQuery struct {
	Category string `json:"category"`
}

func listServices(_ *api.Request, query serviceQuery) (any, error) {
	type category struct {
		Type string `json:"type"`
	}
	type described struct {
		Code          string   `json:"code"`
		Category      category `json:"category"`
		Name          string   `json:"subCategory"`
		TextMandatory bool     `json:"isFreeTextMandatory"`
		TextAllowed   bool     `json:"isFreeTextAllowed"`
	}
	var list []described
	for _, s := range services {
		if query.Category == "" || query.Category == s.category {
			list = append(list, described{
				s.code, category{s.category}, s.name, s.text == mandatoryText, s.text != noText,
			})
		}
	}
	return map[string][]described{"specialServiceRequests": list}, nil
}

type flightIndexes struct {
	Leg    int `json:"legIndex"`
	Flight int `json:"flightIndex"`
}

type serviceRequest struct {
	Code    string         `json:"code"`
	Text    string         `json:"info"`
	Indexes *flightIndexes `json:"indexes"`
	Flight  *int           `json:"flightIndex"`
}

// readServiceRequests returns the requests in a field, once for each flight that they are for. The list is not nil.
func readServiceRequests(list string, given []serviceRequest, flights placedFlights) ([]booking.ServiceRequest, error) {
	requests := []booking.ServiceRequest{}
	for i, in := range given {
		field := itemPath(list, i)
		if err := in.check(field); err != nil {
			return nil, err
		}
		wanted, err := in.flightsOf(field, flights)
		if err != nil {
			return nil, err
		}
		for _, f := range wanted {
			request := booking.ServiceRequest{Code: in.Code, Text: in.Text, Leg: f.leg, Flight: f.index}
			requests = append(requests, request)
		}
	}
	return requests, nil
}

func (in serviceRequest) check(field string) error {
	const source = "GET /v2/air/special-service-requests"
	asked, known := sliceutil.Find(services, func(s service) bool { return s.code == in.Code })
	hasText := strings.TrimSpace(in.Text) != ""
	switch {
	case !known:
		return refusal.InvalidField(field+".code", "is %.20q, which is no service. Send a code from %s.",
			in.Code, source)
	case asked.text == mandatoryText && !hasText:
		return refusal.InvalidField(field+".info",
			"is missing, and %s needs it: see isFreeTextMandatory in %s.", in.Code, source)
	case asked.text == noText && hasText:
		return refusal.InvalidField(field+".info", "is given, but %s takes none: see isFreeTextAllowed in %s.",
			in.Code, source)
	}
	return nil
}

// flightsOf returns the flight that the request names, or all if it names none.
func (in serviceRequest) flightsOf(field string, all placedFlights) (placedFlights, error) {
	switch {
	case in.Indexes != nil:
		flight, err := all.at(field+".indexes", in.Indexes.Leg, in.Indexes.Flight)
		return placedFlights{flight}, err
	case in.Flight != nil:
		flight, err := all.nth(field+".flightIndex", *in.Flight)
		return placedFlights{flight}, err
	}
	return all, nil
}
