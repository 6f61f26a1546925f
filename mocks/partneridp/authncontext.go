package partneridp

import (
	"cmp"
	"slices"
	"strings"

	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// This file has what an AuthnRequest can ask of the sign-in itself: who signs in, and how.

// contextClasses lists the authentication context classes that a sign-in here can count as, the strongest first.
func contextClasses() []string {
	const prefix = "urn:oasis:names:tc:SAML:2.0:ac:classes:"
	return []string{prefix + "PasswordProtectedTransport", prefix + "Password", prefix + "unspecified"}
}

// contextClass returns the class that meets the request. Any that is not ours counts as stronger than ours.
func (req authnRequest) contextClass(c *pipeline.Call) (string, error) {
	ours := contextClasses()
	if req.RequestedAuthnContext == nil {
		return ours[0], nil
	}
	asked := req.RequestedAuthnContext.ClassRefs()
	comparison := cmp.Or(req.RequestedAuthnContext.Comparison, "exact")
	for _, class := range asked {
		rank := slices.Index(ours, strings.TrimSpace(class))
		switch {
		case rank >= 0 && (comparison == "exact" || comparison == "maximum"):
			return ours[rank], nil
		case rank >= 0 && comparison == "minimum", rank > 0 && comparison == "better", comparison == "maximum":
			return ours[0], nil
		}
	}
	return ours[0], c.RefuseIfStrict(refusal.InvalidRequest.Hint(
		"The RequestedAuthnContext has the Comparison %.100q and the classes %.500s, which a sign-in here cannot "+
			"meet: it is %s. Ask for that, or for none (SAML core 3.3.2.2.1).",
		comparison, suggest.List(asked), ours[0]))
}

// checkSubject warns of a sign-in by another user than the one whom the request names, or refuses it when strict.
func (req authnRequest) checkSubject(c *pipeline.Call, session store.AuthGrant) error {
	if req.Subject == nil || req.Subject.NameID == nil {
		return nil
	}
	names := []string{session.Email, newParty(req.serviceProvider, saml.PersistentNameIDFormat, session).NameID}
	for _, party := range session.Parties {
		if party.EntityID == req.serviceProvider {
			names = append(names, party.NameID)
		}
	}
	asked := scenario.FoldEmail(req.Subject.NameID.Value)
	if slices.ContainsFunc(names, func(name string) bool { return scenario.FoldEmail(name) == asked }) {
		return nil
	}
	return c.RefuseIfStrict(refusal.InvalidRequest.Hint(
		"The AuthnRequest has the Subject %.200q, but %s signed in. An assertion "+
			"must be about that subject (SAML core 3.4.1.4). To let anybody sign in, leave it out.",
		req.Subject.NameID.Value, session.Email))
}
