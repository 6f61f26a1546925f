package control

import (
	"encoding/json"
	"time"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/store"
)

// This file has the replies of the control API, from which its OpenAPI file is made.

// A Refusal is the body of any reply that is no success.
type Refusal struct {
	Error   string           `json:"error" doc:"The reason, as one word."`
	Message string           `json:"message" doc:"What was wrong, and how to mend it."`
	Faults  []scenario.Fault `json:"faults,omitempty" doc:"With 422: each fault of a scenario, rule or check."`
}

type healthReply struct {
	Status string `json:"status"`
}

type urlsReply struct {
	URLs map[string]string `json:"urls"`
}

type namedScenario struct {
	Name        string `json:"name"`
	Description string `json:"description"`
}

type scenarioReply struct {
	namedScenario
	Files    []string         `json:"files"`
	Checks   int              `json:"checks"`
	BuiltIn  []namedScenario  `json:"builtIn"`
	Warnings []scenario.Fault `json:"warnings"`
	Faults   []scenario.Fault `json:"faults" doc:"Those of the latest save, if that did not load."`
	Layers   []string         `json:"layers"`
	Uploaded bool             `json:"uploaded"`
}

type layerList struct {
	Layers   []namedScenario  `json:"layers"`
	Warnings []scenario.Fault `json:"warnings"`
}

type ruleList struct {
	Rules  []rules.Status    `json:"rules"`
	States map[string]string `json:"states"`
}

type addedRule struct {
	ID       string           `json:"id"`
	Warnings []scenario.Fault `json:"warnings"`
}

type clockReply struct {
	Now    time.Time `json:"now"`
	Offset string    `json:"offset" doc:"How far it is ahead of real time, like 2h."`
	Frozen bool      `json:"frozen"`
}

type tokenReply struct {
	AccessToken  string `json:"accessToken"`
	RefreshToken string `json:"refreshToken,omitempty"`
	ExpiresIn    int    `json:"expiresIn" doc:"In seconds."`
	UserID       string `json:"userId"`
	OrgID        string `json:"orgId"`
	TMCID        string `json:"tmcId"`
	ClientID     string `json:"clientId,omitempty"`
}

type expiredTokens struct {
	UserID   string `json:"userId,omitempty"`
	ClientID string `json:"clientId,omitempty"`
}

type rotatedKey struct {
	KeyID string `json:"kid"`
}

// An entryList only describes its reply, which is streamed.
type entryList struct {
	Total   int              `json:"total"`
	Dropped int              `json:"dropped" doc:"How many the journal has dropped, since it was full."`
	Entries []journal.Folded `json:"entries" doc:"With format=har, the reply is a HAR 1.2 file instead."`
}

type flowList struct {
	Total int            `json:"total"`
	Flows []journal.Flow `json:"flows"`
}

type adviceList struct {
	Advice []journal.Advice `json:"advice"`
}

// A dataRecord only describes the fields that a dataRow of any kind may have.
type dataRecord struct {
	ID         string          `json:"id"`
	Key        string          `json:"key,omitempty" doc:"Of a company or a user: in the scenario."`
	Name       string          `json:"name,omitempty"`
	ExternalID string          `json:"externalId,omitempty"`
	Active     bool            `json:"active,omitempty"`
	Domains    []string        `json:"domains,omitempty"`
	Email      string          `json:"email,omitempty"`
	PID        string          `json:"pid,omitempty"`
	Roles      []string        `json:"roles,omitempty"`
	Type       string          `json:"type,omitempty"`
	Status     string          `json:"status,omitempty"`
	Start      string          `json:"start,omitempty"`
	End        string          `json:"end,omitempty"`
	Bookings   int             `json:"bookings,omitempty"`
	Created    time.Time       `json:"created,omitzero"`
	Updated    time.Time       `json:"updated,omitzero"`
	TMCID      string          `json:"tmcId,omitempty"`
	TMC        string          `json:"tmc,omitempty"`
	OrgID      string          `json:"orgId,omitempty"`
	Org        string          `json:"org,omitempty"`
	UserID     string          `json:"userId,omitempty"`
	User       string          `json:"user,omitempty"`
	TripID     string          `json:"tripId,omitempty"`
	Trip       string          `json:"trip,omitempty"`
	Record     json.RawMessage `json:"record,omitempty" doc:"Not in lists: the document, in Spotnana's shape."`
}

type dataList struct {
	Total int          `json:"total"`
	Items []dataRecord `json:"items"`
}

type delivery struct {
	ID               string          `json:"id"`
	Seq              int64           `json:"seq"`
	Subscription     string          `json:"subscription" doc:"Its key, or else its id."`
	SubscriptionID   string          `json:"subscriptionId"`
	SubscriptionName string          `json:"subscriptionName,omitempty"`
	URL              string          `json:"url,omitempty"`
	Event            string          `json:"event"`
	Operation        string          `json:"operation"`
	Time             string          `json:"time"`
	UserID           string          `json:"userId"`
	User             string          `json:"user"`
	PNR              string          `json:"pnrId,omitempty"`
	Rule             string          `json:"rule,omitempty"`
	State            string          `json:"state"`
	TryCount         int             `json:"tryCount"`
	Tries            []store.Try     `json:"tries"`
	TryingSince      time.Time       `json:"tryingSince,omitzero"`
	NextTry          time.Time       `json:"nextTry,omitzero"`
	Body             json.RawMessage `json:"body,omitempty" doc:"Not in lists: the event as it is sent."`
}

type deliveryList struct {
	Total      int        `json:"total"`
	Dropped    int        `json:"dropped"`
	Deliveries []delivery `json:"deliveries"`
}

type subscription struct {
	ID         string   `json:"id"`
	Key        string   `json:"key,omitempty"`
	Name       string   `json:"name"`
	Subscriber string   `json:"subscriber"`
	URL        string   `json:"url"`
	Fake       bool     `json:"fake"`
	StandIn    bool     `json:"standIn"`
	Events     []string `json:"events"`
	Active     bool     `json:"active"`
	Auth       string   `json:"auth" doc:"hmac or oauth."`
	Secrets    int      `json:"secrets"`
	Pending    int      `json:"pending"`
	Held       int      `json:"held"`
}

type subscriptionList struct {
	Subscriptions []subscription `json:"subscriptions"`
}

type rotatedSecret struct {
	Secret   string   `json:"secret"`
	Warnings []string `json:"warnings"`
}

// orEmpty returns a list that is encoded as [] where it would be null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}
