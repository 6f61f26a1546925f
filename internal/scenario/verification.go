package scenario

import (
	"fmt"
	"strings"
	"time"

	"spotnana-sandbox/internal/schema"
)

// A Verification says how many requests a role must have had.
type Verification struct {
	Role    string   `json:"role" doc:"The role that was called. Required."`
	When    When     `json:"when" doc:"The requests to count, as in a rule. With none, all."`
	Count   *int     `json:"count" is:"count" doc:"Exactly this many."`
	AtLeast *int     `json:"atLeast" is:"count" doc:"This many or more. With no number at all, it is 1."`
	AtMost  *int     `json:"atMost" is:"count" doc:"This many or fewer."`
	Wait    Duration `json:"wait" is:"count" doc:"How long to wait for requests, in real time, up to 60s."`
}

// Bounds returns the fewest and the most requests that pass.
func (v Verification) Bounds() (least, most int) {
	switch {
	case v.Count != nil:
		return *v.Count, *v.Count
	case v.AtLeast != nil && v.AtMost != nil:
		return *v.AtLeast, *v.AtMost
	case v.AtMost != nil:
		return 0, *v.AtMost
	case v.AtLeast != nil:
		return *v.AtLeast, schema.Unbounded
	}
	return 1, schema.Unbounded
}

// Expected puts the bounds into words.
func (v Verification) Expected() string {
	switch least, most := v.Bounds(); {
	case least == most:
		return fmt.Sprint("exactly ", least)
	case most == schema.Unbounded:
		return fmt.Sprint("at least ", least)
	case least == 0:
		return fmt.Sprint("at most ", most)
	default:
		return fmt.Sprintf("from %d to %d", least, most)
	}
}

// ParseVerification reads the body of POST /control/verify. Its error is a *Faults.
func (s *Scenario) ParseVerification(body []byte) (asked Verification, err error) {
	// The only warnings are of unknown clients, which the caller looks for among the records too.
	_, err = s.parseFragment("verification", body, &asked, func(v *validator, at place) {
		v.checkVerification(&asked, at)
	})
	return asked, err
}

func (v *validator) checkVerification(asked *Verification, at place) {
	const longestWait = time.Minute
	asked.Role = strings.ToLower(asked.Role)
	if !v.checkRole(asked.Role, "the role that was called", at.in("role")) {
		return
	}
	switch least, most := asked.Bounds(); {
	case at.faulty:
	case asked.Count != nil && (asked.AtLeast != nil || asked.AtMost != nil):
		v.fault(at.in("count"), "count does not go with atLeast or atMost. Keep one")
	case least > most:
		v.fault(at.in("atMost"), "atMost is less than atLeast, so this can never pass. Swap them")
	case least == 0 && most == schema.Unbounded:
		v.fault(at.in("atLeast"), "atLeast is 0, so this can never fail. For no request at all, write count: 0")
	}
	if asked.Wait.D() > longestWait {
		v.fault(at.in("wait"), "wait is %s, but may be %s at most", asked.Wait, Duration(longestWait))
	}
	if at.in("when", "state").given() {
		v.fault(at.in("when", "state"), "the journal does not keep the state that a request met. Remove when.state")
	}
	// An unset variable in a test gives an empty text, which would count every request.
	for key, value := range map[string]string{
		"user": asked.When.User, "client": asked.When.Client, "path": asked.When.Path,
		"endpoint": asked.When.Endpoint, "to": asked.When.To, "from": asked.When.From,
	} {
		if value == "" && at.in("when", key).given() && !at.faulty {
			v.fault(at.in("when", key), "when.%s is empty, so it would match everything. Give a value, or remove it",
				key)
		}
	}
	v.checkWhen(&asked.When, asked.Role, at)
}
