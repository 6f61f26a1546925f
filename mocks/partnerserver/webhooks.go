package partnerserver

import (
	"cmp"
	"net/http"
	"slices"
	"sync"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/oauth"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/webhook"
)

// An inbox is a partner's receiver of webhooks: it verifies, de-duplicates, and answers 200.
type inbox struct {
	mu       sync.Mutex
	resets   int
	receipts []receipt // the latest, newest first
}

// A receipt is what the receiver made of one request.
type receipt struct {
	ID        string `json:"id"`
	Event     string `json:"event"`
	Operation string `json:"operation"`
	Timestamp string `json:"timestamp"`
	User      string `json:"user,omitempty"`
	PNR       string `json:"pnrId,omitempty"`
	Version   int    `json:"version,omitempty"`
	Outcome   string `json:"outcome"` // accepted, duplicate, outdated or refused
	Why       string `json:"why,omitempty"`
}

func webhookRoutes() []pipeline.Route {
	in := &inbox{}
	return []pipeline.Route{
		{
			On:       "POST " + webhook.FakePath,
			Endpoint: role.Webhook,
			Summary:  "Verify a delivery",
			Fidelity: pipeline.Published,
			Limit:    store.MaxUndeliveredBytes / 4,
			Handle:   in.receive,
		},
		{
			On:       "POST " + webhook.FakeTokenPath,
			Endpoint: role.WebhookToken,
			Summary:  "Give Spotnana a token to deliver with",
			Fidelity: pipeline.Published,
			Form: schema.Object(schema.Fields{
				"grant_type!":    schema.OneOf("client_credentials"),
				"client_id!":     schema.Text(),
				"client_secret!": schema.Text(),
			}),
			Handle: pipeline.WithBody(webhookToken),
		},
		{On: "GET " + webhook.FakePath, Summary: "What the receiver got", Fidelity: pipeline.Ours, Handle: in.list},
		{On: "GET /webhooks", Summary: "The same as a page", Fidelity: pipeline.Ours, Handle: in.page},
	}
}

// subscriptions stands for a real partner's settings, which have the secret of its one subscription.
func subscriptions(c *pipeline.Call) (all []store.Subscription, err error) {
	err = c.DB.Run(func(tx *store.Tx) { all = tx.Subscriptions().All() })
	return all, err
}

// tokenOf returns the bearer token of a subscription's OAuth client. It is derived, so nothing has to be stored.
func tokenOf(c *pipeline.Call, client *store.DeliveryClient) string {
	return store.Digest(c.Instance.Secret + " " + client.ID + " " + client.Secret)
}

func webhookToken(c *pipeline.Call, in oauth.Credentials) error {
	all, err := subscriptions(c)
	if err != nil {
		return err
	}
	for _, s := range all {
		if s.OAuth != nil && s.OAuth.ID == in.ClientID && store.SameSecret(s.OAuth.Secret, in.ClientSecret) {
			token := schema.Doc{"access_token": tokenOf(c, s.OAuth), "token_type": "Bearer", "expires_in": 3600}
			return c.JSON(http.StatusOK, token)
		}
	}
	return refusal.BadCredentials.Hint("No oauth under world.webhooks has that clientId and clientSecret.")
}

// verify refuses a delivery that has neither a good signature nor a good bearer token. A signature is checked against
// the body's bytes as they came, and against real time.
func verify(c *pipeline.Call) error {
	all, err := subscriptions(c)
	if err != nil {
		return err
	}
	var secrets []signature.Secret
	hasToken := false
	for _, s := range all {
		hasToken = hasToken || s.OAuth != nil && store.SameSecret(c.Bearer(), tokenOf(c, s.OAuth))
		for _, secret := range s.Secrets {
			secrets = append(secrets, signature.Secret(secret))
		}
	}
	switch {
	case c.Bearer() != "" && !hasToken:
		return refusal.TokenInvalid.Hint("The bearer token is none that POST %s gave.", webhook.FakeTokenPath)
	case hasToken && c.Request.Header.Get(signature.Header) == "":
		return nil
	}
	if err := signature.Verify(c.Request.Header, c.Body, time.Now(), secrets...); err != nil {
		refused := refusal.From(err)
		refused.Status = http.StatusUnauthorized
		return refused
	}
	return nil
}

func (in *inbox) receive(c *pipeline.Call) error {
	got := receiptOf(c)
	if err := verify(c); err != nil {
		got.Outcome, got.Why = "refused", refusal.From(err).Hint
		in.note(c, got)
		return err
	}
	in.note(c, got)
	// 200 and nothing else, also for a duplicate: Spotnana sends again whatever gets another answer.
	return c.JSON(http.StatusOK, schema.Doc{"received": true})
}

// receiptOf reads a delivery that may come from anybody, so it keeps only the start of each text.
func receiptOf(c *pipeline.Call) receipt {
	short := func(text string) string { return string(sliceutil.Take([]rune(text), 200)) }
	event := schema.Parse(c.Body)
	payload := event.Doc("payload")
	traveler, ofBooking := sliceutil.First(payload.Docs("pnrTravelers"))
	if !ofBooking {
		traveler = payload
	}
	return receipt{
		ID:        short(c.Request.Header.Get(signature.IDHeader)),
		Event:     short(event.Text("event_type")),
		Operation: short(event.Text("operation")),
		Timestamp: short(event.Text("timestamp")),
		User:      short(cmp.Or(traveler.Text("businessInfo.email"), traveler.Text("personalInfo.email"))),
		PNR:       short(payload.Text("pnrId")),
		Version:   payload.Int("version", 0),
	}
}

// currentReceipts returns the receipts, which a reset clears. The caller has the lock.
func (in *inbox) currentReceipts(c *pipeline.Call) []receipt {
	if c.Resets() > in.resets {
		in.resets, in.receipts = c.Resets(), nil
	}
	return in.receipts
}

// note keeps a receipt. Unless it is refused, its outcome follows from those that came before.
func (in *inbox) note(c *pipeline.Call, got receipt) {
	const maxKept = 200
	in.mu.Lock()
	defer in.mu.Unlock()
	held := in.currentReceipts(c)
	had := func(alike func(receipt) bool) bool {
		return slices.ContainsFunc(held, func(r receipt) bool { return r.Outcome != "refused" && alike(r) })
	}
	switch {
	case got.Outcome == "refused":
	case had(func(r receipt) bool { return r.Timestamp == got.Timestamp && r.Operation == got.Operation }):
		got.Outcome, got.Why = "duplicate", "An event with this timestamp and operation came before."
	case had(func(r receipt) bool { return r.PNR == got.PNR && r.Version > got.Version }):
		got.Outcome, got.Why = "outdated", "A later version of this PNR came before, and payloads are whole."
	default:
		got.Outcome = "accepted"
	}
	in.receipts = slices.Insert(sliceutil.Take(held, maxKept-1), 0, got)
}

func (in *inbox) latest(c *pipeline.Call) schema.Doc {
	in.mu.Lock()
	defer in.mu.Unlock()
	return schema.Doc{"received": append([]receipt{}, in.currentReceipts(c)...)}
}

func (in *inbox) list(c *pipeline.Call) error { return c.JSON(http.StatusOK, in.latest(c)) }

func (in *inbox) page(c *pipeline.Call) error {
	return c.Page(http.StatusOK, "inbox", "Webhooks received", in.latest(c))
}
