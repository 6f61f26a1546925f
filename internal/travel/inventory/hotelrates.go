package inventory

import (
	"slices"
	"time"

	"spotnana-sandbox/internal/travel/booking"
)

// The hours of the day at which every hotel checks guests in and out.
const (
	CheckInHour  = 15
	CheckOutHour = 11
)

// A Stay is what is asked of a hotel. Its JSON names are short, since each key of a search carries it.
type Stay struct {
	Arrival  time.Time `json:"a"` // only its date counts
	Nights   int       `json:"n"`
	Rooms    []Guests  `json:"r"`
	Currency string    `json:"c"`
}

// Guests are those who share one room.
type Guests struct {
	Adults   int `json:"a"`
	Children int `json:"c,omitempty"`
}

// A RoomType is a kind of room.
type RoomType struct {
	Code, Name string
	Class      string // Spotnana's RoomClass
	Suite      bool
	BedType    string // Spotnana's BedType
	Beds       int
	Sleeps     Guests // at most. A child may also take an adult's place

	percent int64 // of the hotel's plainest room
}

// LargestRoom is who fits into the largest room that every hotel has.
var LargestRoom = Guests{Adults: 4, Children: 2}

var roomTypes = []RoomType{
	{
		Code: "STD", Name: "Standard Queen", Class: "STANDARD",
		BedType: "QUEEN", Beds: 1, Sleeps: Guests{2, 0}, percent: 100,
	},
	{
		Code: "DLX", Name: "Deluxe King", Class: "DELUXE",
		BedType: "KING", Beds: 1, Sleeps: Guests{2, 1}, percent: 125,
	},
	{
		Code: "FAM", Name: "Family Room", Class: "SUPERIOR",
		BedType: "DOUBLE", Beds: 2, Sleeps: LargestRoom, percent: 150,
	},
	{
		Code: "STE", Name: "Junior Suite", Class: "JUNIOR", Suite: true,
		BedType: "KING", Beds: 1, Sleeps: Guests{3, 1}, percent: 210,
	},
}

// Fit reports whether the guests fit into a room that sleeps so many.
func (g Guests) Fit(most Guests) bool {
	return g.Adults <= most.Adults && g.Adults+g.Children <= most.Adults+most.Children
}

// A RatePlan is a set of terms on which rooms are sold.
type RatePlan struct {
	Code, Name string
	Type       string // Spotnana's HotelRateType
	Prepaid    bool
	Breakfast  bool
	// Notice is how long before check-in a stay can be cancelled or changed for nothing. Later, that
	// costs the first night. Zero means that it cannot be changed, and that nothing comes back.
	Notice time.Duration

	percent int64 // of the flexible plan's price
}

// Flexible reports whether a stay on this plan can be changed, and cancelled for a refund.
func (p RatePlan) Flexible() bool { return p.Notice > 0 }

var (
	saverPlan = RatePlan{
		Code: "SAVE", Name: "Non-refundable", Type: "PUBLISHED",
		Prepaid: true, percent: 85,
	}
	flexiblePlan = RatePlan{
		Code: "FLEX", Name: "Flexible", Type: "BEST_AVAILABLE_RATE",
		Prepaid: true, Notice: 24 * time.Hour, percent: 100,
	}
	atHotelPlan = RatePlan{
		Code: "DESK", Name: "Pay at the hotel", Type: "REGULAR",
		Breakfast: true, Notice: 3 * time.Hour, percent: 112,
	}
	corporatePlan = RatePlan{
		Code: "CORP", Name: "Corporate", Type: "CORPORATE",
		Prepaid: true, Breakfast: true, Notice: 48 * time.Hour, percent: 92,
	}
)

// HotelRateTypes returns the types of all rate plans.
func HotelRateTypes() []string {
	return []string{saverPlan.Type, flexiblePlan.Type, atHotelPlan.Type, corporatePlan.Type}
}

// plansOf returns the plans on which a hotel sells a room, the cheapest first. Its plainest room is not discounted,
// so that a client which takes the first rate has one that it can change and cancel.
func (h Hotel) plansOf(room RoomType) []RatePlan {
	if h.Brand.SaverOnly {
		return []RatePlan{saverPlan}
	}
	var plans []RatePlan
	if room != roomTypes[0] {
		plans = append(plans, saverPlan)
	}
	if h.Preferred {
		plans = append(plans, corporatePlan)
	}
	return append(plans, flexiblePlan, atHotelPlan)
}

