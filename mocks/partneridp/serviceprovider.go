package partneridp

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/partner"
)

// A serviceProvider is a SAML party that is registered here.
type serviceProvider struct {
	entityID  string
	consumers []saml.IndexedEndpoint // those that take HTTP-POST
	logouts   []saml.Endpoint        // those that a browser can reach
}

// findServiceProvider returns a registered service provider that has at least one consumer.
func (p *idp) findServiceProvider(c *pipeline.Call, entityID string) (serviceProvider, error) {
	owner, candidates := role.PartnerServer, scenario.Sorted(c.Scenario.PartnerIdP.SAML.ServiceProviders)
	if entityID == scenario.SpotnanaEntityID {
		metadata := scenario.Metadata{MetadataURL: c.Site.URL(role.SpotnanaIdP) + "/saml2/metadata"}
		owner, candidates = role.SpotnanaIdP, []*scenario.ServiceProvider{{Metadata: metadata}}
	}
	known := []string{scenario.SpotnanaEntityID}
	var unread error // the first metadata that could not be read, which may have been the wanted one
	for _, candidate := range candidates {
		sp, err := p.resolve(c, candidate, owner)
		if sp.entityID == entityID && len(sp.consumers) > 0 {
			return sp, nil
		}
		known = append(known, sp.entityID)
		unread = cmp.Or(unread, err)
	}
	if unread != nil {
		return serviceProvider{}, unread
	}
	return serviceProvider{}, refusal.InvalidRequest.Hint("No service provider %q with an HTTP-POST consumer is "+
		"registered. Add it under partner-idp.saml.serviceProviders. %s", entityID, suggest.Choice(entityID, known))
}

// resolve reads an entry of the scenario, fetching its metadata if it has any. owner is the role that serves that.
func (p *idp) resolve(c *pipeline.Call, entry *scenario.ServiceProvider, owner string) (serviceProvider, error) {
	sp := serviceProvider{
		entityID:  entry.EntityID,
		consumers: []saml.IndexedEndpoint{{Location: entry.ACSURL}},
	}
	if entry.Given() {
		from := outbound.Request{Role: owner, URL: entry.MetadataURL}.At(role.SAMLMetadata)
		entities, err := p.entities.Read(c, entry.MetadataFile, from, partner.FromCache)
		if err != nil {
			return serviceProvider{}, err
		}
		sp = fromMetadata(entities[0])
	}
	if sp.logouts == nil && entry.SLOURL != "" {
		sp.logouts = bothBindings(entry.SLOURL)
	}
	return sp, nil
}

func fromMetadata(entity saml.EntityDescriptor) serviceProvider {
	sp := serviceProvider{entityID: entity.EntityID}
	for _, descriptor := range entity.SPSSODescriptors {
		for _, consumer := range descriptor.AssertionConsumerServices {
			if consumer.Binding == saml.HTTPPostBinding {
				sp.consumers = append(sp.consumers, consumer)
			}
		}
		for _, service := range descriptor.SingleLogoutServices {
			if service.Binding == saml.HTTPPostBinding || service.Binding == saml.HTTPRedirectBinding {
				sp.logouts = append(sp.logouts, service)
			}
		}
	}
	return sp
}

// consumer returns where the response to a request goes: by its URL, by its index, or else to the default one.
func (sp serviceProvider) consumer(c *pipeline.Call, request saml.AuthnRequest) (string, error) {
	var urls, indexes []string
	for _, consumer := range sp.consumers {
		urls = append(urls, consumer.Location)
		indexes = append(indexes, strconv.Itoa(consumer.Index))
	}
	url, index := request.AssertionConsumerServiceURL, request.AssertionConsumerServiceIndex
	switch {
	case url != "" && !slices.Contains(urls, url):
		return "", refusal.RedirectNotAllowed.Hint("The AssertionConsumerServiceURL is %q, but %s has registered %s. "+
			"They must match exactly.", url, sp.entityID, suggest.List(urls))
	case url != "":
		return url, nil
	case index == "":
		return sp.defaultConsumer(), nil
	case slices.Contains(indexes, index):
		return urls[slices.Index(indexes, index)], nil
	}
	return sp.defaultConsumer(), c.RefuseIfStrict(refusal.RedirectNotAllowed.Hint(
		"The AssertionConsumerServiceIndex is %q, but the HTTP-POST consumers of %s have %s. "+
			"Send one of those, or register metadata that has yours.",
		index, sp.entityID, suggest.List(indexes)))
}

// defaultConsumer returns the first consumer with isDefault true, or else the first without isDefault, or else the
// first of all (SAML metadata 2.2.3).
func (sp serviceProvider) defaultConsumer() string {
	var marked, unmarked string
	for _, consumer := range sp.consumers {
		if consumer.IsDefault == nil {
			unmarked = cmp.Or(unmarked, consumer.Location)
		} else if *consumer.IsDefault {
			marked = cmp.Or(marked, consumer.Location)
		}
	}
	return cmp.Or(marked, unmarked, sp.consumers[0].Location)
}

// logoutServiceOf returns where a service provider takes logout messages, by this binding if it can.
func (p *idp) logoutServiceOf(c *pipeline.Call, entityID, binding string) (saml.Endpoint, error) {
	sp, err := p.findServiceProvider(c, entityID)
	if err != nil {
		return saml.Endpoint{}, err
	}
	if sp.logouts == nil {
		return saml.Endpoint{}, refusal.InvalidRequest.Hint("The service provider %s has no SingleLogoutService with "+
			"the HTTP-Redirect or HTTP-POST binding. Put one into its metadata, or give it a sloUrl under "+
			"partner-idp.saml.serviceProviders.", sp.entityID)
	}
	i := slices.IndexFunc(sp.logouts, func(service saml.Endpoint) bool { return service.Binding == binding })
	return sp.logouts[max(0, i)], nil
}
