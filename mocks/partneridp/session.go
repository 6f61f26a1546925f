package partneridp

import (
	"crypto/rand"
	"net/http"
	"time"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/store"
)

// The purposes of this role's grants.
const (
	codePurpose    = "partner code"
	refreshPurpose = "partner refresh"
	sessionPurpose = "partner cookie" // a browser's sign-in, by OIDC and SAML alike; its id is the sid and SessionIndex
	nameIDPurpose  = "partner name id"
	logoutPurpose  = "partner logout" // the browser is away, telling a service provider of a logout
	endedPurpose   = "partner ended"  // marks a session, grant or access token that was ended before its time
)

const (
	cookieName = "sandbox-partner-idp"
	cookieTTL  = time.Hour
	sessionTTL = 30 * 24 * time.Hour
)

// unexpiredGrant returns the grant with this purpose and id, or a zero one. Unlike oauth.Redeem, it uses nothing up.
func unexpiredGrant(c *pipeline.Call, tx *store.Tx, purpose, id string) store.AuthGrant {
	if found, _ := tx.AuthGrants().Get(id); found.Purpose == purpose && c.Now().Before(found.Expires) {
		return found
	}
	return store.AuthGrant{}
}

// markEnded notes that a session, grant or token has ended. The note outlasts whatever was issued under that id.
func markEnded(c *pipeline.Call, tx *store.Tx, id string) {
	expires := c.Now().Add(sessionTTL + c.Scenario.PartnerIdP.TokenTTL.D())
	tx.AuthGrants().Put(store.AuthGrant{ID: "ended " + id, Purpose: endedPurpose, Expires: expires})
}

func hasEnded(tx *store.Tx, id string) bool {
	_, marked := tx.AuthGrants().Get("ended " + id)
	return id != "" && marked
}

// liveSession returns a session that has not been signed out of, or a zero one.
func liveSession(c *pipeline.Call, tx *store.Tx, id string) store.AuthGrant {
	if hasEnded(tx, id) {
		return store.AuthGrant{}
	}
	return unexpiredGrant(c, tx, sessionPurpose, id)
}

// cookieSession returns the session in the request's cookie, or a zero one.
func cookieSession(c *pipeline.Call, tx *store.Tx) store.AuthGrant {
	for _, cookie := range c.Request.CookiesNamed(cookieName) {
		if session := liveSession(c, tx, cookie.Value); session.ID != "" {
			return session
		}
	}
	return store.AuthGrant{}
}

// beginSession signs email in. One who is signed in already keeps their session, so that one logout reaches every app.
func beginSession(c *pipeline.Call, email string) (session store.AuthGrant, err error) {
	err = c.DB.Run(func(tx *store.Tx) {
		session = cookieSession(c, tx)
		if scenario.FoldEmail(session.Email) != scenario.FoldEmail(email) {
			session = store.AuthGrant{ID: rand.Text(), Purpose: sessionPurpose}
		}
		session.Email = email
		session.AuthTime, session.Expires = now(c), c.Now().Add(sessionTTL)
		tx.AuthGrants().Put(session)
	})
	c.Journal.Offer(c.Entry, session.ID)
	cookie := http.Cookie{
		Name: cookieName, Value: session.ID, Path: "/", HttpOnly: true, SameSite: http.SameSiteLaxMode,
	}
	c.Header().Add("Set-Cookie", cookie.String())
	return session, err
}

// resumeSession returns who is signed in, for a request that forbids a page by the given parameter.
// The cookie counts only for such requests, so that each ordinary sign-in can be somebody else's.
func resumeSession(c *pipeline.Call, parameter string) (session store.AuthGrant, err error) {
	if err := c.DB.Run(func(tx *store.Tx) { session = cookieSession(c, tx) }); err != nil {
		return session, err
	}
	if session.ID == "" || now(c).Sub(session.AuthTime) >= cookieTTL {
		return store.AuthGrant{}, refusal.LoginRequired.Hint(
			"The request has %s, but nobody is signed in here. Send it again without.", parameter)
	}
	c.Entry.User = session.Email
	return session, checkAllowed(c, session.Email)
}
