package contract

import (
	"fmt"
	"strings"

	"golang.org/x/text/currency"
	"golang.org/x/text/language"

	"spotnana-sandbox/internal/schema"
)

// Spotnana's schemas take any string for these codes, so one that is not in the standard only gets a warning.

// countryCode takes a country's ISO 3166 code, of two letters or three.
func countryCode() *schema.Shape {
	return text().WarningIf(func(code string) string {
		region, err := language.ParseRegion(code)
		country := region.Canonicalize()
		switch {
		case code == "", err == nil && country.IsCountry() && (code == country.String() || code == country.ISO3()):
			return ""
		case err == nil && country.IsCountry():
			return fmt.Sprintf("is no ISO 3166 country code. Did you mean %q?", country)
		}
		return "is no ISO 3166 country code, such as US or GB."
	})
}

// currencyCode takes an ISO 4217 code.
func currencyCode() *schema.Shape {
	return text().WarningIf(func(code string) string {
		if _, err := currency.ParseISO(code); code != "" && (err != nil || code != strings.ToUpper(code)) {
			return "is no ISO 4217 currency code, such as USD or EUR."
		}
		return ""
	})
}
