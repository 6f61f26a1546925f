package control

import (
	"cmp"
	"encoding/json"
	"net/http"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/webhook"
)

func webhookRoutes() []pipeline.Route {
	text, count := schema.Text(), schema.Count(0)
	return []pipeline.Route{
		{
			On:      "GET /control/webhooks",
			Summary: "Deliveries with their tries, newest first",
			Reply:   deliveryList{},
			Handle:  listDeliveries,
			Query: schema.Only(schema.Fields{
				"subscription": text,
				"event":        schema.OneOf(webhook.Types()...),
				"operation":    schema.OneOf(webhook.Operations()...),
				"pnrId":        text,
				"state":        schema.OneOf(deliveryStates()...),
				"search":       text,
				"after":        count,
				"offset":       count,
				"limit":        schema.Int(0, store.MaxFinished),
				"wait":         text,
			}),
		},
		{
			On:      "GET /control/webhooks/{id}",
			Summary: "One delivery, with its body",
			Reply:   delivery{},
			Handle:  transact(http.StatusOK, getDelivery),
		},
		{
			On:      "POST /control/webhooks/{id}/resend",
			Summary: "Send a delivery again",
			Reply:   delivery{},
			Handle:  transact(http.StatusOK, resendDelivery),
		},
		{
			On:      "GET /control/webhooks/subscriptions",
			Summary: "The subscriptions, with what waits for each",
			Reply:   subscriptionList{},
			Handle:  transact(http.StatusOK, listSubscriptions),
		},
		{
			On:      "POST /control/webhooks/subscriptions/{id}/rotate",
			Summary: "Give a subscription a new secret",
			JSON:    schema.Only(schema.Fields{"secret": text, "dropOld": schema.Bool()}),
			Reply:   rotatedSecret{},
			Handle:  transact(http.StatusOK, rotateSecret),
		},
	}
}

func listDeliveries(c *pipeline.Call) error {
	if c.Query.Has("wait") {
		if err := awaitDelivery(c); err != nil {
			return err
		}
	}
	return transact(http.StatusOK, func(c *pipeline.Call, tx *store.Tx) (deliveryList, error) {
		found, total, err := findDeliveries(c, tx)
		views := sliceutil.Map(found, func(d store.Delivery) delivery { return describeDelivery(c, tx, d) })
		return deliveryList{Total: total, Dropped: tx.LostDeliveries(), Deliveries: views}, err
	})(c)
}

// awaitDelivery returns once a delivery matches the query, and refuses if none does within the wait.
func awaitDelivery(c *pipeline.Call) error {
	const longest = 5 * time.Minute
	wait, err := scenario.ParseDuration(c.Query.Text("wait"))
	if err != nil || wait < 0 || wait > longest {
		return refusal.InvalidRequest.Hint("wait is %q, but must be a duration like 5s, up to 5m.",
			c.Query.Text("wait"))
	}
	matching := 0
	poll(c, wait, c.Instance.Outbox.Version, func() bool {
		err = c.DB.Do(func(tx *store.Tx) (err error) {
			_, matching, err = findDeliveries(c, tx)
			return err
		})
		return err != nil || matching > 0
	})
	if err != nil || matching > 0 {
		return err
	}
	cure := "GET /control/webhooks shows those that there are, and why a try failed."
	err = c.DB.Run(func(tx *store.Tx) {
		if len(tx.Subscriptions().All()) == 0 {
			cure = "There is no subscription: add one under world.webhooks, or by POST /v3/webhooks/subscriptions."
		}
	})
	if err != nil {
		return err
	}
	return refusal.NotFound.Hint("No delivery matched within %s. %s", c.Query.Text("wait"), cure)
}

func describeDelivery(c *pipeline.Call, tx *store.Tx, d store.Delivery) delivery {
	s, subscribed := tx.Subscriptions().Get(d.Subscription)
	view := delivery{
		ID:             d.ID,
		Seq:            d.Seq,
		Subscription:   cmp.Or(s.Key, d.Subscription),
		SubscriptionID: d.Subscription,
		Event:          d.Event,
		Operation:      d.Operation,
		Time:           webhook.Timestamp(d.Time),
		UserID:         d.UserID,
		User:           d.User,
		State:          d.State,
		TryCount:       d.TryCount,
		Tries:          orEmpty(d.Tries),
		PNR:            d.PNR,
		Rule:           d.Rule,
	}
	if subscribed {
		view.URL = webhook.Receiver(c.Client(), s).URL()
		view.SubscriptionName = s.Name
	}
	view.TryingSince, _ = c.Instance.Outbox.TryingSince(d)
	if !d.Due.IsZero() && d.State != store.Dropped {
		view.NextTry = d.Due
	}
	return view
}

func findDelivery(c *pipeline.Call, tx *store.Tx) (store.Delivery, error) {
	d, ok := tx.Delivery(c.Var("id"))
	if !ok {
		return d, refusal.NotFound.Hint("There is no delivery %q. A reset clears them, and of those that are "+
			"delivered only the latest %d are kept.", c.Var("id"), store.MaxFinished)
	}
	return d, nil
}

func getDelivery(c *pipeline.Call, tx *store.Tx) (delivery, error) {
	d, err := findDelivery(c, tx)
	if err != nil {
		return delivery{}, err
	}
	view := describeDelivery(c, tx, d)
	view.Body = json.RawMessage(tx.DeliveryBody(d.Seq))
	return view, nil
}

func resendDelivery(c *pipeline.Call, tx *store.Tx) (delivery, error) {
	d, err := findDelivery(c, tx)
	if err != nil {
		return delivery{}, err
	}
	if s, _ := tx.Subscriptions().Get(d.Subscription); !s.Active {
		return delivery{}, refusal.Conflict.Hint("The subscription %s is inactive or gone, "+
			"so nothing can be sent to it.", cmp.Or(s.Key, d.Subscription))
	}
	d.Resends++
	webhook.Requeue(&d)
	tx.SaveDelivery(d)
	tx.AfterCommit(func() { c.Instance.Outbox.Wake(d.Subscription) })
	return describeDelivery(c, tx, d), nil
}
