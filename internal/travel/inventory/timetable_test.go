package inventory

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"
)

func TestTheAirportsAreWhole(t *testing.T) {
	t.Parallel()
	all, seen := Airports{}.All(), map[string]bool{}
	if len(all) < 150 {
		t.Errorf("there are only %d airports", len(all))
	}
	for _, a := range all {
		// A zone's standard time is within a few hours of the sun's, or a day away from that near the date line.
		_, offset := time.Date(2027, 3, 1, 0, 0, 0, 0, a.Location()).Zone()
		if off := math.Mod(float64(offset)/3600-a.Longitude/15+36, 24) - 12; a.Location().String() != a.Zone || math.Abs(off) > 2.5 {
			t.Errorf("%s has the zone %s, which is %.1f hours from the sun's time", a.Code, a.Zone, off)
		}
		if seen[a.Code] || len(a.Code) != 3 || len(a.CityCode) != 3 || len(a.Country) != 2 || a.Name == "" || a.City == "" {
			t.Errorf("%+v is listed twice, or is not whole", a)
		}
		seen[a.Code] = true
	}
}

func TestLocalTimesZonesAndDurationsAgree(t *testing.T) {
	t.Parallel()
	// The days around those on which clocks change in America, Europe and Australia.
	days := []string{"2027-03-13", "2027-03-14", "2027-03-27", "2027-03-28", "2027-04-03", "2027-10-02", "2027-10-30", "2027-10-31", "2027-11-06"}
	all, random := Airports{}.All(), rand.New(rand.NewPCG(1, 2))
	asClientReads := func(local time.Time, at *Airport) time.Time {
		const layout = "2006-01-02T15:04"
		read, _ := time.ParseInLocation(layout, local.Format(layout), at.Location())
		return read
	}
	for range 3000 {
		from, to, day := all[random.IntN(len(all))], all[random.IntN(len(all))], days[random.IntN(len(days))]
		journeys := Airports{}.Journeys(LegQuery{From: []string{from.Code}, To: []string{to.Code}, Date: day})
		if from.Code != to.Code && len(journeys) != journeysPerRoute {
			t.Fatalf("%s to %s has %d journeys", from.Code, to.Code, len(journeys))
		}
		for _, journey := range journeys {
			at, ready := from.Code, time.Time{}
			for _, f := range journey.Flights {
				departure, arrival := asClientReads(f.Departure, f.From), asClientReads(f.Arrival, f.To)
				duration := arrival.Sub(departure)
				if f.From.Code != at || departure.Before(ready) || !departure.Equal(f.Departure) || !arrival.Equal(f.Arrival) ||
					duration < 30*time.Minute || duration > 18*time.Hour {
					t.Fatalf("%s to %s on %s: %s at %s to %s at %s", from.Code, to.Code, day, f.From.Code, f.Departure, f.To.Code, f.Arrival)
				}
				at, ready = f.To.Code, arrival.Add(time.Hour)
			}
			if left := journey.First().Departure.Format(time.DateOnly); at != to.Code || left != day {
				t.Fatalf("%s to %s on %s leaves on %s, and ends in %s", from.Code, to.Code, day, left, at)
			}
		}
	}
}
