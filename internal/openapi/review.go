package openapi

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// Review warns of a scenario's scripted replies and PNRs that Spotnana could never send.
func (all *Files) Review(s *scenario.Scenario) (warnings []scenario.Fault) {
	const most = 200
	for _, rule := range s.Rules(role.SpotnanaServer) {
		if len(warnings) < most {
			warnings = append(warnings, all.ReviewRule(role.SpotnanaServer, rule)...)
		}
	}
	getPNR := all.Find(http.MethodGet, "/v3/trips/{tripId}/pnrs/{pnrId}")
	if getPNR == nil {
		return warnings
	}
	for _, trip := range scenario.Sorted(s.World.Trips) {
		for i, pnr := range trip.PNRs {
			at, isUsers := s.FaultAt(&trip.PNRs[i], "")
			// A test holds the built-in ones to the files. To do so here would slow every start.
			if !isUsers || len(warnings) >= most {
				continue
			}
			_, data := scenario.ReadPNR(pnr)
			if why := getPNR.whyImpossible(scriptedReply{status: http.StatusOK, body: data}); why != "" {
				at.Message = fmt.Sprintf("Spotnana could never send this PNR of the trip %s: %s", trip.Key, why)
				warnings = append(warnings, at)
			}
		}
	}
	return warnings
}

// ReviewRule warns if a rule's reply fits none of the operations that it may answer for.
func (all *Files) ReviewRule(owner string, rule *scenario.Rule) []scenario.Fault {
	respond := rule.Respond
	if all == nil || owner != role.SpotnanaServer || respond == nil {
		return nil
	}
	if respond.Content() == nil && respond.Status >= http.StatusBadRequest {
		return nil // it gets the role's own error body
	}
	reply := scriptedReply{respond.Status, cmp.Or(respond.Content(), &scenario.Body{}).Data, respond.Template}
	var warnings []scenario.Fault
	for _, o := range all.matching(rule.When) {
		why := o.whyImpossible(reply)
		if why == "" {
			return nil
		}
		if warnings == nil {
			warnings = append(warnings, rule.Warning("Spotnana could never send this rule's reply to %s: %s", o, why))
		}
	}
	return warnings
}

// matching returns the operations whose requests a rule may match.
func (all *Files) matching(when scenario.When) []*Operation {
	path := when.Path
	if when.Endpoint == role.Token {
		path = "/v2/auth/oauth2-token"
	}
	if path == "" {
		return nil
	}
	if exact := all.Find(when.Method, path); exact != nil {
		return []*Operation{exact}
	}
	matches := rules.Wildcard(path, rules.PathSyntax)
	return sliceutil.Filter(all.operations, func(o *Operation) bool {
		return cmp.Or(when.Method, o.Method) == o.Method && matches(rules.FillPath(o.Path, path))
	})
}

// A scriptedReply is what a scenario has Spotnana send.
type scriptedReply struct {
	status     int
	body       []byte
	isTemplate bool
}

// whyImpossible says why the operation could never give a reply, or returns "".
func (o *Operation) whyImpossible(reply scriptedReply) string {
	status, body := reply.status, reply.body
	response := o.response(status)
	mediaType, content := contentOf(response)
	switch {
	case response.value == nil && status < http.StatusMultipleChoices:
		statuses := sliceutil.Map(o.Successes(), strconv.Itoa)
		return fmt.Sprintf("it succeeds with %s, not %d.", suggest.List(statuses), status)
	case response.value == nil:
		return o.whyImpossibleError(reply)
	case mediaType == "" && len(body) > 0 && status < http.StatusMultipleChoices:
		return fmt.Sprintf("its %d has no body.", status)
	case !schema.IsJSONType(schema.BareMediaType(mediaType)):
		return ""
	case len(body) == 0:
		return fmt.Sprintf("its %d has a body.", status)
	}
	value, err := schema.Decode(body)
	if err != nil && reply.isTemplate {
		return ""
	}
	if err != nil {
		return "the body is not JSON."
	}
	report := content.get("schema").shape().AuditReply("", value)
	return reply.hintsOf(slices.Concat(report.Faults, report.Unknown))
}

// whyImpossibleError is for a status that the operation does not declare. A proxy on the way may say anything, so
// only the names that the operation's own errors have are held to their shape.
func (o *Operation) whyImpossibleError(reply scriptedReply) string {
	if reply.status < http.StatusBadRequest {
		return ""
	}
	sent, responses := schema.Parse(reply.body), o.node().get("responses")
	for _, key := range responses.keys() {
		mediaType, content := contentOf(responses.get(key).resolved())
		if !strings.HasPrefix(key, "4") || !schema.IsJSONType(schema.BareMediaType(mediaType)) {
			continue
		}
		faults := content.get("schema").shape().AuditReply("", sent).Faults
		return reply.hintsOf(sliceutil.Filter(faults, func(fault *refusal.Refusal) bool {
			name, _, _ := strings.Cut(strings.ReplaceAll(fault.Field(), "[", "."), ".")
			return sent.Has(name)
		}))
	}
	return ""
}

func (reply scriptedReply) hintsOf(findings []*refusal.Refusal) string {
	findings = slices.DeleteFunc(findings, func(finding *refusal.Refusal) bool {
		return reply.isTemplate && strings.Contains(finding.Hint, "{{") // that is filled in later
	})
	if len(findings) == 0 {
		return ""
	}
	return refusal.Short(refusal.From(refusal.Join(findings)).Hints())
}
