package control

import (
	"slices"
	"strconv"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/textsearch"
)

func deliveryStates() []string {
	return []string{store.Pending, store.Retrying, store.Delivered, store.Held, store.Dropped}
}

func deliveryQuery(c *pipeline.Call, tx *store.Tx) (store.DeliveryQuery, error) {
	query := store.DeliveryQuery{
		State:     c.Query.Text("state"),
		Event:     c.Query.Text("event"),
		Operation: c.Query.Text("operation"),
		PNR:       c.Query.Text("pnrId"),
		After:     int64(c.Query.Int("after", 0)),
		Page:      store.Page{Offset: c.Query.Int("offset", 0), Limit: c.Query.Int("limit", 50)},
	}
	if !c.Query.Has("subscription") {
		return query, nil
	}
	s, err := findSubscription(tx, c.Query.Text("subscription"))
	query.Subscription = s.ID
	return query, err
}

// findDeliveries returns the page of deliveries that the request's query asks for, and how many match.
func findDeliveries(c *pipeline.Call, tx *store.Tx) (page []store.Delivery, total int, err error) {
	query, err := deliveryQuery(c, tx)
	if err != nil {
		return nil, 0, err
	}
	terms, err := textsearch.Parse(c.Query.Text("search"))
	if err != nil {
		return nil, 0, err
	}
	if len(terms) == 0 {
		page, total = tx.FindDeliveries(query)
		return page, total, nil
	}
	wanted := query.Page
	query.Page = store.Page{Limit: store.Everything}
	all, _ := tx.FindDeliveries(query)
	all = sliceutil.Filter(all, func(d store.Delivery) bool { return deliveryMatches(tx, d, terms) })
	return pageOf(all, wanted), len(all), nil
}

// deliveryMatches looks through all that the console shows of a delivery. It reads the body only if it has to.
func deliveryMatches(tx *store.Tx, d store.Delivery, terms textsearch.Query) bool {
	s, _ := tx.Subscriptions().Get(d.Subscription)
	texts := []string{d.ID, d.State, d.Operation + " " + d.Event, d.User, d.UserID, d.PNR, d.Rule, s.Key, s.Name}
	var statuses []string
	for _, try := range d.Tries {
		status := strconv.Itoa(try.Status)
		texts = append(texts, try.Reason, try.Hint, try.Rule)
		statuses = append(statuses, status, status[:1]+"xx")
	}
	inSummary := textsearch.In(texts...)
	var inBody func(string) bool
	return terms.Matches(func(text string) bool {
		switch {
		case slices.Contains(deliveryStates(), text): // which a body may have in another sense
			return text == d.State
		case textsearch.IsStatus(text):
			return slices.Contains(statuses, text)
		case inSummary(text):
			return true
		case inBody == nil:
			inBody = textsearch.In(string(tx.DeliveryBody(d.Seq)))
		}
		return inBody(text)
	})
}
