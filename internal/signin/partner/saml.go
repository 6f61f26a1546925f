package partner

import (
	"crypto/x509"
	"encoding/base64"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/sliceutil"
)

// FakeIdPEntityID is the fake partner IdP's name in SAML. It is fixed, so that it holds under any host name.
const FakeIdPEntityID = "urn:spotnana-sandbox:partner-idp"

// Entities caches SAML metadata.
type Entities struct {
	cache Cache[[]saml.EntityDescriptor]
}

// A Freshness says whether metadata may come from the cache.
type Freshness bool

// The values of Freshness.
const (
	FromCache Freshness = false
	Refetched Freshness = true
)

// Read returns the entities, at least one, in the scenario's file or else at the request's URL.
func (e *Entities) Read(
	c *pipeline.Call, file *scenario.File, from outbound.Request, fresh Freshness,
) ([]saml.EntityDescriptor, error) {
	if file != nil {
		entities, err := parseMetadata(file.Data)
		if err != nil {
			return nil, refusal.PartnerBadReply.Hint("%s is not SAML metadata: %v.", file.Path, err)
		}
		return entities, nil
	}
	usable := func([]saml.EntityDescriptor) bool { return fresh == FromCache }
	return e.cache.Get(c, from.URL, usable, func() ([]saml.EntityDescriptor, error) {
		reply, err := c.Client().Send(from)
		if err != nil {
			return nil, err
		}
		if err := checkServed(reply); err != nil {
			return nil, err
		}
		entities, err := parseMetadata(reply.Body)
		if err != nil {
			return nil, reply.Unusable(fmt.Sprintf("it is not SAML metadata: %v. %s", err, QuoteReply(reply)))
		}
		return entities, nil
	})
}

// A SAMLProvider is what usable metadata says about an identity provider.
type SAMLProvider struct {
	EntityID        string
	Binding, SignOn string // how and where it takes requests
	Certificates    []*x509.Certificate

	org                  string // its key, for hints
	warnings, violations []*refusal.Refusal
}

const exportAgain = "Export it again from the identity provider."

// fault returns a refusal that names the metadata, and goes on with the rest of a sentence.
func (p SAMLProvider) fault(format string, args ...any) *refusal.Refusal {
	return refusal.PartnerBadReply.Hint("The SAML metadata of %s (entity %q) %s",
		p.org, p.EntityID, fmt.Sprintf(format, args...))
}

func metadataRequest(c *pipeline.Call, org *scenario.Org) outbound.Request {
	return c.Client().ToPartner(org.SAML.MetadataURL, role.PartnerIdP, "/saml/metadata").At(role.SAMLMetadata)
}

// IdPOf returns an org's SAML identity provider, if its metadata is usable.
func (e *Entities) IdPOf(c *pipeline.Call, org *scenario.Org, fresh Freshness) (SAMLProvider, error) {
	from := metadataRequest(c, org)
	entities, err := e.Read(c, org.SAML.MetadataFile, from, fresh)
	if err != nil {
		return SAMLProvider{}, err
	}
	provider, err := readProvider(c, org.Key, entities)
	if err != nil {
		e.cache.Forget(from.URL) // so that mended metadata is seen
	}
	return provider, err
}

// IdPForSignIn returns an org's SAML identity provider for the start of a sign-in, or for a contract check. Unlike
// IdPOf, it also reports the metadata's lesser faults.
func (e *Entities) IdPForSignIn(c *pipeline.Call, org *scenario.Org) (SAMLProvider, error) {
	provider, err := e.IdPOf(c, org, FromCache)
	if err != nil {
		return provider, err
	}
	for _, warning := range provider.warnings {
		c.Warn(warning)
	}
	err = RefuseEachIfStrict(c, provider.violations)
	if err != nil {
		e.cache.Forget(metadataRequest(c, org).URL) // so that mended metadata is seen
	}
	return provider, err
}

// readProvider takes the first identity provider among entities, and refuses it if no sign-in could succeed with it.
func readProvider(c *pipeline.Call, org string, entities []saml.EntityDescriptor) (p SAMLProvider, err error) {
	entity := entities[0]
	providers := sliceutil.Filter(entities, func(e saml.EntityDescriptor) bool { return len(e.IDPSSODescriptors) > 0 })
	if len(providers) > 0 {
		entity = providers[0]
	}
	p.org, p.EntityID = org, entity.EntityID
	p.Binding, p.SignOn = signOnService(entity)
	unreadable := p.readCertificates(entity)
	switch {
	case len(providers) == 0:
		return p, p.fault("has no IDPSSODescriptor, so it is not an identity provider's. %s", exportAgain)
	case p.EntityID == "":
		return p, p.fault("has no entityID, which the Issuer of each assertion is held against. %s", exportAgain)
	case isTemplate(p.EntityID):
		return p, p.fault("is the document for all tenants, and no assertion has that issuer. %s", useOwnTenant)
	case p.Binding == "":
		return p, p.fault("has no SingleSignOnService with the HTTP-Redirect or HTTP-POST binding. %s", exportAgain)
	case p.Certificates == nil && unreadable == "":
		return p, p.fault("has no signing certificate. %s", exportAgain)
	case p.Certificates == nil:
		return p, p.fault("has no signing certificate that can be used.%s Put in the identity provider's "+
			"certificate, or export the metadata again.", unreadable)
	case unreadable != "":
		p.warnings = append(p.warnings, p.fault("has a signing certificate that is passed over.%s Mend or remove it.",
			unreadable))
	}
	if len(providers) > 1 {
		p.warnings = append(p.warnings, p.fault("is the first of %d identity providers in one document, and the "+
			"others are passed over. Give a document with only yours.", len(providers)))
	}
	p.violations = p.violationsIn(c, entity)
	return p, nil
}

