package rules

// MatchDelivery returns the action that makes Spotnana misbehave with a webhook, or nil.
// Only the rules count whose delivery is wanted. Match passes over all such rules.
func (e *Engine) MatchDelivery(req *Request, wanted func(delivery string) bool) *Action {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, r := range e.rules[req.Role] {
		if r.Delivery == "" || !wanted(r.Delivery) {
			continue
		}
		if holds, _ := r.test(req, false); holds {
			if action, _ := e.count(r); action != nil {
				return action
			}
		}
	}
	return nil
}
