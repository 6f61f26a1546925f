package control

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// A verdict is the reply of POST /control/verify, whether that is a 200 or a 409.
type verdict struct {
	Error    string `json:"error,omitempty"`
	Message  string `json:"message"`
	Count    int    `json:"count"`
	Expected string `json:"expected"`
	// Matches has the latest requests that were counted.
	Matches []comparedRequest `json:"matches"`
	// NearMisses has the requests that came nearest, if too few were counted or some could not be told.
	NearMisses []comparedRequest `json:"nearMisses"`
	Warnings   []string          `json:"warnings"`
}

// explain adds sentences to the message.
func (v *verdict) explain(sentences ...string) {
	for _, sentence := range sentences {
		v.Message += " " + sentence
	}
}

// maxListed bounds each list of a verdict.
const maxListed = 5

func answerVerification(c *pipeline.Call, asked scenario.Verification, found comparison) error {
	least, most := asked.Bounds()
	n := len(found.matches)
	doubts, isMistake := doubtsAbout(c, asked, found)
	reply := verdict{
		Message:    fmt.Sprintf("Expected %s such requests to %s, and found %d.", asked.Expected(), asked.Role, n),
		Count:      n,
		Expected:   asked.Expected(),
		Matches:    orEmpty(found.matches[max(0, n-maxListed):]),
		NearMisses: []comparedRequest{},
		Warnings:   orEmpty(doubts),
	}
	holds := least <= n && n <= most
	unsure := found.unsure(least, most)
	if holds && unsure == nil && !isMistake {
		for _, doubt := range doubts {
			c.Warn(refusal.NotFound.Hint("%s", doubt))
		}
		if n == 0 {
			reply.explain(remarksOnNone(c, asked, found)...)
		}
		return c.JSON(http.StatusOK, reply)
	}
	if holds {
		reply.Message = strings.TrimSuffix(reply.Message, ".") + ", but that proves nothing."
	}
	reply.explain(slices.Concat(unsure, doubts)...)
	if n < least && found.ours > 0 {
		reply.explain(found.uncounted())
	}
	if n <= most {
		reply.NearMisses = orEmpty(found.nearMisses())
	}
	if n < least && len(reply.NearMisses) > 0 {
		nearest := reply.NearMisses[0]
		reply.explain(fmt.Sprintf("The nearest is request %d, %s %s: %s.",
			nearest.ID, nearest.Method, nearest.Path, strings.Join(nearest.Differences, "; ")))
	}
	failed := refusal.NotVerified.Hint("%s", reply.Message)
	reply.Error = string(failed.Reason)
	c.RecordRefusal(failed)
	return c.JSON(failed.Status, reply)
}

// nearMisses returns the requests that may have matched, and then the nearest misses, the latest of equals first.
func (found comparison) nearMisses() []comparedRequest {
	slices.SortFunc(found.misses, func(a, b comparedRequest) int { return cmp.Or(a.distance-b.distance, b.ID-a.ID) })
	return sliceutil.Take(slices.Concat(found.unknown, found.misses), maxListed)
}

func (found comparison) uncounted() string {
	return fmt.Sprintf("%d more match, but the sandbox's own roles, pages or checks made those, "+
		"and they do not count.", found.ours)
}

// remarksOnNone says why no request may have been counted, where the user may well have meant it so.
func remarksOnNone(c *pipeline.Call, asked scenario.Verification, found comparison) []string {
	remarks := unknownNames(c, asked.When.To, "")
	if found.ours > 0 {
		remarks = append(remarks, found.uncounted())
	}
	return remarks
}

// unsure says what the journal lacks, if that could have turned the outcome.
func (found comparison) unsure(least, most int) (reasons []string) {
	n := len(found.matches)
	if n > most {
		return nil
	}
	if found.dropped > 0 && (n < least || most != schema.Unbounded) {
		reasons = append(reasons, fmt.Sprintf("The journal has dropped its oldest %d requests, which may have "+
			"matched. Reset, or DELETE /control/journal, before each test.", found.dropped))
	}
	if len(found.unknown) > 0 && (n < least || n+len(found.unknown) > most) {
		reasons = append(reasons, fmt.Sprintf("%d more may match: in request %d, %s.",
			len(found.unknown), found.unknown[0].ID, found.unknown[0].Differences[0]))
	}
	return reasons
}

// doubtsAbout names what a verification asks for that neither the world nor the journal has.
// isMistake is false if the only doubt is a path that the sandbox does not serve, and that looks like no typo.
func doubtsAbout(c *pipeline.Call, asked scenario.Verification, found comparison) (doubts []string, isMistake bool) {
	if len(found.matches) > 0 {
		return nil, false
	}
	doubts = unknownNames(c, asked.When.User, asked.When.Client)
	isMistake = doubts != nil
	path := asked.When.Path
	why, isTypo := c.Instance.Routes.Unserved(c.Scenario, asked.Role, path)
	if why != "" && !c.Instance.Rules.Serves(asked.Role, path) {
		doubts = append(doubts, why)
		isMistake = isMistake || isTypo
	}
	return doubts, isMistake
}
