package scenario

import (
	"cmp"
	"strconv"
	"strings"

	"spotnana-sandbox/internal/sliceutil"
)

// standInPrefix begins the key of each entry that a built-in scenario adds to a user's world.
const standInPrefix = "stand-in-"

// substitute returns the entry that replaces a name of the default world in a flow,
// or "" if this world has that name.
func (l *loader) substitute(name, flow string) string {
	switch {
	case name == "wayfare" && !l.hasDefault("tmcs", name):
		return l.tmcOf(l.traveller(""))
	case name == "acme" && !l.hasDefault("orgs", name):
		return l.signUpOrg()
	case name == "acme-traveler" && !l.hasDefault("users", name):
		return l.traveller(flow)
	case name == "traveler@acme.example" && !l.hasDefault("users", "acme-traveler"):
		return l.entry("users", l.traveller("")).textAt("email")
	case name == "acme-admin" && !l.hasDefault("users", name):
		return l.colleague()
	case name == "globex-traveler" && !l.hasDefault("users", name):
		return l.userBy(LoginOIDC)
	case name == "initech-traveler" && !l.hasDefault("users", name):
		return l.userBy(LoginSAML)
	case name == "backend" && !l.hasDefault("apiUsers", name):
		return l.apiUser("")
	case name == "portal" && !l.hasDefault("apiUsers", name):
		return l.apiUser(cmp.Or(l.substitute("backend", flow), "backend"))
	}
	return ""
}

// hasDefault reports whether the world is built on the default one, and still has this entry of it.
func (l *loader) hasDefault(section, key string) bool {
	return l.applied["default"] && l.entry(section, key) != nil
}

// entry returns an entry of the world so far, or nil if it is absent or removed.
func (l *loader) entry(section, key string) *node {
	if entry := l.merged.get("world", section, key); entry != nil && entry.kind != null {
		return entry
	}
	return nil
}

// entries lists the keys of a section: the user's, sorted, then those of stand-ins.
func (l *loader) entries(section string) []string {
	var own, added []string
	for _, key := range l.merged.get("world", section).keys() {
		if l.entry(section, key) == nil {
			continue
		}
		if strings.HasPrefix(key, standInPrefix) {
			added = append(added, key)
		} else {
			own = append(own, key)
		}
	}
	return append(own, added...)
}

// first returns the key of the first entry that suits, or "".
func (l *loader) first(section string, suits func(key string, entry *node) bool) string {
	key, _ := sliceutil.Find(l.entries(section), func(key string) bool { return suits(key, l.entry(section, key)) })
	return key
}

// firstUser returns the key of the first user who can sign in and suits, or "".
func (l *loader) firstUser(suits func(key string, user *node) bool) string {
	return l.first("users", func(key string, user *node) bool { return l.canSignIn(key) && suits(key, user) })
}

func (l *loader) canSignIn(user string) bool {
	active, _ := parseBool(cmp.Or(l.entry("users", user).textAt("active"), "true"))
	return active && l.entry("tmcs", l.tmcOf(user)) != nil
}

func (l *loader) tmcOf(user string) string {
	return l.entry("orgs", l.entry("users", user).textAt("org")).textAt("tmc")
}

func (l *loader) loginOf(org string) string {
	return strings.ToLower(cmp.Or(l.entry("orgs", org).textAt("login"), LoginPassword))
}

// issuesOwn reports whether a TMC's credentials for a flow come from the user's own server.
func (l *loader) issuesOwn(tmc, flow string) bool {
	partner := l.entry("tmcs", tmc).get("partner")
	switch {
	case flow == "auth-code":
		return partner.textAt("authCode", "url") != ""
	case strings.EqualFold(partner.textAt("subjectToken"), "jwt"):
		return partner.textAt("jwt", "jwksUrl") != ""
	}
	return partner.textAt("userDetail", "url") != ""
}

// isSecondTMC reports whether this is the default world's second TMC, which is there to be unlike the first.
func (l *loader) isSecondTMC(tmc string) bool {
	hasBoth := l.hasDefault("tmcs", "wayfare") && l.hasDefault("tmcs", "northwind")
	return tmc == "northwind" && hasBoth && l.entry("tmcs", tmc).source.builtIn
}

// mainTMC returns the TMC that stand-ins belong to: one with the user's own server, if there is one.
func (l *loader) mainTMC() string {
	own := l.first("tmcs", func(key string, _ *node) bool { return l.issuesOwn(key, "iframe") })
	if tmc := cmp.Or(own, l.first("tmcs", func(key string, _ *node) bool { return !l.isSecondTMC(key) })); tmc != "" {
		return tmc
	}
	return l.addStandIn("tmcs", "tmc", map[string]string{"name": "Stand-in Travel"})
}

