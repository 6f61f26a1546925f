package control

import (
	"fmt"
	"time"

	"spotnana-sandbox/internal/pipeline"
)

// events names each topic that has changed. The client then asks for what it shows.
func events(c *pipeline.Call) error {
	look := func() map[string]any {
		ahead, frozen := c.Clock.State()
		if frozen {
			ahead = time.Duration(c.Now().UnixNano())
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
	seen := look()
	return pipeline.SendEvents(c, 100*time.Millisecond, func(s *pipeline.Stream) {
		for topic, now := range look() {
			if seen[topic] != now {
				seen[topic] = now
				s.Text(fmt.Sprintf("event: %s\ndata: {\"changed\":%[1]q}\n\n", topic))
			}
		}
	})
}
