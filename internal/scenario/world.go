package scenario

import (
	"cmp"
	"maps"
	"slices"

	"spotnana-sandbox/internal/sliceutil"
)

// World is who exists. Entries name each other by key.
type World struct {
	TMCs     map[string]*TMC     `json:"tmcs" doc:"Travel management companies."`
	Orgs     map[string]*Org     `json:"orgs" doc:"The companies that a TMC serves."`
	Users    map[string]*User    `json:"users" doc:"People."`
	APIUsers map[string]*APIUser `json:"apiUsers" doc:"Machine accounts."`
	Apps     map[string]*App     `json:"apps" doc:"Machine-to-machine apps."`
	Trips    map[string]*Trip    `json:"trips" doc:"Trips, with their bookings."`
	Webhooks map[string]*Webhook `json:"webhooks,omitempty" doc:"Subscriptions to events."`
	Policies map[string]*Policy  `json:"policies,omitempty" doc:"Travel policies. With none, every booking is confirmed at once."`
	Airports map[string]*Airport `json:"airports,omitempty" doc:"Airports besides the built-in ones, by IATA code."`

	Records map[string][]*Record `json:"records,omitempty" doc:"Stored records and fields that have no key above, by kind and in the order of their lists. sandbox export writes them."`

	// Trimmed means that a later file removed entries, so that records which belonged to those are left over.
	Trimmed bool `json:"-"`
}

// Entry holds the key and the id of an entry of the world.
type Entry struct {
	Key string `json:"-"`
	ID  string `json:"id" is:"uuid" doc:"Derived from the key unless given, so it is the same on every machine."`
}

// A TMC is a travel management company.
type TMC struct {
	Entry
	Name              string  `json:"name" doc:"The key, unless given."`
	AllowSharedEmails bool    `json:"allowSharedEmails" doc:"Let several of its users have one email address."`
	Partner           Partner `json:"partner" doc:"The partner's endpoints. An omitted URL means the fake."`
}

// Partner is how Spotnana reaches a TMC's partner.
type Partner struct {
	SubjectToken string   `json:"subjectToken" default:"userDetail" enum:"userDetail,jwt" doc:"How token exchange finds out who a subject token is for."`
	APIUser      string   `json:"apiUser,omitempty" doc:"The API user that the fake partner server signs in with."`
	UserDetail   Endpoint `json:"userDetail" doc:"The endpoint that names a subject token's user. By default an EMAIL at $.user.email."`
	AuthCode     Endpoint `json:"authCode" doc:"The endpoint that names an authorization code's user. By default a PID at $.user.pid."`
	JWT          JWT      `json:"jwt" doc:"How JWT subject tokens are verified."`
	EmbedOrigins []string `json:"embedOrigins" default:"http://localhost:3000" is:"origin" doc:"The origins that may frame Spotnana, besides the fake portal."`
}

// OwnAuthCodes reports whether Spotnana asks the user's own server about authorization codes, and not the fake.
func (p Partner) OwnAuthCodes() bool { return p.AuthCode.URL != "" }

// OwnSubjectTokens reports whether Spotnana asks the user's own server about subject tokens, and not the fake.
func (p Partner) OwnSubjectTokens() bool {
	if p.SubjectToken == "jwt" {
		return p.JWT.JWKSURL != ""
	}
	return p.UserDetail.URL != ""
}

// JWT says how a partner's subject tokens are verified.
type JWT struct {
	JWKSURL  string `json:"jwksUrl,omitempty" is:"url" doc:"Where the partner's public keys are."`
	Issuer   string `json:"issuer,omitempty" doc:"The iss claim must be this, if given."`
	Audience string `json:"audience,omitempty" doc:"The aud claim must have this, if given."`
}

// The ways in which an org's users sign in.
const (
	LoginPassword = "password"
	LoginOIDC     = "oidc"
	LoginSAML     = "saml"
)

