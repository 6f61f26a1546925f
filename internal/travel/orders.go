package travel

import (
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel/booking"
)

// This file books, changes and cancels what a search has found.

func refuseInactive(t booking.Traveler) error {
	if t.Inactive {
		return refusal.Invalid("user", "%s or their company is inactive, and cannot book. Activate them first.",
			t.Email)
	}
	return nil
}

// createPNR makes a PNR in a trip whose traveller is active.
func (c *Change) createPNR(trip string, book func(booking.Env) ([]booking.Step, error)) (PNRResult, error) {
	return c.UpdatePNR(store.PNR{Trip: trip}, func(_ booking.Record, env booking.Env) ([]booking.Step, error) {
		if err := refuseInactive(env.Traveler); err != nil {
			return nil, err
		}
		return book(env)
	})
}

// updateWith returns the update that calls a function of package booking with an input.
func updateWith[T any](do func(booking.Record, booking.Env, T) ([]booking.Step, error), input T) PNRUpdate {
	return func(stored booking.Record, env booking.Env) ([]booking.Step, error) {
		return do(stored, env, input)
	}
}

// BookFlights makes an air PNR in a trip.
func (c *Change) BookFlights(trip store.Trip, order booking.FlightOrder) (PNRResult, error) {
	return c.createPNR(trip.ID, func(s booking.Env) ([]booking.Step, error) {
		return booking.BookFlights(s, order)
	})
}

// BookStay makes a hotel PNR in a trip.
func (c *Change) BookStay(trip store.Trip, order booking.StayOrder) (PNRResult, error) {
	return c.createPNR(trip.ID, func(s booking.Env) ([]booking.Step, error) { return booking.BookStay(s, order) })
}

// ExchangeFlights gives a PNR the order's legs, and each passenger with an open ticket a new one.
func (c *Change) ExchangeFlights(pnr store.PNR, order booking.FlightOrder) (PNRResult, error) {
	return c.UpdatePNR(pnr, updateWith(booking.ExchangeFlights, order))
}

// AmendFlights adds seats and other services to a PNR.
func (c *Change) AmendFlights(pnr store.PNR, amendment booking.Amendment) (PNRResult, error) {
	return c.UpdatePNR(pnr, updateWith(booking.AmendFlights, amendment))
}

// ModifyStay gives a hotel PNR the order's dates, room and price.
func (c *Change) ModifyStay(pnr store.PNR, order booking.StayOrder) (PNRResult, error) {
	return c.UpdatePNR(pnr, updateWith(booking.ModifyStay, order))
}

// RebookStay cancels a stay by its terms and books another in its trip, which it returns. Each names the other,
// with Spotnana's rebookType: MODIFY or RATE_ASSURANCE. The old one's events come first.
func (c *Change) RebookStay(old store.PNR, order booking.StayOrder, rebookType string) (PNRResult, error) {
	return c.createPNR(old.Trip, func(env booking.Env) ([]booking.Step, error) {
		replacement := booking.Rebooking{Other: env.PNR, Type: rebookType}
		if _, err := c.UpdatePNR(old, updateWith(booking.CancelForRebooking, replacement)); err != nil {
			return nil, err
		}
		return booking.RebookStay(env, order, booking.Rebooking{Other: old.ID, Type: rebookType})
	})
}

// CancelByOption cancels what an optionId of the PNR's cancellation details stands for.
func (c *Change) CancelByOption(pnr store.PNR, optionID string) (PNRResult, error) {
	return c.UpdatePNR(pnr, updateWith(booking.CancelByOption, optionID))
}

// Decide ends a PNR's pending approval.
func (c *Change) Decide(pnr store.PNR, decision booking.Decision) (PNRResult, error) {
	return c.UpdatePNR(pnr, updateWith(booking.Decide, decision))
}
