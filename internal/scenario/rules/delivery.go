package rules

import "spotnana-sandbox/internal/scenario"

// MatchDelivery returns the action that makes Spotnana misbehave with a webhook, or nil.
// Only the rules count whose delivery is wanted. Match passes over all such rules.
func (e *Engine) MatchDelivery(req *Request, wanted func(delivery string) bool) *Action {
	return e.matchAmong(req, func(r *scenario.Rule) bool { return r.Delivery != "" && wanted(r.Delivery) })
}
