// Package refusal makes every "no" a value with a reason and a hint.
// Handlers return one as an error, and one function per role writes it.
package refusal

import (
	"errors"
	"fmt"
	"net/http"
	"strings"

	"spotnana-sandbox/internal/refusal/mask"
)

// The headers in which every role gives a refusal's reason and hint.
const (
	ReasonHeader = "Sandbox-Reason"
	HintHeader   = "Sandbox-Hint"
)

// A Refusal says why a request was turned down, and how to mend it.
type Refusal struct {
	Reason  Reason
	Status  int
	Code    string // the Spotnana server's errorCode
	OAuth   string // the RFC 6749 error
	Message string
	Hint    string // what was received, what was expected, and the cure
	// Parameters are the Spotnana server's errorParameters.
	Parameters []Parameter
	// More are the other faults of the same request.
	More []*Refusal
}

// A Parameter is a detail of a refusal that programs can read.
type Parameter struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// Hint returns a refusal for this reason. Hints quote what clients sent, so
// they are cut to a length that fits a header.
func (r Reason) Hint(format string, args ...any) *Refusal {
	hint := Short(fmt.Sprintf(format, mask.Each(args)...))
	f, known := forms[r]
	if !known {
		f = forms[InternalError]
	}
	return &Refusal{Reason: r, Status: f.status, Code: f.errorCode, OAuth: f.oauth, Message: f.message, Hint: hint}
}

// AboutField returns a refusal of one field of a request. Its hint begins with the field's path, and format
// continues that sentence.
func (r Reason) AboutField(field, format string, args ...any) *Refusal {
	refused := r.Hint(format, args...)
	refused.Hint = Short(mask.Text(field) + " " + refused.Hint)
	return refused.On(field)
}

// Invalid returns an InvalidRequest on a field. format gives the whole hint.
func Invalid(field, format string, args ...any) error {
	return InvalidRequest.Hint(format, args...).On(field)
}

// InvalidField returns an InvalidRequest whose hint begins with the field's path, as in AboutField.
func InvalidField(field, format string, args ...any) error {
	return InvalidRequest.AboutField(field, format, args...)
}

// NoSuchRecord returns the refusal of an id that names nothing.
func NoSuchRecord(kind, id string) error {
	return NotFound.Hint("There is no %s with the id %q. It may have been deleted, or made before a reset.", kind, id)
}

// Short cuts the middle out of a hint that is too long for a header.
func Short(hint string) string {
	const longest = 1500
	if len(hint) <= longest {
		return hint
	}
	return strings.ToValidUTF8(hint[:longest/2]+" … "+hint[len(hint)-longest/2:], "")
}

// Join returns one refusal for all the faults of a request, or nil if there are none.
func Join(faults []*Refusal) error {
	if len(faults) == 0 {
		return nil
	}
	first := *faults[0]
	first.More = faults[1:]
	return &first
}

// Faults returns the refusal's own fault, and then the others.
func (r *Refusal) Faults() []*Refusal {
	first := *r
	first.More = nil
	return append([]*Refusal{&first}, r.More...)
}

// Hints returns the hints of all its faults, as one text.
func (r *Refusal) Hints() string {
	hints := []string{r.Hint}
	for _, fault := range r.More {
		hints = append(hints, fault.Hint)
	}
	return strings.Join(hints, " ")
}

// ForStatus returns what a role would say if it refused with this status of
// its own accord, but with the reason Scripted.
func ForStatus(status int, hint string) *Refusal {
	like, known := map[int]Reason{
		400: InvalidRequest, 401: TokenInvalid, 403: RoleForbidden, 404: NotFound,
		409: Conflict, 429: RateLimited, 503: PartnerUnreachable,
	}[status]
	if !known && status < 500 {
		like = InvalidRequest
	}
	r := like.Hint("%s", hint)
	r.Reason, r.Status = Scripted, status
	if status != http.StatusUnauthorized {
		r.Message = http.StatusText(status)
	}
	if status >= 500 {
		r.Code = serverError.errorCode
	}
	return r
}

// From returns the refusal in err. Any other error is the sandbox's own failure.
func From(err error) *Refusal {
	if r, ok := errors.AsType[*Refusal](err); ok {
		return r
	}
	return InternalError.Hint("The sandbox itself failed: %v.", err)
}

func (r *Refusal) Error() string { return string(r.Reason) + ": " + r.Hints() }

// On names the request field at fault.
func (r *Refusal) On(field string) *Refusal {
	r.Parameters = append(r.Parameters, Parameter{Name: "field", Value: field})
	return r
}

// Field returns the request field at fault, or "".
func (r *Refusal) Field() string {
	for _, parameter := range r.Parameters {
		if parameter.Name == "field" {
			return parameter.Value
		}
	}
	return ""
}

// WithError replaces the RFC 6749 error.
func (r *Refusal) WithError(oauth string) *Refusal {
	r.OAuth = oauth
	return r
}

// Forbidden turns a refusal of the caller's token into one of a partner's.
func (r *Refusal) Forbidden() *Refusal {
	r.Status, r.Code, r.OAuth = accessDenied.status, accessDenied.errorCode, accessDenied.oauth
	r.Message = "The partner's token is not valid"
	return r
}

// OAuthStatus is the status that RFC 6749 gives the refusal's error.
func (r *Refusal) OAuthStatus() int {
	switch r.OAuth {
	case "invalid_grant":
		return http.StatusBadRequest
	case "invalid_client":
		return http.StatusUnauthorized
	}
	return r.Status
}