// An Org is a company that a TMC serves.
type Org struct {
	Entry
	Counted
	TMC           string   `json:"tmc" doc:"The key of its TMC. Required."`
	Name          string   `json:"name" doc:"The key, unless given."`
	ExternalID    string   `json:"externalId,omitempty" doc:"The partner's own id for it."`
	LegalEntityID string   `json:"legalEntityId" is:"uuid" doc:"The id of its first legal entity. Derived unless given."`
	Domains       []string `json:"domains,omitempty" is:"domain" doc:"Email domains that place an unknown address in this org."`
	Login         string   `json:"login" default:"password" enum:"password,oidc,saml" doc:"How its users sign in."`
	SelfSignUp    bool     `json:"selfSignUp" doc:"Let an address with no profile sign up."`
	OIDC          OIDC     `json:"oidc" doc:"Its OpenID provider."`
	SAML          SAML     `json:"saml" doc:"Its SAML identity provider."`
	Profile       JSON     `json:"profile,omitempty" is:"object" doc:"Further fields, such as billingCurrency, as POST /v2/companies takes them."`
	Units
}

// A User is a person.
type User struct {
	Entry
	Counted
	Org        string   `json:"org" doc:"The key of their org. Required."`
	Email      string   `json:"email" is:"email" doc:"Required."`
	Name       string   `json:"name" doc:"Given and family name. Made from the address unless given."`
	PID        string   `json:"pid" doc:"Spotnana's identifier for them. The id, unless given."`
	ExternalID string   `json:"externalId,omitempty" doc:"The partner's own id for them."`
	Password   string   `json:"password,omitempty" doc:"Sandbox-pass1 unless given. With an empty one they must set one by OTP."`
	Roles      []string `json:"roles,omitempty" enum:"COMPANY_ADMIN,TMC_ADMIN" doc:"None for a traveller."`
	Active     bool     `json:"active" default:"true" doc:"An inactive user cannot sign in."`
	Placement
	Designation string `json:"designation,omitempty" doc:"Their job title."`
	EmployeeID  string `json:"employeeId,omitempty" doc:"Their number in their company."`
	Profile     JSON   `json:"profile,omitempty" is:"object" doc:"Further fields, such as personalInfo or membershipInfo, as POST /v2/users takes them. An iso8601 date may be relative, like +400d."`

	PasswordHash string `json:"passwordHash,omitempty" doc:"In place of password: one that was typed, as an export writes it."`
}

// Credentials identify a machine.
type Credentials struct {
	ClientID     string `json:"clientId" doc:"sandbox-KEY unless given."`
	ClientSecret string `json:"clientSecret" doc:"sandbox-KEY-secret unless given."`
}

// An APIUser is a machine account.
type APIUser struct {
	Entry
	Credentials
	TMC    string `json:"tmc" doc:"The key of its TMC. Required."`
	Org    string `json:"org,omitempty" doc:"The key of its org. Required for a COMPANY_ADMIN."`
	Role   string `json:"role" default:"TMC_ADMIN" enum:"TMC_ADMIN,COMPANY_ADMIN" doc:"What it may reach."`
	Legacy bool   `json:"legacy" doc:"Older credentials, which work only at /get-auth-token."`
}

// An App is registered for the machine-to-machine flow.
type App struct {
	Entry
	Credentials
	TMC         string `json:"tmc" doc:"The key of its TMC. Required."`
	ClaimID     string `json:"claimId" doc:"What claim_id must be. TMC-partner unless given."`
	JWKSURL     string `json:"jwksUrl,omitempty" is:"url" doc:"The keys that the callback signs with."`
	CallbackURL string `json:"callbackUrl,omitempty" is:"url" doc:"The third party's callback."`
}

// Sorted returns the entries of a map in the order of their keys.
func Sorted[T any](entries map[string]T) []T {
	return sliceutil.Map(slices.Sorted(maps.Keys(entries)), func(key string) T { return entries[key] })
}

// App finds an app by its client id.
func (w World) App(clientID string) *App {
	for _, app := range w.Apps {
		if app.ClientID == clientID {
			return app
		}
	}
	return nil
}

// TMCOf returns the TMC that serves a user.
func (w World) TMCOf(user *User) *TMC { return w.TMCs[w.Orgs[user.Org].TMC] }

// AppOf returns a TMC's first app, or nil.
func (w World) AppOf(tmc string) *App {
	app, _ := sliceutil.Find(Sorted(w.Apps), func(app *App) bool { return app.TMC == tmc })
	return app
}

// MainTMC returns the TMC that an address of no known org is sent to: the first
// that is set up for every flow, or else the first. It is nil if there is none.
func (w World) MainTMC() (chosen *TMC) {
	for _, tmc := range Sorted(w.TMCs) {
		if w.AppOf(tmc.Key) != nil {
			return tmc
		}
		chosen = cmp.Or(chosen, tmc)
	}
	return chosen
}
