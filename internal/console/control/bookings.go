package control

import (
	"net/http"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/travel/booking"
)

func bookingRoutes() []pipeline.Route {
	order := booking.OrderFields()
	order["user!"] = schema.Text()
	return []pipeline.Route{
		{
			On:      "POST /control/bookings",
			Summary: "Book air, hotel or car for a user",
			Status:  http.StatusCreated,
			JSON:    schema.Only(order),
			Reply:   travel.Booking{},
			Handle:  withBooking(http.StatusCreated, book),
		},
		{
			On:      "GET /control/bookings/{pnrId}",
			Summary: "A booking in short, with the actions that it allows",
			Reply:   travel.Booking{},
			Handle:  withBooking(http.StatusOK, findBooking),
		},
		{
			On:      "POST /control/bookings/{pnrId}/{action}",
			Summary: "Ticket, confirm, decline, void, refund, exchange, reschedule, modify or cancel a booking",
			JSON:    booking.ActionShape(),
			Reply:   travel.Booking{},
			Handle:  withBooking(http.StatusOK, actOnBooking),
		},
	}
}

// withBooking returns a handler that runs do in a transaction, and replies with the booking that it returns.
func withBooking(status int, do func(c *pipeline.Call, tx *store.Tx) (travel.PNRResult, error)) pipeline.Handler {
	return transact(status, func(c *pipeline.Call, tx *store.Tx) (travel.Booking, error) {
		result, err := do(c, tx)
		if err != nil {
			return travel.Booking{}, err
		}
		return travel.BookingOf(tx, result, c.Site.URL(role.SpotnanaServer)), nil
	})
}

func book(c *pipeline.Call, tx *store.Tx) (travel.PNRResult, error) {
	user, err := findUser(c.Scenario.World, tx, c.In.Text("user"))
	if err != nil {
		return travel.PNRResult{}, err
	}
	trip := tripID(c.Scenario.World, c.In.Text("tripId"))
	return account.Change(c, tx).Book(user, trip, c.In.Text("kind"), booking.OptionsOf(c.In))
}

func findBooking(c *pipeline.Call, tx *store.Tx) (travel.PNRResult, error) {
	pnr, ok := tx.PNRs().Get(c.Var("pnrId"))
	if !ok {
		return travel.PNRResult{}, refusal.NotFound.Hint("There is no PNR with the id %q. It may have been deleted "+
			"with its trip, or made before a reset. GET /v3/trips/{tripId}/detail lists those of a trip.",
			c.Var("pnrId"))
	}
	return travel.PNRResult{PNR: pnr}, nil
}

func actOnBooking(c *pipeline.Call, tx *store.Tx) (travel.PNRResult, error) {
	found, err := findBooking(c, tx)
	if err != nil {
		return found, err
	}
	return account.Change(c, tx).ApplyAction(found.PNR, c.Var("action"), booking.OptionsOf(c.In))
}
