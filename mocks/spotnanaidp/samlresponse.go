package spotnanaidp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/beevik/etree"
	"github.com/crewjam/saml"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/signin/partner"
)

// An unverifiedResponse is a response as it came. Nothing in it is verified, so it serves to refuse and to
// explain, and never to sign anybody in.
type unverifiedResponse struct {
	document []byte
	root     *etree.Element // empty if the document is no XML
}

const confirmationPath = "./Assertion/Subject/SubjectConfirmation/SubjectConfirmationData"

const startedAtIdP = "The SAML response has no InResponseTo, as when a sign-in is started at the identity provider. " +
	"That is not served: begin at the Spotnana UI, and answer with the ID of its AuthnRequest."

func readResponse(document []byte) unverifiedResponse {
	parsed := etree.NewDocument()
	if parsed.ReadFromBytes(document) != nil || parsed.Root() == nil {
		return unverifiedResponse{document: document, root: etree.NewElement("")}
	}
	return unverifiedResponse{document: document, root: parsed.Root()}
}

func (resp unverifiedResponse) has(path string) bool { return resp.root.FindElement(path) != nil }

// values returns an attribute of each element at these paths, or with no attribute their text, each value once.
func (resp unverifiedResponse) values(attribute string, paths ...string) (found []string) {
	const most = 10
	for _, path := range paths {
		for _, element := range resp.root.FindElements(path) {
			value := element.Text()
			if attribute != "" {
				value = element.SelectAttrValue(attribute, "")
			}
			if value != "" && len(found) < most && !slices.Contains(found, value) {
				found = append(found, value)
			}
		}
	}
	return found
}

// mismatch says what the response has in the place of want.
func mismatch(what string, got []string, want string) *refusal.Refusal {
	var others []string
	for _, value := range got {
		if value != want {
			others = append(others, fmt.Sprintf("%.200q", value))
		}
	}
	if others == nil {
		return refusal.ClaimMismatch.Hint("The SAML response lacks its %s. The %[1]s must be %s.", what, want)
	}
	return refusal.ClaimMismatch.Hint("The SAML response has the %s %s. The %[1]s must be %[3]s.",
		what, suggest.List(others), want)
}

func (resp unverifiedResponse) isUnsolicited() bool {
	return resp.root.Tag == "Response" && resp.values("InResponseTo", ".", confirmationPath) == nil
}

func (resp unverifiedResponse) isDenial() bool {
	code := cmp.Or(resp.values("Value", "./Status/StatusCode")...)
	return code != "" && code != saml.StatusSuccess
}

// status quotes the codes and the message, as the end of a sentence.
func (resp unverifiedResponse) status() string {
	codes := resp.values("Value", "./Status/StatusCode", "./Status/StatusCode//StatusCode")
	short := strings.ReplaceAll(strings.Join(codes, " / "), "urn:oasis:names:tc:SAML:2.0:status:", "")
	text := "the status " + partner.Quote(short)
	if message := cmp.Or(resp.values("", "./Status/StatusMessage")...); message != "" {
		text += " and the message " + partner.Quote(message)
	}
	return text
}

func (resp unverifiedResponse) denial(org *scenario.Org, acs string) error {
	cure := fmt.Sprintf("Spotnana sent an unsigned request from %s, for the consumer %s.",
		scenario.SpotnanaEntityID, acs)
	switch cmp.Or(resp.values("Value", "./Status/StatusCode/StatusCode", "./Status/StatusCode")...) {
	case saml.StatusInvalidNameIDPolicy:
		cure = "Spotnana asks for the NameID format " + string(saml.EmailAddressNameIDFormat) + ". Let the identity " +
			"provider issue that."
	case saml.StatusAuthnFailed:
		cure = "The user did not get through the sign-in there."
	case saml.StatusUnknownPrincipal:
		cure = "The identity provider does not know the user."
	case saml.StatusUnsupportedBinding:
		cure = "Spotnana asks for the response by HTTP-POST. Allow that binding."
	}
	return refusal.PartnerRefused.Hint("The identity provider of %s answered with %s. %s",
		org.Name, resp.status(), cure)
}

func (resp unverifiedResponse) withoutRelayState() *refusal.Refusal {
	const sendBack = "Send back the one that came with the AuthnRequest."
	switch {
	case resp.isDenial():
		return refusal.InvalidRequest.Hint("RelayState is missing, and the response has %s. %s",
			resp.status(), sendBack)
	case resp.isUnsolicited():
		return refusal.InvalidRequest.Hint("RelayState is missing. %s", startedAtIdP)
	}
	return refusal.InvalidRequest.Hint("RelayState is missing. %s", sendBack)
}

