package api

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

// bookingPageResources are what the Spotnana UI's pages call in place of Spotnana's search and checkout.
func bookingPageResources() []Resource {
	return []Resource{
		{
			On:       "POST /sandbox/bookings",
			Summary:  "Book for the user who is signed in",
			Fidelity: pipeline.Ours,
			Status:   http.StatusCreated,
			Access:   Traveller,
			Body:     schema.Only(booking.OrderFields()),
			Lenient:  true,
			Handle:   bookForCaller,
		},
		{
			On:       "POST /sandbox/bookings/{pnrId}/{action}",
			Summary:  "Act on a booking",
			Fidelity: pipeline.Ours,
			Access:   Traveller,
			Target:   PNRWithoutTripInPath,
			Body:     booking.ActionShape(),
			Lenient:  true,
			Handle:   actOnBooking,
		},
		{
			On:       "GET /sandbox/trips/{tripId}/bookings",
			Summary:  "List a trip's bookings in short",
			Fidelity: pipeline.Ours,
			Access:   Traveller,
			Target:   TripInPath,
			Lenient:  true,
			Handle:   listBookings,
		},
	}
}

func (r *Request) bookingView(result travel.PNRResult) travel.Booking {
	return travel.BookingOf(r.Tx, result, r.Site.URL(role.SpotnanaServer))
}

func bookForCaller(r *Request) (any, error) {
	user, ok := r.Tx.Users().Get(r.Caller.ID)
	if !ok {
		return nil, refusal.RoleForbidden.Hint("An API user does not travel. " +
			"Use a user's token, or POST /control/bookings.")
	}
	result, err := r.Travel.Book(user, r.In.Text("tripId"), r.In.Text("kind"), booking.OptionsOf(r.In))
	return r.bookingView(result), err
}

func actOnBooking(r *Request) (any, error) {
	result, err := r.Travel.ApplyAction(r.PNR, r.Var("action"), booking.OptionsOf(r.In))
	return r.bookingView(result), err
}

func listBookings(r *Request) (any, error) {
	view := func(pnr store.PNR) travel.Booking { return r.bookingView(travel.PNRResult{PNR: pnr}) }
	return schema.Doc{"bookings": sliceutil.Map(r.Tx.PNRs().Find("trip", r.Trip.ID), view)}, nil
}
