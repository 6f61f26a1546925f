// Package outbound makes the HTTP requests that a role sends: to another role, or to the user's own
// system in a fake's place. Each is journalled, obeys the scenario's rules, and explains its failure.
package outbound

import (
	"context"

	"spotnana-sandbox/internal/instance"
	"spotnana-sandbox/internal/journal"
	"spotnana-sandbox/internal/role/site"
)

// A Client sends the requests of one role, on behalf of one journal entry.
type Client struct {
	Ctx      context.Context
	Instance *instance.Instance
	State    *instance.State // as it was when the work began
	Site     site.Site       // the URLs as the original caller knows them
	From     string          // the caller's name in the journal
	Entry    *journal.Entry  // whose flow the requests join
	// Serving says that the work is for an incoming request, which must not go on after a reset.
	Serving bool
}

// Background returns a client for work that no request caused, such as a webhook. It begins a flow of its own.
func Background(ctx context.Context, inst *instance.Instance, from string, at site.Site) *Client {
	entry := inst.Journal.BeginUnrecorded(inst.Clock.Now())
	return &Client{Ctx: ctx, Instance: inst, State: inst.State(), Site: at, From: from, Entry: entry}
}

func (c *Client) checkNoReset() error {
	if !c.Serving {
		return nil
	}
	return c.Instance.CheckNoResetSince(c.State)
}
