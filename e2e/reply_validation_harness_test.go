package e2e

import (
	"errors"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"github.com/santhosh-tekuri/jsonschema/v6/kind"
)

// judgedReplies is what a box remembers of holding its replies to Spotnana's files.
type judgedReplies struct {
	mu sync.Mutex
	// letThrough has the names of the fields that were taken with a warning. Such a value may be
	// stored, and come back as it went in, so a misfit at that field is the test's own doing.
	letThrough      map[string]bool
	judged, excused int
}

// flaggedField finds the last name in the path that a warning begins with.
var flaggedField = regexp.MustCompile(`^invalid_request: \S*?(\w+)(?:\[\d+\])* `)

// validateReply fails a test if Spotnana could not have sent a reply. The harness calls it for every one.
func (b *box) validateReply(request *http.Request, r reply) {
	b.t.Helper()
	_, isTest := b.t.(*testing.T)
	if !isTest || !strings.HasSuffix(b.urls[server], ":"+request.URL.Port()) || theJudge() == nil {
		return
	}
	o := theJudge().find(request.Method, request.URL.EscapedPath())
	if o == nil || r.reason() == "scripted" {
		return
	}
	err := theJudge().checkReply(o, r)

	b.replies.mu.Lock()
	defer b.replies.mu.Unlock()
	for _, warning := range r.header.Values("Sandbox-Warning") {
		if match := flaggedField.FindStringSubmatch(warning); match != nil {
			b.replies.letThrough[match[1]] = true
		}
	}
	b.replies.judged++
	if misfit, ok := errors.AsType[*jsonschema.ValidationError](err); ok && b.replies.excuses(misfit) {
		b.replies.excused++
	} else if err != nil {
		b.t.Errorf("Spotnana could not have sent this reply to %s: %.1500v\n%.1000s", r.line, err, r.body)
	}
}

// excuses reports whether all that is wrong is at fields that were let through.
func (j *judgedReplies) excuses(misfit *jsonschema.ValidationError) bool {
	isLetThrough := func(name string) bool { return j.letThrough[name] }
	switch failed := misfit.ErrorKind.(type) {
	case *kind.AnyOf:
		return slices.ContainsFunc(misfit.Causes, j.excuses)
	case *kind.Required:
		if slices.ContainsFunc(failed.Missing, isLetThrough) {
			return true
		}
	}
	if len(misfit.Causes) == 0 {
		return slices.ContainsFunc(misfit.InstanceLocation, isLetThrough)
	}
	return !slices.ContainsFunc(misfit.Causes, func(cause *jsonschema.ValidationError) bool { return !j.excuses(cause) })
}
