package inventory

import (
	"cmp"
	"math"
	"slices"

	"spotnana-sandbox/internal/travel/booking"
)

// A Cabin is a class of service, with its seats.
type Cabin struct {
	Name        string // Spotnana's Cabin
	SeatType    string // STANDARD, or one of Spotnana's SeatType
	PitchInches int
	FreeMeal    bool

	firstRow, lastRow int
	narrow, wide      string // the letters of a row's seats, with a space for an aisle
}

var (
	economy        = Cabin{"ECONOMY", "STANDARD", 31, false, 14, 35, "ABC DEF", "ABC DEF GHK"}
	premiumEconomy = Cabin{"PREMIUM_ECONOMY", "RECLINER", 38, true, 9, 12, "AC DF", "AC DEF HK"}
	business       = Cabin{"BUSINESS", "FLAT", 60, true, 3, 8, "AC DF", "A DG K"}
	firstClass     = Cabin{"FIRST", "PRIVATE_SUITE", 80, true, 1, 2, "A F", "A DG K"}
)

// A FareBrand is a kind of fare, with its terms. Every journey is sold in every brand.
// Fees are in US cents, for each ticket.
type FareBrand struct {
	Code, Name        string
	Cabin             *Cabin
	BookingCode       string
	Shelf, Category   string // Spotnana's NGSFareCategory and CabinViewFareCategory
	CheckedBags       int
	Refundable        bool
	CancellationCents int64
	Changeable        bool
	ChangeCents       int64

	seatCents, legroomCents int64 // for choosing an ordinary seat, and one with more legroom
	factor                  float64
}

// fareBrands are in the order in which a journey's fares are listed.
var fareBrands = []*FareBrand{
	{
		Code: "STANDARD", Name: "Economy Standard", Cabin: &economy, BookingCode: "M", Shelf: "STANDARD",
		Category: "ECONOMY", CheckedBags: 1, Changeable: true, ChangeCents: 7500, legroomCents: 3500, factor: 1,
	},
	{
		Code: "BASIC", Name: "Economy Basic", Cabin: &economy, BookingCode: "N", Shelf: "BASE",
		Category: "BASIC", seatCents: 1500, legroomCents: 4500, factor: 0.78,
	},
	{
		Code: "FLEX", Name: "Economy Flex", Cabin: &economy, BookingCode: "Y", Shelf: "ENHANCED",
		Category: "ECONOMY_PLUS", CheckedBags: 1, Refundable: true, Changeable: true, factor: 1.45,
	},
	{
		Code: "PREMIUM", Name: "Premium Economy", Cabin: &premiumEconomy, BookingCode: "W", Shelf: "PREMIUM",
		Category: "PREMIUM_ECONOMY", CheckedBags: 2, Refundable: true, CancellationCents: 5000,
		Changeable: true, ChangeCents: 2500, factor: 2,
	},
	{
		Code: "BUSINESS", Name: "Business", Cabin: &business, BookingCode: "J", Shelf: "LUXURY",
		Category: "BUSINESS", CheckedBags: 2, Refundable: true, Changeable: true, factor: 3.8,
	},
	{
		Code: "FIRST", Name: "First", Cabin: &firstClass, BookingCode: "F", Shelf: "ULTRA_LUXURY",
		Category: "FIRST", CheckedBags: 3, Refundable: true, Changeable: true, factor: 6.5,
	},
}

// FareBrands returns every kind of fare. The caller must not change the result.
func FareBrands() []*FareBrand { return fareBrands }

// FareBrandFor returns the brand of a name, or else the usual one of a cabin. It is for a booking that no search made.
func FareBrandFor(name, cabin string) *FareBrand {
	i := slices.IndexFunc(fareBrands, func(brand *FareBrand) bool { return brand.Name == name })
	if i < 0 {
		i = slices.IndexFunc(fareBrands, func(brand *FareBrand) bool { return brand.Cabin.Name == cabin })
	}
	return fareBrands[max(i, 0)]
}

// shareOfFare has the types of passenger that pay less than an adult.
var shareOfFare = map[string]float64{"CHILD": 0.75, "INFANT": 0.75, "INFANT_ON_LAP": 0.1}

// Fare returns what the journey costs one traveller, whose type is Spotnana's PassengerType.
func (j *Journey) Fare(brand *FareBrand, passengerType, currency string) booking.Fare {
	const taxRate, centsPerFlight = 0.075, 1120
	share := cmp.Or(shareOfFare[passengerType], 1)
	base := 100 * math.Round(j.fareCents*brand.factor*share/100)
	tax := math.Round(base*taxRate + share*centsPerFlight*float64(len(j.Flights)))
	return booking.Fare{Base: FromDollars(int64(base), currency), Tax: FromDollars(int64(tax), currency)}
}

// UsualFares returns the lowest and the median of one adult's economy fares for some legs, which policies
// measure a fare against. Both are zero if an airport is not in the table.
func (t Airports) UsualFares(legs []LegQuery, currency string) (lowest, median booking.Fare) {
	for _, leg := range legs {
		var fares []booking.Fare
		for _, journey := range t.Journeys(leg) {
			for _, brand := range fareBrands {
				if brand.Cabin == &economy {
					fares = append(fares, journey.Fare(brand, "ADULT", currency))
				}
			}
		}
		if fares == nil {
			return booking.Fare{}, booking.Fare{}
		}
		slices.SortFunc(fares, func(a, b booking.Fare) int { return cmp.Compare(a.Total(), b.Total()) })
		lowest, median = lowest.Plus(fares[0]), median.Plus(fares[len(fares)/2])
	}
	return lowest, median
}

// A BagOffer is checked luggage that a traveller can buy for a leg, on top of what the fare includes.
type BagOffer struct {
	Count, WeightKg int
	Cents           int64 // for all of them
}

// BagOffers returns the choices, of which a traveller takes at most one for each leg.
func BagOffers() []BagOffer { return []BagOffer{{1, 23, 3500}, {2, 23, 8000}} }

// An Ancillary is something that a traveller can buy for one flight.
type Ancillary struct {
	Type              string // Spotnana's name for it
	Name, Description string
	Cents             int64
}

// Ancillaries returns what is sold on every flight.
func Ancillaries() []Ancillary {
	return []Ancillary{
		{"WIFI", "Wi-Fi", "Internet for the whole flight.", 800},
		{"EARLY_BIRD", "Early boarding", "Board with the first group.", 1500},
		{"CARBON_OFFSET", "Carbon offset", "Offset the emissions of one seat.", 600},
	}
}
