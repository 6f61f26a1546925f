package api

import (
	"cmp"
	"maps"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/signature"
	"spotnana-sandbox/internal/sliceutil"
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/webhook"
)

func subscriptionResources() []Resource {
	return []Resource{
		{
			On:      "POST /v3/webhooks/subscriptions",
			Summary: "Subscribe to events",
			Status:  http.StatusCreated,
			Access:  CompanyAdmin,
			Body:    subscriptionShape("!"),
			Handle:  WithBody(createSubscription),
		},
		{
			On:       "GET /v3/webhooks/subscriptions",
			Summary:  "List subscriptions",
			Fidelity: pipeline.Described,
			Access:   CompanyAdmin,
			Query:    schema.Only(schema.Fields{"subscriberId": schema.UUID()}),
			Handle:   WithQuery(listSubscriptions),
		},
		{
			On:      "GET /v3/webhooks/subscriptions/{subscriptionId}",
			Summary: "Get a subscription",
			Access:  CompanyAdmin,
			Target:  subscriptionInPath,
			Handle:  getSubscription,
		},
		{
			On:           "PATCH /v3/webhooks/subscriptions/{subscriptionId}",
			Summary:      "Replace some fields of a subscription",
			Status:       http.StatusNoContent,
			Access:       CompanyAdmin,
			Target:       subscriptionInPath,
			Body:         subscriptionShape(""),
			OptionalBody: true,
			Handle:       WithBody(updateSubscription),
		},
	}
}

// subscriptionShape takes "!" where the main fields are required.
func subscriptionShape(required string) *schema.Shape {
	const most = 100
	predicate := schema.Object(schema.Fields{
		"type!":           schema.OneOf(store.OfCompany, store.OfBookingTMC, store.OfContractingTMC),
		"values!":         schema.List(schema.UUID()).Items(1, 10*most),
		"comparator":      schema.OneOf("IN"),
		"valuesWithLabel": schema.List(schema.Object(nil)).ReadOnly(),
	})
	scope := schema.Object(schema.Fields{"predicates!": schema.List(predicate).Items(1, most)})
	return schema.Object(schema.Fields{
		"subscriberId" + required: schema.UUID(),
		"name" + required:         schema.Text().Length(1, 1000),
		"url" + required:          schema.Text().Length(1, 2048),
		"eventTypes" + required:   schema.List(schema.OneOf(webhook.Types()...)).Items(1, most),
		"id":                      schema.Text().ReadOnly(),
		"isActive":                schema.Bool(),
		"customHeaders":           schema.Map(schema.Text().Length(0, 4096)).FieldCount(0, most),
		"eventSource":             schema.Object(schema.Fields{"scopes!": schema.List(scope).Items(1, most)}),
	})
}

func (r *Request) subscription() (store.Subscription, error) {
	id, err := r.uuidInPath("subscriptionId")
	if err != nil {
		return store.Subscription{}, err
	}
	return find(r.Tx.Subscriptions().Get, "subscription", id)
}

func subscriptionInPath(r *Request) (Scope, error) {
	s, err := r.subscription()
	return r.subscriptionScope(s), err
}

// subscriptionFields are those that a request gives. One that it leaves out is empty or nil.
type subscriptionFields struct {
	Subscriber string            `json:"subscriberId"`
	Name       *string           `json:"name"`
	URL        *string           `json:"url"`
	Events     *[]string         `json:"eventTypes"`
	Active     *bool             `json:"isActive"`
	Headers    map[string]string `json:"customHeaders"`
	Source     *struct {
		Scopes []eventScope `json:"scopes"`
	} `json:"eventSource"`
}

type eventScope struct {
	Predicates []store.Predicate `json:"predicates"`
}

func createSubscription(r *Request, in subscriptionFields) (any, error) {
	subscriber, err := r.companyToAdminister("subscriberId", in.Subscriber)
	if err != nil {
		return nil, err
	}
	if in.Source == nil {
		r.Warn(refusal.InvalidRequest.Hint("eventSource is missing, so this hears of the travellers of %s. Spotnana's "+
			"guides allow that, but its reference requires the field. Send it.", subscriber.Name).On("eventSource"))
	}
	secret := string(signature.NewSecret())
	saved, err := r.saveSubscription(store.Subscription{
		Company: subscriber.ID,
		Scopes:  travel.ScopeOf(subscriber.ID, subscriber.IsTMC()),
		Secrets: []string{secret},
		Active:  true,
	}, in)
	return schema.Doc{"id": saved.ID, "hmacSigningSecret": secret}, err
}

