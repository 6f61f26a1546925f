package booking

import (
	"cmp"
	"encoding/json"
	"regexp"
	"strings"
	"time"

	"golang.org/x/text/currency"

	"spotnana-sandbox/internal/schema"
)

// Options are the particulars of a booking or an action. Each may be left out.
type Options struct {
	StartDate   string      `json:"startDate"`
	EndDate     string      `json:"endDate"`
	Origin      string      `json:"origin"`
	Destination string      `json:"destination"`
	Amount      json.Number `json:"amount"` // with tax
	Currency    string      `json:"currency"`
	ServiceFee  json.Number `json:"serviceFee"`
	Ticketed    *bool       `json:"ticketed"`
	Penalty     json.Number `json:"penalty"`
	By          string      `json:"by"` // who cancels, or how far a flight is rescheduled
}

const day = 24 * time.Hour

// dates returns those that the options give. One that they leave out is the usual
// one, but a start that moves alone takes the end along.
func (o Options) dates(usualStart, usualEnd time.Time) (start, end time.Time, err error) {
	start, end = usualStart.Truncate(day), usualEnd.Truncate(day)
	if o.StartDate != "" {
		length := end.Sub(start)
		if start, err = parseDate("startDate", o.StartDate); err != nil {
			return start, end, err
		}
		end = start.Add(length)
	}
	if o.EndDate != "" {
		end, err = parseDate("endDate", o.EndDate)
	}
	if err == nil && end.Before(start) {
		err = invalid("endDate", "endDate is %s, which is before the start, %s. Give a later one, or a startDate too.",
			end.Format(time.DateOnly), start.Format(time.DateOnly))
	}
	return start, end, err
}

func parseDate(field, text string) (time.Time, error) {
	t, err := time.Parse(time.DateOnly, text)
	if err != nil || t.Year() < 1970 || t.Year() > 2200 {
		return t, invalid(field, "%s is %q, but must be a date like 2027-03-15, from 1970 to 2200.", field, text)
	}
	return t, nil
}

// amountOr reads an option, which is the usual amount if it was left out.
func (p *pnr) amountOr(field string, given json.Number, usual int64) (int64, error) {
	if given == "" {
		return usual, nil
	}
	return p.currency.Parse(field, given)
}

// Book makes a PNR of one of the Kinds. Nothing is searched for or priced: the
// supplier is made up, and so is whatever the options leave out.
func Book(kind string, setting Setting, o Options) ([]Step, error) {
	unit, err := currency.ParseISO(cmp.Or(o.Currency, "USD"))
	if err != nil {
		return nil, invalid("currency", "currency is %q, but must be an ISO 4217 code like USD or EUR.", o.Currency)
	}
	if kind != Air && o.Ticketed != nil && !*o.Ticketed {
		return nil, invalid("ticketed", "ticketed is for air alone: a %s booking has no ticket. Leave it out.", kind)
	}
	if kind != Air && o.Origin != "" {
		return nil, invalid("origin", "origin is for air alone. A %s booking's place is its destination.", kind)
	}
	start, end, err := o.dates(setting.Now.Add(14*day), setting.Now.Add(17*day))
	if err != nil {
		return nil, err
	}
	p := blank(setting, Currency(unit.String()))
	usual := map[string]float64{Air: 612.40, Hotel: 218.50 * nights(start, end), Car: 63.25 * nights(start, end)}
	total, err := p.amountOr("amount", o.Amount, p.currency.units(usual[kind]))
	if err != nil {
		return nil, err
	}
	p.setFare(fareOf(total))
	if kind == Air {
		err = p.bookFlights(start, end, o)
	} else {
		err = p.bookStay(kind, start, end, cmp.Or(strings.TrimSpace(o.Destination), "New York"))
	}
	return p.finish(o, err)
}

// finish ends an action that has not failed with the service fee, if there is one.
func (p *pnr) finish(o Options, err error) ([]Step, error) {
	if err != nil {
		return nil, err
	}
	fee, err := p.amountOr("serviceFee", o.ServiceFee, 0)
	if err != nil {
		return nil, err
	}
	if fee > 0 {
		p.chargeFee(fee)
	}
	return p.steps, nil
}

