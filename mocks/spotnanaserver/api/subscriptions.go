package api

import (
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
	"spotnana-sandbox/internal/store"
	"spotnana-sandbox/internal/travel"
	"spotnana-sandbox/internal/webhook"
)

func subscriptionResources() []resource {
	return []resource{
		withBody(subscriptionShape("!"), resource{
			on:      "POST /v3/webhooks/subscriptions",
			summary: "Subscribe to events",
			status:  http.StatusCreated,
			needs:   companyAdmin,
			do:      createSubscription,
		}),
		{
			on:      "GET /v3/webhooks/subscriptions",
			summary: "List subscriptions",
			mark:    pipeline.Described,
			status:  http.StatusOK,
			strict:  true,
			needs:   companyAdmin,
			query:   schema.Only(schema.Fields{"subscriberId": schema.UUID()}),
			do:      listSubscriptions,
		},
		{
			on:      "GET /v3/webhooks/subscriptions/{subscriptionId}",
			summary: "Get a subscription",
			status:  http.StatusOK,
			strict:  true,
			needs:   companyAdmin,
			over:    subscriptionAt,
			do:      getSubscription,
		},
		withBody(subscriptionShape(""), resource{
			on:      "PATCH /v3/webhooks/subscriptions/{subscriptionId}",
			summary: "Replace some fields of a subscription",
			status:  http.StatusNoContent,
			needs:   companyAdmin,
			over:    subscriptionAt,
			do:      updateSubscription,
		}),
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
		"customHeaders":           schema.Map(schema.Text().Length(0, 4096)).Names(0, most),
		"eventSource":             schema.Object(schema.Fields{"scopes!": schema.List(scope).Items(1, most)}),
	})
}

func (r *request) subscription() (store.Subscription, error) {
	id, err := r.uuidAt("subscriptionId")
	if err != nil {
		return store.Subscription{}, err
	}
	return find(r.tx.Subscriptions().Get, "subscription", strings.ToLower(id))
}

func subscriptionAt(r *request) (scope, error) {
	s, err := r.subscription()
	return r.subscriptionScope(s), err
}

func createSubscription(r *request) (any, error) {
	subscriber, err := r.administer("subscriberId", strings.ToLower(r.In.Text("subscriberId")))
	if err != nil {
		return nil, err
	}
	if !r.In.Has("eventSource") {
		r.Warn(refusal.InvalidRequest.Hint("eventSource is missing, so this hears of the travellers of %s. Spotnana's "+
			"guides allow that, but its reference requires the field. Send it.", subscriber.Name).On("eventSource"))
	}
	secret := string(signature.NewSecret())
	saved, err := r.saveSubscription(store.Subscription{
		Company: subscriber.ID,
		Scopes:  travel.ScopeOf(subscriber.ID, subscriber.IsTMC()),
		Secrets: []string{secret},
		Active:  true,
	})
	return schema.Doc{"id": saved.ID, "hmacSigningSecret": secret}, err
}

func updateSubscription(r *request) (any, error) {
	s, err := r.subscription()
	if err != nil {
		return nil, err
	}
	if r.In.Has("subscriberId") && !strings.EqualFold(r.In.Text("subscriberId"), s.Company) {
		return nil, invalid("subscriberId", "A subscription cannot change its subscriber, which is %s. "+
			"Make another, and set this one's isActive to false.", s.Company)
	}
	_, err = r.saveSubscription(s)
	return nil, err
}

// saveSubscription stores one with the fields that the request gives in place of its own.
func (r *request) saveSubscription(s store.Subscription) (_ store.Subscription, err error) {
	if r.In.Has("name") {
		s.Name = r.In.Text("name")
	}
	if r.In.Has("eventTypes") {
		s.Events = r.In.Texts("eventTypes")
	}
	if r.In.Has("isActive") {
		s.Active = r.In.Bool("isActive")
	}
	for _, take := range []func(*store.Subscription) error{r.takeScopes, r.takeURL, r.takeHeaders} {
		if err := take(&s); err != nil {
			return s, err
		}
	}
	s, err = r.travel.SaveSubscription(s)
	r.tx.AfterCommit(func() { r.Instance.Outbox.Wake(s.ID) })
	return s, err
}

func (r *request) takeURL(s *store.Subscription) error {
	if !r.In.Has("url") {
		return nil
	}
	s.URL, s.StandIn = strings.TrimSpace(r.In.Text("url")), false
	s.ByAPI = &store.Origin{Host: r.Site.Host, Offset: r.Site.Offset}
	if err := r.Client().MayCall("url", s.URL); err != nil {
		return err
	}
	if !strings.HasPrefix(strings.ToLower(s.URL), "https:") {
		r.Warn(refusal.InvalidRequest.Hint("url begins with http://. The sandbox takes that, but Spotnana wants " +
			"a public https:// address.").On("url"))
	}
	return nil
}

func (r *request) takeHeaders(s *store.Subscription) error {
	if !r.In.Has("customHeaders") {
		return nil
	}
	given := r.In.Doc("customHeaders")
	s.Headers = map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		s.Headers[name], _ = given[name].(string)
		if !scenario.CanSendHeader(name, s.Headers[name]) {
			return invalid("customHeaders", "customHeaders has %q, which cannot be sent. A name has no spaces or "+
				"colon, and a value is one line.", name)
		}
		if scenario.ReservedHeader(name) {
			r.Warn(refusal.InvalidRequest.Hint("customHeaders cannot replace %s, which Spotnana sets itself, so that "+
				"value is not sent. Use another name.", name).On("customHeaders"))
		}
	}
	return nil
}

func getSubscription(r *request) (any, error) {
	s, err := r.subscription()
	return r.subscriptionView(s), err
}

func listSubscriptions(r *request) (any, error) {
	subscriber := strings.ToLower(r.Query.Text("subscriberId"))
	if subscriber != "" {
		if _, err := r.administer("subscriberId", subscriber); err != nil {
			return nil, err
		}
	}
	listed := keep(travel.SubscriptionsOf(r.tx, r.Caller.TMC), func(s store.Subscription) bool {
		return (subscriber == "" || s.Company == subscriber) && r.allow(companyAdmin, r.subscriptionScope(s)) == nil
	})
	return schema.Doc{"subscriptions": each(listed, r.subscriptionView)}, nil
}

func (r *request) subscriptionView(s store.Subscription) schema.Doc {
	label := func(id string) reference {
		if company, _ := r.tx.Companies().Get(id); company.TMC != r.Caller.TMC {
			return reference{ID: id} // it has gone, or has moved to another TMC
		}
		return r.view().companyRef(id)
	}
	scopes := each(s.Scopes, func(predicates []store.Predicate) schema.Doc {
		return schema.Doc{"predicates": each(predicates, func(p store.Predicate) schema.Doc {
			return schema.Doc{
				"type":            p.Type,
				"comparator":      "IN",
				"values":          p.Values,
				"valuesWithLabel": each(p.Values, label),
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
