package booking

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"

	"golang.org/x/text/currency"
)

// A Currency is an ISO 4217 code. Amounts are counted in its smallest unit, so that sums are exact.
type Currency string

const (
	// maxUnits bounds an amount, and all that one PNR is ever charged. A client's float64 holds such sums exactly.
	maxUnits = 100_000_000_000_000
	// maxOption bounds an amount among Options, in whole units of its currency.
	maxOption = 1_000_000_000
)

// Money is an amount as Spotnana writes it.
type Money struct {
	Amount   json.Number `json:"amount,omitzero"`
	Currency Currency    `json:"currencyCode,omitzero"`
}

// A FareAmount is a Fare as Spotnana writes it.
type FareAmount struct {
	Base Money `json:"base,omitzero"`
	Tax  Money `json:"tax,omitzero"`
}

func (f FareAmount) stated() bool { return f.Base.Amount != "" || f.Tax.Amount != "" }

// MinorUnits returns how many of the currency's smallest unit make its main one.
func (c Currency) MinorUnits() float64 { return math.Pow10(c.Decimals()) }

// Decimals returns how many decimals the currency has: two, if it is unknown.
func (c Currency) Decimals() int {
	unit, err := currency.ParseISO(string(c))
	if err != nil {
		return 2
	}
	decimals, _ := currency.Standard.Rounding(unit)
	return decimals
}

// unitsPerWhole returns how many of the smallest unit make a whole one.
func (c Currency) unitsPerWhole() int64 {
	units := int64(1)
	for range c.Decimals() {
		units *= 10
	}
	return units
}

// toUnits returns an amount in the smallest unit, rounded, and whether that is exact.
// An amount that is not held, because it is past maxUnits, counts as nothing.
func (c Currency) toUnits(amount json.Number) (units int64, exact, held bool) {
	text := strings.ToLower(cmp.Or(amount.String(), "0"))
	if _, exponent, _ := strings.Cut(text, "e"); len(text) > 100 || len(exponent) > 4 {
		return 0, false, false // working it out would take long
	}
	value, ok := new(big.Rat).SetString(text)
	if !ok {
		return 0, false, false
	}
	value.Mul(value, big.NewRat(c.unitsPerWhole(), 1))
	units = rounded(value)
	if max(units, -units) > maxUnits {
		return 0, false, false
	}
	return units, value.IsInt(), true
}

// rounded returns the nearest whole number. One that no int64 holds is given as just past maxUnits, to be refused.
func rounded(value *big.Rat) int64 {
	whole, _ := new(big.Int).SetString(value.FloatString(0), 10)
	if whole.CmpAbs(big.NewInt(maxUnits)) > 0 {
		return int64(whole.Sign()) * (maxUnits + 1)
	}
	return whole.Int64()
}

// scaled returns units * by / per, rounded.
func scaled(units, by, per int64) int64 {
	return rounded(new(big.Rat).Mul(big.NewRat(units, 1), big.NewRat(by, per)))
}

// Parse reads an amount that a user gave for a field.
func (c Currency) Parse(field string, given json.Number) (int64, error) {
	units, exact, held := c.toUnits(given)
	switch {
	case !held || units < 0 || units > maxOption*c.unitsPerWhole():
		return 0, refusal.InvalidField(field, "is %.40s, but must be a number from 0 to %d.", given, maxOption)
	case !exact:
		return 0, refusal.InvalidField(field, "is %s, but %s has %d decimals. Round it.", given, c, c.Decimals())
	}
	return units, nil
}

func (c Currency) read(money Money) int64 {
	units, _, _ := c.toUnits(money.Amount)
	return units
}

func (c Currency) readFare(f FareAmount) Fare { return Fare{Base: c.read(f.Base), Tax: c.read(f.Tax)} }

// decimalText writes an amount with all of the currency's decimals.
func (c Currency) decimalText(units int64) string {
	text, sign, decimals := strconv.FormatInt(units, 10), "", c.Decimals()
	if decimals == 0 {
		return text
	}
	if units < 0 {
		text, sign = text[1:], "-"
	}
	text = strings.Repeat("0", max(0, decimals+1-len(text))) + text
	return sign + text[:len(text)-decimals] + "." + text[len(text)-decimals:]
}

// Number writes an amount for JSON.
func (c Currency) Number(units int64) json.Number {
	text := c.decimalText(units)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return json.Number(text)
}

// Text writes an amount for people.
func (c Currency) Text(units int64) string { return fmt.Sprintf("%s %s", c.decimalText(units), c) }

// Money writes an amount for Spotnana's API.
func (c Currency) Money(units int64) Money { return Money{Amount: c.Number(units), Currency: c} }

// FareAmount writes a fare for Spotnana's API.
func (c Currency) FareAmount(f Fare) FareAmount {
	return FareAmount{Base: c.Money(f.Base), Tax: c.Money(f.Tax)}
}

// A Fare is a price and its tax, in a currency's smallest unit.
type Fare struct {
	Base int64 `json:"base"`
	Tax  int64 `json:"tax"`
}

// fareOf splits a total into a base and a tax of 15% on that.
func fareOf(total int64) Fare {
	tax := total * 15 / 115
	return Fare{Base: total - tax, Tax: tax}
}

// Total returns the price with its tax.
func (f Fare) Total() int64 { return f.Base + f.Tax }

// Plus adds two fares.
func (f Fare) Plus(g Fare) Fare { return Fare{f.Base + g.Base, f.Tax + g.Tax} }

// Minus takes a fare from another.
func (f Fare) Minus(g Fare) Fare { return Fare{f.Base - g.Base, f.Tax - g.Tax} }

func (f Fare) negative() bool { return f.Base < 0 || f.Tax < 0 }

func sum(fares []Fare) (all Fare) {
	for _, fare := range fares {
		all = all.Plus(fare)
	}
	return all
}

// resized returns a fare of another total, with the same part of it as tax.
func (f Fare) resized(total int64) Fare {
	if f.Total() == 0 {
		return Fare{Base: total}
	}
	tax := scaled(f.Tax, total, f.Total())
	return Fare{Base: total - tax, Tax: tax}
}

// times returns f * by / per. It is the total that is rounded, so that a tenth more than 1,000 is 1,100.
func (f Fare) times(by, per int64) Fare { return f.resized(scaled(f.Total(), by, per)) }

// split divides f in the proportion of some fares, or evenly if they come to nothing. The parts add up to f.
func (f Fare) split(like []Fare) []Fare {
	parts, weight := make([]Fare, len(like)), sum(like).Total()
	for i, model := range like {
		if weight > 0 {
			parts[i] = f.times(model.Total(), weight)
		} else {
			parts[i] = f.times(1, int64(len(like)-i))
		}
		f, weight = f.Minus(parts[i]), weight-model.Total()
	}
	return parts
}

// upTo returns as much of f as an amount covers, the base first.
func (f Fare) upTo(amount int64) Fare {
	base := max(0, min(f.Base, amount))
	return Fare{Base: base, Tax: max(0, min(f.Tax, amount-base))}
}

// within returns f if it is a part of whole, and else as much of whole as f's total covers.
func (f Fare) within(whole Fare) Fare {
	if whole.Minus(f).negative() {
		return whole.upTo(f.Total())
	}
	return f
}
