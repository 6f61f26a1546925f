package partner

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"time"

	"spotnana-sandbox/internal/clock"
	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/scenario/rules"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signing/keys"
	"spotnana-sandbox/internal/signing/token"
)

// DenyPattern returns the entry of partner-idp.deny that an address matches, or "".
func DenyPattern(s *scenario.Scenario, email string) string {
	for _, pattern := range s.PartnerIdP.Deny {
		if rules.Wildcard(scenario.FoldEmail(pattern), rules.TextSyntax)(scenario.FoldEmail(email)) {
			return pattern
		}
	}
	return ""
}

// ScenarioEffects apply the scenario's deny, clockSkew, tamper and claims to one token or assertion from the user's
// own system, as the fake would apply them to its own. They act only if its signature and times are good as it came,
// and each refusal that they cause says so.
type ScenarioEffects struct {
	c      *pipeline.Call
	from   outbound.Request // the role and endpoint that issued the token or assertion
	client string           // the client that it was issued to
	own    bool             // the user's own system issued it; a fake obeys the scenario by itself
	note   string           // a sentence on the claims that a rule changed
}

// EffectsOnIdP returns the effects for a provider's answer. from is where it was issued.
func EffectsOnIdP(c *pipeline.Call, from outbound.Request, client string) *ScenarioEffects {
	_, isFake := c.Client().FakePath(role.PartnerIdP, from.URL)
	return &ScenarioEffects{c: c, from: from, client: client, own: !isFake}
}

// EffectsOnSigner returns the effects on a subject token or a callback's token,
// where only the key tells who issued it.
func EffectsOnSigner(
	c *pipeline.Call, from outbound.Request, client string, verified token.Verified,
) (*ScenarioEffects, error) {
	s := &ScenarioEffects{c: c, from: from, client: client}
	if s.skew() == 0 && !c.Instance.Rules.Has(from.Role) {
		return s, nil
	}
	fakes, err := c.Keys.All(from.Role)
	s.own = !slices.ContainsFunc(fakes, func(key *keys.Key) bool { return key.ID == verified.KeyID })
	return s, err
}

func (s *ScenarioEffects) skew() time.Duration {
	if s.from.Role == role.PartnerServer {
		return s.c.Scenario.PartnerServer.ClockSkew.D()
	}
	return s.c.Scenario.PartnerIdP.ClockSkew.D()
}

const causedByScenario = "The scenario did this"

// Explain adds to a later refusal, if there is one, that a rule had changed the claims.
func (s *ScenarioEffects) Explain(err error) error {
	if err != nil {
		refusal.From(err).Hint += s.note
	}
	return err
}

// CheckNotDenied refuses a user whom their IdP has signed in, and the scenario denies.
func (s *ScenarioEffects) CheckNotDenied(email string) error {
	if pattern := DenyPattern(s.c.Scenario, email); s.own && pattern != "" {
		return refusal.PartnerRefused.Hint("%s may not sign in. %s: your identity provider let them in, but "+
			"partner-idp.deny has %s.", email, causedByScenario, pattern)
	}
	return nil
}

// ApplyToToken applies the effects to a verified JWT about email. issuer and audience are what it was checked against.
func (s *ScenarioEffects) ApplyToToken(v token.Verified, email, issuer, audience string) (token.Verified, error) {
	if !s.own {
		return v, nil
	}
	unchecked := map[string]bool{"wrong-issuer": issuer == "", "wrong-audience": audience == ""}
	tampering, err := s.tamperingFor(v.What, email, unchecked)
	if err != nil {
		return v, err
	}
	v.Claims = maps.Clone(v.Claims)
	for name, raw := range tampering.Claims {
		v.Claims[name], _ = schema.Decode(raw) // the scenario's JSON is valid
		if v.Claims[name] == nil {
			delete(v.Claims, name)
		}
	}
	v, err = v.CheckPartner(s.c.Clock, issuer, audience)
	if err != nil {
		return v, s.Explain(err)
	}
	return v, s.CheckSkewed(v.What, func(clk *clock.Clock) error {
		if _, err := v.CheckPartner(clk, "", ""); err != nil || v.Claims.Has("nbf") {
			return err
		}
		// The fakes' tokens all have nbf. One that lacks it would never feel a clock that is ahead.
		if s.skew() > token.Leeway {
			return refusal.ClaimMismatch.Hint("%s is not valid for another %s. It has no nbf, so it is taken as "+
				"valid from when it came.", v.What, clock.Span(s.skew()))
		}
		return nil
	})
}

