package inventory

import (
	"slices"
	"strconv"
	"strings"
	"time"
)

// A SeatMap has the seats of one cabin on one flight.
type SeatMap struct {
	Columns []string // the letters of each group of seats between aisles, from left to right
	Rows    []SeatRow
}

// A SeatRow has seats of one price.
type SeatRow struct {
	Number  int
	Free    []string // the letters of the seats that nobody has
	Legroom bool     // it has more than the others
	Exit    bool
	Cents   int64 // US cents for choosing one of its seats
}

const exitRow = 20

// SeatMap returns the seats that a fare can choose from.
// Which are free depends on the flight alone, and not on bookings.
func (f *Flight) SeatMap(brand *FareBrand) SeatMap {
	cabin := brand.Cabin
	date := f.Departure.Format(time.DateOnly)
	random := seededRandom("seats", f.Airline.Code, f.Number, f.From.Code, date, cabin.Name)
	seats := SeatMap{Columns: strings.Fields(cabin.narrow)}
	if f.Aircraft.Wide {
		seats.Columns = strings.Fields(cabin.wide)
	}
	for number := cabin.firstRow; number <= cabin.lastRow; number++ {
		row := SeatRow{Number: number, Exit: number == exitRow, Cents: brand.seatCents}
		row.Legroom = cabin == &economy && (row.Exit || number == cabin.firstRow)
		if row.Legroom {
			row.Cents = brand.legroomCents
		}
		letters := strings.Split(strings.Join(seats.Columns, ""), "")
		surelyFree := random.IntN(len(letters))
		for i, letter := range letters {
			if random.IntN(10) < 7 || i == surelyFree {
				row.Free = append(row.Free, letter)
			}
		}
		seats.Rows = append(seats.Rows, row)
	}
	return seats
}

// Find returns the row of a seat such as 14C, whether the cabin has that seat, and whether it is free.
func (m SeatMap) Find(seat string) (row SeatRow, exists, free bool) {
	for _, row := range m.Rows {
		letter, inRow := strings.CutPrefix(seat, strconv.Itoa(row.Number))
		if inRow && len(letter) == 1 && strings.Contains(strings.Join(m.Columns, ""), letter) {
			return row, true, slices.Contains(row.Free, letter)
		}
	}
	return SeatRow{}, false, false
}

// Position says where a seat's letter is: WINDOW, AISLE, WINDOW_AISLE or CENTER.
func (m SeatMap) Position(letter string) string {
	all := strings.Join(m.Columns, "")
	window := strings.HasPrefix(all, letter) || strings.HasSuffix(all, letter)
	spaced := strings.Join(m.Columns, " ")
	aisle := strings.Contains(spaced, letter+" ") || strings.Contains(spaced, " "+letter)
	switch {
	case window && aisle:
		return "WINDOW_AISLE"
	case window:
		return "WINDOW"
	case aisle:
		return "AISLE"
	}
	return "CENTER"
}
