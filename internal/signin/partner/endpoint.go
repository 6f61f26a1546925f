package partner

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/pipeline/outbound"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/suggest"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/sliceutil"
)

// An Endpoint is a partner's URL that turns a credential into a user's identifier.
type Endpoint struct {
	scenario.Endpoint
	Request outbound.Request // without a credential
	// byAPI says that the endpoint is from a company's settings, and not from the scenario.
	byAPI bool
}

// UserDetail returns the endpoint that knows a TMC's subject tokens.
func UserDetail(c *pipeline.Call, tmc *scenario.TMC) Endpoint {
	return endpointOf(c, tmc, tmc.Partner.UserDetail, role.UserDetail, "/v1/user-detail")
}

// AuthCode returns the endpoint that knows a TMC's authorization codes.
func AuthCode(c *pipeline.Call, tmc *scenario.TMC) Endpoint {
	return endpointOf(c, tmc, tmc.Partner.AuthCode, role.AuthCode, "/v1/auth-code-user")
}

func endpointOf(c *pipeline.Call, tmc *scenario.TMC, e scenario.Endpoint, name, fakePath string) Endpoint {
	out := c.Client().ToPartner(e.URL, role.PartnerServer, fakePath).At(name)
	out.Whose = func(reply *outbound.Reply) (email, id string) {
		value, _ := reply.Value() // an unusable reply names nobody
		found := e.Path.Select(value)
		if len(found) == 0 {
			return "", ""
		}
		if e.UserIdentifierType == "EMAIL" {
			return textOf(found[0]), ""
		}
		user, _ := account.FindByIdentifier(c.DB, e.UserIdentifierType, textOf(found[0]), tmc.ID)
		return user.Email, user.ID
	}
	return Endpoint{Endpoint: e, Request: out}
}

// source names, for hints, where the endpoint's settings are, and which of them has the identifier's path.
func (e Endpoint) source() (where, pathSetting string) {
	if e.byAPI {
		return "the company's userDetailEndpoint", "responseAttributes"
	}
	return "the scenario", "jsonPath"
}

// With returns the request that carries a credential.
func (e Endpoint) With(credential string) outbound.Request {
	if strings.EqualFold(e.AuthHeaderName, "Authorization") {
		return e.Request.WithBearer(credential)
	}
	return e.Request.WithHeader(e.AuthHeaderName, credential)
}

// Identify asks the endpoint whose credential this is.
func (e Endpoint) Identify(c *pipeline.Call, credential string) (identifier string, err error) {
	reply, err := c.Client().Send(e.With(credential))
	if err != nil {
		return "", err
	}
	value, err := reply.Value()
	if err != nil {
		if r := refusal.From(err); r.Reason == refusal.PartnerRefused && e.URL != "" {
			r.Hint += fmt.Sprintf(" (The credential went in the header %s; authHeaderName changes that.)",
				e.AuthHeaderName)
		}
		return "", err
	}
	found := e.Path.Select(value)
	if len(found) > 1 {
		where, setting := e.source()
		return "", reply.Unusable(fmt.Sprintf("%s selects %d values in it. The %s of %s must select one.",
			e.JSONPath, len(found), setting, where))
	}
	if len(found) == 1 {
		identifier = textOf(found[0])
	}
	switch {
	case identifier == "":
		return "", reply.Unusable(e.explainMissing(value))
	case e.UserIdentifierType == "EMAIL" && !schema.IsEmail(identifier):
		return "", reply.Unusable(fmt.Sprintf("%q at %s is no email address. "+
			"Mend the reply, or set userIdentifierType to PID or EXTERNAL_ID.", identifier, e.JSONPath))
	}
	return identifier, nil
}

// textOf returns a JSON string or number as text, and "" for any other value.
func textOf(value any) string {
	if number, ok := value.(json.Number); ok {
		return number.String()
	}
	text, _ := value.(string)
	return text
}

// explainMissing looks through a reply for what the scenario's path missed.
func (e Endpoint) explainMissing(reply any) string {
	var paths []string
	var email, sameName string
	wanted := strings.ToLower(e.JSONPath[strings.LastIndexByte(e.JSONPath, '.')+1:])
	walk("$", reply, func(path, text string) {
		paths = append(paths, path)
		if email == "" && schema.IsEmail(text) {
			email = path
		}
		if sameName == "" && text != "" && strings.HasSuffix(strings.ToLower(path), wanted) {
			sameName = path
		}
	})
	where, setting := e.source()
	cure := "Change the reply, or " + where + "'s " + setting + "."
	switch {
	case e.UserIdentifierType == "EMAIL" && email != "":
		return fmt.Sprintf("your reply has an email at %s, but %s reads %s. %s", email, where, e.JSONPath, cure)
	case sameName != "":
		return fmt.Sprintf("your reply has a value at %s, but %s reads %s. %s", sameName, where, e.JSONPath, cure)
	}
	return fmt.Sprintf("it has no text at %s, where %s reads the user's %s. It has values at %s. %s",
		e.JSONPath, where, e.UserIdentifierType, suggest.List(paths), cure)
}

// walk visits the leaves near the top of a JSON value.
func walk(path string, value any, visit func(path, text string)) {
	const longestPath, maxItems = 200, 3
	if len(path) > longestPath {
		return
	}
	switch v := value.(type) {
	case map[string]any:
		for _, name := range slices.Sorted(maps.Keys(v)) {
			walk(path+"."+name, v[name], visit)
		}
	case []any:
		for i, item := range sliceutil.Take(v, maxItems) {
			walk(fmt.Sprintf("%s[%d]", path, i), item, visit)
		}
	default:
		visit(path, textOf(value))
	}
}
