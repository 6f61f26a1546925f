package pipeline

import (
	"cmp"
	"net/url"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/schema"
)

// MediaType returns the request's Content-Type without its parameters.
func (c *Call) MediaType() string { return schema.BareMediaType(c.Request.Header.Get("Content-Type")) }

// WithBody returns a handler that is handed the checked body, whether JSON or a form, as a value of the type T.
func WithBody[T any](handle func(c *Call, in T) error) Handler {
	return func(c *Call) error {
		in, err := schema.Read[T](c.In)
		if err != nil {
			return err
		}
		return handle(c, in)
	}
}

// WithQuery is WithBody for the query.
func WithQuery[T any](handle func(c *Call, query T) error) Handler {
	return func(c *Call) error {
		query, err := schema.Read[T](c.Query)
		if err != nil {
			return err
		}
		return handle(c, query)
	}
}

func (r *Route) formType() string {
	if r.Multipart {
		return schema.MultipartType
	}
	return schema.FormType
}

// readInput checks the request against the route's contract, and against what its handler needs.
func (c *Call) readInput() error {
	report := c.auditInput()
	var essential []*refusal.Refusal
	for _, err := range []error{c.queryFault(c.readQuery()), c.decodeBody()} {
		if err != nil {
			essential = append(essential, refusal.From(err).Faults()...)
		}
	}
	mask.CardsIn(map[string]any(c.In)) // so that no handler can store one
	return c.applyReport(report, essential)
}

func (c *Call) readQuery() error {
	if c.route.Query == nil || c.Request.URL.RawQuery == "" && c.route.Gated {
		return nil
	}
	values, err := parseValues("query", c.Request.URL.RawQuery)
	if err == nil {
		c.Query, err = c.route.Query.FromValues(values)
	}
	return err
}

// decodeBody checks the body against what the handler needs, and leaves it in c.In.
func (c *Call) decodeBody() (err error) {
	route := c.route
	switch sent := c.MediaType(); {
	case route.JSON == nil && route.Form == nil:
	case route.JSON != nil && len(c.Body) == 0 && route.JSON.Check(schema.Doc{}) == nil:
		c.In = schema.Doc{}
	case route.JSON != nil && sent == schema.JSONType && c.In != nil: // the audit has decoded it
		err = route.JSON.Check(c.In)
	case route.JSON != nil && sent == schema.JSONType:
		c.In, err = route.JSON.FromJSON(c.Body)
	case route.Form != nil && sent == route.formType():
		var values url.Values
		if values, err = c.formValues(); err == nil {
			c.In, err = route.Form.FromValues(values)
		}
		if err != nil {
			refusal.From(err).Hint += c.misplacedFieldsHint()
		}
	case route.Form != nil:
		err = c.wrongMediaType(route.formType())
	default:
		err = c.wrongMediaType(schema.JSONType)
	}
	return err
}

func (c *Call) wrongMediaType(expected string) *refusal.Refusal {
	return refusal.InvalidRequest.Hint(
		"The Content-Type is %s, but this route takes a body of %s. Encode it so, and say so in the header.%s",
		cmp.Or(c.MediaType(), "missing"), expected, c.misplacedFieldsHint()).On("Content-Type")
}

// misplacedFieldsHint points out the usual reasons for a form that lacks its fields.
func (c *Call) misplacedFieldsHint() string {
	switch {
	case c.MediaType() == schema.FormType && c.route.Form != nil && strings.HasPrefix(string(c.Body), "{"):
		return " The body looks like JSON, but must be name=value pairs joined by &."
	case c.route.Published != nil && strings.HasPrefix(c.Request.Header.Get("Authorization"), "Basic "):
		return " Spotnana takes credentials only in the body, and not in a Basic header (client_secret_post)."
	case len(c.Body) == 0 && c.Request.URL.RawQuery != "":
		return " Parameters go in the body, not in the URL."
	}
	return ""
}

func parseValues(what, encoded string) (url.Values, error) {
	values, err := schema.ParseValues(encoded)
	if err != nil {
		return nil, refusal.InvalidRequest.Hint("The %s is not valid: %v. Percent-encode each value.", what, err)
	}
	return values, nil
}

// BasicAuth returns the client id of Basic credentials, and the ways to read
// their secret: RFC 6749 has clients form-escape it, and many do not.
func (c *Call) BasicAuth() (id string, secrets []string, ok bool) {
	id, secret, ok := c.Request.BasicAuth()
	if unescaped, err := url.PathUnescape(id); err == nil {
		id = unescaped
	}
	secrets = []string{secret}
	if unescaped, err := url.QueryUnescape(secret); err == nil {
		secrets = append(secrets, unescaped)
	}
	return id, secrets, ok
}
