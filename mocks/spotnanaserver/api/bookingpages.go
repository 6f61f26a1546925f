package api

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

// bookingPageResources are what the Spotnana UI's pages call in place of Spotnana's search and checkout.
func bookingPageResources() []resource {
	return []resource{
		{
			on:      "POST /sandbox/bookings",
			summary: "Book for the user who is signed in",
			mark:    pipeline.Ours,
			status:  http.StatusCreated,
			needs:   traveller,
			body:    schema.Only(booking.OrderFields()),
			do:      bookForCaller,
		},
		{
			on:      "POST /sandbox/bookings/{pnrId}/{action}",
			summary: "Act on a booking",
			mark:    pipeline.Ours,
			status:  http.StatusOK,
			needs:   traveller,
			over:    lonePNRAt,
			body:    booking.ActionShape(),
			do:      actOnBooking,
		},
		{
			on:      "GET /sandbox/trips/{tripId}/bookings",
			summary: "List a trip's bookings in short",
			mark:    pipeline.Ours,
			status:  http.StatusOK,
			needs:   traveller,
			over:    tripAt,
			do:      listBookings,
		},
	}
}

func (r *request) bookingView(moved travel.PNRResult) travel.Booking {
	return travel.BookingOf(r.tx, moved, r.Site.URL(role.SpotnanaServer))
}

func bookForCaller(r *request) (any, error) {
	user, ok := r.tx.Users().Get(r.Caller.ID)
	if !ok {
		return nil, refusal.RoleForbidden.Hint("An API user does not travel. " +
			"Use a user's token, or POST /control/bookings.")
	}
	moved, err := r.travel.Book(user, r.In.Text("tripId"), r.In.Text("kind"), booking.OptionsOf(r.In))
	return r.bookingView(moved), err
}

func actOnBooking(r *request) (any, error) {
	moved, err := r.travel.Act(r.pnr, r.Var("action"), booking.OptionsOf(r.In))
	return r.bookingView(moved), err
}

func listBookings(r *request) (any, error) {
	view := func(pnr store.PNR) travel.Booking { return r.bookingView(travel.PNRResult{PNR: pnr}) }
	return schema.Doc{"bookings": each(r.tx.PNRs().Find("trip", r.trip.ID), view)}, nil
}
