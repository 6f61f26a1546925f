package travel

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

func unbuilt() (PNRResult, error) {
	return PNRResult{}, refusal.Unsupported.Hint("Orders cannot be booked yet.")
}

// BookFlights makes an air PNR in a trip.
func (c *Change) BookFlights(store.Trip, booking.FlightOrder) (PNRResult, error) { return unbuilt() }

// BookStay makes a hotel PNR in a trip.
func (c *Change) BookStay(store.Trip, booking.StayOrder) (PNRResult, error) { return unbuilt() }

// ExchangeFlights gives a PNR the order's legs, and each passenger with an open ticket a new one.
func (c *Change) ExchangeFlights(store.PNR, booking.FlightOrder) (PNRResult, error) { return unbuilt() }

// AmendFlights adds seats and other services to a PNR.
func (c *Change) AmendFlights(store.PNR, booking.Amendment) (PNRResult, error) { return unbuilt() }

// ModifyStay gives a hotel PNR the order's dates, room and price.
func (c *Change) ModifyStay(store.PNR, booking.StayOrder) (PNRResult, error) { return unbuilt() }

// RebookStay cancels a stay by its terms and books another in its trip. Each names the other, with Spotnana's
// rebookType: MODIFY or RATE_ASSURANCE.
func (c *Change) RebookStay(store.PNR, booking.StayOrder, string) (PNRResult, error) {
	return unbuilt()
}

// CancelByOption cancels what an optionId of the PNR's cancellation details stands for.
func (c *Change) CancelByOption(store.PNR, string) (PNRResult, error) { return unbuilt() }

// Decide ends a PNR's pending approval.
func (c *Change) Decide(store.PNR, booking.Decision) (PNRResult, error) { return unbuilt() }

// ViewOf reads a PNR.
func ViewOf(*store.Tx, store.PNR) booking.View { return booking.View{} }

// TravelerOf returns a user as a booking names them.
func TravelerOf(*store.Tx, store.User) booking.Traveler { return booking.Traveler{} }