// explain turns the SAML library's verdict into a refusal that names the cause.
func (resp unverifiedResponse) explain(clk *clock.Clock, err error, sp *saml.ServiceProvider, requestID string) error {
	if invalid, ok := errors.AsType[*saml.InvalidResponseError](err); ok {
		err = invalid.PrivateErr
	}
	unusable, acs := refusal.PartnerBadReply, sp.AcsURL.String()
	switch {
	case resp.root.Tag == "":
		return unusable.Hint("SAMLResponse is not well-formed XML. Send a whole Response in base64, not deflated.")
	case resp.root.Tag != "Response":
		return unusable.Hint("SAMLResponse holds a %.100s, where a Response is expected.", resp.root.Tag)
	case errors.Is(err, saml.ErrUntrustedCertificate):
		return refusal.UnknownKey.Hint("The SAML response is signed with a certificate that is not in the identity " +
			"provider's metadata. Publish the certificate there.")
	case strings.Contains(err.Error(), "signature element not present"): // the library does not export this error
		return refusal.BadSignature.Hint("The SAML response is unsigned. Sign the response or the assertion.")
	case errors.Is(err, partner.ErrOtherKey):
		return refusal.BadSignature.Hint(
			"The SAML response has a signature that does not verify with any certificate in the identity provider's " +
				"metadata. Sign with the key of one, or publish the certificate of the key that signs.")
	case errors.Is(err, partner.ErrAltered):
		return refusal.BadSignature.Hint("The SAML response has a signature that does not verify, since its digest " +
			"is not that of what came. Change nothing after signing, not even white space.")
	case errors.Is(err, saml.ErrInvalidSignature):
		return refusal.BadSignature.Hint("The SAML response has a signature that does not verify (%v). "+
			"Sign the response or the assertion with the key in the metadata, and change nothing afterwards.", err)
	case resp.encrypted() != "":
		return unusable.Hint("The SAML response has an encrypted %s, and Spotnana has no key to open it. "+
			"Turn encryption off at the identity provider.", resp.encrypted())
	case errors.Is(err, saml.ErrIssuerMismatch):
		r := mismatch("Issuer", resp.values("", "./Issuer", "./Assertion/Issuer"), sp.IDPMetadata.EntityID)
		r.Hint += " That is the entityID in the metadata."
		return r
	case errors.Is(err, saml.ErrAudienceMismatch):
		return mismatch("Audience", resp.values("", "./Assertion/Conditions/AudienceRestriction/Audience"), sp.EntityID)
	case errors.Is(err, saml.ErrDestinationMismatch) && strings.Contains(err.Error(), "Recipient"):
		return mismatch("Recipient", resp.values("Recipient", confirmationPath), acs)
	case errors.Is(err, saml.ErrDestinationMismatch):
		return mismatch("Destination", resp.values("Destination", "."), acs)
	case errors.Is(err, saml.ErrRequestIDMismatch) && resp.isUnsolicited():
		return refusal.ClaimMismatch.Hint("%s", startedAtIdP)
	case errors.Is(err, saml.ErrRequestIDMismatch):
		r := mismatch("InResponseTo", resp.values("InResponseTo", ".", confirmationPath), requestID)
		r.Hint += " That is the ID of the AuthnRequest; both the Response and its SubjectConfirmationData need it."
		return r
	case errors.Is(err, saml.ErrExpired), errors.Is(err, saml.ErrNotYetValid):
		return resp.explainTimes(clk, err)
	case errors.Is(err, saml.ErrAssertionReplayed):
		return refusal.Replayed.Hint("The assertion's ID was seen before. Each assertion needs an ID of its own, and " +
			"counts once.")
	case errors.Is(err, saml.ErrMissingElement) && resp.missing() != "":
		return unusable.Hint("The SAML response has no %s.", resp.missing())
	}
	return unusable.Hint("The SAML response could not be read as SAML 2.0: %v.", err)
}

func (resp unverifiedResponse) encrypted() (what string) {
	switch {
	case resp.has("./EncryptedAssertion"):
		return "assertion"
	case resp.has("./Assertion/Subject//EncryptedID"):
		return "NameID"
	case resp.has("./Assertion/AttributeStatement/EncryptedAttribute"):
		return "attribute"
	}
	return ""
}

