package scenario

import (
	"cmp"
	"fmt"

	"github.com/theory/jsonpath"
	"golang.org/x/net/http/httpguts"
)

// An Endpoint turns a credential into a user's identifier.
type Endpoint struct {
	URL                string         `json:"url,omitempty" is:"url" doc:"Spotnana sends a GET here."`
	AuthHeaderName     string         `json:"authHeaderName" default:"Authorization" is:"header" doc:"The header that carries the credential. In Authorization it follows Bearer."`
	UserIdentifierType string         `json:"userIdentifierType" enum:"EMAIL,PID,EXTERNAL_ID" doc:"The kind of identifier in the reply."`
	JSONPath           string         `json:"jsonPath" is:"jsonpath" doc:"Where the identifier is in the reply."`
	Path               *jsonpath.Path `json:"-"`
}

// Completed checks a user-detail endpoint that came from elsewhere than a scenario, and returns it with its defaults.
func (e Endpoint) Completed() (Endpoint, error) {
	if !httpguts.ValidHeaderFieldName(e.AuthHeaderName) {
		return e, fmt.Errorf("%q is no header's name", e.AuthHeaderName)
	}
	e.complete("EMAIL")
	if _, err := parsePath(e.JSONPath); err != nil {
		return e, fmt.Errorf("%q is no JSON path like $.user.email", e.JSONPath)
	}
	return e, nil
}

// complete fills in the defaults of an endpoint whose identifier is of usualType unless given.
func (e *Endpoint) complete(usualType string) {
	e.UserIdentifierType = cmp.Or(e.UserIdentifierType, usualType)
	usualPath := map[string]string{"EMAIL": "$.user.email", "PID": "$.user.pid", "EXTERNAL_ID": "$.user.externalId"}
	e.JSONPath = cmp.Or(e.JSONPath, usualPath[e.UserIdentifierType])
	e.Path, _ = parsePath(e.JSONPath)
}
