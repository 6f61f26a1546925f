package pipeline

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
)

// An Out is a request that a role makes.
type Out struct {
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
	// Judge, if set, says what is wrong with a reply, for the journal. Rule names one that has shaped the request.
	Judge func(reply *Reply) error
	Rule  string
}

// To returns a request for a path on one of the fakes.
func (c *Call) To(name, path string) Out { return Out{Role: name, URL: c.Site.URL(name) + path} }

// ToPartner returns a request for the scenario's URL, or if there is none, for the fake's path.
func (c *Call) ToPartner(scenarioURL, name, path string) Out {
	if scenarioURL == "" {
		return c.To(name, path)
	}
	return Out{Role: name, URL: scenarioURL}
}

// At returns the request with the name of its endpoint.
func (o Out) At(endpoint string) Out {
	o.Endpoint = endpoint
	return o
}

// WithHeader returns the request with one more header.
func (o Out) WithHeader(name, value string) Out {
	header := http.Header{}
	maps.Copy(header, o.Header)
	header.Set(name, value)
	o.Header = header
	return o
}

// WithBearer returns the request with a bearer token.
func (o Out) WithBearer(token string) Out { return o.WithHeader("Authorization", "Bearer "+token) }

// WithJSON returns the request with a JSON body.
func (o Out) WithJSON(value any) Out {
	o.JSON = value
	return o
}

// WithForm returns the request with a form as its body.
func (o Out) WithForm(form url.Values) Out {
	o.Form = form
	return o
}

// toSpotnana tells a call to one of Spotnana's roles from one to a partner.
func (o Out) toSpotnana() bool { return o.Role != role.PartnerServer && o.Role != role.PartnerIdP }

func (o Out) build(ctx context.Context, target string) (request *http.Request, body []byte, err error) {
	header := http.Header{"Accept": {JSONType + ", */*"}, "User-Agent": {"spotnana-sandbox"}}
	switch body = o.Body; {
	case o.Form != nil:
		body, header["Content-Type"] = []byte(o.Form.Encode()), []string{FormType}
	case o.JSON != nil:
		header["Content-Type"] = []string{JSONType}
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
