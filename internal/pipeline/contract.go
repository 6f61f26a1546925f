package pipeline

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/url"
	"slices"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/schema"
)

// Contract returns what an audit holds the route's requests to, or nil if there is no audit.
func (r *Route) Contract() *schema.Contract {
	if !r.Audited {
		return nil
	}
	contract := &schema.Contract{
		Query: r.Query, Header: r.Header, OptionalBody: r.OptionalBody,
		Deprecated: r.Sunset != "", Sunset: r.Sunset,
	}
	if r.Fidelity != Ours { // Spotnana has no say in the body of a route that is ours alone
		contract.Body = cmp.Or(r.JSON, r.Form)
	}
	if r.JSON == nil {
		contract.MediaType = r.formType()
	}
	return contract
}

// Audit checks a part of a request whose shape only the handler can tell. It warns of the faults of the value at path,
// or refuses them when strict, and it warns of unknown names. A route's own shapes need no such call.
func (c *Call) Audit(s *schema.Shape, path string, value any) error {
	return c.applyReport(s.Audit(path, value), nil)
}

// auditInput holds the request against the route's contract.
func (c *Call) auditInput() schema.Report {
	ours := c.audit(c.route.Contract())
	if c.route.Published == nil {
		return c.withoutEchoes(ours, ours)
	}
	// Spotnana's files are fresher than our shapes, but they lack the rules that its guides give.
	theirs := c.audit(c.route.Published())
	theirs.RuleFaults, theirs.Doubts = ours.RuleFaults, ours.Doubts
	return c.withoutEchoes(theirs, ours)
}

// withoutEchoes removes from a report the findings on fields that an update sends back as a GET gave them.
func (c *Call) withoutEchoes(report, ours schema.Report) schema.Report {
	if c.route.Current == nil || len(report.Unknown)+len(report.ReadOnly) == 0 {
		return report
	}
	current := c.route.Current(c)
	report.ForgetUnchanged(current)
	// The handler warns if such a field was changed.
	report.Unknown = slices.DeleteFunc(slices.Clone(report.Unknown), func(name *refusal.Refusal) bool {
		return current[name.Field()] != nil && !schema.HasFindingOn(ours.Unknown, name.Field())
	})
	return report
}

// auditScripted holds a request to Spotnana's files when a scenario's rule is about to answer it with a success.
func (c *Call) auditScripted() error {
	if c.route == nil || c.route.Published == nil {
		return nil
	}
	return c.applyReport(c.audit(c.route.Published()), nil)
}

// preferMalformedID turns a 404 into the 400 that Spotnana would give, if its files rule out an id in the path.
func (c *Call) preferMalformedID(err error) error {
	if c.route.Published == nil || refusal.From(err).Reason != refusal.NotFound {
		return err
	}
	return cmp.Or(c.applyReport(auditNamed(c.route.Published().Path, c.Var), nil), err)
}

func (c *Call) audit(contract *schema.Contract) (report schema.Report) {
	if contract == nil {
		return report
	}
	if contract.Deprecated {
		report.Deprecated = []schema.Deprecation{{Sunset: contract.Sunset}}
	}
	report.Add(auditNamed(contract.Path, c.Var))
	report.Add(c.auditQuery(contract.Query))
	report.Add(auditNamed(contract.Header, c.Request.Header.Get))
	report.Add(c.auditBody(contract))
	return report
}

// auditNamed audits the variables of a path, or headers. It looks only at those that the shape names.
func auditNamed(s *schema.Shape, get func(name string) string) schema.Report {
	if s == nil {
		return schema.Report{}
	}
	values := url.Values{}
	for _, name := range s.FieldNames() {
		values.Set(name, get(name))
	}
	_, report := s.AuditValues(values)
	return report
}

func (c *Call) auditQuery(s *schema.Shape) (report schema.Report) {
	if s == nil {
		return report
	}
	values, err := parseValues("query", c.Request.URL.RawQuery)
	if err != nil {
		return reportOf(c.queryFault(err))
	}
	_, report = s.AuditValues(values)
	for _, fault := range slices.Concat(report.Faults, report.RuleFaults) {
		fault.Code = cmp.Or(c.route.QueryCode, fault.Code)
	}
	return report
}

