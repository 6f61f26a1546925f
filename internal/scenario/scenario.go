// Package scenario reads scenario files: it decodes their text, merges their
// layers, and reports every fault with its place.
//
// The struct tags are the format. json gives the key, doc the text that editors
// show, default the value of an omitted key, enum the choices, and is a further
// constraint (see constraints.go).
package scenario

import (
	"crypto/x509"
	"slices"
	"strings"

	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/sliceutil"
)

// A Scenario is a merged, checked set of files. It does not change once loaded.
type Scenario struct {
	Name           string   `json:"name" doc:"What the console and the log call this scenario."`
	Description    string   `json:"description,omitempty" doc:"What the scenario is for."`
	Extends        []string `json:"extends" doc:"What this file builds on: default, none, a built-in scenario or a relative path."`
	Seed           int      `json:"seed" doc:"Makes probability and delay ranges repeat from run to run."`
	Strict         *bool    `json:"strict,omitempty" doc:"Refuse what breaks Spotnana's documents or an RFC, rather than warn of it."`
	CACertificates []File   `json:"caCertificates,omitempty" doc:"PEM files of further CAs to trust when calling a partner over HTTPS."`

	World          World          `json:"world" doc:"Who exists."`
	SpotnanaServer SpotnanaServer `json:"spotnana-server" doc:"The Spotnana API."`
	SpotnanaIdP    SpotnanaIdP    `json:"spotnana-idp" doc:"Spotnana's identity provider."`
	SpotnanaUI     Script         `json:"spotnana-ui" doc:"Spotnana's web app and embed."`
	PartnerServer  PartnerServer  `json:"partner-server" doc:"The fake partner's server and portal."`
	PartnerIdP     PartnerIdP     `json:"partner-idp" doc:"The fake partner's identity provider."`
	Mailbox        Script         `json:"mailbox" doc:"The catch-all SMTP server."`
	Checks         []Check        `json:"checks,omitempty" doc:"What sandbox check runs, in order. They replace the checks of what is extended."`

	Files    []string       `json:"-"` // every file on disk that went into it
	Warnings []Fault        `json:"-"`
	Layers   []string       `json:"-"` // the built-in scenarios and pasted texts laid over it while it ran
	Roots    *x509.CertPool `json:"-"` // the CAs that calls to a partner trust; nil for the system's

	users   map[string]*User // by key, email and id
	places  map[any]position // see FaultAt
	written *node            // the merged files, less their users, trips and records
	inputs  inputs
	base    *Scenario // the scenario without its layers; nil if it has none
}

// Script holds a role's rules. The settings of every role embed it.
type Script struct {
	Rules []*Rule `json:"rules,omitempty" doc:"The first rule that matches a request acts. A later file's rules go first."`
}

// Signer holds the signing key of a role. The settings of the roles that issue tokens embed it.
type Signer struct {
	KeyFile *KeyFile `json:"keyFile,omitempty" doc:"A PEM file with an RSA private key to sign with, in place of a made one."`
}

// SpotnanaServer holds the settings of the role spotnana-server.
type SpotnanaServer struct {
	Script
	RateLimit      RateLimit     `json:"rateLimit" doc:"The limit on each token route, per client; or off."`
	TenantHeaders  TenantHeaders `json:"tenantHeaders" doc:"The names of the tenant headers."`
	PartnerTimeout Duration      `json:"partnerTimeout" default:"10s" is:"positive" doc:"How long Spotnana waits for a partner's reply."`
	Webhooks       Delivering    `json:"webhooks" doc:"How events are delivered."`
	AllowedHosts   []string      `json:"allowedHosts,omitempty" doc:"Further hosts that may be called at a URL which came by API."`
}

// RateLimit allows Requests in any window of length Per.
type RateLimit struct {
	Off      bool     `json:"-"`
	Requests int      `json:"requests" default:"100" is:"positive" doc:"How many requests a window allows."`
	Per      Duration `json:"per" default:"5m" is:"positive" doc:"The length of the sliding window."`
}

// TenantHeaders names the headers that say which tenant a call is for.
type TenantHeaders struct {
	Org string `json:"org" default:"orgId" is:"header" doc:"The header with the org's id."`
	TMC string `json:"tmc" default:"tmcId" is:"header" doc:"The header with the TMC's id."`
}

