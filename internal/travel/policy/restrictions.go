package policy

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// This file has the rules that are not on price.

// Predicates of violations. Spotnana does not say which rule gives which.
const (
	unnamed    = "UNKNOWN_PREDICATE_STRING" // for a rule that none of Spotnana's fits
	restricted = "RESTRICTED_BOOKING_VIOLATION"
	cabinAbove = "HIGHEST_ALLOWED_CABIN_VIOLATION"
)

// A Range includes both its ends. An end of zero is open.
type Range struct {
	Min float64 `json:"min,omitempty"`
	Max float64 `json:"max,omitempty"`
}

func (r Range) has(n float64) bool { return n >= r.Min && (r.Max == 0 || n <= r.Max) }

// hours counts a begun hour as a whole one, so that ranges of 0 to 6 and 7 to 24 leave no gap.
func (l Leg) hours() float64 { return math.Ceil(l.Duration.Hours()) }

// firstForbidden returns the violation of the first value that a list forbids.
func firstForbidden(predicate, what string, forbidden []string, values ...string) *Violation {
	for _, value := range values {
		if value != "" && slices.ContainsFunc(forbidden, func(f string) bool { return strings.EqualFold(f, value) }) {
			message := fmt.Sprintf("The %s %s is restricted.", what, value)
			return &Violation{predicate, message, Value{Texts: forbidden}, Value{Text: value}}
		}
	}
	return nil
}

type countryRule struct {
	Restrictions []struct {
		Type    string `json:"type"`
		Country string `json:"countryCode"`
	} `json:"restrictions"`
}

// check takes ALLOW_WITHIN_COUNTRY to forbid going there, but not travelling within it.
func (r countryRule) check(o Offer) (*Violation, error) {
	var forbidden []string
	for _, restriction := range r.Restrictions {
		if restriction.Type != "ALLOW_WITHIN_COUNTRY" || o.region() == international {
			forbidden = append(forbidden, restriction.Country)
		}
	}
	// A way home is no travel to that country.
	abroad := slices.DeleteFunc(slices.Clone(o.Countries), func(country string) bool {
		return country == o.From && o.region() == international
	})
	violation := firstForbidden("RESTRICTED_LOCATION_VIOLATION", "country", forbidden, abroad...)
	if violation == nil && len(forbidden) > 0 && slices.Contains(o.Countries, "") {
		return nil, errors.New("the sandbox does not know the country of each of its places")
	}
	return violation, nil
}

type airlineRule struct {
	Codes []string `json:"airlineCodes"`
}

func (r airlineRule) check(o Offer) (*Violation, error) {
	return firstForbidden(restricted, "airline", r.Codes, o.Airlines...), nil
}

type hotelRule struct {
	Codes []string `json:"hotelCodes"`
}

func (r hotelRule) check(o Offer) (*Violation, error) {
	return firstForbidden(restricted, "hotel", r.Codes, o.HotelID), nil
}

type carTypeRule struct {
	Types []string `json:"carTypes"`
}

func (r carTypeRule) forbid(o Offer) (*Violation, error) {
	return firstForbidden(restricted, "type of car", r.Types, o.CarType), nil
}

func (r carTypeRule) allowOnly(o Offer) (*Violation, error) {
	if o.CarType == "" || len(r.Types) == 0 || slices.Contains(r.Types, o.CarType) {
		return nil, nil
	}
	message := fmt.Sprintf("The type of car %s is not among those allowed.", o.CarType)
	return &Violation{restricted, message, Value{Texts: r.Types}, Value{Text: o.CarType}}, nil
}

// Cabins lists the cabins from the lowest to the highest.
func Cabins() []string { return []string{"ECONOMY", "PREMIUM_ECONOMY", "BUSINESS", "FIRST"} }

type cabinRule struct {
	Cabins []string `json:"cabins"`
}

func (r cabinRule) check(o Offer) (*Violation, error) {
	var cabins []string
	for _, leg := range o.Legs {
		cabins = append(cabins, leg.Cabins...)
	}
	return firstForbidden(cabinAbove, "cabin", r.Cabins, cabins...), nil
}

type highestCabinRule struct {
	Limits []cabinLimit `json:"highestCabinForDurationList"`
}

type cabinLimit struct {
	Cabin string `json:"cabin"`
	Hours Range  `json:"durationRange"`
}

// check holds each leg to the first limit whose range has it.
func (r highestCabinRule) check(o Offer) (*Violation, error) {
	for _, leg := range o.Legs {
		limit, found := sliceutil.Find(r.Limits, func(limit cabinLimit) bool { return limit.Hours.has(leg.hours()) })
		if !found {
			continue
		}
		highest := limit.Cabin
		for _, cabin := range leg.Cabins {
			if slices.Index(Cabins(), cabin) > max(0, slices.Index(Cabins(), highest)) {
				message := fmt.Sprintf("Its cabin is %s, and the highest allowed is %s.", cabin, highest)
				return &Violation{cabinAbove, message, Value{Text: highest}, Value{Text: cabin}}, nil
			}
		}
	}
	return nil, nil
}

type advanceRule struct {
	Days int `json:"numDaysInAdvance"`
}

func (r advanceRule) flight(o Offer) (*Violation, error) {
	return r.check(o, "FLIGHT_ADVANCE_BOOKING_WINDOW_VIOLATION"), nil
}

func (r advanceRule) flightByRegion(o Offer) (*Violation, error) {
	return r.check(o, "FLIGHT_ADVANCE_BOOKING_WINDOW_"+o.region()+"_VIOLATION"), nil
}

func (r advanceRule) hotel(o Offer) (*Violation, error) { return r.check(o, unnamed), nil }

func (r advanceRule) check(o Offer, predicate string) *Violation {
	if o.DaysAhead >= r.Days || r.Days == 0 {
		return nil
	}
	message := fmt.Sprintf("Its days in advance are %d, and the fewest allowed are %d.", o.DaysAhead, r.Days)
	return &Violation{predicate, message, Value{Number: &r.Days}, Value{Number: &o.DaysAhead}}
}

type starRule struct {
	Stars   Range `json:"ratingRange"`
	ByPlace []struct {
		Place place `json:"address"`
		Stars Range `json:"ratingRange"`
	} `json:"ratingRangeByLocation"`
}

func (r starRule) check(o Offer) (*Violation, error) {
	if o.Stars == 0 {
		return nil, errors.New("the hotel has no starRating")
	}
	allowed, best := r.Stars, 0
	for _, limit := range r.ByPlace {
		if fit := limit.Place.fit(o); fit > best {
			allowed, best = limit.Stars, fit
		}
	}
	if allowed.has(o.Stars) {
		return nil, nil
	}
	message := fmt.Sprintf("The hotel has %v stars, and the most allowed are %v.", o.Stars, allowed.Max)
	if o.Stars < allowed.Min {
		message = fmt.Sprintf("The hotel has %v stars, and the fewest allowed are %v.", o.Stars, allowed.Min)
	}
	return &Violation{unnamed, message, Value{Range: &allowed}, Value{Rating: o.Stars}}, nil
}
