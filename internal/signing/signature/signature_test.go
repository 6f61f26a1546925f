package signature

import (
	"net/http"
	"strconv"
	"strings"
	"testing"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"pgregory.net/rapid"
)

func TestTheStandardLibraryAgrees(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		secret, now := Derive(rapid.String().Draw(t, "name")), time.Now()
		id, body := rapid.StringMatching(`[\w-]{1,40}`).Draw(t, "id"), rapid.SliceOf(rapid.Byte()).Draw(t, "body")
		judge, err := standard.NewWebhook(string(secret))
		if err != nil {
			t.Fatal(err)
		}
		ours, renamed := Sign(id, now, body, Prefix, NewSecret(), secret), http.Header{}
		for name, values := range ours {
			renamed.Set(strings.TrimPrefix(name, "X-Spotnana-"), values[0])
		}
		if err := judge.Verify(body, renamed); err != nil {
			t.Fatalf("the library refuses our signature: %v", err)
		}
		theirs, _ := judge.Sign(id, now, body)
		if bare := Sign(id, now, body, "", secret).Get(Header); Prefix+bare != theirs {
			t.Fatalf("ours is %s, and the library's %s", bare, theirs)
		}
		ours.Set(Header, theirs)
		if err := Verify(ours, body, now, secret); err != nil {
			t.Fatalf("we refuse the library's signature: %v", err)
		}
		later := ours.Clone()
		later.Set(TimestampHeader, strconv.FormatInt(now.Unix()+1, 10))
		for what, err := range map[string]error{
			"a changed body":      Verify(ours, append(body, ' '), now, secret),
			"a changed timestamp": Verify(later, body, now, secret),
			"a wrong secret":      Verify(ours, body, now, NewSecret()),
			"an old delivery":     Verify(ours, body, now.Add(time.Hour), secret),
			"no signature":        Verify(Sign(id, now, body, ""), body, now, secret),
		} {
			if err == nil {
				t.Fatalf("we take %s", what)
			}
		}
	})
}
