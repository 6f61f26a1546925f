package scenario

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/theory/jsonpath"

	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/refusal/mask"
	"spotnana-sandbox/internal/refusal/suggest"
)

// A Check is one step of sandbox check: a flow, a contract, or a change between them.
type Check struct {
	Name         string   `json:"name,omitempty" doc:"What reports call it."`
	Flow         string   `json:"flow,omitempty" enum:"password,signup,reset,oidc,saml,api,api-legacy,iframe,auth-code,m2m,webhook,air,hotel,approval" doc:"Play the user in this flow."`
	Contract     string   `json:"contract,omitempty" enum:"userDetail,jwks,authCode,oidc,saml,webhook" doc:"Try this endpoint of the partner's."`
	AdvanceClock Duration `json:"advanceClock,omitempty" is:"positive" doc:"Move the clock."`
	RotateKey    string   `json:"rotateKey,omitempty" enum:"spotnana-idp,partner-server,partner-idp" doc:"Give this role a new signing key, and drop the old one."`

	User    string `json:"user,omitempty" doc:"Who signs in: a key or an email. The first that suits, unless given."`
	APIUser string `json:"apiUser,omitempty" doc:"The key of the API user to use."`
	TMC     string `json:"tmc,omitempty" doc:"Try a contract for this TMC alone."`
	Org     string `json:"org,omitempty" doc:"The org to sign up to, or to try a contract for."`

	Password     string     `json:"password,omitempty" doc:"The password to type."`
	SignIn       FormValues `json:"signIn,omitempty" doc:"For oidc and saml: what to type into your identity provider's forms, by the names of their fields. The values are masked."`
	SubjectToken string     `json:"subjectToken,omitempty" doc:"A subject token of your own server's."`
	AuthCode     string     `json:"authCode,omitempty" doc:"An unused authorization code of your own server's."`
	Obtain       *Obtain    `json:"obtain,omitempty" doc:"A request to your own server that gives a fresh subject token or code."`
	Origin       string     `json:"origin,omitempty" is:"origin" doc:"For iframe: the origin of the embedding page."`

	Hold   Duration `json:"hold,omitempty" is:"positive" doc:"Move the clock between getting the OTP, code or token and using it."`
	Repeat int      `json:"repeat,omitempty" is:"positive" doc:"Run it this many times."`
	Expect string   `json:"expect" default:"ok" doc:"ok, or the reason that the flow must be refused with."`

	BuiltIn bool `json:"-"` // the user did not write it
}

// UsesAuthCode reports whether the check's credential is an authorization code, and not a subject token.
func (c Check) UsesAuthCode() bool { return c.Flow == "auth-code" || c.Contract == "authCode" }

// FormValues are typed into forms, by the names of the fields. They are secrets.
type FormValues map[string]string

// MarshalJSON writes the names, with the values masked.
func (f FormValues) MarshalJSON() ([]byte, error) {
	masked := map[string]string{}
	for name := range f {
		masked[name] = mask.Mark
	}
	return json.Marshal(masked)
}

// Obtain is a request whose reply holds a credential.
type Obtain struct {
	URL      string            `json:"url" is:"url" doc:"Required."`
	Method   string            `json:"method" default:"POST" enum:"GET,POST" doc:"The HTTP method."`
	Headers  map[string]string `json:"headers,omitempty" doc:"Headers to send."`
	Body     *Body             `json:"body,omitempty" doc:"Text, or a map to send as JSON."`
	JSONPath string            `json:"jsonPath" is:"jsonpath" doc:"Where the credential is in the reply. Required."`
	Path     *jsonpath.Path    `json:"-"`
}

func (v *validator) checkCheck(check *Check, at place) {
	verbs := 0
	for _, key := range []string{"flow", "contract", "advanceClock", "rotateKey"} {
		if at.in(key).given() {
			verbs++
		}
	}
	if verbs != 1 && !at.faulty {
		v.fault(at, "a check has exactly one of flow, contract, advanceClock and rotateKey, but this has %d", verbs)
	}
	check.BuiltIn = at.source.builtIn
	if verbs == 1 && !check.BuiltIn {
		v.warnOfUnusedKeys(check, at)
	}
	world := v.s.World
	if check.User != "" && v.s.User(check.User) == nil && !strings.Contains(check.User, "@") {
		lookUp(v, at.in("user"), "user", check.User, world.Users)
	}
	if check.APIUser != "" {
		lookUp(v, at.in("apiUser"), "API user", check.APIUser, world.APIUsers)
	}
	if check.TMC != "" {
		lookUp(v, at.in("tmc"), "TMC", check.TMC, world.TMCs)
	}
	if check.Org != "" {
		lookUp(v, at.in("org"), "org", check.Org, world.Orgs)
	}
	check.Expect = strings.ToLower(check.Expect)
	if outcomes := append([]string{"ok"}, refusal.Names()...); !slices.Contains(outcomes, check.Expect) {
		v.fault(at.in("expect"), "%q is neither ok nor a reason. %s",
			check.Expect, suggest.Choice(check.Expect, outcomes))
	}
	if obtain := check.Obtain; obtain != nil {
		v.require(at.in("obtain"), "url", "jsonPath")
		obtain.Path, _ = parsePath(obtain.JSONPath)
	}
}
