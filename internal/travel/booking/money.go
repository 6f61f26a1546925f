package booking

import (
	"encoding/json"
	"math"
	"strconv"

	"golang.org/x/text/currency"

	"spotnana-sandbox/internal/schema"
)

// A Currency is an ISO 4217 code. Amounts are counted in its smallest unit, so that sums are exact.
type Currency string

// mostAmount keeps every sum within what a float64 holds exactly.
const mostAmount = 1e9

func currencyOf(doc schema.Doc) Currency {
	places := []schema.Doc{doc.Doc("totalFareAmount.base"), doc.Doc("totalFare"), rateOf(doc).Doc("base")}
	for _, ticket := range ticketsOf(doc) {
		places = append(places, ticket.Doc("amount.base"))
	}
	for _, money := range places {
		if code := money.Text("currencyCode"); code != "" {
			return Currency(code)
		}
	}
	return "USD"
}

// Decimals returns how many the currency has.
func (c Currency) Decimals() int {
	unit, err := currency.ParseISO(string(c))
	if err != nil {
		return 2
	}
	decimals, _ := currency.Standard.Rounding(unit)
	return decimals
}

// units rounds an amount to the smallest unit.
func (c Currency) units(amount float64) int64 {
	return int64(math.Round(max(-mostAmount, min(amount, mostAmount)) * math.Pow10(c.Decimals())))
}

// Parse reads an amount that a user gave for a field.
func (c Currency) Parse(field string, given json.Number) (int64, error) {
	amount, err := given.Float64()
	if err != nil || amount < 0 || amount > mostAmount {
		return 0, invalid(field, "%s is %s, but must be a number from 0 to %d.", field, given, int(mostAmount))
	}
	units := c.units(amount)
	if rounded, _ := c.Number(units).Float64(); rounded != amount {
		return 0, invalid(field, "%s is %s, but %s has %d decimals. Round it.", field, given, c, c.Decimals())
	}
	return units, nil
}

// Number writes an amount for JSON.
func (c Currency) Number(units int64) json.Number {
	return json.Number(strconv.FormatFloat(float64(units)/math.Pow10(c.Decimals()), 'f', -1, 64))
}

// Text writes an amount for people.
func (c Currency) Text(units int64) string {
	return strconv.FormatFloat(float64(units)/math.Pow10(c.Decimals()), 'f', c.Decimals(), 64) + " " + string(c)
}

func (c Currency) money(units int64) schema.Doc {
	return schema.Doc{"amount": c.Number(units), "currencyCode": string(c)}
}

func (c Currency) read(money schema.Doc) int64 {
	given, _ := money.Get("amount").(json.Number)
	amount, _ := given.Float64() // what is no number counts as nothing
	return c.units(amount)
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

func (f Fare) Total() int64      { return f.Base + f.Tax }
func (f Fare) Plus(g Fare) Fare  { return Fare{f.Base + g.Base, f.Tax + g.Tax} }
func (f Fare) Minus(g Fare) Fare { return Fare{f.Base - g.Base, f.Tax - g.Tax} }
func (f Fare) negated() Fare     { return Fare{}.Minus(f) }

// share returns the i-th of n parts, which add up to f.
func (f Fare) share(i, n int) Fare {
	upTo := func(k int) Fare { return Fare{f.Base * int64(k) / int64(n), f.Tax * int64(k) / int64(n)} }
	return upTo(i + 1).Minus(upTo(i))
}

// upTo returns as much of f as an amount covers, the base first.
func (f Fare) upTo(amount int64) Fare {
	base := max(0, min(f.Base, amount))
	return Fare{Base: base, Tax: max(0, min(f.Tax, amount-base))}
}

func (c Currency) fare(f Fare) schema.Doc {
	return schema.Doc{"base": c.money(f.Base), "tax": c.money(f.Tax)}
}

func (c Currency) readFare(doc schema.Doc) Fare {
	return Fare{Base: c.read(doc.Doc("base")), Tax: c.read(doc.Doc("tax"))}
}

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

// Money writes an amount for Spotnana's API.
func (c Currency) Money(units int64) Money { return Money{Amount: c.Number(units), Currency: c} }

// FareAmount writes a fare for Spotnana's API.
func (c Currency) FareAmount(f Fare) FareAmount {
	return FareAmount{Base: c.Money(f.Base), Tax: c.Money(f.Tax)}
}
