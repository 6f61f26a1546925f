package inventory

import (
	"cmp"
	"math"

	"spotnana-sandbox/internal/travel/booking"
)

// perDollar holds round exchange rates. They never change, so that the same search always has the same prices.
var perDollar = map[string]float64{
	"USD": 1, "EUR": 0.92, "GBP": 0.79, "CHF": 0.88, "CAD": 1.36, "AUD": 1.52, "NZD": 1.65, "JPY": 150, "CNY": 7.2,
	"HKD": 7.8, "TWD": 32, "KRW": 1350, "SGD": 1.34, "MYR": 4.6, "THB": 35, "IDR": 15800, "VND": 25000, "PHP": 57,
	"INR": 84, "PKR": 280, "BDT": 118, "LKR": 300, "NPR": 134, "AED": 3.67, "SAR": 3.75, "QAR": 3.64, "KWD": 0.307,
	"BHD": 0.376, "OMR": 0.385, "JOD": 0.709, "ILS": 3.7, "TRY": 34, "EGP": 48, "MAD": 10, "TND": 3.1, "NGN": 1550,
	"GHS": 15, "KES": 130, "ZAR": 18, "SEK": 10.5, "NOK": 10.7, "DKK": 6.9, "ISK": 138, "PLN": 4, "CZK": 23,
	"HUF": 360, "RON": 4.6, "RSD": 108, "UAH": 41, "MXN": 18, "BRL": 5.4, "ARS": 950, "CLP": 940, "COP": 4100,
	"PEN": 3.75, "UYU": 41, "CRC": 520,
}

// HasRate reports whether the table has a rate for a currency. Any other currency counts as much as the dollar.
func HasRate(code string) bool {
	_, ok := perDollar[code]
	return ok
}

// FromDollars converts US cents to the smallest unit of a currency.
func FromDollars(cents int64, code string) int64 {
	return Convert(cents, "USD", code)
}

// Convert converts an amount from the smallest unit of one currency to that of another.
func Convert(units int64, from, to string) int64 {
	return int64(math.Round(float64(units) * unitsPerDollar(to) / unitsPerDollar(from)))
}

func unitsPerDollar(code string) float64 {
	return cmp.Or(perDollar[code], 1) * booking.Currency(code).MinorUnits()
}
