package scenario

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"github.com/theory/jsonpath"
	"golang.org/x/net/http/httpguts"

	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/sliceutil"
)

// checkRule reports what is wrong with a rule of the given role, and resolves
// the names in it.
func (v *validator) checkRule(rule *Rule, owner string, at place) {
	rule.At, rule.Layer = at.fault(""), at.source.layer
	acts := rule.replacesReply() || rule.ActsInHandler() || at.in("delay").given() || len(rule.SetState) > 0
	if rule.Delivery != "" {
		v.checkDelivery(rule, owner, at)
	} else if !acts && !at.faulty {
		v.fault(at, "this rule does nothing. "+
			"Give it a delay, respond, fault, tamper, claims, trouble, delivery or setState")
	}
	if rule.Trouble != "" {
		v.checkTrouble(rule, owner, at.in("trouble"))
	}
	if rule.Respond != nil && rule.Fault != "" {
		v.fault(at.in("fault"), "a rule either responds or has a fault. Remove one, or make two rules")
	}
	if rule.Tampers() && rule.replacesReply() {
		v.fault(at, "tamper and claims change the real reply, so they do not go with respond or fault. Make two rules")
	}
	switch owner {
	case role.Mailbox:
		v.refuseKeys(at, notForMail, "tamper", "claims", "respond.headers", "respond.bodyFile", "respond.template")
		if rule.Fault == "truncate" || rule.Fault == "garbage" {
			v.fault(at.in("fault"), "the mailbox has no fault %q. Use drop, reset, hang or lost-reply", rule.Fault)
		}
	case role.SpotnanaUI:
		if rule.Tampers() {
			v.fault(at,
				"spotnana-ui issues no tokens, so there is nothing to tamper with. Move the rule to spotnana-idp")
		}
	}
	if owner != role.Mailbox && rule.Fault == "drop" {
		v.fault(at.in("fault"), "drop is the mailbox's fault. For HTTP use reset, or lost-reply")
	}
	if rule.Respond != nil {
		v.checkRespond(rule.Respond, owner, at.in("respond"))
		v.checkTemplate(rule, at.in("respond"))
	}
	v.checkWhen(&rule.When, owner, at)
}

// checkTrouble reports what is wrong with a rule that has a trouble.
func (v *validator) checkTrouble(rule *Rule, owner string, at place) {
	switch {
	case owner != role.SpotnanaServer:
		v.fault(at, "trouble acts on searches and bookings, which spotnana-server serves. Move the rule there")
	case rule.replacesReply() || rule.Tampers():
		v.fault(at, "trouble changes the real reply, so it does not go with respond, fault, tamper or claims. "+
			"Make two rules")
	}
}

// checkDelivery reports what is wrong with a rule that has a delivery, and aims it at the endpoint webhook.
func (v *validator) checkDelivery(rule *Rule, owner string, at place) {
	switch delayed := at.in("delay").given(); {
	case owner != role.PartnerServer:
		v.fault(at.in("delivery"), "delivery acts on webhooks, which go to partner-server. Move the rule there")
	case !strings.EqualFold(cmp.Or(rule.When.Endpoint, role.Webhook), role.Webhook):
		v.fault(at.in("when", "endpoint"), "delivery acts on the endpoint webhook, not on %s", rule.When.Endpoint)
	case rule.replacesReply() || rule.Tampers():
		v.fault(at.in("delivery"), "delivery does not go with respond, fault, tamper or claims. Make two rules")
	case rule.Delivery == Late && !delayed:
		v.fault(at.in("delivery"), "late needs a delay, such as 5m, which passes by the sandbox's clock")
	case rule.Delivery != Late && delayed:
		v.fault(at.in("delay"), "of the deliveries, only late takes a delay. Remove it, or make two rules")
	default:
		rule.When.Endpoint = role.Webhook
	}
}

const (
	notForMail       = "%s has no meaning for mail. The mailbox matches on to, from, user, header and state"
	unsendableHeader = "the header %q cannot be sent. A name has no spaces or colon, and a value is one line"
)

// refuseKeys reports each of some dotted keys that is given. why is a format with a %s for the key.
func (v *validator) refuseKeys(at place, why string, keys ...string) {
	for _, key := range keys {
		if at := at.in(strings.Split(key, ".")...); at.given() {
			v.fault(at, why, key)
		}
	}
}