// violationsIn lists what rules out a sign-in, if the identity provider keeps to its metadata and to the standards.
func (p SAMLProvider) violationsIn(c *pipeline.Call, entity saml.EntityDescriptor) (found []*refusal.Refusal) {
	if slices.ContainsFunc(entity.IDPSSODescriptors, wantsSigned) {
		found = append(found, p.fault("has WantAuthnRequestsSigned, but Spotnana's requests are unsigned. "+
			"Let the identity provider take unsigned ones. If it does and its metadata still says true, "+
			"save that as a metadataFile and write false."))
	}
	if !slices.ContainsFunc(entity.IDPSSODescriptors, speaksSAML2) {
		listed := entity.IDPSSODescriptors[0].ProtocolSupportEnumeration
		found = append(found, p.fault("has the protocolSupportEnumeration %q, but Spotnana speaks only "+
			"SAML 2.0. It must list %s (SAML metadata 2.4.1).", listed, SAML2Protocol))
	}
	until := entity.ValidUntil
	for _, descriptor := range entity.IDPSSODescriptors {
		until = earlier(until, descriptor.ValidUntil)
	}
	if !until.IsZero() && until.Before(c.Now()) {
		found = append(found, p.fault("ran out at %s (the earliest validUntil in or around it). %s%s",
			until.UTC().Format(time.RFC3339), exportAgain, c.Clock.Note()))
	}
	return found
}

// SAML2Protocol is how metadata says that a party speaks SAML 2.0.
const SAML2Protocol = "urn:oasis:names:tc:SAML:2.0:protocol"

func speaksSAML2(descriptor saml.IDPSSODescriptor) bool {
	return slices.Contains(strings.Fields(descriptor.ProtocolSupportEnumeration), SAML2Protocol)
}

func wantsSigned(descriptor saml.IDPSSODescriptor) bool {
	return descriptor.WantAuthnRequestsSigned != nil && *descriptor.WantAuthnRequestsSigned
}

// readCertificates keeps the signing certificates that can be used, and returns a sentence on each of the others.
func (p *SAMLProvider) readCertificates(entity saml.EntityDescriptor) (unreadable string) {
	var found []saml.X509Certificate
	for _, descriptor := range entity.IDPSSODescriptors {
		for _, key := range descriptor.KeyDescriptors {
			if key.Use != "encryption" {
				found = append(found, key.KeyInfo.X509Data.X509Certificates...)
			}
		}
	}
	for i, element := range found {
		certificate, err := ReadCertificate(element.Data)
		if err != nil {
			unreadable += fmt.Sprintf(" Certificate %d, which begins %.32q, %v.",
				i+1, strings.TrimSpace(element.Data), err)
			continue
		}
		p.Certificates = append(p.Certificates, certificate)
	}
	return unreadable
}

// signOnService returns where an identity provider takes requests, by redirect if it can.
func signOnService(entity saml.EntityDescriptor) (binding, location string) {
	for _, binding := range []string{saml.HTTPRedirectBinding, saml.HTTPPostBinding} {
		for _, descriptor := range entity.IDPSSODescriptors {
			for _, service := range descriptor.SingleSignOnServices {
				if service.Binding == binding && isWebURL(service.Location) {
					return binding, service.Location
				}
			}
		}
	}
	return "", ""
}

// Metadata returns the provider in the form that the SAML library takes, with only what can be used.
func (p SAMLProvider) Metadata() *saml.EntityDescriptor {
	var descriptor saml.IDPSSODescriptor
	descriptor.KeyDescriptors = sliceutil.Map(p.Certificates, SigningDescriptor)
	return &saml.EntityDescriptor{EntityID: p.EntityID, IDPSSODescriptors: []saml.IDPSSODescriptor{descriptor}}
}

// SigningDescriptor returns a signing certificate as metadata has it.
func SigningDescriptor(certificate *x509.Certificate) saml.KeyDescriptor {
	descriptor := saml.KeyDescriptor{Use: "signing"}
	encoded := base64.StdEncoding.EncodeToString(certificate.Raw)
	descriptor.KeyInfo.X509Data.X509Certificates = []saml.X509Certificate{{Data: encoded}}
	return descriptor
}