// missing names the first element that the response needs and lacks, with what to do.
func (resp unverifiedResponse) missing() string {
	const bearer = "./Assertion/Subject/SubjectConfirmation[@Method='urn:oasis:names:tc:SAML:2.0:cm:bearer']"
	for _, needed := range []struct{ path, what string }{
		{"./Assertion", "Assertion, although its status is Success"},
		{"./Assertion/Subject", "Subject in its assertion. Add one, with a NameID and a bearer SubjectConfirmation"},
		{"./Assertion/Subject/NameID", "NameID in its Subject. Spotnana asks for one in the format " +
			string(saml.EmailAddressNameIDFormat) + ", and takes any. Have the identity provider send one"},
		{"./Assertion/Conditions", "Conditions in its assertion. Add them, with an AudienceRestriction"},
		{bearer, "SubjectConfirmation with the method bearer. Add one"},
		{bearer + "/SubjectConfirmationData", "SubjectConfirmationData. Add it, with Recipient, NotOnOrAfter and " +
			"InResponseTo"},
		{"./Assertion/AuthnStatement", "AuthnStatement in its assertion. Add one"},
	} {
		if !resp.has(needed.path) {
			return needed.what
		}
	}
	return ""
}

// explainTimes lays the response's times beside the sandbox's.
func (resp unverifiedResponse) explainTimes(clk *clock.Clock, err error) *refusal.Refusal {
	var times []string
	for _, name := range []string{"IssueInstant", "NotBefore", "NotOnOrAfter"} {
		for _, value := range resp.values(name, ".", "./Assertion", "./Assertion/Conditions", confirmationPath) {
			times = append(times, name+" "+value)
		}
	}
	seen := fmt.Sprintf("it has %s, and the time is %s.", suggest.List(times), clk.Now().UTC().Format(time.RFC3339))
	switch {
	case errors.Is(err, saml.ErrNotYetValid):
		return refusal.ClaimMismatch.Hint(
			"The SAML response is not valid yet: %s Check the identity provider's clock.%s", seen, clk.Note())
	case resp.has(confirmationPath) && resp.values("NotOnOrAfter", confirmationPath) == nil:
		return refusal.TokenExpired.Hint("The assertion's SubjectConfirmationData has no NotOnOrAfter, so it counts " +
			"as expired. Add one.").Forbidden()
	}
	return refusal.TokenExpired.Hint("The SAML response has expired: %s It must come within %.0f seconds of its "+
		"IssueInstant. Check the identity provider's clock.%s",
		seen, saml.MaxIssueDelay.Seconds(), clk.Note()).Forbidden()
}

// checkSSOProfile holds a response that the library took against the web SSO profile.
func (resp unverifiedResponse) checkSSOProfile(c *pipeline.Call, assertion *saml.Assertion) error {
	const entityFormat = "urn:oasis:names:tc:SAML:2.0:nameid-format:entity"
	var violations []*refusal.Refusal
	violate := func(format string, args ...any) {
		violations = append(violations, refusal.PartnerBadReply.Hint(format, args...))
	}
	if resp.has("./Signature") && !resp.has("./Issuer") {
		violate("The SAML response is signed, but has no Issuer of its own. Add one (SAML profiles 4.1.4.2).")
	}
	for _, format := range resp.values("Format", "./Issuer", "./Assertion/Issuer") {
		if format != entityFormat {
			violate("The SAML response has an Issuer with the Format %q. Leave that out (SAML profiles 4.1.4.2).",
				format)
		}
	}
	if resp.values("NotBefore", confirmationPath) != nil {
		violate("The assertion's SubjectConfirmationData has NotBefore. " +
			"Keep that to its Conditions (SAML profiles 4.1.4.2).")
	}
	if name := assertion.Subject.NameID; name != nil && strings.TrimSpace(name.Value) == "" {
		violate("The assertion's NameID is empty. Put the user's address or id there (SAML core 1.3.1).")
	}
	for _, statement := range assertion.AuthnStatements {
		if until := statement.SessionNotOnOrAfter; until != nil && !c.Now().Before(*until) {
			violate("The assertion's SessionNotOnOrAfter is %s, so the session that it begins has ended already "+
				"(SAML core 2.7.2). Check the identity provider's clock, and how long its sessions last.%s",
				until.UTC().Format(time.RFC3339), c.Clock.Note())
		}
	}
	for _, unknown := range assertion.Conditions.UnknownConditions {
		violate("The assertion has a %s that is not understood. Leave it out (SAML core 2.5.1.1).", unknown.Local)
	}
	if count := len(resp.root.SelectElements("Assertion")); count > 1 {
		c.Warn(refusal.PartnerBadReply.Hint(
			"The SAML response has %d assertions, and only the first valid one is read. Send one.", count))
	}
	for _, algorithm := range resp.values("Algorithm", ".//SignatureMethod") {
		if strings.HasSuffix(algorithm, "sha1") {
			c.Warn(refusal.BadSignature.Hint("The SAML response is signed with SHA-1, which Spotnana may not take. " +
				"Use SHA-256."))
		}
	}
	return partner.RefuseEachIfStrict(c, violations)
}
