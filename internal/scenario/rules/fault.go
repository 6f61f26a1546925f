package rules

import (
	"fmt"
	"time"
)

// LongestHang is when the fault "hang" gives up on a client that never does.
const LongestHang = 10 * time.Minute

// BreaksAfterWork reports whether the action's fault lets the other end do its work before the connection breaks.
func (a *Action) BreaksAfterWork() bool { return a.Fault == "lost-reply" || a.Fault == "truncate" }

// FaultHint says which rule broke a connection, and how.
func (a *Action) FaultHint() string {
	return fmt.Sprintf("The rule %q broke the connection, with the fault %s.", a.Label, a.Fault)
}
