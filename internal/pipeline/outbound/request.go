package outbound

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"net/http"
	"net/url"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
)

// A Request is a request that a role makes.
type Request struct {
	Role string // that the other end plays
	URL  string // under the fake's URL, or else the user's own system
	// Endpoint is the hop's name in rules. A fake knows its own, so it matters for the user's systems.
	Endpoint string
	Method   string // GET without a body and POST with one, unless given
	Header   http.Header
	Form     url.Values
	JSON     any
	Body     []byte
	// Whose, if set, tells from the reply which user the hop was about, for rules that ask.
	Whose func(reply *Reply) (email, id string)
	// Judge, if set, says what is wrong with a reply, for the journal.
	Judge func(reply *Reply) error
	// Rule names the rule that has shaped the request, if one has.
	Rule string
	// Mask, if set, hides secrets under harmless names in what the journal keeps of a hop to the user's own system.
	Mask func(text string) string
}

// To returns a request for a path on one of the fakes.
func (c *Client) To(name, path string) Request {
	return Request{Role: name, URL: c.Site.URL(name) + path}
}

// ToPartner returns a request for the scenario's URL, or if there is none, for the fake's path.
func (c *Client) ToPartner(scenarioURL, name, path string) Request {
	if scenarioURL == "" {
		return c.To(name, path)
	}
	return Request{Role: name, URL: scenarioURL}
}

// At returns the request with the name of its endpoint.
func (o Request) At(endpoint string) Request {
	o.Endpoint = endpoint
	return o
}

// WithHeader returns the request with one more header.
func (o Request) WithHeader(name, value string) Request {
	header := http.Header{}
	maps.Copy(header, o.Header)
	header.Set(name, value)
	o.Header = header
	return o
}

// WithBearer returns the request with a bearer token.
func (o Request) WithBearer(token string) Request {
	return o.WithHeader("Authorization", "Bearer "+token)
}

// WithJSON returns the request with a JSON body.
func (o Request) WithJSON(value any) Request {
	o.JSON = value
	return o
}

// WithForm returns the request with a form as its body.
func (o Request) WithForm(form url.Values) Request {
	o.Form = form
	return o
}

// toSpotnana tells a call to one of Spotnana's roles from one to a partner.
func (o Request) toSpotnana() bool { return o.Role != role.PartnerServer && o.Role != role.PartnerIdP }

func (o Request) build(ctx context.Context, target string) (request *http.Request, body []byte, err error) {
	header := http.Header{"Accept": {schema.JSONType + ", */*"}, "User-Agent": {"spotnana-sandbox"}}
	body = o.Body
	switch {
	case o.Form != nil:
		body, header["Content-Type"] = []byte(o.Form.Encode()), []string{schema.FormType}
	case o.JSON != nil:
		header["Content-Type"] = []string{schema.JSONType}
		if body, err = json.Marshal(o.JSON); err != nil {
			return nil, nil, err
		}
	}
	maps.Copy(header, o.Header)
	if o.Method == "" && body != nil {
		o.Method = http.MethodPost
	}
	// Go repeats a request whose connection broke if it can rewind the body. That
	// would hide a scripted fault, so the body is one that cannot be rewound.
	request, err = http.NewRequestWithContext(ctx, o.Method, target, io.NopCloser(bytes.NewReader(body)))
	if err != nil || request.URL.Host == "" {
		return nil, nil, refusal.PartnerBadReply.Hint("%q is not a URL that can be called. "+
			"It must be absolute, with http:// or https://.", o.URL)
	}
	request.Header, request.ContentLength = header, int64(len(body))
	if password, given := request.URL.User.Password(); given && header.Get("Authorization") == "" {
		request.SetBasicAuth(request.URL.User.Username(), password)
	}
	if len(body) == 0 && request.Method == http.MethodPost {
		request.Body = http.NoBody
	}
	return request, body, nil
}
