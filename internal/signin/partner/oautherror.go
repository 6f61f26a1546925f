package partner

import (
	"fmt"
	"strings"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
)

// An OAuthError is a provider's error response (RFC 6749, sections 4.1.2.1 and 5.2).
type OAuthError struct {
	Code, Description, URI string
}

// ErrorIn returns the error in a provider's parameters or JSON. Its Code is empty if there is none.
func ErrorIn(answer schema.Doc) OAuthError {
	return OAuthError{
		Code:        answer.Text("error"),
		Description: answer.Text("error_description"),
		URI:         answer.Text("error_uri"),
	}
}

// String quotes the error, as the end of a sentence.
func (e OAuthError) String() string {
	text := fmt.Sprintf("the error %.100s", journal.Printable(e.Code))
	if e.Description != "" {
		text += ": " + Quote(e.Description)
	}
	if e.URI != "" {
		text += fmt.Sprintf(" (see %.200s)", journal.Printable(e.URI))
	}
	return text
}

// Cure returns a sentence on what to do about an OAuth error from an org's provider, at
// either endpoint. For an error with no one cause, it says what Spotnana sent.
func (e OAuthError) Cure(oidc scenario.OIDC, redirectURI string) string {
	scopes := strings.Join(oidc.Scopes, " ")
	switch e.Code {
	case "access_denied":
		return "Either the user declined, or the provider does not let them into this application."
	case "invalid_scope":
		return fmt.Sprintf("Spotnana asked for %s. Allow those for the client, or change the org's oidc.scopes.",
			scopes)
	case "invalid_client":
		return fmt.Sprintf("The provider does not accept the client %s. "+
			"Check the org's oidc.clientId and clientSecret.", oidc.ClientID)
	case "unauthorized_client", "unsupported_response_type", "unsupported_grant_type":
		return fmt.Sprintf("Check that the client %s is registered there, and may use the authorization code flow.",
			oidc.ClientID)
	case "invalid_grant":
		return fmt.Sprintf("The provider did not take back its own code, which Spotnana sent once, with the PKCE "+
			"verifier and the redirect URI %s.", redirectURI)
	case "redirect_uri_mismatch", "invalid_redirect_uri":
		return fmt.Sprintf("Register the redirect URI %s there; --port fixes its port.", redirectURI)
	case "consent_required":
		return "The user or an admin must first consent to this application at the provider."
	case "login_required", "interaction_required", "account_selection_required":
		return "The provider needs the user to act on a page of its own, although Spotnana did not send prompt=none."
	case "server_error", "temporarily_unavailable":
		return "The fault is on the provider's side. See its log, and try again."
	}
	return fmt.Sprintf("Spotnana sent the client id %s, the scopes %s and the redirect URI %s.",
		oidc.ClientID, scopes, redirectURI)
}