// checkWhen reports what is wrong with the conditions of the rule or verification at a place.
func (v *validator) checkWhen(when *When, owner string, at place) {
	if owner == role.Mailbox {
		v.refuseKeys(at, notForMail,
			"when.method", "when.path", "when.endpoint", "when.query", "when.body", "when.client")
	} else {
		v.refuseKeys(at, "%s is for the mailbox's rules only. Move the rule there, or use when.user",
			"when.to", "when.from")
		v.checkEndpoint(when, owner, at.in("when", "endpoint"))
	}
	v.resolveWhen(when, at.in("when"))
}

func (v *validator) checkEndpoint(when *When, owner string, at place) {
	named := func(endpoint string) bool { return strings.EqualFold(endpoint, when.Endpoint) }
	endpoints := role.Endpoints(owner)
	if endpoint, found := sliceutil.Find(endpoints, named); found {
		when.Endpoint = endpoint
		return
	}
	if when.Endpoint == "" {
		return
	}
	advice := "Use when.path"
	if len(endpoints) > 0 {
		advice = suggest.Choice(when.Endpoint, endpoints)
	}
	for _, other := range role.Scripted() {
		if slices.ContainsFunc(role.Endpoints(other), named) {
			advice = "Move the rule to " + other
		}
	}
	v.fault(at, "%s has no endpoint %q. %s", owner, when.Endpoint, advice)
}

func (v *validator) checkRespond(respond *Respond, owner string, at place) {
	switch status := at.in("status"); {
	case owner == role.Mailbox:
		if (respond.Status < 400 || respond.Status > 599) && !at.faulty {
			v.fault(status, "the mailbox responds with an SMTP error code from 400 to 599, such as 451 or 550")
		}
	case !status.given():
		respond.Status = 200
	case (respond.Status < 200 || respond.Status > 599) && !status.faulty:
		v.fault(status, "%d is no HTTP status. Use one from 200 to 599", respond.Status)
	}
	if respond.Body != nil && respond.BodyFile != nil {
		v.fault(at.in("bodyFile"), "body and bodyFile are both given. Keep one")
	}
	isBodiless := respond.Status == http.StatusNoContent || respond.Status == http.StatusNotModified
	if body := respond.Content(); isBodiless && body != nil && len(body.Data) > 0 {
		v.warn(at.position, "a %d has no body, so this one is not sent. Remove it, or use 200.", respond.Status)
	}
	for name, values := range respond.Headers {
		if !httpguts.ValidHeaderFieldName(name) || strings.ContainsAny(strings.Join(values, ""), "\r\n") {
			v.fault(at.in("headers", name), unsendableHeader, name)
		}
	}
}

// resolveWhen looks up the user and the client that conditions name, and parses their JSON paths.
func (v *validator) resolveWhen(when *When, at place) {
	if when.User != "" {
		switch user := v.s.World.Users[when.User]; {
		case user != nil:
			when.Email, when.UserID = FoldEmail(user.Email), user.ID
		case strings.ContainsAny(when.User, "@*"):
			when.Email = FoldEmail(when.User)
		case schema.IsUUID(when.User):
			when.UserID = strings.ToLower(when.User)
			if user := v.s.User(when.User); user != nil {
				when.Email = FoldEmail(user.Email)
			}
		default:
			lookUp(v, at.in("user"), "user", when.User, v.s.World.Users)
		}
	}
	when.ClientID = v.s.ClientID(when.Client)
	v.warnOfClient(when.Client, at.in("client"))
	when.BodyPaths = map[string]*jsonpath.Path{}
	for key := range when.Body.Fields {
		path, err := parsePath(key)
		if err != nil && strings.HasPrefix(key, "$") {
			v.fault(at.in("body", key), "%q is not a JSON path (%v). Write it like $.user.email", key, err)
		}
		when.BodyPaths[key] = path
	}
}

// parsePath reads a JSON path, with or without its leading "$.".
func parsePath(text string) (*jsonpath.Path, error) {
	if strings.HasPrefix(text, "$") {
		return jsonpath.Parse(text)
	}
	if path, err := jsonpath.Parse("$." + text); err == nil {
		return path, nil
	}
	return jsonpath.Parse("$[" + string(compactJSON(text)) + "]")
}
