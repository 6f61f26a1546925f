package partnerserver

import (
	"cmp"
	"net/http"
	"slices"
	"strings"

	"spotnana-sandbox/internal/pipeline"
	"spotnana-sandbox/internal/refusal"
	"spotnana-sandbox/internal/role"
	"spotnana-sandbox/internal/scenario"
	"spotnana-sandbox/internal/schema"
	"spotnana-sandbox/internal/signin/account"
	"spotnana-sandbox/internal/signing/token"
	"spotnana-sandbox/internal/store"
)

// A member is what the partner knows of one of its users. A real partner keeps
// this in its own database, from when it created the user at Spotnana.
type member struct {
	email, pid, externalID, orgID string
	tmc                           *scenario.TMC
}

// findMember returns a member for any address, so that what Spotnana does with a stranger can be tried.
func findMember(c *pipeline.Call, email string) (member, error) {
	m := member{email: email, pid: "not-provisioned:" + email}
	var tmcID string
	err := c.DB.Run(func(tx *store.Tx) {
		users := tx.UsersByIdentifier("EMAIL", email)
		if len(users) > 0 {
			active := slices.IndexFunc(users, func(u store.User) bool { return u.Active })
			user := users[max(0, active)]
			m.pid, m.externalID = user.PID, user.ExternalID
			m.orgID, tmcID = user.Org, user.TMC
		} else if owner, err := account.FindByEmail(tx, email, ""); err == nil {
			m.orgID, tmcID = owner.Org.ID, owner.Org.TMC
		}
	})
	if err != nil {
		return m, err
	}
	m.tmc, _ = account.FindTMC(c.Scenario, tmcID)
	if m.tmc == nil {
		m.tmc = c.Scenario.World.MainTMC()
	}
	if m.tmc == nil {
		return m, refusal.NotFound.Hint("The scenario has no TMC, so the partner has nowhere to send %s. "+
			"Add one under world.tmcs.", email)
	}
	return m, nil
}

// replyWithIdentifiers tells Spotnana who the member is. The reply has every kind of identifier, so that the fake suits
// whichever the scenario reads.
func (m member) replyWithIdentifiers(c *pipeline.Call) error {
	reply := schema.Doc{"user": schema.Doc{"email": m.email, "pid": m.pid}}
	reply.Set("user.externalId", m.externalID)
	return c.JSON(http.StatusOK, reply)
}

// A userChoice names the user whom the partner signs in.
type userChoice struct {
	Email string `json:"email"`
}

type loginReply struct {
	Token string `json:"token"`
	OrgID string `json:"orgId"` // for the frame's URL
}

// login stands for the partner's own sign-in, and asks for no password.
func login(c *pipeline.Call, in userChoice) error {
	m, err := findMember(c, strings.TrimSpace(in.Email))
	if err != nil {
		return err
	}
	settings, jwt := c.Scenario.PartnerServer, m.tmc.Partner.JWT
	subjectToken, err := token.Draft{
		Signer:    role.PartnerServer,
		Issuer:    cmp.Or(jwt.Issuer, c.Site.URL(role.PartnerServer)),
		Audience:  cmp.Or(jwt.Audience, "spotnana"),
		Now:       c.Now().Add(settings.ClockSkew.D()),
		TTL:       settings.SubjectTokenTTL.D(),
		Claims:    schema.Doc{"sub": cmp.Or(m.externalID, m.email), "email": m.email},
		Tampering: c.Issue(settings.SubjectTokenTTL.D()),
	}.Sign(c.Keys)
	if err != nil {
		return err
	}
	c.Journal.Offer(c.Entry, subjectToken)
	return c.JSON(http.StatusOK, loginReply{Token: subjectToken, OrgID: cmp.Or(m.orgID, m.tmc.ID)})
}

// memberOfToken returns the member whose subject token this is.
func memberOfToken(c *pipeline.Call, subjectToken string) (member, error) {
	const cure = "Get one from POST /v1/login. " +
		"For tokens of your own, set the TMC's partner.userDetail.url, or its partner.subjectToken to jwt."
	if subjectToken == "" {
		return member{}, refusal.TokenMissing.Hint("The request has no subject token. %s", cure)
	}
	c.Journal.JoinOnce(c.Entry, subjectToken)
	verified, err := token.Verify("The subject token", subjectToken, token.OwnKeys(c.Keys, role.PartnerServer))
	if err != nil {
		return member{}, refusal.TokenInvalid.Hint("The fake partner did not issue this. %s %s",
			refusal.From(err).Hint, cure)
	}
	ownClock := c.Clock.Skewed(c.Scenario.PartnerServer.ClockSkew.D())
	if err := verified.CheckExpiry(ownClock); err != nil {
		return member{}, err
	}
	if err := verified.CheckStart(ownClock, 0); err != nil {
		return member{}, refusal.TokenInvalid.Hint("%s", refusal.From(err).Hint)
	}
	c.Entry.User = verified.Claims.Text("email")
	return findMember(c, c.Entry.User)
}

// credential returns what Spotnana sent, in whichever header a TMC has agreed on.
func credential(c *pipeline.Call, endpoint func(scenario.Partner) scenario.Endpoint) string {
	for _, tmc := range c.Scenario.World.TMCs {
		name := endpoint(tmc.Partner).AuthHeaderName
		if !strings.EqualFold(name, "Authorization") && c.Request.Header.Get(name) != "" {
			return c.Request.Header.Get(name)
		}
	}
	return c.Bearer()
}
