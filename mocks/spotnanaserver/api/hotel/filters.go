package hotel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/travel/booking"
	"spotnana-sandbox/internal/travel/inventory"
	"spotnana-sandbox/mocks/spotnanaserver/api"
	"spotnana-sandbox/mocks/spotnanaserver/api/workflow"
)

type filters struct {
	Prepaid string `json:"prepaidQualifier"`
	Price   struct {
		Min *workflow.Amount `json:"min"`
		Max *workflow.Amount `json:"max"`
	} `json:"priceRange"`
	Radius        *length        `json:"radius"`
	Amenities     []string       `json:"amenities"`
	Chains        []string       `json:"chainCodes"`
	Stars         []float64      `json:"starRatings"`
	Name          string         `json:"nameQuery"`
	RateTypes     []string       `json:"rateTypes"`
	PropertyTypes []propertyType `json:"propertyTypes"`
	Loyalty       bool           `json:"eligibleForLoyalty"`
	Modifiable    bool           `json:"modifiableOnly"`
	Refundable    bool           `json:"refundableOnly"`
	Preferred     bool           `json:"preferredOnly"`
}

type length struct {
	Length float64 `json:"length"`
	Unit   string  `json:"unit"`
}

var kilometersPer = map[string]float64{"KM": 1, "MILE": 1.609344, "METER": 1e-3, "CENTIMETER": 1e-5}

// check refuses the filters that make no sense, and warns of those that cannot do here what they do at Spotnana.
func (f filters) check(r *api.Request, stay inventory.Stay) error {
	if f.Radius != nil && kilometersPer[f.Radius.Unit] == 0 {
		return refusal.InvalidField("filters.radius.unit", "is %s, so the radius has no size. Use KM or MILE.",
			f.Radius.Unit)
	}
	for i, bound := range []*workflow.Amount{f.Price.Min, f.Price.Max} {
		if bound != nil && !bound.CanConvertTo(booking.Currency(stay.Currency)) {
			return refusal.InvalidField("filters.priceRange."+[]string{"min", "max"}[i]+".currencyCode",
				"is %q, for which the sandbox has no exchange rate. Use %s.", bound.Currency, stay.Currency)
		}
	}
	low, high := f.Price.Min, f.Price.Max
	if low != nil && high != nil && low.In(high.Currency) > high.In(high.Currency) {
		return refusal.InvalidField("filters.priceRange", "has a min above its max, so no price is in it. Swap them.")
	}
	r.WarnIfSet("no hotel here is full.", "filters.showUnavailable")
	r.WarnIfSet("no hotel here is paid in points.", "filters.payByPoints")
	f.warnOfAbsentValues(r)
	return nil
}

// warnOfAbsentValues tells a value that the inventory lacks from a search that merely finds nothing.
func (f filters) warnOfAbsentValues(r *api.Request) {
	var chains, types []string
	var stars []float64
	for _, brand := range inventory.HotelBrands() {
		chains = append(chains, brand.Chain.Code)
		types = append(types, brand.PropertyType)
		stars = append(stars, brand.Stars)
	}
	wantedTypes := sliceutil.Map(f.PropertyTypes, func(wanted propertyType) string { return wanted.Type })
	warnIfAbsent(r, "amenities", f.Amenities, inventory.HotelAmenities())
	warnIfAbsent(r, "chainCodes", f.Chains, chains)
	warnIfAbsent(r, "starRatings", f.Stars, stars)
	warnIfAbsent(r, "propertyTypes", wantedTypes, types)
	warnIfAbsent(r, "rateTypes", f.RateTypes, inventory.HotelRateTypes())
}

// warnIfAbsent names the first value of a filter that is not offered.
func warnIfAbsent[T cmp.Ordered](r *api.Request, filter string, wanted, offered []T) {
	i := slices.IndexFunc(wanted, func(value T) bool { return !slices.Contains(offered, value) })
	if i < 0 {
		return
	}
	names := sliceutil.Map(sliceutil.SortedSet(offered), func(value T) string { return fmt.Sprint(value) })
	field := fmt.Sprintf("filters.%s[%d]", filter, i)
	r.Warn(refusal.Unsupported.AboutField(field, "is %.60q, which no hotel here has, so it matches none. "+
		"These are there: %s.", fmt.Sprint(wanted[i]), strings.Join(names, ", ")))
}

// among reports whether a filter that lists values takes one. An empty list takes all.
func among[T comparable](listed []T, value T) bool {
	return len(listed) == 0 || slices.Contains(listed, value)
}

func (f filters) excludes(rate inventory.Rate) bool {
	plan := rate.Plan
	return f.Prepaid == "PREPAID_ONLY" && !plan.Prepaid ||
		f.Prepaid == "EXCLUDE_PREPAID" && plan.Prepaid ||
		(f.Refundable || f.Modifiable) && !plan.Flexible() ||
		!among(f.RateTypes, plan.Type)
}

func (f filters) accepts(m match) bool {
	hotel, brand, nightly := m.hotel, m.hotel.Brand, m.rate.Average().Total()
	has := func(amenity string) bool { return slices.Contains(hotel.Amenities, amenity) }
	return among(f.Chains, brand.Chain.Code) &&
		among(f.Stars, brand.Stars) &&
		among(f.PropertyTypes, propertyType{brand.PropertyType}) &&
		sliceutil.All(f.Amenities, has) &&
		strings.Contains(strings.ToLower(hotel.Name), strings.ToLower(strings.TrimSpace(f.Name))) &&
		(!f.Loyalty || brand.Loyalty) &&
		(!f.Preferred || hotel.Preferred) &&
		(f.Radius == nil || m.kilometers <= f.Radius.Length*kilometersPer[f.Radius.Unit]) &&
		(f.Price.Min == nil || nightly >= f.Price.Min.In(m.currency())) &&
		(f.Price.Max == nil || nightly <= f.Price.Max.In(m.currency()))
}

type sortOption struct {
	By    string `json:"sortBy"`
	Order string `json:"sortOrder"`
}

func byPrice(a, b inventory.Rate) int { return cmp.Compare(a.Price().Total(), b.Price().Total()) }

// compare orders two hotels. Where the options leave it open, one that can be cancelled goes first.
func compare(options []sortOption, a, b match) int {
	for _, option := range options {
		var order int
		switch option.By {
		case "PRICE":
			order = byPrice(a.rate, b.rate)
		case "DISTANCE":
			order = cmp.Compare(a.kilometers, b.kilometers)
		default:
			order = cmp.Compare(a.hotel.Brand.Stars, b.hotel.Brand.Stars)
		}
		if option.Order == "DESCENDING" {
			order = -order
		}
		if order != 0 {
			return order
		}
	}
	switch flexible := a.rate.Plan.Flexible(); {
	case flexible == b.rate.Plan.Flexible():
		return 0
	case flexible:
		return -1
	}
	return 1
}
