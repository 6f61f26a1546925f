package policy

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
)

// This file has the rules on price.

// checkPriceLimit returns the violation of an offer that costs more than a limit. per ends the sentence's first half.
func checkPriceLimit(o Offer, limit Money, withTax bool, predicate, per string) (*Violation, error) {
	limit, err := limit.in(o.Currency)
	price := Money{o.Price.amount(withTax), o.Currency}.rounded()
	if err != nil || price.Amount <= limit.Amount {
		return nil, err
	}
	tax := "before tax"
	if withTax {
		tax = "with tax"
	}
	return &Violation{
		Predicate: predicate,
		Message:   fmt.Sprintf("It costs %s %s %s, and the limit is %s.", price, per, tax, limit),
		Expected:  Value{Money: &limit},
		Actual:    Value{Money: &price},
	}, nil
}

// in returns the amount in another currency, at the inventory's rates.
func (m Money) in(code string) (Money, error) {
	if m.Currency == code {
		return m, nil
	}
	if !inventory.HasRate(m.Currency) || !inventory.HasRate(code) {
		return m, fmt.Errorf("the sandbox has no rate from %s to %s", m.Currency, code)
	}
	from, to := booking.Currency(m.Currency), booking.Currency(code)
	units := inventory.Convert(int64(math.Round(m.Amount*from.MinorUnits())), m.Currency, code)
	return Money{float64(units) / to.MinorUnits(), code}, nil
}

// PriceOf returns the price of one of n things, from the total in a currency's smallest unit.
func PriceOf(base, tax int64, code string, n int) Price {
	parts := booking.Currency(code).MinorUnits() * float64(max(1, n))
	return Price{float64(base) / parts, float64(tax) / parts}
}

// taxed ends one of the predicates that come in pairs.
func taxed(predicate string, withTax bool) string {
	if withTax {
		return predicate + "_INCLUDING_TAX"
	}
	return predicate + "_EXCLUDING_TAX"
}

type fareByDurationRule struct {
	Limits []struct {
		Most  Money `json:"maxPrice"`
		Hours Range `json:"durationRange"`
	} `json:"maxPricePerDurationList"`
	WithTax bool `json:"isTaxIncluded"`
}

// check takes the first limit whose range has the longest leg.
func (r fareByDurationRule) check(o Offer) (*Violation, error) {
	var longest Leg
	for _, leg := range o.Legs {
		longest.Duration = max(longest.Duration, leg.Duration)
	}
	for _, limit := range r.Limits {
		if limit.Hours.has(longest.hours()) {
			predicate := taxed("MAX_FARE_PER_TRAVELLER_VIOLATION", r.WithTax)
			return checkPriceLimit(o, limit.Most, r.WithTax, predicate, "a traveller")
		}
	}
	return nil, nil
}

type relativeFareRule struct {
	Type       string `json:"type"`
	Sign       string `json:"sign"`
	Difference struct {
		Money      *Money  `json:"money"`
		Percentage float64 `json:"percentage"`
	} `json:"difference"`
	WithTax *bool `json:"isTaxIncluded"`
}

// check takes the lowest logical fare to be the lowest.
func (r relativeFareRule) check(o Offer) (*Violation, error) {
	withTax := r.WithTax == nil || *r.WithTax
	usual, predicate := o.Lowest.amount(withTax), "FARE_MORE_THAN_MINIMUM"
	switch r.Type {
	case "MEDIAN":
		usual, predicate = o.Median.amount(withTax), "FARE_"+r.Sign+"_THAN_MEDIAN"
	case "LOWEST_LOGICAL_FARE":
		predicate = "FARE_MORE_THAN_LLF"
	}
	if usual == 0 {
		return nil, errors.New("the sandbox has no fares for these airports and days to compare with")
	}
	share := Money{usual * r.Difference.Percentage / 100, o.Currency}
	difference, err := cmp.Or(r.Difference.Money, &share).in(o.Currency)
	if err != nil {
		return nil, err
	}
	if r.Sign == "LESS" {
		difference.Amount = -difference.Amount
	}
	limit := Money{usual + difference.Amount, o.Currency}.rounded()
	return checkPriceLimit(o, limit, withTax, predicate, "a traveller")
}

// A place is the part of an address that says where a rule holds: a country, or a city in it.
type place struct {
	Country string `json:"regionCode"`
	City    string `json:"locality"`
}

// fit is 2 for the offer's city, 1 for its whole country, and 0 for anywhere else.
func (p place) fit(o Offer) int {
	switch {
	case len(o.Countries) == 0 || !strings.EqualFold(p.Country, o.Countries[0]):
		return 0
	case p.City == "":
		return 1
	case strings.EqualFold(p.City, o.City):
		return 2
	}
	return 0
}

type roomPriceRule struct {
	Most    *Money `json:"maxDefaultPrice"`
	WithTax bool   `json:"isTaxIncluded"`
	ByPlace []struct {
		Place   place `json:"address"`
		Most    Money `json:"maxPrice"`
		WithTax *bool `json:"isTaxIncluded"`
	} `json:"maxPricePerLocationList"`
}

func (r roomPriceRule) check(o Offer) (*Violation, error) {
	most, withTax, best := r.Most, r.WithTax, 0
	for _, limit := range r.ByPlace {
		if fit := limit.Place.fit(o); fit > best {
			most, withTax, best = &limit.Most, *cmp.Or(limit.WithTax, &r.WithTax), fit
		}
	}
	if most == nil {
		return nil, nil
	}
	return checkPriceLimit(o, *most, withTax, taxed("MAX_HOTEL_BOOKING_PRICE", withTax), "a night")
}

type carPriceRule struct {
	Most    Money `json:"maxPrice"`
	WithTax bool  `json:"isTaxIncluded"`
}

func (r carPriceRule) check(o Offer) (*Violation, error) {
	return checkPriceLimit(o, r.Most, r.WithTax, taxed("MAX_FARE_PER_TRAVELLER_VIOLATION", r.WithTax), "a day")
}
