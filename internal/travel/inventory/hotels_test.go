package inventory

import (
	"reflect"
	"testing"
	"time"
)

func TestEveryAirportHasHotelsThatTheirIDsFindAgain(t *testing.T) {
	t.Parallel()
	var table Airports
	stay := Stay{Arrival: time.Date(2030, 3, 30, 0, 0, 0, 0, time.UTC), Nights: 2, Rooms: []Guests{LargestRoom}, Currency: "JPY"}
	for _, airport := range table.All() {
		hotels, names := table.HotelsAround(airport.Latitude, airport.Longitude), map[string]bool{}
		for _, hotel := range hotels {
			if names[hotel.Name] = true; len(hotel.Rates(stay)) == 0 {
				t.Errorf("%s has no room for %v", hotel.Name, stay.Rooms)
			}
		}
		if len(names) != MaxHotels {
			t.Fatalf("%s has %d hotels with a name of their own, want %d", airport.Code, len(names), MaxHotels)
		}
		if again, _ := table.HotelByID(hotels[0].ID); !reflect.DeepEqual(again, hotels[0]) {
			t.Errorf("the id %s finds %+v, want %+v", hotels[0].ID, again, hotels[0])
		}
		if city := hotels[0].Near.City; city != airport.City {
			t.Errorf("the hotel nearest to %s is in %s, want %s", airport.Code, city, airport.City)
		}
	}
}

func FuzzHotelByID(f *testing.F) {
	f.Add("SB1287170803")
	f.Add("SB-001-001-1")
	f.Fuzz(func(t *testing.T, id string) {
		if hotel, found := (Airports{}).HotelByID(id); found && hotel.ID != id {
			t.Errorf("%q finds %s", id, hotel.ID)
		}
	})
}