// traveller returns the user who plays a flow. Only the flows that take a password mind how that user signs in.
func (l *loader) traveller(flow string) string {
	if flow == "password" || flow == "reset" {
		return l.userBy(LoginPassword)
	}
	if l.hasDefault("users", "acme-traveler") {
		return "acme-traveler"
	}
	tmc := l.mainTMC()
	user := cmp.Or(
		l.firstUser(func(key string, _ *node) bool { return l.tmcOf(key) == tmc }),
		l.firstUser(func(key string, _ *node) bool { return !l.isSecondTMC(l.tmcOf(key)) }),
	)
	if user == "" {
		return l.addStandInUser(LoginPassword)
	}
	return user
}

// colleague returns a second user of the traveller's org. It is a stand-in, since
// what a scenario does to them alone must not happen to a user of the partner's.
func (l *loader) colleague() string {
	org := l.entry("users", l.traveller("")).textAt("org")
	return l.addStandIn("users", "colleague", map[string]string{"org": org, "email": "colleague@stand-in.example"})
}

// userBy returns a user who signs in this way, and adds a stand-in if there is none.
func (l *loader) userBy(login string) string {
	user := l.firstUser(func(_ string, user *node) bool {
		hasPassword := user.get("password").absent() || user.textAt("password") != ""
		return l.loginOf(user.textAt("org")) == login && (hasPassword || login != LoginPassword)
	})
	if user != "" {
		return user
	}
	return l.addStandInUser(login)
}

func (l *loader) addStandInUser(login string) string {
	email := "traveler@" + login + ".stand-in.example"
	return l.addStandIn("users", login, map[string]string{"org": l.addStandInOrg(login), "email": email})
}

func (l *loader) signUpOrg() string {
	org := l.first("orgs", func(key string, org *node) bool {
		open, _ := parseBool(org.textAt("selfSignUp"))
		domains := org.get("domains")
		hasDomain := domains != nil && (domains.kind == scalar || len(domains.items) > 0)
		return open && l.loginOf(key) == LoginPassword && hasDomain
	})
	if org != "" {
		return org
	}
	return l.addStandInOrg(LoginPassword)
}

func (l *loader) addStandInOrg(login string) string {
	return l.addStandIn("orgs", login, map[string]string{
		"tmc":        l.mainTMC(),
		"login":      login,
		"domains":    login + ".stand-in.example",
		"selfSignUp": strconv.FormatBool(login == LoginPassword),
	})
}

func isLegacy(apiUser *node) bool {
	legacy, _ := parseBool(apiUser.textAt("legacy"))
	return legacy
}

// apiUser returns an API user whose credentials are not legacy ones, other than the one given.
func (l *loader) apiUser(other string) string {
	fits := func(key string, user *node) bool { return key != other && !isLegacy(user) }
	if found := l.first("apiUsers", fits); found != "" {
		return found
	}
	key := "backend"
	if other != "" {
		key = "portal"
	}
	return l.addStandIn("apiUsers", key, map[string]string{"tmc": l.mainTMC()})
}

// ensureClient gives a TMC the API user or app that a flow needs, if it has none.
func (l *loader) ensureClient(tmc, flow string) {
	exchanges := func(_ string, user *node) bool {
		return user.textAt("tmc") == tmc && !isLegacy(user) && !strings.EqualFold(user.textAt("role"), "COMPANY_ADMIN")
	}
	serves := func(_ string, app *node) bool { return app.textAt("tmc") == tmc }
	switch {
	case flow == "iframe" && l.entry("tmcs", tmc).get("partner", "apiUser").absent() &&
		l.first("apiUsers", exchanges) == "":
		l.addStandIn("apiUsers", "portal-of-"+tmc, map[string]string{"tmc": tmc})
	case flow == "m2m" && l.first("apps", serves) == "":
		l.addStandIn("apps", "app-of-"+tmc, map[string]string{"tmc": tmc})
	}
}

// addStandIn adds a stand-in, unless it is there, and returns its key.
func (l *loader) addStandIn(section, name string, fields map[string]string) string {
	key := standInPrefix + name
	if l.entry(section, key) == nil {
		at := position{source: &source{name: "a built-in scenario's stand-in", builtIn: true}}
		entry := at.newMapping()
		for field, value := range fields {
			entry.put(pair{at.newScalar(field), at.newScalar(value)})
		}
		l.putEntry(section, pair{at.newScalar(key), entry})
	}
	return key
}

// putEntry merges an entry into the world.
func (l *loader) putEntry(section string, entry pair) {
	at := entry.key.position
	world := at.newMapping(pair{at.newScalar(section), at.newMapping(entry)})
	l.merged = merge(l.merged, at.newMapping(pair{at.newScalar("world"), world}), nil)
}
