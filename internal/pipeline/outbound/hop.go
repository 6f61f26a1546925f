package outbound

import (
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/role/site"
	"spotnana-sandbox/internal/store"
)

// The headers of a request from one role to another.
const (
	// hopHeader has the instance's secret, and the flow, host name and port offset of the outer request.
	hopHeader = "Sandbox-Hop"
	// aboutHeader names the user and the rule of a hop whose reply the caller judges itself.
	aboutHeader = "Sandbox-Hop-About"
	// EntryHeader answers aboutHeader with the id of the hop's journal entry.
	EntryHeader = "Sandbox-Hop-Entry"
)

// A Hop is what one role tells another along with a request, so that the receiver can journal it.
type Hop struct {
	From         string
	Flow, Parent int
	Site         site.Site

	// Judged says that the caller wants EntryHeader in the reply. Only then are the fields below set.
	Judged             bool
	Rule, User, UserID string
}

func (c *Client) markHop(out Request, request *http.Request) {
	request.Header.Set(hopHeader, fmt.Sprintf("%s %s %d %d %d %t %s",
		c.Instance.Secret, c.From, c.Entry.Share(), c.Entry.ID, c.Site.Offset, c.Site.Portless, c.Site.Host))
	if out.Judge != nil {
		about := url.Values{"rule": {out.Rule}, "user": {c.Entry.User}, "userId": {c.Entry.UserID}}
		request.Header.Set(aboutHeader, about.Encode())
	}
}

// TakeHop removes a role's headers from an incoming request, and returns what they say.
// It reports false for a request that is not from one of the instance's roles.
func TakeHop(inst *instance.Instance, request *http.Request) (hop Hop, fromRole bool) {
	fields := strings.SplitN(request.Header.Get(hopHeader), " ", 7)
	if len(fields) != 7 || !store.SameSecret(fields[0], inst.Secret) {
		return hop, false
	}
	// markHop wrote these headers, so they parse.
	hop.From = fields[1]
	hop.Flow, _ = strconv.Atoi(fields[2])
	hop.Parent, _ = strconv.Atoi(fields[3])
	offset, _ := strconv.Atoi(fields[4])
	hop.Site = inst.Sites.From(site.Origin{Host: fields[6], Offset: offset, Portless: fields[5] == "true"})
	about, _ := url.ParseQuery(request.Header.Get(aboutHeader))
	hop.Judged = len(about) > 0
	hop.Rule = about.Get("rule")
	hop.User = about.Get("user")
	hop.UserID = about.Get("userId")
	request.Header.Del(hopHeader)
	request.Header.Del(aboutHeader)
	return hop, true
}