func blank(setting Setting, c Currency) *pnr {
	p := &pnr{Setting: setting, currency: c, Doc: schema.Doc{
		"version":       number(0),
		"createdVia":    "OBT",
		"createdAt":     instant(setting.Now),
		"bookingStatus": confirmed,
		"pnrTravelers":  []any{setting.Traveler.PNRTraveler()},
	}}
	p.Set("sourceInfo", schema.Doc{
		"bookingSource":   "OBT",
		"sourcePnrId":     p.locator(),
		"bookingDateTime": instant(p.Now),
	})
	return p
}

// PNRTraveler returns the traveller as an item of pnrTravelers.
func (t Traveler) PNRTraveler() schema.Doc {
	doc := schema.Doc{"userId": schema.Doc{"id": t.ID}}
	doc.Set("personalInfo.email", t.Email)
	doc.Set("personalInfo.name", schema.Doc{"given": t.Given, "family1": t.Family})
	doc.Set("businessInfo.companyId.id", t.Company.ID)
	doc.Set("businessInfo.companyInfo.id.id", t.Company.ID)
	doc.Set("businessInfo.companyInfo.name", t.Company.Name)
	doc.Set("businessInfo.companyInfo.externalId", t.Company.ExternalID)
	doc.Set("businessInfo.legalEntity.id", t.LegalEntity.ID)
	doc.Set("businessInfo.legalEntity.name", t.LegalEntity.Name)
	doc.Set("businessInfo.legalEntity.externalId", t.LegalEntity.ExternalID)
	return doc
}

// airline is a code that no airline has.
const airline = "ZZ"

var airportCode = regexp.MustCompile(`^[A-Z]{3}$`)

func airport(field, given, usual string) (string, error) {
	code := strings.ToUpper(cmp.Or(strings.TrimSpace(given), usual))
	if !airportCode.MatchString(code) {
		return "", invalid(field, "%s is %q, but a flight needs an airport's three letters, like %s.",
			field, given, usual)
	}
	return code, nil
}

// bookFlights books a return flight.
func (p *pnr) bookFlights(start, end time.Time, o Options) error {
	from, to := "SFO", "JFK"
	if strings.EqualFold(o.Origin, to) || strings.EqualFold(o.Destination, from) {
		from, to = to, from
	}
	from, err := airport("origin", o.Origin, from)
	if err != nil {
		return err
	}
	if to, err = airport("destination", o.Destination, to); err != nil {
		return err
	}
	if from == to {
		return invalid("destination", "origin and destination are both %s. Change one.", from)
	}
	p.addLeg(from, to, start.Add(7*time.Hour+15*time.Minute))
	p.addLeg(to, from, end.Add(17*time.Hour+30*time.Minute))
	add(p.Doc, "airPnr.travelerInfos", p.travelerInfo())
	p.Set("bookingStatus", pending)
	p.emit(Created, "BOOKED")
	if o.Ticketed == nil || *o.Ticketed {
		return p.ticket(o)
	}
	return nil
}

func (p *pnr) travelerInfo() schema.Doc {
	return schema.Doc{
		"travelerIdx": number(0),
		"userId":      schema.Doc{"id": p.Traveler.ID},
		"paxType":     "ADULT",
		"booking":     schema.Doc{},
	}
}

func (p *pnr) addLeg(from, to string, departure time.Time) {
	flightNumber := "1" + p.digits(3, "flight from "+from)
	add(p.Doc, "airPnr.legs", schema.Doc{
		"legId":                 p.uuid("leg from " + from),
		"legIndex":              number(len(p.Docs("airPnr.legs"))),
		"legStatus":             confirmed,
		"validatingAirlineCode": airline,
		"flights": []any{schema.Doc{
			"origin":                   from,
			"destination":              to,
			"departureDateTime":        local(departure),
			"arrivalDateTime":          local(departure.Add(5*time.Hour + 35*time.Minute)),
			"marketing":                schema.Doc{"airlineCode": airline, "num": flightNumber},
			"operating":                schema.Doc{"airlineCode": airline, "num": flightNumber},
			"operatingAirlineName":     "Sample Airways",
			"cabin":                    "ECONOMY",
			"flightStatus":             "CONFIRMED",
			"vendorConfirmationNumber": p.Text("sourceInfo.sourcePnrId"),
		}},
	})
}
