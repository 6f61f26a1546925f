package booking

import (
	"cmp"
	"strings"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// A View is a PNR for reading, however it was made. Where the PNR names no zone, a local time is given as UTC.
type View struct {
	Kind, Status      string // one of AllKinds or "other", and the bookingStatus
	Version           int
	Locator           string // sourceInfo.sourcePnrId
	Confirmation      string // the vendorConfirmationNumber of what is not by air
	Currency          Currency
	Fare              Fare // what it costs by now, without service fees; in a PolicyCheck, what it is to cost
	Terms             Terms
	Start, End        time.Time
	Travelers         []Traveler
	Passengers        []Passenger // of a flight, without their Profile
	Legs              []Leg       // that are not cancelled
	Tickets           []Ticket
	Credits           []Credit
	Stay              Stay   // of a car, only the times and the Hotel's City and Country
	CarType           string // Spotnana's, such as COMPACT
	AwaitsApproval    bool
	Held              bool // nothing is ticketed or charged until it is approved
	Suspended         bool
	PaymentSourceID   string
	Refunded, Penalty int64 // what has come back, and what was kept of what is cancelled
}

// A Ticket is one passenger's.
type Ticket struct {
	Number    string
	Status    string // ISSUED, VOIDED, REFUNDED or EXCHANGED
	Open      bool   // good for travel
	Passenger int    // an index of the View's Passengers
	Issued    time.Time
	Fare      Fare // what it cost
	Worth     Fare // what is left of that to refund or exchange
	Terms     Terms
}

// A Credit is what a cancelled ticket is still worth towards another flight.
type Credit struct {
	Ticket, Airline string
	Passenger       int // an index of the View's Passengers
	Amount          int64
	Issued, Expires time.Time
}

// ViewOf reads a PNR.
func ViewOf(stored Record, env Env) View { return parseWithLedger(stored, env).view() }

func (p *pnr) view() View {
	all, _ := p.ledger.bookingTotal()
	v := View{
		Kind: p.kind(), Status: cmp.Or(p.Status, confirmed), Version: p.version(), Locator: p.SourceInfo.Locator,
		Currency: p.ledger.Currency, Fare: p.ledger.fare(), Refunded: p.refunded(all), Penalty: all.Penalty.Total(),
		AwaitsApproval: p.awaitsApproval(), Held: p.ledger.Held, Suspended: p.SuspendReason != "",
		PaymentSourceID: p.card().Card.ID,
	}
	v.Travelers = sliceutil.Map(p.Travelers, pnrTraveler.traveler)
	if len(v.Travelers) == 0 {
		v.Travelers = []Traveler{p.Traveler}
	}
	if v.Kind == Air {
		p.viewLegs(&v)
		p.viewPassengers(&v)
	} else {
		p.viewStay(&v)
	}
	return v
}

// refunded returns what a movement has given back, which is nothing of what is paid on site.
func (p *pnr) refunded(m movement) int64 {
	if p.ledger.PaidOnSite {
		return 0
	}
	return m.Refund.Total()
}

// airports returns the airports that the PNR says more of than their code.
func (p *pnr) airports() map[string]Airport {
	known := map[string]Airport{}
	for _, airport := range p.Metadata.Airports {
		known[airport.Code] = airport
	}
	return known
}

func (p *pnr) viewLegs(v *View) {
	airports, ids := p.airports(), legIDs(p.legs())
	for i, data := range p.legs() {
		if !data.isActive() {
			continue
		}
		leg := Leg{ID: ids[i], Brand: data.Brand}
		if offer, found := sliceutil.First(data.Offers); found {
			leg.CheckedBags = countBags(offer.Baggage.Checked)
			leg.CarryOnBags = countBags(offer.Baggage.CarryOn)
		}
		for _, f := range data.Flights {
			from, to := airports[f.Origin], airports[f.Destination]
			from.Code, to.Code = f.Origin, f.Destination
			flight := Flight{
				From: from, To: to,
				Departure: f.Departure.In(ZoneNamed(from.Zone)), Arrival: f.Arrival.In(ZoneNamed(to.Zone)),
				Airline: Airline{Code: f.Marketing.Airline, Name: f.AirlineName}, Number: f.Marketing.Number,
				Cabin: f.Cabin, BookingCode: f.BookingCode, Aircraft: f.Equipment.Name,
			}
			leg.Flights = append(leg.Flights, flight)
			v.Start = cmp.Or(v.Start, flight.Departure)
			v.End = flight.Arrival
		}
		v.Legs = append(v.Legs, leg)
	}
}

func countBags(allowances []bagAllowance) (count int) {
	for _, allowance := range allowances {
		count += allowance.Count
	}
	return count
}

func (p *pnr) viewPassengers(v *View) {
	c, prices := p.ledger.Currency, make([]Fare, len(p.Air.Passengers))
	v.Terms = Terms{Refundable: true, Changeable: true}
	for _, t := range p.tickets() {
		b := p.ledger.balances[t.account]
		ticket := Ticket{
			Number:    t.Number,
			Status:    cmp.Or(t.Status, ticketIssued),
			Open:      p.closedStatus(t) == "",
			Passenger: t.passenger,
			Issued:    p.issuedAt(t),
			Fare:      b.Price,
			Worth:     b.worth(),
			Terms:     p.termsOf(t),
		}
		v.Tickets = append(v.Tickets, ticket)
		if ticket.Open {
			v.Terms, prices[t.passenger] = ticket.Terms, prices[t.passenger].Plus(ticket.Worth)
		}
		if b.Credit != (Fare{}) {
			v.Credits = append(v.Credits, Credit{
				Ticket: t.Number, Airline: p.airlineOf(t), Passenger: t.passenger, Amount: b.Credit.Total(),
				Issued: cmp.Or(t.Credit.Issued.Time(), ticket.Issued), Expires: t.Credit.Expires.Time(),
			})
		}
	}
	if bought := p.ledger.Pending; bought != nil {
		prices, v.Terms = bought.pricesFor(len(prices)), *cmp.Or(bought.Terms, &v.Terms)
	}
	for i, data := range p.Air.Passengers {
		passenger := Passenger{Traveler: p.Traveler, Type: data.Type, Age: data.Age.Years, Services: data.services(c)}
		if data.Index >= 0 && data.Index < len(v.Travelers) {
			passenger.Traveler = v.Travelers[data.Index]
		}
		passenger.Fare = prices[i].Minus(prices[i].upTo(passenger.Cost()))
		v.Passengers = append(v.Passengers, passenger)
	}
}

func (d passengerData) services(c Currency) (s Services) {
	for _, seat := range d.Booking.Seats {
		s.Seats = append(s.Seats, Seat{seat.Leg, seat.Flight, seat.Number, c.read(seat.Amount)})
	}
	for _, bag := range d.Booking.Bags {
		s.Bags = append(s.Bags, Bag{bag.Leg, bag.Count, bag.WeightKg, c.read(bag.Amount)})
	}
	for _, extra := range d.Booking.Extras {
		if on, found := sliceutil.First(extra.Flights); found {
			s.Extras = append(s.Extras, Extra{extra.Type, on.Leg, on.Flight, c.readFare(extra.Fare).Total()})
		}
	}
	for _, r := range d.Requests {
		s.Requests = append(s.Requests, ServiceRequest{r.Code, r.Text, r.Leg, r.Flight})
	}
	return s
}

func (p *pnr) viewStay(v *View) {
	s := p.stay()
	zone := ZoneNamed(s.place.Zone)
	v.Confirmation = s.Confirmation
	v.Terms = p.stayTerms()
	v.Start = s.start.In(zone)
	v.End = s.end.In(zone)
	v.Stay = Stay{CheckIn: v.Start, CheckOut: v.End, Hotel: Property{
		Street: strings.Join(s.place.Lines, ", "), City: s.place.City, PostalCode: s.place.PostalCode,
		Country: s.place.Country,
	}}
	if v.Kind == Car {
		v.CarType = p.Car.Info.Spec.Type
	}
	if v.Kind != Hotel {
		return
	}
	info, room, hotel := p.Hotel.Info, p.Hotel.Room, &v.Stay.Hotel
	hotel.ID, hotel.Name, hotel.Stars = info.ID, info.Name, info.Stars
	hotel.ChainCode, hotel.ChainName = info.ChainCode, info.ChainName
	hotel.Latitude, hotel.Longitude = info.Coordinates.Latitude, info.Coordinates.Longitude
	v.Stay.Room = Room{Name: room.Name, BedType: room.BedType, Beds: room.Beds, RateCode: room.RateInfo.Code}
	for _, occupancy := range p.Hotel.Occupancy {
		v.Stay.Occupancy = append(v.Stay.Occupancy, Occupancy(occupancy))
	}
	for len(v.Stay.Occupancy) < min(p.Hotel.Rooms, maxTickets) {
		v.Stay.Occupancy = append(v.Stay.Occupancy, Occupancy{Adults: 1})
	}
}
