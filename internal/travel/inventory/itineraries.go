package inventory

import (
	"cmp"
	"slices"
	"time"

	"spotnana-sandbox/internal/sliceutil"
)

// An Itinerary is a journey for each leg of a trip, in one brand.
type Itinerary struct {
	Brand    *FareBrand
	Journeys []*Journey
}

// A FlightSearch puts itineraries together. Travellers choose leg by leg, but every itinerary is whole: the legs
// before Leg are as chosen, Leg is flown in every way, and each later leg has the journey that suits best.
type FlightSearch struct {
	Legs   [][]*Journey // the ways to fly each leg
	Leg    int
	Chosen Itinerary // has at least the legs before Leg; if it has a brand, so have all results
	// Allows reports whether a journey is wanted for a leg.
	Allows func(leg int, journey *Journey) bool
}

// shortestStay is the least time between the end of a leg and the start of the next.
const shortestStay = time.Hour

// Itineraries returns the results: non-stops first, then by departure, then by brand.
func (s FlightSearch) Itineraries() []Itinerary {
	offered := fareBrands
	if s.Chosen.Brand != nil {
		offered = []*FareBrand{s.Chosen.Brand}
	}
	candidates := slices.Clone(s.Legs[s.Leg])
	slices.SortStableFunc(candidates, byConvenience)
	itineraries := make([]Itinerary, 0, len(candidates)*len(offered))
	for _, candidate := range candidates {
		journeys := slices.Clone(s.Chosen.Journeys[:s.Leg])
		if !s.fits(journeys, candidate) {
			continue
		}
		journeys = s.complete(append(journeys, candidate))
		if journeys != nil {
			for _, brand := range offered {
				itineraries = append(itineraries, Itinerary{brand, journeys})
			}
		}
	}
	return itineraries
}

func byConvenience(a, b *Journey) int {
	return cmp.Or(cmp.Compare(len(a.Flights), len(b.Flights)), a.First().Departure.Compare(b.First().Departure))
}

// fits reports whether a journey can be the leg that comes after some others.
func (s FlightSearch) fits(before []*Journey, next *Journey) bool {
	leg := len(before)
	return s.Allows(leg, next) && (leg == 0 || next.First().Departure.Sub(before[leg-1].Last().Arrival) >= shortestStay)
}

// complete adds the remaining legs, on the same airline if it can. It returns nil if they cannot be flown.
func (s FlightSearch) complete(journeys []*Journey) []*Journey {
	if len(journeys) == len(s.Legs) {
		return journeys
	}
	candidates := sliceutil.Filter(s.Legs[len(journeys)], func(next *Journey) bool { return s.fits(journeys, next) })
	if len(candidates) == 0 {
		return nil
	}
	airline := journeys[s.Leg].First().Airline.Code
	rank := func(j *Journey) int {
		if j.First().Airline.Code == airline {
			return 0
		}
		return 1
	}
	best := slices.MinFunc(candidates, func(a, b *Journey) int { return cmp.Or(rank(a)-rank(b), byConvenience(a, b)) })
	if whole := s.complete(append(journeys, best)); whole != nil {
		return whole
	}
	// No other journey leaves more time for the legs after it than the one that lands first.
	soonest := slices.MinFunc(candidates, func(a, b *Journey) int { return a.Last().Arrival.Compare(b.Last().Arrival) })
	if soonest == best {
		return nil
	}
	return s.complete(append(journeys, soonest))
}
