package air

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"spotnana-sandbox/internal/contract"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

func referenceResources() []api.Resource {
	text := schema.Text()
	return []api.Resource{
		workflow.Get("/v2/air-autocomplete", "Find airports by their code, name or city",
			schema.Fields{"query!": text}, api.WithQuery(findAirportsByText)),
		workflow.Get("/v2/air/airlines-info", "List the made-up airlines",
			schema.Fields{"includeInactive!": schema.Bool()}, api.WithQuery(listAirlines)),
		workflow.Get("/v2/air/loyalty-programs", "List the loyalty programmes that count on an airline",
			schema.Fields{
				"marketingAirline": text, "operatingAirline": text, "travelerId": text, "travelArrangerId": text,
			},
			api.WithQuery(listLoyaltyPrograms)),
		workflow.Get("/v2/air/special-service-requests", "List the special services that a traveller can ask for",
			nil, api.WithQuery(listServices)),
		workflow.Get("/v2/air/special-service-requests/categories", "List the special services of one category",
			schema.Fields{"category!": schema.OneOf(serviceCategories()...)}, api.WithQuery(listServices)),
		workflow.Post("/v3/air/fetch-traveler-unused-credits",
			"List what a traveller's cancelled tickets are still worth",
			contract.AirUnusedCredits, api.WithBody(listCredits)),
	}
}

type foundAirport struct {
	Code     string `json:"airportCode"`
	Name     string `json:"airportName"`
	CityCode string `json:"cityCode"`
	Location struct {
		City    string `json:"name"`
		Country string `json:"countryCode"`
		Point   struct {
			Latitude  float64 `json:"latitude"`
			Longitude float64 `json:"longitude"`
		} `json:"latlong"`
	} `json:"location"`

	rank int
}

type autocompleteQuery struct {
	Text string `json:"query"`
}

func findAirportsByText(r *api.Request, query autocompleteQuery) (any, error) {
	const most = 20
	text, found := plainText(query.Text), []foundAirport{}
	for _, a := range r.Scenario.World.AllAirports().All() {
		code, city := plainText(a.Code), plainText(a.City)
		// The earlier the way in which an airport matches, the earlier it is listed.
		rank := slices.Index([]bool{
			code == text, plainText(a.CityCode) == text, strings.HasPrefix(city, text), strings.HasPrefix(code, text),
			strings.Contains(city+" "+plainText(a.Name), text),
		}, true)
		if rank >= 0 {
			airport := foundAirport{Code: a.Code, Name: a.Name, CityCode: a.CityCode, rank: rank}
			airport.Location.City, airport.Location.Country = a.City, a.Country
			airport.Location.Point.Latitude, airport.Location.Point.Longitude = a.Latitude, a.Longitude
			found = append(found, airport)
		}
	}
	slices.SortStableFunc(found, func(a, b foundAirport) int { return a.rank - b.rank })
	return map[string][]foundAirport{"airports": sliceutil.Take(found, most)}, nil
}

// plainText returns text in small letters with no accents, so that "sao" finds São Paulo.
func plainText(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(strings.TrimSpace(text)))
}

type airlinesQuery struct {
	IncludeInactive bool `json:"includeInactive"`
}

func listAirlines(_ *api.Request, query airlinesQuery) (any, error) {
	type described struct {
		Code         string `json:"airlineCode"`
		Name         string `json:"airlineName"`
		Country      string `json:"country"`
		CountryCode  string `json:"twoLetterCountryCode"`
		Active       bool   `json:"isActive"`
		Program      string `json:"loyaltyProgramName"`
		ProgramCode  string `json:"loyaltyProgramCode"`
		TicketPrefix string `json:"airlineTicketPrefix"`
	}
	var list []described
	for _, a := range inventory.Airlines() {
		if a.Active || query.IncludeInactive {
			list = append(list, described{
				a.Code, a.Name, a.CountryName, a.Country, a.Active, a.LoyaltyProgram, a.Code, a.TicketPrefix,
			})
		}
	}
	return map[string][]described{"airlineInfo": list}, nil
}

type loyaltyQuery struct {
	Marketing string `json:"marketingAirline"`
	Operating string `json:"operatingAirline"`
	Traveler  string `json:"travelerId"`
}

type loyaltyProgram struct {
	Name        string `json:"programName"`
	AirlineCode string `json:"airlineCode"`
	AirlineName string `json:"airlineName"`
	Type        string `json:"loyaltyType"`
}

func listLoyaltyPrograms(r *api.Request, query loyaltyQuery) (any, error) {
	var flown []inventory.Airline
	for _, field := range []string{"marketingAirline", "operatingAirline"} {
		code := r.Query.Text(field)
		if airline, known := inventory.AirlineByCode(code); known {
			flown = append(flown, airline)
		} else if code != "" {
			warnOfUnknownAirline(r, field, code)
		}
	}
	programs := []loyaltyProgram{}
	for _, a := range inventory.Airlines() {
		isAlly := func(other inventory.Airline) bool { return a.Alliance != "" && other.Alliance == a.Alliance }
		switch {
		case !a.Active:
		case slices.Contains(flown, a) || query.Marketing+query.Operating == "":
			programs = append(programs, loyaltyProgram{a.LoyaltyProgram, a.Code, a.Name, "OWN"})
		case slices.ContainsFunc(flown, isAlly):
			programs = append(programs, loyaltyProgram{a.LoyaltyProgram, a.Code, a.Name, "ALLIANCE"})
		}
	}
	r.WarnIfSetIn(r.Query, "", "the programmes are the same whoever arranges the travel.", "travelArrangerId")
	memberships, err := membershipsIn(r, strings.ToLower(query.Traveler), programs)
	return map[string]any{"loyaltyPrograms": programs, "applicableLoyalties": memberships}, err
}

// membershipsIn returns the memberships in a user's profile that are in one of some programmes. The id may be empty.
func membershipsIn(r *api.Request, userID string, programs []loyaltyProgram) ([]schema.Doc, error) {
	memberships := []schema.Doc{}
	if userID == "" {
		return memberships, nil
	}
	user, err := workflow.Traveller(r, "travelerId", userID)
	for _, membership := range schema.Parse(user.Doc).Docs("membershipInfo.membershipInfos") {
		issuer := func(program loyaltyProgram) bool { return program.AirlineCode == membership.Text("issuedBy") }
		if membership.Text("type") == "AIR" && membership.Text("id") != "" && slices.ContainsFunc(programs, issuer) {
			memberships = append(memberships, membership)
		}
	}
	return memberships, err
}

func warnOfUnknownAirline(r *api.Request, field, code string) {
	r.Warn(refusal.NotFound.AboutField(field, "names the airline %.20q, which does not fly here: ours are made up. "+
		"GET /v2/air/airlines-info lists them.", code))
}
