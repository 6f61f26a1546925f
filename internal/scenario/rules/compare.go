package rules

import (
	"fmt"
	"slices"
	"strings"

	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/scenario"
)

// A Comparer holds journalled requests to a rule's conditions.
type Comparer struct{ rule *rule }

// NewComparer returns a comparer for conditions, which must name no state.
func NewComparer(when scenario.When) Comparer {
	return Comparer{new(Engine).compile(Status{Rule: &scenario.Rule{When: when}}, "")}
}

// A Comparison says how a request differs from the conditions. It matches if both lists are empty.
type Comparison struct {
	Differences []string
	// Unknown has the conditions that ask for what the journal has masked or cut.
	Unknown []string
	// Distance is smaller the nearer the request comes.
	Distance int
}

// Compare looks at a request as the journal has it. isCut says that only the start of its body is there.
func (c Comparer) Compare(req *Request, isCut bool) (result Comparison) {
	const farPath, oneCondition = 12, 3
	when := c.rule.When
	if !c.rule.atEndpoint(req) {
		result.Differences = append(result.Differences,
			fmt.Sprintf("endpoint is %q, not %q", req.Endpoint, when.Endpoint))
		result.Distance += farPath
	}
	if !c.rule.atPath(req) {
		result.Differences = append(result.Differences, fmt.Sprintf("path is %.200q, not %q", req.path(), when.Path))
		result.Distance += suggest.Distance(FillPath(ReadPath(when.Path), req.path()), req.path(), farPath)
	}
	for _, each := range c.rule.conditions {
		isOfBody := strings.HasPrefix(each.name, "body ") || each.name == "the body"
		asksForValue := !each.wantsNone && each.want != "*"
		switch {
		case isOfBody && isCut:
			result.Unknown = append(result.Unknown, each.name+" is not known, since the journal has cut the body")
		case asksForValue && slices.ContainsFunc(each.got(req), isMasked) && each.needsMasked(req):
			result.Unknown = append(result.Unknown, each.name+" is not known, since the journal masks it")
		case !each.holds(req):
			result.Differences = append(result.Differences, each.explain(req))
			result.Distance += oneCondition
		}
	}
	return result
}

func isMasked(value string) bool {
	return strings.Contains(value, mask.Mark) || strings.Contains(value, "XXXX") // as a card's number is
}

// needsMasked is false if the condition holds by what is left around a mask, whatever stood there.
func (c condition) needsMasked(req *Request) bool { return !c.holds(req) || isMasked(c.want) }
