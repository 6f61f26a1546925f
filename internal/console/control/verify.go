package control

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"sync"

	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/mail"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
)

type comparedRequest struct {
	ID          int      `json:"id"` // in the journal
	Role        string   `json:"role"`
	Method      string   `json:"method"`
	Path        string   `json:"path"`
	Status      int      `json:"status"`
	Differences []string `json:"differences,omitempty"`

	distance int
}

// A comparison is what the journal shows of a verification at one moment.
type comparison struct {
	matches, misses []comparedRequest
	unknown         []comparedRequest // requests that match as far as the journal can tell
	ours            int               // requests that match, but that the sandbox itself made
	dropped         int
}

func verify(c *pipeline.Call) error {
	asked, err := c.Scenario.ParseVerification(c.Body)
	if err != nil {
		return refuseFaults(c, err)
	}
	least, most := asked.Bounds()
	var found comparison
	poll(c, asked.Wait.D(), c.Journal.Version, func() bool {
		found = countRequests(c, asked)
		// Where no request at all would pass, only the whole wait shows that no more came.
		n := len(found.matches)
		return n > most || least > 0 && n >= least
	})
	if c.Instance.State().Resets != c.Resets() {
		return refusal.ResetMeanwhile.Hint("The sandbox was reset while this verification waited, " +
			"so the requests before that are forgotten. Verify before you reset.")
	}
	return answerVerification(c, asked, found)
}

// countRequests compares the journal with what is asked.
func countRequests(c *pipeline.Call, asked scenario.Verification) (found comparison) {
	comparer := rules.NewComparer(asked.When)
	entries, dropped := c.Journal.Select(func(e journal.Entry) bool {
		isPreflight := e.Method == http.MethodOptions && asked.When.Method != http.MethodOptions
		return !isPreflight && e.Method != journal.PostMessage && (e.Role == asked.Role || !e.Fake)
	})
	found.dropped = dropped
	for _, e := range entries {
		isBodyCut := e.Request.Size > journal.MaxBody && e.Role != role.Mailbox
		result := comparer.Compare(asRequest(c, e), isBodyCut)
		request := comparedRequest{
			ID: e.ID, Role: e.Role, Method: e.Method, Path: e.Path, Status: e.Status,
			Differences: slices.Concat(result.Differences, result.Unknown), distance: result.Distance,
		}
		switch {
		case e.Fake && !e.Own: // a call to the user's own system counts as theirs
			if request.Differences == nil {
				found.ours++
			}
		case e.Role != asked.Role: // it is a near miss only if all else matches
			if request.Differences == nil {
				request.Differences = []string{fmt.Sprintf("role is %q, not %q", e.Role, asked.Role)}
				request.distance = 1
				found.misses = append(found.misses, request)
			}
		case result.Differences != nil:
			found.misses = append(found.misses, request)
		case result.Unknown != nil:
			found.unknown = append(found.unknown, request)
		default:
			found.matches = append(found.matches, request)
		}
	}
	return found
}

// asRequest returns a journalled request as rules saw it, but for what the journal masks and cuts.
func asRequest(c *pipeline.Call, e journal.Entry) *rules.Request {
	const maxUnpacked = 10 << 20
	header, body := e.Request.Header(), []byte(e.Request.Body)
	request := &rules.Request{
		Role: e.Role, Method: e.Method, Endpoint: e.Endpoint, Header: header, Paths: []string{e.Path},
		Email: e.User, UserID: e.UserID, Client: e.Client,
		Body: sync.OnceValue(func() rules.Body { return rules.ReadBody(header, body, maxUnpacked) }),
	}
	if target, err := url.Parse(e.URL); err == nil && e.URL != "" {
		request.Query = target.Query()
		request.Paths = []string{rules.ReadPath(target.EscapedPath()), e.Path}
	}
	if e.Own {
		request.Paths = append(request.Paths, c.Instance.Routes.PathsOf(e.Role, e.Endpoint)...)
	}
	if e.Role == role.Mailbox {
		request.From, request.To = header.Get("Mail-From"), header.Values("Rcpt-To")
		request.Header = mail.Decode(body).HTTPHeader()
	}
	return request
}