// taxed returns a price with the tax on it, in the smallest unit of the stay's currency.
func taxed(base int64) booking.Fare {
	const taxPercent = 12
	return booking.Fare{Base: base, Tax: base * taxPercent / 100}
}

// A Rate is the price of a stay in one kind of room, on one plan.
type Rate struct {
	Room    RoomType
	Plan    RatePlan
	Nightly []booking.Fare // each for all the rooms
}

// Code tells a rate from the hotel's others.
func (r Rate) Code() string { return r.Room.Code + "-" + r.Plan.Code }

// Price returns the price of all nights.
func (r Rate) Price() (total booking.Fare) {
	for _, night := range r.Nightly {
		total = total.Plus(night)
	}
	return total
}

// Average returns the price of a night, rounded down.
func (r Rate) Average() booking.Fare {
	total, nights := r.Price(), int64(len(r.Nightly))
	return booking.Fare{Base: total.Base / nights, Tax: total.Tax / nights}
}

// Raised returns the rate after a price change, which adds a tenth.
func (r Rate) Raised() Rate {
	r.Nightly = slices.Clone(r.Nightly)
	for i, night := range r.Nightly {
		r.Nightly[i] = taxed(night.Base + max(1, night.Base/10))
	}
	return r
}

// PricedAt returns the rate with another total. If that is not its own, it is spread evenly over some nights.
func (r Rate) PricedAt(total booking.Fare, nights int) Rate {
	if r.Nightly != nil && r.Price() == total {
		return r
	}
	n := int64(nights)
	r.Nightly = slices.Repeat([]booking.Fare{{Base: total.Base / n, Tax: total.Tax / n}}, nights)
	r.Nightly[0] = r.Nightly[0].Plus(booking.Fare{Base: total.Base % n, Tax: total.Tax % n})
	return r
}

// weekdayPercent makes the nights of a working week the dearest. It begins with Sunday.
var weekdayPercent = [7]int64{90, 105, 110, 110, 100, 90, 95}

// Rates returns all that the hotel offers for a stay, room by room.
func (h Hotel) Rates(stay Stay) (rates []Rate) {
	for _, room := range roomTypes {
		tooMany := func(guests Guests) bool { return !guests.Fit(room.Sleeps) }
		if room.Suite && h.Brand.Stars < 4 || slices.ContainsFunc(stay.Rooms, tooMany) {
			continue
		}
		for _, plan := range h.plansOf(room) {
			usual := FromDollars(h.nightly*room.percent*plan.percent/100/100, stay.Currency)
			rate := Rate{Room: room, Plan: plan, Nightly: make([]booking.Fare, stay.Nights)}
			for night := range stay.Nights {
				percent := weekdayPercent[(int(stay.Arrival.Weekday())+night)%7]
				rate.Nightly[night] = taxed(usual * percent / 100 * int64(len(stay.Rooms)))
			}
			rates = append(rates, rate)
		}
	}
	return rates
}

// Times returns when a stay at the hotel begins and ends, in the hotel's zone.
func (h Hotel) Times(stay Stay) (checkIn, checkOut time.Time) {
	year, month, day := stay.Arrival.Date()
	zone := h.Near.Location()
	return time.Date(year, month, day, CheckInHour, 0, 0, 0, zone),
		time.Date(year, month, day+stay.Nights, CheckOutHour, 0, 0, 0, zone)
}

// An Extra is something that can be bought with a room. It is paid, and comes back, as the room is and does.
type Extra struct {
	Category     string // Spotnana's name for it
	Name         string
	Daily, Total booking.Fare // for all the rooms. They are equal for what is bought once
	Included     bool         // in the rate, so it costs nothing
}

// Extras returns the extras that go with a rate.
func (r Rate) Extras(stay Stay) []Extra {
	extra := func(category, name string, cents int64, days int) Extra {
		daily, n := taxed(FromDollars(cents, stay.Currency)*int64(len(stay.Rooms))), int64(days)
		total := booking.Fare{Base: daily.Base * n, Tax: daily.Tax * n}
		return Extra{Category: category, Name: name, Daily: daily, Total: total}
	}
	breakfast := extra("BREAKFAST", "Breakfast", 18_00, stay.Nights)
	if r.Plan.Breakfast {
		breakfast.Daily, breakfast.Total, breakfast.Included = booking.Fare{}, booking.Fare{}, true
	}
	return []Extra{
		extra("WIFI", "Faster Wi-Fi", 5_00, stay.Nights),
		extra("EARLY_CHECKIN", "Early check-in", 20_00, 1),
		extra("LATE_CHECKOUT", "Late check-out", 20_00, 1),
		breakfast,
	}
}
