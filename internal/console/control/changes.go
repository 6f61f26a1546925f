package control

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/pipeline"
)

// streamChanges sends an event for each topic that has changed. The client then fetches what it shows of that topic.
func streamChanges(c *pipeline.Call) error {
	versions := func() map[string]any {
		ahead, frozen := c.Clock.State()
		if frozen {
			ahead = time.Duration(c.Now().UnixNano()) // the offset of a frozen clock never stops changing
		}
		return map[string]any{
			"journal":  c.Journal.Version(),
			"mail":     c.DB.MailStats(),
			"scenario": c.Instance.State(),
			"rules":    c.Instance.Rules.Version(),
			"clock":    ahead,
			"data":     c.DB.Version(),
			"webhooks": c.Instance.Outbox.Version(),
		}
	}
	seen := versions()
	return pipeline.SendEvents(c, 100*time.Millisecond, func(s *pipeline.Stream) {
		for topic, version := range versions() {
			if seen[topic] != version {
				seen[topic] = version
				s.Text(fmt.Sprintf("event: %s\ndata: {\"changed\":%[1]q}\n\n", topic))
			}
		}
	})
}
