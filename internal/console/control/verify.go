package control

import (
	"cmp"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"sync"
	"time"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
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

type comparedRequest struct {
	ID          int      `json:"id"` // in the journal
	Role        string   `json:"role"`
	Method      string   `json:"method"`
	Path        string   `json:"path"`
	Status      int      `json:"status"`
	Differences []string `json:"differences,omitempty"`

	distance int
}

// A tally is what the journal shows of a verification at one moment.
type tally struct {
	matches, misses []comparedRequest
	unknown         []comparedRequest // that match as far as the journal can tell
	ours            int               // requests that match, but that the sandbox itself made
	dropped         int
}

func verify(c *pipeline.Call) error {
	asked, err := c.Scenario.ParseVerification(c.Body)
	if err != nil {
		return faulty(c, err)
	}
	least, most := asked.Bounds()
	var found tally
	// Where no request at all would pass, only the whole wait shows that no more came.
	for deadline, version := time.Now().Add(asked.Wait.D()), -1; ; {
		if latest := c.Journal.Version(); latest != version {
			version, found = latest, countRequests(c, asked)
		}
		n := len(found.matches)
		if n > most || least > 0 && n >= least || !time.Now().Before(deadline) ||
			!instance.Sleep(c.Ctx, 20*time.Millisecond) {
			break
		}
	}
	if c.Instance.State().Resets != c.Resets() {
		return refusal.ResetMeanwhile.Hint("The sandbox was reset while this verification waited, " +
			"so the requests before that are forgotten. Verify before you reset.")
	}
	return answerVerification(c, asked, found)
}

// countRequests compares the journal with what is asked.
func countRequests(c *pipeline.Call, asked scenario.Verification) (t tally) {
	comparer := rules.NewComparer(asked.When)
	entries, dropped := c.Journal.Select(func(e journal.Entry) bool {
		isPreflight := e.Method == http.MethodOptions && asked.When.Method != http.MethodOptions
		return !isPreflight && e.Method != journal.PostMessage && (e.Role == asked.Role || !e.Fake)
	})
	t.dropped = dropped
	for _, e := range entries {
		result := comparer.Compare(asRequest(c, e), e.Request.Size > journal.MostBody && e.Role != role.Mailbox)
		request := comparedRequest{
			ID: e.ID, Role: e.Role, Method: e.Method, Path: e.Path, Status: e.Status,
			Differences: slices.Concat(result.Differences, result.Unknown), distance: result.Distance,
		}
		switch {
		case e.Fake && !e.Own: // a call to the user's own system counts as theirs
			if request.Differences == nil {
				t.ours++
			}
		case e.Role != asked.Role && request.Differences == nil:
			request.Differences, request.distance = []string{fmt.Sprintf("role is %q, not %q", e.Role, asked.Role)}, 1
			t.misses = append(t.misses, request)
		case e.Role != asked.Role:
		case result.Differences != nil:
			t.misses = append(t.misses, request)
		case result.Unknown != nil:
			t.unknown = append(t.unknown, request)
		default:
			t.matches = append(t.matches, request)
		}
	}
	return t
}

// asRequest returns a journalled request as rules saw it, but for what the journal masks and cuts.
func asRequest(c *pipeline.Call, e journal.Entry) *rules.Request {
	const mostUnpacked = 10 << 20
	header, body := e.Request.Header(), []byte(e.Request.Body)
	request := &rules.Request{
		Role: e.Role, Method: e.Method, Endpoint: e.Endpoint, Header: header, Paths: []string{e.Path},
		Email: e.User, UserID: e.UserID, Client: e.Client,
		Body: sync.OnceValue(func() rules.Body { return rules.ReadBody(header, body, mostUnpacked) }),
	}
	if target, err := url.Parse(e.URL); err == nil && e.URL != "" {
		request.Query, request.Paths = target.Query(), []string{rules.ReadPath(target.EscapedPath()), e.Path}
	}
	if e.Own {
		request.Paths = append(request.Paths, c.Instance.Routes.PathsOf(e.Role, e.Endpoint)...)
	}
	if e.Role == role.Mailbox {
		request.From, request.To = header.Get("Mail-From"), header.Values("Rcpt-To")
		request.Header = http.Header{}
		for _, each := range mail.Decode(body).Headers {
			request.Header.Add(each.Name, each.Value)
		}
	}
	return request
}

func answerVerification(c *pipeline.Call, asked scenario.Verification, t tally) error {
	const mostListed = 5
	least, most := asked.Bounds()
	n := len(t.matches)
	doubts, isMistake := doubtsAbout(c, asked, t)
	reply := verdict{
		Message:    fmt.Sprintf("Expected %s such requests to %s, and found %d.", asked.Expected(), asked.Role, n),
		Count:      n,
		Expected:   asked.Expected(),
		Matches:    append([]comparedRequest{}, t.matches[max(0, n-mostListed):]...),
		NearMisses: []comparedRequest{},
		Warnings:   append([]string{}, doubts...),
	}
	holds := least <= n && n <= most
	unsure := t.unsure(least, most)
	if holds && unsure == nil && !isMistake {
		for _, doubt := range doubts {
			c.Warn(refusal.NotFound.Hint("%s", doubt))
		}
		if n == 0 {
			reply.Message = strings.Join(append([]string{reply.Message}, remarksOnNone(c, asked, t)...), " ")
		}
		return c.JSON(http.StatusOK, reply)
	}
	explanations := slices.Concat(unsure, doubts)
	if holds {
		reply.Message = strings.TrimSuffix(reply.Message, ".") + ", but that proves nothing."
	}
	if n < least && t.ours > 0 {
		explanations = append(explanations, t.uncounted())
	}
	if n <= most {
		slices.Reverse(t.misses) // of those that are as near, the latest
		slices.SortStableFunc(t.misses, func(a, b comparedRequest) int { return cmp.Compare(a.distance, b.distance) })
		near := slices.Concat(t.unknown, t.misses)
		reply.NearMisses = append(reply.NearMisses, near[:min(len(near), mostListed)]...)
	}
	if n < least && len(reply.NearMisses) > 0 {
		nearest := reply.NearMisses[0]
		explanations = append(explanations, fmt.Sprintf("The nearest is request %d, %s %s: %s.",
			nearest.ID, nearest.Method, nearest.Path, strings.Join(nearest.Differences, "; ")))
	}
	reply.Message = strings.Join(append([]string{reply.Message}, explanations...), " ")
	failed := refusal.NotVerified.Hint("%s", reply.Message)
	reply.Error = string(failed.Reason)
	c.RecordRefusal(failed)
	return c.JSON(failed.Status, reply)
}

func (t tally) uncounted() string {
	return fmt.Sprintf("%d more match, but the sandbox's own roles, pages or checks made those, "+
		"and they do not count.", t.ours)
}

// remarksOnNone says why no request may have been counted, where the user may well have meant it so.
func remarksOnNone(c *pipeline.Call, asked scenario.Verification, t tally) []string {
	remarks := unknownNames(c, asked.When.To, "")
	if t.ours > 0 {
		remarks = append(remarks, t.uncounted())
	}
	return remarks
}

// unsure says what the journal lacks, if that could have turned the outcome.
func (t tally) unsure(least, most int) (reasons []string) {
	n := len(t.matches)
	if n > most {
		return nil
	}
	if t.dropped > 0 && (n < least || most != scenario.Unbounded) {
		reasons = append(reasons, fmt.Sprintf("The journal has dropped its oldest %d requests, which may have "+
			"matched. Reset, or DELETE /control/journal, before each test.", t.dropped))
	}
	if len(t.unknown) > 0 && (n < least || n+len(t.unknown) > most) {
		reasons = append(reasons, fmt.Sprintf("%d more may match: in request %d, %s.",
			len(t.unknown), t.unknown[0].ID, t.unknown[0].Differences[0]))
	}
	return reasons
}

// doubtsAbout names what a verification asks for that neither the world nor the journal has.
// isMistake is false if all that is merely a path which the sandbox does not serve.
func doubtsAbout(c *pipeline.Call, asked scenario.Verification, t tally) (doubts []string, isMistake bool) {
	if len(t.matches) > 0 {
		return nil, false
	}
	doubts = unknownNames(c, asked.When.User, asked.When.Client)
	isMistake = doubts != nil
	path := asked.When.Path
	if why, isTypo := c.Instance.Routes.Unserved(c.Scenario, asked.Role, path); why != "" &&
		!c.Instance.Rules.Serves(asked.Role, path) {
		doubts, isMistake = append(doubts, why), isMistake || isTypo
	}
	return doubts, isMistake
}