// queryFault gives the faults of a query the route's own code, if it has one.
func (c *Call) queryFault(err error) error {
	if err == nil || c.route.QueryCode == "" {
		return err
	}
	faults := refusal.From(err).Faults()
	for _, fault := range faults {
		fault.Code = c.route.QueryCode
	}
	return refusal.Join(faults)
}

func reportOf(err error) schema.Report { return schema.Report{Faults: refusal.From(err).Faults()} }

// auditBody leaves a JSON object in c.In, so that it is decoded once.
func (c *Call) auditBody(contract *schema.Contract) schema.Report {
	expected, sent := cmp.Or(contract.MediaType, schema.JSONType), c.MediaType()
	body := contract.BodyFor(sent)
	switch {
	case contract.Body == nil, len(c.Body) == 0 && contract.OptionalBody:
		return schema.Report{}
	case len(c.Body) == 0:
		empty := refusal.InvalidRequest.Hint("The body is empty, but Spotnana requires one here, of %s.", expected)
		return reportOf(empty)
	case body == nil:
		return reportOf(c.wrongMediaType(expected))
	case sent == schema.FormType, sent == schema.MultipartType:
		values, err := c.formValues()
		if err != nil {
			return reportOf(err)
		}
		_, report := body.AuditValues(values)
		if len(report.Faults) > 0 {
			report.Faults[0].Hint += c.misplacedFieldsHint()
		}
		return report
	case !schema.IsJSONType(sent):
		return schema.Report{}
	case c.In != nil:
		return body.Audit("", c.In)
	}
	value, err := schema.DecodeBody(c.Body)
	if err != nil {
		return reportOf(err)
	}
	c.In, _ = value.(map[string]any)
	return body.Audit("", value)
}

// formValues reads a form of either kind. A file counts as the text of its bytes.
func (c *Call) formValues() (url.Values, error) {
	if c.MediaType() == schema.FormType {
		return parseValues("form", string(c.Body))
	}
	_, parameters, _ := mime.ParseMediaType(c.Request.Header.Get("Content-Type")) // the reader names a missing boundary
	parts, values := multipart.NewReader(bytes.NewReader(c.Body), parameters["boundary"]), url.Values{}
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) && len(values) > 0 {
			return values, nil
		}
		var content []byte
		if err == nil {
			content, err = io.ReadAll(part)
		}
		if err != nil {
			return nil, refusal.InvalidRequest.Hint("The body is not valid %s: %v.", schema.MultipartType, err)
		}
		values.Add(part.FormName(), string(content))
	}
}

// applyReport warns of an audit's findings, or refuses its faults when strict. The essential faults keep the handler
// from its work, so they are refused in any case.
func (c *Call) applyReport(report schema.Report, essential []*refusal.Refusal) error {
	// An option that Spotnana lacks too is unknown, and not unsupported. A full list may hide other faults, so it
	// stays whole.
	if len(essential) < schema.MaxFaults {
		essential = slices.DeleteFunc(essential, func(fault *refusal.Refusal) bool {
			return fault.Reason == refusal.Unsupported && schema.HasFindingOn(report.Unknown, fault.Field())
		})
	}
	refused := schema.Merge(nil, essential...)
	for _, violation := range report.AllFaults() {
		if !schema.HasFindingOn(essential, violation.Field()) && c.RefuseIfStrict(violation) != nil {
			refused = schema.Merge(refused, violation)
		}
	}
	for _, note := range slices.Concat(report.Unknown, report.ReadOnly, report.Doubts) {
		c.Warn(note)
	}
	if c.Strict() {
		report.DropReadOnly()
	}
	for _, use := range report.Deprecated {
		c.Entry.Deprecated = append(c.Entry.Deprecated, journal.Deprecation{
			Operation: c.route.On,
			Field:     use.Field,
			Sunset:    use.Sunset,
		})
	}
	return refusal.Join(refused)
}