// SpotnanaIdP holds the settings of the role spotnana-idp.
type SpotnanaIdP struct {
	Script
	Signer
	AccessTokenTTL    Duration `json:"accessTokenTTL" default:"1h" is:"lifetime" doc:"How long an access token lasts."`
	LegacyTokenTTL    Duration `json:"legacyTokenTTL" default:"1d" is:"lifetime" doc:"How long a token from /get-auth-token lasts."`
	RefreshTokenTTL   Duration `json:"refreshTokenTTL" default:"30d" is:"lifetime" doc:"How long a refresh token lasts."`
	MinPasswordLength int      `json:"minPasswordLength" default:"8" is:"positive" doc:"The fewest characters in a new password."`
	OTP               OTP      `json:"otp" doc:"The mailed one-time password."`
}

// OTP describes the mailed one-time password.
type OTP struct {
	Digits int      `json:"digits" default:"6" is:"digits" doc:"How many digits it has, from 4 to 10."`
	TTL    Duration `json:"ttl" default:"10m" is:"lifetime" doc:"How long it lasts."`
	Tries  int      `json:"tries" default:"5" is:"positive" doc:"How many wrong guesses use it up."`
}

// PartnerServer holds the settings of the role partner-server.
type PartnerServer struct {
	Script
	Signer
	SubjectTokenTTL Duration `json:"subjectTokenTTL" default:"1h" is:"lifetime" doc:"How long a subject token lasts."`
	AuthCodeTTL     Duration `json:"authCodeTTL" default:"60s" is:"lifetime" doc:"How long an authorization code lasts."`
	ClockSkew       Duration `json:"clockSkew" doc:"How far this role's clock is ahead; negative for behind."`
}

// Clients that exist in every scenario.
const (
	UIClient       = "spotnana-ui"
	SpotnanaClient = "spotnana"
	spotnanaSecret = "sandbox-oidc-secret"
)

// SpotnanaEntityID is Spotnana IdP's name in SAML.
const SpotnanaEntityID = "urn:spotnana-sandbox:spotnana-idp"

// Rules returns the rules of a role.
func (s *Scenario) Rules(name string) []*Rule {
	return map[string][]*Rule{
		role.SpotnanaServer: s.SpotnanaServer.Rules,
		role.SpotnanaIdP:    s.SpotnanaIdP.Rules,
		role.SpotnanaUI:     s.SpotnanaUI.Rules,
		role.PartnerServer:  s.PartnerServer.Rules,
		role.PartnerIdP:     s.PartnerIdP.Rules,
		role.Mailbox:        s.Mailbox.Rules,
	}[name]
}

// KeyFile returns the key that the scenario gives a role, or nil.
func (s *Scenario) KeyFile(name string) *KeyFile {
	return map[string]*KeyFile{
		role.SpotnanaIdP:   s.SpotnanaIdP.KeyFile,
		role.PartnerServer: s.PartnerServer.KeyFile,
		role.PartnerIdP:    s.PartnerIdP.KeyFile,
	}[name]
}

// User finds a user by key, email or id. Of users who share an address, it
// gives the first by key.
func (s *Scenario) User(name string) *User {
	if user := s.users[name]; user != nil {
		return user
	}
	return s.users[FoldEmail(name)]
}

// ClientID returns the client id of the API user, app or client with this key.
// Any other name is taken to be a client id already.
func (s *Scenario) ClientID(name string) string {
	if user := s.World.APIUsers[name]; user != nil {
		return user.ClientID
	}
	if app := s.World.Apps[name]; app != nil {
		return app.ClientID
	}
	if client := s.PartnerIdP.Clients[name]; client != nil {
		return client.ClientID
	}
	return name
}

// ClientNames returns the keys and ids of the scenario's clients, sorted.
func (s *Scenario) ClientNames() []string {
	names := []string{UIClient, SpotnanaEntityID}
	for _, user := range s.World.APIUsers {
		names = append(names, user.Key, user.ClientID)
	}
	for _, app := range s.World.Apps {
		names = append(names, app.Key, app.ClientID)
	}
	for key, registered := range s.PartnerIdP.Clients {
		names = append(names, key, registered.ClientID)
	}
	for _, sp := range s.PartnerIdP.SAML.ServiceProviders {
		names = append(names, sp.EntityID)
	}
	for _, org := range s.World.Orgs {
		names = append(names, org.OIDC.ClientID)
	}
	return slices.DeleteFunc(sliceutil.SortedSet(names), func(name string) bool { return name == "" })
}

// FoldEmail returns the form in which email addresses compare.
func FoldEmail(email string) string { return strings.ToLower(strings.TrimSpace(email)) }
