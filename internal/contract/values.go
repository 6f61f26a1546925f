// Package contract describes in full what Spotnana takes on the routes that a partner writes requests for by hand.
// The names, types and allowed values are those of its OpenAPI files, and a test holds them against these.
// The rules are those that its guides give.
package contract

import (
	"cmp"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// Sunset is the day that Spotnana gives for all that it has deprecated on these routes.
const Sunset = "2026-07-01"

type fields = schema.Fields

func text() *schema.Shape    { return schema.Text() }
func texts() *schema.Shape   { return schema.List(text()) }
func uuid() *schema.Shape    { return schema.UUID() }
func email() *schema.Shape   { return text().Format("email") }
func whole32() *schema.Shape { return schema.Integer().Format("int32") }
func whole64() *schema.Shape { return schema.Integer().Format("int64") }

// oneOf takes one of the words.
func oneOf(words string) *schema.Shape { return schema.OneOf(strings.Fields(words)...) }

// someOf takes a list of the words.
func someOf(words string) *schema.Shape { return schema.List(oneOf(words)) }

func objects(of fields) *schema.Shape { return schema.List(schema.Object(of)) }

// partly describes some fields of an object, and takes any others.
func partly(some fields) *schema.Shape { return schema.Object(some).Open() }

// alike gives one shape to several names.
func alike(s *schema.Shape, names string) fields {
	all := fields{}
	for name := range strings.FieldsSeq(names) {
		all[name] = s
	}
	return all
}

// notEmpty is the rule for a list that Spotnana's schema lets be empty, though the request then has no meaning.
func notEmpty(name, cure string) schema.Rule {
	return func(object schema.Doc) (field, problem string) {
		if list, sent := object[name].([]any); sent && len(list) == 0 {
			return name, "is empty. " + cure
		}
		return "", ""
	}
}

func id() *schema.Shape { return schema.Object(fields{"id!": uuid().Essential()}) }

// textID is an id that need not be a UUID.
func textID() *schema.Shape { return schema.Object(fields{"id!": schema.ID()}) }

func reference() *schema.Shape {
	return schema.Object(fields{"id!": uuid().Essential(), "name": text().Essential()})
}

// echoing adds the names that a GET has and its PUT lacks, so that a reply can be sent back as it is.
func echoing(update fields, names []string) *schema.Shape {
	for _, name := range names {
		update[name] = cmp.Or(update[name], schema.Any())
	}
	return schema.Object(update)
}

// Date is a day.
func Date() *schema.Shape {
	return schema.Object(fields{"iso8601!": schema.Time(time.DateOnly).Essential()})
}

// Instant is a time with its offset.
func Instant() *schema.Shape {
	const what = "written like 2026-01-31T17:00:00Z or 2026-01-31T17:00+01:00, with no fraction of a second"
	return schema.Object(fields{"iso8601!": schema.TextThat(what, func(text string) bool {
		_, ok := ParseInstant(text)
		return ok
	}).Essential()})
}

// ParseInstant reads the text of an Instant. Spotnana lets the seconds be left out, and the hour be 24.
func ParseInstant(text string) (_ time.Time, ok bool) {
	var carried time.Duration
	if day, rest, late := strings.Cut(text, "T24:"); late {
		text, carried = day+"T23:"+rest, time.Hour
	}
	// Go's parser takes a fraction, and an hour of one digit, whatever the layout says.
	if strings.ContainsAny(text, ".,") || strings.Index(text, ":") != len("2006-01-02T15") {
		return time.Time{}, false
	}
	for _, layout := range []string{time.RFC3339, "2006-01-02T15:04Z07:00"} {
		if parsed, err := time.Parse(layout, text); err == nil {
			return parsed.Add(carried), true
		}
	}
	return time.Time{}, false
}

// localTime is a date and a time of day, with no offset.
func localTime() *schema.Shape {
	return schema.Object(fields{"iso8601!": schema.TextThat("written like 2026-01-31T15:00", func(text string) bool {
		_, ok := ParseInstant(text + "Z")
		return ok && strings.Index(text, "T") == len(time.DateOnly)
	})})
}

func paging() fields {
	return fields{"offset": whole32().AtLeast(0), "limit": whole32().AtLeast(1)}
}

func sortOrder() *schema.Shape { return oneOf("ASC DESC") }

// travelType is a kind of booking.
func travelType() *schema.Shape { return oneOf("AIR HOTEL CAR RAIL LIMO MISC ALL") }

// CustomFieldID names a custom field.
func CustomFieldID() *schema.Shape {
	return schema.Object(fields{"type!": customFieldType(), "externalId!": text()})
}

func customFieldType() *schema.Shape { return oneOf("QUESTION MEETING BUDGET BREX_TOKEN") }

func coordinates() *schema.Shape {
	return schema.Object(fields{"latitude!": schema.Number(), "longitude!": schema.Number()})
}

func address() *schema.Shape {
	return schema.Object(fields{
		"addressLines!":          texts().Essential(),
		"regionCode!":            countryCode().Essential(),
		"regionName":             text(),
		"postalCode":             text().Essential(),
		"sortingCode":            text(),
		"locality":               text().Essential(),
		"sublocality":            text(),
		"administrativeArea":     text(),
		"administrativeAreaName": text(),
		"continentCode":          text(),
		"locationCode":           text(),
		"coordinates":            coordinates(),
		"timezone":               text(),
		"languageCode":           text(),
		"organization":           text(),
		"recipients":             texts(),
		"description":            text(),
		"isDefault":              schema.Bool(),
		"revision":               whole32(),
	}).WithRule(hasPostalCode)
}

func hasPostalCode(address schema.Doc) (field, problem string) {
	if strings.TrimSpace(address.Text("postalCode")) == "" {
		return "postalCode", "is missing or empty. Spotnana needs one in each address that it stores."
	}
	return "", ""
}

func phone() *schema.Shape {
	return schema.Object(fields{
		"type":           oneOf("UNKNOWN_TYPE MOBILE LANDLINE"),
		"rawInput":       text(),
		"countryCode":    whole32(),
		"isoCountryCode": countryCode(),
		"countryCodeSource": oneOf(`UNSPECIFIED FROM_NUMBER_WITH_PLUS_SIGN FROM_NUMBER_WITH_IDD
			FROM_NUMBER_WITHOUT_PLUS_SIGN FROM_DEFAULT_COUNTRY`),
		"nationalNumber":               whole64(),
		"extension":                    text(),
		"italianLeadingZero":           schema.Bool(),
		"numberOfLeadingZeros":         whole32(),
		"preferredDomesticCarrierCode": text(),
	})
}

func phones() *schema.Shape { return schema.List(phone()) }

func image() *schema.Shape {
	return schema.Object(fields{
		"url":        text(),
		"data":       text().Format("byte"),
		"dimensions": schema.Object(fields{"width": whole32(), "height": whole32()}),
	})
}

func paymentMethod() *schema.Shape {
	return oneOf(`PAYMENT_METHOD_UNKNOWN CREDIT_CARD CASH BREX_POINTS QANTAS_POINTS QANTAS_TRAVEL_FUND
		VENDOR_PROGRAM_PAYMENT DELAYED_INVOICING FLIGHT_CREDITS FLIGHT_PASS CUSTOM_VIRTUAL_PAYMENT
		MISCELLANEOUS_CREDIT_ORDER NO_PREPAYMENT`)
}

func money() (whole *schema.Shape) {
	itself := schema.Lazy(func() *schema.Shape { return whole })
	flightPass := schema.Object(fields{"flightPassMetadata!": schema.Object(fields{
		"flightPassNumber": text(),
		"flightPassAmounts": schema.Object(fields{
			"baseAmount":   itself,
			"totalTaxes":   itself,
			"totalAmount":  itself,
			"taxBreakdown": objects(fields{"code": text(), "amount": itself}),
		}),
	})})
	metadata := schema.Tagged("metadataType", map[string]*schema.Shape{"FlightPassPaymentMetadata": flightPass})
	return schema.Object(fields{
		"amount!":           schema.Number(),
		"currencyCode!":     text(),
		"convertedAmount":   schema.Number(),
		"convertedCurrency": text(),
		"otherCoinage": objects(fields{
			"coinageCode":                     paymentMethod(),
			"amount":                          schema.Number(),
			"conversionRate":                  schema.Number(),
			"preferredCurrencyConversionRate": schema.Number(),
			"otherCoinageMetadata":            metadata,
		}),
	})
}
