package rules

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"compress/zlib"
	"encoding/json"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"sync"

	"github.com/theory/jsonpath"

	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A Request is what conditions and templates look at.
type Request struct {
	Role, Method, Endpoint string
	// Paths has the request's path, as ReadPath gives it, and then the other paths by which a rule may name it.
	Paths                 []string
	Header                http.Header
	Query                 url.Values
	Body                  func() Body // read only if a rule asks
	Email, UserID, Client string
	To                    []string
	From                  string
	Issues                bool     // its route may issue a token or assertion
	Troubles              []string // the troubles that its route can meet
	// MayLearnUser means that the user can come to light later, as behind an opaque token.
	MayLearnUser bool

	postponed []*rule // the rules that wait until the user is known
}

// A Body is the body of a request, decompressed and parsed.
type Body struct {
	Text string
	Form url.Values // nil unless it is a form, plain or multipart
	JSON any
}

// ReadBody returns a body as rules see it. Decompressing stops at limit bytes.
func ReadBody(header http.Header, raw []byte, limit int64) Body {
	raw = decompress(header.Get("Content-Encoding"), raw, limit)
	body := Body{Text: string(raw)}
	switch mediaType, parameters, _ := mime.ParseMediaType(header.Get("Content-Type")); mediaType {
	case schema.FormType:
		body.Form, _ = schema.ParseValues(body.Text) // what is ill formed counts as it was written
	case schema.MultipartType:
		body.Form = readParts(multipart.NewReader(bytes.NewReader(raw), parameters["boundary"]))
	default:
		if !schema.HasMoreTokens(raw, schema.MaxTokens) {
			body.JSON, _ = schema.Decode(raw)
		}
	}
	return body
}

// decompress returns raw itself if it is not compressed as its header says.
func decompress(encoding string, raw []byte, limit int64) []byte {
	var reader io.Reader
	var err error
	switch strings.ToLower(strings.TrimSpace(encoding)) {
	case "gzip", "x-gzip":
		reader, err = gzip.NewReader(bytes.NewReader(raw))
	case "deflate":
		reader, err = zlib.NewReader(bytes.NewReader(raw))
	default:
		return raw
	}
	if err != nil {
		return raw
	}
	plain, _ := io.ReadAll(io.LimitReader(reader, limit))
	return plain
}

// readParts gives each field its text, and each file both its name and its content.
func readParts(parts *multipart.Reader) url.Values {
	const maxParts = 1000
	form := url.Values{}
	for range maxParts {
		part, err := parts.NextPart()
		if err != nil {
			break
		}
		if part.FileName() != "" {
			form.Add(part.FormName(), part.FileName())
		}
		content, _ := io.ReadAll(part)
		form.Add(part.FormName(), string(content))
	}
	return form
}

// values returns a form's field, or what a JSON path selects. An array counts both whole and by its items.
// A JSON number that equals the wanted one is given as that is written.
func (b Body) values(key string, path *jsonpath.Path, wanted string) []string {
	if b.Form != nil || path == nil {
		return b.Form[strings.TrimPrefix(key, "$.")]
	}
	var values []string
	for _, value := range path.Select(b.JSON) {
		items, _ := value.([]any)
		for _, each := range append([]any{value}, items...) {
			text, isText := each.(string)
			if !isText {
				encoded, _ := json.Marshal(each) // it was decoded from JSON
				text = string(encoded)
				if sameNumber(text, wanted) {
					text = wanted
				}
			}
			values = append(values, text)
		}
	}
	return values
}

// sameNumber reports whether two texts are one number, as 12.5 and 12.50 are.
func sameNumber(a, b string) bool {
	const exactDigits = 15 // longer ones, such as ids, could differ and still be one float
	x, errA := strconv.ParseFloat(a, 64)
	y, errB := strconv.ParseFloat(b, 64)
	return errA == nil && errB == nil && x == y && max(len(a), len(b)) <= exactDigits
}

func (r *Request) path() string {
	if len(r.Paths) == 0 {
		return ""
	}
	return r.Paths[0]
}

// NewRequest returns an HTTP request to a role as rules see it. Decompressing its body stops at limit bytes.
func NewRequest(role string, r *http.Request, body []byte, limit int64) *Request {
	query, _ := schema.ParseValues(r.URL.RawQuery) // what is ill formed counts as it was written
	segments := sliceutil.Map(strings.Split(r.URL.Path, "/"), schema.FoldID)
	return &Request{
		Role:   role,
		Method: r.Method,
		Header: WholeHeader(r),
		Query:  query,
		Paths:  []string{ReadPath(r.URL.EscapedPath()), r.URL.Path, strings.Join(segments, "/")},
		Body:   sync.OnceValue(func() Body { return ReadBody(r.Header, body, limit) }),
	}
}

// WholeHeader puts back the headers that net/http keeps apart, and returns them all.
func WholeHeader(r *http.Request) http.Header {
	if r.Header["Host"] == nil {
		r.Header["Host"] = []string{cmp.Or(r.Host, r.URL.Host)}
	}
	if len(r.TransferEncoding) > 0 {
		r.Header["Transfer-Encoding"] = r.TransferEncoding
	}
	return r.Header
}

// queryValues returns the values of a parameter, whose name may have been copied from a URL with its escapes.
func (r *Request) queryValues(name string) []string {
	if plain, err := url.QueryUnescape(name); err == nil && !r.Query.Has(name) {
		return r.Query[plain]
	}
	return r.Query[name]
}