// ApplyToAttributes changes the attributes of a verified assertion about email, as the scenario says.
func (s *ScenarioEffects) ApplyToAttributes(attributes map[string][]string, email string) error {
	if !s.own {
		return nil
	}
	tampering, err := s.tamperingFor("The SAML response", email, nil)
	tampering.SetAttributes(attributes)
	return err
}

// CheckSkewed runs a check of times again, as if the issuer's clock were off by the role's clockSkew.
func (s *ScenarioEffects) CheckSkewed(what string, check func(*clock.Clock) error) error {
	const tolerated = 5 * time.Minute // less may well be meant to pass
	skew := s.skew()
	if !s.own || skew == 0 {
		return nil
	}
	setting := fmt.Sprintf("%s.clockSkew is %s", s.from.Role, clock.Span(skew))
	err := check(s.c.Clock.Skewed(-skew))
	if err != nil {
		refusal.From(err).Hint += fmt.Sprintf(" %s: it verified as it came, but %s, so it is judged as if your "+
			"clock were that far off.", causedByScenario, setting)
	} else if skew.Abs() > tolerated {
		s.c.Warn(refusal.Scripted.Hint("%s is valid for so long that it is taken although %s. "+
			"For a refusal, make that larger.", what, setting))
	}
	return err
}

// tamperingFor returns the claims that a rule changes in a token. The rule's tamper becomes a refusal, unless unchecked
// says that the verifier would not notice it.
func (s *ScenarioEffects) tamperingFor(
	what, email string, unchecked map[string]bool,
) (tampering token.Tampering, err error) {
	action := s.c.Client().MatchReceived(s.from, email, s.client)
	if action == nil {
		return tampering, nil
	}
	if unchecked[action.Tamper] {
		s.c.Warn(refusal.Scripted.Hint("%s is taken although the rule %q has tamper: %s, since nothing in the "+
			"scenario says what that claim must be.", what, action.Label, action.Tamper))
	} else if action.Tamper != "" {
		return tampering, tampered(what, action)
	}
	tampering.Claims = map[string]json.RawMessage{}
	for name, value := range action.Claims {
		tampering.Claims[name] = json.RawMessage(value)
	}
	if len(tampering.Claims) > 0 {
		s.note = fmt.Sprintf(" The scenario may have done this: the rule %q changed %s in what your system issued.",
			action.Label, suggest.List(slices.Sorted(maps.Keys(tampering.Claims))))
	}
	return tampering, nil
}

// tampered returns the refusal that the fake's token would meet, if this rule had tampered with it.
func tampered(what string, action *rules.Action) error {
	fault := map[string]struct {
		reason refusal.Reason
		is     string
	}{
		"expired":        {reason: refusal.TokenExpired, is: "has expired"},
		"not-yet-valid":  {reason: refusal.ClaimMismatch, is: "is not valid yet"},
		"wrong-audience": {reason: refusal.ClaimMismatch, is: "is for another audience"},
		"wrong-issuer":   {reason: refusal.ClaimMismatch, is: "is from another issuer"},
		"bad-signature":  {reason: refusal.BadSignature, is: "has a signature that does not verify"},
		"unknown-key":    {reason: refusal.UnknownKey, is: "is signed with a key that is not published"},
		"unsigned":       {reason: refusal.BadSignature, is: "is unsigned"},
	}[action.Tamper]
	r := fault.reason.Hint("%s %s. %s: it verified as it came, but the rule %q has tamper: %s.",
		what, fault.is, causedByScenario, action.Label, action.Tamper)
	if r.Reason == refusal.TokenExpired {
		return r.Forbidden()
	}
	return r
}
