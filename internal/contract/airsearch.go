package contract

import (
	"fmt"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// maxInAirList bounds the lists that a search's id has to carry.
const maxInAirList = 30

func airportCode() *schema.Shape { return schema.Pattern("three capitals, like LHR", "^[A-Z]{3}$") }

// withAirCodes returns an object of some fields and, under a name, a list of airlines' or airports' codes.
func withAirCodes(name string, others fields) *schema.Shape {
	others[name] = texts().Items(0, maxInAirList)
	return schema.Object(others).WithRule(func(object schema.Doc) (field, problem string) {
		codes, _ := object[name].([]any)
		for i, code := range codes {
			if code, _ := code.(string); len(code) > 3 {
				return fmt.Sprintf("%s[%d]", name, i), "is too long for an IATA code. Send one like BA or LHR."
			}
		}
		return "", ""
	})
}

func airIndex() *schema.Shape { return whole32().AtLeast(0) }

func airList(of fields) *schema.Shape { return objects(of).Items(0, maxInAirList) }

func cabin() *schema.Shape { return oneOf("UNKNOWN_CABIN ECONOMY PREMIUM_ECONOMY BUSINESS FIRST") }

func alliances() *schema.Shape {
	return someOf("UNKNOWN_ALLIANCE STAR_ALLIANCE ONEWORLD SKYTEAM VANILLA_ALLIANCE U_FLY_ALLIANCE VALUE_ALLIANCE")
}

func passengerType() *schema.Shape {
	return oneOf("UNKNOWN_PASSENGER_TYPE ADULT CHILD INFANT INFANT_ON_LAP YOUTH SENIOR TEEN")
}

func passengerAge() *schema.Shape { return schema.Object(fields{"numYears!": schema.Int(0, 130)}) }

func airTravelerInfo() *schema.Shape {
	return schema.Object(fields{
		"userId":            id(),
		"adhocTravelerInfo": schema.Object(fields{"registrarUserId": id(), "externalId": text().Length(0, 200)}),
	})
}

// AirSearch is the body of a search for flights.
func AirSearch() *schema.Shape {
	place := schema.Object(fields{
		"airport":       airportCode(),
		"city":          text(),
		"multiAirports": schema.Object(fields{"airports!": schema.List(airportCode())}),
	})
	return schema.Object(withSearchOptions(fields{
		"travelers!": objects(fields{
			"travelerType!": passengerType(),
			"travelerAge":   passengerAge(),
			"travelerInfo":  airTravelerInfo(),
		}),
		"legs!":         objects(fields{"origin!": place, "destination!": place, "date!": Date()}),
		"searchMode":    oneOf("NORMAL EXPRESS EXPRESS_EXTENDED"),
		"rateCodes":     texts(),
		"corporateInfo": corporateInfo(),
	}))
}

// AirModifySearch is the body of a search for flights to exchange a booking for.
func AirModifySearch() *schema.Shape {
	return schema.Object(withSearchOptions(fields{
		"pnrId!": text(),
		"legs!": objects(fields{
			"index":       airIndex(),
			"remove":      schema.Bool(),
			"origin":      airportCode(),
			"destination": airportCode(),
			"date":        localTime(),
		}),
		"preModifySearchAnswers": schema.List(preSearchAnswers()),
	}))
}

func withSearchOptions(search fields) fields {
	search["filters"] = airList(airFilter())
	search["sortOptions"] = airList(fields{
		"sortBy":      oneOf("PRICE DEPARTURE_TIME ARRIVAL_TIME DURATION"),
		"sortOrder":   oneOf("ASCENDING DESCENDING"),
		"shelfNumber": whole32(),
	})
	search["legSearchParams"] = schema.Object(fields{
		"searchId":             text(),
		"selectedRateOptionId": text(),
		"legIndex":             airIndex(),
		"asyncRouteHappy":      schema.Bool(),
		"pageNumber":           airIndex(),
		"pageSize":             airIndex(),
	})
	return search
}

func timeOfDay() *schema.Shape {
	return schema.Object(fields{"iso8601!": schema.TextThat("written like 17:30", func(text string) bool {
		_, ok := ParseTimeOfDay(text)
		return ok
	})})
}

// ParseTimeOfDay reads a time like 17:30 or 17:30:00 as the time since midnight. Spotnana lets the hour be 24.
func ParseTimeOfDay(text string) (_ time.Duration, ok bool) {
	const day = "0001-01-01T"
	instant, ok := ParseInstant(day + text + "Z")
	return instant.Sub(time.Time{}), ok && !strings.ContainsAny(text, "+-")
}

func airFilter() fields {
	timeRange := schema.Object(fields{"min": timeOfDay(), "max": timeOfDay()})
	flag := func(name string) *schema.Shape { return schema.Object(fields{name: schema.Bool()}) }
	within := func(name string, list *schema.Shape) *schema.Shape { return schema.Object(fields{name: list}) }
	codesByLeg := func(name string) *schema.Shape {
		return schema.List(withAirCodes(name, fields{"legIndex": airIndex()})).Items(0, maxInAirList)
	}
	precautions := alike(oneOf("NO_PREFERENCE REQUIRED NOT_REQUIRED"),
		"vaccine covidTest faceMask temperatureCheck blockedAdjacentSeats")
	return fields{
		"cabin":       schema.Object(fields{"type": oneOf("DEFAULT ALL AT_LEAST_ONE"), "cabin": cabin()}),
		"maxNumStops": airIndex(),
		"timeRange": within("timeRanges", airList(fields{
			"legIndex": airIndex(), "departure": timeRange, "arrival": timeRange,
		})),
		"alliance":    withAirCodes("airlines", fields{"alliances": alliances().Items(0, maxInAirList)}),
		"fareRange":   schema.Object(fields{"min": money(), "max": money()}),
		"airlinePref": within("airlinePrefs", codesByLeg("airline")),
		"fareType":    oneOf("UNKNOWN PUBLIC PRIVATE CORPORATE"),
		"changeable": oneOf(`NO_CHANGEABLE_FILTER CHANGEABLE_FLEXIBLE_REFUNDABLE REFUNDABLE_WITH_PENALTY
			REFUNDABLE_WITHOUT_PENALTY`),
		"connectingAirports": within("legFilters", codesByLeg("airportCodes")),
		"seatPref": schema.Object(fields{
			"seatTypes":    someOf("UNKNOWN FLAT RECLINER SKYCOUCH PRIVATE_SUITE").Items(0, maxInAirList),
			"minPitchInch": whole32(),
		}),
		"baggage": schema.Object(fields{"freeCheckedBag": schema.Bool(), "freeCarryOn": schema.Bool()}),
		"flightNumber": within("flightNumber", schema.Object(fields{
			"num!":         text().Length(0, 8),
			"airlineCode!": text().Length(0, 3),
		})),
		"fareCategoryFilter": within("fareCategories", airList(fields{
			"ngsCategory": oneOf("UNKNOWN_NGS_CATEGORY BASE STANDARD ENHANCED PREMIUM LUXURY ULTRA_LUXURY"),
			"cabinViewCategory": oneOf(`UNKNOWN_CABIN_CATEGORY BASIC ECONOMY PREMIUM_ECONOMY ECONOMY_PLUS BUSINESS
				FIRST`),
		})),
		"policyFilter":        flag("onlyInPolicy"),
		"multiTicketFilter":   flag("hideMultiTicket"),
		"unusedCreditFilter":  flag("hideWithoutCredits"),
		"payByPointsFilter":   flag("payByPoints"),
		"corporateCodeFilter": within("corpAccountCodes", texts()),
		"covid":               schema.Object(precautions),
	}
}

// AirSearchID is the body that names a search.
func AirSearchID() *schema.Shape { return schema.Object(fields{"searchId!": text()}) }

// AirItineraryID is the body that names one result of a search.
func AirItineraryID() *schema.Shape {
	return schema.Object(fields{"searchId!": text(), "itineraryId!": text()})
}

// AirFareRules is the body that asks for the rules of a result's fare, or of a booking's.
func AirFareRules() *schema.Shape {
	return schema.Object(fields{"searchId": text(), "rateOptionId": text(), "userId": uuid(), "pnrId": text()})
}

// AirUnusedCredits is the body that asks for a traveller's credits.
func AirUnusedCredits() *schema.Shape {
	return schema.Object(fields{"travelerInfo!": airTravelerInfo()})
}
