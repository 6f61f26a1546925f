package pipeline

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/store"
)

// hopHeader carries, from role to role, the secret and what the outer request
// was: its flow, and the name and port offset that it came by.
const hopHeader = "Sandbox-Hop"

func (c *Call) markHop(request *http.Request) {
	hop := fmt.Sprintf("%s %s %d %d %d %s",
		c.Instance.Secret, c.role, c.Entry.Share(), c.Entry.ID, c.Site.Offset, c.Site.Host)
	request.Header.Set(hopHeader, hop)
}

func (c *Call) receiveHop() {
	fields := strings.SplitN(c.Request.Header.Get(hopHeader), " ", 6)
	if len(fields) != 6 || !store.Same(fields[0], c.Instance.Secret) {
		return
	}
	c.Request.Header.Del(hopHeader)
	flow, _ := strconv.Atoi(fields[2])
	parent, _ := strconv.Atoi(fields[3])
	offset, _ := strconv.Atoi(fields[4])
	c.fromRole, c.Site = true, c.Instance.Sites.At(fields[5], offset)
	c.Entry.Fake, c.Entry.From = true, fields[1]
	c.Entry.Continue(flow, parent)
	c.hearAnnouncement()
}