func updateSubscription(r *Request, in subscriptionFields) (any, error) {
	s, err := r.subscription()
	if err != nil {
		return nil, err
	}
	if cmp.Or(in.Subscriber, s.Company) != s.Company {
		return nil, refusal.Invalid("subscriberId", "A subscription cannot change its subscriber, which is %s. "+
			"Make another, and set this one's isActive to false.", s.Company)
	}
	_, err = r.saveSubscription(s, in)
	return nil, err
}

// saveSubscription stores a subscription with the fields that the request gives in place of its own.
func (r *Request) saveSubscription(s store.Subscription, in subscriptionFields) (_ store.Subscription, err error) {
	s.Name = valueOr(in.Name, s.Name)
	s.Events = valueOr(in.Events, s.Events)
	s.Active = valueOr(in.Active, s.Active)
	for _, set := range []func(*store.Subscription, subscriptionFields) error{r.setScopes, r.setURL, r.setHeaders} {
		if err := set(&s, in); err != nil {
			return s, err
		}
	}
	s, err = r.Travel.SaveSubscription(s)
	r.Tx.AfterCommit(func() { r.Instance.Outbox.Wake(s.ID) })
	return s, err
}

func (r *Request) setURL(s *store.Subscription, in subscriptionFields) error {
	if in.URL == nil {
		return nil
	}
	s.URL, s.StandIn = strings.TrimSpace(*in.URL), false
	s.ByAPI = new(r.Site.Origin)
	if err := r.Client().MayCall("url", s.URL); err != nil {
		return err
	}
	if !strings.HasPrefix(strings.ToLower(s.URL), "https:") {
		r.Warn(refusal.InvalidRequest.Hint("url begins with http://. The sandbox takes that, but Spotnana wants " +
			"a public https:// address.").On("url"))
	}
	return nil
}

func (r *Request) setHeaders(s *store.Subscription, in subscriptionFields) error {
	if in.Headers != nil {
		s.Headers = in.Headers
	}
	for _, name := range slices.Sorted(maps.Keys(in.Headers)) {
		if !scenario.CanSendHeader(name, s.Headers[name]) {
			return refusal.Invalid("customHeaders", "customHeaders has %q, which cannot be sent. "+
				"A name has no spaces or colon, and a value is one line.", name)
		}
		if scenario.ReservedHeader(name) {
			r.Warn(refusal.InvalidRequest.Hint("customHeaders cannot replace %s, which Spotnana sets itself, so that "+
				"value is not sent. Use another name.", name).On("customHeaders"))
		}
	}
	return nil
}

func getSubscription(r *Request) (any, error) {
	s, err := r.subscription()
	return r.subscriptionView(s), err
}

func listSubscriptions(r *Request, in subscriptionFields) (any, error) {
	subscriber := in.Subscriber
	if subscriber != "" {
		if _, err := r.companyToAdminister("subscriberId", subscriber); err != nil {
			return nil, err
		}
	}
	listed := sliceutil.Filter(r.Tx.SubscriptionsOf(r.Caller.TMC), func(s store.Subscription) bool {
		return (subscriber == "" || s.Company == subscriber) && r.Allow(CompanyAdmin, r.subscriptionScope(s)) == nil
	})
	return schema.Doc{"subscriptions": sliceutil.Map(listed, r.subscriptionView)}, nil
}

func (r *Request) subscriptionView(s store.Subscription) schema.Doc {
	label := func(id string) Reference {
		if company, _ := r.Tx.Companies().Get(id); company.TMC != r.Caller.TMC {
			return Reference{ID: id} // it has gone, or has moved to another TMC
		}
		return r.view().companyRef(id)
	}
	scopes := sliceutil.Map(s.Scopes, func(predicates []store.Predicate) schema.Doc {
		return schema.Doc{"predicates": sliceutil.Map(predicates, func(p store.Predicate) schema.Doc {
			return schema.Doc{
				"type":            p.Type,
				"comparator":      "IN",
				"values":          p.Values,
				"valuesWithLabel": sliceutil.Map(p.Values, label),
			}
		})}
	})
	headers := map[string]string{}
	maps.Copy(headers, s.Headers)
	return schema.Doc{
		"id":            s.ID,
		"subscriberId":  s.Company,
		"name":          s.Name,
		"url":           r.Client().ToPartner(s.URL, role.PartnerServer, webhook.FakePath).URL,
		"eventTypes":    s.Events,
		"isActive":      s.Active,
		"customHeaders": headers,
		"eventSource":   schema.Doc{"scopes": scopes},
	}
}
